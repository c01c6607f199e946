//! Things about a valid recipe that its author would want to hear.

use super::{
    image_notes::image_notes,
    note::{Note, NoteKind::*, brief, key_of},
    repeats::{coarsest_cells, patterns, repeating_detail, repetition},
};
use crate::recipe::{
    Basis, Field, Formula, Layer, Map, Metric, Noise, OCCLUSION_REACH, Paint, Projection, Recipe, Resolved,
    Seamless, Wave, Worley,
    formula::{Term, Way},
    resolved::{
        noise::{Octave, octaves, worley_reach},
        relief::FARTHEST_NEIGHBOUR,
    },
    text::settings,
    words,
};

fn is_whole(value: f64) -> bool {
    (value - value.round()).abs() < 1e-9 * value.abs().max(1.0)
}

/// A number to type in, with four digits at the least, so that it is within `UNSEEN` of what is meant.
fn advised(number: f64) -> f64 {
    if number.abs() >= 1.0 { brief(number) } else { format!("{number:.3e}").parse().unwrap_or(number) }
}

/// A count that is rounded by less than this share of itself changes nothing that shows.
const UNSEEN: f64 = 1e-3;

/// The recipe must be valid.
pub fn notes(recipe: &Resolved) -> Vec<Note> {
    let poor = |key: &str, message: Option<String>| Some(PoorPicture.at(key, message?));
    let notes = [
        rounding(recipe).map(|message| Rounded.at("scale", message)),
        poor("scale", flatness(recipe)),
        levels_in_codes(recipe),
        poor("equalize", equalized_colors(recipe)),
        idle_keys(recipe),
        unused_fields(recipe),
        unused_parameters(recipe),
        poor("period", repetition(recipe).or_else(|| repeating_detail(recipe))),
        equal_slices(recipe),
        poor("speed", one_cell_loop(recipe)),
        drifting_loop(recipe),
        poor("scale", one_cell_tile(recipe)),
        poor("seamless", stretched_torus(recipe)),
        poor("size", stretched_sphere(recipe)),
        same_channels(recipe),
        capped_distances(recipe),
        lost_digits(recipe),
        recolored_layer(recipe),
        poor("material.occlusion_reach", poor_occlusion(recipe)),
    ];
    notes.into_iter().flatten().chain(image_notes(recipe)).collect()
}

/// A loop must cross two cells of every noise, or it only rocks to and fro.
pub fn looping_speed(recipe: &Resolved) -> f64 {
    match fewest_cells_in_z(recipe) {
        Some(cells) if cells.round() < 2.0 && recipe.frames_in_z() > 1 => recipe.speed * 2.0 / cells,
        _ => recipe.speed,
    }
}

fn fewest_cells_in_z(recipe: &Resolved) -> Option<f64> {
    let moving = |noise: &&Noise| noise.basis != Basis::White && !recipe.generator(noise).is_2d();
    let noises = recipe.fields().flat_map(Field::noises).filter(moving);
    noises.map(|noise| coarsest_cells(recipe, noise)[2]).min_by(f64::total_cmp)
}

/// A formula may bring in z by itself.
fn equal_slices(recipe: &Resolved) -> Option<Note> {
    let is_still = |noise: &Noise| recipe.generator(noise).is_2d() && recipe.asked_drift(noise).is_none();
    let is_flat = |field: &Field| field.formula.is_none() && field.noises().all(is_still);
    let (field, basis) = recipe.fields().find_map(|field| Some((field, field.noises().next()?.basis)))?;
    (recipe.slices() > 1 && recipe.fields().all(is_flat)).then(|| {
        let solid = basis.name().trim_end_matches('2');
        let message = format!("{basis} is 2D, so all the slices or frames are the same; use {solid}");
        PoorPicture.at(key_of(recipe, field, "basis"), message)
    })
}

