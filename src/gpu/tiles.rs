//! Cuts boxes of texels into tiles, and gathers tiles into batches. A batch takes one dispatch for each pass.
//!
//! A shader counts texels in 32 bits, from an anchor whose position is exact. So an endless world is first cut into
//! pages. They lie at fixed places, so a texel is rounded the same way whichever chunk asks for it.

use std::ops::Range;

use super::layout::{self, Anchor};
use crate::{
    program::{Program, split},
    recipe::{Region, TexelBox, limits},
    shader::variant::{Packing, QUAD},
};

/// The alignment of binding offsets and of rows in a texture copy.
pub const ALIGNMENT: u64 = 256;
/// The largest binding that the renderer makes.
pub const BINDING_BYTES: u64 = 64 << 20;
/// The most that a batch may take of each scratch buffer, and for its tiles and their frames.
const SCRATCH_BYTES: u64 = 30 << 20;
const STORED_BYTES: u64 = 16 << 20;
/// Octave evaluations in one batch: a few hundredths of a second on a weak GPU.
const WORK: u64 = 1 << 26;

/// Texels of one slice of one page.
#[derive(Clone, Copy)]
pub struct Tile {
    pub anchor: Anchor,
    /// From the anchor.
    pub region: Region,
    /// The column, row and layer of the target that its first texel goes to.
    pub origin: [u32; 3],
}

impl Tile {
    /// The columns of its first quad that lie left of it.
    pub fn skip(&self) -> u32 {
        self.region.x % QUAD
    }
}

/// Where layers of texels lie in a buffer, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct BufferRows {
    pub offset: u64,
    pub texel: u64,
    pub pitch: u64,
    pub layer: u64,
}

impl BufferRows {
    /// The bytes from a tile's first texel to the end of its last.
    fn span(&self, tile: &Tile) -> Range<u64> {
        let [column, row, layer] = tile.origin.map(u64::from);
        let start = self.offset + layer * self.layer + row * self.pitch + column * self.texel;
        start
            ..start
                + u64::from(tile.region.height - 1) * self.pitch
                + u64::from(tile.region.width) * self.texel
    }
}

/// Each of its tiles gets a slot as large as the largest.
pub struct Batch {
    pub tiles: Vec<Tile>,
    /// Of a slot, from the start of its first quad.
    pub width: u32,
    pub height: u32,
    /// The bytes of the host's buffer that it writes to, if it does.
    pub span: Range<u64>,
}

impl Batch {
    /// Where each picture lands in scratch memory: a layer for each tile, in whole quads, with rows fit for a copy
    /// to a texture. The second result is the size of them all.
    pub fn scratch(&self, packings: &[Packing]) -> (Vec<BufferRows>, u64) {
        let mut end = 0;
        let rows = |packing: &Packing| {
            let (offset, texel) = (end, u64::from(packing.bytes()));
            let pitch = (u64::from(self.width.next_multiple_of(QUAD)) * texel).next_multiple_of(ALIGNMENT);
            end += pitch * u64::from(self.height) * self.tiles.len() as u64;
            BufferRows { offset, texel, pitch, layer: pitch * u64::from(self.height) }
        };
        (packings.iter().map(rows).collect(), end)
    }
}

/// What limits the size of tiles and batches.
#[derive(Clone, Copy)]
pub struct Load {
    /// Texels along a page.
    page: i64,
    frame_bytes: u64,
    /// The work of a texel.
    cost: u64,
    pub planes: u64,
    /// The texels that planes have beyond each side of a tile.
    pub border: u32,
    /// Of the pictures that go through scratch memory: their count, and the bytes of a texel in all of them.
    pictures: u64,
    scratch_bytes: u64,
    /// The host's buffer, if they go there.
    buffer: Option<BufferRows>,
}

/// A texture fits in one page. Along an axis that wraps, the count of cells must not overflow.
fn page_side(program: &Program) -> i64 {
    let axes = program.data.sums.iter().flat_map(|sum| &sum.octaves).flat_map(|octave| &octave.axes[..2]);
    let steps = axes.filter(|axis| axis.period != 0).flat_map(|axis| axis.steps);
    let most_cells = steps.map(|step| split(step).0 + 1).max().unwrap_or(1);
    ((1 << 30) / most_cells.next_power_of_two()).clamp(16, limits::SIDE).into()
}

