//! From a recipe to a program.

mod antialias;
mod color;
mod field;
mod formula;
mod globe;
mod image;
mod lowering;
mod maps;
mod sample;
mod shape;
mod stack;
mod stamp;
mod time;
mod wave;

pub use self::shape::stretching;
use self::{antialias::Samples, lowering::Lowering, maps::Maps};
use super::{Line, Picture, Program, builder::Builder, derivative::derivative, tables::Tables};
use crate::{
    error::RecipeError,
    recipe::{Channels, GlobeQuery, Map, Projection, Recipe, Resolved, Stop},
};

/// What is wanted of a recipe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct View {
    /// The program's texels are `2^lod` of the recipe's apart.
    pub lod: u32,
    pub product: Product,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Product {
    /// The recipe's own map.
    #[default]
    Picture,
    /// A picture for each of these maps.
    Maps(MapSet),
    /// The height alone, in the recipe's range.
    Height,
    /// The normal's x, y and z, and then that height.
    Surface,
    /// That height, and then its derivatives in x, y and z.
    Probe,
    /// Something of a globe, with a direction from its centre in place of the position.
    Toward(GlobeQuery),
}

/// Some maps, in the order of [`Map::ALL`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MapSet(u32);

impl MapSet {
    pub fn new(maps: impl IntoIterator<Item = Map>) -> Self {
        Self(maps.into_iter().fold(0, |bits, map| bits | 1 << map as u32))
    }

    pub fn iter(self) -> impl Iterator<Item = Map> {
        Map::ALL.iter().copied().filter(move |&map| self.0 >> map as u32 & 1 == 1)
    }
}

/// Lowers a valid recipe, with the `equalizer` that its `equalize` comes to. Its `normalize` must be folded in, and its stages finished.
pub fn lower(
    recipe: &Resolved,
    View { lod, product }: View,
    equalizer: Option<&[Stop]>,
    tables_for: impl FnOnce(Vec<Option<u64>>) -> Tables,
) -> Result<Program, RecipeError> {
    recipe.check_images()?;
    let mut cells_per_texel = recipe.steps.map(|step| step * f64::from(1u32 << lod));
    if recipe.projection == Projection::Cube {
        // Every level of detail has all six faces.
        cells_per_texel[2] = recipe.steps[2];
    }
    let has_relief = match product {
        Product::Picture => recipe.has_relief(),
        // A set's pictures are made from what the stack stores, whether or not they need neighbours.
        Product::Maps(_) | Product::Surface => true,
        Product::Height | Product::Probe | Product::Toward(_) => false,
    };
    let (builder, by_direction) = (Builder::default(), matches!(product, Product::Toward(_)));
    if by_direction {
        recipe.check_globe()?;
    }
    // A point has no size.
    let is_of_texels = matches!(product, Product::Picture | Product::Maps(_) | Product::Surface);
    let samples = (is_of_texels && recipe.antialias > 1)
        .then(|| Samples::new(&builder, recipe.antialias, cells_per_texel));
    let mut maps = Maps::new(
        Lowering::new(recipe, &builder, lod, by_direction, equalizer, samples),
        cells_per_texel,
        has_relief,
    );

    let (mut outputs, mut pictures) = (Vec::new(), Vec::new());
    let mut add_picture = |channels: Channels, values: Vec<_>, range: Option<[f64; 2]>| {
        let float_range = range
            .map_or(Line::IDENTITY, |[low, high]| Line { scale: (high - low) as f32, offset: low as f32 });
        pictures.push(Picture {
            channels,
            outputs: outputs.len()..outputs.len() + values.len(),
            float_range,
        });
        outputs.extend(values);
    };
    let [low, high] = recipe.range.unwrap_or([0.0, 1.0]);
    let in_range = |height| builder.number(high - low) * height + builder.number(low);
    let mut add_map = |of: &Recipe| {
        add_picture(of.output_channels(), maps.channels(of.map, of.output_channels()), of.range)
    };
    match product {
        Product::Picture => add_map(recipe),
        Product::Maps(set) => set.iter().for_each(|map| add_map(&recipe.for_map(map))),
        Product::Height => add_picture(Channels::Gray, vec![in_range(maps.height())], None),
        Product::Surface => {
            let ([x, y, z], height) = (maps.normal(), maps.height());
            add_picture(Channels::Rgba, vec![x, y, z, in_range(maps.here(height))], None);
        }
        Product::Toward(GlobeQuery::Color) => add_picture(Channels::Rgba, maps.color().into(), None),
        Product::Probe | Product::Toward(GlobeQuery::Probe) => {
            let height = in_range(maps.height());
            let [x, y, z] = [0, 1, 2].map(|axis| {
                let slope = derivative(height, axis);
                maps.lowering.of_direction().map_or(slope, |direction| slope.limited() * direction.per_cell)
            });
            add_picture(Channels::Rgba, vec![height, x, y, z], None);
        }
    }

    let (stack, names) = builder.finish(maps.stored.as_ref().unwrap_or(&outputs));
    let (relief, mut data, seeds) =
        (has_relief.then(|| builder.finish(&outputs).0), builder.data.take(), maps.lowering.seeds);
    data.phases.iter_mut().for_each(|phase| phase.axis = phase.axis.coarsened(lod));
    Ok(Program {
        stack,
        relief,
        names,
        tables: tables_for(seeds),
        data,
        size: [recipe.size.width, recipe.size.height],
        cells: recipe.cells,
        has_slices: recipe.slices() > 1,
        cells_per_texel,
        pictures,
    })
}
