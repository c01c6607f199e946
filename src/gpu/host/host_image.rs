//! A host's own texture in place of an image's pixels.

use std::{borrow::Cow, sync::Arc};

use super::wgpu::{Texture, TextureDimension, TextureSampleType, TextureUsages};
use crate::{
    error::{Error, Result, TargetError},
    recipe::{
        Filter, Image, ImageChannel, Recipe,
        image::Channel,
        pixels::{Pixels, checked_count},
    },
};

/// A texture of yours that stands for each of a recipe's [images](crate::Image) with this `path`, for one render.
///
/// It is read when the encoder runs, so an editor can paint a mask each frame. Formulas and `blur` may read it, but not water,
/// `distance`, `equalize` or `normalize`. It is flat, has `TEXTURE_BINDING`, and holds no integers; its first mip level counts.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct HostImage<'a> {
    /// As the recipe has it. No file need have that name.
    pub path: &'a str,
    /// The texture.
    pub texture: &'a Texture,
}

impl<'a> HostImage<'a> {
    /// `texture` for the images that have this `path`.
    pub fn new(path: &'a str, texture: &'a Texture) -> Self {
        Self { path, texture }
    }

    fn refusal(&self, why: &str) -> Error {
        Error::Input(format!("the texture for the image {:?}: {why}", self.path))
    }

    fn check(&self) -> Result<()> {
        let texture = self.texture;
        if !texture.usage().contains(TextureUsages::TEXTURE_BINDING) {
            return Err(TargetError::TextureUsage(::wgpu::TextureUsages::TEXTURE_BINDING).into());
        }
        let is_flat = texture.dimension() == TextureDimension::D2 && texture.depth_or_array_layers() == 1;
        let has_floats =
            matches!(texture.format().sample_type(None, None), Some(TextureSampleType::Float { .. }));
        if !is_flat || texture.sample_count() != 1 || !has_floats {
            return Err(self.refusal(
                "expected one 2D layer with one sample, in a format such as R8Unorm or Rgba16Float",
            ));
        }
        checked_count([texture.width(), texture.height()].map(u64::from))
            .map(drop)
            .map_err(|why| self.refusal(&why))
    }

    /// The share that red, green, blue and alpha each have in the `channel`.
    pub(super) fn shares(&self, channel: &Channel) -> Result<[f32; 4]> {
        let count = usize::from(self.texture.format().components());
        let index = match channel {
            Channel::Usual(ImageChannel::Gray) if count >= 3 => {
                return Ok([1.0 / 3.0, 1.0 / 3.0, 1.0 / 3.0, 0.0]);
            }
            Channel::Usual(ImageChannel::Gray | ImageChannel::Red) => 0,
            Channel::Usual(ImageChannel::Green) => 1,
            Channel::Usual(ImageChannel::Blue) => 2,
            Channel::Usual(ImageChannel::Alpha) => 3,
            Channel::Named(_) => count,
        };
        if index >= count {
            return Err(
                self.refusal("it has no such channel; use gray, or one of its red, green, blue and alpha")
            );
        }
        Ok(std::array::from_fn(|each| f32::from(each == index)))
    }
}

/// Gives an image the pixels that a texture of this size will have.
pub fn make_live(image: &mut Image, size: [u32; 2]) {
    let name = format!("texture {:?} {:?}", image.path, image.channel);
    *image = image.clone().with_pixels(Arc::new(Pixels::live(size, &name)));
}

/// The recipe with these textures for its images.
pub fn with_host_images<'a>(recipe: &'a Recipe, textures: &[HostImage]) -> Result<Cow<'a, Recipe>> {
    let mut recipe = Cow::Borrowed(recipe);
    for host in textures {
        host.check()?;
        let paths: Vec<_> = recipe.images().map(|image| image.path.as_str()).collect();
        if !paths.contains(&host.path) {
            return Err(host.refusal(&format!("no field has that image; the recipe names {paths:?}")));
        }
        for (_, image) in recipe.to_mut().images_mut().filter(|(_, image)| image.path == host.path) {
            host.shares(&image.channel)?;
            if image.filter == Filter::Area {
                return Err(host.refusal("the filter area needs pixels on the CPU; use cubic, and blur() it"));
            }
            make_live(image, [host.texture.width(), host.texture.height()]);
        }
    }
    Ok(recipe)
}
