//! How far f32 may stray from the reference on a given recipe.
//!
//! Plain noise stays far within 1e-5. Warps, tori, steep curves and relief multiply rounding errors, so
//! this follows an error through the program, by the steepest slope of each operation. That is the most that a tolerance
//! may be; the reference then measures how much of it a recipe needs.

use std::f64::consts::TAU;

use crate::{
    error::RecipeError,
    program::{
        Code, Data, Extent, Function, Interval, Loop, Op, Points, Product, Reading, Sample, StampPart, Value,
        View, intervals,
    },
    recipe::{Fractal, Generator, Recipe},
    reference::Resolved,
    stages::lower,
};

/// The promise for recipes that amplify nothing.
pub const PLAIN: f64 = 1e-5;
/// A quarter of an 8-bit code.
const CEILING: f64 = 1e-3;
/// The relative error of a few f32 operations in a row.
const ROUNDING: f64 = 7.5e-8;
/// The share of that which one operation adds.
const ONE_ROUNDING: f64 = ROUNDING / 4.0;

/// The error of gullies, but for the few texels that show themselves to be more sensitive.
const GULLIES: f64 = 1e-4;

pub struct Bound {
    pub error: f64,
    /// No value is larger.
    pub magnitude: f64,
    /// Whether a value can jump, or rise without limit, so that no bound holds on the edge itself.
    pub has_edges: bool,
}

/// A value's range and its largest error.
#[derive(Clone, Copy)]
struct Estimate {
    range: Interval,
    error: f64,
}

struct Tracer<'a> {
    data: &'a Data,
    positions: [Interval; 3],
    has_edges: bool,
}

impl Tracer<'_> {
    /// The estimate of each output.
    fn trace(&mut self, code: &Code, inputs: &[Estimate]) -> Vec<Estimate> {
        let input_ranges: Vec<_> = inputs.iter().map(|input| input.range).collect();
        let extent = Extent { positions: self.positions, noise_peak: 1.0, inputs: &input_ranges };
        let mut estimates = Vec::<Estimate>::new();
        for (&op, range) in code.ops.iter().zip(intervals(code, self.data, extent)) {
            let of = |value: Value| estimates[value.0];
            let (whole, part) = if let Op::Part { of, index } = op { (code.op(of), index) } else { (op, 0) };
            let error = match whole {
                Op::Constant(_) | Op::Number(_) | Op::Part { .. } => 0.0,
                Op::Position(_) | Op::Phase(_) => 2.0 * ONE_ROUNDING * range.magnitude(),
                Op::Input(input, Reading::Here | Reading::Neighbour(_)) => inputs[input].error,
                Op::Input(input, Reading::DifferenceInX | Reading::DifferenceInY) => {
                    2.0 * inputs[input].error
                }
                Op::Sample(sample) => self.sample(sample, sample.shift.map(|shift| shift.map(of))),
                Op::Ramp { ramp, height } => (of(height).error + ROUNDING) * self.steepest_slope(ramp, part),
                Op::Spline { spline, value } => {
                    let steepest =
                        self.data.splines[spline].derivative().hull().map(f64::abs).fold(0.0, f64::max);
                    (of(value).error + ONE_ROUNDING * of(value).range.magnitude()) * steepest
                        + ROUNDING * range.magnitude()
                }
                Op::Lookup { lookup, fraction: [x, y], .. } => {
                    let lookup = &self.data.lookups[lookup];
                    let largest_code = f64::from(
                        lookup.pixels.extremes[0].abs().max(lookup.pixels.extremes[1].abs())
                            / lookup.pixels.unit,
                    );
                    (of(x).error + of(y).error + ROUNDING) * lookup.derivative(0).bounds()[1] / 2.0
                        + 4.0 * ROUNDING * largest_code
                }
                Op::Normal { x, y } => of(x).error.max(of(y).error) * if part == 2 { 0.4 } else { 1.0 },
                Op::Apply(function, arguments) => self.function(function, arguments.map(of), range),
                Op::Loop(_) => 0.0,
                Op::OfStamp { stamps, part } => match code.op(stamps) {
                    Op::Loop(Loop::Stamps { scatter, shift, .. }) => {
                        self.stamp(scatter, part, shift.map(|shift| shift.map(of)))
                    }
                    _ => 0.0,
                },
                Op::Combine { over, value, rank } => {
                    let rounds = rank.map_or(self.data.most_rounds(code.op(over)), |_| 1);
                    f64::from(rounds) * of(value).error + ROUNDING * range.magnitude()
                }
            };
            estimates.push(Estimate { range, error: error.min(1e100) });
        }
        code.outputs.iter().map(|output| estimates[output.0]).collect()
    }

    fn sample(&mut self, sample: Sample, shift: Option<[Estimate; 4]>) -> f64 {
        let sum = &self.data.sums[sample.sum];
        let kind = sum.kind;
        if kind.generator == Generator::Gullies {
            // Each octave steers the next, so an error in the slope grows from one to the other.
            self.has_edges = true;
            return GULLIES;
        }
        // A slope jumps wherever the sum has a crease.
        self.has_edges |= kind.jumps() || kind.worley.axis().is_some() || sample.derivative.is_some();
        let shift_error = |shift: &Estimate| shift.error + ONE_ROUNDING * shift.range.magnitude();
        let shift_error = shift.iter().flatten().map(shift_error).fold(0.0, f64::max);
        let (mut error, mut inherited) = (0.0, 0.0);
        for octave in &sum.octaves {
            let position = ROUNDING + octave.largest_scale() * shift_error;
            let own = kind.fractal_steepness() * 2.0 * ROUNDING + kind.steepest_slope() * position;
            let term = match sample.derivative {
                None => (own + inherited).min(2.0),
                Some(_) => (own + inherited) * 4.0 * octave.largest_scale(),
            };
            error += f64::from(octave.weight) * term;
            if kind.fractal == Fractal::Hybrid {
                inherited += own / 2.0;
            }
        }
        error
    }

    fn stamp(&mut self, scatter: usize, part: StampPart, shift: Option<[Estimate; 2]>) -> f64 {
        let Points { lattice, radius, rotate, stretch, reach, .. } = self.data.scatters[scatter];
        self.has_edges = true;
        let of_shift: f64 =
            shift.iter().flatten().map(|shift| shift.error + ROUNDING * shift.range.magnitude()).sum();
        let of_angle = 2.0 * ROUNDING * (TAU + rotate.low.abs().max(rotate.high.abs()).to_radians());
        let of_place =
            4.0 * ROUNDING * (2.0 * lattice.cell_size[0] + lattice.sway) + of_shift + of_angle * reach;
        match part {
            StampPart::X | StampPart::Y => of_place * stretch.greatest() / radius.least(),
            StampPart::Cos | StampPart::Sin => of_angle,
            StampPart::Length | StampPart::Width => 2.0 * ROUNDING * radius.greatest(),
            StampPart::Seed => 0.0,
        }
    }

    fn steepest_slope(&mut self, ramp: usize, channel: usize) -> f64 {
        let changing = self.data.ramps[ramp].segments.iter().filter(|segment| segment.change[channel] != 0.0);
        self.has_edges |= changing.clone().any(|segment| segment.is_step());
        let slopes = changing.filter(|segment| !segment.is_step());
        slopes.map(|segment| (segment.change[channel] * segment.slope).abs()).fold(0.0, f32::max).into()
    }

    /// `slope` of `argument`'s least magnitude, for a function that is steepest there. If that is 0, the
    /// function rises without limit: an edge, beside which it is taken to be no steeper than at 1.
    fn slope_near_zero(&mut self, argument: Estimate, slope: impl Fn(f64) -> f64) -> f64 {
        let least = argument.range.least_magnitude();
        self.has_edges |= least == 0.0;
        slope(if least == 0.0 { 1.0 } else { least })
    }

    fn function(&mut self, function: Function, [a, b, c, d]: [Estimate; 4], result: Interval) -> f64 {
        let rounding = ONE_ROUNDING * result.magnitude();
        let product = a.error * b.range.magnitude() + b.error * a.range.magnitude();
        match function {
            Function::Add | Function::Subtract | Function::Hypot => a.error + b.error + rounding,
            Function::Multiply => product + rounding,
            Function::Divide => {
                let error =
                    |least: f64| (a.error + (b.error / least + ONE_ROUNDING) * a.range.magnitude()) / least;
                self.slope_near_zero(b, error)
            }
            Function::MultiplyAdd => product + c.error + rounding,
            Function::Min | Function::Max => a.error.max(b.error),
            Function::Clamp => a.error.max(b.error).max(c.error),
            Function::Abs => a.error,
            Function::Floor | Function::Hash => {
                self.has_edges = true;
                0.0
            }
            Function::Sqrt => a.error * self.slope_near_zero(a, |least| 0.5 / least.sqrt()) + rounding,
            Function::Sine => TAU * a.error + ROUNDING,
            Function::Power => {
                let exponent = b.range.magnitude();
                let slope = match b.range.low < 1.0 {
                    true => {
                        self.slope_near_zero(a, |least| (exponent * least.powf(b.range.low - 1.0)).max(1.0))
                    }
                    false => exponent * a.range.magnitude().max(1.0).powf(exponent - 1.0).min(1e15),
                };
                (a.error + 2.0 * ROUNDING) * slope + b.error * result.magnitude()
            }
            Function::Log => a.error * self.slope_near_zero(a, f64::recip) + rounding,
            Function::IfLess => {
                self.has_edges = true;
                c.error.max(d.error)
            }
        }
    }
}

