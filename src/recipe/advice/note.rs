//! One warning.

use std::fmt;

use crate::recipe::{Field, Recipe, text::line_of};

/// A warning about a valid recipe, from [`Recipe::advice`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// What sort of warning it is.
    pub kind: NoteKind,
    /// The path of the key that is most to blame, such as `layer[1].color`.
    pub key: String,
    /// One line, which names a remedy.
    pub message: String,
}

/// What a [`Note`] warns of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoteKind {
    /// A number was rounded, so that the picture tiles or loops. It needs no action.
    Rounded,
    /// A key, a field or a parameter changes nothing.
    NoEffect,
    /// Another key takes most of this one's effect away.
    Overridden,
    /// The picture is flat, stretched, coarse or repeats, say.
    PoorPicture,
}

impl NoteKind {
    pub(super) fn at(self, key: impl Into<String>, message: impl Into<String>) -> Note {
        Note { kind: self, key: key.into(), message: message.into() }
    }
}

impl Note {
    /// The line of its key in the recipe's TOML or JSON, from 1; or that of the key's table, if the key is not written.
    pub fn line_in(&self, text: &str) -> Option<usize> {
        line_of(text, &self.key)
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The path of a `key` of one of the recipe's fields.
pub fn key_of(recipe: &Recipe, field: &Field, key: &str) -> String {
    let table = recipe.clone().fields_mut().find(|(_, other)| *other == field).map(|(table, _)| table);
    table.map_or(key.into(), |table| format!("{table}.{key}"))
}

/// A count to three decimals at most.
pub fn brief(count: f64) -> f64 {
    (count * 1000.0).round() / 1000.0
}
