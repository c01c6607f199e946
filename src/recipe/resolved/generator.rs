//! What an octave is computed by: one for each basis, and two that a recipe does not name.
//!
//! Shaders know a case by its place in the list.

#![warn(clippy::wildcard_enum_match_arm)]

use super::Resolved;
use crate::recipe::{Basis, Noise, words::words};

words! {
    Generator, "generator" {
        Perlin = "perlin",
        Perlin2 = "perlin2",
        Value = "value",
        White = "white",
        Simplex = "simplex",
        Simplex2 = "simplex2",
        Worley = "worley",
        Worley2 = "worley2",
        /// Simplex noise whose lattice wraps. It is placed on square cells, and skews within each one.
        TilingSimplex = "tiling_simplex",
        /// What erosion carves.
        Gullies = "gullies",
    }
}

/// How a generator lays out its randomness.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    /// It blends the corners of square cells.
    Lattice,
    /// It sums bumps on a skewed lattice.
    Simplex,
    Worley,
    /// It hashes its cells without the table, in a way of its own.
    Salted,
}

impl Generator {
    fn family(self) -> Family {
        match self {
            Self::Perlin | Self::Perlin2 | Self::Value => Family::Lattice,
            Self::Simplex | Self::Simplex2 => Family::Simplex,
            Self::Worley | Self::Worley2 => Family::Worley,
            Self::White | Self::TilingSimplex | Self::Gullies => Family::Salted,
        }
    }

    /// Whether it blends the corners of square cells, so that texels can share lookups.
    pub fn is_lattice(self) -> bool {
        self.family() == Family::Lattice
    }

    pub fn is_worley(self) -> bool {
        self.family() == Family::Worley
    }

    /// Whether it ignores z.
    pub fn is_2d(self) -> bool {
        match self {
            Self::Perlin2 | Self::Simplex2 | Self::Worley2 | Self::Gullies => true,
            Self::Perlin | Self::Value | Self::White | Self::Simplex | Self::Worley | Self::TilingSimplex => {
                false
            }
        }
    }

    /// Whether it hashes through the permutation table, and so repeats with it.
    pub fn uses_table(self) -> bool {
        matches!(self.family(), Family::Lattice | Family::Simplex)
    }

    /// The count of cells, nearest to `wanted`, after which its lattice can wrap.
    pub fn period(self, wanted: f64) -> f64 {
        let repeat = if self == Self::TilingSimplex { 3.0 } else { 1.0 };
        (wanted / repeat).round().max(1.0) * repeat
    }

    /// What each coordinate gains, as a share of their sum, on the way to its own lattice.
    pub fn skew(self) -> f64 {
        match self {
            Self::Simplex => 1.0 / 3.0,
            Self::Simplex2 => (3f64.sqrt() - 1.0) / 2.0,
            Self::Perlin | Self::Perlin2 | Self::Value | Self::White => 0.0,
            Self::Worley | Self::Worley2 | Self::TilingSimplex | Self::Gullies => 0.0,
        }
    }

    /// What [`skew`](Self::skew) lost by being rounded, which shows a trillion cells out.
    pub fn skew_remainder(self) -> f64 {
        let skew = self.skew();
        match self {
            Self::Simplex => skew.mul_add(-3.0, 1.0) / 3.0,
            // One step of Newton's method on s² + s = 1/2.
            Self::Simplex2 => -skew.mul_add(skew, skew - 0.5) / (2.0 * skew + 1.0),
            Self::Perlin | Self::Perlin2 | Self::Value | Self::White => 0.0,
            Self::Worley | Self::Worley2 | Self::TilingSimplex | Self::Gullies => 0.0,
        }
    }
}

impl Resolved<'_> {
    pub fn generator(&self, noise: &Noise) -> Generator {
        match noise.basis {
            Basis::Perlin => Generator::Perlin,
            Basis::Perlin2 => Generator::Perlin2,
            Basis::Value => Generator::Value,
            Basis::White => Generator::White,
            Basis::Simplex if self.wraps.contains(&true) => Generator::TilingSimplex,
            Basis::Simplex => Generator::Simplex,
            Basis::Simplex2 => Generator::Simplex2,
            Basis::Worley => Generator::Worley,
            Basis::Worley2 => Generator::Worley2,
        }
    }
}
