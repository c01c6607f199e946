//! The embedding API.

use std::sync::{Arc, Mutex};

use super::wgpu::{
    self, Buffer, CommandEncoder, ComputePipeline, Device, Texture, TextureFormat, TextureUsages,
};

use super::{
    faults::guarded,
    formats,
    host_image::{HostImage, with_host_images},
    images::ImageTexture,
    mips,
    pipelines::{Pipelines, view_dimension},
    points::{self, POINT_BYTES, PointPass},
    recorder::{Output, Recorder, Step, WORKGROUPS_PER_ROW},
    resources::{LARGE_JOB_BYTES, Resources, SMALL_JOB_BYTES, bind, job_bytes},
    target::{BufferTarget, TextureTarget, check_buffer, check_limit, check_surface},
};
use crate::{
    cache::Cache,
    depth::Depth,
    error::{Error, Result, TargetError},
    gpu::{
        function::Function,
        images::Images,
        passes::{Pass, Plan},
        request::{Order, by_lod, extent},
        tiles::{BINDING_BYTES, BufferRows},
    },
    lock::lock,
    program::{Product, Program, View},
    recipe::{Channels, GlobeQuery, Recipe},
    shader::variant::{BUNDLE_ROWS, Components, Dimension, MOST_SUMS, Packing, Variant},
    stages::{Stages, Unfinished},
};

/// Records noise into your command encoder, on your device.
///
/// It never submits, polls, blocks or reads back. Keep one for as long as the device: it caches
/// pipelines and scratch memory. The first render of a recipe's structure compiles shaders, unless
/// [`prepare`](Self::prepare) has; a change
/// of its numbers compiles nothing and allocates nothing on the GPU. Renders may share an encoder (on Metal up
/// to about a thousand compute passes, which `docs/embedding.md` counts), and any number of threads may share a renderer.
///
/// It makes a recipe's blurs itself, for each render. `normalize`, water and distance need the CPU, so pass a recipe that has
/// those through [`Engine::baked`](crate::Engine::baked) first.
pub struct Renderer {
    pub(super) device: Device,
    pub(super) is_opengl: bool,
    /// The most sums whose numbers fit in the job of one pass.
    most_sums: usize,
    pub(crate) pipelines: Pipelines,
    /// Locked while commands are recorded.
    resources: Mutex<Resources>,
    stages: Stages,
    images: Cache<ImageTexture>,
    /// Where live images are made.
    pub(super) floats: Mutex<Option<[Buffer; 2]>>,
}

// All that changes is behind locks, and stays usable after a panic.
impl std::panic::UnwindSafe for Renderer {}
impl std::panic::RefUnwindSafe for Renderer {}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Renderer").finish_non_exhaustive()
    }
}

fn view(lod: u32, is_surface: bool) -> View {
    View { lod, product: if is_surface { Product::Surface } else { Product::Picture } }
}

