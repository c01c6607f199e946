//! The functions of `shaders/portable`, of which a shader takes only those that it calls.
//!
//! They are written in a part of WGSL that turns into GLSL, HLSL and Godot's language word by word: one
//! statement a line, a type on every variable, brackets round every condition, signed integers only, and
//! no constructor that spreads one value over a vector.
//!
//! Whoever includes them defines `shuffled(table, index)` and `table_length()`. A function whose name ends
//! in `_KIND` is a template, whose words in capitals are filled in for a kind of sum.

use super::{declared, renamed};
use crate::{program::Kind, recipe::Basis};

const SOURCE: &str = concat!(
    include_str!("../../shaders/portable/math.wgsl"),
    "\n",
    include_str!("../../shaders/portable/lattice.wgsl"),
    "\n",
    include_str!("../../shaders/portable/simplex.wgsl"),
    "\n",
    include_str!("../../shaders/portable/worley.wgsl"),
    "\n",
    include_str!("../../shaders/portable/fractal.wgsl"),
);

/// The definition of a function, with the comment above it.
fn definition(name: &str) -> Option<&'static str> {
    SOURCE.split("\n\n").find(|paragraph| paragraph.lines().any(|line| declared(line) == Some(name)))
}

/// A name of a recipe's choice, as part of an identifier.
pub fn identifier(choice: impl ToString) -> String {
    choice.to_string().replace('-', "_")
}

/// Definitions, each after those that it calls.
#[derive(Default)]
pub struct Library {
    defined: Vec<String>,
    pub text: String,
}

/// What a kernel gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gives {
    /// `(table, cell, period, t) -> f32`. Only the bases on square cells in 3D have this form.
    Value,
    /// `(table, cell, period, t, along) -> vec2f`: the value, and its derivative along a vector.
    ValueAndDerivative,
}

impl Library {
    /// Adds the functions that `code` calls.
    pub fn supply(&mut self, code: &str) {
        renamed(code, |word| {
            if !self.defined.iter().any(|name| name == word)
                && code.contains(&format!("{word}("))
                && let Some(definition) = definition(word)
            {
                self.define(word, definition);
            }
            None
        });
    }

    fn define(&mut self, name: &str, definition: &str) {
        self.defined.push(name.into());
        self.supply(definition);
        self.text += definition.trim_end();
        self.text += "\n\n";
    }

    /// Adds the function for one octave of `kind`, and gives its name. For white and Worley noise, its
    /// `table` is the salt.
    pub fn kernel(&mut self, kind: Kind, gives: Gives) -> String {
        let corner = match kind.basis {
            Basis::Perlin2 => format!("{}_facet", kind.gradients),
            basis => format!("{basis}_facet"),
        };
        let (template, variety) = match kind.basis {
            Basis::Perlin if kind.is_4d() => ("hypercube", kind.fade.to_string()),
            Basis::Perlin | Basis::Perlin2 | Basis::Value => {
                let template = if gives == Gives::Value { "lattice" } else { "sloped_lattice" };
                (template, corner.replace("facet", kind.fade.name()))
            }
            Basis::White => ("white", "noise".into()),
            Basis::Simplex => ("simplex", "solid".into()),
            Basis::Simplex2 => ("simplex", "flat".into()),
            Basis::Worley => ("worley", kind.worley.to_string()),
        };
        let (name, template) = (format!("{template}_{variety}"), format!("{template}_KIND"));
        if !self.defined.contains(&name) {
            let is_2d = kind.basis.is_2d();
            let instance = renamed(definition(&template).unwrap_or_default(), |word| match word {
                _ if word == template => Some(name.clone()),
                "FADE" => Some(format!("{}_fade", kind.fade)),
                "FADE_SLOPE" => Some(format!("{}_fade_slope", kind.fade)),
                "FACET" => Some(corner.clone()),
                "CORNER_COUNT" => Some(if is_2d { "4" } else { "8" }.into()),
                "BUMPS" => Some(if is_2d { "triangle_bumps" } else { "tetrahedron_bumps" }.into()),
                "MEASURE" => Some(format!("{}_measure", kind.worley)),
                _ => None,
            });
            self.define(&name, &instance);
        }
        name
    }
}
