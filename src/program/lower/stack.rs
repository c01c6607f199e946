//! From fields to the stack: layers and curves.

use super::{
    color::{ALPHA, Color, mean},
    lowering::Lowering,
    shape::shape,
    wave::Place,
};
use crate::{
    program::{
        Op, Ramp,
        builder::{Node, append},
    },
    recipe::{Blend, Field, Layer, Resolved, Stop},
};

pub fn ramp<'a>(stops: &[Stop], height: Node<'a>) -> Color<'a> {
    let ramp = append(&mut height.builder.data.borrow_mut().ramps, Ramp::new(stops));
    height.builder.add(Op::Ramp { ramp, height: height.value }).parts()
}

/// The mean of a ramp's colour, for a third of the work.
pub fn gray_ramp(mut stops: Vec<Stop>, height: Node<'_>) -> Node<'_> {
    for Stop { color: [r, g, b, a], .. } in &mut stops {
        (*r, *g, *b, *a) = ((*r + *g + *b) / 3.0, 0.0, 0.0, 0.0);
    }
    ramp(&stops, height)[0]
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
fn each_channel<'a>(recipe: &Resolved, mut work: impl FnMut(usize) -> Node<'a>) -> Color<'a> {
    let red = work(0);
    let [green, blue] = if recipe.is_gray() { [red; 2] } else { [work(1), work(2)] };
    [red, green, blue, work(ALPHA)]
}

/// Turns a colour about the axis of greys, and scales its distance from that.
fn tinted<'a>(color @ [r, g, b, a]: Color<'a>, degrees: Node<'a>, saturation: Node<'a>) -> Color<'a> {
    let (gray, turns) = (mean(color), degrees * (1.0 / 360.0));
    let (kept, crossed) =
        (turns.cos_turns() * saturation, turns.sin_turns() * saturation * (1.0f64 / 3.0).sqrt());
    let channel = |own: Node<'a>, across: Node<'a>| (gray + (own - gray) * kept + across * crossed).limited();
    [channel(r, b - g), channel(g, r - b), channel(b, g - r), a]
}

fn paint<'a>(
    lowering: &mut Lowering<'a>,
    layer: &'a Layer,
    place: Place,
    name: &str,
    under: Color<'a>,
) -> Color<'a> {
    let (builder, covers) = (lowering.builder, layer.paint.covers());
    let value = lowering.field(&layer.field, place, name);
    let pattern = layer.ramp.as_ref().map_or([value; 4], |colors| ramp(&colors.stops(), value));
    let mut opacity = builder.number(layer.opacity);
    if let Some(mask) = &layer.mask {
        opacity = opacity * lowering.field(mask, place, &format!("{name}_mask")).saturate();
    }
    if layer.ramp.is_some() && !covers[ALPHA] {
        opacity = opacity * pattern[ALPHA];
    }
    let mut paint = each_channel(lowering.recipe, |channel| {
        pattern[channel] * builder.number(layer.amplitude * layer.color.0.get(channel).unwrap_or(&1.0))
    });
    let is_tinted = !layer.is_gray() && (layer.hue.is_some() || layer.saturation.is_some());
    if is_tinted {
        let mut tint = |field: &'a Option<Field>, key: &str, default: f64| match field {
            Some(field) => lowering.field(field, place, &format!("{name}_{key}")),
            None => builder.constant(default),
        };
        paint = tinted(paint, tint(&layer.hue, "hue", 0.0), tint(&layer.saturation, "saturation", 1.0));
    }
    each_channel(lowering.recipe, |channel| {
        if !covers[channel] {
            return under[channel];
        }
        let over = under[channel] + change(layer.blend, under[channel], paint[channel]) * opacity;
        if layer.field.own_noise().is_none() || is_tinted { over.limited() } else { over }
    })
}

/// The base and its layers, with the recipe's curves on red, green and blue.
pub fn layers<'a>(lowering: &mut Lowering<'a>, place: Place) -> Color<'a> {
    let (recipe, builder) = (lowering.recipe, lowering.builder);
    let mut color = each_channel(recipe, |channel| match recipe.base.0.get(channel) {
        Some(&base) => builder.number(base),
        None => builder.constant(f64::from(!recipe.paints_alpha())),
    });
    for (number, layer) in (1..).zip(&recipe.layers).filter(|(_, layer)| !layer.hidden) {
        color = paint(lowering, layer, place, &format!("layer_{number}"), color);
    }
    let equalized = |value| lowering.equalizer.map_or(value, |stops| ramp(stops, value)[0]);
    each_channel(recipe, |channel| {
        if channel == ALPHA {
            color[ALPHA]
        } else {
            shape(&recipe.shape, recipe.curve.as_ref(), equalized(color[channel]))
        }
    })
}
