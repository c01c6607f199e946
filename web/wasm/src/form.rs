//! Which controls a recipe gets. Values, choices and faults all come from the library.

use serde::Serialize;
use serde_json::json;
use wasm_bindgen::prelude::*;
use wgpu_perlin::{
    Basis, Blend, Channels, Fade, Field, Fractal, Gradients, Layer, Map, Metric, Noise, NormalY, Paint,
    Preset, Projection, Ramp, Recipe, Scale, Seamless, Shape, Wave, Worley,
};

use crate::{
    control::{Group, Span, Widget, choice, span},
    files,
};

const SHARE: Span = span(0.0, 1.0, 0.005);
const INNER_SHARE: Span = span(0.01, 0.99, 0.01);
const DRIFT: Span = span(-4.0, 4.0, 0.05);
const PAN: Span = span(-8.0, 8.0, 0.05);
const XYZ: &[&str] = &["x", "y", "z"];
const PERIODS: [&str; 5] = ["256", "1024", "4096", "16384", "65536"];
const FIRST_RAMP: &str = "\"#1b2a49, #e8d9b5\"";

#[derive(Serialize)]
struct Section {
    key: String,
    title: String,
    kind: Kind,
    groups: Vec<Group>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Settings,
    Layer,
    Field,
}

/// `unstretched_y` is the scale in y that changes nothing.
fn add_scale(group: &mut Group, help: &'static str, scale: Scale, unstretched_y: f64, span: Span) {
    let values: Vec<_> = [Some(scale.x), scale.y, scale.z].into_iter().flatten().collect();
    group.add("scale", help, Widget::sliders(&values, if values.len() == 1 { &[""] } else { XYZ }, span));
    let (on, off) = (format!("[{}, {unstretched_y}]", scale.x), scale.x.to_string());
    let switch = Widget::Switch { value: scale.y.is_some(), on, off };
    group.add_labelled("stretch", "scale", "A scale for each axis, which makes streaks", switch);
}

fn add_seed(group: &mut Group, help: &'static str, seed: Option<u64>) {
    group.add_optional(
        "seed",
        help,
        "1",
        seed.map(|seed| Widget::slider(seed as f64, span(0.0, 100.0, 1.0))),
    );
}

fn add_ramp(group: &mut Group, help: &'static str, ramp: Option<&Ramp>) {
    group.add_optional("ramp", help, FIRST_RAMP, ramp.map(Widget::ramp));
}

/// A key of another basis keeps its control while it is set, so that the warning about it can be followed.
fn add_noise(group: &mut Group, noise: &Noise) {
    let default = Noise::default();
    let has_cell_keys =
        (noise.worley, noise.metric, noise.jitter) != (default.worley, default.metric, default.jitter);
    group.add("basis", "The kind of noise", choice!(Basis, noise.basis));
    if matches!(noise.basis, Basis::Worley | Basis::Worley2) || has_cell_keys {
        group.add("worley", "What is measured in each cell", choice!(Worley, noise.worley));
        group.add("metric", "Round spots, diamonds or squares", choice!(Metric, noise.metric));
        group.add("jitter", "From a regular grid to scattered cells", Widget::slider(noise.jitter, SHARE));
    }
    if matches!(noise.basis, Basis::Perlin | Basis::Perlin2 | Basis::Value) || noise.fade != default.fade {
        group.add("fade", "The curve that blends a cell's corners", choice!(Fade, noise.fade));
    }
    if noise.basis == Basis::Perlin2 || noise.gradients != default.gradients {
        group.add("gradients", "The directions of the slopes", choice!(Gradients, noise.gradients));
    }
    if noise.basis == Basis::White || noise.block != default.block {
        group.add("block", "Texels along a block", Widget::slider(noise.block, span(1.0, 64.0, 1.0)));
    }
    if noise.basis != Basis::White {
        add_scale(group, "Higher is finer", noise.scale, noise.scale.x, span(0.25, 16.0, 0.25));
    }
    group.add(
        "octaves",
        "How many finer copies are added",
        Widget::slider(noise.octaves, span(1.0, 12.0, 1.0)),
    );
    let first_octave = Widget::slider(noise.first_octave, span(0.0, 8.0, 1.0));
    group.add("first_octave", "Skips the coarsest octaves", first_octave);
    group.add("fractal", "How the octaves are folded", choice!(Fractal, noise.fractal));
    group.add("persistence", "Higher is rougher", Widget::slider(noise.persistence, span(0.0, 1.0, 0.01)));
    group.add(
        "lacunarity",
        "How much finer each octave is",
        Widget::slider(noise.lacunarity, span(1.0, 4.0, 0.05)),
    );
    add_seed(group, "Sets this noise apart from the others", noise.seed);
    group.add("offset", "Moves this noise alone, in its own cells", Widget::sliders(&noise.offset, XYZ, PAN));
    let rotate = noise.rotate.map(|degrees| Widget::slider(degrees, span(-180.0, 180.0, 1.0)));
    group.add_optional("rotate", "Turns the noise, in degrees", "90", rotate);
    let drift = noise.drift.map(|drift| Widget::sliders(&drift, XYZ, DRIFT));
    group.add_optional("drift", "Slides this noise in an animation, in cells per second", "[1, 0]", drift);
}

