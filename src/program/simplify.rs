//! What can be saved once the numbers are known.
//!
//! The CPU, the standalone export and the error bound take a program with its numbers written in. The GPU
//! must keep the same operations whatever the numbers, and only skips sums that repeat an earlier one.

use std::collections::HashMap;

use super::{
    Data, Program,
    builder::{Builder, Node},
    code::{Code, Function, Op, Sample, Value},
    interval::{self, Extent, Interval},
};

/// Sums stay far inside this, though they can pass 1.
pub const NOISE_PEAK: f64 = 4.0;

fn first_equal<T: PartialEq>(items: &[T], index: usize) -> usize {
    items.iter().position(|item| *item == items[index]).unwrap_or(index)
}

/// The same operation with its numbers written in, so that equal ones compare equal.
fn by_value(op: Op, data: &Data) -> Op {
    match op {
        Op::Number(number) if data.open_parameter(number).is_some() => op,
        Op::Number(number) => Op::constant(data.numbers[number]),
        Op::Phase(phase) => Op::Phase(first_equal(&data.phases, phase)),
        Op::Sample(sample) => Op::Sample(Sample { sum: first_equal(&data.sums, sample.sum), ..sample }),
        Op::Ramp { ramp, height } => Op::Ramp { ramp: first_equal(&data.ramps, ramp), height },
        Op::Spline { spline, value } => Op::Spline { spline: first_equal(&data.splines, spline), value },
        Op::Lookup { lookup, pixel, fraction } => {
            Op::Lookup { lookup: first_equal(&data.lookups, lookup), pixel, fraction }
        }
        Op::Constant(_)
        | Op::Position(_)
        | Op::Input(..)
        | Op::Normal { .. }
        | Op::Part { .. }
        | Op::Apply(..) => op,
        Op::Loop(_) | Op::OfStamp { .. } | Op::Combine { .. } => op,
    }
}

impl Program {
    /// For each of the stack's values, the first one that is sure to equal it with these numbers.
    pub fn originals(&self) -> Vec<Value> {
        let (mut originals, mut first) = (Vec::<Value>::new(), HashMap::new());
        for (value, op) in self.stack.iter() {
            let op = by_value(op, &self.data).with_arguments(|argument| originals[argument.0]);
            originals.push(*first.entry(op).or_insert(value));
        }
        originals
    }

    /// The same picture in fewer operations and with no `Number` but open parameters, for positions up to `reach` cells from
    /// the first texel.
    pub fn simplified(mut self, reach: f64) -> Self {
        let extent = Extent { positions: [Interval::within(reach); 3], noise_peak: NOISE_PEAK, inputs: &[] };
        (self.stack, self.names) = simplify(&self.stack, &self.names, &self.data, extent);
        if let Some(relief) = &mut self.relief {
            let intervals = interval::intervals(&self.stack, &self.data, extent);
            let inputs: Vec<_> = self.stack.outputs.iter().map(|output| intervals[output.0]).collect();
            (*relief, _) = simplify(relief, &[], &self.data, Extent { inputs: &inputs, ..extent });
        }
        self
    }
}

fn simplify(
    code: &Code,
    names: &[(Value, String)],
    data: &Data,
    extent: Extent,
) -> (Code, Vec<(Value, String)>) {
    let builder = Builder::default();
    let mut simplifier = Simplifier { builder: &builder, data, extent, intervals: Vec::new() };
    let mut nodes = Vec::<Node>::new();
    for (value, op) in code.iter() {
        let node = simplifier.add(by_value(op, data).with_arguments(|argument| nodes[argument.0].value));
        let name = names.iter().find(|(named, _)| *named == value);
        nodes.push(name.map_or(node, |(_, name)| node.named(name)));
    }
    builder.finish(&code.outputs.iter().map(|output| nodes[output.0]).collect::<Vec<_>>())
}

struct Simplifier<'a> {
    builder: &'a Builder,
    data: &'a Data,
    extent: Extent<'a>,
    /// Of the builder's values, as far as they have been asked for.
    intervals: Vec<Interval>,
}

/// `node * scale + offset`.
#[derive(Clone, Copy)]
struct Scaled<'a> {
    node: Node<'a>,
    scale: f64,
    offset: f64,
}

impl<'a> Simplifier<'a> {
    fn interval(&mut self, value: Value) -> Interval {
        while self.intervals.len() <= value.0 {
            let earlier = |value: Value| (self.builder.op(value), self.intervals[value.0]);
            let op = self.builder.op(Value(self.intervals.len()));
            self.intervals.push(interval::of_op(op, 0, &earlier, self.data, self.extent));
        }
        self.intervals[value.0]
    }

