//! The derivative of a value, as further operations: the chain rule, with one rule for each operation.

use std::f64::consts::TAU;

use super::{
    builder::{Builder, Node, append},
    code::{Function, Loop, Op, Sample, StampPart, Value, needed},
    sum::{Placement, Shift},
};
use crate::recipe::{Generator, limits::CREASE};

/// `None` stands for a derivative that is 0 everywhere, and costs nothing.
type Derivative<'a> = Option<Node<'a>>;

/// How fast `node` changes per cell along `axis`.
pub fn derivative(node: Node, axis: usize) -> Node {
    derivative_holding(node, axis, &[], None)
}

/// The same with the `fixed` values held still, but for the one that is the `position` along that axis.
pub fn derivative_holding<'a>(
    node: Node<'a>,
    axis: usize,
    fixed: &[Value],
    position: Option<Value>,
) -> Node<'a> {
    let (builder, is_fixed) = (node.builder, |value| fixed.contains(&value));
    let ops = builder.ops();
    let mut chain = Chain { builder, axis, derivatives: Vec::new() };
    for (index, is_needed) in needed(&ops, &[node.value], is_fixed).into_iter().enumerate() {
        let value = Value(index);
        let derivative = match is_needed {
            true if position == Some(value) => Some(builder.constant(1.0)),
            true if !is_fixed(value) => chain.rule(builder.node(value), ops[index], 0),
            _ => None,
        };
        chain.derivatives.push(derivative);
    }
    chain.of(node.value).unwrap_or_else(|| builder.constant(0.0))
}

struct Chain<'a> {
    builder: &'a Builder,
    axis: usize,
    /// Of each earlier value.
    derivatives: Vec<Derivative<'a>>,
}

fn plus<'a>(a: Derivative<'a>, b: Derivative<'a>) -> Derivative<'a> {
    a.zip(b).map(|(a, b)| a + b).or(a).or(b)
}