fn one_cell_loop(recipe: &Resolved) -> Option<String> {
    let least = looping_speed(recipe);
    (recipe.looped && least != recipe.speed).then(|| {
        // At a speed that gives every noise whole cells, nothing is left to warn of.
        let mut speeds = (2..=8).map(|cells| least * f64::from(cells) / 2.0);
        let is_exact = |&speed: &f64| rounding(&Resolved::new(&Recipe::clone(recipe).speed(speed))).is_none();
        let speed = speeds.find(is_exact).unwrap_or(least);
        format!(
            "the loop wraps on one cell, so the noise only rocks to and fro; use a speed of {}, or more frames",
            advised(speed)
        )
    })
}

fn drifting_loop(recipe: &Resolved) -> Option<Note> {
    let drifts = recipe.fields().flat_map(Field::noises).filter_map(|noise| recipe.asked_drift(noise));
    let seconds = f64::from(recipe.frames) / recipe.fps;
    for (axis, drift) in drifts.filter(|_| recipe.loops()).flat_map(|drift| drift.into_iter().enumerate()) {
        let (travel, cells) = (recipe.loop_travel(drift, axis).abs(), recipe.cells[axis]);
        let name = ["x", "y"][axis];
        if recipe.tiles[axis] && (travel - drift.abs() * seconds).abs() > 1e-6 * travel {
            let rounded = brief(travel / seconds);
            let text = format!(
                "a loop that tiles drifts by whole tiles, so the drift in {name} is {rounded} cells per second"
            );
            return Some(Rounded.at("drift", text));
        }
        if travel != 0.0 && travel < 0.999 * cells {
            let (travel, better) = (brief(travel), advised(cells / seconds));
            let text = format!(
                "to close the loop, the noise repeats every {travel} cells in {name}, which shows; use more frames, \
                 or a drift of {better}"
            );
            return Some(PoorPicture.at("drift", text));
        }
    }
    None
}

/// One layer may well be that coarse, as long as another has a pattern.
fn one_cell_tile(recipe: &Resolved) -> Option<String> {
    let is_one_cell = |axis: usize| {
        let cells =
            recipe.fields().filter_map(Field::own_noise).map(|noise| coarsest_cells(recipe, noise)[axis]);
        let is_coarse = cells.max_by(f64::total_cmp).is_some_and(|cells| cells.round() < 2.0);
        recipe.wraps[axis] && recipe.texels[axis] > 1.0 && is_coarse
    };
    let axis = (0..if recipe.frames_in_z() > 1 { 2 } else { 3 }).find(|&axis| is_one_cell(axis))?;
    Some(format!(
        "the lattice wraps on one cell in {}, whose two sides are the same, so the first octave has \
         little pattern; use a scale of 2 or more",
        ["x", "y", "z"][axis]
    ))
}

/// Perlin noise on a slim torus is a classic look, and gets no warning.
fn stretched_torus(recipe: &Resolved) -> Option<String> {
    let is_poor = |noise: &Noise| {
        let [ring, tube, _] = coarsest_cells(recipe, noise);
        noise.basis != Basis::Perlin || tube > 2.0 * ring
    };
    (recipe.seamless == Seamless::Torus && recipe.fields().flat_map(Field::noises).any(is_poor)).then(|| {
        "a torus squeezes the noise into streaks of about 4 to 1, and into flat bars if the scale in y \
         nears four times that in x; seamless = true tiles it undistorted"
            .into()
    })
}

fn stretched_sphere(recipe: &Resolved) -> Option<String> {
    let (width, height) = (recipe.size.width, recipe.size.height);
    // Heightmaps for engines are often a texel or two off a power of two.
    (recipe.projection == Projection::Sphere && width.abs_diff(2 * height) > 2).then(|| {
        format!(
            "a sphere is twice as long around as from pole to pole, so this picture is stretched; use a size of {width}x{}",
            width.div_ceil(2)
        )
    })
}

