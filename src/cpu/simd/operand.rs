//! What an operation reads.

use super::lanes::*;

/// Vectors that share the work of finding their operands.
pub const STRIP: usize = 4;

/// A bundle, or a constant. Both are loaded alike, so that loops need no branch.
#[derive(Clone, Copy)]
pub struct Operand<'a> {
    bundle: &'a Bundle,
    /// All ones for a bundle. 0 for a constant, which fills only the first strip.
    mask: usize,
}

impl<'a> Operand<'a> {
    pub fn bundle(bundle: &'a Bundle) -> Self {
        Self { bundle, mask: usize::MAX }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn constant(value: f32, room: &'a mut Bundle) -> Self {
        room[..STRIP * WIDEST].fill(value);
        Self { bundle: room, mask: 0 }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn load<S: Simd>(self, simd: S, at: usize) -> F<S> {
        load(simd, self.bundle, at & self.mask & (BUNDLE - 1))
    }

    /// The [`STRIP`] vectors from `at`.
    #[cfg_attr(optimized, inline(always))]
    pub fn strip<S: Simd>(self, at: usize) -> &'a [f32] {
        &self.bundle[at & self.mask & (BUNDLE - STRIP * F::<S>::LEN)..][..STRIP * F::<S>::LEN]
    }

    /// The least and the greatest of the first `count` values.
    pub fn span<S: Simd>(self, simd: S, count: usize) -> [f32; 2] {
        vectorized!(simd, || {
            let [mut least, mut greatest] = [self.load(simd, 0); 2];
            for at in vectors::<S>(count) {
                (least, greatest) = (least.min(self.load(simd, at)), greatest.max(self.load(simd, at)));
            }
            [least.reduce_min(), greatest.reduce_max()]
        })
    }
}