impl<'a> Chain<'a> {
    fn of(&self, value: Value) -> Derivative<'a> {
        self.derivatives[value.0]
    }

    /// The derivative of `argument`, times the `factor` by which it changes a result.
    fn through(&self, argument: Value, factor: impl FnOnce() -> Node<'a>) -> Derivative<'a> {
        self.of(argument).map(|derivative| (derivative * factor()).limited())
    }

    /// The derivative of `then` where `a < b`, and elsewhere that of `otherwise`.
    fn choice(
        &self,
        a: Node<'a>,
        b: Node<'a>,
        then: Derivative<'a>,
        otherwise: Derivative<'a>,
    ) -> Derivative<'a> {
        let zero = || self.builder.constant(0.0);
        then.or(otherwise).map(|_| a.if_less(b, then.unwrap_or_else(zero), otherwise.unwrap_or_else(zero)))
    }

    /// For one `part` of the `result` of `op`.
    fn rule(&self, result: Node<'a>, op: Op, part: usize) -> Derivative<'a> {
        let builder = self.builder;
        match op {
            Op::Constant(_) | Op::Number(_) | Op::Input(..) | Op::Loop(_) => None,
            Op::Position(axis) => (axis == self.axis).then(|| builder.constant(1.0)),
            Op::Phase(phase) => {
                let turns_per_cell = builder.data.borrow().phases[phase].turns_per_cell;
                let is_along =
                    builder.data.borrow().phases[phase].only_along.is_none_or(|axis| axis == self.axis);
                turns_per_cell.get(self.axis).filter(|_| is_along).map(|&turns| builder.number(turns))
            }
            Op::Sample(sample) => self.sample(sample),
            Op::Ramp { ramp, height } => self.through(height, || {
                let slopes = builder.data.borrow().ramps[ramp].derivative();
                let ramp = append(&mut builder.data.borrow_mut().ramps, slopes);
                builder.add(Op::Ramp { ramp, height }).parts::<4>()[part]
            }),
            Op::Spline { spline, value } => self.through(value, || {
                let slopes = builder.data.borrow().splines[spline].derivative();
                let spline = append(&mut builder.data.borrow_mut().splines, slopes);
                builder.add(Op::Spline { spline, value }).limited()
            }),
            Op::Lookup { lookup, pixel, fraction } => {
                let partial = |axis: usize| {
                    let slopes = builder.data.borrow().lookups[lookup].derivative(axis);
                    let lookup = append(&mut builder.data.borrow_mut().lookups, slopes);
                    builder.add(Op::Lookup { lookup, pixel, fraction })
                };
                plus(self.through(fraction[0], || partial(0)), self.through(fraction[1], || partial(1)))
            }
            Op::Normal { x, y } => {
                let normal = result.parts::<3>();
                let factor = |i: usize| (f64::from(i == part) - normal[part] * normal[i]) * normal[2];
                plus(self.through(x, || factor(0)), self.through(y, || factor(1)))
            }
            Op::Part { of, index } => self.rule(builder.node(of), builder.op(of), index),
            Op::Apply(function, arguments) => self.function(result, function, arguments),
            Op::OfStamp { stamps, part: own @ (StampPart::X | StampPart::Y) } => {
                let Op::Loop(Loop::Stamps { shift, .. }) = builder.op(stamps) else { return None };
                let along = |axis: usize| {
                    let direct = (axis == self.axis).then(|| builder.constant(1.0));
                    let speed = plus(direct, shift.and_then(|shift| self.of(shift[axis])))?;
                    Some((speed * builder.node(stamps).stamp_rate(own, axis)).limited())
                };
                plus(along(0), along(1))
            }
            Op::OfStamp { .. } => None,
            Op::Combine { over, value, rank } => Some(
                self.of(value)?.combined(builder.node(over), rank.map(|rank| builder.node(rank))).limited(),
            ),
        }
    }

    fn function(&self, result: Node<'a>, function: Function, arguments: [Value; 4]) -> Derivative<'a> {
        let [a, b, c, _] = arguments.map(|argument| self.builder.node(argument));
        let [da, db, dc, dd] = arguments.map(|argument| self.of(argument));
        let product = || plus(self.through(a.value, || b), self.through(b.value, || a));
        match function {
            Function::Add => plus(da, db),
            Function::Subtract => plus(da, db.map(|db| db * -1.0)),
            Function::Multiply => product(),
            Function::Divide => {
                plus(da, self.through(b.value, || result.limited() * -1.0)).map(|top| (top / b).limited())
            }
            Function::MultiplyAdd => plus(product(), dc),
            Function::Min => self.choice(a, b, da, db),
            Function::Max => self.choice(a, b, db, da),
            // If the bounds cross, the upper one wins.
            Function::Clamp => self.choice(a, b, self.choice(c, b, dc, db), self.choice(c, a, dc, da)),
            Function::Abs => self.through(a.value, || a.if_less(-CREASE, -1.0, a.if_less(CREASE, 0.0, 1.0))),
            Function::Floor | Function::Hash => None,
            Function::Sqrt => self.through(a.value, || 0.5 / result),
            Function::Hypot => {
                plus(self.through(a.value, || a / result), self.through(b.value, || b / result))
            }
            Function::Sine => self.through(a.value, || a.cos_turns() * TAU),
            Function::Power => plus(
                self.through(a.value, || (b * a.power(b - 1.0)).limited()),
                self.through(b.value, || result * a.apply(Function::Log, &[])),
            ),
            Function::Log => self.through(a.value, || 1.0 / a),
            Function::IfLess => self.choice(a, b, dc, dd),
        }
    }

    /// The sum's derivative along each axis of its shift, times how fast the position moves that way.
    fn sample(&self, sample: Sample) -> Derivative<'a> {
        let builder = self.builder;
        let (kind, placement) = {
            let sum = &builder.data.borrow().sums[sample.sum];
            (sum.kind, sum.placement)
        };
        let axis_count = match kind.generator {
            Generator::Gullies => 4,
            generator if generator.is_2d() => 2,
            _ => kind.shift.axis_count().max(3),
        };
        let along = |axis: usize| {
            let direct = match placement {
                _ if axis >= 2 && kind.generator.is_2d() => None,
                Placement::Rotated(rotation) if axis < 2 && self.axis < 2 => {
                    Some(builder.number(rotation.row(axis)[self.axis]))
                }
                Placement::Flat | Placement::Rotated(_) => (axis == self.axis).then(|| builder.constant(1.0)),
                Placement::Curved { .. } if kind.wraps_in_z => None,
                Placement::Curved { shift_per_z } => {
                    (self.axis == 2 && axis >= 2).then(|| builder.number(shift_per_z))
                }
            };
            let speed = plus(direct, sample.shift.and_then(|shift| self.of(shift[axis])))?;
            Some((speed * self.partial(sample, axis)).limited())
        };
        if kind.jumps() {
            return None;
        }
        let is_on_looped_torus = matches!(placement, Placement::Curved { .. }) && kind.wraps_in_z;
        let through_loop =
            (is_on_looped_torus && self.axis == 2).then(|| self.through_loop(sample, axis_count));
        (0..axis_count).map(along).fold(through_loop.flatten(), plus)
    }

    /// How fast a sum on a torus changes as z runs through a loop. The loop is rounded to whole cells in each
    /// octave, so z moves each at a speed of its own, which no shift can stand for.
    fn through_loop(&self, sample: Sample, axis_count: usize) -> Derivative<'a> {
        let mut sum = self.builder.data.borrow().sums[sample.sum].clone();
        sum.octaves.iter_mut().for_each(|octave| octave.slope_scale[2] = octave.frequency[2] as f32);
        let sum = append(&mut self.builder.data.borrow_mut().sums, sum);
        // In 4D, w moves with z.
        (2..axis_count).map(|axis| Some(self.partial(Sample { sum, ..sample }, axis))).fold(None, plus)
    }

    fn partial(&self, sample: Sample, axis: usize) -> Node<'a> {
        let builder = self.builder;
        let is_gullies = builder.data.borrow().sums[sample.sum].kind.generator == Generator::Gullies;
        if sample.derivative.is_none() && !is_gullies {
            return builder.add(Op::Sample(Sample { derivative: Some(axis), ..sample }));
        }
        // No kernel gives second derivatives, or those of gullies, so these are differences over a small part of the finest cell.
        let mut sum = builder.data.borrow().sums[sample.sum].clone();
        // Gullies have creases, which a long step would round off. Their last two axes are a slope, and not a place.
        let step = builder.number(match (is_gullies, axis) {
            (true, 2..) => 0.001,
            (true, _) => 0.001 / sum.finest_scale(),
            (false, _) => 0.005 / sum.finest_scale(),
        });
        (sum.kind.shift, sum.grid_octave_count) =
            (sum.kind.shift.max(if is_gullies { Shift::Xy } else { Shift::Xyz }), 0);
        let sum = append(&mut builder.data.borrow_mut().sums, sum);
        let moved = |by: Node<'a>| {
            let mut shift = sample.shift.unwrap_or([builder.constant(0.0).value; 4]);
            shift[axis] = (builder.node(shift[axis]) + by).value;
            builder.add(Op::Sample(Sample { sum, shift: Some(shift), ..sample }))
        };
        ((moved(step) - moved(step * -1.0)) / (step * 2.0)).limited()
    }
}
