//! Surface nets that never pinch: the surface around a volume's values above a level.
//!
//! Plain surface nets have a vertex in each cell that the surface crosses, and a quad around each edge that it crosses. On a noisy
//! density that joins separate sheets, and gives an edge four faces. So here each sheet in a cell has a vertex of its own. Two sheets
//! that meet twice on one side get a further vertex at each meeting. All depends on the samples nearby alone, so chunks agree.

use std::{array::from_fn, collections::HashMap};

use super::{
    cases::{CASES, Case, Edge},
    vector::{Vector, dot, minus},
};

/// A vertex keeps this share of an edge from its ends, so that no triangle is left without an area.
const MARGIN: f32 = 0.01;
const NO_VERTEX: u32 = u32::MAX;
const CORNERS: [Vector; 8] = [
    [0.0, 0.0, 0.0],
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [1.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [1.0, 0.0, 1.0],
    [0.0, 1.0, 1.0],
    [1.0, 1.0, 1.0],
];

#[derive(Clone, Copy)]
pub struct Vertex {
    /// The first sample of its cell, and how far on it lies along each axis.
    pub cell: [u32; 3],
    pub fraction: Vector,
    /// Of the samples around it, per sample.
    pub gradient: Vector,
}

/// It keeps its memory from one volume to the next.
#[derive(Default)]
pub struct Net {
    pub vertices: Vec<Vertex>,
    /// For each sample, 1 if it is inside; and the case and the first vertex of the cell that starts there.
    is_inside: Vec<u8>,
    cases: Vec<u8>,
    first_vertices: Vec<u32>,
    /// By the cell before a side, that side's axis, and the inside sample that the meeting goes around.
    meetings: HashMap<[usize; 3], u32>,
}

/// Samples, slice by slice and row by row.
#[derive(Clone, Copy)]
pub struct Volume<'a> {
    pub values: &'a [f32],
    pub size: [usize; 3],
    pub level: f32,
}

#[derive(Clone, Copy)]
struct Cell {
    index: usize,
    place: [u32; 3],
}

impl Volume<'_> {
    fn strides(self) -> [usize; 3] {
        [1, self.size[0], self.size[0] * self.size[1]]
    }

    fn corner_offsets(self) -> [usize; 8] {
        let [_, row, slice] = self.strides();
        [0, 1, row, row + 1, slice, slice + 1, slice + row, slice + row + 1]
    }

    /// At the mean of the places where the surface crosses these edges.
    #[inline(always)]
    fn vertex(self, cell: Cell, edges: &[Edge]) -> Vertex {
        let (offsets, values, mut corners) = (self.corner_offsets(), &self.values[cell.index..], [0.0; 8]);
        for corner in 0..8 {
            corners[corner] = values[offsets[corner]] - self.level;
        }
        let mut sum = [0.0; 3];
        for &Edge { corner, axis } in edges {
            let (corner, step) = (corner & 7, 1 << axis & 7);
            let (near, far) = (corners[corner], corners[corner | step]);
            let share = (near / (near - far)).clamp(MARGIN, 1.0 - MARGIN);
            for along in 0..3 {
                sum[along] += CORNERS[corner][along] + share * CORNERS[step][along];
            }
        }
        let (count, mut gradient) = (edges.len() as f32, [0.0; 3]);
        let fraction = [sum[0] / count, sum[1] / count, sum[2] / count];
        for (axis, slope) in gradient.iter_mut().enumerate() {
            let [first, second] = [(axis + 1) % 3, (axis + 2) % 3];
            let rise = |corner: usize| corners[corner | 1 << axis] - corners[corner];
            let along_first =
                |corner: usize| rise(corner) + (rise(corner | 1 << first) - rise(corner)) * fraction[first];
            *slope = along_first(0) + (along_first(1 << second) - along_first(0)) * fraction[second];
        }
        Vertex { cell: cell.place, fraction, gradient }
    }
}

impl Net {
    /// Finds the surface across the edges that start at any sample but the outermost. Its `triangles` face outward once the slices lie
    /// along y and the columns along z.
    pub fn cast(&mut self, volume: Volume, triangles: &mut Vec<[u32; 3]>) {
        self.classify(volume);
        let ([width, height, depth], strides, cases) = (volume.size, volume.strides(), &CASES[..]);
        for (z, y) in (1..depth - 1).flat_map(|z| (1..height - 1).map(move |y| (z, y))) {
            let row = z * strides[2] + y * width;
            // Eight samples at a time.
            for left in (1..width - 1).step_by(8) {
                let in_row = u64::MAX >> (8 * (left + 8).saturating_sub(width - 1));
                for (axis, stride) in strides.into_iter().enumerate() {
                    let mut crossed = (self.word(row + left) ^ self.word(row + left + stride)) & in_row;
                    while crossed != 0 {
                        let x = left + crossed.trailing_zeros() as usize / 8;
                        let start = Cell { index: row + x, place: [x as u32, y as u32, z as u32] };
                        match axis {
                            0 => self.add_face::<0>(volume, cases, start, triangles),
                            1 => self.add_face::<1>(volume, cases, start, triangles),
                            _ => self.add_face::<2>(volume, cases, start, triangles),
                        }
                        crossed &= crossed - 1;
                    }
                }
            }
        }
    }

