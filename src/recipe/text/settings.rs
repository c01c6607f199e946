//! Every key of one recipe, wherever it stands.

use super::{
    key::{Key, Keyed, ValueType},
    node::Node,
    table::defaults,
};
use crate::{error::RecipeError, recipe::Recipe};

/// One key at one place in a recipe: all that an editor needs to draw its control.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Setting {
    /// The path of its table, such as `layer[0].warp`. The recipe's own is empty.
    pub table: String,
    /// Its whole path, as [`Recipe::set`] takes it.
    pub path: String,
    /// Its name, its words and its range.
    pub key: &'static Key,
    /// What it holds.
    pub value_type: ValueType,
    /// Its value as JSON, or `None` while it is absent.
    pub json: Option<String>,
    /// Whether it is absent by default.
    pub is_optional: bool,
    /// Whether it differs from its default.
    pub is_set: bool,
    /// What it needs to have an effect, if that is missing: `the basis white`, say.
    pub lacks: Option<&'static str>,
}

fn gather(table: &dyn Keyed, path: &str, settings: &mut Vec<Setting>) {
    let mut defaults = defaults(table).into_iter();
    table.each_key(&mut |row, slot| {
        let (name, default) = (row.key.name, defaults.next().unwrap_or(Node::Null));
        let (node, own_path) = (slot.get(name), format!("{path}.{name}").trim_start_matches('.').to_owned());
        settings.push(Setting {
            table: path.into(),
            path: own_path.clone(),
            key: row.key,
            value_type: slot.value_type(name),
            json: serde_json::to_string(&node).ok().filter(|_| node != Node::Null),
            is_optional: default == Node::Null,
            is_set: node != default,
            lacks: row.lacks,
        });
        slot.tables(&mut |step, inner| gather(inner, &format!("{own_path}{step}"), settings));
    });
}

pub fn settings(recipe: &Recipe) -> Vec<Setting> {
    let mut settings = Vec::new();
    gather(recipe, "", &mut settings);
    settings
}

/// A number as people would write it: very large and very small ones get an exponent.
fn short(value: f64) -> String {
    if value == 0.0 || (1e-4..1e8).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

/// Checks the numbers of a struct's own keys, but not those of the structs inside it.
pub fn check_ranges(table: &dyn Keyed) -> Result<(), RecipeError> {
    let mut checked = Ok(());
    table.each_key(&mut |row, slot| {
        let (name, Some([least, greatest])) = (row.key.name, row.key.range.filter(|_| !row.is_inherited))
        else {
            return;
        };
        slot.numbers(name, &mut |number| {
            if checked.is_ok() && !(least..=greatest).contains(&number) {
                let whole = if slot.value_type(name) == ValueType::Whole { "whole " } else { "" };
                let [least, greatest, number] = [least, greatest, number].map(short);
                checked = Err(RecipeError::new(
                    name,
                    format!("expected a {whole}number from {least} to {greatest}, not {number}"),
                ));
            }
        });
    });
    checked
}
