//! Every rule that a recipe must meet before a renderer looks at it.

use std::ops::RangeInclusive;

use super::{
    bakes::{check_is_flat, check_stages_of_field},
    combinations::{check_field_on_surface, check_noise_on_surface, check_surface, first_fault},
    graph::{Readable, check_graph, check_mentions, check_name},
    scatters::{check_scatter, check_stamp},
    work::check_work,
};
use crate::{
    error::RecipeError,
    recipe::{
        Color, Erosion, Field, Image, Layer, Noise, Parameter, Recipe, Region, Resolved, Scale, Shape,
        formula::HEIGHT,
        limits,
        permutation::check_period,
        resolved::{gullies::Gullies, noise::octaves},
        text::check_ranges,
    },
};

type Checked = Result<(), RecipeError>;

fn require(holds: bool, key: &str, message: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(RecipeError::new(key, message())) }
}

fn count(key: &str, value: u32, range: RangeInclusive<u32>) -> Checked {
    require(range.contains(&value), key, || {
        format!("expected a whole number from {} to {}, not {value}", range.start(), range.end())
    })
}

fn scale(scale: Scale) -> Checked {
    require(scale.y.is_some() || scale.z.is_none(), "scale", || "z needs y too; give all three".into())
}

fn color(key: &str, color: Color) -> Checked {
    require(color.0.iter().all(|value| value.abs() <= 16.0), key, || {
        format!(
            "expected numbers from -16 to 16, where 1 is full, not {:?}; write 8-bit codes as \"rgb(R, G, B)\"",
            color.0
        )
    })
}

fn shape(shape: &Shape) -> Checked {
    check_ranges(shape)?;
    let Some([low, high]) = shape.levels else { return Ok(()) };
    require((high - low).abs() >= 1e-9, "levels", || {
        format!("expected two different numbers, not {low} and {high}")
    })
}

/// Checks that every number is in range and that the choices go together.
pub fn validate(recipe: &Recipe) -> Checked {
    let recipe = &Resolved::new(recipe);
    check_window(recipe)?;
    check_surface(recipe)?;
    check_finish(recipe)?;
    require(recipe.parameters.len() <= limits::PARAMETERS, "parameter", || {
        format!("expected at most {} parameters, not {}", limits::PARAMETERS, recipe.parameters.len())
    })?;
    for (name, parameter) in &recipe.parameters {
        check_parameter(recipe, name, parameter)
            .map_err(|error| error.within(&format!("parameter.{name}")))?;
    }
    require(recipe.scatters.len() <= limits::SCATTERS, "scatter", || {
        format!("expected at most {} scatters, not {}", limits::SCATTERS, recipe.scatters.len())
    })?;
    for (name, scatter) in &recipe.scatters {
        let of_chance =
            |chance| check_field(recipe, chance, Readable::Fields).map_err(|error| error.within("chance"));
        (check_name(name).and_then(|()| check_scatter(recipe, scatter)))
            .and_then(|()| scatter.chance.iter().try_for_each(of_chance))
            .map_err(|error| error.within(&format!("scatter.{name}")))?;
    }
    require((1..=limits::LAYERS).contains(&recipe.layers.len()), "layer", || {
        limits::wrong_layer_count(recipe.layers.len())
    })?;
    for (i, layer) in recipe.layers.iter().enumerate() {
        check_layer(recipe, layer).map_err(|error| error.within(&format!("layer[{i}]")))?;
    }
    require(recipe.named_fields.len() <= limits::NAMED_FIELDS, "field", || {
        format!("expected at most {} named fields, not {}", limits::NAMED_FIELDS, recipe.named_fields.len())
    })?;
    for (name, field) in &recipe.named_fields {
        check_field(recipe, field, Readable::Fields)
            .map_err(|error| error.within(&format!("field.{name}")))?;
    }
    for (key, field) in recipe.material.fields() {
        let readable = if key == HEIGHT { Readable::Fields } else { Readable::Height };
        check_field(recipe, field, readable).map_err(|error| error.within(&format!("material.{key}")))?;
    }
    check_ranges(&recipe.material).map_err(|error| error.within("material"))?;
    if recipe.material.baked_occlusion {
        check_is_flat(recipe, "material.baked_occlusion", || "this occlusion".into())?;
    }
    for field in recipe.pack.iter().flat_map(|pack| &pack.fields) {
        check_field(recipe, field, Readable::Maps)
            .map_err(|error| RecipeError { key: "pack".into(), ..error })?;
    }
    check_graph(recipe)?;
    check_work(recipe)?;
    recipe.all_stages()?.iter().try_for_each(|stage| check_work(&Resolved::new(&stage.input)))
}

