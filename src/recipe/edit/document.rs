//! Changing a recipe's TOML no more than it must change, so that the author's comments and order stay.
//!
//! The recipes before and after are compared as trees, and only the keys that differ are written.

use std::collections::HashMap;

use toml_edit::{DocumentMut, Item, Table, Value};

use super::{Edit, extends, set::expand};
use crate::{
    error::RecipeError,
    recipe::{
        Recipe,
        advice::validate,
        text::{
            self,
            node::{Node, key_in, steps},
            table::write_file,
        },
    },
};

/// Stands for a value until its line is taken out of the text. A comment above that line stays, since it may be a heading.
const TO_REMOVE: &str = "the line to remove";

type Path = Vec<String>;

struct Rewriter<'a> {
    /// How the user wrote some of the new values: a ramp by its name, say.
    spellings: HashMap<Path, &'a str>,
    /// Every key's value, also where the printed recipe leaves it out.
    values: HashMap<Path, Node>,
}

/// A table, or a list of them, under a heading. Any other item stays as it is.
fn headed(item: Item) -> Item {
    match item.into_table() {
        Ok(table) => table.into(),
        Err(other) => other.into_array_of_tables().map_or_else(|other| other, Item::from),
    }
}

/// With a heading for each table that a person would give one.
fn item_of(node: &Node, path: &[String]) -> Option<Item> {
    let mut item = Item::Value(toml::Value::try_from(node).ok()?.to_string().parse().ok()?);
    if path.len() == 1 || (path.len() == 2 && path[0] != "parameter" && path[0] != "material") {
        item = headed(item);
    }
    if let Some(fields) = item.as_table_mut().filter(|_| path == ["field"] || path == ["scatter"]) {
        fields.set_implicit(true);
        for (name, field) in fields.clone() {
            fields.insert(&name, headed(field));
        }
    }
    Some(item)
}

fn mark_for_removal(item: &mut Item) {
    match item {
        Item::Value(value) => *value = TO_REMOVE.into(),
        Item::Table(table) if table.is_dotted() => {
            table.iter_mut().for_each(|(_, item)| mark_for_removal(item))
        }
        _ => *item = Item::None,
    }
}

/// Makes tables follow the one before them in the tree, wherever they stood in the text.
fn forget_positions(table: &mut Table) {
    table.set_position(None);
    table.iter_mut().filter_map(|(_, item)| item.as_table_mut()).for_each(forget_positions);
}

/// For each of the `new` layers, the `old` one that it comes from: an equal one, or else one of its name, or else any.
fn origins(old: &[Node], new: &[Node]) -> Vec<Option<usize>> {
    let likenesses: [&dyn Fn(usize, usize) -> bool; 4] = [
        &|from, to| from == to && old[from] == new[to],
        &|from, to| old[from] == new[to],
        &|from, to| old[from].entry("name") == new[to].entry("name"),
        &|_, _| true,
    ];
    let mut origins = vec![None; new.len()];
    for is_alike in likenesses {
        for to in 0..new.len() {
            let is_free = |&from: &usize| !origins.contains(&Some(from));
            origins[to] = origins[to].or((0..old.len()).filter(is_free).find(|&from| is_alike(from, to)));
        }
    }
    origins
}

