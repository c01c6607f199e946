//! Walks a window tile by tile, or a list of points, on the calling thread.

use std::cell::Cell;

use fearless_simd::{Level, dispatch};

use super::{
    arguments::Stored,
    columns::{Columns, Planes},
    direct,
    evaluate::Evaluator,
    executable::{ByColumns, Executable, Routine},
    pack::{Target, pack, prefetch},
};
use crate::{
    cpu::{
        hash::table::Table,
        place::tile::{Lanes, Points, Tile, largest_magnitude},
        simd::{lanes::*, level::plain},
    },
    depth::Depth,
    program::{Line, Picture, Program},
    recipe::TexelBox,
};

/// Rows of a tile, without the border that relief needs.
const TILE_HEIGHT: usize = 128;

/// A thread's scratch memory. It is kept from call to call, so that steady work allocates nothing.
#[derive(Default)]
struct Workspace {
    evaluator: Evaluator,
    /// The stack's outputs over a whole tile, for relief.
    stored: Vec<Vec<f32>>,
    /// What is the same in all its slices.
    per_column: Vec<Vec<f32>>,
    /// Stands in for that, if an earlier call has kept it.
    kept_per_column: Option<Planes>,
    points: Points,
}

thread_local! {
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

fn with_workspace(executable: &Executable, work: impl FnOnce(&mut Workspace)) {
    // While a thread ends it has none to lend.
    let mut workspace = WORKSPACE.try_with(Cell::take).ok().flatten().unwrap_or_default();
    workspace.evaluator.reserve(&executable.stack);
    let make_room = |planes: &mut Vec<Vec<f32>>, routine: &Routine| {
        let (count, length) =
            (routine.outputs.len(), (TILE_HEIGHT + 2 * executable.program.border() + 1) * SIDE + BUNDLE_ROOM);
        planes.resize_with(count.max(planes.len()), Vec::new);
        planes[..count]
            .iter_mut()
            .filter(|plane| plane.len() < length)
            .for_each(|plane| plane.resize(length, 0.0));
    };
    if let Some(relief) = &executable.relief {
        workspace.evaluator.reserve(relief);
        make_room(&mut workspace.stored, &executable.stack);
    }
    if let Some(ByColumns { per_column, rest }) = &executable.by_columns {
        [per_column, rest].into_iter().for_each(|routine| workspace.evaluator.reserve(routine));
        make_room(&mut workspace.per_column, per_column);
    }
    work(&mut workspace);
    workspace.kept_per_column = None;
    let _ = WORKSPACE.try_with(|kept| kept.set(Some(workspace)));
}

/// Fills `out` with the texels of `window`, tightly packed. With several pictures, each row holds that row of one
/// after another.
pub fn render(level: Level, executable: &Executable, window: TexelBox, depth: Depth, out: &mut [u8]) {
    with_workspace(
        executable,
        |workspace| dispatch!(level, simd => workspace.window(simd, executable, window, None, depth, out)),
    );
}

/// The same for one slice among many, which share their `columns`.
pub fn render_slice(
    level: Level,
    executable: &Executable,
    window: TexelBox,
    columns: &Columns,
    depth: Depth,
    out: &mut [u8],
) {
    let columns = executable.program.has_slices.then_some(columns);
    with_workspace(
        executable,
        |workspace| dispatch!(level, simd => workspace.window(simd, executable, window, columns, depth, out)),
    );
}

/// As [`render`], in floats, with the same bits on every processor and in every release. Bakes are made of these.
pub fn render_plain(executable: &Executable, window: TexelBox, out: &mut [f32]) {
    let out = bytemuck::cast_slice_mut(out);
    with_workspace(executable, |workspace| {
        let simd = plain();
        vectorized!(simd, || workspace.window(simd, executable, window, None, Depth::F32, out));
    });
}

/// The same for [`points`], of a program with one channel.
pub fn points_plain(executable: &Executable, points: &[[f64; 3]], out: &mut [f32]) {
    with_workspace(executable, |workspace| {
        for (points, out) in points.chunks(SIDE).zip(out.chunks_mut(SIDE)) {
            workspace.points.load(points);
            workspace.batch(plain(), executable, out);
        }
    });
}

/// The magnitude of the coordinate that is farthest from 0; infinite if one is not a number.
pub fn reach_of(level: Level, points: &[[f64; 3]]) -> f64 {
    dispatch!(level, _ => largest_magnitude(points.as_flattened()))
}

/// Fills `out` with the program's channels at each point.
pub fn points<T: Copy + Into<f64>>(
    level: Level,
    executable: &Executable,
    points: &[[T; 3]],
    out: &mut [f32],
) {
    with_workspace(executable, |workspace| {
        for (points, out) in
            points.chunks(SIDE).zip(out.chunks_mut(SIDE * executable.program.channel_count()))
        {
            dispatch!(level, simd => {
                workspace.points.load(points);
                workspace.batch(simd, executable, out)
            });
        }
    });
}

impl Executable {
    /// A narrow tile has tall bundles, down which kernels keep their cells. But a wide border would be much of it.
    fn tile_width<S: Simd>(&self, simd: S) -> usize {
        let is_fused = || Table::new(&self.program.tables, 0).in_registers(simd).is_some();
        let keeps_cells = self.has_salted_cells || (self.has_warped_cells && !is_fused());
        if keeps_cells && self.program.border() <= 1 { SIDE / 4 } else { SIDE }
    }

    fn line(&self, picture: &Picture, depth: Depth) -> Line {
        if depth == Depth::F32 { self.last_line.then(picture.float_range) } else { self.last_line }
    }
}

/// The window's rows, from a tile's first on.
struct WindowRows<'a> {
    bytes: &'a mut [u8],
    bytes_per_row: usize,
    depth: Depth,
    /// The window's columns, and the tile's first among them.
    width: usize,
    left: usize,
}

