//! Compressed textures. Texels are rendered to a plain texture that lasts for one call, and a pass turns that into blocks.

use std::{borrow::Cow, ops::Range};

use super::{
    faults::guarded,
    formats, mips,
    recorder::{Output, Recorder, Step},
    renderer::Renderer,
    resources::bind,
    target::{TextureTarget, check_surface},
    version,
    wgpu::{self, CommandEncoder, Texture, TextureDimension, TextureFormat, TextureUsages},
};
use crate::{
    codec::{BLOCK_SIDE, Codec},
    error::{Error, Result, TargetError},
    gpu::{
        bind::Numbers,
        layout::Settings,
        request::{Order, extent},
    },
    recipe::{Channels, Recipe, Region, TexelBox},
    shader::variant::{Dimension, Packing, Variant},
};

/// The recipe that is rendered for a codec. BC4 gets the mean of red, green and blue.
pub fn recipe_for(recipe: &Recipe, codec: Option<Codec>) -> Cow<'_, Recipe> {
    if codec == Some(Codec::Bc4) {
        Cow::Owned(recipe.clone().channels(Channels::Gray))
    } else {
        Cow::Borrowed(recipe)
    }
}

/// The texels of one layer that are compressed. A tile's rows are rows of blocks.
pub fn blocks_of([width, height]: [u32; 2], layer: u32, layers: u32) -> TexelBox {
    TexelBox::new(
        Region::new(0, 0, width.next_multiple_of(BLOCK_SIDE), height.div_ceil(BLOCK_SIDE)),
        layer,
        layers,
    )
}

impl Renderer {
    /// Refuses a compressed texture that cannot be written: a volume, or a size or a place that is not whole blocks.
    pub(super) fn check_blocks(
        &self,
        dimension: TextureDimension,
        texels: impl IntoIterator<Item = u32>,
    ) -> Result<()> {
        // wgpu gives OpenGL the length of the padded rows, and OpenGL drops such a copy without a word.
        if self.is_opengl {
            return Err(TargetError::CompressedUnderOpenGl.into());
        }
        if dimension != TextureDimension::D2 {
            return Err(Error::Input(
                "a compressed texture is flat, an array or a cube, and no volume; use a plain format".into(),
            ));
        }
        match texels.into_iter().find(|count| !count.is_multiple_of(BLOCK_SIDE)) {
            Some(count) => Err(Error::Input(format!(
                "a compressed texture is written in blocks of 4 by 4, and {count} is no multiple of 4; make the size and the origin multiples of 4"
            ))),
            None => Ok(()),
        }
    }

    /// A texture to render to, on the way to one in `format`.
    pub(crate) fn staging_texture(
        &self,
        format: TextureFormat,
        size: wgpu::Extent3d,
        levels: u32,
    ) -> Result<Texture> {
        let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        let view = (size.depth_or_array_layers > 1).then_some(wgpu::TextureViewDimension::D2Array);
        let descriptor = version::texture_descriptor(
            size,
            levels,
            TextureDimension::D2,
            formats::uncompressed(format),
            usage,
            view,
        );
        guarded(&self.device, || Ok(self.device.create_texture(&descriptor)))
    }

    /// Compresses so many texels of one `level` of a staging texture.
    pub(crate) fn compressor<'a>(
        &self,
        codec: Codec,
        staging: &Texture,
        level: u32,
        size: [u32; 2],
        output: Output<'a>,
    ) -> Result<Recorder<'a>> {
        let dimension = mips::dimension(staging)?;
        let pipeline =
            self.pipeline(Variant::Compress { codec, srgb: version::is_srgb(staging.format()), dimension })?;
        let view = staging.create_view(&wgpu::TextureViewDescriptor {
            dimension: (dimension == Dimension::Array).then_some(wgpu::TextureViewDimension::D2Array),
            ..Default::default()
        });
        let source = bind(
            &self.device,
            &pipeline.get_bind_group_layout(2),
            [wgpu::BindingResource::TextureView(&view)],
        );
        let settings = Settings { first_target: level, ..Settings::default() };
        let numbers = Numbers { settings, words: vec![size[0], size[1], 0, 0], ..Numbers::default() };
        let step = Step { pipeline, numbers, picture: Some(0), rows_per_invocation: 1 };
        Ok(Recorder::of_texture(step, Packing::of_blocks(codec), source, output))
    }

    /// Renders the `orders` of a target that has been checked. They fill the `levels`, counted from the target's own, and each
    /// smaller one is averaged from texels, not from blocks.
    pub(super) fn render_compressed(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        target: TextureTarget,
        codec: Codec,
        orders: &[Order],
        levels: Range<u32>,
    ) -> Result<()> {
        let (texture, [x, y, z]) = (target.texture, target.origin);
        check_surface(target.surface, texture.format())?;
        let packed: Vec<_> = (0..).zip(orders).map(|(slot, &order)| Order { slot, ..order }).collect();
        let [width, height, layers] = extent(&packed).map(|side| side as u32);
        // A small mip level may end inside a block.
        let level = texture.size().mip_level_size(target.mip_level, texture.dimension());
        let inner_sides = [(x, width, level.width), (y, height, level.height)]
            .map(|(start, side, end)| if start + side == end { 0 } else { side });
        self.check_blocks(texture.dimension(), [x, y].into_iter().chain(inner_sides))?;
        if orders.is_empty() || levels.is_empty() {
            return Ok(());
        }
        if levels.end > 1 && (target.mip_level, width, height) != (0, texture.width(), texture.height()) {
            return Err(Error::Input(
                "a compressed texture's mip levels are rendered again from whole layers; give the recipe, the region or the chunks the texture's size".into(),
            ));
        }
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: layers };
        let (staging, recipe) =
            (self.staging_texture(texture.format(), size, levels.end)?, recipe_for(recipe, Some(codec)));
        self.render_orders(encoder, &recipe, TextureTarget::new(&staging).images(target.images), packed)?;
        self.record_mips(encoder, &staging, recipe.content())?;

        for level in levels {
            let size = [width, height].map(|side| (side >> level).max(1));
            let output = Output::Scratch { copy_to: Some((texture, target.mip_level + level)) };
            let mut recorder = self.compressor(codec, &staging, level, size, output)?;
            let (load, depth) = (recorder.load(), layers / orders.len() as u32);
            let tiles = (0..).zip(orders).flat_map(|(index, order)| {
                load.tiles(blocks_of(size, index * depth, depth), [x, y / BLOCK_SIDE, z + order.slot * depth])
            });
            self.record(encoder, |resources, encoder| recorder.record_all(resources, encoder, tiles))?;
        }
        Ok(())
    }
}
