//! Changing one key of a recipe by its path, as `--set` does.

use super::{
    node::{self, Node, Walk},
    parse_toml,
    table::{read_file, write_file},
};
use crate::{error::RecipeError, recipe::Recipe};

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

/// Writes out the table that a lone amount or formula stands for, so that it can take another key.
fn expand(key: &str, node: &mut Node) {
    let implied = match (key, &*node) {
        (_, Node::Table(_) | Node::List(_)) => return,
        ("warp" | "erosion", _) => "amount",
        ("image", _) => "path",
        ("mask" | "height" | "roughness" | "metallic" | "emission", _) => "formula",
        _ => return,
    };
    *node = Node::Table(vec![(implied.into(), node.clone())]);
}

/// Sets what `path` leads to from `node`, or removes it if there is no `value`.
fn edit(node: &mut Node, path: &[String], value: Option<Node>) -> Result<(), String> {
    let [step, rest @ ..] = path else {
        *node = value.unwrap_or(Node::Null);
        return Ok(());
    };
    let removes_step = value.is_none() && rest.is_empty();
    let child = match node {
        Node::Table(entries) => {
            if removes_step {
                entries.retain(|(key, _)| key != step);
                return Ok(());
            }
            let index = entries.iter().position(|(key, _)| key == step).unwrap_or(entries.len());
            if index == entries.len() {
                if value.is_none() {
                    return Ok(());
                }
                entries.push((step.clone(), Node::Table(Vec::new())));
            }
            let (_, child) = &mut entries[index];
            if !rest.is_empty() {
                expand(step, child);
            }
            child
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
    edit(child, rest, value)
}

impl Recipe {
    /// Sets the key at a path such as `field.land.octaves` or `layer[0].warp.amount`.
    ///
    /// `value` is written as in a recipe file, but text needs no quotes. `none` removes the key. The recipe
    /// is not validated, so that several keys can be set in any order. After an error it is as it was.
    ///
    /// ```
    /// let mut recipe = wgpu_perlin::Recipe::preset("island")?;
    /// recipe.set("field.land.octaves", "4")?;
    /// recipe.set("ramp", "none")?;
    /// assert_eq!((recipe.named_fields["land"].noise.octaves, recipe.ramp), (4, None));
    /// # Ok::<(), wgpu_perlin::RecipeError>(())
    /// ```
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), RecipeError> {
        let mut path = Vec::<String>::new();
        for step in key.split(['.', '[', ']']).map(str::trim).filter(|step| !step.is_empty()) {
            path.push(if matches!(&path[..], [table] if node::has_own_names(table)) {
                step.to_lowercase()
            } else {
                node::key(step)
            });
        }
        if !(1..=6).contains(&path.len()) {
            return Err(RecipeError::new(key, "expected a key such as seed or layer[0].octaves"));
        }
        let value = parse_value(value.trim());
        // A lone number leaves the ends of a parameter's slider as they are.
        if path.len() == 2 && path[0] == "parameter" && !matches!(value, None | Some(Node::Table(_))) {
            path.push("value".into());
        }
        let edited = |value: Option<Node>| {
            let mut tree = write_file(self);
            edit(&mut tree, &path, value).map_err(|message| RecipeError::new(key, message))?;
            read_file(&tree)
        };
        let (is_removal, mut changed) = (value.is_none(), edited(value)?);
        // Removing a key that is not there does nothing, but a misspelt one must not pass for that.
        if is_removal && changed == *self {
            let is_unknown = |error: &RecipeError| !error.message.starts_with("expected");
            edited(Some(Node::Null)).err().filter(is_unknown).map_or(Ok(()), Err)?;
        }
        let earlier: Vec<_> = self.images().collect();
        changed.images_mut().for_each(|(_, image)| image.inherit(&earlier));
        *self = changed;
        Ok(())
    }
}
