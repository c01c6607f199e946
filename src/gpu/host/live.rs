//! The images that the GPU makes for each render: blurs, and channels of the host's textures.
//!
//! Each is made in a buffer and copied to its place among the program's images. An encoder may be dropped, or submitted out of
//! turn, so every render records them again.

use std::sync::Arc;

use bytemuck::cast_slice;

use super::{
    host_image::HostImage,
    images::ImageTexture,
    recorder::Output,
    renderer::Renderer,
    resources::{bind, buffer},
    target::check_limit,
    version,
    wgpu::{self, BindingResource, Buffer, BufferUsages, CommandEncoder},
};
use crate::{
    bake::{Grid, blur},
    depth::Depth,
    error::{Error, Result},
    gpu::{
        images::{Images, live_words},
        request::Order,
        tiles::BufferRows,
    },
    lock::lock,
    program::{Live, Program, View},
    recipe::{
        Channels, TexelBox,
        pixels::Pixels,
        stage::Stage,
        task::{Step, Task},
    },
    shader::variant::{Packing, Variant},
};

const WORKGROUP: u32 = 64;
/// A blur is recorded once for each picture that reads it, which nesting multiplies.
const MOST_BLURS: usize = 64;

/// What a [`Variant::Blur`] reads, for samples of this `size`, which it changes to that of its result.
fn words_of(pass: &blur::Pass, size: &mut [u32; 2]) -> Vec<u32> {
    size[pass.axis] = pass.to as u32;
    let header = [size[0], size[1], pass.axis as u32, pass.from as u32, pass.run_length() as u32];
    [&header, &pass.starts[..], cast_slice(&pass.weights)].concat()
}

impl Renderer {
    /// The sources of a program's live images, and of those that their blurs read. It refuses what this device cannot make.
    fn checked_live(&self, program: &Program) -> Result<Vec<Arc<Live>>> {
        let live_images = |program: &Program| -> Vec<_> {
            let with_source = |(pixels, _): (Arc<Pixels>, _)| {
                Some((pixels.size, program.data.live.get(&pixels.checksum)?.clone()))
            };
            Images::of(program).0.into_iter().filter_map(with_source).collect()
        };
        let (mut sources, mut pending, mut blur_count) = (Vec::new(), live_images(program), 0);
        while let Some((size, live)) = pending.pop() {
            check_limit!(self.device.limits(), max_storage_buffer_binding_size, 4 * live_words(size))?;
            if let Live::Blur(stage) = &*live {
                blur_count += 1;
                if blur_count > MOST_BLURS {
                    let why = format!(
                        "the recipe's blurs nest to more than {MOST_BLURS} a render; pass it through Engine::baked"
                    );
                    return Err(Error::Input(why));
                }
                pending.extend(live_images(&*self.lower(&stage.input, View::default())?));
            }
            sources.push(live);
        }
        Ok(sources)
    }

    /// The shaders that those need.
    pub(super) fn live_variants(&self, program: &Program) -> Result<Vec<Variant>> {
        let mut variants = Vec::new();
        for live in self.checked_live(program)? {
            match &*live {
                Live::Texture { .. } => {
                    variants.extend([true, false].map(|srgb| Variant::HostImage { srgb }))
                }
                Live::Blur(stage) => {
                    let input = self.lower(&stage.input, View::default())?;
                    variants.extend(self.plan(&input, Packing::new(Depth::F32, Channels::Gray)).variants());
                    variants.push(Variant::Blur);
                }
            }
        }
        Ok(variants)
    }

    /// Records all that fills the program's images, and gives their texture, if it has any.
    pub(super) fn upload_images(
        &self,
        encoder: &mut CommandEncoder,
        program: &Program,
        hosts: &[HostImage],
    ) -> Result<Option<wgpu::TextureView>> {
        let images = Images::of(program);
        self.checked_live(program)?;
        let Some(texture) = self.image_texture(&images)? else { return Ok(None) };
        texture.record_upload(&self.device, encoder, &images)?;
        self.record_live(encoder, program, &images, &texture, hosts)?;
        Ok(Some(texture.view))
    }

