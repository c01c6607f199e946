//! From fields to the picture: layers, curves, ramp and map.

use super::{field::Lowering, shape::shape};
use crate::{
    program::{
        Op, Ramp, Reading,
        builder::{Builder, Node, append},
    },
    recipe::{self, Blend, Channels, Layer, Map, NormalY, Recipe},
};

/// The direction of the light on a shaded map, with y down and z scaled so that flat ground gets 1.
const LIGHT: [f64; 3] = [-0.7, -0.7, 1.0];
/// The light that a slope facing away still gets.
const AMBIENT: f64 = 0.35;
const ALPHA: usize = 3;

/// Red, green, blue and alpha. In grey the first three are one value.
type Color<'a> = [Node<'a>; 4];

pub fn mean<'a>([r, g, b, _]: Color<'a>) -> Node<'a> {
    if r.value == g.value && g.value == b.value { r } else { (r + g + b) * (1.0 / 3.0) }
}

fn ramp<'a>(ramp: &recipe::Ramp, height: Node<'a>) -> Color<'a> {
    let ramp = append(&mut height.builder.data.borrow_mut().ramps, Ramp::new(ramp));
    height.builder.add(Op::Ramp { ramp, height: height.value }).parts()
}

/// How much `paint` changes what is `under` it, at full opacity.
fn change<'a>(blend: Blend, under: Node<'a>, paint: Node<'a>) -> Node<'a> {
    match blend {
        Blend::Add => paint,
        Blend::Multiply => under * (paint - 1.0),
        Blend::Mix => paint - under,
        Blend::Min => (paint - under).min(0.0),
        Blend::Max => (paint - under).max(0.0),
        Blend::Screen => paint * (1.0 - under),
    }
}

/// Applies `work` to the channels that differ, and keeps grey as one value.
fn each_channel<'a>(recipe: &Recipe, mut work: impl FnMut(usize) -> Node<'a>) -> Color<'a> {
    let red = work(0);
    let [green, blue] = if recipe.is_gray() { [red; 2] } else { [work(1), work(2)] };
    [red, green, blue, work(ALPHA)]
}

fn paint<'a>(lowering: &mut Lowering<'a>, layer: &'a Layer, name: &str, under: Color<'a>) -> Color<'a> {
    let (builder, covers) = (lowering.builder, layer.paint.covers());
    let value = lowering.field(&layer.field, None, name);
    let pattern = layer.ramp.as_ref().map_or([value; 4], |stops| ramp(stops, value));
    let mut opacity = builder.number(layer.opacity);
    if let Some(mask) = &layer.mask {
        opacity = opacity * lowering.field(mask, None, &format!("{name}_mask")).saturate();
    }
    if layer.ramp.is_some() && !covers[ALPHA] {
        opacity = opacity * pattern[ALPHA];
    }
    each_channel(lowering.recipe, |channel| {
        if !covers[channel] {
            return under[channel];
        }
        let paint =
            pattern[channel] * builder.number(layer.amplitude * layer.color.0.get(channel).unwrap_or(&1.0));
        let over = under[channel] + change(layer.blend, under[channel], paint) * opacity;
        if layer.field.formula.is_some() { over.limited() } else { over }
    })
}

/// The base and its layers, with the recipe's curves on red, green and blue.
pub fn layers<'a>(lowering: &mut Lowering<'a>) -> Color<'a> {
    let (recipe, builder) = (lowering.recipe, lowering.builder);
    let mut color = each_channel(recipe, |channel| match recipe.base.0.get(channel) {
        Some(&base) => builder.number(base),
        None => builder.constant(f64::from(!recipe.paints_alpha())),
    });
    for (number, layer) in (1..).zip(&recipe.layers) {
        color = paint(lowering, layer, &format!("layer_{number}"), color);
    }
    each_channel(
        recipe,
        |channel| if channel == ALPHA { color[ALPHA] } else { shape(&recipe.shape, color[channel]) },
    )
}

fn through_ramp<'a>(recipe: &Recipe, color: Color<'a>) -> Color<'a> {
    let Some(stops) = &recipe.ramp else { return color };
    let [r, g, b, a] = ramp(stops, mean(color));
    [r, g, b, a * color[ALPHA]]
}

