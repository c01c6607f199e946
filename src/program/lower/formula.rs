//! The operators and functions of a formula.

use std::f64::consts::{E, PI, TAU};

use crate::{
    program::{Function, builder::Node},
    recipe::{formula::Operator, limits::MAGNITUDE},
};

/// A negative base has a power if the exponent is whole.
fn pow<'a>(base: Node<'a>, exponent: Node<'a>) -> Node<'a> {
    let zero = base.builder.constant(0.0);
    let parity = (exponent * 0.5).fract() * 2.0;
    let sign = zero.if_less(exponent.fract(), 0.0, 1.0 - parity * 2.0);
    let power = base.abs().power(exponent) * base.if_less(0.0, sign, 1.0);
    // 0 to the power 0 is 1.
    zero.if_less(base.abs().max(exponent.abs()), power, 1.0)
}

/// In radians, for an `x` that is not negative.
pub fn arctangent<'a>(y: Node<'a>, x: Node<'a>) -> Node<'a> {
    // The tangents of a half and of a quarter of the angle. On the last, Taylor's series is short. The clamp is
    // a little wide, so that rounding never takes away the slope at a right angle.
    let half = (y / (x.hypot(y) + x)).clamp(-1.001, 1.001);
    let quarter = half / ((half * half + 1.0).apply(Function::Sqrt, &[]) + 1.0);
    let square = quarter * quarter;
    let series = (0..8)
        .rev()
        .fold(y.builder.constant(0.0), |rest, term| 1.0 / f64::from(2 * term + 1) - square * rest);
    quarter * series * 4.0
}

pub fn atan2<'a>(y: Node<'a>, x: Node<'a>) -> Node<'a> {
    // `abs` would have no slope at 0.
    let angle = arctangent(y, x.if_less(0.0, x * -1.0, x));
    x.if_less(0.0, y.if_less(0.0, -PI, PI) - angle, angle)
}

pub fn apply<'a>(operator: Operator, arguments: &[Node<'a>]) -> Node<'a> {
    let [a, b, c] = [0, 1, 2].map(|index| arguments[index.min(arguments.len() - 1)]);
    match operator {
        Operator::Add => (a + b).limited(),
        Operator::Subtract => (a - b).limited(),
        Operator::Multiply => (a * b).limited(),
        Operator::Divide => (a / b).limited(),
        Operator::Negate => a * -1.0,
        Operator::Abs => a.abs(),
        Operator::Min => a.min(b),
        Operator::Max => a.max(b),
        Operator::Clamp => a.max(b).min(c),
        Operator::Mix => (a + (b - a) * c).limited(),
        Operator::Step => b.if_less(a, 0.0, 1.0),
        Operator::Smoothstep => {
            let t = ((c - a) / (b - a)).saturate();
            t * t * (3.0 - t * 2.0)
        }
        Operator::Floor => a.floor(),
        Operator::Fract => a.fract(),
        Operator::Sqrt => a.apply(Function::Sqrt, &[]),
        Operator::Pow => pow(a, b).limited(),
        Operator::Exp => a.builder.constant(E).power(a).limited(),
        Operator::Sin => (a * TAU.recip()).sin_turns(),
        Operator::Cos => (a * TAU.recip()).cos_turns(),
        Operator::Atan2 => atan2(a, b),
        Operator::Log => a.max(MAGNITUDE.recip()).apply(Function::Log, &[]),
        Operator::Tanh => 1.0 - 2.0 / (a.builder.constant(E).power(a.clamp(-10.0, 10.0) * 2.0) + 1.0),
        Operator::Hash => a.hashed(b),
        Operator::Random => a.random(b),
        Operator::Hypot => {
            arguments[2..].iter().fold(a.hypot(b), |length, &next| length.hypot(next)).limited()
        }
    }
}
