//! Simplex noise. The point arrives skewed, on the lattice where each cube holds the simplices.

use super::{coordinate::Point, hash::Corners, lanes::*, perlin::double_gradient};

/// Sums a bump around each of the `N + 1` corners of the point's simplex. With `derivative` it gives
/// the sum's derivative along that axis instead.
#[inline(always)]
fn bumps<S: Simd, const N: usize>(
    simd: S,
    corners: Corners<S>,
    point: Point<S>,
    derivative: Option<usize>,
) -> F<S> {
    let unskew = ((1.0 - 1.0 / (N as f64 + 1.0).sqrt()) / N as f64) as f32;
    let (zero, one) = (splat_bits(simd, 0), splat_bits(simd, 1));
    // How many axes have a larger fraction, and so are stepped along first.
    let mut rank = [zero; N];
    for a in 0..N {
        for b in a + 1..N {
            let a_first = point[a].fraction.simd_ge(point[b].fraction).select(one, zero);
            rank[a] += a_first ^ 1;
            rank[b] += a_first;
        }
    }
    let mut sum = splat(simd, 0.0);
    for steps in 0..N as u32 + 1 {
        let (mut ahead, mut to_point, mut total) = ([zero; 3], [splat(simd, 0.0); N], splat(simd, 0.0));
        for axis in 0..N {
            ahead[axis] = if steps == 0 {
                zero
            } else if steps == N as u32 {
                one
            } else {
                rank[axis].simd_lt(steps).select(one, zero)
            };
            to_point[axis] = point[axis].fraction - float::<S>(ahead[axis]);
            total += to_point[axis];
        }
        let (right, below) = (ahead[0].simd_eq(1), ahead[1].simd_eq(1));
        let hashes = right
            .select(below.select(corners[1][1], corners[1][0]), below.select(corners[0][1], corners[0][0]));
        let hash = hashes >> (ahead[2] << 4);
        let gradient = if N == 2 { compass::<S>(hash) } else { double_gradient::<S>(hash) };
        let (mut falloff, mut slope) = (splat(simd, 0.5), splat(simd, 0.0));
        for axis in 0..N {
            let distance = total.mul_add(-unskew, to_point[axis]);
            falloff = distance.mul_add(-distance, falloff);
            slope = gradient[axis].mul_add(distance, slope);
        }
        let squared = falloff.max(0.0) * falloff;
        sum = match derivative {
            None => (squared * squared).mul_add(slope, sum),
            Some(axis) => {
                let distance = total.mul_add(-unskew, to_point[axis % N]);
                (squared * falloff).mul_add(falloff.mul_add(gradient[axis % N], distance * slope * -8.0), sum)
            }
        };
    }
    sum
}

/// One of eight unit vectors, evenly spread and clear of the axes.
#[inline(always)]
fn compass<S: Simd>(hash: U<S>) -> [F<S>; 3] {
    let (long, short) = (splat(hash.token(), 0.923_879_5), splat(hash.token(), 0.382_683_43));
    let steep = (hash & 4).simd_eq(4);
    [
        signed_by::<S>(steep.select(short, long), hash, 0),
        signed_by::<S>(steep.select(long, short), hash, 1),
        splat(hash.token(), 0.0),
    ]
}

#[inline(always)]
pub fn simplex<S: Simd>(simd: S, corners: Corners<S>, point: Point<S>, derivative: Option<usize>) -> F<S> {
    bumps::<S, 3>(simd, corners, point, derivative) * (76.0 / 2.0)
}

#[inline(always)]
pub fn simplex2<S: Simd>(simd: S, corners: Corners<S>, point: Point<S>, derivative: Option<usize>) -> F<S> {
    bumps::<S, 2>(simd, corners, point, derivative) * 99.0
}
