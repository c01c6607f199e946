//! What a line in the table of keys says, and how a struct offers its fields to whatever reads that table.

use super::node::Node;
use crate::error::RecipeError;

/// What is known of one key of a recipe file. [`Recipe::settings`](crate::Recipe::settings) lists them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Key {
    /// As a file spells it.
    pub name: &'static str,
    /// What an artist would call it.
    pub label: &'static str,
    /// One line on what it does.
    pub help: &'static str,
    /// The heading that its control stands under. A key that is only typed has none.
    pub group: Option<&'static str>,
    /// The least and the greatest that each of its numbers may be.
    pub range: Option<[f64; 2]>,
    /// The part of that which is worth a slider.
    pub slider: Option<Slider>,
    /// For a key that may be absent, a value to start from, as [`Recipe::set`](crate::Recipe::set) takes it.
    pub suggestion: Option<&'static str>,
    /// Whether a printed recipe shows it even at its default, so that it is there to be edited.
    pub(super) is_always_printed: bool,
    /// Whether it takes other names than its choices.
    pub(super) takes_any_name: bool,
}

/// The ends and the step of a [`Key`]'s slider.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slider {
    /// The left end.
    pub min: f64,
    /// The right end.
    pub max: f64,
    /// The least change.
    pub step: f64,
}

/// What a [`Key`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueType {
    /// `true` or `false`.
    Switch,
    /// Any number.
    Number,
    /// A whole number.
    Whole,
    /// A list of so many numbers.
    Numbers(usize),
    /// One number, or one for each axis.
    PerAxis,
    /// One of these names.
    Choice(&'static [&'static str]),
    /// One of these names, or `true` for the second and `false` for the first.
    SwitchOrChoice(&'static [&'static str]),
    /// A [`Size`](crate::Size).
    Size,
    /// A [`Color`](crate::Color).
    Color,
    /// A [`Ramp`](crate::Ramp).
    Ramp,
    /// A [`Formula`](crate::Formula).
    Formula,
    /// A [`Pack`](crate::Pack).
    Formulas,
    /// A [`Curve`](crate::Curve).
    Curve,
    /// Any text.
    Text,
    /// The table with this name, such as `warp`.
    Table(&'static str),
    /// A list of them.
    Tables(&'static str),
    /// Some of them, under names of the author's.
    NamedTables(&'static str),
    /// A [`Span`](crate::Span): one number, or two.
    Span,
}

/// A key that is only typed.
pub const fn key(label: &'static str, help: &'static str) -> Key {
    Key {
        name: "",
        label,
        help,
        group: None,
        range: None,
        slider: None,
        suggestion: None,
        is_always_printed: false,
        takes_any_name: false,
    }
}

impl Key {
    pub(super) const fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    pub(super) const fn under(self, group: &'static str) -> Self {
        Self { group: Some(group), ..self }
    }

    pub(super) const fn between(self, least: f64, greatest: f64) -> Self {
        Self { range: Some([least, greatest]), ..self }
    }

    pub(super) const fn within(self, magnitude: f64) -> Self {
        self.between(-magnitude, magnitude)
    }

    pub(super) const fn slides(self, min: f64, max: f64, step: f64) -> Self {
        Self { slider: Some(Slider { min, max, step }), ..self }
    }

    pub(super) const fn suggests(self, value: &'static str) -> Self {
        Self { suggestion: Some(value), ..self }
    }

    pub(super) const fn or_any_name(self) -> Self {
        Self { takes_any_name: true, ..self }
    }

    pub(super) const fn always_printed(self) -> Self {
        Self { is_always_printed: true, ..self }
    }
}

/// A key of one table of one recipe.
#[derive(Clone, Copy)]
pub struct Row {
    pub key: &'static Key,
    /// What it needs to have an effect, if that is missing.
    pub lacks: Option<&'static str>,
    /// Whether it is a key of a struct inside the one that is visited, as a layer has those of its field.
    pub is_inherited: bool,
}

/// The field of a struct that a key is kept in. `name` tells apart the keys that share one.
pub trait Slot {
    fn value_type(&self, name: &str) -> ValueType;
    fn set(&mut self, name: &str, node: &Node) -> Result<(), RecipeError>;
    fn get(&self, name: &str) -> Node;
    fn numbers(&self, name: &str, visit: &mut dyn FnMut(f64));

    /// The tables that it holds, each with what a path adds to reach it, such as `[0]`.
    fn tables(&self, _visit: &mut dyn FnMut(&str, &dyn Keyed)) {}
}

/// A struct that has keys. [`keys!`] implements it.
pub trait Keyed {
    fn each_key(&self, visit: &mut dyn FnMut(Row, &dyn Slot));
    fn each_key_mut(&mut self, visit: &mut dyn FnMut(Row, &mut dyn Slot));
    /// With every key at its default.
    fn blank(&self) -> Box<dyn Keyed>;
}

/// Lists the keys of a struct, in the order in which they are printed. A line is one of:
///
/// - `name: KEY;` or, if the field has another name, `name in field: KEY;`
/// - `..field;` for all the keys of a struct that is inside this one.
///
/// Before its semicolon, either may have `, needs "something" if CONDITION`. It has no effect while that fails.
macro_rules! keys {
    ($this:ident: $type:ty = $blank:expr; $($lines:tt)+) => {
        impl Keyed for $type {
            fn each_key(&self, visit: &mut dyn FnMut(Row, &dyn Slot)) {
                let $this = self;
                keys!(@lines $this visit each_key (&) $($lines)+);
            }

            fn each_key_mut(&mut self, visit: &mut dyn FnMut(Row, &mut dyn Slot)) {
                let $this = self;
                keys!(@lines $this visit each_key_mut (&mut) $($lines)+);
            }

            fn blank(&self) -> Box<dyn Keyed> {
                Box::<Self>::new($blank)
            }
        }
    };
    (@lacks) => { None };
    (@lacks $need:expr, $is_met:expr) => { if $is_met { None } else { Some($need) } };
    (@lines $this:ident $visit:ident $method:ident $borrow:tt) => {};
    (@lines $this:ident $visit:ident $method:ident $borrow:tt
        ..$part:ident $(, needs $need:tt if $is_met:expr)?; $($rest:tt)*) => {
        let lacks: Option<&str> = keys!(@lacks $($need, $is_met)?);
        $this.$part.$method(&mut |row, slot| $visit(Row { lacks: lacks.or(row.lacks), is_inherited: true, ..row }, slot));
        keys!(@lines $this $visit $method $borrow $($rest)*);
    };
    (@lines $this:ident $visit:ident $method:ident ($($borrow:tt)+)
        $name:ident in $field:ident: $key:expr $(, needs $need:tt if $is_met:expr)?; $($rest:tt)*) => {
        let row = Row { key: &const { $key.named(stringify!($name)) }, lacks: keys!(@lacks $($need, $is_met)?), is_inherited: false };
        $visit(row, $($borrow)+ $this.$field);
        keys!(@lines $this $visit $method ($($borrow)+) $($rest)*);
    };
    (@lines $this:ident $visit:ident $method:ident $borrow:tt $name:ident: $($rest:tt)*) => {
        keys!(@lines $this $visit $method $borrow $name in $name: $($rest)*);
    };
}
pub(super) use keys;
