//! Operations as lines of WGSL, for the renderer's shaders and for standalone ones.
//!
//! Functions that WGSL lacks, or has too loosely, are in `shaders/portable/math.wesl`, and for four
//! texels in `shaders/core/math.wesl`.

use super::lookups;
use crate::program::{Code, Function, Op, Reading, Sample, Value};

/// What a value is in the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lanes {
    /// One texel's `f32`.
    One,
    /// A `vec4f` of four texels side by side.
    Four,
}

impl Lanes {
    /// The name of one of our own functions.
    fn own(self, function: &str) -> String {
        if self == Self::Four { format!("quad_{function}") } else { function.into() }
    }
}

pub struct Text {
    /// Statements, each indented and on a line of its own.
    pub body: String,
    /// An expression for each output.
    pub outputs: Vec<String>,
}

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Whole,
}

#[derive(Clone)]
struct Expression {
    text: String,
    binding: Binding,
}

/// An expression that is used once is written where it is used, unless it is longer than this.
const LONGEST_INLINED: usize = 60;

/// A float literal that every shading language reads.
pub fn literal(value: f64) -> String {
    let value = (value as f32).clamp(f32::MIN, f32::MAX);
    if value.is_normal() { format!("{value:?}") } else { "0.0".into() }
}

pub fn indented(statements: &str) -> String {
    statements.lines().map(|line| format!("    {line}\n")).collect()
}

impl Expression {
    fn whole(text: String) -> Self {
        Self { text, binding: Binding::Whole }
    }

    fn at_least(&self, binding: Binding) -> String {
        if self.binding < binding { format!("({})", self.text) } else { self.text.clone() }
    }

    fn times(&self, other: &Self) -> Self {
        let text = format!("{} * {}", self.at_least(Binding::Product), other.at_least(Binding::Whole));
        Self { text, binding: Binding::Product }
    }

    fn plus(&self, other: &Self) -> Self {
        let text = match other.text.strip_prefix('-').filter(|_| other.binding == Binding::Whole) {
            Some(magnitude) => format!("{} - {magnitude}", self.text),
            None => format!("{} + {}", self.text, other.at_least(Binding::Product)),
        };
        Self { text, binding: Binding::Sum }
    }
}

fn apply(function: Function, arguments: &[Expression], lanes: Lanes) -> Expression {
    let call = |name: &str| {
        let arguments: Vec<_> = arguments.iter().map(|argument| argument.text.as_str()).collect();
        Expression::whole(format!("{name}({})", arguments.join(", ")))
    };
    let [a, b, c] = [0, 1, 2].map(|index| &arguments[index.min(arguments.len() - 1)]);
    match function {
        Function::Add => a.plus(b),
        Function::Subtract => Expression {
            text: format!("{} - {}", a.text, b.at_least(Binding::Product)),
            binding: Binding::Sum,
        },
        Function::Multiply => a.times(b),
        Function::Divide => call(&lanes.own("quotient")),
        Function::MultiplyAdd if b.text == "1.0" => a.plus(c),
        Function::MultiplyAdd if c.text == "0.0" => a.times(b),
        Function::MultiplyAdd => a.times(b).plus(c),
        Function::Min => call("min"),
        Function::Max => call("max"),
        Function::Clamp => call("clamp"),
        Function::Abs => call("abs"),
        Function::Floor => call("floor"),
        Function::Sqrt => call(&lanes.own("square_root")),
        Function::Hypot => call(&lanes.own("hypotenuse")),
        Function::Sine => call(&lanes.own("sin_turns")),
        Function::Power => call(&lanes.own("power")),
        Function::Log => call(&lanes.own("logarithm")),
        Function::Hash => call(&lanes.own("hashed")),
        Function::IfLess => call(&lanes.own("if_less")),
    }
}

/// The operations whose text depends on where a shader keeps its data.
pub trait Sources {
    fn number(&mut self, number: usize) -> String;
    fn position(&mut self, axis: usize) -> String;
    fn phase(&mut self, phase: usize) -> String;
    fn input(&mut self, input: usize, reading: Reading) -> String;
    /// `shift` has four expressions, or none. It may add statements to `body`.
    fn sample(&mut self, body: &mut String, value: Value, sample: Sample, shift: &[&str]) -> String;
    fn ramp(&mut self, ramp: usize, height: &str) -> String;
    fn spline(&mut self, spline: usize, value: &str) -> String;
    /// Where a lookup's numbers start.
    fn lookup(&mut self, lookup: usize) -> String;
}

