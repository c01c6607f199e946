//! From a formula's text to its tree.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = factor { ("*" | "/") factor }
//! factor  = "-" factor | "(" sum ")" | number | name | name "(" sum { "," sum } ")"
//! ```

use std::ops::RangeInclusive;

use super::tree::{Baked, BakedFunction, Expression, Operator, Term, Way};
use crate::{
    error::RecipeError,
    recipe::{limits, words},
};

type Parsed<T = Expression> = Result<T, RecipeError>;

#[derive(Clone, Copy)]
enum Callee {
    Operator(Operator),
    Baked(BakedFunction),
    StampRandom,
}

struct Signature {
    name: &'static str,
    callee: Callee,
    argument_count: RangeInclusive<usize>,
    parameters: &'static str,
}

const fn function(
    name: &'static str,
    operator: Operator,
    argument_count: RangeInclusive<usize>,
    parameters: &'static str,
) -> Signature {
    Signature { name, callee: Callee::Operator(operator), argument_count, parameters }
}

const fn baked(
    name: &'static str,
    function: BakedFunction,
    argument_count: RangeInclusive<usize>,
    parameters: &'static str,
) -> Signature {
    Signature { name, callee: Callee::Baked(function), argument_count, parameters }
}

const FUNCTIONS: &[Signature] = &[
    function("abs", Operator::Abs, 1..=1, "a"),
    function("min", Operator::Min, 2..=2, "a, b"),
    function("max", Operator::Max, 2..=2, "a, b"),
    function("clamp", Operator::Clamp, 3..=3, "a, low, high"),
    function("mix", Operator::Mix, 3..=3, "a, b, share"),
    function("step", Operator::Step, 2..=2, "edge, a"),
    function("smoothstep", Operator::Smoothstep, 3..=3, "from, to, a"),
    function("floor", Operator::Floor, 1..=1, "a"),
    function("fract", Operator::Fract, 1..=1, "a"),
    function("sqrt", Operator::Sqrt, 1..=1, "a"),
    function("pow", Operator::Pow, 2..=2, "base, exponent"),
    function("exp", Operator::Exp, 1..=1, "a"),
    function("sin", Operator::Sin, 1..=1, "radians"),
    function("cos", Operator::Cos, 1..=1, "radians"),
    function("hypot", Operator::Hypot, 2..=3, "a, b"),
    function("atan2", Operator::Atan2, 2..=2, "y, x"),
    function("log", Operator::Log, 1..=1, "a"),
    function("tanh", Operator::Tanh, 1..=1, "a"),
    function("random", Operator::Random, 1..=3, "a, b, c"),
    Signature { name: "stamp_random", callee: Callee::StampRandom, argument_count: 1..=1, parameters: "k" },
    baked("blur", BakedFunction::Blur, 2..=2, "field, sigma"),
    baked("distance", BakedFunction::Distance, 2..=2, "field, level"),
    baked("flooded", BakedFunction::Flooded, 1..=2, "field, sea"),
    baked("catchment", BakedFunction::Catchment, 1..=2, "field, sea"),
];
/// The functions whose first argument is a field's name.
const OF_FIELDS: [&str; 3] = ["slope", "moved", "at"];

struct Parser<'a> {
    text: &'a str,
    /// The byte that comes next.
    offset: usize,
    nesting: usize,
    term_count: u32,
}

pub fn parse(text: &str) -> Parsed {
    let mut parser = Parser { text, offset: 0, nesting: 0, term_count: 0 };
    if text.len() > limits::FORMULA_TEXT {
        let most = limits::FORMULA_TEXT;
        return Err(
            parser.fault(0, format!("a formula has at most {most} characters; split it into named fields"))
        );
    }
    let root = parser.sum()?;
    match parser.peek() {
        None => Ok(root),
        Some(_) => Err(parser.expected("an operator or the end")),
    }
}

