//! What every value means: plain scalar f64, against which the GPU and the SIMD CPU are tested.
//!
//! [`Permutation`] gives raw noise and its gradient. [`Reference`] evaluates a whole recipe.
//!
//! This module reads the recipe and derives every number from it anew, so a mistake in lowering cannot hide on both
//! sides of a comparison.

mod antialias;
mod blur;
mod compose;
mod field;
mod finish;
mod formula;
mod fractal;
mod globe;
mod gullies;
mod hash;
mod image;
mod lattice;
mod maps;
mod octaves;
mod perlin;
mod perlin2;
mod point;
mod resolved;
mod sample_point;
mod scatter;
mod shape;
mod simplex;
mod sum;
mod time;
mod value;
mod white;
mod worley;

pub(crate) use blur::blurred;
pub use compose::Reference;
pub use hash::Permutation;
pub(crate) use hash::mix;
pub(crate) use resolved::Resolved;
pub(crate) use sample_point::{Doubt, SamplePoint};

/// Ken Perlin's improved noise, with his own table.
pub fn noise(x: f64, y: f64, z: f64) -> f64 {
    static TABLE: std::sync::LazyLock<Permutation> = std::sync::LazyLock::new(Permutation::default);
    TABLE.noise([x, y, z])
}
