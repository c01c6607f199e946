//! The embedding API.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use wgpu::{Buffer, CommandEncoder, Device, Texture, TextureDimension, TextureFormat, TextureUsages};

use super::{
    faults::guarded,
    mips,
    pages::{Piece, pieces},
    passes::plane_count,
    points::{self, POINT_BYTES},
    recorder::Recorder,
    resources::{JOB_BYTES, Resources},
    target::{BufferTarget, TextureTarget, check_buffer, check_limit, check_texture},
    tile::{Rows, copy_out, tiles},
    variant::{Packing, Variant},
};
use crate::{
    error::{Error, Result, TargetError},
    program::{Cache, Product, Program, View},
    recipe::{Channels, Chunk, Content, Recipe, Region, TexelBox},
    sample::Depth,
};

/// The largest binding that the renderer makes.
const BINDING_BYTES: u64 = 64 << 20;

/// Whether a new texture has mip levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mips {
    /// One level.
    None,
    /// Every level down to one texel, each the average of the one before.
    All,
}

/// Records noise into your command encoder, on your device.
///
/// It never submits, polls, blocks or reads back. Keep one for as long as the device: it caches
/// pipelines and scratch memory. The first render of a recipe's structure compiles shaders; a change
/// of its numbers compiles nothing and allocates nothing on the GPU. Any number of renders may share
/// an encoder, and any number of threads a renderer.
///
/// A recipe with `normalize` needs a readback, so pass it through
/// [`Engine::normalized`](crate::Engine::normalized) first.
pub struct Renderer {
    resources: Mutex<Resources>,
    programs: Cache<Program>,
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Renderer").finish_non_exhaustive()
    }
}

/// The caches stay usable after a panic on another thread.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The texels that a target asks for, and what they are to hold.
fn request(
    recipe: &Recipe,
    region: Option<Region>,
    chunk: Option<Chunk>,
    is_surface: bool,
) -> Result<(TexelBox, View)> {
    let product = if is_surface { Product::Surface } else { Product::Picture };
    let checked_region = recipe.checked_region(region)?;
    match (region, chunk) {
        (_, None) => Ok((TexelBox::new(checked_region, 0, recipe.slices()), View { lod: 0, product })),
        (None, Some(chunk)) => Ok((chunk.checked(recipe.steps())?, View { lod: chunk.lod, product })),
        (Some(_), Some(_)) => {
            Err(Error::Input("the target has both a region and a chunk; give it one".into()))
        }
    }
}

impl Renderer {
    /// A renderer for `device`, which needs compute shaders but no optional feature.
    pub fn new(device: &Device) -> Result<Self> {
        let limits = device.limits();
        check_limit!(limits, max_compute_invocations_per_workgroup, 64u32)?;
        check_limit!(limits, max_compute_workgroups_per_dimension, 16_384u32)?;
        check_limit!(limits, max_storage_buffers_per_shader_stage, 4u32)?;
        check_limit!(limits, max_dynamic_uniform_buffers_per_pipeline_layout, 1u32)?;
        check_limit!(limits, max_bind_groups, 3u32)?;
        check_limit!(limits, max_uniform_buffer_binding_size, JOB_BYTES)?;
        check_limit!(limits, max_storage_buffer_binding_size, BINDING_BYTES)?;
        check_limit!(limits, max_buffer_size, BINDING_BYTES)?;
        Ok(Self {
            resources: Mutex::new(guarded(device, || Resources::new(device))?),
            programs: Cache::default(),
        })
    }

