//! Which controls a recipe gets. Their words, ranges, values and faults all come from the library.

use serde::Serialize;
use serde_json::json;
use wasm_bindgen::prelude::*;
use wgpu_perlin::{Preset, Recipe, Setting};

use crate::{
    control::{Control, controls},
    files,
};

#[derive(Serialize)]
struct Section {
    key: String,
    title: String,
    kind: Kind,
    groups: Vec<Group>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Settings,
    Layer,
    Field,
}

/// Controls under one heading.
#[derive(Serialize)]
struct Group {
    title: String,
    controls: Vec<Control>,
    /// Whether it starts closed.
    folded: bool,
}

/// The keys of the same table that a formula leaves with no effect.
fn displaced(formula: &Setting, settings: &[Setting]) -> Vec<String> {
    let is_of_noise = |other: &&Setting| matches!(other.key.group, Some("source" | "pattern")) && other.path != formula.path;
    let beside = settings.iter().filter(|other| other.table == formula.table && other.is_set);
    beside.filter(is_of_noise).map(|other| other.path.clone()).collect()
}

/// For the table at `path`, and those inside it. A key that lacks something keeps its control while it is set, so that the
/// warning about it can be followed.
fn groups(recipe: &Recipe, settings: &[Setting], path: &str) -> Vec<Group> {
    let mut groups = Vec::<Group>::new();
    for setting in settings.iter().filter(|setting| setting.lacks.is_none() || setting.is_set) {
        let inner = setting.table.strip_prefix(path).filter(|rest| rest.is_empty() || rest.starts_with('.'));
        let (Some(inner), Some(group)) = (inner, setting.key.group) else { continue };
        let title = format!("{} {group}", inner.replace('.', " ")).trim().to_owned();
        let unstretched = if path.is_empty() { f64::from(recipe.size.height) / f64::from(recipe.size.width) } else { 1.0 };
        let mut controls = controls(setting, unstretched);
        if let Some(switch) = controls.first_mut().filter(|_| setting.key.name == "formula") {
            switch.replaces = displaced(setting, settings);
        }
        if let Some(known) = groups.iter_mut().find(|known| known.title == title) {
            known.controls.extend(controls);
            continue;
        }
        let place = if title == "paint" { 1 } else { groups.len() };
        groups.insert(place, Group { title, controls, folded: matches!(group, "curves" | "animation") });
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
        Section { key, title: title.into(), kind, groups: groups(&recipe, &settings, path) }
    };
    let layer = |index: usize| section(&format!("layer[{index}]"), &format!("Layer {}", index + 1), Kind::Layer);
    let mut sections = vec![section("", "Texture", Kind::Settings)];
    sections.extend((0..recipe.layers.len()).map(layer));
    sections.extend(recipe.named_fields.keys().map(|name| section(&format!("field.{name}"), name, Kind::Field)));
    sections.push(section("material", "Material", Kind::Settings));
    let mut notes = recipe.notes();
    notes.extend(files::size_fault(&recipe));
    json!({ "form": { "sections": sections, "notes": notes } }).to_string()
}

#[wasm_bindgen]
pub fn presets() -> String {
    let entry = |preset: &Preset| json!({ "name": preset.name(), "description": preset.description() });
    json!(Preset::ALL.iter().map(entry).collect::<Vec<_>>()).to_string()
}
