//! The limits of a recipe. `docs/limits.md` explains them.

/// Texels along one side of a texture.
pub const SIDE: u32 = 1 << 24;
/// Slices of a volume, or frames of an animation.
pub const SLICES: u32 = 1 << 16;
pub const LAYERS: usize = 16;
/// Octaves of one noise.
pub const OCTAVES: u32 = 24;
/// Octaves of a whole recipe. This bounds the work in one GPU submission.
pub const TOTAL_OCTAVES: u32 = 256;
pub const STOPS: usize = 64;
/// Cells across a wrapped axis. Shaders count up to 50 periods in 32 bits.
pub const WRAPPED_CELLS: f64 = (1 << 26) as f64;
/// Cells across any axis, in the finest octave.
pub const CELLS: f64 = 1e24;
/// Bytes of a recipe's text.
pub const TEXT: usize = 1 << 18;
/// Tables and lists inside each other.
pub const NESTING: usize = 8;