/// Worst cases multiply up to bounds that would hide real faults. Past this, each texel that needs more must show that it is
/// that sensitive, as on an edge. It comes from the reference's numbers, so no mistake in the lowering can raise it.
fn ceiling(recipe: &Recipe, view: View) -> f64 {
    let [across, down, _] = Resolved::new(recipe).steps.map(|step| step * f64::from(1u32 << view.lod));
    let has_relief =
        view.product == Product::Surface || (view.product == Product::Picture && recipe.has_relief());
    if has_relief { CEILING.max(4.0 * ROUNDING * recipe.strength.abs() / across.min(down)) } else { CEILING }
}

/// For a valid recipe whose `normalize` has been folded into its levels, at these `positions`: in cells from the
/// first texel, along x, y and z.
pub fn bound(recipe: &Recipe, view: View, positions: [Interval; 3]) -> Result<Bound, RecipeError> {
    let reach = positions.into_iter().map(Interval::magnitude).fold(0.0, f64::max);
    let program = lower(recipe, view)?.simplified(2.0 * reach);
    // Simplifying hides sums that cancel, such as `a + 1000 - 1000`, which the GPU still rounds.
    let has_formula = recipe.has_formula() || recipe.has_bakes();
    let mut tracer = Tracer { data: &program.data, positions, has_edges: has_formula };
    let mut outputs = tracer.trace(&program.stack, &[]);
    if let Some(relief) = &program.relief {
        outputs = tracer.trace(relief, &outputs);
    }
    let ceiling = ceiling(recipe, view);
    let error = outputs.iter().map(|output| output.error).fold(0.0, f64::max);
    Ok(Bound {
        error: error.clamp(PLAIN, ceiling),
        magnitude: outputs.iter().map(|output| output.range.magnitude()).fold(1.3, f64::max),
        has_edges: tracer.has_edges || error > ceiling,
    })
}
