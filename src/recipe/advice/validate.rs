//! Every rule that a recipe must meet before a renderer looks at it.

use std::ops::RangeInclusive;

use super::{
    Color, Erosion, Field, Image, Layer, Noise, Recipe, Region, Scale, Shape, formula::HEIGHT,
    graph::Readable, limits, table, text::check_ranges,
};
use crate::error::RecipeError;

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

impl Recipe {
    /// Checks that every number is in range and that the choices go together.
    pub fn validate(&self) -> Result<(), RecipeError> {
        self.check_window()?;
        self.check_surface()?;
        self.check_finish()?;
        self.check_parameters()?;
        require((1..=limits::LAYERS).contains(&self.layers.len()), "layer", || {
            format!("expected from 1 to {} layers, not {}", limits::LAYERS, self.layers.len())
        })?;
        for (i, layer) in self.layers.iter().enumerate() {
            self.check_layer(layer).map_err(|error| error.within(&format!("layer[{i}]")))?;
        }
        require(self.named_fields.len() <= limits::NAMED_FIELDS, "field", || {
            format!("expected at most {} named fields, not {}", limits::NAMED_FIELDS, self.named_fields.len())
        })?;
        for (name, field) in &self.named_fields {
            self.check_field(field, Readable::Fields)
                .map_err(|error| error.within(&format!("field.{name}")))?;
        }
        for (key, field) in self.material.fields() {
            let readable = if key == HEIGHT { Readable::Fields } else { Readable::Height };
            self.check_field(field, readable).map_err(|error| error.within(&format!("material.{key}")))?;
        }
        check_ranges(&self.material).map_err(|error| error.within("material"))?;
        for field in self.pack.iter().flat_map(|pack| &pack.fields) {
            self.check_field(field, Readable::Maps)
                .map_err(|error| RecipeError { key: "pack".into(), ..error })?;
        }
        self.check_graph()
    }

    /// Validates the recipe, and gives `region`, or the whole texture, if it lies inside.
    pub(crate) fn checked_region(&self, region: Option<Region>) -> Result<Region, RecipeError> {
        self.validate()?;
        let region = region.unwrap_or(self.size.into());
        // A texture that tiles goes on, so a region can end with a copy of its first row and column.
        let fits = |start: u32, length: u32, side: u32, tiles: bool| {
            let end = if tiles { limits::SIDE.min(2 * side) } else { side };
            length > 0 && start.checked_add(length).is_some_and(|last| last <= end)
        };
        let [tiles_in_x, tiles_in_y, _] = self.tiles();
        let inside = fits(region.x, region.width, self.size.width, tiles_in_x)
            && fits(region.y, region.height, self.size.height, tiles_in_y);
        require(inside, "region", || {
            format!(
                "{region} is empty or reaches outside the {} texture; choose one inside it, or a larger size",
                self.size
            )
        })?;
        Ok(region)
    }

    fn check_window(&self) -> Checked {
        count("size", self.size.width, 1..=limits::SIDE)?;
        count("size", self.size.height, 1..=limits::SIDE)?;
        count("size", self.size.depth, 1..=limits::SLICES)?;
        scale(self.scale)?;
        table::check_period(self.period)?;
        require(self.speed != 0.0, "speed", || {
            "expected a number above 0; for noise that only slides, use a 2D basis such as perlin2, with a drift".into()
        })?;
        check_ranges(self)?;
        require(self.frames == 1 || self.size.depth == 1, "frames", || {
            "a volume and an animation both run through z; use a flat size, or one frame".into()
        })
    }

    fn check_finish(&self) -> Checked {
        color("base", self.base)?;
        shape(&self.shape)?;
        require(self.range.is_none_or(|[low, high]| low != high), "range", || {
            "expected two different numbers".into()
        })?;
        require(self.range.is_none() || self.is_height(), "range", || {
            "a range is for heights, and this picture has colour or other data; use the height map".into()
        })
    }

    fn check_layer(&self, layer: &Layer) -> Checked {
        require(!layer.name.contains(char::REPLACEMENT_CHARACTER), "name", || {
            "some of its letters cannot be read; save the file as UTF-8".into()
        })?;
        require(layer.name.chars().count() <= limits::NAME, "name", || {
            format!("expected a name of at most {} characters", limits::NAME)
        })?;
        self.check_field(&layer.field, Readable::Fields)?;
        check_ranges(layer)?;
        color("color", layer.color)?;
        layer.mask.iter().try_for_each(|mask| {
            self.check_field(mask, Readable::Fields).map_err(|error| error.within("mask"))
        })
    }

    fn check_field(&self, field: &Field, readable: Readable) -> Checked {
        field.own_noise().map_or(Ok(()), |noise| self.check_noise(noise))?;
        self.check_mentions(field, readable)?;
        require(field.formula.is_none() || (field.wave.is_none() && !field.abs), "formula", || {
            "a formula goes with no stripes, rings or abs; write sin() or abs() in it".into()
        })?;
        require(
            field.image.is_none() || (field.formula.is_none() && field.wave.is_none() && !field.abs),
            "image",
            || {
                "an image goes with no formula, stripes, rings or abs; make it a named field, and use that in a formula".into()
            },
        )?;
        field
            .image
            .iter()
            .try_for_each(|image| self.check_image(image).map_err(|error| error.within("image")))?;
        if let Some(warp) = &field.warp {
            let checked = check_ranges(warp).and_then(|()| self.check_noise(&warp.noise));
            checked.map_err(|error| error.within("warp"))?;
        }
        check_ranges(field)?;
        self.check_field_on_surface(field)?;
        field
            .erosion
            .map_or(Ok(()), |erosion| self.check_erosion(erosion, field))
            .map_err(|error| error.within("erosion"))?;
        shape(&field.shape)
    }

    fn check_image(&self, image: &Image) -> Checked {
        check_ranges(image)?;
        require(!image.fill_holes || image.no_data.is_none(), "fill_holes", || {
            "no_data fills the holes too; keep one of the two".into()
        })?;
        require(!(image.shared_border && self.is_globe()), "shared_border", || {
            "a globe has no border; drop this key, or use the flat projection".into()
        })?;
        require(image.raw_size.is_none_or(|size| size.depth == 1), "raw_size", || {
            "expected a width and a height".into()
        })
    }

    fn check_erosion(&self, erosion: Erosion, field: &Field) -> Checked {
        check_ranges(&erosion)?;
        self.check_finest_octave(&erosion.gullies(field).noise)
    }

    fn check_noise(&self, noise: &Noise) -> Checked {
        scale(noise.scale)?;
        check_ranges(noise)?;
        self.check_noise_on_surface(noise)?;
        self.check_finest_octave(noise)
    }

    fn check_finest_octave(&self, noise: &Noise) -> Checked {
        let finest = noise.series().map(|octave| octave.scale).fold(0.0, f64::max);
        let (cells, magnification, wraps) =
            (self.cells(), self.magnification(noise), self.lattice_wraps(noise));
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
}