fn channels<'a>(recipe: &Recipe, color: Color<'a>) -> Vec<Node<'a>> {
    match recipe.output_channels() {
        Channels::Gray => vec![mean(color)],
        Channels::Rgb => color[..ALPHA].to_vec(),
        Channels::Rgba => color.to_vec(),
    }
}

/// The channels of a map that needs no neighbours.
pub fn flat_map<'a>(recipe: &Recipe, color: Color<'a>) -> Vec<Node<'a>> {
    match recipe.map {
        Map::Height => channels(recipe, [mean(color), mean(color), mean(color), color[ALPHA]]),
        Map::Color | Map::Normal | Map::Shaded => channels(recipe, through_ramp(recipe, color)),
    }
}

/// Whether relief shows the stack's own red, green and blue. If not, their mean is all that it needs.
fn relief_keeps_color(recipe: &Recipe) -> bool {
    recipe.map == Map::Shaded && recipe.ramp.is_none() && !recipe.is_gray()
}

fn relief_keeps_alpha(recipe: &Recipe) -> bool {
    recipe.map == Map::Shaded && recipe.paints_alpha()
}

/// What the stack stores for [`relief_map`].
pub fn for_relief<'a>(recipe: &Recipe, color: Color<'a>) -> Vec<Node<'a>> {
    let mut stored = if relief_keeps_color(recipe) { color[..ALPHA].to_vec() } else { vec![mean(color)] };
    stored.extend(relief_keeps_alpha(recipe).then_some(color[ALPHA]));
    stored
}

/// The unit normal, with y down, of the heights that `read` gives.
fn normal<'a>(
    recipe: &Recipe,
    cells_per_texel: [f64; 3],
    read: impl Fn(Reading) -> Node<'a>,
) -> [Node<'a>; 3] {
    let [x, y] = [(0, Reading::DifferenceInX), (1, Reading::DifferenceInY)].map(|(axis, reading)| {
        let (difference, scale) = (read(reading), -recipe.strength / (2.0 * cells_per_texel[axis]));
        difference * difference.builder.number(scale.clamp(-1e15, 1e15))
    });
    x.builder.add(Op::Normal { x: x.value, y: y.value }).parts()
}

/// The normal and the height, from stored heights.
pub fn surface<'a>(
    recipe: &Recipe,
    builder: &'a Builder,
    cells_per_texel: [f64; 3],
) -> ([Node<'a>; 3], Node<'a>) {
    let read = |reading| builder.add(Op::Input(0, reading));
    (normal(recipe, cells_per_texel, read), read(Reading::Here))
}

/// The channels of a normal or shaded map, from what [`for_relief`] stored.
pub fn relief_map<'a>(recipe: &Recipe, builder: &'a Builder, cells_per_texel: [f64; 3]) -> Vec<Node<'a>> {
    let color_count = if relief_keeps_color(recipe) { 3 } else { 1 };
    let read = |reading| -> Color {
        let [r, g, b] = [0, 1, 2].map(|channel| builder.add(Op::Input(channel % color_count, reading)));
        let alpha =
            if relief_keeps_alpha(recipe) { Op::Input(color_count, reading) } else { Op::constant(1.0) };
        [r, g, b, builder.add(alpha)]
    };
    let [x, y, z] = normal(recipe, cells_per_texel, |reading| mean(read(reading)));
    if recipe.map == Map::Normal {
        let green = builder.number(if recipe.normal_y == NormalY::Up { -0.5 } else { 0.5 });
        return channels(recipe, [x * 0.5 + 0.5, y * green + 0.5, z * 0.5 + 0.5, builder.constant(1.0)]);
    }
    let light = (x * LIGHT[0] + y * LIGHT[1] + z * LIGHT[2]).max(0.0) * (1.0 - AMBIENT) + AMBIENT;
    let [r, g, b, a] = through_ramp(recipe, read(Reading::Here));
    channels(recipe, [r * light, g * light, b * light, a])
}
