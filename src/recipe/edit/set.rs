//! Changing one key of a recipe by its path.

use crate::{
    error::{RecipeError, RecipeErrorKind},
    recipe::{
        Recipe,
        text::{
            node::{self, Node, Walk, steps},
            parse_toml, settings,
            table::{layer_only_keys, lone_key, read_file, write_file},
        },
        words,
    },
};

/// What a value that stands for a table does to the other keys of that table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LoneValue {
    #[default]
    KeepsTable,
    ReplacesTable,
}

/// What would stand after `=` in a file. Anything else is text, so a shell needs no second pair of quotes.
fn parse_value(text: &str) -> Option<Node> {
    if text.eq_ignore_ascii_case("none") {
        return None;
    }
    match parse_toml(&format!("value = {text}"), Walk::new(None)) {
        Ok(Node::Table(mut entries)) if entries.len() == 1 => entries.pop().map(|(_, value)| value),
        _ => Some(Node::Text(text.into())),
    }
}

/// Writes out the table that a lone amount or formula at `path` stands for, so that it can take another key.
pub fn expand(node: &mut Node, path: &[String]) {
    if let Some(key) = lone_key(path).filter(|_| !matches!(node, Node::Table(_) | Node::List(_))) {
        *node = Node::Table(vec![(key.into(), node.clone())]);
    }
}

/// Sets what `path` leads to, or removes it if there is no `value`. `node` lies `depth` steps along the way.
fn edit(node: &mut Node, path: &[String], depth: usize, value: Option<Node>) -> Result<(), String> {
    let Some(step) = path.get(depth) else {
        *node = value.unwrap_or(Node::Null);
        return Ok(());
    };
    expand(node, &path[..depth]);
    let removes_step = value.is_none() && depth + 1 == path.len();
    let child = match node {
        Node::Table(entries) => {
            // A field has one wave. Nearer the top, these are the author's own names.
            if value.is_some() && depth > 1 && matches!(step.as_str(), "stripes" | "rings") {
                entries.retain(|(key, _)| key != "stripes" && key != "rings");
            }
            let index = entries.iter().position(|(key, _)| key == step).unwrap_or(entries.len());
            if removes_step || (index == entries.len() && value.is_none()) {
                entries.retain(|(key, _)| key != step);
                return Ok(());
            }
            entries.resize(entries.len().max(index + 1), (step.clone(), Node::Table(Vec::new())));
            &mut entries[index].1
        }
        Node::List(items) => {
            let count = items.len();
            let index = step.parse().ok().filter(|&index| index < count + usize::from(value.is_some()));
            let or_new = if value.is_some() { format!(", or {count} to add one") } else { String::new() };
            let index: usize = index
                .ok_or(format!("expected a number in brackets, from 0 to {}{or_new}", count.max(1) - 1))?;
            if removes_step {
                items.remove(index);
                return Ok(());
            }
            items.resize(count.max(index + 1), Node::Table(Vec::new()));
            &mut items[index]
        }
        _ => return Err(format!("{node} has no part {step:?}; set the whole value")),
    };
    edit(child, path, depth + 1, value)
}

/// The path of a layer's key in each layer where it has an effect. If there is none, it goes in all, and the notes say so.
fn in_layers(recipe: &Recipe, name: &str) -> Vec<String> {
    let mut found = settings(recipe);
    found.retain(|setting| setting.key.name == name && setting.table.ends_with(']'));
    let is_idle = found.iter().all(|setting| setting.lacks.is_some());
    found
        .into_iter()
        .filter(|setting| is_idle || setting.lacks.is_none())
        .map(|setting| setting.path)
        .collect()
}

/// The index of the layer that a path's `step` stands for: digits are an index, and anything else is a name.
pub fn layer_named(recipe: &Recipe, step: &str) -> Result<Option<usize>, RecipeError> {
    if let Ok(index) = step.parse() {
        return Ok(Some(index));
    }
    let mut named = recipe
        .layers
        .iter()
        .enumerate()
        .filter(|(_, layer)| !step.is_empty() && node::key(&layer.name) == step);
    match (named.next(), named.next()) {
        (Some((first, layer)), Some((second, _))) => {
            let message = format!(
                "two layers are called {:?}; name one by its number, {first} or {second}",
                layer.name
            );
            Err(RecipeErrorKind::Conflict.at("", message))
        }
        (only, _) => Ok(only.map(|(index, _)| index)),
    }
}

impl Recipe {
    pub(super) fn unknown_layer(&self, name: &str) -> RecipeError {
        let names: Vec<_> =
            self.layers.iter().map(|layer| layer.name.as_str()).filter(|name| !name.is_empty()).collect();
        RecipeErrorKind::UnknownKey.at(
            "",
            match names[..] {
                [] => "these layers have no names; expected a number in brackets, as in layer[0]".into(),
                _ => words::unknown("layer", name, &names),
            },
        )
    }
}

pub fn set(recipe: Recipe, key: &str, text: &str, lone_value: LoneValue) -> Result<Recipe, RecipeError> {
    let (mut path, value) = (steps(key), parse_value(text.trim()));
    if !(1..=6).contains(&path.len()) {
        return Err(RecipeErrorKind::UnknownKey.at(key, "expected a key such as seed or layer[0].octaves"));
    }
    if path.len() == 1 && layer_only_keys().contains(&path[0].as_str()) {
        return in_layers(&recipe, &path[0])
            .iter()
            .try_fold(recipe, |recipe, key| set(recipe, key, text, lone_value));
    }
    if let [table, layer, ..] = &mut path[..]
        && table == "layer"
    {
        let index =
            layer_named(&recipe, layer).and_then(|found| found.ok_or_else(|| recipe.unknown_layer(layer)));
        *layer = index.map_err(|fault| fault.within(key))?.to_string();
    }
    // The ends of a parameter's slider always stay.
    let keeps_table = lone_value == LoneValue::KeepsTable || path[0] == "parameter";
    if keeps_table && !matches!(value, None | Some(Node::Table(_))) {
        path.extend(lone_key(&path).map(String::from));
    }
    let edited = |value: Option<Node>| {
        let mut tree = write_file(&recipe);
        edit(&mut tree, &path, 0, value).map_err(|message| RecipeError::new(key, message))?;
        read_file(&tree)
    };
    let (is_removal, mut changed) = (value.is_none(), edited(value)?);
    // Removing a key that is not there does nothing, but a misspelt one must not pass for that.
    if is_removal && changed == recipe {
        edited(Some(Node::Null))
            .err()
            .filter(|error| error.kind == RecipeErrorKind::UnknownKey)
            .map_or(Ok(()), Err)?;
    }
    let earlier: Vec<_> = recipe.images().collect();
    changed.images_mut().for_each(|(_, image)| image.inherit(&earlier));
    changed.finished = recipe.finished.clone();
    Ok(changed)
}
