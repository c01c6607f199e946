//! What each fractal makes of an octave.

use super::lanes::*;
use crate::recipe::Fractal;

/// The sums so far of a block of rows.
#[derive(Clone, Default)]
pub struct Total {
    pub sums: [Row; BLOCK],
    /// The hybrid's share of detail, which starts at 1.
    details: [Row; BLOCK],
    /// The row of the block that is being worked on.
    pub row: usize,
}

impl Total {
    #[inline(always)]
    pub fn sum(&self) -> &Row {
        &self.sums[self.row % BLOCK]
    }

    #[inline(always)]
    pub fn clear(&mut self, fractal: Fractal, count: usize) {
        let count = count.next_multiple_of(WIDEST);
        self.sums[self.row % BLOCK][..count].fill(0.0);
        if fractal == Fractal::Hybrid {
            self.details[self.row % BLOCK][..count].fill(1.0);
        }
    }

    /// Adds one octave's noise `n` to the vector at `at`.
    #[inline(always)]
    pub fn fold<S: Simd>(&mut self, simd: S, fractal: Fractal, at: usize, n: F<S>, weight: f32) {
        let depth = n.abs() - 1.0;
        let term = match fractal {
            Fractal::Fbm => n,
            Fractal::Turbulence => n.abs().mul_add(2.0, -1.0),
            Fractal::Billow => (depth * depth).mul_add(-2.0, 1.0),
            Fractal::Ridged => (depth * depth).mul_add(2.0, -1.0),
            Fractal::PingPong => (n + n - (n + n).round_ties_even()).abs().mul_add(4.0, -1.0),
            Fractal::Hybrid => {
                let detail = load(simd, &self.details[self.row % BLOCK], at);
                store(saturate::<S>(detail * n.mul_add(1.5, 1.0)), &mut self.details[self.row % BLOCK], at);
                detail * n
            }
        };
        store(term.mul_add(weight, load(simd, self.sum(), at)), &mut self.sums[self.row % BLOCK], at);
    }
}
