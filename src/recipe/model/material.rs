//! What a surface is like apart from its colour, and the maps that show it.

use super::{
    Field,
    words::{optional_setters, setters},
};

/// Unless it is told how far, occlusion looks this share of the texture's width around a texel.
pub const OCCLUSION_REACH: f64 = 1.0 / 128.0;

/// The fields of a surface that are not its colour.
///
/// ```
/// use wgpu_perlin::{Formula, Map, Material, Noise, Recipe};
///
/// let material = Material::default().height(Noise::default().octaves(6)).roughness("0.8".parse::<Formula>()?);
/// let normals = Recipe::new(64).material(material).map(Map::Normal);
/// # Ok::<(), wgpu_perlin::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// What heights, normals, shading, occlusion and flow come from. By default the layers' brightness.
    pub height: Option<Field>,
    /// From 0 for a mirror to 1, the default.
    pub roughness: Option<Field>,
    /// From 0, the default, to 1 for bare metal.
    pub metallic: Option<Field>,
    /// How much of the colour glows, from 0, the default, to 1.
    pub emission: Option<Field>,
    /// How far occlusion looks, in cells, at any size. Past 16 texels, use [`baked_occlusion`](Self::baked_occlusion).
    ///
    /// By default it looks 1/128 of the width, and no more than 16 texels.
    pub occlusion_reach: Option<f64>,
    /// Takes occlusion from blurred [bakes](crate::Recipe::bake) of the height. It is then smooth at any reach.
    pub baked_occlusion: bool,
}

impl Material {
    optional_setters! { height: Field, roughness: Field, metallic: Field, emission: Field, occlusion_reach: f64 }

    setters! { baked_occlusion: bool }

    pub(crate) fn fields_mut(&mut self) -> [(&'static str, &mut Option<Field>); 4] {
        [
            ("height", &mut self.height),
            ("roughness", &mut self.roughness),
            ("metallic", &mut self.metallic),
            ("emission", &mut self.emission),
        ]
    }

    /// Those that it has, with their keys.
    pub(crate) fn fields(&self) -> impl Iterator<Item = (&'static str, &Field)> {
        let all = [
            ("height", &self.height),
            ("roughness", &self.roughness),
            ("metallic", &self.metallic),
            ("emission", &self.emission),
        ];
        all.into_iter().filter_map(|(key, field)| Some((key, field.as_ref()?)))
    }
}
