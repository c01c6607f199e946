//! The embedding API.

use std::sync::{Arc, Mutex};

use super::wgpu::{
    self, Buffer, CommandEncoder, ComputePipeline, Device, Texture, TextureFormat, TextureUsages,
};

use super::{
    faults::guarded,
    formats, mips,
    pipelines::{Pipelines, view_dimension},
    points::{self, POINT_BYTES, PointPass},
    recorder::{Output, Recorder},
    resources::{LARGE_JOB_BYTES, Resources, SMALL_JOB_BYTES, bind, job_bytes},
    target::{BufferTarget, TextureTarget, check_buffer, check_limit},
    tile::{Load, Rows, copy_out},
};
use crate::shader::variant::{Components, Dimension, Packing, Variant};
use crate::{
    cache::Cache,
    error::{Error, Result, TargetError},
    gpu::{
        function::Anywhere,
        layout::Anchor,
        passes::Plan,
        tiles::{Piece, pieces},
    },
    lock::lock,
    program::{Product, Program, View},
    recipe::{Channels, Chunk, Recipe, Region, TexelBox},
    sample::Depth,
};

/// The largest binding that the renderer makes.
const BINDING_BYTES: u64 = 64 << 20;

/// The most sums whose numbers fit in a large job, beside those of its operations.
pub const MOST_SUMS: usize = 12;

/// Records noise into your command encoder, on your device.
///
/// It never submits, polls, blocks or reads back. Keep one for as long as the device: it caches
/// pipelines and scratch memory. The first render of a recipe's structure compiles shaders, unless
/// [`prepare`](Self::prepare) has; a change
/// of its numbers compiles nothing and allocates nothing on the GPU. Renders may share an encoder, on Metal up
/// to about a thousand of them, and any number of threads may share a renderer.
///
/// A recipe with `normalize` needs a readback, so pass it through
/// [`Engine::normalized`](crate::Engine::normalized) first.
pub struct Renderer {
    pub(super) device: Device,
    is_opengl: bool,
    /// The most sums whose numbers fit in the job of one pass.
    most_sums: usize,
    pub(crate) pipelines: Pipelines,
    /// Locked while commands are recorded.
    resources: Mutex<Resources>,
    programs: Cache<Program>,
}

