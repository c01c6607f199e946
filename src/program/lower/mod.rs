//! From a recipe to a program.

mod field;
mod formula;
mod shape;
mod stack;
mod wave;

use super::{Line, Program, builder::Builder, tables::Tables};
use crate::{error::RecipeError, recipe::Recipe};

/// Lowers a valid recipe. `previous` saves building the same tables again.
pub fn lower(recipe: &Recipe, previous: &Tables) -> Result<Program, RecipeError> {
    if recipe.normalize {
        let remedy = "the whole texture must be measured first; pass the recipe through Engine::normalized";
        return Err(RecipeError::new("normalize", remedy));
    }
    let builder = Builder::default();
    let mut lowering = field::Lowering::new(recipe, &builder);
    let color = stack::layers(&mut lowering);
    let (stack, names, relief) = if recipe.map.has_relief() {
        let (stack, names) = builder.finish(&stack::for_relief(recipe, color));
        let (relief, _) = builder.finish(&stack::relief_map(recipe, &builder));
        (stack, names, Some(relief))
    } else {
        let (stack, names) = builder.finish(&stack::flat_map(recipe, color));
        (stack, names, None)
    };
    let [low, high] = recipe.range.unwrap_or([0.0, 1.0]);
    Ok(Program {
        stack,
        relief,
        names,
        tables: Tables::new(lowering.seeds, recipe.period, previous),
        data: builder.data.take(),
        size: [recipe.size.width, recipe.size.height],
        cells: recipe.cells(),
        cells_per_texel: recipe.steps(),
        channels: recipe.output_channels(),
        float_range: Line { scale: (high - low) as f32, offset: low as f32 },
    })
}
