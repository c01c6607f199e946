//! What releases have changed in the files of a set, so that one which was begun earlier can be finished, and is not mixed.

use super::options::Output;
use crate::{
    codec::Codec,
    output::{Format, picture::Picture},
    recipe::{Channels, Field, Map, Projection, Recipe, Resolved},
};

/// A file as it is written now.
struct File<'a> {
    recipe: &'a Resolved<'a>,
    picture: &'a Picture,
    format: Format,
}

enum Change {
    /// Such a file is wrong if its revision is below this one, and is rendered again.
    Texels(u32, fn(&File) -> bool),
    /// A set that is not given a codec may have this one for such a picture.
    Codec(Codec, fn(&Picture) -> bool),
    /// The same request may have been stored as this other recipe, with which its set goes on.
    Recipe(fn(&Recipe) -> Option<Recipe>),
}

const CHANGES: [Change; 9] = [
    Change::Texels(1, |file| file.picture.mips || (file.format.has_recipe() && is_gray_paint(file.recipe))),
    // One light for all six faces.
    Change::Texels(2, |file| file.recipe.projection == Projection::Cube && file.recipe.map == Map::Shaded),
    // An opaque alpha is 255, and a grey colour map is colour.
    Change::Texels(3, |file| file.picture.codec == Codec::Bc7 || is_gray_color(file.picture)),
    // An image does not pinch at the poles, and its normals keep their slope at its edges.
    Change::Texels(3, |File { recipe, .. }| has_image(recipe) && recipe.is_globe()),
    Change::Texels(3, |File { recipe, .. }| {
        has_image(recipe) && recipe.has_relief() && recipe.image_wraps() != [true; 2]
    }),
    // Rounding does not decide the normals near a sphere's poles.
    Change::Texels(3, |File { recipe, .. }| recipe.has_relief() && recipe.polar_step(recipe.steps).is_some()),
    Change::Codec(Codec::Bc4, is_gray_color),
    Change::Recipe(at_default_speed),
    Change::Recipe(without_names),
];

/// Whether the recipe is colour only because it paints alpha. Unrevised files hold it as data.
pub fn is_gray_paint(recipe: &Recipe) -> bool {
    recipe.is_color() && recipe.is_gray() && recipe.ramp.is_none() && recipe.map == Map::Color
}

fn is_gray_color(picture: &Picture) -> bool {
    picture.channels == Channels::Gray && picture.is_color()
}

fn has_image(recipe: &Recipe) -> bool {
    recipe.fields().any(|field| field.image.is_some())
}

/// A loop before it picks its speed.
fn at_default_speed(recipe: &Recipe) -> Option<Recipe> {
    let slow = recipe.clone().speed(Recipe::default().speed);
    (recipe.looped && slow != *recipe && slow.looping_speed() == recipe.speed).then_some(slow)
}

/// `text` without the uses of a parameter that change nothing: adding 0 at the end of a sum, or multiplying by 1 at the
/// start of a product.
fn without_neutral(text: &str, name: &str, value: f64) -> String {
    let (text, mut pairs) = (format!("({text})"), Vec::new());
    if value == 0.0 {
        pairs.extend(
            ["+", "-"].iter().flat_map(|sign| [")", ","].map(|end| (format!(" {sign} {name}{end}"), end))),
        );
    } else if value == 1.0 {
        pairs.extend(["(", "+ ", "- "].map(|start| (format!("{start}{name} * "), start)));
    }
    let shorter = pairs.iter().fold(text, |text, (with, without)| text.replace(with, without));
    shorter[1..shorter.len() - 1].into()
}

/// A preset before it has names for its layers, and parameters.
fn without_names(recipe: &Recipe) -> Option<Recipe> {
    let mut plain = recipe.clone();
    let parameters = std::mem::take(&mut plain.parameters);
    plain.layers.iter_mut().for_each(|layer| layer.name.clear());
    for (_, Field { formula, .. }) in plain.fields_mut() {
        let Some(formula) = formula else { continue };
        let shorter = parameters.iter().fold(formula.to_string(), |text, (name, parameter)| {
            without_neutral(&text, name, parameter.value)
        });
        *formula = shorter.parse().ok()?;
    }
    // A formula that still names a parameter is not valid.
    (plain != *recipe && plain.validate().is_ok()).then_some(plain)
}

/// 0 if nothing in such a file has been corrected.
pub fn of(recipe: &Recipe, picture: &Picture, format: Format) -> u32 {
    let file = File { recipe: &Resolved::new(recipe), picture, format };
    let revision = |change: &Change| match *change {
        Change::Texels(revision, applies) if applies(&file) => revision,
        _ => 0,
    };
    CHANGES.iter().map(revision).max().unwrap_or(0)
}

pub fn former_codec(picture: &Picture, output: &Output) -> Option<Codec> {
    CHANGES.iter().find_map(|change| match *change {
        Change::Codec(codec, applies) if output.codec.is_none() && applies(picture) => Some(codec),
        _ => None,
    })
}

/// The other recipes that count as the same request.
pub fn former_recipes(recipe: &Recipe) -> Vec<Recipe> {
    let mut formers = Vec::new();
    for change in CHANGES {
        if let Change::Recipe(undo) = change {
            formers.extend(formers.iter().chain([recipe]).filter_map(undo).collect::<Vec<_>>());
        }
    }
    formers
}
