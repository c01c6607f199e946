//! The program's arithmetic, on a bundle at a time.

use crate::cpu::simd::{
    lanes::*,
    math::{log2, power, sin_turns},
    operand::Operand,
};
use crate::{
    cpu::hash::table::mix,
    program::{Cubic, Function, Ramp, Spline},
    recipe::limits::MAGNITUDE,
};

#[cfg_attr(optimized, inline(always))]
pub fn evaluate<S: Simd>(function: Function, [a, b, c, d]: [F<S>; 4]) -> F<S> {
    match function {
        Function::Add => a + b,
        Function::Subtract => a - b,
        Function::Multiply => a * b,
        Function::Divide => b.abs().simd_lt(MAGNITUDE.recip() as f32).select(splat(a.token(), 0.0), a / b),
        Function::MultiplyAdd => a.mul_add(b, c),
        Function::Min => a.min(b),
        Function::Max => a.max(b),
        Function::Clamp => a.max(b).min(c),
        Function::Abs => a.abs(),
        Function::Floor => a.floor(),
        Function::Sqrt => a.max(0.0).sqrt(),
        Function::Hypot => a.mul_add(a, b * b).sqrt(),
        Function::Sine => sin_turns::<S>(a),
        Function::Power => power::<S>(a, b),
        Function::Log => log2::<S>(a) * std::f32::consts::LN_2,
        Function::IfLess => a.simd_lt(b).select(c, d),
        Function::Hash => float::<S>(mix::<S>(mix::<S>(whole::<S>(a)) + whole::<S>(b)) >> 8),
    }
}

/// For the functions that are no link of a chain.
pub fn apply<S: Simd>(simd: S, function: Function, [a, b, ..]: [Operand; 4], count: usize, out: &mut Bundle) {
    let zero = splat(simd, 0.0);
    macro_rules! each_vector {
        ($function:expr) => {
            for at in vectors::<S>(count.div_ceil(2).min(BUNDLE / 2)).map(|at| 2 * at) {
                let next = at + F::<S>::LEN;
                let first = evaluate::<S>($function, [a.load(simd, at), b.load(simd, at), zero, zero]);
                let second = evaluate::<S>($function, [a.load(simd, next), b.load(simd, next), zero, zero]);
                store(first, out, at);
                store(second, out, next);
            }
        };
    }
    vectorized!(simd, move || match function {
        Function::Sine => each_vector!(Function::Sine),
        Function::Log => each_vector!(Function::Log),
        Function::Hash => each_vector!(Function::Hash),
        _ => each_vector!(Function::Power),
    });
}

/// The first `CHANNELS` of red, green, blue and alpha at `N` vectors of heights, which share the loads of the
/// ramp's numbers.
#[cfg_attr(optimized, inline(always))]
pub fn colors<S: Simd, const N: usize, const CHANNELS: usize>(
    ramp: &Ramp,
    heights: [F<S>; N],
) -> [[F<S>; 4]; N] {
    let ([r, g, b, a], simd) = (ramp.first, heights[0].token());
    let mut colors = [[splat(simd, r), splat(simd, g), splat(simd, b), splat(simd, a)]; N];
    for segment in &ramp.segments {
        for (color, height) in colors.iter_mut().zip(heights) {
            let share = saturate::<S>((height - segment.end).mul_add(segment.slope, 1.0));
            for (channel, change) in color[..CHANNELS].iter_mut().zip(segment.change) {
                *channel = share.mul_add(change, *channel);
            }
        }
    }
    colors
}

pub fn ramp<S: Simd>(simd: S, ramp: &Ramp, heights: Operand, count: usize, out: &mut [Box<Bundle>; 4]) {
    let changes = |channel: usize| ramp.segments.iter().any(|segment| segment.change[channel] != 0.0);
    let (is_red, is_opaque) = (!(1..4).any(changes), !changes(3));
    let [r, g, b, a] = out.each_mut().map(|bundle| &mut **bundle);
    vectorized!(simd, move || {
        for at in vectors::<S>(count.div_ceil(2).min(BUNDLE / 2)).map(|at| 2 * at) {
            let pair = [heights.load(simd, at), heights.load(simd, at + F::<S>::LEN)];
            let pair = match (is_red, is_opaque) {
                (true, _) => colors::<S, 2, 1>(ramp, pair),
                (_, true) => colors::<S, 2, 3>(ramp, pair),
                _ => colors::<S, 2, 4>(ramp, pair),
            };
            for (at, color) in [at, at + F::<S>::LEN].into_iter().zip(pair) {
                for (bundle, channel) in [&mut *r, &mut *g, &mut *b, &mut *a].into_iter().zip(color) {
                    store(channel, bundle, at);
                }
            }
        }
    });
}

#[cfg_attr(optimized, inline(always))]
pub fn cubic<S: Simd>([a, b, c, d]: Cubic, t: F<S>) -> F<S> {
    t.mul_add(d, c).mul_add(t, b).mul_add(t, a)
}

#[cfg_attr(optimized, inline(always))]
pub fn on_spline<S: Simd>(spline: &Spline, value: F<S>) -> F<S> {
    let mut result = value;
    for (index, piece) in spline.pieces.iter().enumerate() {
        let on_piece = cubic::<S>(piece.terms, (value - piece.start) * piece.per_width);
        result = if index == 0 { on_piece } else { value.simd_ge(piece.start).select(on_piece, result) };
    }
    result
}

pub fn spline<S: Simd>(simd: S, spline: &Spline, values: Operand, count: usize, out: &mut Bundle) {
    vectorized!(simd, || {
        for at in vectors::<S>(count) {
            store(on_spline::<S>(spline, values.load(simd, at)), out, at);
        }
    });
}

pub fn normal<S: Simd>(simd: S, x: Operand, y: Operand, count: usize, out: &mut [Box<Bundle>; 4]) {
    vectorized!(simd, || {
        for at in vectors::<S>(count) {
            let (x, y) = (x.load(simd, at), y.load(simd, at));
            let z = x.mul_add(x, y.mul_add(y, 1.0)).sqrt().recip();
            for (bundle, component) in out.iter_mut().zip([x * z, y * z, z]) {
                store(component, bundle, at);
            }
        }
    });
}

/// From a loop's result and its highest rank `so_far` to those after this round.
pub fn combine<S: Simd>(
    simd: S,
    value: Operand,
    rank: Option<Operand>,
    [so_far, highest]: [&Bundle; 2],
    count: usize,
    [result, next_highest, ..]: &mut [Box<Bundle>; 4],
) {
    vectorized!(simd, || match rank {
        None => {
            for at in vectors::<S>(count) {
                store(load(simd, so_far, at) + value.load(simd, at), result, at);
            }
        }
        Some(rank) => {
            for at in vectors::<S>(count) {
                let (rank, highest) = (rank.load(simd, at), load(simd, highest, at));
                store(highest.simd_lt(rank).select(value.load(simd, at), load(simd, so_far, at)), result, at);
                store(highest.max(rank), next_highest, at);
            }
        }
    });
}
