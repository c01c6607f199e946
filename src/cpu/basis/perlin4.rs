//! Improved Perlin noise in 4D.

use super::lattice::InCell;
use crate::cpu::{
    hash::table::{Hashes, Table},
    place::coordinate::Coordinate,
    simd::lanes::*,
};

/// Bits 3 and 4 pick the axis that is left out, and bits 0 to 2 the signs of the axes after it.
#[cfg_attr(optimized, inline(always))]
fn slope<S: Simd>(hash: U<S>, to_point: [F<S>; 4]) -> F<S> {
    let (odd, upper) = ((hash & 8).simd_eq(8), (hash & 16).simd_eq(16));
    let mut sum = splat(hash.token(), 0.0);
    for bit in 0..3 {
        let low = odd.select(to_point[(bit + 2) % 4], to_point[(bit + 1) % 4]);
        let high = odd.select(to_point[bit % 4], to_point[(bit + 3) % 4]);
        sum += signed_by::<S>(upper.select(high, low), hash, bit as u32);
    }
    sum
}

/// `corners` are hashed as far as z.
#[cfg_attr(optimized, inline(always))]
pub fn perlin4<S: Simd>(
    simd: S,
    table: Table,
    corners: Hashes<S>,
    w: Coordinate<S>,
    place: InCell<S>,
) -> F<S> {
    let ([x, y, z, dw], next_w) = (place.fractions, w.next_corner());
    let mut weights = [[splat(simd, 0.0); 2]; 4];
    for (weights, far) in weights.iter_mut().zip(place.faded) {
        *weights = [-far + 1.0, far];
    }
    let mut sum = splat(simd, 0.0);
    for (i, column) in [[corners[0], corners[1]], [corners[2], corners[3]]].into_iter().enumerate() {
        for (j, pair) in column.into_iter().enumerate() {
            for (k, hash) in [pair, pair >> 16].into_iter().enumerate() {
                let near = U::<S>::from_fn(
                    simd,
                    #[cfg_attr(optimized, inline(always))]
                    |lane| table.get(hash[lane].wrapping_add(w.cell[lane])),
                );
                let far = match w.period {
                    None => near >> 16,
                    Some(_) => U::<S>::from_fn(
                        simd,
                        #[cfg_attr(optimized, inline(always))]
                        |lane| table.get(hash[lane].wrapping_add(next_w[lane])),
                    ),
                };
                let (dx, dy, dz) = (x - i as f32, y - j as f32, z - k as f32);
                let (near, far) =
                    (slope::<S>(near, [dx, dy, dz, dw]), slope::<S>(far, [dx, dy, dz, dw - 1.0]));
                sum = lerp::<S>(near, far, weights[3][1])
                    .mul_add(weights[0][i] * weights[1][j] * weights[2][k], sum);
            }
        }
    }
    sum
}
