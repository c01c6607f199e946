//! New textures, and mip levels.

use super::{
    faults::guarded,
    formats, mips,
    renderer::Renderer,
    target::{TextureTarget, check_limit, check_surface, check_texture},
    version,
    wgpu::{self, CommandEncoder, Texture, TextureDimension, TextureFormat, TextureUsages},
};
use crate::{
    error::{Error, Result, TargetError},
    gpu::request::extent,
    recipe::{Content, Projection, Recipe},
    shader::variant::{Encoding, Mips},
};

impl Renderer {
    /// Creates a texture of the recipe's size, and renders it. It is ready once `encoder` has run.
    ///
    /// A volume gives a 3D texture, an animation a 2D array, and a cube six layers for a cube view. It can be sampled, copied and rendered again.
    pub fn create_texture(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        format: TextureFormat,
        mips: Mips,
    ) -> Result<Texture> {
        recipe.validate()?;
        let device = &self.device;
        if formats::codec(format).is_some() {
            if !device.features().contains(wgpu::Features::TEXTURE_COMPRESSION_BC) {
                return Err(TargetError::Feature("TEXTURE_COMPRESSION_BC").into());
            }
            let dimension = if recipe.size.depth > 1 { TextureDimension::D3 } else { TextureDimension::D2 };
            self.check_blocks(dimension, [recipe.size.width, recipe.size.height])?;
        } else if formats::packing(format)?.encoding == Encoding::U16
            && !device.features().contains(wgpu::Features::TEXTURE_FORMAT_16BIT_NORM)
        {
            return Err(TargetError::Feature("TEXTURE_FORMAT_16BIT_NORM").into());
        }
        let size = wgpu::Extent3d {
            width: recipe.size.width,
            height: recipe.size.height,
            depth_or_array_layers: recipe.slices(),
        };
        let (limits, side) = (device.limits(), size.width.max(size.height));
        let dimension = if recipe.size.depth > 1 {
            check_limit!(limits, max_texture_dimension_3d, side.max(recipe.size.depth))?;
            TextureDimension::D3
        } else {
            check_limit!(limits, max_texture_dimension_2d, side)?;
            check_limit!(limits, max_texture_array_layers, recipe.frames_in_z())?;
            TextureDimension::D2
        };
        let levels = if mips == Mips::All { size.max_mips(dimension) } else { 1 };
        let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST | TextureUsages::COPY_SRC;
        let view_dimension = match recipe.projection {
            Projection::Cube => Some(wgpu::TextureViewDimension::Cube),
            Projection::Flat | Projection::Sphere => {
                (recipe.frames_in_z() > 1).then_some(wgpu::TextureViewDimension::D2Array)
            }
        };
        let descriptor = version::texture_descriptor(size, levels, dimension, format, usage, view_dimension);
        let texture = guarded(device, || Ok(device.create_texture(&descriptor)))?;
        match formats::codec(format) {
            Some(codec) => {
                let target = TextureTarget::new(&texture);
                self.render_compressed(
                    encoder,
                    recipe,
                    target,
                    codec,
                    &target.request().orders(recipe)?,
                    0..levels,
                )?
            }
            None => self
                .render_texture(encoder, recipe, &texture)
                .and_then(|()| self.update_mips_for(encoder, recipe, &texture))?,
        }
        Ok(texture)
    }

    /// Fills every mip level after the first with the area average of the one before. An sRGB format is
    /// taken for colour: it is averaged in linear light, and weighted by alpha. Any other is taken for
    /// data. The texture needs `TEXTURE_BINDING` and `COPY_DST`.
    pub fn update_mips(&self, encoder: &mut CommandEncoder, texture: &Texture) -> Result<()> {
        if formats::codec(texture.format()).is_some() {
            return Err(Error::Input(
                "a compressed texture's mip levels are rendered from its recipe; call update_mips_for".into(),
            ));
        }
        let content = if version::is_srgb(texture.format()) { Content::Color } else { Content::Data };
        self.record_mips(encoder, texture, content)
    }

    /// As [`update_mips`](Self::update_mips), for a texture that holds `recipe`'s picture. Its normals
    /// stay unit vectors, and its colour is weighted by alpha in any format. For a compressed texture the recipe is rendered again.
    /// For chunks or a surface, use [`update_mips_of`](Self::update_mips_of).
    pub fn update_mips_for(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        texture: &Texture,
    ) -> Result<()> {
        self.update_mips_of(encoder, recipe, TextureTarget::new(texture))
    }

    /// As [`update_mips_for`](Self::update_mips_for), after [`render_texture`](Self::render_texture) with the same `target`. A
    /// surface's normals stay unit vectors. In a compressed texture, the target's region or chunks are rendered again, and each must
    /// fill its layer.
    pub fn update_mips_of(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        target: TextureTarget,
    ) -> Result<()> {
        let texture = target.texture;
        check_surface(target.surface, texture.format())?;
        let Some(codec) = formats::codec(texture.format()) else {
            return self.record_mips(
                encoder,
                texture,
                if target.surface { Content::Surface } else { recipe.content() },
            );
        };
        check_texture(texture, TextureUsages::COPY_DST)?;
        if texture.mip_level_count() == 1 {
            return Ok(());
        }
        let orders = target.request().orders(recipe)?;
        target.check(extent(&orders), TextureUsages::COPY_DST)?;
        self.render_compressed(encoder, recipe, target, codec, &orders, 1..texture.mip_level_count())
    }

    pub(super) fn record_mips(
        &self,
        encoder: &mut CommandEncoder,
        texture: &Texture,
        content: Content,
    ) -> Result<()> {
        check_texture(texture, TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST)?;
        if texture.mip_level_count() == 1 {
            return Ok(());
        }
        let pipeline = self.pipeline(mips::variant(texture.format(), mips::dimension(texture)?, content)?)?;
        self.record(encoder, |resources, encoder| mips::record(resources, encoder, texture, &pipeline))
    }
}
