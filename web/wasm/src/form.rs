//! Which controls a recipe gets. Their words, ranges, values and faults all come from the library.

use serde::Serialize;
use serde_json::json;
use wasm_bindgen::prelude::*;
use wgpu_perlin::{Blend, Map, NoteKind, Preset, Recipe, Setting};

use crate::{
    control::{Control, Span, Widget, controls, stamp_controls},
    layers::{has_color, title},
    value::value_of,
};

#[derive(Serialize)]
struct Section {
    key: String,
    title: String,
    kind: Kind,
    #[serde(rename = "isHidden")]
    is_hidden: bool,
    /// Of a layer: all its keys, by which the page knows it again after it has moved.
    content: String,
    groups: Vec<Group>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Settings,
    Layer,
    Field,
    Scatter,
}

/// Controls under one heading.
#[derive(Serialize)]
struct Group {
    title: String,
    controls: Vec<Control>,
    /// Whether it starts closed.
    folded: bool,
}

fn capitalized(words: &str) -> String {
    let mut characters = words.chars();
    characters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(characters)
        .collect::<String>()
        .replace('_', " ")
}

/// Whether a recipe opens on its main controls.
fn has_main_controls(recipe: &Recipe) -> bool {
    !recipe.parameters.is_empty() || recipe.layers.iter().any(|layer| !layer.name.is_empty())
}

/// Its parameters, or else how strong each named layer is, or else each layer. There is always one, so that the page holds still.
fn main_controls(recipe: &Recipe, settings: &[Setting]) -> Vec<Control> {
    let at = |path: &str| settings.iter().find(|setting| setting.path == path);
    let slider = |path: String, label: String, value: f64, [min, max]: [f64; 2]| {
        let is_count = max - min >= 8.0 && [value, min, max].iter().all(|number| number.fract() == 0.0);
        let step = if is_count { 1.0 } else { 10f64.powf(((max - min) / 100.0).log10().floor()) };
        Some(Control::new(at(&path)?, label, Widget::slider(value, Span { min, max, step })))
    };
    let parameters = recipe.parameters.iter().filter_map(|(name, parameter)| {
        let reach = 10f64.powf(parameter.value.abs().max(1.0).log10().ceil());
        let min = parameter.min.unwrap_or(if parameter.value < 0.0 { -reach } else { 0.0 });
        let control = slider(
            format!("parameter.{name}.value"),
            capitalized(name),
            parameter.value,
            [min, parameter.max.unwrap_or(reach)],
        )?;
        Some(Control { help: "A number that the recipe's formulas use", ..control })
    });
    let named = recipe.layers.iter().enumerate().filter(|(_, layer)| {
        recipe.parameters.is_empty() && (!layer.name.is_empty() || !has_main_controls(recipe))
    });
    let strengths = named.filter_map(|(index, layer)| match layer.blend {
        Blend::Add => {
            slider(format!("layer[{index}].amplitude"), title(layer, index), layer.amplitude, [-2.0, 2.0])
        }
        _ => slider(format!("layer[{index}].opacity"), title(layer, index), layer.opacity, [0.0, 1.0]),
    });
    parameters.chain(strengths).collect()
}

/// For the table at `path`, and those inside it. A key that lacks something keeps its control while it is set, so that the
/// warning about it can be followed.
fn groups(recipe: &Recipe, settings: &[Setting], path: &str) -> Vec<Group> {
    let mut groups = Vec::<Group>::new();
    for setting in settings.iter().filter(|setting| setting.lacks.is_none() || setting.is_set) {
        let inner = setting.table.strip_prefix(path).filter(|rest| rest.is_empty() || rest.starts_with('.'));
        let (Some(inner), Some(group)) = (inner, setting.key.group) else { continue };
        let inner: Vec<_> = inner.split('.').skip(1).collect();
        let title = capitalized(
            &inner
                .iter()
                .copied()
                .chain((group != "source" || inner.is_empty()).then_some(group))
                .collect::<Vec<_>>()
                .join(" "),
        );
        let mut controls = match setting.key.name {
            "stamp" => stamp_controls(recipe, setting, settings),
            "pace" if recipe.time.is_none() && !setting.is_set => continue,
            _ => controls(recipe, setting, settings),
        };
        if let Some(last) =
            controls.last_mut().filter(|_| setting.is_set && matches!(setting.key.name, "color" | "ramp"))
        {
            let layer = recipe
                .layers
                .iter()
                .enumerate()
                .find(|(index, _)| setting.table == format!("layer[{index}]"));
            let shows_ramp = recipe.ramp.is_some() && matches!(recipe.map, Map::Color | Map::Shaded);
            last.is_recolored = shows_ramp && layer.is_some_and(|(_, layer)| has_color(layer));
        }
        if let Some(known) = groups.iter_mut().find(|known| known.title == title) {
            known.controls.extend(controls);
            continue;
        }
        let folded =
            matches!(group, "curves" | "animation" | "pattern") || (group == "shaping" && !inner.is_empty());
        groups.insert(if group == "paint" { 0 } else { groups.len() }, Group { title, controls, folded });
    }
    groups
}

/// The controls and warnings for a recipe's text, or its fault.
#[wasm_bindgen]
pub fn describe(text: &str) -> String {
    let recipe = match Recipe::from_toml(text) {
        Ok(recipe) => recipe,
        Err(fault) => {
            return json!({ "fault": { "line": fault.line, "message": fault.to_string() } }).to_string();
        }
    };
    let settings = recipe.settings();
    let section = |path: &str, title: &str, kind| {
        let key = if path.is_empty() { "texture" } else { path }.into();
        Section {
            key,
            title: title.into(),
            kind,
            is_hidden: false,
            content: String::new(),
            groups: groups(&recipe, &settings, path),
        }
    };
    let main = Group { title: String::new(), controls: main_controls(&recipe, &settings), folded: false };
    let mut sections = vec![
        Section { groups: vec![main], ..section("adjust", "Adjust", Kind::Settings) },
        section("", "Texture", Kind::Settings),
    ];
    let contents = settings.iter().find(|setting| setting.path == "layer").map(value_of).unwrap_or_default();
    sections.extend(recipe.layers.iter().enumerate().map(|(index, layer)| Section {
        is_hidden: layer.hidden,
        content: contents[index].to_string(),
        ..section(&format!("layer[{index}]"), &title(layer, index), Kind::Layer)
    }));
    sections
        .extend(recipe.named_fields.keys().map(|name| section(&format!("field.{name}"), name, Kind::Field)));
    sections
        .extend(recipe.scatters.keys().map(|name| section(&format!("scatter.{name}"), name, Kind::Scatter)));
    sections.push(section("material", "Material", Kind::Settings));
    let paths = settings.iter().filter(|setting| setting.path.ends_with(".image.path"));
    let images: Vec<_> = paths.map(value_of).collect();
    // Rounding needs no action, and an overridden colour is marked beside its control.
    let advice = recipe
        .advice()
        .into_iter()
        .filter(|note| !matches!(note.kind, NoteKind::Rounded | NoteKind::Overridden));
    let notes: Vec<_> = advice.map(|note| note.message).collect();
    let first = if has_main_controls(&recipe) { "adjust" } else { "texture" };
    json!({ "form": { "sections": sections, "first": first, "notes": notes, "images": images, "width": recipe.cells()[0] } }).to_string()
}

#[wasm_bindgen]
pub fn presets() -> String {
    let entry = |preset: &Preset| json!({ "name": preset.name(), "description": preset.description() });
    json!(Preset::ALL.iter().map(entry).collect::<Vec<_>>()).to_string()
}