/// What people who typed `character` probably meant.
fn hint(character: char) -> &'static str {
    match character {
        '^' | '²' => "; for a power, write pow(a, b)",
        '<' | '>' | '=' | '?' => "; to compare, write step(edge, a)",
        '%' => "; for a remainder, write b * fract(a / b)",
        ',' => "; write decimals with a point, not a comma",
        '×' | '·' => "; multiply with *",
        '−' | '–' => "; subtract with a plain -",
        '(' | '0'..='9' | 'a'..='z' | 'A'..='Z' => "; to multiply, write *",
        _ => "",
    }
}

impl<'a> Parser<'a> {
    fn fault(&self, offset: usize, message: String) -> RecipeError {
        RecipeError::in_formula(self.text, offset, message)
    }

    fn expected(&mut self, what: &str) -> RecipeError {
        let found = match self.peek() {
            Some('*') if self.text[..self.offset].ends_with('*') => format!("'*'{}", hint('^')),
            Some(character) if what.contains("operator") => format!("{character:?}{}", hint(character)),
            Some(character) => format!("{character:?}"),
            None => "the end of the formula".into(),
        };
        self.fault(self.offset, format!("expected {what}, not {found}"))
    }

    /// Skips white space, and gives the character after it.
    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.text[self.offset..].chars().next()
    }

    fn take(&mut self, wanted: char) -> bool {
        let is_next = self.peek() == Some(wanted);
        self.offset += usize::from(is_next);
        is_next
    }

    fn take_while(&mut self, mut belongs: impl FnMut(char) -> bool) -> &'a str {
        let rest = &self.text[self.offset..];
        let taken = &rest[..rest.find(|character| !belongs(character)).unwrap_or(rest.len())];
        self.offset += taken.len();
        taken
    }

    fn expression(&mut self, offset: usize, term: Term) -> Parsed {
        self.term_count += 1;
        if self.term_count > limits::TERMS {
            return Err(
                self.fault(offset, format!("a recipe has at most {} terms; simplify this", limits::TERMS))
            );
        }
        Ok(Expression { offset, term })
    }

    /// Operands between operators of one precedence, grouped from the left.
    fn chain(&mut self, operators: [(char, Operator); 2], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let mut left = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.take(*symbol)) {
            let (offset, right) = (self.offset - 1, operand(self)?);
            left = self.expression(offset, Term::Call(operator, vec![left, right]))?;
        }
        Ok(left)
    }

    fn sum(&mut self) -> Parsed {
        self.chain([('+', Operator::Add), ('-', Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain([('*', Operator::Multiply), ('/', Operator::Divide)], Self::factor)
    }

    /// Parses something inside a bracket or after a minus sign.
    fn nested(&mut self, inner: fn(&mut Self) -> Parsed) -> Parsed {
        if self.nesting == limits::FORMULA_NESTING {
            let message =
                format!("this nests more than {} deep; move a part into a named field", self.nesting);
            return Err(self.fault(self.offset, message));
        }
        self.nesting += 1;
        let parsed = inner(self);
        self.nesting -= 1;
        parsed
    }

    fn factor(&mut self) -> Parsed {
        let (next, offset) = (self.peek(), self.offset);
        let term = if self.take('-') {
            Term::Call(Operator::Negate, vec![self.nested(Self::factor)?])
        } else if self.take('(') {
            let inner = self.nested(Self::sum)?;
            return if self.take(')') { Ok(inner) } else { Err(self.expected("an operator or \")\"")) };
        } else if next.is_some_and(|next| next.is_ascii_digit() || next == '.') {
            self.number()?
        } else if next.is_some_and(|next| next.is_ascii_alphabetic()) {
            let name = self.name();
            if self.take('(') { self.call(offset, &name)? } else { value(name) }
        } else {
            return Err(self.expected("a number, a name or \"(\""));
        };
        self.expression(offset, term)
    }

    fn number(&mut self) -> Parsed<Term> {
        let (offset, mut previous) = (self.offset, ' ');
        let digits = self.take_while(|character| {
            let is_exponent_sign = matches!((previous, character), ('e' | 'E', '+' | '-'));
            previous = character;
            character.is_ascii_digit() || matches!(character, '.' | 'e' | 'E') || is_exponent_sign
        });
        match digits.parse() {
            Ok(number @ ..=limits::MAGNITUDE) => Ok(Term::Number(number)),
            _ => Err(self
                .fault(offset, format!("expected a number up to {:e}, not {digits:?}", limits::MAGNITUDE))),
        }
    }

    fn name(&mut self) -> String {
        self.take_while(|character| character.is_ascii_alphanumeric() || character == '_').to_lowercase()
    }

    /// What follows `name(`.
    fn call(&mut self, offset: usize, name: &str) -> Parsed<Term> {
        let function = FUNCTIONS.iter().find(|function| function.name == name);
        if function.is_none() && !OF_FIELDS.contains(&name) {
            let names: Vec<_> = FUNCTIONS.iter().map(|function| function.name).chain(OF_FIELDS).collect();
            return Err(self.fault(offset, words::unknown("function", name, &names)));
        }
        let start = self.offset;
        let mut arguments = vec![self.nested(Self::sum)?];
        let input_text = self.text[start..self.offset].trim();
        while self.take(',') {
            arguments.push(self.nested(Self::sum)?);
        }
        if !self.take(')') {
            return Err(self.expected("an operator, \",\" or \")\""));
        }
        let Some(function) = function else {
            return of_field(name, arguments).map_err(|message| self.fault(offset, message));
        };
        if !function.argument_count.contains(&arguments.len()) {
            let message =
                format!("expected {name}({}), not {} argument(s)", function.parameters, arguments.len());
            return Err(self.fault(offset, message));
        }
        Ok(match function.callee {
            Callee::Operator(Operator::Random) => random(Expression { offset, term: Term::Seed }, arguments),
            Callee::StampRandom => random(Expression { offset, term: Term::StampSeed }, arguments),
            Callee::Operator(operator) => Term::Call(operator, arguments),
            Callee::Baked(function) => {
                Term::Baked(Baked { function, arguments, input_text: input_text.into() })
            }
        })
    }
}

/// Hashes one argument after another into the `start`.
fn random(start: Expression, mut arguments: Vec<Expression>) -> Term {
    let (offset, last) = (start.offset, arguments.pop());
    let hashed = |so_far, next| Expression { offset, term: Term::Call(Operator::Hash, vec![so_far, next]) };
    Term::Call(
        Operator::Random,
        [arguments.into_iter().fold(start, hashed)].into_iter().chain(last).collect(),
    )
}

fn of_field(function: &str, mut arguments: Vec<Expression>) -> Result<Term, String> {
    let coordinates = arguments.split_off(1);
    match (function, arguments.remove(0).term, coordinates.len()) {
        ("slope", Term::Field(name), 0) => Ok(Term::Slope(name)),
        ("moved", Term::Field(name), 2..=3) => Ok(Term::Elsewhere { name, way: Way::By, coordinates }),
        ("at", Term::Field(name), 2..=3) => Ok(Term::Elsewhere { name, way: Way::To, coordinates }),
        ("moved", ..) => {
            Err("expected moved(name, dx, dy) or moved(name, dx, dy, dz), with the name of one field".into())
        }
        ("at", ..) => Err("expected at(name, x, y) or at(name, x, y, z), with the name of one field".into()),
        _ => Err("expected slope(name), with the name of one field".into()),
    }
}

fn value(name: String) -> Term {
    let axis_in = |names: [&str; 3]| names.iter().position(|known| *known == name);
    match (axis_in(["u", "v", "w"]), axis_in(["x", "y", "z"])) {
        (Some(axis), _) => Term::Share(axis),
        (_, Some(axis)) => Term::Position(axis),
        _ if name == "latitude" => Term::Latitude,
        _ if name == "pi" => Term::Number(std::f64::consts::PI),
        _ => Term::Field(name),
    }
}
