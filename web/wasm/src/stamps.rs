//! The shapes that a stamp can be given, and giving a field a scatter.

use wgpu_perlin::{Edit, Recipe};

use crate::{
    Result,
    edit::{add_scatter, applied, with_source},
    value::written,
};

/// Picked in place of a scatter's name.
pub const NEW: &str = "+";
pub const SHAPES: [(&str, &str); 7] = [
    ("Dome", "sqrt(max(1 - stamp_x * stamp_x - stamp_y * stamp_y, 0))"),
    (
        "Dome, each of its own height",
        "sqrt(max(1 - stamp_x * stamp_x - stamp_y * stamp_y, 0)) * (0.4 + 0.6 * stamp_random(1))",
    ),
    ("Cone", "max(1 - hypot(stamp_x, stamp_y), 0)"),
    ("Disc, each of its own grey", "step(hypot(stamp_x, stamp_y), 1) * (0.2 + 0.8 * stamp_random(1))"),
    ("Ring", "smoothstep(0.25, 0, abs(hypot(stamp_x, stamp_y) - 0.75))"),
    ("Leaf", "clamp(2 * (1 - stamp_x * stamp_x - abs(stamp_y)), 0, 1)"),
    ("Block", "clamp(5 * (1 - max(abs(stamp_x), abs(stamp_y))), 0, 1)"),
];

/// Gives the field at `table` the scatter that was picked. A field that had none becomes a dome, unless it is a picture.
pub fn pick_scatter(text: &str, table: &str, picked: &str) -> Result<String> {
    let (mut recipe, key) = (Recipe::from_toml(text)?, format!("{table}.stamp"));
    if picked == NEW {
        let names = (1..).map(|number| if number == 1 { "points".into() } else { format!("points{number}") });
        let name: String =
            names.take(99).find(|name| !recipe.scatters.contains_key(name)).unwrap_or_default();
        return pick_scatter(&add_scatter(text, &name)?, table, &name);
    }
    if picked == "none" {
        let edit = Edit::new().overwrite(&key, "none").overwrite(&format!("{table}.combine"), "none");
        // Its formula may have a meaning only in a stamp.
        return applied(edit.clone(), text)
            .or_else(|_| applied(edit.overwrite(&format!("{table}.formula"), "none"), text));
    }
    let mut fields = recipe.fields_mut();
    let has_shape =
        fields.any(|(path, field)| path == table && (field.stamp.is_some() || field.image.is_some()));
    let edit = if has_shape { Edit::new() } else { with_source(text, table, "formula", SHAPES[0].1)? };
    applied(edit.overwrite(&key, &written(&picked.into())), text)
}
