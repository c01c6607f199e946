//! From text to a recipe, and from a fault back to its line.

use serde::de::DeserializeSeed;

use super::{
    decode,
    node::{Node, Walk, steps},
};
use crate::{
    error::{RecipeError, RecipeErrorKind},
    recipe::{Recipe, limits, model::ramp::first_bad_stop},
};

pub type Parser = fn(&str, Walk) -> Result<Node, RecipeError>;

pub fn parse_toml(text: &str, walk: Walk) -> Result<Node, RecipeError> {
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

pub fn parse_json(text: &str, walk: Walk) -> Result<Node, RecipeError> {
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
    RecipeError { line: Some(line), ..RecipeErrorKind::Syntax.at("", message) }
}

pub fn check_length(length: usize) -> Result<(), RecipeError> {
    if length > limits::TEXT {
        return Err(RecipeError::new(
            "",
            format!("a recipe has at most {} KiB of text; is this the right file?", limits::TEXT >> 10),
        ));
    }
    Ok(())
}

/// A key that was left at its default has no line, so its table's must do.
fn line_by(parse: Parser, text: &str, key: &str) -> Option<usize> {
    let mut paths = std::iter::successors(Some(key), |path| Some(path.rsplit_once('.')?.0));
    paths.find_map(|path| parse(text, Walk::new(Some(path))).err()?.line)
}

pub fn line_of(text: &str, key: &str) -> Option<usize> {
    line_by(if decode::is_json(text) { parse_json } else { parse_toml }, text, key)
}

/// The recipe that `build` makes of the text's tree.
pub fn read(
    text: &str,
    parse: Parser,
    build: impl Fn(&Node) -> Result<Recipe, RecipeError>,
) -> Result<Recipe, RecipeError> {
    check_length(text.len())?;
    let text = text.trim_start_matches('\u{feff}');
    let tree = parse(text, Walk::new(None))?;
    build(&tree).map_err(|fault| {
        // It is in a file that this one extends.
        if fault.file.is_some() {
            return fault;
        }
        let fault = RecipeError { line: line_by(parse, text, &fault.key), ..fault };
        let fault = RecipeError { line: line_of_stop(text, &tree, &fault).or(fault.line), ..fault };
        match place_in_file(text, &fault) {
            Some((line, column)) => {
                RecipeError { line: Some(line), column: Some(column), formula: None, ..fault }
            }
            None => fault,
        }
    })
}

/// The line of the stop that is to blame for a fault in a ramp, which may have several lines.
fn line_of_stop(text: &str, tree: &Node, fault: &RecipeError) -> Option<usize> {
    let path = Some(steps(&fault.key)).filter(|path| path.last().is_some_and(|name| name == "ramp"))?;
    let ramp = path.iter().try_fold(tree, |node, step| match node {
        Node::List(items) => items.get(step.parse::<usize>().ok()?),
        _ => node.entry(step),
    })?;
    let items = if let Node::List(items) = ramp { items } else { std::slice::from_ref(ramp) };
    let stop = items
        .iter()
        .find_map(|item| if let Node::Text(stops) = item { first_bad_stop(stops) } else { None })?;
    let is_stop = |line: &str| line.split(['"', '\'', ',']).any(|part| part.trim() == stop);
    Some(fault.line? + text.lines().skip(fault.line? - 1).position(is_stop)?)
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
