//! Operations as lines of WGSL, for the renderer's shaders and for standalone ones.
//!
//! Functions that WGSL lacks, or has too loosely, are in `shaders/portable/math.wesl`, and for four
//! texels in `shaders/core/math.wesl`.

use super::{
    calls::{self, Call, Callee},
    variant::Part,
};
use crate::program::{Code, Function, Item, LOWEST_RANK, Loop, Op, Reading, Sample, StampPart, Value};

/// What a value is in the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lanes {
    /// One texel's `f32`.
    #[cfg_attr(
        not(feature = "export"),
        expect(dead_code, reason = "only an export takes one texel at a time")
    )]
    One,
    /// A `vec4f` of four texels side by side.
    Four,
}

impl Lanes {
    fn type_name(self) -> &'static str {
        if self == Self::Four { "vec4f" } else { "f32" }
    }

    /// A value that is the same for each texel.
    fn spread(self, value: &str) -> String {
        if self == Self::Four { format!("vec4f({value})") } else { value.into() }
    }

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
    /// What is at this index among the words: where a lookup's numbers start, or the iteration of a sum inside a loop.
    fn word(&mut self, index: usize) -> String;
    /// The loop that runs `body` for each stamp. In it the variable `name` has the members of a `Stamp` of
    /// `shaders/kernel/stamps.wesl`, or else each of those is a variable such as `name_x`. `shift` has two expressions.
    fn stamps(&mut self, name: &str, scatter: usize, lattice: usize, shift: &[String], body: &str) -> String;
}

struct Writer<'a, S> {
    code: &'a Code,
    names: &'a [(Value, String)],
    lanes: Lanes,
    sources: &'a mut S,
    uses: Vec<u32>,
    expressions: Vec<Expression>,
    unnamed_count: usize,
}

/// Values with one of the `names`, which must be distinct identifiers, get variables of those names.
pub fn write(code: &Code, names: &[(Value, String)], lanes: Lanes, sources: &mut impl Sources) -> Text {
    let mut uses = vec![0; code.ops.len()];
    code.ops
        .iter()
        .flat_map(|op| op.arguments())
        .chain(code.outputs.clone())
        .for_each(|value| uses[value.0] += 1);
    let expressions = vec![Expression::whole(String::new()); code.ops.len()];
    let mut writer = Writer { code, names, lanes, sources, uses, expressions, unnamed_count: 0 };
    let body = writer.statements(&code.items());
    Text {
        body,
        outputs: code.outputs.iter().map(|output| writer.expressions[output.0].text.clone()).collect(),
    }
}

fn stamp_name(head: Value) -> String {
    format!("stamp{}", head.0)
}

