//! Recipes as TOML and JSON.

mod decode;
mod json_schema;
mod key;
mod keys;
mod node;
mod set;
mod settings;
mod table;
mod value;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::DeserializeSeed};

use self::node::{Node, Walk};
pub(super) use self::settings::check_ranges;
pub use self::{
    key::{Key, Slider, ValueType},
    settings::Setting,
};
use super::{Recipe, limits};
use crate::error::RecipeError;

type Parser = fn(&str, Walk) -> Result<Node, RecipeError>;

fn parse_toml(text: &str, walk: Walk) -> Result<Node, RecipeError> {
    toml::Deserializer::parse(text).and_then(|parser| walk.deserialize(parser)).map_err(|error| {
        let span = error.span().unwrap_or_default();
        let line = text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1;
        let message = match (error.message(), text.get(span)) {
            ("duplicate key", Some(key)) => format!("duplicate key {key:?}: it is given twice; keep one"),
            (message, _) => message.replace('\n', "; "),
        };
        syntax_error(text, line, message)
    })
}

fn parse_json(text: &str, walk: Walk) -> Result<Node, RecipeError> {
    let text = &decode::without_json_comments(text);
    let mut parser = serde_json::Deserializer::from_str(text);
    walk.deserialize(&mut parser).and_then(|node| parser.end().map(|()| node)).map_err(|error| {
        let message = error.to_string();
        let message = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        syntax_error(text, error.line(), message.into())
    })
}

/// The first value in a line that is neither a number nor a boolean, and has no quotes.
fn unquoted_value(line: &str) -> Option<&str> {
    let separator = if line.contains('=') { '=' } else { ':' };
    let outside_quotes = line.split('"').step_by(2);
    let values = outside_quotes.flat_map(|part| part.split(separator).skip(1));
    let mut words = values.filter_map(|value| value.trim_start().split([',', '}', ' ', '\t']).next());
    words.find(|word| {
        word.starts_with(|c: char| c.is_alphanumeric() || (c == '#' && word.len() > 3))
            && word.replace('_', "").parse::<f64>().is_err()
            && !["true", "false", "null"].contains(&&*word.to_lowercase())
    })
}

/// Adds what the line suggests about the cause.
fn syntax_error(text: &str, line: usize, mut message: String) -> RecipeError {
    let source = text.lines().nth(line.saturating_sub(1)).unwrap_or_default();
    let comma_in_number = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
    if source.contains(['“', '”', '‘', '’']) {
        message += "; use straight quotes, not curly ones";
    } else if source.contains('\\') {
        message += "; in double quotes a backslash starts an escape, so write a path with / instead";
    } else if source.trim_start().starts_with("```") {
        message += "; remove the Markdown fence around the recipe";
    } else if !source.contains('[') && source.as_bytes().windows(3).any(comma_in_number) {
        message += "; write decimals with a point, not a comma, and lists in [brackets]";
    } else if let Some(word) = unquoted_value(source) {
        message = format!("{word} is text; put it in quotes, as \"{word}\"");
    }
    RecipeError { line: Some(line), ..RecipeError::new("", message) }
}

fn check_length(length: usize) -> Result<(), RecipeError> {
    if length > limits::TEXT {
        return Err(RecipeError::new(
            "",
            format!("a recipe has at most {} KiB of text; is this the right file?", limits::TEXT >> 10),
        ));
    }
    Ok(())
}

fn from_node(node: &Node) -> Result<Recipe, RecipeError> {
    let recipe = table::read_file(node)?;
    recipe.validate()?;
    Ok(recipe)
}

fn from_text(text: &str, parse: Parser) -> Result<Recipe, RecipeError> {
    check_length(text.len())?;
    let text = text.trim_start_matches('\u{feff}');
    from_node(&parse(text, Walk::new(None))?).map_err(|fault| {
        // A key that was left at its default has no line, so its table's must do.
        let mut paths =
            std::iter::successors(Some(fault.key.as_str()), |path| Some(path.rsplit_once('.')?.0));
        let line = paths.find_map(|path| parse(text, Walk::new(Some(path))).err()?.line);
        let fault = RecipeError { line, ..fault };
        match place_in_file(text, &fault) {
            Some((line, column)) => {
                RecipeError { line: Some(line), column: Some(column), formula: None, ..fault }
            }
            None => fault,
        }
    })
}

/// The line and column of a fault in a formula, unless escapes hide the formula's text in the file.
fn place_in_file(text: &str, fault: &RecipeError) -> Option<(usize, u32)> {
    let formula = fault.formula.as_deref()?;
    let line_start: usize = text.split_inclusive('\n').take(fault.line? - 1).map(str::len).sum();
    // The text must fill its quotes: a short formula can also be part of a key or of another formula.
    let is_quoted = |&start: &usize| {
        text[..start].ends_with(['"', '\'', '\n']) && text[start + formula.len()..].starts_with(['"', '\''])
    };
    let start = text[line_start..].match_indices(formula).map(|(at, _)| line_start + at).find(is_quoted)?;
    let before: String =
        text[..start].chars().chain(formula.chars().take(fault.column? as usize - 1)).collect();
    Some((before.split('\n').count(), before.rsplit('\n').next()?.chars().count() as u32 + 1))
}

impl Recipe {
    /// Reads and validates TOML. `docs/recipes.md` has the keys.
    pub fn from_toml(text: &str) -> Result<Self, RecipeError> {
        from_text(text, parse_toml)
    }

    /// Reads and validates JSON with the same keys as the TOML.
    pub fn from_json(text: &str) -> Result<Self, RecipeError> {
        from_text(text, parse_json)
    }

    /// Reads and validates the bytes of a file: TOML or JSON, in UTF-8 or UTF-16.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, RecipeError> {
        check_length(bytes.len())?;
        let text = decode::decode(bytes);
        match decode::without_json_comments(&text).trim_start().chars().next() {
            None => {
                Err(RecipeError::new("", "the recipe is empty; `perlin recipe` prints one to start from"))
            }
            Some('{') => Self::from_json(&text),
            Some(_) => Self::from_toml(&text),
        }
    }

    /// The recipe as TOML, without most of the keys that are at their defaults. It reads back equal.
    pub fn to_toml(&self) -> String {
        // The tree is a table with no nulls and no integers that TOML cannot hold, so this cannot fail.
        toml::to_string(self).unwrap_or_default()
    }
}

/// The keys of a recipe file, in any self-describing format.
impl Serialize for Recipe {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        table::write_file(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Recipe {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_node(&Node::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
