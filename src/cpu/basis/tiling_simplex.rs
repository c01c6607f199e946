//! Simplex noise whose lattice wraps. `reference/simplex.rs` explains it.

use super::{
    perlin::double_gradients,
    simplex::{Vertex, bumps},
};
use crate::cpu::{
    hash::table::mix,
    place::coordinate::{Coordinate, Point},
    simd::lanes::*,
};

/// A small number that leaves the same remainder, when divided by 3, as the signed `cell` does.
#[cfg_attr(optimized, inline(always))]
fn folded<S: Simd>(cell: U<S>) -> F<S> {
    (cell.cast_signed() >> 16u32).to_float::<F<S>>() + float::<S>(cell & 0xffff)
}

#[cfg_attr(optimized, inline(always))]
fn cell_ahead<S: Simd>(along: Coordinate<S>, ahead: F<S>) -> U<S> {
    Coordinate { cell: along.cell + whole::<S>(ahead), ..along }.corner(0)
}

/// With `derivative`, the noise's derivative along that axis.
#[cfg_attr(optimized, inline(always))]
pub fn tiling_simplex<S: Simd>(salt: u32, [x, y, z, _]: Point<S>, derivative: Option<usize>) -> F<S> {
    let simd = x.cell.token();
    let (zero, one) = (splat(simd, 0.0), splat(simd, 1.0));
    let total = folded::<S>(x.cell) + folded::<S>(y.cell) + folded::<S>(z.cell);
    let past = ((total + 0.5) * (1.0 / 3.0)).floor().mul_add(-3.0, total);
    let (here, skew) =
        ([x.fraction, y.fraction, z.fraction], (past + x.fraction + y.fraction + z.fraction) * (1.0 / 3.0));
    let skewed = [here[0] + past + skew, here[1] + skew, here[2] + skew];
    let first = [skewed[0].floor(), skewed[1].floor(), skewed[2].floor()];
    let [a, b, c] = [skewed[0] - first[0], skewed[1] - first[1], skewed[2] - first[2]];
    // How many axes have a larger fraction, and so are stepped along first.
    let [ab, ac, bc] =
        [a.simd_ge(b).select(one, zero), a.simd_ge(c).select(one, zero), b.simd_ge(c).select(one, zero)];
    let ranks = [-ab - ac + 2.0, ab - bc + 1.0, ac + bc];

    let mut vertices = [Vertex { to_point: here, gradient: here }; 4];
    for (steps, vertex) in vertices.iter_mut().enumerate() {
        let sum = first[0] + first[1] + first[2] + steps as f32;
        let behind = ((sum + 5.5) * (1.0 / 6.0)).floor();
        let sixths = behind.mul_add(6.0, -sum);
        let mut ahead = [first[0] - behind - past, first[1] - behind, first[2] - behind];
        for axis in 0..3 {
            ahead[axis] += ranks[axis].simd_lt(steps as f32).select(one, zero);
            vertex.to_point[axis] = here[axis] - sixths.mul_add(1.0 / 6.0, ahead[axis]);
        }
        let hash = mix::<S>(
            mix::<S>(mix::<S>(cell_ahead(z, ahead[2]) + salt) + cell_ahead(y, ahead[1]))
                + cell_ahead(x, ahead[0]),
        );
        vertex.gradient =
            double_gradients::<S>((sixths.simd_ge(3.0).select(hash >> 16, hash & 0xffff) * 12) >> 16)[0];
    }
    bumps::<S, 3>(simd, &vertices, derivative) * (76.0 / 2.0)
}
