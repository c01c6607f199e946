//! Walks a window tile by tile, or a list of points, on the calling thread.

use std::cell::Cell;

use fearless_simd::{Level, dispatch};

use super::{
    direct,
    evaluate::{Evaluator, Stored},
    executable::{Executable, Routine},
    lanes::*,
    pack::{Target, pack, prefetch},
    tile::{Lanes, Points, Tile, largest_magnitude},
};
use crate::{program::Line, recipe::TexelBox, sample::Depth};

/// Rows of a tile, without the border that relief needs.
const TILE_HEIGHT: usize = 128;

/// A thread's scratch memory. It is kept from call to call, so that steady work allocates nothing.
#[derive(Default)]
struct Workspace {
    evaluator: Evaluator,
    /// The stack's outputs over a whole tile, for relief.
    stored: [Vec<f32>; 4],
    points: Points,
}

thread_local! {
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

fn with_workspace(executable: &Executable, work: impl FnOnce(&mut Workspace)) {
    // While a thread ends it has none to lend.
    let mut workspace = WORKSPACE.try_with(Cell::take).ok().flatten().unwrap_or_default();
    workspace.evaluator.reserve(&executable.stack);
    if let Some(relief) = &executable.relief {
        workspace.evaluator.reserve(relief);
        for stored in &mut workspace.stored[..executable.stack.outputs.len()] {
            stored.resize((TILE_HEIGHT + 3) * SIDE, 0.0);
        }
    }
    work(&mut workspace);
    let _ = WORKSPACE.try_with(|kept| kept.set(Some(workspace)));
}

/// Fills `out` with the texels of `window`, tightly packed.
pub fn render(level: Level, executable: &Executable, window: TexelBox, depth: Depth, out: &mut [u8]) {
    with_workspace(
        executable,
        |workspace| dispatch!(level, simd => workspace.window(simd, executable, window, depth, out)),
    );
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
        for (points, out) in points.chunks(SIDE).zip(out.chunks_mut(SIDE * executable.channel_count())) {
            dispatch!(level, simd => {
                workspace.points.load(points);
                workspace.batch(simd, executable, out)
            });
        }
    });
}

impl Executable {
    pub fn channel_count(&self) -> usize {
        self.relief.as_ref().unwrap_or(&self.stack).outputs.len()
    }

    /// A narrow tile has tall blocks, down which Worley noise and the coherent kernel keep their cells.
    fn tile_width<S: Simd>(&self) -> usize {
        let is_fused = F::<S>::LEN == WIDEST && self.program.tables.period == 256;
        if self.has_worley || (self.has_warped_cells && !is_fused) { SIDE / 4 } else { SIDE }
    }

    fn line(&self, depth: Depth) -> Line {
        if depth == Depth::F32 { self.last_line.then(self.program.float_range) } else { self.last_line }
    }
}