/// Validates the recipe, and gives `region`, or the whole texture, if it lies inside.
pub fn checked_region(recipe: &Recipe, region: Option<Region>) -> Result<Region, RecipeError> {
    validate(recipe)?;
    region_within(recipe, region.unwrap_or(recipe.size.into()))
}

/// The same for a recipe that is known to be valid.
pub fn region_within(recipe: &Recipe, region: Region) -> Result<Region, RecipeError> {
    // A texture that tiles goes on, so a region can end with a copy of its first row and column.
    let fits = |start: u32, length: u32, side: u32, tiles: bool| {
        let end = if tiles { limits::SIDE.min(2 * side) } else { side };
        length > 0 && start.checked_add(length).is_some_and(|last| last <= end)
    };
    let [tiles_in_x, tiles_in_y, _] = Resolved::new(recipe).tiles;
    let inside = fits(region.x, region.width, recipe.size.width, tiles_in_x)
        && fits(region.y, region.height, recipe.size.height, tiles_in_y);
    require(inside, "region", || {
        format!(
            "{region} is empty or reaches outside the {} texture; choose one inside it, or a larger size",
            recipe.size
        )
    })?;
    Ok(region)
}

fn check_window(recipe: &Resolved) -> Checked {
    count("size", recipe.size.width, 1..=limits::SIDE)?;
    count("size", recipe.size.height, 1..=limits::SIDE)?;
    count("size", recipe.size.depth, 1..=limits::SLICES)?;
    scale(recipe.scale)?;
    check_period(recipe.period)?;
    require(recipe.speed != 0.0, "speed", || {
        "expected a number above 0; for noise that only slides, use a 2D basis such as perlin2, with a drift"
            .into()
    })?;
    check_ranges(&**recipe)?;
    let both = "a volume and an animation both run through z; add time = 0 to animate along a fourth axis";
    first_fault([(recipe.frames_in_z() > 1 && recipe.size.depth > 1, "frames", both)])
}

fn check_finish(recipe: &Resolved) -> Checked {
    color("base", recipe.base)?;
    shape(&recipe.shape)?;
    require(recipe.range.is_none_or(|[low, high]| low != high), "range", || {
        "expected two different numbers".into()
    })?;
    require((recipe.mesh_tallness() / recipe.mesh_units()).abs() <= 1e4, "extent", || {
        "that is over 10,000 cells tall; give the width first, and then the height".into()
    })?;
    let no_height = "a range is for heights, and this picture has colour or other data; use the height map";
    first_fault([(recipe.range.is_some() && !recipe.is_height(), "range", no_height)])
}

fn check_parameter(recipe: &Resolved, name: &str, parameter: &Parameter) -> Checked {
    first_fault([(
        recipe.named_fields.contains_key(name),
        "",
        "a field has this name too; rename one of them",
    )])?;
    if let Some((min, max)) = parameter.min.zip(parameter.max).filter(|(min, max)| min >= max) {
        return Err(RecipeError::new("max", format!("expected more than the min of {min}, not {max}")));
    }
    check_name(name).and_then(|()| check_ranges(parameter))
}

