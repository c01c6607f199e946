//! How each type of value is read from a tree and written to one.

use super::{
    key::{Keyed, Slot, ValueType},
    node::Node,
};
use crate::{
    error::RecipeError,
    recipe::{
        Basis, Blend, Channels, Color, Combine, Curve, Fade, Filter, Formula, Fractal, Gradients,
        ImageChannel, Map, Metric, NormalY, Pack, Paint, Projection, Ramp, Scale, Seamless, Size, Span,
        Worley, color, image::Channel,
    },
};

pub trait Value: Sized + PartialEq {
    const TYPE: ValueType;

    fn read(node: &Node) -> Result<Self, RecipeError>;
    fn write(&self) -> Node;

    /// Those that a key's range is for, and that a recipe's fingerprint is made of.
    fn each_number(&self, _visit: &mut dyn FnMut(f64)) {}

    fn each_table(&self, _visit: &mut dyn FnMut(&str, &dyn Keyed)) {}
}

impl<T: Value> Slot for T {
    fn value_type(&self, _: &str) -> ValueType {
        T::TYPE
    }

    fn set(&mut self, _: &str, node: &Node) -> Result<(), RecipeError> {
        T::read(node).map(|value| *self = value)
    }

    fn get(&self, _: &str) -> Node {
        self.write()
    }

    fn numbers(&self, _: &str, visit: &mut dyn FnMut(f64)) {
        self.each_number(visit);
    }

    fn tables(&self, visit: &mut dyn FnMut(&str, &dyn Keyed)) {
        self.each_table(visit);
    }
}

pub fn expected(what: &str, node: &Node) -> RecipeError {
    let decimal_comma = matches!(node, Node::Text(text) if text.contains(',') && text.replacen(',', ".", 1).parse::<f64>().is_ok());
    let hint = if decimal_comma { "; write decimals with a point, not a comma" } else { "" };
    RecipeError::new("", format!("expected {what}, not {node}{hint}"))
}

impl Value for bool {
    const TYPE: ValueType = ValueType::Switch;

    fn read(node: &Node) -> Result<Self, RecipeError> {
        match node {
            Node::Bool(value) => Some(*value),
            Node::Text(text) => text.trim().to_lowercase().parse().ok(),
            _ => None,
        }
        .ok_or_else(|| expected("true or false", node))
    }

    fn write(&self) -> Node {
        Node::Bool(*self)
    }
}

impl Value for f64 {
    const TYPE: ValueType = ValueType::Number;

    fn each_number(&self, visit: &mut dyn FnMut(f64)) {
        visit(*self);
    }

    fn read(node: &Node) -> Result<Self, RecipeError> {
        match node {
            Node::Whole(value) => Some(*value as f64),
            Node::Float(value) => Some(*value),
            Node::Text(text) => text.trim().parse().ok(),
            _ => None,
        }
        .ok_or_else(|| expected("a number", node))
    }

    fn write(&self) -> Node {
        if self.fract() == 0.0 && self.abs() < 1e15 { Node::Whole(*self as i128) } else { Node::Float(*self) }
    }
}

macro_rules! whole_numbers {
    ($($type:ty),+) => {$(
        impl Value for $type {
            const TYPE: ValueType = ValueType::Whole;

            fn each_number(&self, visit: &mut dyn FnMut(f64)) {
                visit(*self as f64);
            }

            fn read(node: &Node) -> Result<Self, RecipeError> {
                match node {
                    Node::Whole(value) => Some(*value),
                    // Larger floats have already lost digits.
                    Node::Float(value) if value.fract() == 0.0 && value.abs() < 9e15 => Some(*value as i128),
                    Node::Text(text) => text.trim().parse().ok(),
                    _ => None,
                }
                .ok_or_else(|| expected("a whole number", node))?
                .try_into()
                .map_err(|_| expected(&format!("a whole number from 0 to {}", <$type>::MAX), node))
            }

            fn write(&self) -> Node {
                Node::Whole((*self).into())
            }
        }
    )+};
}
whole_numbers!(u32, u64);