fn curves(title: String, table: &str, shape: &Shape) -> Group {
    let mut group = Group::new(title, table).folded();
    let levels = shape.levels.map(|levels| Widget::sliders(&levels, &["low", "high"], SHARE));
    group.add_optional("levels", "The values that become black and white", "[0.3, 0.7]", levels);
    let inner_share = |value: Option<f64>| value.map(|value| Widget::slider(value, INNER_SHARE));
    group.add_optional("bias", "Higher is lighter", "0.5", inner_share(shape.bias));
    group.add_optional("gain", "Higher has more contrast", "0.7", inner_share(shape.gain));
    let terraces = shape.terraces.map(|count| Widget::slider(count, span(2.0, 32.0, 1.0)));
    group.add_optional("terraces", "The number of flat steps", "6", terraces);
    if shape.terraces.is_some() || shape.riser != 0.0 {
        group.add("riser", "The share of each step that slopes", Widget::slider(shape.riser, SHARE));
    }
    group
}

/// A wave or a fold, which only a noise can take.
fn add_pattern(group: &mut Group, field: &Field) {
    let cycles = span(0.0, 12.0, 0.25);
    let (stripes, rings) = match field.wave {
        Some(Wave::Stripes(counts)) => (Some(Widget::sliders(&counts, XYZ, cycles)), None),
        Some(Wave::Rings(count)) => (None, Some(Widget::slider(count, cycles))),
        _ => (None, None),
    };
    group.add_optional("stripes", "Straight bands, in cycles per cell", "1", stripes);
    group.add_optional("rings", "Round bands, in cycles per cell", "2", rings);
    if matches!(field.wave, Some(Wave::Rings(_))) || field.center.is_some() {
        let center = field.center.map(|center| Widget::sliders(&center, XYZ, PAN));
        group.add_optional("center", "The middle of the rings, in cells", "[0, 0]", center);
    }
    if field.wave.is_some() || field.distortion != Field::default().distortion {
        let distortion = Widget::slider(field.distortion, span(0.0, 5.0, 0.05));
        group.add("distortion", "How far the noise bends the bands", distortion);
    }
    group.add("abs", "Folds the noise at its middle", Widget::switch(field.abs));
}