impl Workspace {
    #[inline(never)]
    fn window<S: Simd>(
        &mut self,
        simd: S,
        executable: &Executable,
        window: TexelBox,
        depth: Depth,
        out: &mut [u8],
    ) {
        let (TexelBox { first, size: [width, height, slices] }, program) = (window, &executable.program);
        let bytes_per_texel = executable.channel_count() * depth.bytes();
        let (bytes_per_row, line) = (width * bytes_per_texel, executable.line(depth));
        // Relief needs the stack one texel beyond each side.
        let border = usize::from(executable.relief.is_some());
        let tile_width = executable.tile_width::<S>() - 2 * border;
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
                self.evaluator.start_tile(simd, program, &executable.stack, tile);
                for slice in 0..slices {
                    tile.first[2] = first[2] + slice as i64;
                    self.evaluator.start_slice(simd, program, &executable.stack, tile);
                    let bytes = &mut out[(slice * height + top) * bytes_per_row + left * bytes_per_texel..];
                    self.tile(simd, executable, tile, &mut Target { bytes, bytes_per_row, depth, line });
                }
            }
        }
    }

    fn tile<S: Simd>(&mut self, simd: S, executable: &Executable, tile: Tile, target: &mut Target) {
        let (program, stack) = (&executable.program, &executable.stack);
        if let Some(sum) = executable.only_sum.filter(|_| target.depth == Depth::F32) {
            let (kind, grids) = (program.data.sums[sum].kind, self.evaluator.grids(stack));
            return direct::store_sum(simd, kind, &program.tables, grids, tile, target);
        }
        let Some(relief) = &executable.relief else {
            for lanes in tile.blocks() {
                self.evaluator.run(simd, program, stack, lanes, Stored::default());
                self.store(simd, stack, lanes, tile.columns, target);
            }
            return;
        };
        let pitch = tile.pitch();
        for lanes in tile.blocks() {
            self.evaluator.run(simd, program, stack, lanes, Stored::default());
            keep(&self.evaluator, stack, lanes, &mut self.stored, lanes.first_row * pitch);
        }
        for lanes in (Tile { rows: tile.rows - 2, ..tile }).blocks() {
            let here = (lanes.first_row + 1) * pitch + 1;
            let stored = Stored {
                values: &self.stored,
                here,
                left: here - 1,
                right: here + 1,
                above: here - pitch,
                below: here + pitch,
            };
            self.evaluator.run(simd, program, relief, lanes, stored);
            self.store(simd, relief, lanes, tile.columns - 2, target);
        }
    }

    fn store<S: Simd>(&self, simd: S, routine: &Routine, lanes: Lanes, columns: usize, target: &mut Target) {
        let row_bytes = columns * routine.outputs.len() * target.depth.bytes();
        // Rows that lie end to end on both sides are packed as one.
        let rows_at_once =
            if columns == lanes.pitch && row_bytes == target.bytes_per_row { lanes.rows } else { 1 };
        for row in (0..lanes.rows).step_by(rows_at_once) {
            let mut channels = [&[][..]; 4];
            for (channel, &register) in channels.iter_mut().zip(&routine.outputs) {
                *channel = &self.evaluator.registers[register][row * lanes.pitch..];
            }
            let out = &mut target.bytes[(lanes.first_row + row) * target.bytes_per_row..]
                [..rows_at_once * row_bytes];
            if row_bytes < target.bytes_per_row {
                prefetch(out, lanes.rows * target.bytes_per_row);
            }
            pack(simd, &channels[..routine.outputs.len()], target.line, target.depth, out);
        }
    }

    /// Evaluates the loaded points, as many as `out` has room for.
    #[inline(never)]
    fn batch<S: Simd>(&mut self, simd: S, executable: &Executable, out: &mut [f32]) {
        let (program, count) = (&executable.program, out.len() / executable.channel_count());
        let pitch = count.next_multiple_of(WIDEST);
        let lanes = Lanes { pitch, first_row: 0, rows: 1, points: None };
        let mut last = &executable.stack;
        if let Some(relief) = &executable.relief {
            let stored = Stored {
                values: &[],
                here: 0,
                left: pitch,
                right: 2 * pitch,
                above: 3 * pitch,
                below: 4 * pitch,
            };
            let ([across, down, _], centers) = (program.cells_per_texel, self.points.clone());
            let neighbours = [
                (stored.here, [0.0; 2]),
                (stored.left, [-across, 0.0]),
                (stored.right, [across, 0.0]),
                (stored.above, [0.0, -down]),
                (stored.below, [0.0, down]),
            ];
            for (start, by) in neighbours {
                self.points.load_moved(&centers, by, pitch);
                self.evaluator.run(
                    simd,
                    program,
                    &executable.stack,
                    Lanes { points: Some(&self.points), ..lanes },
                    stored,
                );
                keep(&self.evaluator, &executable.stack, lanes, &mut self.stored, start);
            }
            self.evaluator.run(simd, program, relief, lanes, Stored { values: &self.stored, ..stored });
            last = relief;
        } else {
            self.evaluator.run(
                simd,
                program,
                last,
                Lanes { points: Some(&self.points), ..lanes },
                Stored::default(),
            );
        }
        let bytes = bytemuck::cast_slice_mut(out);
        let target = &mut Target {
            bytes_per_row: bytes.len(),
            bytes,
            depth: Depth::F32,
            line: executable.line(Depth::F32),
        };
        self.store(simd, last, lanes, count, target);
    }
}

/// Copies the outputs that `stack` has just made to `stored`, from index `start` on.
fn keep(evaluator: &Evaluator, stack: &Routine, lanes: Lanes, stored: &mut [Vec<f32>], start: usize) {
    for (stored, &register) in stored.iter_mut().zip(&stack.outputs) {
        stored[start..][..lanes.count()].copy_from_slice(&evaluator.registers[register][..lanes.count()]);
    }
}
