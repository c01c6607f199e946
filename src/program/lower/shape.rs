//! Curves.

use crate::{
    program::{
        Function, Op, Spline,
        builder::{Node, append},
    },
    recipe::{Curve, Shape},
};

/// The exponent of Perlin's bias.
fn exponent(bias: f64) -> f64 {
    -libm::log2(bias)
}

/// The levels that stretch `least` to 0 and `greatest` to 1, and then do what `levels` does.
pub fn stretching([least, greatest]: [f64; 2], levels: Option<[f64; 2]>) -> [f64; 2] {
    // A flat picture has no range to stretch, and becomes mid-grey.
    let (low, span) = if greatest - least < 1e-6 { (least - 0.5, 1.0) } else { (least, greatest - least) };
    levels.unwrap_or([0.0, 1.0]).map(|level| low + level * span)
}

pub fn shape<'a>(shape: &Shape, curve: Option<&Curve>, mut value: Node<'a>) -> Node<'a> {
    let builder = value.builder;
    if let Some([low, high]) = shape.levels {
        value = ((value - builder.number(low)) * builder.number((high - low).recip())).saturate();
    }
    if let Some(bias) = shape.bias {
        value = value.saturate().power(builder.number(exponent(bias)));
    }
    if let Some(gain) = shape.gain {
        let exponent = builder.number(exponent(1.0 - gain));
        // At exactly 0.5 only the lower half has a slope: `min` passes none on at a tie, where `saturate` does.
        let lower_half = (value * 2.0).saturate().power(exponent);
        let upper_half = (2.0 - value * 2.0).min(1.0).max(0.0).power(exponent);
        value = (lower_half - upper_half) * 0.5 + 0.5;
    }
    if let Some(terraces) = shape.terraces.map(f64::from) {
        let level = value.saturate() * builder.number(terraces);
        // A riser too thin for an f32 is a sheer step.
        let riser_slope = builder.number(if shape.riser < 1e-7 { 0.0 } else { shape.riser.recip() });
        let climb = ((level.fract() - builder.number(1.0 - shape.riser)) * riser_slope).max(0.0);
        value = ((level.floor() + climb) * builder.number((terraces - 1.0).recip())).min(1.0);
    }
    let Some(curve) = curve else { return value };
    let [first, last] = [0, curve.points().len() - 1].map(|end| builder.number(curve.points()[end][0]));
    let spline = append(&mut builder.data.borrow_mut().splines, Spline::new(curve));
    builder.add(Op::Spline { spline, value: value.apply(Function::Clamp, &[first.value, last.value]).value })
}