/// `role` starts each heading, where one section has several fields.
fn field_groups(role: &str, table: &str, field: &Field) -> Vec<Group> {
    let title = |name: &str| format!("{role} {name}").trim().to_string();
    let (mut source, mut shaping) = (Group::new(title("source"), table), Group::new(title("shaping"), table));
    let formula = field.formula.as_ref().map(|formula| Widget::Text { value: formula.to_string() });
    source.add_optional(
        "formula",
        "Arithmetic on named fields, u and v, in place of a noise",
        "\"u\"",
        formula,
    );
    if field.formula.is_none() {
        add_noise(&mut source, &field.noise);
        add_pattern(&mut shaping, field);
        source.let_first_replace_all(&shaping);
    }
    shaping.add_presence("erosion", "Carves gullies down the slopes", field.erosion.is_some(), "0.4");
    if let Some(erosion) = field.erosion {
        let (scale, octaves) = (span(0.5, 8.0, 0.25), span(1.0, 8.0, 1.0));
        shaping.add("erosion.amount", "How steep the gullies are", Widget::slider(erosion.amount, SHARE));
        shaping.add("erosion.scale", "Higher is finer", Widget::slider(erosion.scale, scale));
        shaping.add("erosion.octaves", "How often they branch", Widget::slider(erosion.octaves, octaves));
    }
    shaping.add_presence("warp", "Bends the field by another noise", field.warp.is_some(), "0.3");
    let mut groups = vec![source, shaping];
    if let Some(warp) = &field.warp {
        let mut group = Group::new(title("warp"), &format!("{table}.warp"));
        group.add("amount", "How far it bends, in cells", Widget::slider(warp.amount, span(0.0, 2.0, 0.01)));
        add_noise(&mut group, &warp.noise);
        groups.push(group);
    }
    groups.push(curves(title("curves"), table, &field.shape));
    groups
}

fn layer_section(index: usize, layer: &Layer) -> Section {
    let key = format!("layer[{index}]");
    let mut paint = Group::new("paint", &key);
    paint.add("color", "The paint's colour", Widget::color(layer.color));
    add_ramp(&mut paint, "Colours this layer by its value", layer.ramp.as_ref());
    paint.add("amplitude", "How strong the paint is", Widget::slider(layer.amplitude, span(-2.0, 2.0, 0.01)));
    paint.add("blend", "How it meets the layers under it", choice!(Blend, layer.blend));
    paint.add("opacity", "How much of it shows", Widget::slider(layer.opacity, SHARE));
    paint.add("paint", "The channels that it paints", choice!(Paint, layer.paint));
    let first_mask = "{ seed = 9, octaves = 5, levels = [0.48, 0.55] }";
    paint.add_presence("mask", "Shows the layer only in places", layer.mask.is_some(), first_mask);

    let mut groups = field_groups("", &key, &layer.field);
    groups.insert(1, paint);
    groups.extend(layer.mask.iter().flat_map(|mask| field_groups("mask", &format!("{key}.mask"), mask)));
    Section { key, title: format!("Layer {}", index + 1), kind: Kind::Layer, groups }
}

