//! The structs of `shaders/core/data.wesl`, and the stored quads beside them.

use bytemuck::{Pod, Zeroable, cast};

use super::images::Images;
use crate::{
    program::{self, Axis, OctaveSum, Points, Program, split},
    recipe::resolved::scatter::Lattice,
    shader::variant::MARGIN,
};

/// Defines the structs, and for the tests a list of their sizes and offsets.
macro_rules! structs {
    ($($name:ident { $($field:ident: $type:ty),+ $(,)? })+) => {
        $(#[derive(Clone, Copy, Default, Pod, Zeroable)]
        #[repr(C)]
        pub struct $name { $(pub $field: $type),+ })+

        #[cfg(test)]
        pub const STRUCTS: &[(&str, usize, &[(&str, usize)])] = &[$((
            stringify!($name),
            size_of::<$name>(),
            &[$((stringify!($field), std::mem::offset_of!($name, $field))),+],
        )),+];
    };
}

structs! {
    Octave {
        x_per_column: [u32; 3], weight: f32, y_per_column: [u32; 3], skew: f32, z_per_column: Quad,
        x_per_row: Quad, y_per_row: Quad, z_per_row: Quad, shift_scale: [f32; 4], period: Quad,
        period_reciprocals: [f32; 3], z_per_cell: f32, x_per_cell: [f32; 2], y_per_cell: [f32; 2],
    }
    Settings {
        cells_per_texel: [f32; 2], gray_scale: f32, gray_offset: f32, table_mask: u32, sum_list: u32, frame: u32, first_target: u32,
    }
    Batch {
        slot: [u32; 2], border: [u32; 2], invocations_per_row: u32, tile_count: u32, tiles: u32,
        plane_start: u32, plane_pitch: u32, plane_slot: u32, plane_length: u32,
        output_start: u32, output_pitch: u32, output_layer: u32, column_planes: u32, fills_column_plane: u32,
    }
}

pub type Quad = [u32; 4];

/// The column, row and slice that a shader's texel coordinates start from.
pub type Anchor = [i64; 3];

/// From one column and from one row to the next: cells, a fraction, and a float for what is left. The last word is 0.
pub fn strides(axis: &Axis) -> [Quad; 2] {
    let stride = |step: u128| {
        let (cells, fraction) = split(step);
        [cells, fraction, (split(step << 32).1 as f32 / 4_294_967_296.0).to_bits(), 0]
    };
    [stride(axis.steps[0]), stride(axis.steps[1])]
}

impl Octave {
    pub fn new(
        sum: &OctaveSum,
        &program::Octave { ref axes, frequency, shift_scale, weight, .. }: &program::Octave,
    ) -> Self {
        let [[[x @ .., _], x_per_row], [[y @ .., _], y_per_row], [z_per_column, z_per_row]] =
            axes.each_ref().map(strides);
        let per_cell =
            |axis: usize| [0, 1].map(|along| (frequency[axis] * sum.rotation().row(axis)[along]) as f32);
        Self {
            x_per_column: x,
            weight,
            y_per_column: y,
            skew: sum.kind.generator.skew() as f32,
            z_per_column,
            x_per_row,
            y_per_row,
            z_per_row,
            shift_scale: [0, 1, 2, 2].map(|axis| shift_scale[axis]),
            period: [0, 1, 2, 2].map(|axis| axes[axis].period),
            period_reciprocals: axes
                .map(|axis| if axis.period == 0 { 0.0 } else { 1.0 / axis.period as f32 }),
            z_per_cell: frequency[2] as f32,
            x_per_cell: per_cell(0),
            y_per_cell: per_cell(1),
        }
    }
}

/// Where a sum's table starts among the stored entries, which hold each table twice.
pub fn table_start(sum: &OctaveSum) -> u32 {
    2 * sum.octaves[0].table_start as u32
}

/// Where a sum's origins start in a frame, in quads. Past the last sum, that is the frame's length.
pub fn first_origin(program: &Program, sum: usize) -> u32 {
    let earlier: usize = program.data.sums[..sum].iter().map(|sum| sum.octaves.len()).sum();
    (1 + program.data.phases.len() + 2 * earlier) as u32
}

/// Appends a frame: all that depends on the anchor. That is its own place, and where the texel `MARGIN` left of and
/// above it is on each phase and on each octave's lattice. Gives the frame's index.
pub fn add_frame(quads: &mut Vec<Quad>, program: &Program, [x, y, slice]: Anchor) -> u32 {
    let (start, first) = (quads.len() as u32, [x - i64::from(MARGIN), y - i64::from(MARGIN), slice]);
    let origin = |axis: &Axis| <[u32; 2]>::from(split(axis.at(first)));
    quads.push(cast([x as f32, y as f32, (slice as f64 * program.cells_per_texel[2]) as f32, 0.0]));
    quads.extend(program.data.phases.iter().map(|phase| cast::<_, Quad>([origin(&phase.axis); 2])));
    for octave in program.data.sums.iter().flat_map(|sum| &sum.octaves) {
        let [x, y, z] = octave.axes.each_ref().map(origin);
        quads.extend(cast::<_, [Quad; 2]>([x, y, z, z]));
    }
    start
}

