//! The controls that the page can draw, each for one key of a recipe.

use serde::Serialize;
use serde_json::Value;
use wgpu_perlin::{Color, Curve, Field, Formula, Ramp, Recipe, Sampler, Setting, ValueType};

use crate::{
    edit::source_keys,
    entry::Entry,
    sources::sources,
    stamps::{NEW, SHAPES},
    value::{value_of, written},
};

const XYZ: &[&str] = &["x", "y", "z"];
const PERIODS: &[&str] = &["256", "1024", "4096", "16384", "65536"];

const CURVE_STEPS: u32 = 64;

/// A key, and its value as in a recipe file.
type Edit = (String, String);

#[derive(Serialize)]
pub struct Control {
    /// The path that `set_key` takes.
    pub key: String,
    pub label: String,
    pub help: &'static str,
    /// Set on a layer's colour while the recipe's ramp hides it.
    #[serde(rename = "isRecolored")]
    pub is_recolored: bool,
    #[serde(flatten)]
    pub widget: Widget,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Widget {
    /// One slider for a number, or one for each `part` of a list.
    Sliders {
        /// As text, since a seed has more digits than a JavaScript number.
        values: Vec<String>,
        parts: &'static [&'static str],
        span: Span,
        /// The least and the greatest that the key takes.
        range: Option<[f64; 2]>,
    },
    Choice {
        value: String,
        choices: &'static [&'static str],
    },
    /// `toggle` turns it the other way for the first time. `restore` brings back all that is now, once it has been turned.
    Switch {
        value: bool,
        toggle: Vec<Edit>,
        restore: Vec<Edit>,
    },
    Source {
        value: String,
        sources: Vec<Entry>,
    },
    /// `line` is the curve at even steps from 0 to 1.
    Curve {
        points: Vec<[f64; 2]>,
        line: Vec<f32>,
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
fn digits(value: &Value) -> Vec<String> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    items.iter().map(|item| text(item).trim_end_matches(".0").into()).collect()
}

fn numbers(value: &Value) -> Vec<f64> {
    digits(value).iter().filter_map(|digits| digits.parse().ok()).collect()
}

impl Widget {
    pub fn slider(value: f64, span: Span) -> Self {
        Self::Sliders { values: vec![value.to_string()], parts: &[""], span, range: None }
    }
}

/// For a field that is one number.
fn number_slider(setting: &Setting, field: &Value) -> Option<Widget> {
    let span = match setting.key.name {
        "hue" => Span { min: -180.0, max: 180.0, step: 1.0 },
        "saturation" => Span { min: 0.0, max: 2.0, step: 0.01 },
        _ => Span { min: 0.0, max: 1.0, step: 0.01 },
    };
    Some(Widget::slider(field.as_str()?.parse().ok()?, span))
}

/// For a field's `stamp`.
pub fn stamp_controls(recipe: &Recipe, setting: &Setting, settings: &[Setting]) -> Vec<Control> {
    let scatters = recipe.scatters.keys().map(|name| Entry::new(name, name));
    let sources = [Entry::new("none", "None")]
        .into_iter()
        .chain(scatters)
        .chain([Entry::new(NEW, "A new scatter")])
        .collect();
    let value = value_of(setting).as_str().unwrap_or("none").into();
    let mut controls =
        vec![Control::new(setting, setting.key.label.into(), Widget::Source { value, sources })];
    let formula = settings
        .iter()
        .find(|other| setting.is_set && other.table == setting.table && other.key.name == "formula");
    controls.extend(formula.map(|formula| {
        let value: String = value_of(formula).as_str().unwrap_or_default().into();
        let own = SHAPES.iter().all(|(_, shape)| *shape != value).then(|| Entry::new(&value, "Its own"));
        let sources = own.into_iter().chain(SHAPES.map(|(label, shape)| Entry::new(shape, label))).collect();
        Control {
            help: "What is drawn around each point",
            ..Control::new(formula, "Stamp shape".into(), Widget::Source { value, sources })
        }
    }));
    controls
}

