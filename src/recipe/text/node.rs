//! The tree that TOML and JSON both parse to.
//!
//! Neither library's own tree would do: JSON's drops a repeated key in silence, and TOML's cannot
//! hold every seed.

use std::{collections::HashSet, fmt};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::recipe::{limits, words::canonical};

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Null,
    Bool(bool),
    Whole(i128),
    Float(f64),
    Text(String),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

impl Node {
    /// What a table has under this key.
    pub fn entry(&self, name: &str) -> Option<&Self> {
        let Self::Table(entries) = self else { return None };
        entries.iter().find(|(key, _)| key == name).map(|(_, node)| node)
    }
}

/// A key as the schema spells it.
pub fn key(text: &str) -> String {
    match canonical(text).replace('-', "_") {
        key if key == "layers" => "layer".into(),
        key if key == "fields" => "field".into(),
        key if key == "parameters" => "parameter".into(),
        key if key == "scatters" => "scatter".into(),
        key => key,
    }
}

/// The same for a key of the table at `path`. The author's own names keep their spelling.
pub fn key_in(path: &str, text: &str) -> String {
    if matches!(path, "field" | "parameter" | "scatter") { text.to_lowercase() } else { key(text) }
}

/// The keys and indices along a path such as `layer[0].warp`.
pub fn steps(path: &str) -> Vec<String> {
    let mut steps = Vec::<String>::new();
    for step in path.split(['.', '[', ']']).map(str::trim).filter(|step| !step.is_empty()) {
        steps.push(key_in(&steps.join("."), step));
    }
    steps
}

/// How an error message shows what it found.
impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Null => write!(f, "null"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Whole(value) => write!(f, "{value}"),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Text(text) => write!(f, "{:?}", text.chars().take(40).collect::<String>()),
            Self::List(items) => write!(f, "a list of {}", items.len()),
            Self::Table(_) => write!(f, "a table"),
        }
    }
}

impl Serialize for Node {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_none(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            // TOML's integers end at 2^63, and JavaScript's at 2^53.
            Self::Whole(value) if value.abs() > 1 << 53 => serializer.collect_str(value),
            Self::Whole(value) => serializer.serialize_i64(*value as i64),
            Self::Float(value) => serializer.serialize_f64(*value),
            Self::Text(text) => serializer.serialize_str(text),
            Self::List(items) => serializer.collect_seq(items),
            Self::Table(entries) => serializer.collect_map(entries.iter().map(|(key, value)| (key, value))),
        }
    }
}

/// Builds a tree. With a `target` it fails at that path instead, which is how a fault found after
/// parsing gets its line: both parsers add the position to any error.
#[derive(Clone)]
pub struct Walk<'a> {
    path: String,
    depth: usize,
    target: Option<&'a str>,
}

impl<'a> Walk<'a> {
    pub fn new(target: Option<&'a str>) -> Self {
        Self { path: String::new(), depth: 0, target }
    }

    fn child<E: de::Error>(&self, step: &str) -> Result<Self, E> {
        if self.depth == limits::NESTING {
            return Err(E::custom(format!(
                "lists and tables nest more than {} deep; a recipe needs 6",
                limits::NESTING
            )));
        }
        let path = format!("{}{step}", self.path).trim_start_matches('.').into();
        Ok(Self { path, depth: self.depth + 1, target: self.target })
    }

    fn visit<E: de::Error>(&self, node: Node) -> Result<Node, E> {
        if self.target == Some(&self.path) { Err(E::custom("found")) } else { Ok(node) }
    }
}

impl<'de> de::DeserializeSeed<'de> for Walk<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        deserializer.deserialize_any(self)
    }
}

/// Reads a key of the table at `path`. A fault that is raised from here gets the key's own line.
struct NewKey<'a> {
    path: &'a str,
    seen: &'a mut HashSet<String>,
}

impl<'de> de::DeserializeSeed<'de> for NewKey<'_> {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        let name = key_in(self.path, &String::deserialize(deserializer)?);
        if name.len() > 64 {
            return Err(de::Error::custom("a key is longer than any that a recipe has"));
        }
        if !self.seen.insert(name.clone()) {
            return Err(de::Error::custom(format!("duplicate key {name:?}: it is given twice; keep one")));
        }
        Ok(name)
    }
}

impl<'de> de::Visitor<'de> for Walk<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a recipe")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Node, E> {
        self.visit(Node::Null)
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Node, E> {
        self.visit(Node::Bool(value))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Node, E> {
        self.visit(Node::Whole(value.into()))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Node, E> {
        self.visit(Node::Whole(value.into()))
    }

    fn visit_i128<E: de::Error>(self, value: i128) -> Result<Node, E> {
        self.visit(Node::Whole(value))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Node, E> {
        self.visit(Node::Float(value))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        self.visit(Node::Text(text.into()))
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        self.visit(Node::Null)?;
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self.child(&format!("[{}]", items.len()))?)? {
            items.push(item);
        }
        Ok(Node::List(items))
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut table: A) -> Result<Node, A::Error> {
        self.visit(Node::Null)?;
        let mut entries = Vec::new();
        let mut seen = HashSet::new();
        while let Some(name) = table.next_key_seed(NewKey { path: &self.path, seen: &mut seen })? {
            let child = self.child(&format!(".{name}"))?;
            entries.push((name, table.next_value_seed(child)?));
        }
        Ok(Node::Table(entries))
    }
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Walk::new(None))
    }
}
