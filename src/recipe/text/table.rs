//! Reads and writes the tables of a recipe file, by their keys.

use std::collections::BTreeMap;

use super::{
    key::{Keyed, Slot, ValueType},
    node::Node,
    value::{Value, expected},
};
use crate::{
    error::{RecipeError, RecipeErrorKind},
    recipe::{
        Erosion, Field, Image, Layer, Material, Parameter, Recipe, Rivers, Scatter, Warp, Wave, limits, words,
    },
};

/// The format that this release writes, and the newest that it reads.
pub const VERSION: u32 = 1;

/// A struct that is a table of a file.
pub trait Table: Keyed + PartialEq + Sized {
    /// What a message calls it.
    const NAME: &str;
    /// The key that a lone value stands for, in place of the whole table.
    const LONE_KEY: Option<&str>;

    fn new() -> Self;
}

/// What is known of a table without its type.
pub struct Description {
    pub name: &'static str,
    pub lone_key: Option<&'static str>,
    pub blank: Box<dyn Keyed>,
}

macro_rules! tables {
    ($($type:ty: $name:literal, $lone_key:expr, $new:expr;)+) => {
        $(impl Table for $type {
            const NAME: &str = $name;
            const LONE_KEY: Option<&str> = $lone_key;

            fn new() -> Self {
                $new
            }
        }

        impl Value for $type {
            const TYPE: ValueType = ValueType::Table($name);

            fn read(node: &Node) -> Result<Self, RecipeError> {
                read_table(node)
            }

            fn write(&self) -> Node {
                shortened::<Self>(entries(self))
            }

            fn each_table(&self, visit: &mut dyn FnMut(&str, &dyn Keyed)) {
                visit("", self);
            }
        })+

        pub fn descriptions() -> Vec<Description> {
            vec![$(Description { name: $name, lone_key: $lone_key, blank: Box::new(<$type as Table>::new()) }),+]
        }
    };
}

tables! {
    Recipe: "recipe", None, Self::default();
    Layer: "layer", None, Self::default();
    Field: "field", Some("formula"), Self::default();
    Warp: "warp", Some("amount"), 1.0.into();
    Erosion: "erosion", Some("amount"), 0.3.into();
    Rivers: "rivers", Some("amount"), Self::default();
    Parameter: "parameter", Some("value"), Self::default();
    Image: "image", Some("path"), Self::default();
    Material: "material", None, Self::default();
    Scatter: "scatter", Some("spacing"), Self::default();
}

/// The name of the table at `path` and the key that a lone value stands for in it, if there is such a table.
fn table_at(path: &[String]) -> Option<(&'static str, Option<&'static str>)> {
    let (tables, mut steps) = (descriptions(), path.iter());
    let named = |name: &str| tables.iter().find(|table| table.name == name);
    let mut table = named(Recipe::NAME)?;
    while let Some(step) = steps.next() {
        let mut found = None;
        table.blank.each_key(&mut |row, slot| {
            found = found.or((row.key.name == step).then(|| slot.value_type(step)))
        });
        table = match found? {
            ValueType::Table(inner) => named(inner)?,
            ValueType::Tables(inner) | ValueType::NamedTables(inner) => steps.next().and(named(inner))?,
            _ => return None,
        };
    }
    Some((table.name, table.lone_key))
}

pub fn lone_key(path: &[String]) -> Option<&'static str> {
    table_at(path)?.1
}

/// Whether the table at `path` has the keys of a field.
pub fn holds_field(path: &[String]) -> bool {
    table_at(path).is_some_and(|(name, _)| name == Field::NAME || name == Layer::NAME)
}

pub fn names(table: &dyn Keyed) -> Vec<&'static str> {
    let mut names = Vec::new();
    table.each_key(&mut |row, _| names.push(row.key.name));
    names
}

pub fn layer_only_keys() -> Vec<&'static str> {
    let of_recipe = names(&Recipe::default());
    names(&Layer::default()).into_iter().filter(|name| !of_recipe.contains(name)).collect()
}

