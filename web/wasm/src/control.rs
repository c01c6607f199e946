//! The controls that the page can draw, each for one key of a recipe.

use serde::Serialize;
use serde_json::Value;
use wgpu_perlin::{Color, Ramp, Setting, ValueType};

const XYZ: &[&str] = &["x", "y", "z"];
const PERIODS: &[&str] = &["256", "1024", "4096", "16384", "65536"];

#[derive(Serialize)]
pub struct Control {
    /// The path that `set_key` takes.
    pub key: String,
    pub label: String,
    pub help: &'static str,
    /// Keys that would have no effect beside this one, and are removed when it is set.
    pub replaces: Vec<String>,
    #[serde(flatten)]
    pub widget: Widget,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Widget {
    /// One slider for a number, or one for each `part` of a list.
    Sliders { values: Vec<f64>, parts: &'static [&'static str], span: Span },
    Choice { value: String, choices: &'static [&'static str] },
    /// `on` and `off` are the values that it sets.
    Switch { value: bool, on: String, off: String },
    Color { value: String },
    Ramp { stops: Vec<Stop>, names: Vec<&'static str> },
    Text { value: String },
}

/// The useful part of a number's range. The recipe's own limits are wider, and the box beside a slider reaches them.
#[derive(Clone, Copy, Serialize)]
pub struct Span {
    pub min: f64,
    pub max: f64,
    pub step: f64,
}

#[derive(Serialize)]
pub struct Stop {
    color: String,
    position: f64,
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

/// A list's numbers, or a lone one.
fn numbers(value: &Value) -> Vec<f64> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    items.iter().filter_map(|item| text(item).parse().ok()).collect()
}

fn color(value: &Value) -> Widget {
    let rgb = match (value.as_str().map(str::parse), &numbers(value)[..]) {
        (Some(Ok(Color(rgb))), _) => rgb,
        (_, &[red, green, blue]) => [red, green, blue],
        (_, grays) => [grays.first().copied().unwrap_or_default(); 3],
    };
    let [red, green, blue] = rgb.map(|part| (part * 255.0).round() as u8);
    Widget::Color { value: format!("#{red:02x}{green:02x}{blue:02x}") }
}

fn ramp(value: &Value) -> Widget {
    // A recipe writes each stop as "#rrggbb position".
    let stop = |entry: &Value| {
        let (color, position) = entry.as_str()?.split_once(' ')?;
        Some(Stop { color: color.into(), position: position.parse().ok()? })
    };
    let stops = value.as_array().into_iter().flatten().filter_map(stop).collect();
    Widget::Ramp { stops, names: Ramp::names().collect() }
}

/// A table has no widget of its own: its keys have theirs.
fn widget(setting: &Setting, value: &Value) -> Option<Widget> {
    if let Some(slider) = setting.key.slider {
        let values = numbers(value);
        let parts = match (setting.key.name, values.len()) {
            (_, 1) => &[""],
            ("levels", _) => &["low", "high"][..],
            _ => XYZ,
        };
        return Some(Widget::Sliders { values, parts, span: Span { min: slider.min, max: slider.max, step: slider.step } });
    }
    Some(match setting.value_type {
        ValueType::Switch => Widget::Switch { value: *value == true, on: "true".into(), off: "false".into() },
        ValueType::Choice(choices) | ValueType::SwitchOrChoice(choices) => {
            Widget::Choice { value: value.as_bool().map_or_else(|| text(value), |is_on| choices[usize::from(is_on)].into()), choices }
        }
        ValueType::Whole if setting.key.name == "period" => Widget::Choice { value: text(value), choices: PERIODS },
        ValueType::Color => color(value),
        ValueType::Ramp => ramp(value),
        ValueType::Formulas => Widget::Text { value: value.as_array()?.iter().map(text).collect::<Vec<_>>().join(", ") },
        ValueType::Table(_) => return None,
        _ => Widget::Text { value: text(value) },
    })
}

/// A switch for a key that may be absent, and the key's widget while it is present. `unstretched` is the ratio of a scale in y
/// to that in x which changes nothing.
pub fn controls(setting: &Setting, unstretched: f64) -> Vec<Control> {
    let (key, value) = (setting.key, setting.json.as_deref().and_then(|json| serde_json::from_str::<Value>(json).ok()));
    let control = |label: String, help, widget| Control { key: setting.path.clone(), label, help, replaces: Vec::new(), widget };
    let label = key.name.replace('_', " ");
    let mut controls = Vec::new();
    if let Some(suggestion) = key.suggestion {
        let switch = Widget::Switch { value: value.is_some(), on: suggestion.into(), off: "none".into() };
        controls.push(control(format!("use {label}"), key.help, switch));
    }
    controls.extend(value.as_ref().and_then(|value| widget(setting, value)).map(|widget| control(label, key.help, widget)));
    if let (ValueType::PerAxis, "scale", Some([x, rest @ ..])) = (setting.value_type, key.name, value.as_ref().map(numbers).as_deref()) {
        let switch = Widget::Switch { value: !rest.is_empty(), on: format!("[{x}, {}]", x * unstretched), off: x.to_string() };
        controls.push(control("stretch".into(), "A scale for each axis, which makes streaks", switch));
    }
    controls
}