/// Values with one of the `names`, which must be distinct identifiers, get variables of those names.
pub fn write(code: &Code, names: &[(Value, String)], lanes: Lanes, sources: &mut impl Sources) -> Text {
    let mut uses = vec![0; code.ops.len()];
    code.ops
        .iter()
        .flat_map(|op| op.arguments())
        .chain(code.outputs.clone())
        .for_each(|value| uses[value.0] += 1);
    let (mut body, mut unnamed) = (String::new(), 1..);
    let mut expressions = vec![Expression::whole(String::new()); code.ops.len()];
    for run in lookups::runs(code) {
        let [value] = run[..] else {
            let arguments = |value: Value| {
                let start = if let Op::Lookup { lookup, .. } = code.op(value) {
                    sources.lookup(lookup)
                } else {
                    String::new()
                };
                let place = code.op(value).arguments().map(|argument| expressions[argument.0].text.clone());
                (value, [start].into_iter().chain(place).collect())
            };
            body += &lookups::in_one_loop(&run.iter().copied().map(arguments).collect::<Vec<_>>());
            run.iter().for_each(|&value| expressions[value.0] = Expression::whole(lookups::variable(value)));
            continue;
        };
        let op = code.op(value);
        let arguments: Vec<_> = op.arguments().map(|argument| expressions[argument.0].clone()).collect();
        let texts: Vec<_> = arguments.iter().map(|argument| argument.text.as_str()).collect();
        let mut expression = match op {
            Op::Constant(bits) if lanes == Lanes::One => Expression::whole(literal(f64::from_bits(bits))),
            Op::Constant(bits) => Expression::whole(format!("vec4f({})", literal(f64::from_bits(bits)))),
            Op::Number(number) => Expression::whole(sources.number(number)),
            Op::Position(axis) => Expression::whole(sources.position(axis)),
            Op::Phase(phase) => Expression::whole(sources.phase(phase)),
            Op::Input(input, reading) => Expression::whole(sources.input(input, reading)),
            Op::Sample(sample) => Expression::whole(sources.sample(&mut body, value, sample, &texts)),
            Op::Ramp { ramp, .. } => Expression::whole(sources.ramp(ramp, texts[0])),
            Op::Spline { spline, .. } => Expression::whole(sources.spline(spline, texts[0])),
            Op::Lookup { lookup, .. } => {
                Expression::whole(format!("look_up({}, {})", sources.lookup(lookup), texts.join(", ")))
            }
            Op::Normal { .. } => {
                Expression::whole(format!("{}({})", lanes.own("unit_normal"), texts.join(", ")))
            }
            Op::Part { index, .. } => {
                Expression::whole(format!("{}[{index}]", texts[0].trim_end_matches("[0]")))
            }
            Op::Apply(function, _) => apply(function, &arguments, lanes),
        };
        let name = names.iter().find(|(named, _)| *named == value).map(|(_, name)| name.clone());
        let is_trivial =
            matches!(op, Op::Constant(_) | Op::Part { .. }) || !expression.text.contains([' ', '(']);
        let is_reused = uses[value.0] > 1 || op.part_count() > 1;
        if name.is_some() || (!is_trivial && (is_reused || expression.text.len() > LONGEST_INLINED)) {
            let name = name.unwrap_or_else(|| format!("t{}", unnamed.next().unwrap_or_default()));
            let kind = match (lanes, op.part_count()) {
                (Lanes::One, 1) => "f32".into(),
                (Lanes::One, parts) => format!("vec{parts}f"),
                (Lanes::Four, 1) => "vec4f".into(),
                (Lanes::Four, parts) => format!("mat{parts}x4f"),
            };
            body += &format!("    let {name}: {kind} = {};\n", expression.text);
            expression = Expression::whole(if op.part_count() > 1 { name + "[0]" } else { name });
        }
        expressions[value.0] = expression;
    }
    Text { body, outputs: code.outputs.iter().map(|output| expressions[output.0].text.clone()).collect() }
}