impl WindowRows<'_> {
    fn target(&mut self, executable: &Executable, picture: &Picture) -> Target<'_> {
        let samples_before = picture.outputs.start * self.width + picture.outputs.len() * self.left;
        let (bytes, line) =
            (&mut self.bytes[samples_before * self.depth.bytes()..], executable.line(picture, self.depth));
        Target { bytes, bytes_per_row: self.bytes_per_row, depth: self.depth, line }
    }
}

impl Workspace {
    #[inline(never)]
    fn window<S: Simd>(
        &mut self,
        simd: S,
        executable: &Executable,
        window: TexelBox,
        columns: Option<&Columns>,
        depth: Depth,
        out: &mut [u8],
    ) {
        let (TexelBox { first, size: [width, height, slices] }, program) = (window, &executable.program);
        let (bytes_per_row, border) = (width * program.channel_count() * depth.bytes(), program.border());
        let tile_width = executable.tile_width(simd) - 2 * border;
        for top in (0..height).step_by(TILE_HEIGHT) {
            for left in (0..width).step_by(tile_width) {
                let mut tile = Tile {
                    first: [
                        first[0] + left as i64 - border as i64,
                        first[1] + top as i64 - border as i64,
                        first[2],
                    ],
                    columns: tile_width.min(width - left) + 2 * border,
                    rows: TILE_HEIGHT.min(height - top) + 2 * border,
                };
                let mut stack = &executable.stack;
                if let Some(ByColumns { per_column, rest }) =
                    executable.by_columns.as_ref().filter(|_| slices > 1 || columns.is_some())
                {
                    self.start_columns(simd, program, per_column, tile, columns);
                    stack = rest;
                }
                self.evaluator.start_tile(simd, program, stack, tile);
                for slice in 0..slices {
                    tile.first[2] = first[2] + slice as i64;
                    self.evaluator.start_slice(simd, program, stack, tile);
                    let bytes = &mut out[(slice * height + top) * bytes_per_row..];
                    let rows = &mut WindowRows { bytes, bytes_per_row, depth, width, left };
                    self.tile(simd, executable, stack, tile, rows);
                }
            }
        }
    }

    /// Computes what is the same in all of a tile's slices, unless `columns` has it.
    fn start_columns<S: Simd>(
        &mut self,
        simd: S,
        program: &Program,
        routine: &Routine,
        tile: Tile,
        columns: Option<&Columns>,
    ) {
        self.kept_per_column = columns.and_then(|columns| columns.get(tile));
        if self.kept_per_column.is_some() {
            return;
        }
        self.evaluator.start_tile(simd, program, routine, tile);
        self.evaluator.start_slice(simd, program, routine, tile);
        for lanes in tile.bundles() {
            self.evaluator.run(simd, program, routine, lanes, &Stored::default());
            keep(&self.evaluator, routine, lanes, &mut self.per_column, lanes.first_row * lanes.pitch);
        }
        if let Some(columns) = columns {
            columns.keep(
                tile,
                &self.per_column[..routine.outputs.len()],
                tile.rows * tile.pitch() + BUNDLE_ROOM,
            );
        }
    }

    /// Takes a bundle through the stack, or through the part of it that changes from slice to slice.
    fn run_stack<S: Simd>(&mut self, simd: S, program: &Program, stack: &Routine, tile: Tile, lanes: Lanes) {
        let (here, depth) =
            (lanes.first_row * lanes.pitch, (tile.first[2] as f64 * program.cells_per_texel[2]) as f32);
        let values = self.kept_per_column.as_deref().unwrap_or(&self.per_column);
        self.evaluator.run(simd, program, stack, lanes, &Stored { values, here, depth, ..Stored::default() });
    }