/// One more than the x, y and z of the gradient that Perlin gives a hash, in a byte each.
fn raised_gradient(hash: u32) -> u32 {
    const GRADIENTS: [u32; 16] = [
        0x010202, 0x010200, 0x010002, 0x010000, 0x020102, 0x020100, 0x000102, 0x000100, //
        0x020201, 0x020001, 0x000201, 0x000001, 0x010202, 0x020001, 0x010200, 0x000001,
    ];
    GRADIENTS[hash as usize % 16]
}

/// What shaders read from storage. It starts with the permutation tables, the ramps and the curves.
#[derive(Default)]
pub struct Stored {
    pub quads: Vec<Quad>,
    pub ramp_starts: Vec<u32>,
    pub spline_starts: Vec<u32>,
    pub lookup_starts: Vec<u32>,
    pub scatter_starts: Vec<u32>,
}

impl Stored {
    /// As `shaders/core/table.wesl` and `shaders/core/sources.wesl` read them.
    pub fn new(program: &Program) -> Self {
        let entry = |pair: u32| [pair, raised_gradient(pair) | raised_gradient(pair >> 16) << 2];
        let twice =
            program.tables.entries.chunks(program.tables.period as usize).flat_map(|table| [table; 2]);
        let quads =
            twice.flat_map(|table| table.as_chunks::<2>().0).map(|pairs| cast(pairs.map(entry))).collect();
        let mut stored = Self { quads, ..Self::default() };
        for ramp in &program.data.ramps {
            stored.ramp_starts.push(stored.quads.len() as u32);
            stored.quads.push(cast(ramp.first));
            // There is always one, which may change nothing.
            let count = ramp.segments.len().max(1);
            for index in 0..count {
                let segment = ramp.segments.get(index).copied().unwrap_or_default();
                let rest = [segment.end, segment.slope, f32::from(index + 1 == count), 0.0];
                stored.quads.extend(cast::<_, [Quad; 2]>([segment.change, rest]));
            }
        }
        for spline in &program.data.splines {
            stored.spline_starts.push(stored.quads.len() as u32);
            for (number, piece) in (1..).zip(&spline.pieces) {
                let rest = [piece.start, piece.per_width, f32::from(number == spline.pieces.len()), 0.0];
                stored.quads.extend(cast::<_, [Quad; 2]>([piece.terms, rest]));
            }
        }
        let images = Images::of(program);
        for lookup in &program.data.lookups {
            let (pixels, bits) = (&lookup.pixels, lookup.pixels.codes.bits());
            stored.lookup_starts.push(stored.quads.len() as u32);
            stored.quads.extend([
                [
                    images.start_of(pixels).unwrap_or(0) as u32,
                    bits,
                    (32 / bits).ilog2(),
                    u32::MAX >> (32 - bits),
                ],
                cast([pixels.size[0] as f32, pixels.size[1] as f32, lookup.period(0), lookup.period(1)]),
                cast([lookup.zero(), pixels.unit, lookup.reach(0), lookup.reach(1)]),
            ]);
            stored.quads.extend(cast::<_, [Quad; 8]>(lookup.weights));
        }
        program.data.scatters.iter().for_each(|points| stored.add_scatter(points));
        stored
    }

    /// As `shaders/kernel/stamps.wesl` reads it.
    fn add_scatter(&mut self, points: &Points) {
        let Lattice { cell_size, period, table_side, knot_spacing, strain, sway, salt, .. } = points.lattice;
        let floats = |values: [f64; 4]| cast::<_, Quad>(values.map(|value| value as f32));
        let [[radius, turns, stretch], [more_radius, more_turns, more_stretch]] = points.ranges();
        self.scatter_starts.push(self.quads.len() as u32);
        self.quads.extend([
            cast([period, table_side]),
            cast([knot_spacing, [salt, 0]]),
            floats(cast([cell_size, cell_size.map(|size| sway / size)])),
            floats([radius, turns, stretch, points.reach]),
            floats([more_radius, more_turns, more_stretch, strain]),
        ]);
        let mut words: Vec<_> = points.words().collect();
        words.resize(words.len().next_multiple_of(4), 0);
        self.quads.extend(words.as_chunks().0);
    }
}
