//! One file for each basis, and for what they share.

pub mod any;
pub mod fractal;
pub mod gullies;
pub mod lattice;
pub mod perlin;
pub mod perlin2;
pub mod perlin4;
pub mod simplex;
pub mod tiling_simplex;
pub mod value;
pub mod white;
pub mod worley;