impl Load {
    /// Without a `program`, it is for mip levels.
    pub fn new(
        program: Option<&Program>,
        planes: usize,
        in_scratch: &[Packing],
        buffer: Option<BufferRows>,
    ) -> Self {
        Self {
            page: program.map_or(limits::SIDE.into(), page_side),
            frame_bytes: program
                .map_or(0, |program| 16 * u64::from(layout::first_origin(program, program.data.sums.len()))),
            cost: program.map_or(2, Program::cost).max(2),
            planes: planes as u64,
            border: program.map_or(0, Program::border) as u32,
            pictures: in_scratch.len() as u64,
            scratch_bytes: in_scratch.iter().map(|packing| u64::from(packing.bytes())).sum(),
            buffer,
        }
    }

    /// The most rows that each of so many `slots` of this width can have.
    fn rows(&self, width: u32, slots: u64) -> u64 {
        let (width, border) = (u64::from(width + 3 * QUAD + 2 * self.border), 2 * u64::from(self.border));
        let in_planes = (SCRATCH_BYTES / (4 * self.planes * width).max(1) / slots).saturating_sub(border);
        let in_scratch =
            SCRATCH_BYTES / (width * self.scratch_bytes + ALIGNMENT * self.pictures).max(1) / slots;
        in_planes.min(in_scratch).min(WORK / self.cost / width / slots)
    }

    /// The tiles of a box whose first texel goes to `origin`.
    pub fn tiles(self, TexelBox { first, size }: TexelBox, origin: [u32; 3]) -> impl Iterator<Item = Tile> {
        // A tile is narrow enough to have more rows than its border.
        let mut width = (size[0] as u32).min(8192);
        while width > 64 && self.rows(width, 1) < 2 * u64::from(self.border) + 1 {
            width /= 2;
        }
        let in_binding = self.buffer.map_or(u64::MAX, |rows| BINDING_BYTES / 2 / rows.pitch);
        let height = self.rows(width, 1).min(in_binding).clamp(1, 8192) as u32;
        // For each page along an axis: where it starts, and where the box starts and ends in it.
        let pages = move |axis: usize| {
            let (start, end, side) = (first[axis], first[axis] + size[axis] as i64, self.page);
            let pages = (start.div_euclid(side)..=(end - 1).div_euclid(side)).map(move |page| page * side);
            pages.map(move |page| {
                (page, (start.max(page) - page) as u32, (end.min(page + side) - page) as u32)
            })
        };
        let regions = pages(1).flat_map(move |(top, y, bottom)| {
            pages(0).flat_map(move |(left, x, right)| {
                Region::new(x, y, right - x, bottom - y)
                    .pieces(width, height)
                    .map(move |region| (left, top, region))
            })
        });
        regions.flat_map(move |(left, top, region)| {
            let column = origin[0] + (left + i64::from(region.x) - first[0]) as u32;
            let row = origin[1] + (top + i64::from(region.y) - first[1]) as u32;
            (0..size[2] as u32).map(move |slice| Tile {
                anchor: [left, top, first[2] + i64::from(slice)],
                region,
                origin: [column, row, origin[2] + slice],
            })
        })
    }

    /// Gathers tiles in their order, for as long as they fit.
    pub fn batches(self, tiles: impl Iterator<Item = Tile>) -> impl Iterator<Item = Batch> {
        let mut tiles = tiles.peekable();
        std::iter::from_fn(move || {
            let span_of = |tile: &Tile| self.buffer.map_or(0..0, |rows| rows.span(tile));
            let mut batch = Batch { tiles: Vec::new(), width: 0, height: 0, span: span_of(tiles.peek()?) };
            let mut stored_bytes = 0;
            while let Some(tile) = tiles.peek() {
                let width = batch.width.max(tile.skip() + tile.region.width);
                let (height, own) = (batch.height.max(tile.region.height), span_of(tile));
                let span = batch.span.start.min(own.start)..batch.span.end.max(own.end);
                let has_frame = batch.tiles.last().is_some_and(|last| last.anchor == tile.anchor);
                stored_bytes += 48 + if has_frame { 0 } else { self.frame_bytes };
                let fits = u64::from(height) <= self.rows(width, batch.tiles.len() as u64 + 1)
                    && span.end - span.start + ALIGNMENT <= BINDING_BYTES
                    && stored_bytes <= STORED_BYTES;
                if !fits && !batch.tiles.is_empty() {
                    break;
                }
                batch.tiles.extend(tiles.next());
                batch = Batch { width, height, span, ..batch };
            }
            Some(batch)
        })
    }
}