/// A switch between one number and two.
fn pair_switch(recipe: &Recipe, setting: &Setting, numbers: &[f64]) -> Option<Control> {
    let (&first, rest) = numbers.split_first()?;
    let (label, help, second) = match (setting.value_type, setting.key.name) {
        (ValueType::PerAxis, "scale") => {
            let aspect = f64::from(recipe.size.height) / f64::from(recipe.size.width);
            (
                "Stretch".into(),
                "A scale for each axis, which makes streaks",
                if setting.table.is_empty() { first * aspect } else { first },
            )
        }
        (ValueType::Span, name) => {
            let second = if name == "rotate" { first + 360.0 } else { 2.0 * first };
            (
                format!("Vary {}", setting.key.label.to_lowercase()),
                "Each point takes a number of its own, between two",
                second,
            )
        }
        _ => return None,
    };
    let other = if rest.is_empty() { format!("[{first}, {second}]") } else { first.to_string() };
    Some(Control { help, ..Control::new(setting, label, switch(setting, !rest.is_empty(), &other, &[])) })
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

fn curve(value: &Value) -> Option<Widget> {
    let points: Vec<[f64; 2]> = serde_json::from_value(value.clone()).ok()?;
    let field = Field::from("x".parse::<Formula>().ok()?).curve(Curve::new(points.clone()).ok()?);
    let places: Vec<_> =
        (0..=CURVE_STEPS).map(|step| [f64::from(step) / f64::from(CURVE_STEPS), 0.0, 0.0]).collect();
    let mut line = vec![0.0; places.len()];
    Sampler::new(&Recipe::default().field(field)).ok()?.fill_points(&places, &mut line).ok()?;
    Some(Widget::Curve { points, line })
}

/// A switch that sets a key to `other`. Being on removes the `displaced` keys.
fn switch(setting: &Setting, is_on: bool, other: &str, displaced: &[&Setting]) -> Widget {
    let as_now = |setting: &Setting| (setting.path.clone(), written(&value_of(setting)));
    let removals = displaced.iter().filter(|_| !is_on).map(|other| (other.path.clone(), "none".into()));
    let toggle = removals.chain([(setting.path.clone(), other.into())]).collect();
    let restore =
        [setting].into_iter().chain(displaced.iter().copied().filter(|_| !is_on)).map(as_now).collect();
    Widget::Switch { value: is_on, toggle, restore }
}

/// The keys that would have no effect beside this one, or stand in its way.
fn displaced<'a>(setting: &'a Setting, settings: &'a [Setting]) -> Vec<&'a Setting> {
    let beside = |names: &[&str]| {
        settings
            .iter()
            .filter(|other| other.table == setting.table && other.is_set && names.contains(&other.key.name))
            .collect()
    };
    match setting.key.name {
        "formula" => source_keys(settings, &setting.table).collect(),
        "normalize" | "equalize" => beside(&["levels"]),
        "stripes" | "rings" => beside(&["stripes", "rings"]),
        _ => Vec::new(),
    }
}

/// A table has no widget of its own: its keys have theirs.
fn widget(setting: &Setting, value: &Value) -> Option<Widget> {
    if let Some(slider) = setting.key.slider {
        let values = digits(value);
        let parts = match (setting.key.name, values.len()) {
            (_, 1) => &[""],
            ("levels", _) => &["low", "high"][..],
            ("extent", _) => &["width", "height"],
            _ if setting.value_type == ValueType::Span => &["from", "to"],
            _ => XYZ,
        };
        return Some(Widget::Sliders {
            values,
            parts,
            span: Span { min: slider.min, max: slider.max, step: slider.step },
            range: setting.key.range,
        });
    }
    Some(match setting.value_type {
        ValueType::Curve => curve(value)?,
        ValueType::Choice(choices) | ValueType::SwitchOrChoice(choices) => Widget::Choice {
            value: value.as_bool().map_or_else(|| text(value), |is_on| choices[usize::from(is_on)].into()),
            choices,
        },
        ValueType::Whole if setting.key.name == "period" => {
            Widget::Choice { value: text(value), choices: PERIODS }
        }
        ValueType::Color => color(value),
        ValueType::Ramp => ramp(value),
        ValueType::Formulas => {
            Widget::Text { value: value.as_array()?.iter().map(text).collect::<Vec<_>>().join(", ") }
        }
        ValueType::Table(_) => return None,
        _ => Widget::Text { value: text(value) },
    })
}

impl Control {
    pub fn new(setting: &Setting, label: String, widget: Widget) -> Self {
        Self { key: setting.path.clone(), label, help: setting.key.help, is_recolored: false, widget }
    }
}

/// A switch for a key that may be absent, and the key's widget while it is present.
pub fn controls(recipe: &Recipe, setting: &Setting, settings: &[Setting]) -> Vec<Control> {
    let (key, value, displaced) = (setting.key, value_of(setting), displaced(setting, settings));
    let control = |label: &str, widget| Control::new(setting, label.into(), widget);
    if setting.value_type == ValueType::Table("field") {
        let slider =
            number_slider(setting, &value).map(|slider| control(&format!("{} amount", key.label), slider));
        let (sources, value) = sources(recipe, setting);
        return [control(key.label, Widget::Source { value, sources })].into_iter().chain(slider).collect();
    }
    if let (ValueType::Switch, Some(is_on)) = (setting.value_type, value.as_bool()) {
        return vec![control(key.label, switch(setting, is_on, &(!is_on).to_string(), &displaced))];
    }
    let (is_present, mut controls) = (!value.is_null(), Vec::new());
    // A radius that suits one spacing is refused at another.
    let scatter = setting.table.strip_prefix("scatter.").and_then(|name| recipe.scatters.get(name));
    let radius = scatter.filter(|_| key.name == "radius").map(|scatter| (scatter.spacing / 2.0).to_string());
    if let Some(other) =
        if is_present { setting.is_optional.then_some("none") } else { radius.as_deref().or(key.suggestion) }
    {
        controls.push(control(
            &format!("Use {}", key.label.to_lowercase()),
            switch(setting, is_present, other, &displaced),
        ));
    }
    if key.name == "image" && !is_present {
        // Only a picture that it has had can come back.
        controls.push(control(
            "Use image",
            Widget::Switch { value: false, toggle: Vec::new(), restore: Vec::new() },
        ));
    }
    controls.extend(
        is_present.then(|| widget(setting, &value)).flatten().map(|widget| control(key.label, widget)),
    );
    controls.extend(pair_switch(recipe, setting, &numbers(&value)));
    controls
}