impl<S: Sources> Writer<'_, S> {
    fn texts(&self, op: Op) -> Vec<String> {
        op.arguments().map(|argument| self.expressions[argument.0].text.clone()).collect()
    }

    fn statements(&mut self, items: &[Item]) -> String {
        let (code, lanes, mut body) = (self.code, self.lanes, String::new());
        let callee_of = |op| Callee::of(op).filter(|_| lanes == Lanes::Four);
        for run in calls::runs(code, items, callee_of) {
            match run[0] {
                Item::Loop { head, body: inner, results } => body += &self.whole_loop(*head, inner, results),
                &Item::Op(value) => match callee_of(code.op(value)) {
                    None => self.operation(value, &mut body),
                    Some(callee) => {
                        let calls: Vec<_> =
                            run.into_iter().flat_map(Item::values).map(|value| self.call(value)).collect();
                        body += &calls::in_one_loop(callee, &calls);
                    }
                },
            }
        }
        body
    }

    fn call(&mut self, value: Value) -> Call {
        let (op, texts) = (self.code.op(value), self.texts(self.code.op(value)));
        self.expressions[value.0] = Expression::whole(calls::variable(value));
        match op {
            Op::Sample(sample) => {
                let arguments = vec![
                    self.sources.word(sample.sum),
                    "here".into(),
                    format!("mat4x4f({})", texts.join(", ")),
                ];
                Call { value, arguments, part: format!("[{}]", Part::of(sample) as usize) }
            }
            Op::Lookup { lookup, .. } => Call {
                value,
                arguments: [vec![self.sources.word(lookup)], texts].concat(),
                part: String::new(),
            },
            _ => Call { value, arguments: texts, part: String::new() },
        }
    }

    /// A member of the stamp that a loop has come to.
    fn of_stamp(&self, head: Value, member: &str) -> String {
        format!("{}{}{member}", stamp_name(head), if self.lanes == Lanes::Four { "." } else { "_" })
    }

    fn whole_loop(&mut self, head: Value, inner: &[Item], results: &[Value]) -> String {
        let (lanes, op, round) = (self.lanes, self.code.op(head), format!("round{}", head.0));
        self.expressions[head.0] = Expression::whole(match op {
            Op::Loop(Loop::Stamps { .. }) => self.of_stamp(head, "is_covered"),
            _ => lanes.spread(&format!("f32({round})")),
        });
        let (mut before, mut body) = (String::new(), self.statements(inner));
        for &result in results {
            let name = self.name_of(result).unwrap_or_else(|| format!("combined{}", result.0));
            let mut declare = |name: &str, value: f64| {
                before +=
                    &format!("    var {name}: {} = {};\n", lanes.type_name(), lanes.spread(&literal(value)));
            };
            declare(&name, 0.0);
            body += &match &self.texts(self.code.op(result))[1..] {
                [value, rank] => {
                    let (highest, own) = (format!("highest{}", result.0), format!("rank{}", result.0));
                    declare(&highest, LOWEST_RANK);
                    format!(
                        "    let {own}: {} = {rank};\n    {name} = {}({highest}, {own}, {value}, {name});\n    {highest} = max({highest}, {own});\n",
                        lanes.type_name(),
                        lanes.own("if_less")
                    )
                }
                value => format!("    {name} += {};\n", value.concat()),
            };
            self.expressions[result.0] = Expression::whole(name);
        }
        before
            + &match op {
                Op::Loop(Loop::Stamps { scatter, lattice, shift }) => {
                    let shift = shift.map_or_else(|| vec![lanes.spread("0.0"); 2], |_| self.texts(op));
                    self.sources.stamps(&stamp_name(head), scatter, lattice, &shift, &body)
                }
                Op::Loop(Loop::Counted(rounds)) => format!(
                    "    var {round}: i32 = 0;\n    loop {{\n{}        {round}++;\n        if ({round} >= {rounds}) {{ break; }}\n    }}\n",
                    indented(&body)
                ),
                _ => String::new(),
            }
    }

    fn name_of(&self, value: Value) -> Option<String> {
        self.names.iter().find(|(named, _)| *named == value).map(|(_, name)| name.clone())
    }

    fn operation(&mut self, value: Value, body: &mut String) {
        let (op, lanes) = (self.code.op(value), self.lanes);
        let arguments: Vec<_> = op.arguments().map(|argument| self.expressions[argument.0].clone()).collect();
        let texts: Vec<_> = arguments.iter().map(|argument| argument.text.as_str()).collect();
        let mut expression = match op {
            Op::Constant(bits) => Expression::whole(lanes.spread(&literal(f64::from_bits(bits)))),
            Op::Number(number) => Expression::whole(self.sources.number(number)),
            Op::Position(axis) => Expression::whole(self.sources.position(axis)),
            Op::Phase(phase) => Expression::whole(self.sources.phase(phase)),
            Op::Input(input, reading) => Expression::whole(self.sources.input(input, reading)),
            Op::Sample(sample) => Expression::whole(self.sources.sample(body, value, sample, &texts)),
            Op::Ramp { ramp, .. } => Expression::whole(self.sources.ramp(ramp, texts[0])),
            Op::Spline { spline, .. } => Expression::whole(self.sources.spline(spline, texts[0])),
            Op::Normal { .. } => {
                Expression::whole(format!("{}({})", lanes.own("unit_normal"), texts.join(", ")))
            }
            Op::Part { index, .. } => {
                Expression::whole(format!("{}[{index}]", texts[0].trim_end_matches("[0]")))
            }
            Op::Apply(function, _) => apply(function, &arguments, lanes),
            Op::OfStamp { stamps, part } => Expression::whole(match part {
                StampPart::X => self.of_stamp(stamps, "x"),
                StampPart::Y => self.of_stamp(stamps, "y"),
                StampPart::Cos => lanes.spread(&self.of_stamp(stamps, "shape.x")),
                StampPart::Sin => lanes.spread(&self.of_stamp(stamps, "shape.y")),
                StampPart::Length => lanes.spread(&self.of_stamp(stamps, "shape.z")),
                StampPart::Width => lanes.spread(&self.of_stamp(stamps, "shape.w")),
                StampPart::Seed => lanes.spread(&self.of_stamp(stamps, "seed")),
            }),
            // Those are written as calls and as loops, and an export has refused any recipe with an image.
            Op::Lookup { .. } | Op::Loop(_) | Op::Combine { .. } => return,
        };
        let name = self.name_of(value);
        let is_trivial =
            matches!(op, Op::Constant(_) | Op::Part { .. }) || !expression.text.contains([' ', '(']);
        let is_reused = self.uses[value.0] > 1 || op.part_count() > 1;
        if name.is_some() || (!is_trivial && (is_reused || expression.text.len() > LONGEST_INLINED)) {
            self.unnamed_count += usize::from(name.is_none());
            let name = name.unwrap_or_else(|| format!("t{}", self.unnamed_count));
            let kind = match (lanes, op.part_count()) {
                (_, 1) => lanes.type_name().into(),
                (Lanes::One, parts) => format!("vec{parts}f"),
                (Lanes::Four, parts) => format!("mat{parts}x4f"),
            };
            *body += &format!("    let {name}: {kind} = {};\n", expression.text);
            expression = Expression::whole(if op.part_count() > 1 { name + "[0]" } else { name });
        }
        self.expressions[value.0] = expression;
    }
}