fn texture_section(recipe: &Recipe) -> Section {
    let mut layout = Group::new("layout", "");
    add_scale(&mut layout, "Cells across the texture", recipe.scale, recipe.cells()[1], span(1.0, 32.0, 1.0));
    add_seed(&mut layout, "Another picture of the same kind", recipe.seed);
    layout.add("seamless", "How the texture tiles", choice!(Seamless, recipe.seamless));
    layout.add("projection", "A plane or a globe", choice!(Projection, recipe.projection));
    layout.add(
        "size",
        "Texels of the download, such as 2048 or 1920x1080",
        Widget::Text { value: recipe.size.to_string() },
    );
    layout.add("offset", "Pans, in cells", Widget::sliders(&recipe.offset, XYZ, PAN));
    layout.add("z", "Where the noise is sliced", Widget::slider(recipe.z, span(0.0, 8.0, 0.01)));
    let period = Widget::Choice { value: recipe.period.to_string(), choices: PERIODS.into() };
    layout.add("period", "Cells before the noise repeats", period);

    let mut finish = Group::new("finish", "");
    finish.add("base", "The colour under the first layer", Widget::color(recipe.base));
    add_ramp(&mut finish, "Colours the texture by its height", recipe.ramp.as_ref());
    finish.add("map", "What the texels hold", choice!(Map, recipe.map));
    finish.add(
        "strength",
        "How tall the relief stands, in cells",
        Widget::slider(recipe.strength, span(0.0, 2.0, 0.01)),
    );
    finish.add("normal_y", "Green in a normal map: down for Unreal", choice!(NormalY, recipe.normal_y));
    let channels = recipe.channels.map(|channels| choice!(Channels, channels));
    finish.add_optional("channels", "Grey, colour, or colour with alpha", "\"rgba\"", channels);
    finish.add("normalize", "Stretches from black to white", Widget::switch(recipe.normalize));
    finish.add("equalize", "Makes every grey as common as any other", Widget::switch(recipe.equalize));
    finish.add("dither", "Hides the bands of 8-bit output", Widget::switch(recipe.dither));
    finish.add("band_limit", "Drops detail that is finer than a texel", Widget::switch(recipe.band_limit));

    let mut motion = Group::new("animation", "").folded();
    motion.add("frames", "Frames in the download", Widget::slider(recipe.frames, span(1.0, 200.0, 1.0)));
    motion.add("fps", "Frames per second", Widget::slider(recipe.fps, span(1.0, 60.0, 1.0)));
    motion.add("speed", "How fast the noise changes", Widget::slider(recipe.speed, span(0.05, 4.0, 0.05)));
    let drift = recipe.drift.map(|drift| Widget::sliders(&drift, XYZ, DRIFT));
    motion.add_optional("drift", "Slides every noise, in cells per second", "[1, 0]", drift);
    motion.add("loop", "The last frame leads into the first", Widget::switch(recipe.looped));

    let groups = vec![layout, finish, curves("curves".into(), "", &recipe.shape), motion];
    Section { key: "texture".into(), title: "Texture".into(), kind: Kind::Settings, groups }
}

fn material_section(recipe: &Recipe) -> Section {
    let material = &recipe.material;
    let (mut switches, mut groups) = (Group::new("fields", "material"), Vec::new());
    for (name, help, field, first_value) in [
        (
            "height",
            "Relief of its own, in place of the layers' brightness",
            &material.height,
            "{ octaves = 6 }",
        ),
        ("roughness", "From 0 for a mirror to 1", &material.roughness, "\"0.5\""),
        ("metallic", "1 for bare metal", &material.metallic, "\"1\""),
    ] {
        switches.add_presence(name, help, field.is_some(), first_value);
        groups.extend(field.iter().flat_map(|field| field_groups(name, &format!("material.{name}"), field)));
    }
    groups.insert(0, switches);
    Section { key: "material".into(), title: "Material".into(), kind: Kind::Settings, groups }
}

/// The controls and warnings for a recipe's text, or its fault.
#[wasm_bindgen]
pub fn describe(text: &str) -> String {
    let recipe = match Recipe::from_toml(text) {
        Ok(recipe) => recipe,
        Err(fault) => {
            return json!({ "fault": { "line": fault.line, "message": fault.to_string() } }).to_string();
        }
    };
    let mut sections = vec![texture_section(&recipe)];
    sections.extend(recipe.layers.iter().enumerate().map(|(index, layer)| layer_section(index, layer)));
    sections.extend(recipe.named_fields.iter().map(|(name, field)| {
        let key = format!("field.{name}");
        Section { groups: field_groups("", &key, field), key, title: name.clone(), kind: Kind::Field }
    }));
    sections.push(material_section(&recipe));
    let mut notes = recipe.notes();
    notes.extend(files::size_fault(&recipe));
    json!({ "form": { "sections": sections, "notes": notes } }).to_string()
}

#[wasm_bindgen]
pub fn presets() -> String {
    let entry = |preset: &Preset| json!({ "name": preset.name(), "description": preset.description() });
    json!(Preset::ALL.iter().map(entry).collect::<Vec<_>>()).to_string()
}
