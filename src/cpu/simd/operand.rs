//! What an operation reads.

use super::lanes::*;

/// A bundle, or a constant. Both are loaded alike, so that loops need no branch.
#[derive(Clone, Copy)]
pub struct Operand<'a> {
    bundle: &'a [f32; BUNDLE_ROOM],
    /// Keeps an index within a bundle. It is 0 for a constant, which fills only the first vector.
    mask: usize,
}

impl<'a> Operand<'a> {
    pub fn bundle(bundle: &'a [f32; BUNDLE_ROOM]) -> Self {
        Self { bundle, mask: BUNDLE - 1 }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn constant(value: f32, room: &'a mut Bundle) -> Self {
        room[..WIDEST].fill(value);
        Self { bundle: &room.0, mask: 0 }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn load<S: Simd>(self, simd: S, at: usize) -> F<S> {
        load(simd, self.bundle, at & (self.mask % BUNDLE))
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
