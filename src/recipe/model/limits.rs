//! The limits of a recipe. `docs/limits.md` explains them.

use crate::error::SampleError;

/// Texels along one side of a texture.
pub const SIDE: u32 = 1 << 24;
/// Slices of a volume, or frames of an animation.
pub const SLICES: u32 = 1 << 16;
/// Levels of detail above the finest.
pub const LOD: u32 = 30;
/// How far a chunk or a point may be from the first texel.
pub const WORLD_CELLS: f64 = 1e13;
pub const WORLD_TEXELS: f64 = (1u64 << 62) as f64;
/// How many widths of a face a chunk may reach beyond a cube's face. The plane of a face goes on towards the
/// horizon, where texels crowd together until rounding is all that tells them apart.
pub const FACES_AROUND: f64 = 4.0;
pub const LAYERS: usize = 16;
/// Octaves of one noise.
pub const OCTAVES: u32 = 24;
/// Octaves of a whole recipe. This bounds the work in one GPU submission.
pub const TOTAL_OCTAVES: u32 = 256;
/// Terms of a whole recipe's formulas and fields. This keeps its numbers within one uniform binding.
pub const TERMS: u32 = 1024;
pub const NAMED_FIELDS: usize = 64;
/// The pixels of an image: along a side, and in all. As floats, that many fill the 256 layers of a GPU's texture.
pub const IMAGE_SIDE: u32 = 1 << 16;
pub const IMAGE_PIXELS: u64 = 1 << 29;
/// Samples along a bake's longer side.
pub const BAKE: u32 = 1 << 13;
/// Bakes and measured fields of a whole recipe.
pub const STAGES: usize = 32;
pub const SCATTERS: usize = 16;
/// A stamp's radius, in spacings.
pub const STAMP_RADIUS: f64 = 4.0;
/// Spacings across a tile. A shader wraps a scatter's cells by way of an f32.
pub const TILE_SPACINGS: f64 = 500_000.0;
/// How far a listed point may be from the first texel, in spacings. Farther out, an f64 could not keep two of them apart.
pub const WORLD_SPACINGS: f64 = 1e12;
/// Points that one call lists, before `chance` drops any.
pub const LISTED_POINTS: f64 = (1 << 24) as f64;
/// Samples along a texel's side.
pub const ANTIALIAS: u32 = 8;
/// Rounds of all the loops that a shader runs for a few texels. llvmpipe ends them in silence after 65,535.
pub const LOOP_ROUNDS: u64 = 60_000;
pub const PARAMETERS: usize = 64;
pub const CURVE_POINTS: usize = 256;
/// Characters of a field's name.
pub const NAME: usize = 40;
/// Bytes of one formula.
pub const FORMULA_TEXT: usize = 4096;
/// Brackets inside each other.
pub const FORMULA_NESTING: usize = 32;
/// No step of a formula gives more than this, so that no product of two overflows an f32.
pub const MAGNITUDE: f64 = 1e15;
/// A value this near to a crease counts as on it, where a slope is the mean of both sides. Whole lines of texels
/// lie on creases, and rounding must not scatter them to both sides. `shaders/portable/fractal.wesl` has it too.
pub const CREASE: f64 = 1e-6;
/// Under `combine = "top"`, a stamp that is this near to 0 lets the next one show.
pub const SEE_THROUGH: f64 = 1e-6;
/// Within this many radians of a cube's pole, where there is no north-west, the light of a shaded map climbs overhead.
pub const POLAR_CAP: f64 = 0.01;
/// Within this many radians of a pole the longitude is 0, and not the angle of two rounding errors.
pub const AT_POLE: f64 = 1e-6;
pub const STOPS: usize = 64;
/// Cells across a wrapped axis. Shaders count up to 50 periods in 32 bits.
pub const WRAPPED_CELLS: f64 = (1 << 26) as f64;
/// Cells across any axis, in the finest octave.
pub const CELLS: f64 = 1e24;
/// Files that extend one another.
pub const EXTENDS: usize = 16;
/// Bytes of a recipe's text.
pub const TEXT: usize = 1 << 18;
/// Tables and lists inside each other.
pub const NESTING: usize = 8;

/// `index` is the point's place in its list.
pub fn check_point(index: usize, point: [f64; 3]) -> Result<(), SampleError> {
    let is_inside = point.iter().all(|coordinate| coordinate.abs() <= WORLD_CELLS);
    if is_inside { Ok(()) } else { Err(SampleError::Point { index }) }
}

pub fn wrong_layer_count(count: usize) -> String {
    format!("expected from 1 to {LAYERS} layers, not {count}")
}
