//! The operators and functions of a formula.

use std::f64::consts::{E, TAU};

use crate::{
    program::{Function, builder::Node},
    recipe::formula::Operator,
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
        Operator::Hypot => {
            arguments[2..].iter().fold(a.hypot(b), |length, &next| length.hypot(next)).limited()
        }
    }
}
