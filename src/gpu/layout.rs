//! The structs of `shaders/sum.wgsl` and `shaders/job.wgsl`, and how a program fills them.

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};

use crate::{
    program::{self, Line, Program, Sample, split},
    recipe::{FARTHEST_NEIGHBOUR, limits},
};

/// Shaders count texels from this far left of and above their anchor, so that the neighbours of the first
/// row and column have unsigned coordinates. It is a whole number of the grid kernel's blocks.
pub const MARGIN: u32 = FARTHEST_NEIGHBOUR;
/// Texels side by side that an invocation takes, and the rows of them that it takes in the grid kernel.
pub const QUAD: u32 = 4;
pub const BLOCK_ROWS: u32 = 8;

/// Defines the structs, and for the tests a list of their sizes and offsets.
macro_rules! structs {
    ($($name:ident { $($field:ident: $type:ty),+ $(,)? })+) => {
        $(#[derive(Clone, Copy, Pod, Zeroable)]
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
    Axis { origin: [u32; 2], column_step: [u32; 2], row_step: [u32; 2], step_remainders: [f32; 2] }
    Octave {
        x: Axis, y: Axis, z: Axis, frequency: [f32; 3], weight: f32, shift_scale: [f32; 4], period: [u32; 4],
        period_reciprocals: [f32; 4],
    }
    Sum {
        along: [f32; 4], table_start: u32, table_mask: u32, salt: u32, skew: f32,
        octave_count: u32, grid_octave_count: u32,
        generator: u32, fade: u32, fractal: u32, gradients: u32, worley: u32, metric: u32, twin: u32,
        twin_mask: u32, rotation: [f32; 2], jitter: f32, reach: f32, padding: [u32; 2],
    }
    Noise { sum: Sum, octaves: [Octave; limits::OCTAVES as usize] }
    Window { anchor: [f32; 2], cells_per_texel: [f32; 2], z: f32, gray_scale: f32, gray_offset: f32, padding: u32 }
    Tile {
        first_texel: [u32; 2], size_in_quads: [u32; 2],
        plane_first_texel: [u32; 2], plane_pitch_in_quads: u32, plane_size_in_quads: u32,
        output_first_texel: [u32; 2], output_start_in_words: u32, output_pitch_in_words: u32,
        output_width_in_texels: u32, first_target: u32, mip_level: u32, counts_in_tables: u32,
        texture_origin: [u32; 3], padding: u32,
    }
}

/// The column, row and slice that a shader's texel coordinates start from.
pub type Anchor = [i64; 3];

impl Axis {
    pub fn new(axis: &program::Axis, [x, y, slice]: Anchor) -> Self {
        let [across, down, _] = axis.steps;
        Self {
            origin: split(axis.at([x - i64::from(MARGIN), y - i64::from(MARGIN), slice])).into(),
            column_step: split(across).into(),
            row_step: split(down).into(),
            step_remainders: [across, down].map(|step| split(step << 32).1 as f32 / 4_294_967_296.0),
        }
    }
}

impl Window {
    pub fn new(program: &Program, [x, y, slice]: Anchor, gray: Line) -> Self {
        let [across, down, through] = program.cells_per_texel;
        Self {
            anchor: [x as f32, y as f32],
            cells_per_texel: [across as f32, down as f32],
            z: (slice as f64 * through) as f32,
            gray_scale: gray.scale,
            gray_offset: gray.offset,
            padding: 0,
        }
    }
}

impl Sum {
    pub fn new(program: &Program, sample: Sample) -> Self {
        let sum = &program.data.sums[sample.sum];
        Self {
            along: std::array::from_fn(|axis| f32::from(sample.derivative == Some(axis))),
            table_start: sum.octaves[0].table_start as u32,
            table_mask: program.tables.period - 1,
            salt: sum.salt,
            skew: sum.kind.generator.skew() as f32,
            octave_count: sum.octaves.len() as u32,
            grid_octave_count: program.grid_octave_count(sample) as u32,
            generator: sum.kind.generator as u32,
            fade: sum.kind.fade as u32,
            fractal: sum.kind.fractal as u32,
            gradients: sum.kind.gradients as u32,
            worley: sum.kind.worley as u32,
            metric: sum.kind.metric as u32,
            rotation: [sum.rotation().cos as f32, sum.rotation().sin as f32],
            jitter: sum.jitter,
            reach: sum.reach,
            ..Self::zeroed()
        }
    }
}

/// Appends a `Noise`.
pub fn write_noise(bytes: &mut Vec<u8>, sum: Sum, octaves: &[program::Octave], anchor: Anchor) {
    let end = bytes.len() + size_of::<Noise>();
    bytes.extend(bytes_of(&sum));
    for &program::Octave { axes, frequency, shift_scale, weight, .. } in octaves {
        let [x, y, z] = axes.each_ref().map(|axis| Axis::new(axis, anchor));
        let period = [0, 1, 2, 2].map(|axis| axes[axis].period);
        bytes.extend(bytes_of(&Octave {
            x,
            y,
            z,
            frequency: frequency.map(|frequency| frequency as f32),
            weight,
            shift_scale: [0, 1, 2, 2].map(|axis| shift_scale[axis]),
            period,
            period_reciprocals: period.map(|cells| if cells == 0 { 0.0 } else { 1.0 / cells as f32 }),
        }));
    }
    bytes.resize(end, 0);
}

/// One more than the x, y and z of the gradient that Perlin gives a hash, in a byte each.
fn raised_gradient(hash: u32) -> u32 {
    const GRADIENTS: [u32; 16] = [
        0x010202, 0x010200, 0x010002, 0x010000, 0x020102, 0x020100, 0x000102, 0x000100, //
        0x020201, 0x020001, 0x000201, 0x000001, 0x010202, 0x020001, 0x010200, 0x000001,
    ];
    GRADIENTS[hash as usize % 16]
}

/// The permutation tables and then the ramps, as `shaders/hash.wgsl` and `shaders/sources.wgsl` read them.
pub struct Tables {
    pub bytes: Vec<u8>,
    pub ramp_starts_in_words: Vec<u32>,
}

impl Tables {
    pub fn new(program: &Program) -> Self {
        let entry = |&pair: &u32| [pair, raised_gradient(pair) | raised_gradient(pair >> 16) << 2];
        let entries: Vec<_> = program.tables.entries.iter().map(entry).collect();
        let mut tables = Self { bytes: cast_slice(&entries).to_vec(), ramp_starts_in_words: Vec::new() };
        for ramp in &program.data.ramps {
            tables.ramp_starts_in_words.push(tables.bytes.len() as u32 / 4);
            tables.bytes.extend(bytes_of(&ramp.first));
            tables.bytes.extend(bytes_of(&(ramp.segments.len() as u32)));
            for segment in &ramp.segments {
                tables.bytes.extend(bytes_of(&segment.change));
                tables.bytes.extend(bytes_of(&[segment.end, segment.slope]));
            }
        }
        tables
    }
}
