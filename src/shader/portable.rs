//! The functions of `shaders/portable`, of which a shader takes only those that it calls.
//!
//! They are written in a part of WGSL that turns into GLSL, HLSL and Godot's language word by word: one
//! statement a line, a type on every variable, brackets round every condition, signed integers only, and
//! no constructor that spreads one value over a vector.
//!
//! Whoever includes them defines `shuffled(table, index)` and `table_length()`. A function whose name ends
//! in `_KIND` is a template, whose words in capitals are filled in for a kind of sum.

use super::{declared, renamed};
use crate::{
    program::Kind,
    recipe::{Generator, Worley},
};

const SOURCE: &str = concat!(
    include_str!("../../shaders/portable/math.wgsl"),
    "\n",
    include_str!("../../shaders/portable/lattice.wgsl"),
    "\n",
    include_str!("../../shaders/portable/simplex.wgsl"),
    "\n",
    include_str!("../../shaders/portable/worley.wgsl"),
    "\n",
    include_str!("../../shaders/portable/gullies.wgsl"),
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

    /// Adds the function for one octave of `kind`, and gives its name. For a generator with no table, `table`
    /// is the salt; and Worley noise takes its jitter after that. Gullies take a carving for `along`, and give the next.
    pub fn kernel(&mut self, kind: Kind, gives: Gives) -> String {
        let is_2d = kind.generator.is_2d();
        let corner = match kind.generator {
            Generator::Perlin2 => format!("{}_facet", kind.gradients),
            generator => format!("{generator}_facet"),
        };
        let (shape, site_count) = match (is_2d, kind.worley) {
            (true, Worley::Border) => ("wide", 25),
            (true, _) => ("flat", 9),
            (false, _) => ("solid", 27),
        };
        let (template, variety) = match kind.generator {
            Generator::Perlin if kind.is_4d() => ("hypercube", kind.fade.to_string()),
            Generator::Perlin | Generator::Perlin2 | Generator::Value => {
                let template = if gives == Gives::Value { "lattice" } else { "sloped_lattice" };
                (template, corner.replace("facet", kind.fade.name()))
            }
            Generator::White => ("white", "noise".into()),
            Generator::Simplex => ("simplex", "solid".into()),
            Generator::Simplex2 => ("simplex", "flat".into()),
            Generator::TilingSimplex => ("tiling", "bumps".into()),
            Generator::Worley | Generator::Worley2 if kind.worley == Worley::Border => {
                ("border", shape.into())
            }
            Generator::Worley | Generator::Worley2 => {
                ("worley", format!("{shape}_{}_{}", kind.metric, kind.worley))
            }
            Generator::Gullies => {
                self.supply("start_carving(), carved()");
                return "carved".into();
            }
        };
        let (name, template) = (format!("{template}_{variety}"), format!("{template}_KIND"));
        if !self.defined.contains(&name) {
            let instance = renamed(definition(&template).unwrap_or_default(), |word| match word {
                _ if word == template => Some(name.clone()),
                "FADE" => Some(format!("{}_fade", kind.fade)),
                "FADE_SLOPE" => Some(format!("{}_fade_slope", kind.fade)),
                "FACET" => Some(corner.clone()),
                "CORNER_COUNT" => Some(if is_2d { "4" } else { "8" }.into()),
                "BUMPS" => Some(if is_2d { "triangle_bumps" } else { "tetrahedron_bumps" }.into()),
                "MEASURE" => Some(format!("{}_measure", kind.worley)),
                "LENGTH" => Some(format!("{}_length", kind.metric)),
                "NEIGHBOUR" => Some(format!("{shape}_neighbour")),
                "SITE_COUNT" => Some(site_count.to_string()),
                "AXES" => Some(format!("vec3f(1.0, 1.0, {:?})", f32::from(!is_2d))),
                _ => None,
            });
            self.define(&name, &instance);
        }
        name
    }
}