impl Rewriter<'_> {
    fn table(&self, table: &mut Item, path: &[String], old: &Node, new: &Node) -> Option<()> {
        let [mut old, mut new] = [old, new].map(Node::clone);
        [&mut old, &mut new].into_iter().for_each(|node| expand(node, path));
        let (Node::Table(old_entries), Node::Table(new_entries)) = (&old, &new) else { return None };
        let dropped = old_entries.iter().filter(|(name, _)| new.entry(name).is_none());
        for (name, _) in
            new_entries.iter().chain(dropped).filter(|(name, _)| old.entry(name) != new.entry(name))
        {
            let is_inline = table.is_value();
            let (keys, own_path) = (table.as_table_like_mut()?, [path, std::slice::from_ref(name)].concat());
            let written =
                keys.iter().map(|(key, _)| key.to_owned()).find(|key| key_in(&path.join("."), key) == *name);
            match (written, new.entry(name).or(self.values.get(&own_path))) {
                (Some(key), Some(value)) => {
                    self.value(keys.get_mut(&key)?, &own_path, old.entry(name), value)?
                }
                (Some(key), None) if is_inline => drop(keys.remove(&key)),
                (Some(key), None) => mark_for_removal(keys.get_mut(&key)?),
                (None, _) if new.entry(name).is_none() => {}
                (None, value) => {
                    let mut item = self.item(value?, &own_path)?;
                    if is_inline {
                        item.make_value();
                    }
                    keys.insert(name, item);
                }
            }
            table.as_inline_table_mut().into_iter().for_each(|table| table.fmt());
        }
        Some(())
    }

    fn item(&self, node: &Node, path: &[String]) -> Option<Item> {
        let spelled = self.spellings.get(path).and_then(|text| text.parse::<Value>().ok());
        let spelled = spelled.filter(|value| !value.is_inline_table() && !matches!(node, Node::Table(_)));
        spelled.map(Item::Value).or_else(|| item_of(node, path))
    }

    fn value(&self, item: &mut Item, path: &[String], old: Option<&Node>, new: &Node) -> Option<()> {
        match (old, new) {
            (Some(Node::List(old)), Node::List(new)) if path == ["layer"] => self.layers(item, old, new),
            _ if item.is_table_like() => self.table(item, path, old.unwrap_or(&Node::Table(Vec::new())), new),
            _ => {
                let (mut value, old) = (self.item(new, path)?.into_value().ok()?, item.as_value_mut()?);
                *value.decor_mut() = old.decor().clone();
                *old = value;
                Some(())
            }
        }
    }

    fn layers(&self, item: &mut Item, old: &[Node], new: &[Node]) -> Option<()> {
        let origins = origins(old, new);
        let layer = |(index, node): (usize, &Node)| {
            let path = ["layer".into(), index.to_string()];
            let Some(origin) = origins[index] else { return item_of(node, &path) };
            let mut layer = item.get(origin)?.clone();
            self.table(&mut layer, &path, &old[origin], node)?;
            if !origins.iter().flatten().is_sorted() {
                layer.as_table_mut().into_iter().for_each(forget_positions);
            }
            Some(layer)
        };
        let layers: Vec<Item> = new.iter().enumerate().map(layer).collect::<Option<_>>()?;
        if let Some(list) = item.as_array_mut() {
            list.clear();
            for layer in layers {
                list.push_formatted(layer.into_value().ok()?);
            }
        } else {
            let tables = layers.into_iter().map(|layer| layer.into_table().ok());
            *item = Item::ArrayOfTables(tables.collect::<Option<_>>()?);
        }
        Some(())
    }
}

pub fn read(text: &str) -> Result<Recipe, RecipeError> {
    extends::read(text, text::parse_toml, &extends::refuse_file)
}

/// `text`, changed to say `wanted`. Where that cannot be done, it is `wanted` as it is printed.
pub fn rewrite(text: &str, wanted: &Recipe, spellings: HashMap<Path, &str>) -> String {
    let value =
        |setting: text::Setting| Some((steps(&setting.path), serde_json::from_str(&setting.json?).ok()?));
    let rewriter =
        Rewriter { spellings, values: text::settings(wanted).into_iter().filter_map(value).collect() };
    let rewritten = || {
        let mut document: DocumentMut = text.parse().ok()?;
        rewriter.table(document.as_item_mut(), &[], &write_file(&read(text).ok()?), &write_file(wanted))?;
        let text: String =
            document.to_string().split_inclusive('\n').filter(|line| !line.contains(TO_REMOVE)).collect();
        (read(&text).ok()? == *wanted).then_some(text)
    };
    rewritten().unwrap_or_else(|| wanted.to_toml())
}

impl Edit {
    /// The same for a recipe's TOML, which keeps its comments and its order. The result is valid.
    pub fn apply_to_toml(&self, text: &str) -> Result<String, RecipeError> {
        let edited = self.apply(&read(text)?)?;
        validate(&edited)?;
        let changes = self.changes.iter().chain(&self.overwrites);
        let spellings = changes.map(|change| (steps(&change.key), change.value.as_str())).collect();
        Ok(rewrite(text, &edited, spellings))
    }
}
