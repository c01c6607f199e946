//! Vectors of the machine's width, and rows of them.
//!
//! Everything that touches a vector is `#[inline(always)]`, up to a `simd.vectorize` call. That call
//! is what lets the compiler use the instructions which were detected at run time.

use std::ops::{Deref, DerefMut};

pub use fearless_simd::prelude::*;

pub type F<S> = <S as Simd>::f32s;
pub type U<S> = <S as Simd>::u32s;

/// Columns that are rendered together. Their state for six octaves fits the first-level cache.
pub const STRIP: usize = 256;
/// Rows that the grid kernel sums at once.
pub const BLOCK: usize = 4;
/// Lanes of the widest vector.
pub const WIDEST: usize = 16;

/// One value for each column of a strip, and room to load a vector that starts at any of them.
#[derive(Clone)]
#[repr(align(64))]
pub struct Row<T = f32>([T; STRIP + WIDEST]);

impl<T: Copy + Default> Default for Row<T> {
    fn default() -> Self {
        Self([T::default(); STRIP + WIDEST])
    }
}

impl<T> Deref for Row<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Row<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

/// Where each vector starts among `count` values of a row.
#[inline(always)]
pub fn vectors<S: Simd>(count: usize) -> impl Iterator<Item = usize> {
    // The bound spares every load and store its range check.
    (0..count.min(STRIP).div_ceil(F::<S>::LEN)).map(|i| i * F::<S>::LEN)
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f32], at: usize) -> F<S> {
    F::<S>::from_slice(simd, &values[at..at + F::<S>::LEN])
}

#[inline(always)]
pub fn load_bits<S: Simd>(simd: S, values: &[u32], at: usize) -> U<S> {
    U::<S>::from_slice(simd, &values[at..at + U::<S>::LEN])
}

#[inline(always)]
pub fn store<S: Simd, V: SimdBase<S>>(vector: V, values: &mut [V::Element], at: usize) {
    vector.store_slice(&mut values[at..at + V::LEN]);
}

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> F<S> {
    F::<S>::splat(simd, value)
}

#[inline(always)]
pub fn splat_bits<S: Simd>(simd: S, value: u32) -> U<S> {
    U::<S>::splat(simd, value)
}

/// Takes the bits as signed, which x86 converts in one instruction.
#[inline(always)]
pub fn float<S: Simd>(whole: U<S>) -> F<S> {
    whole.cast_signed().to_float()
}

/// Rounds towards zero. A negative value wraps.
#[inline(always)]
pub fn whole<S: Simd>(value: F<S>) -> U<S> {
    value.to_int::<S::i32s>().cast_unsigned()
}

#[inline(always)]
pub fn lerp<S: Simd>(a: F<S>, b: F<S>, t: F<S>) -> F<S> {
    (b - a).mul_add(t, a)
}

#[inline(always)]
pub fn saturate<S: Simd>(value: F<S>) -> F<S> {
    value.max(0.0).min(1.0)
}

/// `value`, negated where `bit` of `hash` is set.
#[inline(always)]
pub fn signed_by<S: Simd>(value: F<S>, hash: U<S>, bit: u32) -> F<S> {
    F::<S>::from_bits(value.to_bits() ^ (hash >> bit) << 31)
}
