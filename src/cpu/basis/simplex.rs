//! Simplex noise. The point arrives skewed, on the lattice where each cube holds the simplices.

use super::perlin::double_gradients;
use crate::cpu::{
    place::coordinate::Point,
    simd::{lanes::*, shuffle::tabulated},
};

/// One corner of a point's simplex.
#[derive(Clone, Copy)]
pub struct Vertex<S: Simd, const N: usize> {
    pub to_point: [F<S>; N],
    pub gradient: [F<S>; N],
}

/// Sums a bump around each vertex. With `derivative` it gives the sum's derivative along that axis instead.
#[cfg_attr(optimized, inline(always))]
pub fn bumps<S: Simd, const N: usize>(simd: S, vertices: &[Vertex<S, N>], derivative: Option<usize>) -> F<S> {
    let mut sum = splat(simd, -0.0);
    for &Vertex { to_point, gradient } in vertices {
        let (mut falloff, mut slope) = (splat(simd, 0.5), splat(simd, -0.0));
        for axis in 0..N {
            falloff = to_point[axis].mul_add(-to_point[axis], falloff);
            slope = gradient[axis].mul_add(to_point[axis], slope);
        }
        let squared = falloff.max(0.0) * falloff;
        if derivative.is_none() {
            sum = (squared * squared).mul_add(slope, sum);
        }
        for axis in (0..N).filter(|&axis| derivative == Some(axis)) {
            let change = falloff.mul_add(gradient[axis], to_point[axis] * slope * -8.0);
            sum = (squared * falloff).mul_add(change, sum);
        }
    }
    sum
}

/// From the first vertex to the point, as from a later one: `unskew` further, and a cell less where `is_ahead`.
#[cfg_attr(optimized, inline(always))]
fn stepped<S: Simd>(from_first: F<S>, is_ahead: S::mask32s, unskew: f32) -> F<S> {
    is_ahead.select(from_first + (unskew - 1.0), from_first + unskew)
}

/// One of eight unit vectors, evenly spread and clear of the axes.
#[cfg_attr(optimized, inline(always))]
fn compass<S: Simd>(hash: U<S>) -> [F<S>; 2] {
    let (long, short) = (splat(hash.token(), 0.923_879_5), splat(hash.token(), 0.382_683_43));
    tabulated::<S, 2>(
        hash,
        3,
        #[cfg_attr(optimized, inline(always))]
        |hash| {
            let steep = (hash & 4).simd_eq(4);
            [
                signed_by::<S>(steep.select(short, long), hash, 0),
                signed_by::<S>(steep.select(long, short), hash, 1),
            ]
        },
    )
}

#[cfg_attr(optimized, inline(always))]
pub fn simplex2<S: Simd>(simd: S, codes: U<S>, [x, y, ..]: Point<S>, derivative: Option<usize>) -> F<S> {
    // (3 − √3) / 6
    const UNSKEW: f32 = 0.211_324_87;
    let (x_first, total) = (x.fraction.simd_ge(y.fraction), x.fraction + y.fraction);
    let (x, y) = (total.mul_add(-UNSKEW, x.fraction), total.mul_add(-UNSKEW, y.fraction));
    let vertices = [
        Vertex { to_point: [x, y], gradient: compass::<S>(codes) },
        Vertex {
            to_point: [stepped::<S>(x, x_first, UNSKEW), stepped::<S>(y, !x_first, UNSKEW)],
            gradient: compass::<S>(x_first.select(codes >> 8, codes >> 4)),
        },
        Vertex {
            to_point: [x + (2.0 * UNSKEW - 1.0), y + (2.0 * UNSKEW - 1.0)],
            gradient: compass::<S>(codes >> 12),
        },
    ];
    bumps::<S, 2>(simd, &vertices, derivative) * 99.0
}

#[cfg_attr(optimized, inline(always))]
pub fn simplex<S: Simd>(simd: S, codes: U<S>, [x, y, z, _]: Point<S>, derivative: Option<usize>) -> F<S> {
    const UNSKEW: f32 = 1.0 / 6.0;
    let (x, y, z) = (x.fraction, y.fraction, z.fraction);
    // The way through the cube steps first along the axis with the largest fraction, and last along the least.
    let (x_over_y, y_over_z, x_over_z) = (x.simd_ge(y), y.simd_ge(z), x.simd_ge(z));
    let first = [x_over_y & x_over_z, !x_over_y & y_over_z, !x_over_z & !y_over_z];
    let not_last = [x_over_y | x_over_z, !x_over_y | y_over_z, !x_over_z | !y_over_z];
    // Each vertex's code is moved to a byte of its own. A step along x is 16 bits up in `codes`, along y 8, and along z 4.
    let second = first[0].select(codes >> 8, first[1].select(codes, codes << 4));
    let third = not_last[0].select(not_last[1].select(codes >> 8, codes >> 4), codes << 4);
    let in_bytes = codes & 0xf | second & 0xf00 | third & 0xf_0000 | codes >> 4 & 0xf00_0000;

    let total = x + y + z;
    let to_point = [total.mul_add(-UNSKEW, x), total.mul_add(-UNSKEW, y), total.mul_add(-UNSKEW, z)];
    let mut vertices = [Vertex { to_point, gradient: to_point }; 4];
    for (vertex, gradient) in vertices.iter_mut().zip(double_gradients::<S>(in_bytes)) {
        vertex.gradient = gradient;
    }
    for axis in 0..3 {
        vertices[1].to_point[axis] = stepped::<S>(to_point[axis], first[axis], UNSKEW);
        vertices[2].to_point[axis] = stepped::<S>(to_point[axis], not_last[axis], 2.0 * UNSKEW);
        vertices[3].to_point[axis] = to_point[axis] - 0.5;
    }
    bumps::<S, 3>(simd, &vertices, derivative) * (76.0 / 2.0)
}