// All that changes is behind locks, and stays usable after a panic.
impl std::panic::UnwindSafe for Renderer {}
impl std::panic::RefUnwindSafe for Renderer {}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Renderer").finish_non_exhaustive()
    }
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
        (None, Some(chunk)) => Ok((chunk.checked(recipe)?, View { lod: chunk.lod, product })),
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
        check_limit!(limits, max_uniform_buffer_binding_size, SMALL_JOB_BYTES)?;
        check_limit!(limits, max_storage_buffer_binding_size, BINDING_BYTES)?;
        check_limit!(limits, max_buffer_size, BINDING_BYTES)?;
        let pipelines = guarded(device, || Ok(Pipelines::new(device)))?;
        let resources = Mutex::new(guarded(device, || Resources::new(device, pipelines.layouts.clone()))?);
        let is_opengl = device.adapter_info().backend == wgpu::Backend::Gl;
        let most_sums = if job_bytes(device) == LARGE_JOB_BYTES { MOST_SUMS } else { 1 };
        Ok(Self {
            device: device.clone(),
            is_opengl,
            most_sums,
            pipelines,
            resources,
            programs: Cache::default(),
        })
    }

    /// Renders into a texture, or a [part of one](TextureTarget): the picture, a region of it, or a [`Chunk`].
    ///
    /// The formats are R, RG and RGBA as `8Unorm`, `16Unorm`, `16Float` and `32Float`, and `Rgba8UnormSrgb`,
    /// `Bgra8Unorm` and `Bgra8UnormSrgb`. All get the recipe's values with no gamma conversion, so use an sRGB
    /// format for [colour](Recipe::is_color). One channel gets the mean of red, green and blue.
    pub fn render_texture<'a>(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        target: impl Into<TextureTarget<'a>>,
    ) -> Result<()> {
        let target = target.into();
        let (texels, view) = request(recipe, target.region, target.chunk, target.surface)?;
        let size @ [.., slice_count] = texels.size.map(|side| side as u32);
        let storage = self.storage_dimension(target.texture);
        let usage = if storage.is_some() { TextureUsages::STORAGE_BINDING } else { TextureUsages::COPY_DST };
        let packing = Packing { storage, ..target.check(size, usage)? };
        let program = self.lower_for_texture(recipe, view, target.texture.format())?;
        let group = self.bind_storage(target, packing);
        let plan = self.plan(&program);
        for Piece { anchor, region, corner } in pieces(&program, texels) {
            let mut recorder = self.recorder(&plan, packing, anchor)?;
            let [x, y, z] = [target.origin[0] + corner[0], target.origin[1] + corner[1], target.origin[2]];
            self.record(encoder, |resources, encoder| {
                for tile in Load::of(&plan, packing).tiles(region, u64::MAX) {
                    for slices in Rows::packed(tile, packing).batches(slice_count, recorder.noise_count()) {
                        let origin = [x + (tile.x - region.x), y + (tile.y - region.y), z + slices.start];
                        if let Some(group) = &group {
                            recorder.record(
                                resources,
                                encoder,
                                tile,
                                slices,
                                Output::Texture(group, origin),
                            )?;
                            continue;
                        }
                        let count = slices.len() as u32;
                        recorder.record(resources, encoder, tile, slices, Output::Scratch)?;
                        copy_out(resources, encoder, tile, count, packing, target.origin(origin));
                    }
                }
                Ok(())
            })?;
        }
        Ok(())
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
        let floats = (width * height * program.channels().count() as u64).saturating_mul(slice_count);
        check_buffer(buffer, floats.saturating_add(start))?;

        let packing = Packing::new(Depth::F32, program.channels());
        let texel = u64::from(packing.bytes());
        let whole = Rows { offset: 4 * start, pitch: width * texel, slice_pitch: width * texel * height };
        let most_rows = BINDING_BYTES / 2 / whole.pitch;
        let plan = self.plan(&program);
        for Piece { anchor, region, corner: [x, y] } in pieces(&program, texels) {
            let mut recorder = self.recorder(&plan, packing, anchor)?;
            self.record(encoder, |resources, encoder| {
                for tile in Load::of(&plan, packing).tiles(region, most_rows) {
                    let [column, row] = [x + (tile.x - region.x), y + (tile.y - region.y)].map(u64::from);
                    let corner = whole.offset + row * whole.pitch + column * texel;
                    for slices in whole.batches(slice_count as u32, recorder.noise_count()) {
                        let offset = corner + u64::from(slices.start) * whole.slice_pitch;
                        recorder.record(
                            resources,
                            encoder,
                            tile,
                            slices,
                            Output::Buffer(buffer, Rows { offset, ..whole }),
                        )?;
                    }
                }
                Ok(())
            })?;
        }
        Ok(())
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
        check_buffer(values, count * program.channels().count() as u64)?;
        if points == values {
            return Err(TargetError::SameBuffer.into());
        }
        self.record_points(encoder, &program, points, count, values)
    }

    pub(crate) fn record_points(
        &self,
        encoder: &mut CommandEncoder,
        program: &Program,
        points: &Buffer,
        count: u64,
        values: &Buffer,
    ) -> Result<()> {
        let Anywhere { shape, data } = Anywhere::new(program);
        let pass = PointPass { program, pipeline: self.pipeline(Variant::Points(shape))?, data };
        self.record(encoder, |resources, encoder| {
            points::record(resources, encoder, pass, points, count, values)
        })
    }

    /// How a shader sees the texture, if it is to write straight into it.
    fn storage_dimension(&self, texture: &Texture) -> Option<Dimension> {
        let (format, usage) = (texture.format(), texture.usage());
        let can_store = usage.contains(TextureUsages::STORAGE_BINDING)
            && formats::is_storable(format)
            && self.device.limits().max_storage_textures_per_shader_stage > 0;
        let dimension = mips::dimension(texture).ok()?;
        // OpenGL may have guessed another dimension for the texture, which a copy does not mind. And there
        // wgpu binds only the first slice of a volume.
        let needs_copy =
            self.is_opengl && (usage.contains(TextureUsages::COPY_DST) || dimension == Dimension::Volume);
        (can_store && !needs_copy).then_some(dimension)
    }

    fn bind_storage(&self, target: TextureTarget, packing: Packing) -> Option<wgpu::BindGroup> {
        let view = target.texture.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(view_dimension(packing.storage?)),
            usage: Some(TextureUsages::STORAGE_BINDING),
            base_mip_level: target.mip_level,
            mip_level_count: Some(1),
            ..Default::default()
        });
        let layout = self.pipelines.storage_layout(packing)?;
        Some(bind(&self.device, &layout, [wgpu::BindingResource::TextureView(&view)]))
    }

    /// Compiles it if need be, with no lock held that a frame needs.
    pub(crate) fn pipeline(&self, variant: Variant) -> Result<ComputePipeline> {
        if let Some(pipeline) = self.pipelines.get(&variant) {
            return Ok(pipeline);
        }
        // wgpu's OpenGL back end panics if one thread waits long for another, so there they wait here.
        let _context = self.is_opengl.then(|| lock(&self.resources));
        self.pipelines.compile(variant)
    }

    pub(crate) fn plan<'a>(&self, program: &'a Program) -> Plan<'a> {
        Plan::new(program, self.most_sums)
    }

    pub(crate) fn recorder<'a>(
        &self,
        plan: &Plan<'a>,
        packing: Packing,
        anchor: Anchor,
    ) -> Result<Recorder<'a>> {
        Recorder::new(|variant| self.pipeline(variant), plan, packing, anchor)
    }

    pub(super) fn lower(&self, recipe: &Recipe, view: View) -> Result<Arc<Program>> {
        Ok(self.programs.get(recipe, view, |program| program)?)
    }

    pub(super) fn lower_for_texture(
        &self,
        recipe: &Recipe,
        view: View,
        format: TextureFormat,
    ) -> Result<Arc<Program>> {
        if view.product == Product::Surface
            && !matches!(format, TextureFormat::Rgba16Float | TextureFormat::Rgba32Float)
        {
            return Err(Error::Input(format!(
                "{format:?} cannot hold a surface; use Rgba32Float or Rgba16Float"
            )));
        }
        if formats::packing(format)?.components == Components::Gray
            && recipe.output_channels() != Channels::Gray
        {
            return self.lower(&recipe.clone().channels(Channels::Gray), view);
        }
        self.lower(recipe, view)
    }

    pub(crate) fn record<T>(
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
