//! Vectors of the machine's width, and rows of them.
//!
//! Everything that touches a vector is inlined, up to a [`vectorized!`] call. That call is what lets the
//! compiler use the instructions which were detected at run time. An unoptimised build inlines nothing:
//! there each copy keeps its own stack slots, and a kernel's frame would take megabytes.

use std::ops::{Deref, DerefMut};

pub use fearless_simd::prelude::*;

pub type F<S> = <S as Simd>::f32s;
pub type U<S> = <S as Simd>::u32s;

/// The most columns, and the most rows, of a tile.
pub const SIDE: usize = 256;
/// Texels that go through one operation before the next. A few such bundles fit the first-level cache.
pub const BUNDLE: usize = 1024;
/// Lanes of the widest vector.
pub const WIDEST: usize = 16;

/// Calls a closure as a function of its own, in which the compiler may use the instructions of `simd`.
macro_rules! vectorized {
    ($simd:expr, $closure:expr) => {
        $simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            $closure,
        )
    };
}
pub(crate) use vectorized;

/// `N` values, aligned for any vector.
#[derive(Clone)]
#[repr(align(64))]
pub struct Aligned<T, const N: usize>(pub [T; N]);

/// One value for each column or row of a tile, and room to load a vector that starts at any of them.
pub type Row<T = f32> = Aligned<T, { SIDE + WIDEST }>;
/// One value for each texel of a bundle, and the same room.
pub type Bundle<T = f32> = Aligned<T, BUNDLE_ROOM>;
pub const BUNDLE_ROOM: usize = BUNDLE + WIDEST;

pub static ZEROS: Bundle = Aligned([0.0; BUNDLE_ROOM]);

impl<T: Copy + Default, const N: usize> Default for Aligned<T, N> {
    fn default() -> Self {
        Self([T::default(); N])
    }
}

impl<T, const N: usize> Deref for Aligned<T, N> {
    type Target = [T];

    #[cfg_attr(optimized, inline(always))]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T, const N: usize> DerefMut for Aligned<T, N> {
    #[cfg_attr(optimized, inline(always))]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

/// Where each vector starts among `count` values of a [`Row`].
#[cfg_attr(optimized, inline(always))]
pub fn row_vectors<S: Simd>(count: usize) -> impl Iterator<Item = usize> {
    // The bound spares every load and store its range check.
    (0..count.min(SIDE).div_ceil(F::<S>::LEN)).map(|i| i * F::<S>::LEN)
}

/// The same for a [`Bundle`].
#[cfg_attr(optimized, inline(always))]
pub fn vectors<S: Simd>(count: usize) -> impl Iterator<Item = usize> {
    (0..count.min(BUNDLE).div_ceil(F::<S>::LEN)).map(|i| i * F::<S>::LEN)
}

/// The same for rows that are `pitch` apart, in the order in which cells change least.
#[cfg_attr(optimized, inline(always))]
pub fn down_the_columns<S: Simd>(pitch: usize, count: usize) -> impl Iterator<Item = usize> {
    let mut next = 0;
    (0..count / F::<S>::LEN).map(
        #[cfg_attr(optimized, inline(always))]
        move |_| {
            let at = next;
            next = if at + pitch < count { at + pitch } else { at + pitch - count + F::<S>::LEN };
            in_bundle(at)
        },
    )
}

/// An index into a [`Bundle`], in a form that needs no range check.
#[cfg_attr(optimized, inline(always))]
pub fn in_bundle(index: usize) -> usize {
    index % BUNDLE
}

/// 0, 1, 2 and so on.
#[cfg_attr(optimized, inline(always))]
pub fn lane_numbers<S: Simd>(simd: S) -> U<S> {
    load_bits(simd, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], 0)
}

#[cfg_attr(optimized, inline(always))]
pub fn load<S: Simd>(simd: S, values: &[f32], at: usize) -> F<S> {
    F::<S>::from_slice(simd, &values[at..at + F::<S>::LEN])
}

#[cfg_attr(optimized, inline(always))]
pub fn load_bits<S: Simd>(simd: S, values: &[u32], at: usize) -> U<S> {
    U::<S>::from_slice(simd, &values[at..at + U::<S>::LEN])
}

#[cfg_attr(optimized, inline(always))]
pub fn store<S: Simd, V: SimdBase<S>>(vector: V, values: &mut [V::Element], at: usize) {
    vector.store_slice(&mut values[at..at + V::LEN]);
}

#[cfg_attr(optimized, inline(always))]
pub fn splat<S: Simd>(simd: S, value: f32) -> F<S> {
    F::<S>::splat(simd, value)
}

#[cfg_attr(optimized, inline(always))]
pub fn splat_bits<S: Simd>(simd: S, value: u32) -> U<S> {
    U::<S>::splat(simd, value)
}

/// Takes the bits as signed, which x86 converts in one instruction.
#[cfg_attr(optimized, inline(always))]
pub fn float<S: Simd>(whole: U<S>) -> F<S> {
    whole.cast_signed().to_float()
}

/// Rounds towards zero. A negative value wraps.
#[cfg_attr(optimized, inline(always))]
pub fn whole<S: Simd>(value: F<S>) -> U<S> {
    value.to_int::<S::i32s>().cast_unsigned()
}

#[cfg_attr(optimized, inline(always))]
pub fn lerp<S: Simd>(a: F<S>, b: F<S>, t: F<S>) -> F<S> {
    (b - a).mul_add(t, a)
}

#[cfg_attr(optimized, inline(always))]
pub fn saturate<S: Simd>(value: F<S>) -> F<S> {
    value.max(0.0).min(1.0)
}

/// `value`, negated where `other` is negative.
#[cfg_attr(optimized, inline(always))]
pub fn times_sign<S: Simd>(value: F<S>, other: F<S>) -> F<S> {
    F::<S>::from_bits(value.to_bits() ^ (other.to_bits() & 0x8000_0000))
}

/// `value`, negated where `bit` of `hash` is set.
#[cfg_attr(optimized, inline(always))]
pub fn signed_by<S: Simd>(value: F<S>, hash: U<S>, bit: u32) -> F<S> {
    F::<S>::from_bits(value.to_bits() ^ (hash >> bit) << 31)
}