macro_rules! names {
    ($($type:ty),+) => {$(
        impl Value for $type {
            const TYPE: ValueType = ValueType::Choice(Self::NAMES);

            fn read(node: &Node) -> Result<Self, RecipeError> {
                match node {
                    Node::Text(text) => text.parse(),
                    _ => Err(expected(&format!("a name such as {:?}", Self::default().name()), node)),
                }
            }

            fn write(&self) -> Node {
                Node::Text(self.name().into())
            }
        }
    )+};
}
names!(
    Basis, Blend, Channels, Combine, Fade, Filter, Fractal, Gradients, Map, Metric, NormalY, Paint,
    Projection, Worley
);

impl Value for Channel {
    const TYPE: ValueType = ValueType::Choice(ImageChannel::NAMES);

    fn read(node: &Node) -> Result<Self, RecipeError> {
        match node {
            Node::Text(name) => Ok(name.as_str().into()),
            Node::Whole(band) => Ok(Self::Named(band.to_string())),
            _ => Err(expected("a name such as \"alpha\", or a band's number", node)),
        }
    }

    fn write(&self) -> Node {
        Node::Text(match self {
            Self::Usual(channel) => channel.name().into(),
            Self::Named(name) => name.clone(),
        })
    }
}

impl Value for Seamless {
    const TYPE: ValueType = ValueType::SwitchOrChoice(Self::NAMES);

    fn read(node: &Node) -> Result<Self, RecipeError> {
        match (bool::read(node), node) {
            (Ok(tiles), _) => Ok(if tiles { Self::All } else { Self::None }),
            (_, Node::Text(text)) => text.parse(),
            _ => Err(expected("true, false or a name such as \"x\"", node)),
        }
    }

    fn write(&self) -> Node {
        match self {
            Self::None | Self::All => Node::Bool(*self == Self::All),
            _ => Node::Text(self.name().into()),
        }
    }
}

impl<T: Value> Value for Option<T> {
    const TYPE: ValueType = T::TYPE;

    fn each_number(&self, visit: &mut dyn FnMut(f64)) {
        self.iter().for_each(|value| value.each_number(visit));
    }

    fn each_table(&self, visit: &mut dyn FnMut(&str, &dyn Keyed)) {
        self.iter().for_each(|value| value.each_table(visit));
    }

    fn read(node: &Node) -> Result<Self, RecipeError> {
        if *node == Node::Null { Ok(None) } else { T::read(node).map(Some) }
    }

    fn write(&self) -> Node {
        self.as_ref().map_or(Node::Null, T::write)
    }
}

/// A list's items, or a lone value as a list of one.
pub fn items<T: Value>(node: &Node) -> Result<Vec<T>, RecipeError> {
    match node {
        Node::List(items) => items.iter().map(T::read).collect(),
        _ => Ok(vec![T::read(node)?]),
    }
}

impl<const N: usize> Value for [f64; N] {
    const TYPE: ValueType = ValueType::Numbers(N);

    fn each_number(&self, visit: &mut dyn FnMut(f64)) {
        self.iter().copied().for_each(visit);
    }

    fn read(node: &Node) -> Result<Self, RecipeError> {
        let fault = || expected(&format!("a list of {N} numbers"), node);
        if !matches!(node, Node::List(_)) {
            return Err(fault());
        }
        items(node)?.try_into().map_err(|_| fault())
    }

    fn write(&self) -> Node {
        Node::List(self.iter().map(f64::write).collect())
    }
}

impl Value for Span {
    const TYPE: ValueType = ValueType::Span;

    fn each_number(&self, visit: &mut dyn FnMut(f64)) {
        [self.low, self.high].each_number(visit);
    }

    fn read(node: &Node) -> Result<Self, RecipeError> {
        match items::<f64>(node)?[..] {
            [only] => Ok(only.into()),
            [low, high] => Ok([low, high].into()),
            _ => Err(expected("a number, or two as in [0.1, 0.2]", node)),
        }
    }

    fn write(&self) -> Node {
        if self.low == self.high { self.low.write() } else { [self.low, self.high].write() }
    }
}

