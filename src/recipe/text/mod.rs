//! Recipes as TOML and JSON.

pub mod decode;
mod json_schema;
mod key;
mod keys;
pub mod node;
mod parse;
mod settings;
pub mod table;
mod value;

pub use self::{
    json_schema::json_schema,
    key::{Key, Keyed, Slider, ValueType},
    parse::{Parser, check_length, line_of, parse_json, parse_toml, read},
    settings::{Setting, check_ranges, settings},
};