    /// Fills the live ones among the `images` of a `texture`.
    fn record_live(
        &self,
        encoder: &mut CommandEncoder,
        program: &Program,
        images: &Images,
        texture: &ImageTexture,
        hosts: &[HostImage],
    ) -> Result<()> {
        for (pixels, start) in &images.0 {
            let floats = match program.data.live.get(&pixels.checksum).map(Arc::as_ref) {
                None => continue,
                Some(Live::Blur(stage)) => self.record_blur(encoder, stage, hosts)?,
                Some(Live::Texture { path, channel }) => {
                    let Some(host) = hosts.iter().find(|host| host.path == path) else { continue };
                    let [floats, _] = self.float_buffers(pixels.size)?;
                    let view = host.texture.create_view(&wgpu::TextureViewDescriptor {
                        usage: Some(wgpu::TextureUsages::TEXTURE_BINDING),
                        ..Default::default()
                    });
                    let variant = Variant::HostImage { srgb: version::is_srgb(host.texture.format()) };
                    let bindings = [BindingResource::TextureView(&view), floats.as_entire_binding()];
                    self.dispatch(
                        encoder,
                        variant,
                        cast_slice(&host.shares(channel)?),
                        bindings,
                        pixels.size,
                    )?;
                    floats
                }
            };
            texture.copy_rows(encoder, &floats, *start..start + live_words(pixels.size));
        }
        Ok(())
    }

    /// Gives the buffer that will hold the result.
    fn record_blur(
        &self,
        encoder: &mut CommandEncoder,
        stage: &Stage,
        hosts: &[HostImage],
    ) -> Result<Buffer> {
        let (input, mut size) = (&stage.input, [stage.input.size.width, stage.input.size.height]);
        let [mut before, mut after] = self.float_buffers(size)?;
        let (program, pitch) = (self.lower(input, View::default())?, 4 * u64::from(size[0]));
        let rows = BufferRows { offset: 0, texel: 4, pitch, layer: pitch * u64::from(size[1]) };
        let recorder =
            self.recorder(&program, Packing::new(Depth::F32, Channels::Gray), Output::Buffer(&before, rows))?;
        let whole = Order { texels: TexelBox::new(input.size.into(), 0, 1), lod: 0, slot: 0 };
        self.record_orders(encoder, recorder, &[whole], [0; 3], hosts)?;

        let sigma = if let Task::Bake(Step::Blur { sigma }) = stage.task { sigma } else { 0.0 };
        for pass in blur::passes(&Grid::of(input), sigma) {
            let words = words_of(&pass, &mut size);
            let bindings = [before.as_entire_binding(), after.as_entire_binding()];
            self.dispatch(encoder, Variant::Blur, cast_slice(&words), bindings, size)?;
            std::mem::swap(&mut before, &mut after);
        }
        Ok(before)
    }

    /// Two with room for samples of this size. All renders share them, since each is done with them before the next begins.
    fn float_buffers(&self, size: [u32; 2]) -> Result<[Buffer; 2]> {
        let bytes = 4 * live_words(size);
        let kept = lock(&self.floats).clone().filter(|[first, _]| first.size() >= bytes);
        let new =
            || buffer(&self.device, "perlin bake", bytes, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let buffers = if let Some(kept) = kept { kept } else { [new()?, new()?] };
        Ok(lock(&self.floats).insert(buffers).clone())
    }

    /// One invocation for each sample of the `size`. The `numbers` are the first binding.
    fn dispatch(
        &self,
        encoder: &mut CommandEncoder,
        variant: Variant,
        numbers: &[u8],
        [source, target]: [BindingResource; 2],
        [width, height]: [u32; 2],
    ) -> Result<()> {
        check_limit!(self.device.limits(), max_compute_workgroups_per_dimension, height)?;
        let pipeline = self.pipeline(variant)?;
        self.record(encoder, |resources, encoder| {
            resources.reserve(numbers.len(), 0, 0)?;
            resources.upload(encoder, 0, numbers)?;
            let bindings = [resources.numbers.as_entire_binding(), source, target];
            let descriptor =
                wgpu::ComputePassDescriptor { label: Some("perlin bake"), timestamp_writes: None };
            let mut pass = encoder.begin_compute_pass(&descriptor);
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &bind(&self.device, &pipeline.get_bind_group_layout(0), bindings), &[]);
            pass.dispatch_workgroups(width.div_ceil(WORKGROUP), height, 1);
            Ok(())
        })
    }
}
