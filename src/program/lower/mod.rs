//! From a recipe to a program.

mod field;
mod formula;
mod shape;
mod stack;
mod wave;

use super::{Line, Program, builder::Builder, derivative::derivative, tables::Tables};
use crate::{
    error::RecipeError,
    recipe::{Channels, Recipe},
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
    /// The height alone, in the recipe's range.
    Height,
    /// The normal's x, y and z, and then that height.
    Surface,
    /// That height, and then its derivatives in x, y and z.
    Probe,
}

/// Lowers a valid recipe. `known_tables` may give the tables for some seeds, which saves building them again.
pub fn lower(
    recipe: &Recipe,
    View { lod, product }: View,
    known_tables: impl FnOnce(&[Option<u64>]) -> Option<Tables>,
) -> Result<Program, RecipeError> {
    if recipe.normalize {
        let remedy = "the whole texture must be measured first; pass the recipe through Engine::normalized";
        return Err(RecipeError::new("normalize", remedy));
    }
    let builder = Builder::default();
    let mut lowering = field::Lowering::new(recipe, &builder, lod);
    let color = stack::layers(&mut lowering);
    let cells_per_texel = recipe.steps().map(|step| step * f64::from(1u32 << lod));
    let [low, high] = recipe.range.unwrap_or([0.0, 1.0]);
    let in_range = |height| builder.number(high - low) * height + builder.number(low);

    let (stack, relief) = match product {
        Product::Picture if recipe.map.has_relief() => {
            (stack::for_relief(recipe, color), Some(stack::relief_map(recipe, &builder, cells_per_texel)))
        }
        Product::Picture => (stack::flat_map(recipe, color), None),
        Product::Height => (vec![in_range(stack::mean(color))], None),
        Product::Surface => {
            let ([x, y, z], height) = stack::surface(recipe, &builder, cells_per_texel);
            (vec![stack::mean(color)], Some(vec![x, y, z, in_range(height)]))
        }
        Product::Probe => {
            let height = in_range(stack::mean(color));
            let [x, y, z] = [0, 1, 2].map(|axis| derivative(height, axis, &[]));
            (vec![height, x, y, z], None)
        }
    };
    let (channels, float_range) = match product {
        Product::Picture => {
            (recipe.output_channels(), Line { scale: (high - low) as f32, offset: low as f32 })
        }
        Product::Height => (Channels::Gray, Line::IDENTITY),
        Product::Surface | Product::Probe => (Channels::Rgba, Line::IDENTITY),
    };
    let ((stack, names), relief) = (builder.finish(&stack), relief.map(|outputs| builder.finish(&outputs).0));
    let mut data = builder.data.take();
    data.phases.iter_mut().for_each(|phase| phase.axis = phase.axis.coarsened(lod));
    Ok(Program {
        stack,
        relief,
        names,
        tables: known_tables(&lowering.seeds).unwrap_or_else(|| Tables::new(lowering.seeds, recipe.period)),
        data,
        size: [recipe.size.width, recipe.size.height],
        cells: recipe.cells(),
        cells_per_texel,
        channels,
        float_range,
    })
}
