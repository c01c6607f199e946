//! The least and greatest result that each operation can have.

use std::f64::consts::TAU;

use super::{
    Data, Points,
    code::{Code, Function, Loop, Op, Reading, StampPart, Value},
};
use crate::recipe::{formula::RANDOM_VALUES, limits::MAGNITUDE};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

/// What is known of the values that come from outside the arithmetic.
#[derive(Clone, Copy)]
pub struct Extent<'a> {
    pub positions: [Interval; 3],
    /// No octave sum is farther from 0.
    pub noise_peak: f64,
    pub inputs: &'a [Interval],
}

impl Interval {
    pub fn between(a: f64, b: f64) -> Self {
        Self { low: a.min(b), high: a.max(b) }
    }

    pub fn within(magnitude: f64) -> Self {
        Self::between(-magnitude, magnitude)
    }

    fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let empty = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };
        values
            .into_iter()
            .fold(empty, |all, value| Self { low: all.low.min(value), high: all.high.max(value) })
    }

    /// Its one value, if it has no other.
    pub fn exact(self) -> Option<f64> {
        (self.low == self.high).then_some(self.low)
    }

    /// The farthest that it gets from 0.
    pub fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }

    /// The nearest that it gets to 0.
    pub fn least_magnitude(self) -> f64 {
        self.low.max(-self.high).max(0.0)
    }

    fn abs(self) -> Self {
        Self::between(self.least_magnitude(), self.magnitude())
    }

    /// For a function that only rises or only falls.
    fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::between(function(self.low), function(self.high))
    }

    /// For a function that only rises or only falls in each argument, whatever the other is.
    fn combine(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        Self::around(
            [self.low, self.high].into_iter().flat_map(|a| [function(a, other.low), function(a, other.high)]),
        )
    }
}

fn power(base: f64, exponent: f64) -> f64 {
    if base > 0.0 { libm::pow(base, exponent).min(2.0 * MAGNITUDE) } else { 0.0 }
}

fn of_function(function: Function, [a, b, c, d]: [Interval; 4]) -> Interval {
    let product = || a.combine(b, |a, b| (a * b).clamp(-1e100, 1e100));
    match function {
        Function::Add => a.combine(b, |a, b| a + b),
        Function::Subtract => a.combine(b, |a, b| a - b),
        Function::Multiply => product(),
        Function::Divide if b.magnitude() < 1.0 / MAGNITUDE => Interval::within(0.0),
        Function::Divide if b.least_magnitude() < 1.0 / MAGNITUDE => {
            Interval::within(a.magnitude() * MAGNITUDE)
        }
        Function::Divide => a.combine(b, |a, b| a / b),
        Function::MultiplyAdd => product().combine(c, |a, b| a + b),
        Function::Min => a.combine(b, f64::min),
        Function::Max => a.combine(b, f64::max),
        Function::Clamp => a.combine(b, f64::max).combine(c, f64::min),
        Function::Abs => a.abs(),
        Function::Floor if a.exact().is_some() => a.map(f64::floor),
        // An f32 can round its way just past an end, which here makes a whole step.
        Function::Floor => {
            Interval::between((a.low - 1e-6 * a.magnitude()).floor(), (a.high + 1e-6 * a.magnitude()).floor())
        }
        Function::Sqrt => a.map(|a| a.max(0.0).sqrt()),
        Function::Hypot => a.abs().combine(b.abs(), libm::hypot),
        Function::Sine if a.exact().is_some() => a.map(|turns| libm::sin(TAU * turns.fract())),
        Function::Sine => Interval::within(1.0),
        Function::Power if a.low <= 0.0 && a.high > 0.0 => {
            Interval::between(0.0, Interval::between(f64::MIN_POSITIVE, a.high).combine(b, power).high)
        }
        Function::Power => a.combine(b, power),
        Function::Log => a.map(|a| libm::log(a.max(f32::MIN_POSITIVE.into()))),
        Function::Hash => Interval::between(0.0, RANDOM_VALUES - 1.0),
        Function::IfLess if a.high < b.low => c,
        Function::IfLess if a.low >= b.high => d,
        Function::IfLess => Interval::around([c.low, c.high, d.low, d.high]),
    }
}

/// The interval of one `part` of `op`, given each `earlier` operation and its interval.
pub fn of_op(
    op: Op,
    part: usize,
    earlier: &impl Fn(Value) -> (Op, Interval),
    data: &Data,
    extent: Extent,
) -> Interval {
    match op {
        Op::Constant(bits) => Interval::around([f64::from_bits(bits)]),
        Op::Number(number) if data.open_parameter(number).is_some() => Interval::within(MAGNITUDE),
        Op::Number(number) => Interval::around([data.numbers[number]]),
        Op::Position(axis) => extent.positions[axis],
        Op::Phase(_) => Interval::between(0.0, 1.0),
        Op::Input(input, Reading::Here | Reading::Neighbour(_)) => extent.inputs[input],
        Op::Input(input, Reading::DifferenceInX | Reading::DifferenceInY) => {
            Interval::within(extent.inputs[input].high - extent.inputs[input].low)
        }
        Op::Sample(sample) => {
            let sum = &data.sums[sample.sum];
            let slopes = sum.octaves.iter().map(|octave| f64::from(octave.weight) * octave.largest_scale());
            let steepest = || sum.kind.steepest_slope() * slopes.sum::<f64>();
            Interval::within(extent.noise_peak * sample.derivative.map_or(1.0, |_| steepest()))
        }
        Op::Ramp { ramp, .. } => Interval::around(data.ramps[ramp].levels(part)),
        Op::Spline { spline, .. } => Interval::around(data.splines[spline].hull()),
        Op::Lookup { lookup, .. } => Interval::around(data.lookups[lookup].bounds()),
        Op::Normal { .. } => Interval::within(1.0),
        Op::Part { of, index } => of_op(earlier(of).0, index, earlier, data, extent),
        Op::Apply(function, arguments) => {
            of_function(function, arguments.map(|argument| earlier(argument).1))
        }
        Op::Loop(Loop::Counted(rounds)) => Interval::between(0.0, f64::from(rounds - 1)),
        Op::Loop(Loop::Stamps { .. }) => Interval::between(0.0, 1.0),
        Op::OfStamp { stamps, part } => match (part, earlier(stamps).0) {
            (StampPart::Length | StampPart::Width, Op::Loop(Loop::Stamps { scatter, .. })) => {
                let Points { radius, stretch, .. } = data.scatters[scatter];
                Interval::between(radius.least() / stretch.greatest(), radius.greatest())
            }
            (StampPart::Seed, _) => Interval::between(0.0, RANDOM_VALUES),
            _ => Interval::within(1.0),
        },
        Op::Combine { over, value, rank } => {
            let (rounds, value) = (rank.map_or(data.most_rounds(earlier(over).0), |_| 1), earlier(value).1);
            Interval::around([0.0, value.low, value.high].map(|end| end * f64::from(rounds)))
        }
    }
}

/// The interval of each operation.
pub fn intervals(code: &Code, data: &Data, extent: Extent) -> Vec<Interval> {
    let mut intervals = Vec::with_capacity(code.ops.len());
    for &op in &code.ops {
        intervals.push(of_op(op, 0, &|value: Value| (code.op(value), intervals[value.0]), data, extent));
    }
    intervals
}