/// Paint programs give levels as 8-bit codes. Only a formula or a large amplitude has a reason to reach that high.
fn levels_in_codes(recipe: &Resolved) -> Option<Note> {
    let shapes = recipe.fields().map(|field| (Some(field), field.shape)).chain([(None, recipe.shape)]);
    let (field, [low, high]) = shapes
        .filter_map(|(field, shape)| Some((field, shape.levels?)))
        .find(|&(_, [low, high])| low.min(high) >= 0.0 && (20.0..=255.0).contains(&low.max(high)))?;
    let may_be_large = recipe.has_formula() || recipe.layers.iter().any(|layer| layer.amplitude.abs() > 1.0);
    let [black, white] = [low, high].map(|code| brief(code / 255.0));
    let message = format!(
        "levels are values from 0 to 1, and not 8-bit codes; for {low} and {high}, use {black} and {white}"
    );
    let key = field.map_or("levels".into(), |field| key_of(recipe, field, "levels"));
    (!may_be_large).then(|| PoorPicture.at(key, message))
}

fn equalized_colors(recipe: &Resolved) -> Option<String> {
    (recipe.equalize && !recipe.is_gray()).then(|| {
        "equalize spreads greys evenly, and these layers have colour; keep them grey, and colour the recipe with a ramp".into()
    })
}

/// `x`, `y` and `z` in a formula are f32s, unlike the positions of noise, so a large offset leaves them coarse.
pub fn lost_digits(recipe: &Resolved) -> Option<Note> {
    /// A position must move in steps no longer than this share of a texel.
    const COARSEST: f64 = 1.0 / 64.0;
    let (start, steps) = ([recipe.offset[0], recipe.offset[1], recipe.z], recipe.steps);
    let formulas = recipe.fields().filter_map(|field| field.formula.as_ref());
    formulas.flat_map(Formula::expressions).find_map(|expression| {
        let axis = match &expression.term {
            &Term::Position(axis) => axis,
            Term::Elsewhere { way: Way::To, coordinates, .. } => {
                (0..coordinates.len()).max_by(|&a, &b| start[a].abs().total_cmp(&start[b].abs()))?
            }
            _ => return None,
        };
        let (name, key) = (["x", "y", "z"][axis], if axis < 2 { "offset" } else { "z" });
        let spacing = start[axis].abs() * f64::from(f32::EPSILON);
        (spacing > COARSEST * steps[axis] && start[axis].abs() > recipe.cells[axis]).then(|| {
            let (cells, share) = (brief(recipe.cells[axis]), ["u", "v", "w"][axis]);
            PoorPicture.at(key, format!(
                "{name} in a formula keeps only seven digits, and has lost those that this picture needs; use a smaller \
                 {key}, or write {cells} * {share}, which counts from the first texel"
            ))
        })
    })
}

fn recolored_layer(recipe: &Resolved) -> Option<Note> {
    let shows_ramp = recipe.ramp.is_some() && matches!(recipe.map, Map::Color | Map::Shaded);
    let is_colored = |layer: &Layer| {
        !layer.hidden
            && layer.paint != Paint::A
            && (!layer.color.is_gray() || layer.ramp.as_ref().is_some_and(|ramp| !ramp.is_gray()))
    };
    let index = recipe.layers.iter().position(is_colored).filter(|_| shows_ramp)?;
    let message = format!(
        "the recipe's ramp recolours all layers by their brightness, so the colour of layer[{index}] only makes it \
         lighter or darker; move the ramp to a layer under that one"
    );
    Some(Overridden.at(format!("layer[{index}].color"), message))
}