fn unknown_key<T: Table>(name: &str, known: &[&str]) -> RecipeError {
    let belongs_to = |table: &dyn Keyed| names(table).contains(&name);
    let message = if T::NAME == Warp::NAME && ["strength", "amplitude", "distortion"].contains(&name) {
        format!("a warp has no {name}; how far it moves the field is its \"amount\"")
    } else if belongs_to(&Image::default()) {
        format!("this key belongs to an image; write image = {{ path = \"FILE\", {name} = ... }}")
    } else if belongs_to(&Material::default()) {
        "this key does not belong here; put it under [material]".into()
    } else if belongs_to(&Scatter::default()) && !belongs_to(&Layer::default()) {
        "this key does not belong here; put it under [scatter.NAME]".into()
    } else if T::NAME == Recipe::NAME && belongs_to(&Layer::default()) {
        "this key does not belong here; put it under [[layer]]".into()
    } else if belongs_to(&Layer::default()) {
        format!("this key belongs to the layer, and not to this {}; move it there", T::NAME)
    } else if belongs_to(&Recipe::default()) || name == "version" || name == "extends" {
        "this key belongs to the whole recipe; put it above the first [[layer]]".into()
    } else if T::NAME == Recipe::NAME && words::lookalike(name, layer_only_keys().into_iter()).is_some() {
        // An edit may give a layer's key with no layer.
        words::unknown("key", name, &[known, &layer_only_keys()].concat())
    } else {
        words::unknown("key", name, known)
    };
    RecipeErrorKind::UnknownKey.at(name, message)
}

fn read_table<T: Table>(node: &Node) -> Result<T, RecipeError> {
    let entries = match (node, T::LONE_KEY) {
        (Node::Table(entries), _) => entries,
        (_, None) => return Err(expected("a table of keys", node)),
        (_, Some(key)) => {
            let table = Node::Table(vec![(key.into(), node.clone())]);
            return read_table(&table).map_err(|fault| RecipeError { key: String::new(), ..fault });
        }
    };
    let (mut table, mut read) = (T::new(), Ok(()));
    table.each_key_mut(&mut |row, slot| {
        let name = row.key.name;
        if let Some((_, node)) = entries.iter().find(|(key, _)| key == name).filter(|_| read.is_ok()) {
            read = slot.set(name, node).map_err(|fault| fault.within(name));
        }
    });
    read?;
    let known = names(&table);
    match entries.iter().find(|(key, _)| !known.contains(&key.as_str())) {
        Some((key, _)) => Err(unknown_key::<T>(key, &known)),
        None => Ok(table),
    }
}

/// What each key of a table holds when nothing sets it.
pub fn defaults(table: &dyn Keyed) -> Vec<Node> {
    let mut defaults = Vec::new();
    table.blank().each_key(&mut |row, slot| defaults.push(slot.get(row.key.name)));
    defaults
}

/// The keys that a printed table has.
fn entries(table: &dyn Keyed) -> Vec<(String, Node)> {
    let (mut entries, mut defaults) = (Vec::new(), defaults(table).into_iter());
    table.each_key(&mut |row, slot| {
        let node = slot.get(row.key.name);
        if defaults.next().as_ref() != Some(&node) || (row.key.is_always_printed && row.lacks.is_none()) {
            entries.push((row.key.name.into(), node));
        }
    });
    entries
}

/// The lone value, if that says it all.
fn shortened<T: Table>(mut entries: Vec<(String, Node)>) -> Node {
    let mut blank = self::entries(&T::new());
    blank.retain(|(key, _)| Some(key.as_str()) != T::LONE_KEY);
    match entries.first() {
        Some((key, _))
            if Some(key.as_str()) == T::LONE_KEY && (entries.len() == 1 || entries[1..] == blank) =>
        {
            entries.swap_remove(0).1
        }
        _ => Node::Table(entries),
    }
}

/// A whole file: the recipe, its version, and in JSON perhaps the address of its schema.
pub fn read_file(node: &Node) -> Result<Recipe, RecipeError> {
    let Node::Table(entries) = node else { return read_table(node) };
    check_version(node)?;
    read_table(&Node::Table(
        entries.iter().filter(|(key, _)| key != "version" && key != "$schema").cloned().collect(),
    ))
}