fn check_layer(recipe: &Resolved, layer: &Layer) -> Checked {
    require(!layer.name.contains(char::REPLACEMENT_CHARACTER), "name", || {
        "some of its letters cannot be read; save the file as UTF-8".into()
    })?;
    require(layer.name.chars().count() <= limits::NAME, "name", || {
        format!("expected a name of at most {} characters", limits::NAME)
    })?;
    check_field(recipe, &layer.field, Readable::Fields)?;
    check_ranges(layer)?;
    color("color", layer.color)?;
    layer.other_fields().try_for_each(|(key, field)| {
        check_field(recipe, field, Readable::Fields).map_err(|error| error.within(key))
    })
}

fn check_field(recipe: &Resolved, field: &Field, readable: Readable) -> Checked {
    field.own_noise().map_or(Ok(()), |noise| check_noise(recipe, noise))?;
    check_mentions(recipe, field, readable)?;
    check_stamp(recipe, field)?;
    let (has_formula, has_pattern) = (field.formula.is_some(), field.wave.is_some() || field.abs);
    let of_formula = "a formula goes with no stripes, rings or abs; write sin() or abs() in it";
    let of_image = "an image goes with no formula, stripes, rings or abs; make it a named field, and use that in a formula";
    first_fault([
        (has_formula && has_pattern, "formula", of_formula),
        (field.image.is_some() && (has_formula || has_pattern), "image", of_image),
    ])?;
    field
        .image
        .iter()
        .try_for_each(|image| check_image(recipe, image).map_err(|error| error.within("image")))?;
    if let Some(warp) = &field.warp {
        let checked = check_ranges(warp).and_then(|()| check_noise(recipe, &warp.noise));
        checked.map_err(|error| error.within("warp"))?;
    }
    check_ranges(field)?;
    check_field_on_surface(recipe, field)?;
    check_stages_of_field(recipe, field)?;
    field
        .erosion
        .map_or(Ok(()), |erosion| check_erosion(recipe, erosion, field))
        .map_err(|error| error.within("erosion"))?;
    shape(&field.shape)
}

fn check_image(recipe: &Resolved, image: &Image) -> Checked {
    check_ranges(image)?;
    let filled_twice = "no_data fills the holes too; keep one of the two";
    let no_border = "a globe has no border; drop this key, or use the flat projection";
    first_fault([
        (image.fill_holes && image.no_data.is_some(), "fill_holes", filled_twice),
        (image.shared_border && recipe.is_globe(), "shared_border", no_border),
    ])?;
    require(image.raw_size.is_none_or(|size| size.depth == 1), "raw_size", || {
        "expected a width and a height".into()
    })
}

fn check_erosion(recipe: &Resolved, erosion: Erosion, field: &Field) -> Checked {
    check_ranges(&erosion)?;
    check_finest_octave(recipe, &Gullies::new(erosion, field).noise)
}

fn check_noise(recipe: &Resolved, noise: &Noise) -> Checked {
    scale(noise.scale)?;
    check_ranges(noise)?;
    check_noise_on_surface(recipe, noise)?;
    check_finest_octave(recipe, noise)
}

fn check_finest_octave(recipe: &Resolved, noise: &Noise) -> Checked {
    let finest = octaves(noise).map(|octave| octave.scale).fold(0.0, f64::max);
    let (cells, magnification, wraps) =
        (recipe.cells, recipe.magnification(noise), recipe.lattice_wraps(noise));
    (0..3).try_for_each(|axis| {
        let frequency = finest * magnification[axis];
        let (across, limit) = match wraps[axis] {
            Some(wrap) => (frequency * cells[axis].max(wrap.cells), limits::WRAPPED_CELLS),
            None => (frequency * cells[axis].max(1.0), limits::CELLS),
        };
        require(across <= limit, "octaves", || {
            format!("the finest octave has {across:.2e} cells across, and the limit is {limit:.2e}; use fewer octaves, or a lower lacunarity or scale")
        })
    })
}