fn poor_occlusion(recipe: &Resolved) -> Option<String> {
    if !recipe.shows_occlusion() || recipe.material.baked_occlusion {
        return None;
    }
    let can_bake = !recipe.is_globe() && recipe.slices() == 1;
    if can_bake && recipe.far_occlusion_lines(recipe.steps).is_some() {
        return Some(format!(
            "past {FARTHEST_NEIGHBOUR} texels, occlusion looks at only 16 places, so a small shape leaves ghosts; \
             give [material] baked_occlusion = true"
        ));
    }
    let widest = recipe.widest_for_occlusion();
    let remedy = match can_bake {
        true => "baked_occlusion = true".into(),
        false => format!("an occlusion_reach of {}", brief(OCCLUSION_REACH * recipe.cells[0])),
    };
    // Heightmaps for engines are often a texel or two off a power of two.
    (recipe.material.occlusion_reach.is_none() && recipe.size.width > widest + 2).then(|| {
        format!(
            "occlusion looks at most {FARTHEST_NEIGHBOUR} texels around, so at this size it is fainter than at a width \
             of {widest}; render that map at {widest} and enlarge it, or give [material] {remedy}"
        )
    })
}

/// Only the neighbouring cells are searched, so distances end at a reach that suits a straight line.
fn capped_distances(recipe: &Resolved) -> Option<Note> {
    let is_capped = |noise: &&Noise| {
        let is_often_farther = match (noise.basis, noise.worley) {
            (Basis::Worley | Basis::Worley2, Worley::Second) | (Basis::Worley, Worley::Difference) => true,
            (Basis::Worley2, Worley::Difference) => noise.jitter > 0.9,
            _ => false,
        };
        is_often_farther && noise.metric == Metric::Manhattan
    };
    let (field, noise) = recipe.fields().find_map(|field| Some((field, field.noises().find(is_capped)?)))?;
    let message = format!(
        "manhattan distances are often longer than the {} cells at which worley's end, so its {} is flat {} in places; \
         use the metric euclidean or chebyshev",
        brief(worley_reach(noise)),
        noise.worley,
        if noise.worley == Worley::Second { "white" } else { "black" }
    );
    let key = if *noise == field.noise { "metric" } else { "warp.metric" };
    Some(PoorPicture.at(key_of(recipe, field, key), message))
}

fn same_channels(recipe: &Resolved) -> Option<Note> {
    let pattern = |layer: &Layer| {
        let Noise { basis, worley, scale, offset, seed, first_octave, .. } = layer.field.noise;
        (basis, worley, scale, offset, seed, first_octave, layer.field.formula.clone())
    };
    let packed: Vec<_> = recipe.layers.iter().filter(|layer| layer.paint.name().len() == 1).collect();
    let mut pairs = packed.iter().enumerate().flat_map(|(i, a)| packed[i + 1..].iter().map(move |b| (a, b)));
    let (a, b) = pairs.find(|(a, b)| a.paint != b.paint && pattern(a) == pattern(b))?;
    let message = format!(
        "the layers that paint {} and {} have the same noise; give each a seed of its own",
        a.paint, b.paint
    );
    Some(
        PoorPicture
            .at(format!("layer[{}].seed", recipe.layers.iter().position(|layer| layer == *b)?), message),
    )
}

fn unused_fields(recipe: &Resolved) -> Option<Note> {
    let used = recipe.used_names();
    let unused: Vec<_> =
        recipe.named_fields.keys().map(String::as_str).filter(|name| !used.contains(name)).collect();
    let first = unused.first()?;
    // Names that are numbered, as rock1 and rock2, are alike on purpose.
    let stem = |name: &str| name.trim_end_matches(char::is_numeric).to_owned();
    let others = used.iter().copied().filter(|name| stem(name) != stem(first));
    let remedy = match words::lookalike(first, others) {
        Some(name) => format!("did you mean {name:?}? If not, give"),
        None => "give".into(),
    };
    let message =
        format!("no layer uses the field(s) {}; {remedy} one formula = \"{first}\"", unused.join(", "));
    Some(NoEffect.at(format!("field.{first}"), message))
}

