//! The table of keys as a JSON Schema, with which editors complete and check recipes.

use serde_json::{Map, Value, json};

use super::{
    key::{Key, ValueType},
    node::Node,
    table::{Description, VERSION, descriptions},
};
use crate::recipe::{Ramp, limits};

fn reference(table: &str) -> Value {
    json!({ "$ref": format!("#/definitions/{table}") })
}

fn list(item: &Value, least: usize, most: usize) -> Value {
    json!({ "type": "array", "items": item, "minItems": least, "maxItems": most })
}

/// The forms that a key's value may take.
fn forms(key: &Key, value_type: ValueType) -> Vec<Value> {
    let (text, any_number) = (json!({ "type": "string" }), json!({ "type": "number" }));
    let ranged = |kind: &str| match key.range {
        Some([least, greatest]) => json!({ "type": kind, "minimum": least, "maximum": greatest }),
        None => json!({ "type": kind }),
    };
    let (number, whole) = (ranged("number"), ranged("integer"));
    match value_type {
        ValueType::Switch => vec![json!({ "type": "boolean" })],
        ValueType::Number => vec![number],
        // A seed that is too long for JSON's numbers is written as text.
        ValueType::Whole => vec![whole, json!({ "type": "string", "pattern": "^[0-9]{16,}$" })],
        ValueType::Numbers(count) => vec![list(&number, count, count)],
        ValueType::Span => vec![list(&number, 2, 2), number],
        ValueType::PerAxis => {
            vec![list(&number, 1, 3), number, json!({ "type": "string", "pattern": "^[0-9.]" })]
        }
        ValueType::Choice(names) if key.takes_any_name => vec![json!({ "enum": names }), text, whole],
        ValueType::Choice(names) => vec![json!({ "enum": names })],
        ValueType::SwitchOrChoice(names) => vec![json!({ "type": "boolean" }), json!({ "enum": names })],
        ValueType::Size => vec![list(&whole, 1, 3), whole, text],
        ValueType::Color => vec![text, list(&any_number, 3, 3), any_number],
        ValueType::Ramp => {
            vec![
                json!({ "enum": Ramp::names().collect::<Vec<_>>() }),
                json!({ "type": "array", "items": text }),
                text,
            ]
        }
        ValueType::Formula => vec![text, any_number],
        ValueType::Curve => vec![list(&list(&any_number, 2, 2), 2, limits::CURVE_POINTS)],
        ValueType::Formulas => vec![list(&json!({ "type": ["string", "number"] }), 1, 4), text],
        ValueType::Text => vec![text],
        ValueType::Table(table) => vec![reference(table)],
        ValueType::Tables(table) => vec![json!({ "type": "array", "items": reference(table) })],
        ValueType::NamedTables(table) => {
            vec![json!({ "type": "object", "additionalProperties": reference(table) })]
        }
    }
}

fn any_of(mut forms: Vec<Value>) -> Value {
    // Beside a reference, a title would be ignored.
    if forms.len() == 1 && forms[0].get("$ref").is_none() {
        forms.remove(0)
    } else {
        json!({ "anyOf": forms })
    }
}

fn definition(Description { lone_key, blank, .. }: &Description) -> Value {
    let (mut properties, mut lone_forms) = (Map::new(), Vec::new());
    blank.each_key(&mut |row, slot| {
        let (key, default) = (row.key, slot.get(row.key.name));
        let forms = forms(key, slot.value_type(key.name));
        if Some(key.name) == *lone_key {
            lone_forms.clone_from(&forms);
        }
        let mut property = any_of(forms);
        let needs = row.lacks.map_or(String::new(), |need| format!(" It needs {need}."));
        (property["title"], property["description"]) =
            (key.label.into(), format!("{}.{needs}", key.help).into());
        if default != Node::Null {
            property["default"] = json!(default);
        }
        properties.insert(key.name.into(), property);
    });
    let table = json!({ "type": "object", "properties": properties, "additionalProperties": false });
    any_of([vec![table], lone_forms].concat())
}

pub fn json_schema() -> String {
    let mut definitions: Map<_, _> =
        descriptions().iter().map(|table| (table.name.into(), definition(table))).collect();
    let mut schema = definitions.remove("recipe").unwrap_or_default();
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "A wgpu-perlin recipe".into();
    schema["definitions"] = definitions.into();
    schema["properties"]["version"] =
        json!({ "description": "The version of the format.", "enum": [VERSION] });
    schema["properties"]["extends"] =
        json!({ "description": "A preset, or a recipe file, whose keys these change.", "type": "string" });
    schema["properties"]["$schema"] =
        json!({ "description": "Where an editor finds this schema.", "type": "string" });
    format!("{schema:#}\n")
}
