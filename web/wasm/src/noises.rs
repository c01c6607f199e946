//! Every field and every noise of a recipe, wherever it stands.

use wgpu_perlin::{Field, Noise, Recipe};

pub fn fields(recipe: &mut Recipe) -> impl Iterator<Item = &mut Field> {
    let material = &mut recipe.material;
    let in_layers = recipe.layers.iter_mut().flat_map(|layer| [Some(&mut layer.field), layer.mask.as_mut()]);
    let in_material =
        [&mut material.height, &mut material.roughness, &mut material.metallic, &mut material.emission]
            .map(Option::as_mut);
    in_layers.chain(in_material).flatten().chain(recipe.named_fields.values_mut())
}

pub fn noises(recipe: &mut Recipe) -> impl Iterator<Item = &mut Noise> {
    fields(recipe)
        .flat_map(|Field { noise, warp, .. }| [Some(noise), warp.as_mut().map(|warp| &mut warp.noise)])
        .flatten()
}