fn unused_parameters(recipe: &Resolved) -> Option<Note> {
    let used = recipe.used_names();
    let unused = recipe.parameters.keys().find(|name| !used.contains(name.as_str()))?;
    let remedy = match words::lookalike(unused, used.into_iter()) {
        Some(name) => format!("did you mean {name:?}?"),
        None => "name it in one, or remove it".into(),
    };
    let message = format!("no formula uses the parameter {unused}; {remedy}");
    Some(NoEffect.at(format!("parameter.{unused}"), message))
}

fn idle_keys(recipe: &Resolved) -> Option<Note> {
    let (mut reasons, mut first) = (Vec::new(), None);
    for setting in settings(recipe).into_iter().filter(|setting| setting.is_set) {
        let why = setting.lacks.map(|need| format!("{} needs {need}", setting.key.name));
        reasons.extend(why.filter(|why| !reasons.contains(why)));
        first = first.or(setting.lacks.map(|_| setting.path));
    }
    Some(NoEffect.at(first?, format!("some keys have no effect: {}", reasons.join("; "))))
}

fn rounding(recipe: &Resolved) -> Option<String> {
    let (cells, wraps, tiles) = (recipe.cells, recipe.wraps, recipe.tiles);
    let mut changes = Vec::new();
    let mut note = |wanted: f64, rounded: f64, what: &str, axis: usize| {
        let change = format!("{} to {rounded} {what} in {}", brief(wanted), ["x", "y", "z"][axis]);
        if (wanted - rounded).abs() > UNSEEN * rounded.abs().max(1.0) && !changes.contains(&change) {
            changes.push(change);
        }
    };
    for noise in recipe.fields().flat_map(Field::noises) {
        let magnification = recipe.magnification(noise);
        for octave in octaves(noise) {
            for axis in (0..3).filter(|&axis| wraps[axis] && magnification[axis] != 0.0) {
                let wanted = octave.scale * magnification[axis] * cells[axis];
                note(wanted, recipe.generator(noise).period(wanted), "cells", axis);
            }
        }
    }
    for field in recipe.fields() {
        if let Some(Wave::Stripes(counts)) = field.wave {
            (0..2).filter(|&axis| tiles[axis]).for_each(|axis| {
                note(counts[axis] * cells[axis], (counts[axis] * cells[axis]).round(), "stripes", axis)
            });
        }
    }
    let more = match changes.len() {
        0 => return None,
        1..=4 => String::new(),
        count => format!(", and {} more", count - 4),
    };
    changes.truncate(4);
    Some(format!(
        "to wrap without a seam, counts were rounded to whole numbers: {}{more}",
        changes.join(", ")
    ))
}

/// Whether every texel falls on a lattice point of the first octave, where gradient noise is 0.
fn is_on_lattice(recipe: &Resolved, noise: &Noise) -> bool {
    let (magnification, steps) = (recipe.magnification(noise), recipe.steps);
    let start = [recipe.offset[0], recipe.offset[1], recipe.z];
    let axes = if recipe.generator(noise).is_2d() { 2 } else { 3 };
    let on_lattice = |Octave { number, scale: frequency, .. }| {
        (0..axes).all(|axis| {
            let origin = frequency * (start[axis] * magnification[axis] + noise.offset[axis])
                + f64::from(number) * noise.octave_shift[axis];
            (origin - origin.round()).abs() < 1e-9
                && (recipe.texels[axis] == 1.0 || is_whole(frequency * magnification[axis] * steps[axis]))
        })
    };
    matches!(noise.basis, Basis::Perlin | Basis::Perlin2) && octaves(noise).take(1).all(on_lattice)
}

fn flatness(recipe: &Resolved) -> Option<String> {
    let is_on_lattice = |field: &Field| {
        field.warp.is_none() && field.noise.rotate.is_none() && is_on_lattice(recipe, &field.noise)
    };
    (!recipe.is_curved() && !recipe.has_formula() && patterns(recipe).all(is_on_lattice)).then(|| {
        "every texel lies on a lattice point, where Perlin noise is 0, so the first octave is flat; \
         use a smaller scale, or a z or offset that is not a whole number"
            .into()
    })
}