pub fn check_version(file: &Node) -> Result<(), RecipeError> {
    match file.entry("version").map(|node| (u32::read(node), node)) {
        None | Some((Ok(VERSION), _)) => Ok(()),
        Some((Ok(newer), _)) if newer > VERSION => Err(RecipeError::new(
            "version",
            format!(
                "this recipe is version {newer}, newer than the version {VERSION} that this release reads; upgrade wgpu-perlin"
            ),
        )),
        Some((_, node)) => Err(expected(&VERSION.to_string(), node).within("version")),
    }
}

pub fn write_file(recipe: &Recipe) -> Node {
    Node::Table([vec![("version".into(), Value::write(&VERSION))], entries(recipe)].concat())
}

impl<T: Table> Value for BTreeMap<String, T> {
    const TYPE: ValueType = ValueType::NamedTables(T::NAME);

    fn read(node: &Node) -> Result<Self, RecipeError> {
        let Node::Table(entries) = node else {
            return Err(expected(&format!("a table: start each named {0} with [{0}.NAME]", T::NAME), node));
        };
        let named = |(name, node): &(String, Node)| {
            Ok((name.clone(), read_table(node).map_err(|fault| fault.within(name))?))
        };
        entries.iter().map(named).collect()
    }

    fn write(&self) -> Node {
        Node::Table(self.iter().map(|(name, table)| (name.clone(), Node::Table(entries(table)))).collect())
    }

    fn each_table(&self, visit: &mut dyn FnMut(&str, &dyn Keyed)) {
        self.iter().for_each(|(name, table)| visit(&format!(".{name}"), table));
    }
}

impl Value for Vec<Layer> {
    const TYPE: ValueType = ValueType::Tables(Layer::NAME);

    fn read(node: &Node) -> Result<Self, RecipeError> {
        let Node::List(items) = node else {
            return Err(expected("a list: start each layer with [[layer]]", node));
        };
        // A layer is large. A few too many are left for an edit to mend, or for validation to refuse.
        if items.len() > 64 * limits::LAYERS {
            return Err(RecipeError::new("", limits::wrong_layer_count(items.len())));
        }
        let layer =
            |(i, node)| read_table(node).map_err(|fault: RecipeError| fault.within(&format!("[{i}]")));
        items.iter().enumerate().map(layer).collect()
    }

    fn write(&self) -> Node {
        Node::List(self.iter().map(Value::write).collect())
    }

    fn each_table(&self, visit: &mut dyn FnMut(&str, &dyn Keyed)) {
        self.iter().enumerate().for_each(|(index, layer)| visit(&format!("[{index}]"), layer));
    }
}

/// `stripes` and `rings` share one field.
impl Slot for Option<Wave> {
    fn value_type(&self, name: &str) -> ValueType {
        if name == "stripes" { ValueType::PerAxis } else { ValueType::Number }
    }

    fn set(&mut self, name: &str, node: &Node) -> Result<(), RecipeError> {
        let wave = match (name, node) {
            (_, Node::Null) => return Ok(()),
            ("stripes", Node::List(_)) => Wave::Stripes(Value::read(node)?),
            ("stripes", _) => Wave::Stripes([Value::read(node)?, 0.0]),
            _ => Wave::Rings(Value::read(node)?),
        };
        match self.replace(wave) {
            Some(_) => Err(RecipeError::new("", "a field has stripes or rings, not both; use two layers")),
            None => Ok(()),
        }
    }

    fn get(&self, name: &str) -> Node {
        match (name, self) {
            ("stripes", Some(Wave::Stripes(counts))) => Value::write(counts),
            ("rings", Some(Wave::Rings(count))) => Value::write(count),
            _ => Node::Null,
        }
    }

    fn numbers(&self, name: &str, visit: &mut dyn FnMut(f64)) {
        match (name, *self) {
            ("stripes", Some(Wave::Stripes(counts))) => counts.into_iter().for_each(visit),
            ("rings", Some(Wave::Rings(count))) => visit(count),
            _ => {}
        }
    }
}
