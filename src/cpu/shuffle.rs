//! Lookups in tables that fit in registers, and rounding down, with the best instructions that each level has.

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
        pub fn split_16(avx512: Avx512, positions: f32x16<Avx512>) -> (u32x16<Avx512>, f32x16<Avx512>) {
            const DOWN: i32 = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;
            let cells = _mm512_cvt_roundps_epi32::<DOWN>(positions.into());
            (cells.simd_into(avx512), _mm512_reduce_ps::<DOWN>(positions.into()).simd_into(avx512))
        }
    );
    kernel!(
        #[cfg_attr(optimized, inline(always))]
        pub fn pick_of_16(avx512: Avx512, values: f32x16<Avx512>, indices: u32x16<Avx512>) -> f32x16<Avx512> {
            _mm512_permutexvar_ps(indices.into(), values.into()).simd_into(avx512)
        }
    );
}

/// The lane of `values` that each of the `indices` names. With 16 lanes, only an index's low four bits count.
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

/// What to compute a function of a hash's low four bits from; [`looked_up`] then gives its result. With
/// sixteen lanes the function is computed for all cases, which makes it a constant and leaves one shuffle.
#[cfg_attr(optimized, inline(always))]
pub fn lookup_bits<S: Simd>(hash: U<S>) -> U<S> {
    if F::<S>::LEN == 16 { lane_numbers(hash.token()) } else { hash }
}

#[cfg_attr(optimized, inline(always))]
pub fn looked_up<S: Simd>(computed: F<S>, hash: U<S>) -> F<S> {
    if F::<S>::LEN == 16 { pick::<S>(computed, hash) } else { computed }
}

/// Each position's cell, and its fraction.
#[cfg_attr(optimized, inline(always))]
pub fn split_cells<S: Simd>(positions: F<S>) -> (U<S>, F<S>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = positions.token().level().as_avx512().filter(|_| F::<S>::LEN == 16) {
        let (cells, fractions) = x86::split_16(avx512, x86::recast(avx512, positions));
        return (x86::recast(positions.token(), cells), x86::recast(positions.token(), fractions));
    }
    let cells = positions.floor();
    (whole::<S>(cells), positions - cells)
}
