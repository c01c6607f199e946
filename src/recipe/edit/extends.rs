//! `extends`: a file whose keys are an [`Edit`] of another recipe.

use super::{Edit, set::layer_named};
use crate::{
    error::{RecipeError, RecipeErrorKind},
    recipe::{
        Noise, Preset, Recipe,
        advice::validate,
        text::{
            self, Parser,
            node::{Node, key},
            table::{check_version, holds_field, names, read_file, write_file},
        },
    },
};

const KEY: &str = "extends";

/// Gives the recipe in the file that `extends` names.
pub type Opener<'a> = &'a dyn Fn(&str) -> Result<Recipe, RecipeError>;

/// For a recipe that came from no file, and so may open none.
pub fn refuse_file(name: &str) -> Result<Recipe, RecipeError> {
    let message = format!(
        "{name:?} is a file, which only a recipe that is itself read from a file may open; name a preset, or paste its keys"
    );
    Err(RecipeErrorKind::File.at("", message))
}

/// Reads and validates a recipe's text.
pub fn read(text: &str, parse: Parser, open: Opener) -> Result<Recipe, RecipeError> {
    text::read(text, parse, |node| from_tree(node, open))
}

pub fn from_tree(node: &Node, open: Opener) -> Result<Recipe, RecipeError> {
    let Some(name) = node.entry(KEY) else {
        return read_file(node).and_then(|recipe| validate(&recipe).map(|()| recipe));
    };
    check_version(node)?;
    let base =
        base(name, open).map_err(|fault| if fault.file.is_some() { fault } else { fault.within(KEY) })?;
    let mut changes =
        Changes { edit: Edit::new(), base: &base, layer_count: base.layers.len(), own_layers: Vec::new() };
    changes.table(&[], node, Some(&write_file(&base)))?;
    let edited = changes.edit.apply(&base).and_then(|recipe| validate(&recipe).map(|()| recipe));
    edited.map_err(|fault| changes.as_written(fault))
}

fn base(name: &Node, open: Opener) -> Result<Recipe, RecipeError> {
    match name {
        Node::Text(word) if !word.contains(['.', '/', '\\']) => {
            read(Preset::text_of(word)?, text::parse_toml, &refuse_file)
        }
        Node::Text(path) => open(path),
        other => {
            Err(RecipeError::new("", format!("expected a preset's name or a file's in quotes, not {other}")))
        }
    }
}

/// The keys that a new source of a field takes the place of.
fn replaced_by(source: &str) -> Vec<&'static str> {
    let of_noise =
        || names(&Noise::default()).into_iter().chain(["stripes", "rings", "distortion", "center", "abs"]);
    match source {
        "formula" => of_noise().chain(["image"]).collect(),
        "image" => of_noise().chain(["formula"]).collect(),
        "basis" => vec!["formula", "image"],
        _ => Vec::new(),
    }
}

fn is_none(node: &Node) -> bool {
    matches!(node, Node::Null) || matches!(node, Node::Text(text) if text.eq_ignore_ascii_case("none"))
}

/// A file's keys, on their way into an edit.
struct Changes<'a> {
    edit: Edit,
    base: &'a Recipe,
    layer_count: usize,
    /// The index that each of the file's layers has come to, and its path in the file.
    own_layers: Vec<(usize, String)>,
}

impl Changes<'_> {
    fn set(&mut self, path: &[String], node: &Node) {
        let value = toml::Value::try_from(node).ok().filter(|_| !is_none(node));
        let text = value.map_or("none".into(), |value| value.to_string());
        self.edit = std::mem::take(&mut self.edit).set(&path.join("."), &text);
    }

    /// `old` is what the base has at `path`.
    fn table(&mut self, path: &[String], new: &Node, old: Option<&Node>) -> Result<(), RecipeError> {
        let Node::Table(entries) = new else { return Ok(()) };
        let inside = |name: &str| [path, &[name.into()]].concat();
        let has = |name: &str| {
            old.is_some_and(|old| {
                old.entry(name).is_some() || (name == "formula" && matches!(old, Node::Text(_)))
            })
        };
        if old.is_none() {
            self.set(path, &Node::Table(Vec::new()));
        }
        let sources = entries.iter().filter(|(_, node)| holds_field(path) && !is_none(node));
        for name in sources.flat_map(|(source, _)| replaced_by(source)).filter(|name| has(name)) {
            self.set(&inside(name), &Node::Null);
        }
        for (name, node) in entries {
            let old = old.and_then(|old| old.entry(name));
            match (path, name.as_str(), node) {
                ([], KEY | "version" | "$schema", _) => {}
                ([], "layer", Node::List(_) | Node::Table(_)) => self.layers(node, old)?,
                (.., Node::Table(_)) => self.table(&inside(name), node, old)?,
                _ if holds_field(&inside(name)) && !is_none(node) => {
                    self.table(&inside(name), &Node::Table(vec![("formula".into(), node.clone())]), old)?
                }
                _ => self.set(&inside(name), node),
            }
        }
        Ok(())
    }

    /// A layer in a list goes on top, unless the base has one of its name. One under `[layer.NAME]` must be the base's.
    fn layers(&mut self, new: &Node, old: Option<&Node>) -> Result<(), RecipeError> {
        let mut own = Vec::new();
        if let Node::Table(entries) = new {
            for (name, layer) in entries {
                let index = layer_named(self.base, name)
                    .and_then(|found| found.ok_or_else(|| self.base.unknown_layer(name)));
                own.push((
                    format!("layer.{name}"),
                    Some(index.map_err(|fault| fault.within(&format!("layer.{name}")))?),
                    layer.clone(),
                ));
            }
        }
        if let Node::List(layers) = new {
            for (place, mut layer) in layers.iter().cloned().enumerate() {
                let path = format!("layer[{place}]");
                let index = match layer.entry("name") {
                    Some(Node::Text(name)) => layer_named(self.base, &key(name))
                        .map_err(|fault| fault.within(&format!("{path}.name")))?,
                    _ => None,
                };
                if let (Some(_), Node::Table(entries)) = (index, &mut layer) {
                    entries.retain(|(key, _)| key != "name");
                }
                own.push((path, index, layer));
            }
        }
        let mut removed = Vec::new();
        for (written, index, layer) in own {
            let old = index
                .and_then(|index| if let Some(Node::List(layers)) = old { layers.get(index) } else { None });
            let index = index.unwrap_or(self.layer_count);
            self.layer_count += usize::from(index == self.layer_count);
            let path = ["layer".into(), index.to_string()];
            match layer {
                Node::Table(_) => self.table(&path, &layer, old)?,
                _ if is_none(&layer) && old.is_some() => removed.push(index),
                _ => return Err(RecipeError::new(written, format!("expected a table of keys, not {layer}"))),
            }
            self.own_layers.push((index, written));
        }
        // From the top down, so that each index still holds.
        removed.sort_unstable();
        removed
            .into_iter()
            .rev()
            .for_each(|index| self.set(&["layer".into(), index.to_string()], &Node::Null));
        Ok(())
    }

    /// The fault with its layer as the file has it, so that its line is found.
    fn as_written(&self, fault: RecipeError) -> RecipeError {
        let Some((index, rest)) = fault.key.strip_prefix("layer[").and_then(|rest| rest.split_once(']'))
        else {
            return fault;
        };
        let own = self.own_layers.iter().find(|(own, _)| index == own.to_string());
        let layer = own.map_or(format!("layer.{index}"), |(_, written)| written.clone());
        RecipeError { key: layer + rest, ..fault }
    }
}