    fn add(&mut self, op: Op) -> Node<'a> {
        if matches!(op, Op::Sample(sample) if self.data.sums[sample.sum].is_silent()) {
            return self.builder.constant(0.0);
        }
        let node = self.builder.add(op);
        match (self.interval(node.value).exact(), op) {
            // The further parts of an operation need its first as it is.
            (Some(value), _) if op.part_count() == 1 && !matches!(op, Op::Loop(_)) => {
                self.builder.constant(value)
            }
            (_, Op::Apply(function, arguments)) => self.shorter(function, arguments).unwrap_or(node),
            _ => node,
        }
    }

    /// A shorter way to the same result, if there is one.
    fn shorter(&mut self, function: Function, arguments: [Value; 4]) -> Option<Node<'a>> {
        let [a, b, c, d] = arguments.map(|argument| self.builder.node(argument));
        let [of_a, of_b, of_c, _] = arguments.map(|argument| self.interval(argument));
        let decided = |is_less: bool, is_not_less: bool, then, otherwise| {
            if is_less { Some(then) } else { is_not_less.then_some(otherwise) }
        };
        match (function, of_a.exact(), of_b.exact()) {
            (Function::Add, Some(offset), _) => Some(self.line(b, 1.0, offset)),
            (Function::Add, _, Some(offset)) => Some(self.line(a, 1.0, offset)),
            (Function::Add, None, None) => self.fused(a, b).or_else(|| self.fused(b, a)),
            (Function::Subtract, Some(offset), _) => Some(self.line(b, -1.0, offset)),
            (Function::Subtract, _, Some(offset)) => Some(self.line(a, 1.0, -offset)),
            (Function::Multiply, Some(scale), _) => Some(self.line(b, scale, 0.0)),
            (Function::Multiply, _, Some(scale)) => Some(self.line(a, scale, 0.0)),
            (Function::Divide, _, Some(divisor)) => Some(self.line(a, divisor.recip(), 0.0)),
            (Function::Min, ..) => decided(of_a.high <= of_b.low, of_a.low >= of_b.high, a, b),
            (Function::Max, ..) => decided(of_a.high <= of_b.low, of_a.low >= of_b.high, b, a),
            (Function::Clamp, ..) => (of_a.low >= of_b.high && of_a.high <= of_c.low).then_some(a),
            (Function::Abs, ..) => (of_a.low >= 0.0).then_some(a),
            (Function::IfLess, ..) => {
                decided(of_a.high < of_b.low || c.value == d.value, of_a.low >= of_b.high, c, d)
            }
            _ => None,
        }
    }

    /// What `node` is a line of. A value with a name stays whole, to be seen in an exported shader.
    fn as_line(&mut self, node: Node<'a>) -> Option<Scaled<'a>> {
        let Op::Apply(Function::MultiplyAdd, [inner, scale, offset, _]) = self.builder.op(node.value) else {
            return None;
        };
        let (scale, offset) = (self.interval(scale).exact()?, self.interval(offset).exact()?);
        (!self.builder.is_named(node.value)).then(|| Scaled { node: self.builder.node(inner), scale, offset })
    }

    /// `node * scale + offset`, in one operation even if `node` is such a line itself.
    fn line(&mut self, node: Node<'a>, scale: f64, offset: f64) -> Node<'a> {
        let merged = self.as_line(node).map(|inner| Scaled {
            node: inner.node,
            scale: inner.scale * scale,
            offset: inner.offset * scale + offset,
        });
        let fits_f32 = |line: &Scaled| (1e-18..1e18).contains(&line.scale.abs()) && line.offset.abs() < 1e18;
        let Scaled { node, scale, offset } =
            merged.filter(fits_f32).unwrap_or(Scaled { node, scale, offset });
        if (scale, offset) == (1.0, 0.0) {
            return node;
        }
        node.apply(Function::MultiplyAdd, &[scale, offset].map(|number| self.builder.constant(number).value))
    }

    /// `product + other` as one operation, if `product` is one.
    fn fused(&mut self, other: Node<'a>, product: Node<'a>) -> Option<Node<'a>> {
        if let Op::Apply(Function::Multiply, [a, b, ..]) = self.builder.op(product.value)
            && !self.builder.is_named(product.value)
        {
            return Some(self.builder.node(a).apply(Function::MultiplyAdd, &[b, other.value]));
        }
        let line =
            self.as_line(product).filter(|line| line.offset == 0.0 || self.as_line(other).is_some())?;
        let rest = self.line(other, 1.0, line.offset);
        Some(line.node.apply(Function::MultiplyAdd, &[self.builder.constant(line.scale).value, rest.value]))
    }
}
