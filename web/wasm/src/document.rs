//! Changing a recipe's text as a control asks, and keeping the author's comments and order.
//!
//! The library says what the changed recipe is. A small change to the text is kept only if it reads as that recipe.

use toml_edit::{DocumentMut, Item, Table, Value};
use wgpu_perlin::{Recipe, Setting};

use crate::Result;

fn child<'a>(item: &'a mut Item, step: &str) -> Option<&'a mut Item> {
    match step.parse::<usize>() {
        Ok(index) => item.get_mut(index),
        Err(_) => item.as_table_like_mut()?.get_mut(step),
    }
}

pub fn find<'a>(document: &'a mut DocumentMut, path: &[&str]) -> Option<&'a mut Item> {
    path.iter().try_fold(document.as_item_mut(), |item, step| child(item, step))
}

/// Makes tables follow the one before them in the tree, wherever they stood in their own text.
pub fn forget_positions(item: &mut Item) {
    let tables: Vec<&mut Table> = match item {
        Item::Table(table) => vec![table],
        Item::ArrayOfTables(tables) => tables.iter_mut().collect(),
        Item::None | Item::Value(_) => Vec::new(),
    };
    for table in tables {
        table.set_position(None);
        table.iter_mut().for_each(|(_, item)| forget_positions(item));
    }
}

/// `text` with `item` at `path`, or with nothing there.
fn with_item(text: &str, path: &[&str], item: Option<Item>) -> Option<String> {
    let (mut document, (last, parents)) = (text.parse().ok()?, path.split_last()?);
    let parent = find(&mut document, parents)?;
    // A lone formula or amount that grows into a table stays on its line, under its comment.
    let was_lone = parent.get(*last).is_some_and(|old| old.is_value() && !old.is_array());
    let is_inline = parent.is_inline_table() || parents.len() > 1 || was_lone;
    match (item, parent) {
        (None, Item::ArrayOfTables(layers)) => {
            drop(layers.remove(last.parse().ok().filter(|&i| i < layers.len())?))
        }
        (None, Item::Value(Value::Array(layers))) => {
            drop(layers.remove(last.parse().ok().filter(|&i| i < layers.len())?))
        }
        (None, parent) => drop(parent.as_table_like_mut()?.remove(last)?),
        (Some(Item::Table(layer)), Item::ArrayOfTables(layers)) => layers.push(layer),
        (Some(Item::Table(layer)), Item::Value(Value::Array(layers))) => {
            layers.push(layer.into_inline_table())
        }
        (Some(mut item), parent) => {
            if is_inline {
                item.make_value();
            }
            let table = parent.as_table_like_mut()?;
            match (table.get_mut(last), item) {
                (Some(Item::Value(old)), Item::Value(mut new)) => {
                    *new.decor_mut() = old.decor().clone();
                    *old = new;
                }
                (_, item) => drop(table.insert(last, item)),
            }
            parent.as_inline_table_mut().into_iter().for_each(|table| table.fmt());
        }
    }
    Some(document.to_string())
}

const TO_REMOVE: &str = "the line to remove";

/// Marks a value's line, or each line of dotted keys.
fn mark_for_removal(item: &mut Item) {
    match item {
        Item::Value(value) => *value = TO_REMOVE.into(),
        Item::Table(table) if table.is_dotted() => {
            table.iter_mut().for_each(|(_, item)| mark_for_removal(item))
        }
        _ => {}
    }
}

/// `text` without the lines of the key at `path`. A comment above them stays, since it may be a heading.
fn without_lines(text: &str, path: &[&str]) -> Option<String> {
    let (mut document, (_, parents)) = (text.parse().ok()?, path.split_last()?);
    // A layer or a named field takes its comment with it.
    let is_part = matches!(path, ["layer" | "field", _]);
    let shares_line = !find(&mut document, parents)?.is_table();
    if is_part || shares_line {
        return None;
    }
    mark_for_removal(find(&mut document, path)?);
    Some(document.to_string().split_inclusive('\n').filter(|line| !line.contains(TO_REMOVE)).collect())
}

pub fn first_that_reads_as(wanted: &Recipe, mut texts: impl Iterator<Item = String>) -> String {
    let is_wanted = |text: &String| Recipe::from_toml(text).is_ok_and(|read| read == *wanted);
    texts.find(is_wanted).unwrap_or_else(|| wanted.to_toml())
}

/// Takes a key and a value as `--set` does, and refuses a change that leaves no valid recipe.
pub fn set_key(text: &str, key: &str, value: &str) -> Result<String> {
    let old = Recipe::from_toml(text)?;
    let mut wanted = old.clone();
    wanted.set(key, value)?;
    wanted.validate()?;
    if wanted == old {
        return Ok(text.into());
    }
    let path: Vec<_> = key.split(['.', '[', ']']).filter(|step| !step.is_empty()).collect();
    let mut printed: DocumentMut = wanted.to_toml().parse()?;

    // The ways to change the text, from the one that keeps the most of it.
    let as_removed = if value == "none" { without_lines(text, &path) } else { None };
    // A lone number or formula can stand for its table, so the value may belong one step up.
    let written = value.parse::<Value>().ok().filter(|value| !value.is_inline_table());
    let as_written = [&path[..], &path[..path.len() - 1]]
        .map(|path| written.clone().and_then(|value| with_item(text, path, Some(value.into()))));
    let as_printed = (1..=path.len()).rev().filter_map(|length| {
        let mut item =
            find(&mut printed, &path[..length]).filter(|_| value != "none" || length < path.len()).cloned();
        item.iter_mut().for_each(forget_positions);
        with_item(text, &path[..length], item)
    });
    Ok(first_that_reads_as(
        &wanted,
        as_removed.into_iter().chain(as_written.into_iter().flatten()).chain(as_printed),
    ))
}

/// A setting's JSON as it would stand in a recipe file.
pub fn written(json: &serde_json::Value) -> String {
    let joined = |parts: Vec<String>| parts.join(", ");
    match json {
        serde_json::Value::Null => "none".into(),
        serde_json::Value::Array(items) => format!("[{}]", joined(items.iter().map(written).collect())),
        serde_json::Value::Object(table) => format!(
            "{{ {} }}",
            joined(table.iter().map(|(key, value)| format!("{key} = {}", written(value))).collect())
        ),
        plain => plain.to_string(),
    }
}

pub fn value_of(setting: &Setting) -> serde_json::Value {
    setting.json.as_deref().and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default()
}
