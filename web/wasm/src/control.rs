//! The controls that the page can draw, each for one key of a recipe.

use serde::Serialize;
use wgpu_perlin::{Color, Ramp, Recipe};

#[derive(Serialize)]
pub struct Control {
    /// The path that `set_key` takes.
    key: String,
    label: String,
    help: &'static str,
    /// Keys that would have no effect beside this one, and are removed when it is set.
    replaces: Vec<String>,
    #[serde(flatten)]
    widget: Widget,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Widget {
    /// One slider for a number, or one for each `part` of a list.
    Sliders {
        values: Vec<f64>,
        parts: &'static [&'static str],
        span: Span,
    },
    Choice {
        value: String,
        choices: Vec<&'static str>,
    },
    /// `on` and `off` are the values that it sets.
    Switch {
        value: bool,
        on: String,
        off: String,
    },
    Color {
        value: String,
    },
    Ramp {
        stops: Vec<Stop>,
        names: Vec<&'static str>,
    },
    Text {
        value: String,
    },
}

/// The useful part of a number's range. The recipe's own limits are wider, and the box beside a slider reaches them.
#[derive(Clone, Copy, Serialize)]
pub struct Span {
    min: f64,
    max: f64,
    step: f64,
}

pub const fn span(min: f64, max: f64, step: f64) -> Span {
    Span { min, max, step }
}

#[derive(Serialize)]
pub struct Stop {
    color: String,
    position: f64,
}

impl Widget {
    pub fn slider(value: impl Into<f64>, span: Span) -> Self {
        Self::Sliders { values: vec![value.into()], parts: &[""], span }
    }

    pub fn sliders(values: &[f64], parts: &'static [&'static str], span: Span) -> Self {
        Self::Sliders { values: values.into(), parts, span }
    }

    pub fn switch(value: bool) -> Self {
        Self::Switch { value, on: "true".into(), off: "false".into() }
    }

    pub fn color(Color(rgb): Color) -> Self {
        let [red, green, blue] = rgb.map(|part| (part * 255.0).round() as u8);
        Self::Color { value: format!("#{red:02x}{green:02x}{blue:02x}") }
    }

    pub fn ramp(ramp: &Ramp) -> Self {
        // A recipe writes each stop as "#rrggbb position".
        let written = serde_json::to_value(Recipe::default().ramp(ramp.clone())).unwrap_or_default();
        let stop = |entry: &serde_json::Value| {
            let (color, position) = entry.as_str()?.split_once(' ')?;
            Some(Stop { color: color.into(), position: position.parse().ok()? })
        };
        let stops = written["ramp"].as_array().into_iter().flatten().filter_map(stop).collect();
        Self::Ramp { stops, names: Ramp::names().collect() }
    }
}

/// A widget with every case of one of the library's choices.
macro_rules! choice {
    ($type:ident, $value:expr) => {
        Widget::Choice {
            value: $value.name().into(),
            choices: $type::ALL.iter().map(|case| case.name()).collect(),
        }
    };
}
pub(crate) use choice;

/// Controls under one heading, for the keys of one table.
#[derive(Serialize)]
pub struct Group {
    title: String,
    controls: Vec<Control>,
    /// Whether it starts closed.
    folded: bool,
    /// The table's path, with its dot.
    #[serde(skip)]
    prefix: String,
}

impl Group {
    pub fn new(title: impl Into<String>, table: &str) -> Self {
        let prefix = if table.is_empty() { String::new() } else { format!("{table}.") };
        Self { title: title.into(), controls: Vec::new(), folded: false, prefix }
    }

    pub fn folded(self) -> Self {
        Self { folded: true, ..self }
    }

    /// Labels are the keys' own names, so the controls teach the text.
    pub fn add(&mut self, key: &str, help: &'static str, widget: Widget) {
        self.add_labelled(&key.replace(['_', '.'], " "), key, help, widget);
    }

    pub fn add_labelled(&mut self, label: &str, key: &str, help: &'static str, widget: Widget) {
        let key = format!("{}{key}", self.prefix);
        self.controls.push(Control { key, label: label.into(), help, replaces: Vec::new(), widget });
    }

    /// Makes the first control stand in for the rest of this group, and for all of `other`.
    pub fn let_first_replace_all(&mut self, other: &Self) {
        if let [first, rest @ ..] = &mut self.controls[..] {
            first.replaces = rest.iter().chain(&other.controls).map(|control| control.key.clone()).collect();
        }
    }

    /// A switch that gives the key its `first_value`, or removes it.
    pub fn add_presence(&mut self, key: &str, help: &'static str, is_present: bool, first_value: &str) {
        let switch = Widget::Switch { value: is_present, on: first_value.into(), off: "none".into() };
        self.add_labelled(&format!("use {key}"), key, help, switch);
    }

    /// That switch, and the key's `widget` while it is present.
    pub fn add_optional(&mut self, key: &str, help: &'static str, first_value: &str, widget: Option<Widget>) {
        self.add_presence(key, help, widget.is_some(), first_value);
        if let Some(widget) = widget {
            self.add(key, help, widget);
        }
    }
}
