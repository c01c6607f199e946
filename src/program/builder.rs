//! Writing operations as arithmetic: `n * 0.5 + 0.5` adds two to the list.

use std::{cell::RefCell, collections::HashMap, ops};

use super::{
    Data,
    code::{Code, Function, Op, StampPart, Value},
};
use crate::recipe::{
    formula::{RANDOM_REACH, RANDOM_VALUES},
    limits::MAGNITUDE,
};

/// A list of operations in the making. Asking for one twice gives the same value.
#[derive(Default)]
pub struct Builder {
    code: RefCell<Code>,
    known: RefCell<HashMap<Op, Value>>,
    names: RefCell<Vec<(Value, String)>>,
    pub data: RefCell<Data>,
}

/// A value of a [`Builder`], to do arithmetic on. A plain f64 beside it is a constant.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub builder: &'a Builder,
    pub value: Value,
}

pub trait Argument: Copy {
    fn value_in(self, builder: &Builder) -> Value;
}

impl Argument for Node<'_> {
    fn value_in(self, _: &Builder) -> Value {
        self.value
    }
}

impl Argument for f64 {
    fn value_in(self, builder: &Builder) -> Value {
        builder.constant(self).value
    }
}

/// Appends `item`, and gives its index.
pub fn append<T>(items: &mut Vec<T>, item: T) -> usize {
    items.push(item);
    items.len() - 1
}

impl Builder {
    pub fn node(&self, value: Value) -> Node<'_> {
        Node { builder: self, value }
    }

    pub fn add(&self, op: Op) -> Node<'_> {
        let append = || Value(append(&mut self.code.borrow_mut().ops, op));
        self.node(*self.known.borrow_mut().entry(op).or_insert_with(append))
    }

    pub fn op(&self, value: Value) -> Op {
        self.code.borrow().op(value)
    }

    /// The operations so far.
    pub fn ops(&self) -> Vec<Op> {
        self.code.borrow().ops.clone()
    }

    pub fn constant(&self, value: f64) -> Node<'_> {
        self.add(Op::constant(value))
    }

    /// A number of the recipe. Two that happen to be equal stay two, as they may differ in the next frame.
    pub fn number(&self, value: f64) -> Node<'_> {
        let index = append(&mut self.data.borrow_mut().numbers, value);
        self.add(Op::Number(index))
    }

    pub fn is_named(&self, value: Value) -> bool {
        self.names.borrow().iter().any(|(named, _)| *named == value)
    }

    /// The operations that `outputs` need, and the names among them.
    pub fn finish(&self, outputs: &[Node]) -> (Code, Vec<(Value, String)>) {
        let outputs: Vec<_> = outputs.iter().map(|output| output.value).collect();
        let (code, places) = self.code.borrow().extract(&outputs, |_| false, |_, op| op);
        let names = self.names.borrow();
        (code, names.iter().filter_map(|(value, name)| Some((places[value.0]?, name.clone()))).collect())
    }
}

impl Node<'_> {
    /// `function` of this and the `others`.
    pub fn apply(self, function: Function, others: &[Value]) -> Self {
        let mut arguments = [self.value; 4];
        arguments[1..][..others.len()].copy_from_slice(others);
        self.builder.add(Op::Apply(function, arguments))
    }

    fn with(self, function: Function, other: impl Argument) -> Self {
        self.apply(function, &[other.value_in(self.builder)])
    }

    /// Gives it a name to have in exported shaders, unless it has one.
    pub fn named(self, name: &str) -> Self {
        if !self.builder.is_named(self.value) {
            self.builder.names.borrow_mut().push((self.value, name.into()));
        }
        self
    }

    /// Each result of an operation that has several.
    pub fn parts<const N: usize>(self) -> [Self; N] {
        std::array::from_fn(|index| {
            if index == 0 { self } else { self.builder.add(Op::Part { of: self.value, index }) }
        })
    }

    /// Something of the stamp that this loop has come to.
    pub fn of_stamp(self, part: StampPart) -> Self {
        self.builder.add(Op::OfStamp { stamps: self.value, part })
    }

    /// How fast that stamp's own x or y changes along an axis of the texture.
    pub fn stamp_rate(self, own: StampPart, axis: usize) -> Self {
        let [cos, sin] = [StampPart::Cos, StampPart::Sin].map(|part| self.of_stamp(part));
        match own {
            StampPart::X => [cos, sin * -1.0][axis] / self.of_stamp(StampPart::Length),
            _ => [sin, cos][axis] / self.of_stamp(StampPart::Width),
        }
    }

    /// Its sum over the rounds of a loop, or its value in the round of the highest `rank`.
    pub fn combined(self, over: Self, rank: Option<Self>) -> Self {
        self.builder.add(Op::Combine {
            over: over.value,
            value: self.value,
            rank: rank.map(|rank| rank.value),
        })
    }

    pub fn min(self, other: impl Argument) -> Self {
        self.with(Function::Min, other)
    }

    pub fn max(self, other: impl Argument) -> Self {
        self.with(Function::Max, other)
    }

    pub fn hypot(self, other: impl Argument) -> Self {
        self.with(Function::Hypot, other)
    }

    pub fn power(self, exponent: impl Argument) -> Self {
        self.with(Function::Power, exponent)
    }

    /// A hash of this one and the floor of `other`.
    pub fn hashed(self, other: Self) -> Self {
        self.with(Function::Hash, other.floor().clamp(-RANDOM_REACH, RANDOM_REACH))
    }

    /// The same, from 0 up to 1.
    pub fn random(self, other: Self) -> Self {
        self.hashed(other) * RANDOM_VALUES.recip()
    }

    pub fn clamp(self, low: f64, high: f64) -> Self {
        self.apply(Function::Clamp, &[low, high].map(|end| end.value_in(self.builder)))
    }

    pub fn saturate(self) -> Self {
        self.clamp(0.0, 1.0)
    }

    /// Held within what a formula may give.
    pub fn limited(self) -> Self {
        self.clamp(-MAGNITUDE, MAGNITUDE)
    }

    pub fn abs(self) -> Self {
        self.apply(Function::Abs, &[])
    }

    pub fn floor(self) -> Self {
        self.apply(Function::Floor, &[])
    }

    pub fn fract(self) -> Self {
        self - self.floor()
    }

    pub fn sin_turns(self) -> Self {
        self.apply(Function::Sine, &[])
    }

    pub fn cos_turns(self) -> Self {
        (self + 0.25).sin_turns()
    }

    pub fn if_less(self, than: impl Argument, then: impl Argument, otherwise: impl Argument) -> Self {
        let builder = self.builder;
        self.apply(
            Function::IfLess,
            &[than.value_in(builder), then.value_in(builder), otherwise.value_in(builder)],
        )
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $function:ident),+) => {$(
        impl<A: Argument> ops::$trait<A> for Node<'_> {
            type Output = Self;

            fn $method(self, other: A) -> Self {
                self.with(Function::$function, other)
            }
        }

        impl<'a> ops::$trait<Node<'a>> for f64 {
            type Output = Node<'a>;

            fn $method(self, other: Node<'a>) -> Node<'a> {
                other.builder.constant(self).with(Function::$function, other)
            }
        }
    )+};
}
operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);