impl Renderer {
    /// A renderer for `device`, which needs compute shaders but no optional feature.
    pub fn new(device: &Device) -> Result<Self> {
        let limits = device.limits();
        check_limit!(limits, max_compute_invocations_per_workgroup, 64u32)?;
        check_limit!(limits, max_compute_workgroups_per_dimension, WORKGROUPS_PER_ROW)?;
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
            stages: Stages::new(Unfinished::BlurOnGpu),
            images: Cache::default(),
            floats: Mutex::default(),
        })
    }

    /// Sets how many bytes it keeps of earlier recipes, and lets go of the rest at once. The budget holds for each of three
    /// things: recipes with their images, those images on the GPU, and shaders that were not [prepared](Self::prepare). The
    /// default is 256 MiB. An image that is larger stays until another is drawn.
    pub fn set_cache_budget(&self, bytes: usize) {
        self.stages.set_budget(bytes);
        self.images.set_budget(bytes);
        lock(&self.floats).take_if(|[first, _]| 2 * first.size() > bytes as u64);
        self.pipelines.recent.set_budget(bytes);
    }

    /// Renders into a texture, or a [part of one](TextureTarget): the picture, a region of it, or [chunks](crate::Chunk).
    ///
    /// The formats are R, RG and RGBA as `8Unorm`, `16Unorm`, `16Float` and `32Float`, and `Rgba8UnormSrgb`,
    /// `Bgra8Unorm` and `Bgra8UnormSrgb`. All get the recipe's values with no gamma conversion, so use an sRGB
    /// format for [colour](Recipe::is_color). One channel gets the mean of red, green and blue.
    ///
    /// `Bc4RUnorm`, `Bc5RgUnorm`, `Bc7RgbaUnorm` and `Bc7RgbaUnormSrgb` are compressed on the way. They take whole blocks of four
    /// by four texels, and each call makes a plain texture of the same size, which lasts until `encoder` has run.
    /// Under OpenGL they are refused.
    pub fn render_texture<'a>(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        target: impl Into<TextureTarget<'a>>,
    ) -> Result<()> {
        let target = target.into();
        self.render_orders(encoder, recipe, target, target.request().orders(recipe)?)
    }

    pub(super) fn render_orders(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        target: TextureTarget,
        orders: Vec<Order>,
    ) -> Result<()> {
        let texture = target.texture;
        let storage = self.storage_dimension(texture);
        let usage = if storage.is_some() { TextureUsages::STORAGE_BINDING } else { TextureUsages::COPY_DST };
        let packing = Packing { storage, ..target.check(extent(&orders), usage)? };
        if let Some(codec) = formats::codec(texture.format()) {
            return self.render_compressed(encoder, recipe, target, codec, &orders, 0..1);
        }
        let (recipe, group) =
            (&*with_host_images(recipe, target.images)?, self.bind_storage(target, packing));
        let output = group
            .as_ref()
            .map_or(Output::Scratch { copy_to: Some((texture, target.mip_level)) }, Output::Storage);
        for (lod, orders) in by_lod(orders) {
            let program = self.lower_for_texture(recipe, view(lod, target.surface), texture.format())?;
            self.record_orders(
                encoder,
                self.recorder(&program, packing, output)?,
                &orders,
                target.origin,
                target.images,
            )?;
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
        let target @ BufferTarget { buffer, start, surface, images, .. } = target.into();
        let (orders, recipe) = (target.request().orders(recipe)?, &*with_host_images(recipe, images)?);
        let [width, height, layers] = extent(&orders);
        for (lod, orders) in by_lod(orders) {
            let program = self.lower(recipe, view(lod, surface))?;
            let floats = (width * height * program.channels().count() as u64).saturating_mul(layers);
            check_buffer(buffer, floats.saturating_add(start))?;
            let packing = Packing::new(Depth::F32, program.channels());
            let texel = u64::from(packing.bytes());
            let rows =
                BufferRows { offset: 4 * start, texel, pitch: width * texel, layer: width * texel * height };
            self.record_orders(
                encoder,
                self.recorder(&program, packing, Output::Buffer(buffer, rows))?,
                &orders,
                [0; 3],
                images,
            )?;
        }
        Ok(())
    }

    /// The first slot starts at this column, row and layer.
    pub(crate) fn record_orders(
        &self,
        encoder: &mut CommandEncoder,
        mut recorder: Recorder,
        orders: &[Order],
        [x, y, z]: [u32; 3],
        hosts: &[HostImage],
    ) -> Result<()> {
        let load = recorder.load();
        let images =
            recorder.program.map(|program| self.upload_images(encoder, program, hosts)).transpose()?;
        recorder.source = images.flatten().map(|view| self.bind_images(&view));
        let tiles = orders
            .iter()
            .flat_map(|order| load.tiles(order.texels, [x, y, z + order.slot * order.texels.size[2] as u32]));
        self.record(encoder, |resources, encoder| recorder.record_all(resources, encoder, tiles))
    }

    /// Evaluates the recipe at the first `count` of `points`, for particles and meshes.
    ///
    /// Both are storage buffers. A point is x, y, z and one unused `f32`, in cells from the recipe's
    /// `offset` and `z`. `values` gets one `f32` a point for each of the recipe's channels. The points cannot be checked, so
    /// one beyond a [bake](Recipe::bake) reads its edge.
    pub fn render_points(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        points: &Buffer,
        count: u32,
        values: &Buffer,
    ) -> Result<()> {
        self.render_at(encoder, recipe, Product::Picture, [points, values], count)
    }

    /// The same for directions from a globe's centre, as [`Sampler::probe_toward`](crate::Sampler::probe_toward) takes
    /// them. `values` gets four `f32` for each.
    pub fn render_directions(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        query: GlobeQuery,
        directions: &Buffer,
        count: u32,
        values: &Buffer,
    ) -> Result<()> {
        self.render_at(encoder, recipe, Product::Toward(query), [directions, values], count)
    }

    fn render_at(
        &self,
        encoder: &mut CommandEncoder,
        recipe: &Recipe,
        product: Product,
        [points, values]: [&Buffer; 2],
        count: u32,
    ) -> Result<()> {
        recipe.validate()?;
        let (program, count) = (self.lower(recipe, View { lod: 0, product })?, u64::from(count));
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
        let Function { shape, data } = Function::new(program);
        let pass = PointPass {
            program,
            pipeline: self.pipeline(Variant::Points(shape))?,
            data,
            images: self.upload_images(encoder, program, &[])?,
        };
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

    pub(crate) fn image_texture(&self, images: &Images) -> Result<Option<ImageTexture>> {
        ImageTexture::find_or_create(&self.images, &self.device, images)
    }

    /// Group 2 of a pass.
    pub(crate) fn bind_images(&self, view: &wgpu::TextureView) -> wgpu::BindGroup {
        bind(&self.device, &self.pipelines.image_layout, [wgpu::BindingResource::TextureView(view)])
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

    pub(crate) fn plan(&self, program: &Program, packing: Packing) -> Plan {
        Plan::new(program, packing, self.most_sums)
    }

    /// Compiles all the program's passes, and keeps those that must run with the present numbers.
    pub(crate) fn recorder<'a>(
        &self,
        program: &'a Program,
        packing: Packing,
        output: Output<'a>,
    ) -> Result<Recorder<'a>> {
        let Plan { passes, stored, packings, plane_count, column_planes } = self.plan(program, packing);
        let mut steps = Vec::new();
        for Pass { shape, numbers, picture, is_repeat } in passes {
            check_limit!(
                self.device.limits(),
                max_uniform_buffer_binding_size,
                numbers.job_bytes(shape.octave_count())
            )?;
            if numbers.octaves.len() > shape.octave_count() {
                return Err(Error::Input(
                    "this map takes too many octaves in a loop for a GPU; use fewer, or the cpu back end"
                        .into(),
                ));
            }
            let rows_per_invocation = if shape.takes_bundles() { BUNDLE_ROWS } else { 1 };
            let pipeline = self.pipeline(Variant::Pass(shape))?;
            steps.extend((!is_repeat).then_some(Step { pipeline, numbers, picture, rows_per_invocation }));
        }
        Ok(Recorder {
            program: Some(program),
            steps,
            packings,
            plane_count,
            column_planes,
            stored: stored.quads,
            output,
            source: None,
            primed: None,
        })
    }

    pub(super) fn lower(&self, recipe: &Recipe, view: View) -> Result<Arc<Program>> {
        Ok(self.stages.lowered(recipe, view)?.program.clone())
    }

    pub(super) fn lower_for_texture(
        &self,
        recipe: &Recipe,
        view: View,
        format: TextureFormat,
    ) -> Result<Arc<Program>> {
        check_surface(view.product == Product::Surface, format)?;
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
