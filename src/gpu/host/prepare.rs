//! Compiling ahead of the first frame that needs it.

use super::{
    compress::recipe_for, formats, host_image::make_live, mips, renderer::Renderer, target::check_surface,
    version, wgpu::TextureFormat,
};
use crate::shader::variant::{Dimension, Packing, Variant};
use crate::{
    depth::Depth,
    error::Result,
    gpu::function::Function,
    lock::lock,
    program::{Product, View},
    recipe::{Content, GlobeQuery, Recipe, words::setters},
};

/// The calls that [`Renderer::prepare`] compiles for. By default none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PrepareOptions {
    /// [`render_texture`](Renderer::render_texture) and [`create_texture`](Renderer::create_texture), in this format.
    pub texture: Option<TextureFormat>,
    /// Whether that texture is one that is [written with no copy](super::TextureTarget).
    pub storage: bool,
    /// The mip levels of that texture, as `create_texture` and [`update_mips_for`](Renderer::update_mips_for) make them.
    pub mips: bool,
    /// [`render_buffer`](Renderer::render_buffer).
    pub buffer: bool,
    /// Whether the texture or the buffer gets a [surface](super::BufferTarget::surface).
    pub surface: bool,
    /// [`render_points`](Renderer::render_points).
    pub points: bool,
    /// [`render_directions`](Renderer::render_directions), with this query.
    pub directions: Option<GlobeQuery>,
    /// Whether the recipe's images that have no pixels will be [textures of yours](super::HostImage).
    pub host_images: bool,
}

impl PrepareOptions {
    setters! { texture: TextureFormat, storage: bool, mips: bool, buffer: bool, surface: bool, points: bool, directions: GlobeQuery, host_images: bool }
}

impl Renderer {
    /// Compiles the shaders that a recipe needs, so that its first render does not. Call it on any thread:
    /// other threads go on rendering meanwhile, except under OpenGL, which has one context for all.
    /// They stay until [`forget_prepared`](Self::forget_prepared), however many there are.
    pub fn prepare(&self, recipe: &Recipe, options: PrepareOptions) -> Result<()> {
        recipe.validate()?;
        let recipe = &mut recipe.clone();
        for (_, image) in
            recipe.images_mut().filter(|(_, image)| options.host_images && image.pixels.is_none())
        {
            make_live(image, [1, 1]);
        }
        let view =
            View { lod: 0, product: if options.surface { Product::Surface } else { Product::Picture } };
        let mut needed = if options == PrepareOptions::default() {
            Vec::new()
        } else {
            self.live_variants(&*self.lower(recipe, view)?)?
        };
        if let Some(format) = options.texture {
            let dimension = match (recipe.size.depth, recipe.slices()) {
                (1, 1) => Dimension::Flat,
                (1, _) => Dimension::Array,
                _ => Dimension::Volume,
            };
            check_surface(options.surface, format)?;
            let (codec, format) = (formats::codec(format), formats::uncompressed(format));
            let (recipe, packing) = (&*recipe_for(recipe, codec), formats::packing(format)?);
            let codec_pass = |codec| Variant::Compress { codec, srgb: version::is_srgb(format), dimension };
            needed.extend(codec.filter(|_| dimension != Dimension::Volume).map(codec_pass));
            let storage =
                (options.storage && codec.is_none() && formats::is_storable(format)).then_some(dimension);
            let program = self.lower_for_texture(recipe, view, format)?;
            needed.extend(self.plan(&program, Packing { storage, ..packing }).variants());
            let content = if options.surface { Content::Surface } else { recipe.content() };
            needed.extend(options.mips.then_some(mips::variant(format, dimension, content)?));
        }
        if options.buffer {
            let program = self.lower(recipe, view)?;
            needed.extend(self.plan(&program, Packing::new(Depth::F32, program.channels())).variants());
        }
        for product in options
            .points
            .then_some(Product::Picture)
            .into_iter()
            .chain(options.directions.map(Product::Toward))
        {
            needed
                .push(Variant::Points(Function::new(&*self.lower(recipe, View { lod: 0, product })?).shape));
        }
        for variant in needed {
            let pipeline = self.pipeline(variant.clone())?;
            lock(&self.pipelines.prepared).insert(variant, pipeline);
        }
        Ok(())
    }

    /// Lets go of all that was [prepared](Self::prepare), as at the end of a level. It then stays only within the
    /// [budget](Self::set_cache_budget).
    pub fn forget_prepared(&self) {
        lock(&self.pipelines.prepared).clear();
    }
}