    fn word(&self, index: usize) -> u64 {
        self.is_inside[index..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes))
    }

    fn classify(&mut self, volume: Volume) {
        let offsets = volume.corner_offsets();
        self.is_inside.clear();
        self.is_inside.extend(volume.values.iter().map(|&value| u8::from(value > volume.level)));
        self.is_inside.extend([0; 16]);
        let cells = volume.values.len() - offsets[7];
        self.cases.clear();
        for index in (0..cells).step_by(8) {
            let cases = (0..8).fold(0, |cases, corner| cases | self.word(index + offsets[corner]) << corner);
            self.cases.extend(cases.to_le_bytes());
        }
        self.first_vertices.clear();
        self.first_vertices.resize(cells, NO_VERTEX);
        self.vertices.clear();
        self.meetings.clear();
    }

    /// Around the edge from the first sample of `start` along `AXIS`.
    fn add_face<const AXIS: usize>(
        &mut self,
        volume: Volume,
        cases: &[Case],
        start: Cell,
        triangles: &mut Vec<[u32; 3]>,
    ) {
        let (across, strides) = ([(AXIS + 1) % 3, (AXIS + 2) % 3], volume.strides());
        // How far each of its four cells lies back along the other axes.
        const BACK: [[usize; 2]; 4] = [[0, 0], [0, 1], [1, 1], [1, 0]];
        let cell_at = |turn: usize| {
            let [first, second] = BACK[turn];
            let mut place = start.place;
            (place[across[0]], place[across[1]]) =
                (place[across[0]] - first as u32, place[across[1]] - second as u32);
            Cell { index: start.index - first * strides[across[0]] - second * strides[across[1]], place }
        };
        let case_at = |turn: usize| &cases[usize::from(self.cases[cell_at(turn).index])];
        // An array's `map` is not inlined here, and would take a tenth of the time.
        let around = [case_at(0), case_at(1), case_at(2), case_at(3)];
        let starts_inside = self.is_inside[start.index] == 1;

        let (mut ring, mut count, mut hub) = ([0; 8], 0, None);
        for turn in 0..4 {
            let (cell, corner) = (cell_at(turn), BACK[turn][0] << across[0] | BACK[turn][1] << across[1]);
            if self.first_vertices[cell.index] == NO_VERTEX {
                self.first_vertices[cell.index] = self.vertices.len() as u32;
                self.add_vertices(volume, cell, around[turn]);
            }
            ring[count] = self.first_vertices[cell.index] + u32::from(around[turn].sheet_of[AXIS][corner]);
            count += 1;

            let (next, axis) = ((turn + 1) % 4, across[1 - turn % 2]);
            let (before, after) = if turn < 2 { (next, turn) } else { (turn, next) };
            if around[before].crosses_twice[axis][1] && around[after].crosses_twice[axis][0] {
                let inner = start.index + if starts_inside { 0 } else { strides[AXIS] };
                (ring[count], hub) = (self.meeting(volume, cell_at(before), axis, inner), Some(count));
                count += 1;
            }
        }

        // A quad is cut along its shorter diagonal.
        let hub = hub.unwrap_or_else(|| usize::from(self.gap(ring[1], ring[3]) < self.gap(ring[0], ring[2])));
        let at = |ahead: usize| ring[if hub + ahead < count { hub + ahead } else { hub + ahead - count }];
        for ahead in 1..count - 1 {
            let [first, second] = if starts_inside { [ahead, ahead + 1] } else { [ahead + 1, ahead] };
            triangles.push([at(0), at(first), at(second)]);
        }
    }

    fn add_vertices(&mut self, volume: Volume, cell: Cell, case: &Case) {
        for edges in &case.sheets {
            self.vertices.push(volume.vertex(cell, edges));
        }
    }

    /// The square of the distance between two vertices.
    fn gap(&self, first: u32, second: u32) -> f32 {
        let (first, second) = (&self.vertices[first as usize], &self.vertices[second as usize]);
        let cells = from_fn(|axis| second.cell[axis].wrapping_sub(first.cell[axis]).cast_signed() as f32);
        let way = minus(minus(first.fraction, second.fraction), cells);
        dot(way, way)
    }

    /// The vertex on the far side of `cell` along `axis`, where the surface goes around the sample `inner`.
    #[cold]
    fn meeting(&mut self, volume: Volume, cell: Cell, axis: usize, inner: usize) -> u32 {
        *self.meetings.entry([cell.index, axis, inner]).or_insert_with(|| {
            let corner =
                volume.corner_offsets().iter().position(|offset| cell.index + offset == inner).unwrap_or(0);
            let edges =
                [(axis + 1) % 3, (axis + 2) % 3].map(|axis| Edge { corner: corner & !(1 << axis), axis });
            self.vertices.push(volume.vertex(cell, &edges));
            self.vertices.len() as u32 - 1
        })
    }
}