    /// Renders into a texture, or a [part of one](TextureTarget): the picture, a region of it, or a [`Chunk`].
    ///
    /// The formats are `R8Unorm`, `R16Float`, `R32Float`, `Rgba8Unorm`, `Rgba8UnormSrgb`, `Rgba16Float`
    /// and `Rgba32Float`. All get the recipe's values with no gamma conversion, so use the sRGB format
    /// for [colour](Recipe::is_color). One channel gets the mean of red, green and blue.
    pub fn render_texture<'a>(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        target: impl Into<TextureTarget<'a>>,
    ) -> Result<()> {
        let target = target.into();
        let (texels, view) = request(recipe, target.region, target.chunk, target.surface)?;
        let size @ [.., slice_count] = texels.size.map(|side| side as u32);
        let (packing, format) = (target.check(size)?, target.texture.format());
        if target.surface && !matches!(format, TextureFormat::Rgba16Float | TextureFormat::Rgba32Float) {
            return Err(Error::Input(format!(
                "{format:?} cannot hold a surface; use Rgba32Float or Rgba16Float"
            )));
        }
        let program = match packing.channels {
            Channels::Gray if recipe.output_channels() != Channels::Gray => {
                self.lower(&recipe.clone().channels(Channels::Gray), view)?
            }
            _ => self.lower(recipe, view)?,
        };
        self.record(encoder, |resources, encoder| {
            for Piece { anchor, region, corner } in pieces(&program, texels) {
                let mut recorder = Recorder::new(resources, &program, packing, anchor)?;
                let [x, y, z] =
                    [target.origin[0] + corner[0], target.origin[1] + corner[1], target.origin[2]];
                for tile in tiles(region, plane_count(&program), program.cost(), packing, u64::MAX) {
                    for slices in Rows::packed(tile, packing).batches(slice_count, recorder.pass_count()) {
                        let origin = [x + (tile.x - region.x), y + (tile.y - region.y), z + slices.start];
                        let count = slices.len() as u32;
                        recorder.record(encoder, tile, slices, None)?;
                        copy_out(recorder.resources, encoder, tile, count, packing, target.origin(origin));
                    }
                }
            }
            Ok(())
        })
    }

    /// Renders `f32` values into a storage buffer, or a [part of one](BufferTarget).
    pub fn render_buffer<'a>(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        target: impl Into<BufferTarget<'a>>,
    ) -> Result<()> {
        let BufferTarget { buffer, start, region, chunk, surface } = target.into();
        let (texels, view) = request(recipe, region, chunk, surface)?;
        let ([width, height, slice_count], program) =
            (texels.size.map(|side| side as u64), self.lower(recipe, view)?);
        let floats = (width * height * program.channels.count() as u64).saturating_mul(slice_count);
        check_buffer(buffer, floats.saturating_add(start))?;

        let packing = Packing::new(Depth::F32, program.channels);
        let texel = u64::from(packing.bytes());
        let whole = Rows { offset: 4 * start, pitch: width * texel, slice_pitch: width * texel * height };
        let most_rows = BINDING_BYTES / 2 / whole.pitch;
        self.record(encoder, |resources, encoder| {
            for Piece { anchor, region, corner: [x, y] } in pieces(&program, texels) {
                let mut recorder = Recorder::new(resources, &program, packing, anchor)?;
                for tile in tiles(region, plane_count(&program), program.cost(), packing, most_rows) {
                    let [column, row] = [x + (tile.x - region.x), y + (tile.y - region.y)].map(u64::from);
                    let corner = whole.offset + row * whole.pitch + column * texel;
                    for slices in whole.batches(slice_count as u32, recorder.pass_count()) {
                        let offset = corner + u64::from(slices.start) * whole.slice_pitch;
                        recorder.record(encoder, tile, slices, Some((buffer, Rows { offset, ..whole })))?;
                    }
                }
            }
            Ok(())
        })
    }

    /// Evaluates the recipe at the first `count` of `points`, for particles and meshes.
    ///
    /// Both are storage buffers. A point is x, y, z and one unused `f32`, in cells from the recipe's
    /// `offset` and `z`. `values` gets one `f32` a point for each of the recipe's channels.
    pub fn render_points(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        points: &Buffer,
        count: u32,
        values: &Buffer,
    ) -> Result<()> {
        recipe.validate()?;
        let (program, count) = (self.lower(recipe, View::default())?, u64::from(count));
        check_buffer(points, count * POINT_BYTES / 4)?;
        check_buffer(values, count * program.channels.count() as u64)?;
        if points == values {
            return Err(TargetError::SameBuffer.into());
        }
        self.record(encoder, |resources, encoder| {
            points::record(resources, encoder, &program, points, count, values)
        })
    }

    /// Creates a texture of the recipe's size, and renders it. It is ready once `encoder` has run.
    ///
    /// A volume gives a 3D texture and an animation a 2D array. It can be sampled, copied and rendered again.
    pub fn create_texture(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        format: TextureFormat,
        mips: Mips,
    ) -> Result<Texture> {
        recipe.validate()?;
        Packing::of(format)?;
        let device = lock(&self.resources).device.clone();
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
            check_limit!(limits, max_texture_array_layers, recipe.frames)?;
            TextureDimension::D2
        };
        let descriptor = wgpu::TextureDescriptor {
            label: Some("perlin"),
            size,
            mip_level_count: if mips == Mips::All { size.max_mips(dimension) } else { 1 },
            sample_count: 1,
            dimension,
            format,
            usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST | TextureUsages::COPY_SRC,
            view_formats: &[],
            // OpenGL would take six square layers for a cube.
            texture_binding_view_dimension: (recipe.frames > 1)
                .then_some(wgpu::TextureViewDimension::D2Array),
        };
        let texture = guarded(&device, || Ok(device.create_texture(&descriptor)))?;
        self.render_texture(encoder, recipe, &texture)?;
        self.update_mips_for(encoder, recipe, &texture)?;
        Ok(texture)
    }

    /// Fills every mip level after the first with the area average of the one before. An sRGB format is
    /// taken for colour: it is averaged in linear light, and weighted by alpha. Any other is taken for
    /// data. The texture needs `TEXTURE_BINDING` and `COPY_DST`.
    pub fn update_mips(&self, encoder: &mut CommandEncoder, texture: &Texture) -> Result<()> {
        let content = if texture.format().has_srgb_suffix() { Content::Color } else { Content::Data };
        self.record_mips(encoder, texture, content)
    }

    /// As [`update_mips`](Self::update_mips), for a texture that holds `recipe`'s picture. Its normals
    /// stay unit vectors, and its colour is weighted by alpha in any format.
    pub fn update_mips_for(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        texture: &Texture,
    ) -> Result<()> {
        self.record_mips(encoder, texture, recipe.content())
    }

    fn record_mips(&self, encoder: &mut CommandEncoder, texture: &Texture, content: Content) -> Result<()> {
        let packing = check_texture(texture, TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST)?;
        if texture.mip_level_count() == 1 {
            return Ok(());
        }
        self.record(encoder, |resources, encoder| mips::record(resources, encoder, texture, packing, content))
    }

    pub(super) fn compile(&self, variants: Vec<Variant>) -> Result<()> {
        variants.into_iter().try_for_each(|variant| lock(&self.resources).pipeline(variant).map(drop))
    }

    fn lower(&self, recipe: &Recipe, view: View) -> Result<Arc<Program>> {
        Ok(self.programs.get(recipe, view, |program| program)?)
    }

    pub(super) fn record<T>(
        &self,
        encoder: &mut CommandEncoder,
        work: impl FnOnce(&mut Resources, &mut CommandEncoder) -> Result<T>,
    ) -> Result<T> {
        let mut resources = lock(&self.resources);
        let result = work(&mut resources, encoder);
        resources.finish(encoder);
        result
    }
}