impl Value for Size {
    const TYPE: ValueType = ValueType::Size;

    fn read(node: &Node) -> Result<Self, RecipeError> {
        if let Node::Text(text) = node {
            return text.parse();
        }
        match items::<u32>(node)?[..] {
            [side] => Ok(side.into()),
            [width, height] => Ok([width, height].into()),
            [width, height, depth] => Ok([width, height, depth].into()),
            _ => Err(expected("a size such as 1024 or \"1920x1080\"", node)),
        }
    }

    fn write(&self) -> Node {
        if *self == self.width.into() { self.width.write() } else { Node::Text(self.to_string()) }
    }
}

impl Value for Scale {
    const TYPE: ValueType = ValueType::PerAxis;

    fn each_number(&self, visit: &mut dyn FnMut(f64)) {
        [Some(self.x), self.y, self.z].into_iter().flatten().for_each(visit);
    }

    fn read(node: &Node) -> Result<Self, RecipeError> {
        match node {
            Node::Text(text) => text.parse(),
            _ => Self::from_values(&items(node)?).ok_or_else(|| expected("one, two or three numbers", node)),
        }
    }

    fn write(&self) -> Node {
        match &self.values()[..] {
            [x] => x.write(),
            values => Node::List(values.iter().map(f64::write).collect()),
        }
    }
}

impl Value for Color {
    const TYPE: ValueType = ValueType::Color;

    fn each_number(&self, visit: &mut dyn FnMut(f64)) {
        self.0.each_number(visit);
    }

    fn read(node: &Node) -> Result<Self, RecipeError> {
        match node {
            Node::Text(text) => text.parse(),
            Node::List(_) => <[f64; 3]>::read(node).map(Self),
            _ => f64::read(node)
                .map(Self::from)
                .map_err(|_| expected("a CSS colour, a grey or [r, g, b]", node)),
        }
    }

    fn write(&self) -> Node {
        match self.codes() {
            Some(codes) => Node::Text(color::hex(&codes)),
            None if self.is_gray() => self.0[0].write(),
            None => self.0.write(),
        }
    }
}

impl Value for String {
    const TYPE: ValueType = ValueType::Text;

    fn read(node: &Node) -> Result<Self, RecipeError> {
        match node {
            Node::Text(text) => Ok(text.clone()),
            _ => Err(expected("text in quotes", node)),
        }
    }

    fn write(&self) -> Node {
        Node::Text(self.clone())
    }
}

impl Value for Ramp {
    const TYPE: ValueType = ValueType::Ramp;

    fn read(node: &Node) -> Result<Self, RecipeError> {
        items::<String>(node)?.join(", ").parse()
    }

    fn write(&self) -> Node {
        Node::List(self.entries().into_iter().map(Node::Text).collect())
    }
}

impl Value for Formula {
    const TYPE: ValueType = ValueType::Formula;

    fn read(node: &Node) -> Result<Self, RecipeError> {
        match node {
            Node::Text(text) => text.parse(),
            Node::Whole(_) | Node::Float(_) => node.to_string().parse(),
            _ => Err(expected("a formula in quotes", node)),
        }
    }

    fn write(&self) -> Node {
        Node::Text(self.to_string())
    }
}

impl Value for Curve {
    const TYPE: ValueType = ValueType::Curve;

    fn read(node: &Node) -> Result<Self, RecipeError> {
        Self::new(
            items(node)
                .map_err(|_| expected("a list of points, as in [[0, 0], [0.5, 0.2], [1, 1]]", node))?,
        )
    }

    fn write(&self) -> Node {
        Node::List(self.points().iter().map(Value::write).collect())
    }
}

impl Value for Pack {
    const TYPE: ValueType = ValueType::Formulas;

    fn read(node: &Node) -> Result<Self, RecipeError> {
        if let Node::Text(text) = node { text.parse() } else { Self::new(items(node)?) }
    }

    fn write(&self) -> Node {
        Node::List(self.formulas().map(Value::write).collect())
    }
}
