//! Which back end `auto` gives a job.
//!
//! It goes by the whole recipe and never by a region, a clock or the count of cores. So every shard of a set, and
//! every region of a texture, gets the same one, and they join exactly.

use crate::{
    codec::Codec,
    program::{Loop, Op, Program},
};

/// Seconds to load a driver and compile the shaders.
const GPU_START: f64 = 0.4;
/// Seconds to read a texel back from a GPU.
const READBACK: f64 = 0.5e-9;
/// The cores of a usual desktop.
const CORES: f64 = 8.0;
/// Seconds that one of them takes over an octave of a texel: on a grid, scattered, and at its dearest.
const GRID_OCTAVE: f64 = 0.1e-9;
const SCATTERED_OCTAVE: f64 = 2e-9;
const DEAR_OCTAVE: f64 = 8e-9;
/// The same for a field of stamps.
const STAMPS: f64 = 20e-9;

/// Whether a GPU should win back its start and its readback over so many `texels`, which `codec` compresses.
pub fn is_worth_a_gpu(program: &Program, texels: f64, codec: Codec) -> bool {
    let octaves = program.stack.samples().map(|(_, sample)| {
        let (sum, on_grid) = (&program.data.sums[sample.sum], program.grid_octave_count(sample));
        let scattered = if program.is_dear(sample) { DEAR_OCTAVE } else { SCATTERED_OCTAVE };
        on_grid as f64 * GRID_OCTAVE + (sum.octaves.len() - on_grid) as f64 * scattered
    });
    let (mut seconds, mut samples_per_texel) = (octaves.sum::<f64>(), 1);
    for (_, op) in program.stack.iter() {
        match op {
            Op::Loop(Loop::Stamps { .. }) => seconds += STAMPS,
            Op::Loop(Loop::Counted(rounds)) => samples_per_texel = samples_per_texel.max(rounds),
            _ => {}
        }
    }
    seconds *= f64::from(samples_per_texel);
    // Seconds that a core takes to compress a texel, and the share of the readback that is left.
    let (encoding, read_back) = match codec {
        Codec::None => (0.0, 1.0),
        Codec::Bc4 => (0.5e-9, 0.25),
        Codec::Bc5 => (1.5e-9, 0.25),
        Codec::Bc7 => (10e-9, 0.25),
    };
    texels * ((seconds + encoding) / CORES - read_back * READBACK) > GPU_START
}
