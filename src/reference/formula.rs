//! What each operator and function of a formula gives.

use super::{hash::mix, sample_point::SamplePoint};
use crate::recipe::{
    formula::{Operator, RANDOM_REACH, RANDOM_VALUES},
    limits::MAGNITUDE,
};

fn divide(a: f64, b: f64) -> f64 {
    if b.abs() < 1.0 / MAGNITUDE { 0.0 } else { a / b }
}

fn pow(base: f64, exponent: f64) -> f64 {
    let has_no_value = (base < 0.0 && exponent.fract() != 0.0) || (base == 0.0 && exponent < 0.0);
    if has_no_value { 0.0 } else { base.powf(exponent) }
}

fn hash(so_far: f64, next: f64) -> f64 {
    let next = next.floor().clamp(-RANDOM_REACH, RANDOM_REACH) as i32;
    f64::from(mix(mix(so_far as u32).wrapping_add_signed(next)) >> 8)
}

pub fn random(so_far: f64, next: f64) -> f64 {
    hash(so_far, next) / RANDOM_VALUES
}

/// Arguments that the operator does not take are 0.
pub fn apply(operator: Operator, [a, b, c]: [f64; 3], at: &SamplePoint) -> f64 {
    let value = match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => divide(a, b),
        Operator::Negate => -a,
        Operator::Abs => at.abs(a),
        Operator::Min => a.min(b),
        Operator::Max => a.max(b),
        Operator::Clamp => a.max(b).min(c),
        Operator::Mix => a + (b - a) * c,
        Operator::Step => f64::from(b >= a),
        Operator::Smoothstep => {
            let t = divide(c - a, b - a).clamp(0.0, 1.0);
            t * t * (3.0 - 2.0 * t)
        }
        Operator::Floor => a.floor(),
        Operator::Fract => a - a.floor(),
        Operator::Sqrt => a.max(0.0).sqrt(),
        Operator::Pow => pow(a, b),
        Operator::Exp => a.exp(),
        Operator::Sin => a.sin(),
        Operator::Cos => a.cos(),
        // Adding 0 drops the sign of a zero.
        Operator::Atan2 => (a + 0.0).atan2(b + 0.0),
        Operator::Log => a.max(1.0 / MAGNITUDE).ln(),
        Operator::Tanh => a.tanh(),
        Operator::Hash => hash(a, b),
        Operator::Random => random(a, b),
        Operator::Hypot => a.hypot(b).hypot(c),
    };
    value.clamp(-MAGNITUDE, MAGNITUDE)
}
