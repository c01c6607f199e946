//! A setting's value as JSON, and as a recipe file has it.

use wgpu_perlin::Setting;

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