    fn tile<S: Simd>(
        &mut self,
        simd: S,
        executable: &Executable,
        stack: &Routine,
        tile: Tile,
        rows: &mut WindowRows,
    ) {
        let program = &executable.program;
        if let Some(sum) = executable.only_sum.filter(|_| rows.depth == Depth::F32) {
            let (kind, grids) = (program.data.sums[sum].kind, self.evaluator.grids(stack));
            let target = &mut rows.target(executable, &program.pictures[0]);
            return direct::store_sum(simd, kind, &program.tables, grids, tile, target);
        }
        let Some(relief) = &executable.relief else {
            let target = &mut rows.target(executable, &program.pictures[0]);
            for lanes in tile.bundles() {
                self.run_stack(simd, program, stack, tile, lanes);
                self.store(simd, &stack.outputs, lanes, tile.columns, target);
            }
            return;
        };
        let (pitch, border) = (tile.pitch(), program.border());
        for lanes in tile.bundles() {
            self.run_stack(simd, program, stack, tile, lanes);
            keep(&self.evaluator, stack, lanes, &mut self.stored, lanes.first_row * pitch);
        }
        for lanes in (Tile { rows: tile.rows - 2 * border, ..tile }).bundles() {
            let here = (lanes.first_row + border) * pitch + border;
            let start_of =
                |[x, y]: [i32; 2]| here.wrapping_add_signed(y as isize * pitch as isize + x as isize);
            self.evaluator.run(simd, program, relief, lanes, &Stored::new(&self.stored, program, start_of));
            for picture in &program.pictures {
                let (registers, columns) =
                    (&relief.outputs[picture.outputs.clone()], tile.columns - 2 * border);
                self.store(simd, registers, lanes, columns, &mut rows.target(executable, picture));
            }
        }
    }

    fn store<S: Simd>(
        &self,
        simd: S,
        registers: &[usize],
        lanes: Lanes,
        columns: usize,
        target: &mut Target,
    ) {
        let row_bytes = columns * registers.len() * target.depth.bytes();
        // Rows that lie end to end on both sides are packed as one.
        let rows_at_once =
            if columns == lanes.pitch && row_bytes == target.bytes_per_row { lanes.rows } else { 1 };
        for row in (0..lanes.rows).step_by(rows_at_once) {
            let mut channels = [&[][..]; 4];
            for (channel, &register) in channels.iter_mut().zip(registers) {
                *channel = &self.evaluator.registers[register][row * lanes.pitch..];
            }
            let out = &mut target.bytes[(lanes.first_row + row) * target.bytes_per_row..]
                [..rows_at_once * row_bytes];
            if row_bytes < target.bytes_per_row {
                prefetch(out, lanes.rows * target.bytes_per_row);
            }
            pack(simd, &channels[..registers.len()], target.line, target.depth, out);
        }
    }

    /// Evaluates the loaded points, as many as `out` has room for.
    #[inline(never)]
    fn batch<S: Simd>(&mut self, simd: S, executable: &Executable, out: &mut [f32]) {
        let (program, count) = (&executable.program, out.len() / executable.program.channel_count());
        let pitch = count.next_multiple_of(WIDEST);
        let lanes = Lanes { pitch, first_row: 0, rows: 1, points: None };
        let mut last = &executable.stack;
        if let Some(relief) = &executable.relief {
            let ([across, down, _], centers, mut end) = (program.cells_per_texel, self.points.clone(), 0);
            // The stack runs once for each place that relief reads.
            let run_at = |[x, y]: [i32; 2]| {
                self.points.load_moved(&centers, [f64::from(x) * across, f64::from(y) * down], pitch);
                let moved = Lanes { points: Some(&self.points), ..lanes };
                self.evaluator.run(simd, program, &executable.stack, moved, &Stored::default());
                keep(&self.evaluator, &executable.stack, lanes, &mut self.stored, end);
                end += pitch;
                end - pitch
            };
            let starts = Stored::new(&[], program, run_at);
            self.evaluator.run(simd, program, relief, lanes, &Stored { values: &self.stored, ..starts });
            last = relief;
        } else {
            let lanes = Lanes { points: Some(&self.points), ..lanes };
            self.evaluator.run(simd, program, last, lanes, &Stored::default());
        }
        let bytes = bytemuck::cast_slice_mut(out);
        let target = &mut Target {
            bytes_per_row: bytes.len(),
            bytes,
            depth: Depth::F32,
            line: executable.line(&program.pictures[0], Depth::F32),
        };
        self.store(simd, &last.outputs, lanes, count, target);
    }
}

/// Copies the outputs that `stack` has just made to `stored`, from index `start` on.
fn keep(evaluator: &Evaluator, stack: &Routine, lanes: Lanes, stored: &mut [Vec<f32>], start: usize) {
    for (stored, &register) in stored.iter_mut().zip(&stack.outputs) {
        stored[start..][..lanes.count()].copy_from_slice(&evaluator.registers[register][..lanes.count()]);
    }
}
