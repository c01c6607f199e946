//! Lookups in tables that fit in registers, with the best instructions that each level has.

use super::lanes::*;

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use fearless_simd::{Avx2, Avx512, f32x8, f32x16, kernel, prelude::*, u32x8, u32x16};

    /// The same lanes as another type of vector. It costs nothing.
    #[cfg_attr(optimized, inline(always))]
    pub fn recast<S: Simd, T: Simd, From: SimdBase<S>, To: SimdBase<T, Element = From::Element>>(
        simd: T,
        from: From,
    ) -> To {
        To::from_slice(simd, from.as_slice())
    }

    kernel!(
        #[cfg_attr(optimized, inline(always))]
        pub fn pick_of_8(avx2: Avx2, values: f32x8<Avx2>, indices: u32x8<Avx2>) -> f32x8<Avx2> {
            _mm256_permutevar8x32_ps(values.into(), indices.into()).simd_into(avx2)
        }
    );
    kernel!(
        #[cfg_attr(optimized, inline(always))]
        pub fn pick_of_16(avx512: Avx512, values: f32x16<Avx512>, indices: u32x16<Avx512>) -> f32x16<Avx512> {
            _mm512_permutexvar_ps(indices.into(), values.into()).simd_into(avx512)
        }
    );
}

/// The lane of `values` that each of the `indices` names. With 8 or 16 lanes, an index's higher bits do not count.
#[cfg_attr(optimized, inline(always))]
pub fn pick<S: Simd>(values: F<S>, indices: U<S>) -> F<S> {
    #[cfg(target_arch = "x86_64")]
    {
        use x86::recast;

        let (simd, level) = (values.token(), values.token().level());
        if let Some(avx512) = level.as_avx512().filter(|_| F::<S>::LEN == 16) {
            return recast(simd, x86::pick_of_16(avx512, recast(avx512, values), recast(avx512, indices)));
        }
        if let Some(avx2) = level.as_avx2().filter(|_| F::<S>::LEN == 8) {
            return recast(simd, x86::pick_of_8(avx2, recast(avx2, values), recast(avx2, indices)));
        }
    }
    values.swizzle_dyn((indices * 0x0404_0404 + 0x0302_0100).to_bytes())
}

/// The same among the first four `values`. It stays within blocks of 16 bytes, which many processors do faster.
#[cfg_attr(optimized, inline(always))]
pub fn pick_of_four<S: Simd>(values: &[f32], indices: U<S>) -> F<S> {
    let block = fearless_simd::f32x4::from_slice(indices.token(), &values[..4]);
    F::<S>::block_splat(block).swizzle_dyn_within_blocks((indices * 0x0404_0404 + 0x0302_0100).to_bytes())
}

/// A `function` of a hash's lowest `bits`. If a vector has a lane for each case, the function is computed for them all,
/// which makes it a constant and leaves one shuffle.
#[cfg_attr(optimized, inline(always))]
pub fn tabulated<S: Simd, const N: usize>(
    hash: U<S>,
    bits: u32,
    function: impl Fn(U<S>) -> [F<S>; N],
) -> [F<S>; N] {
    if F::<S>::LEN < 8 || F::<S>::LEN < 1 << bits {
        return function(hash);
    }
    let mut results = function(lane_numbers(hash.token()));
    for result in &mut results {
        *result = pick::<S>(*result, hash);
    }
    results
}

/// Replaces each byte, which is below 16, by that entry of `table`.
#[cfg_attr(optimized, inline(always))]
pub fn look_up_bytes<S: Simd>(table: u128, indices: U<S>) -> U<S> {
    let table = [table.to_le_bytes(); WIDEST / 4];
    let table = S::u8s::from_slice(indices.token(), &table.as_flattened()[..S::u8s::LEN]);
    U::<S>::from_bytes(table.swizzle_dyn_within_blocks(indices.to_bytes()))
}
