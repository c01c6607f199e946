//! The thin layer that owns a device, submits and reads back.

use std::sync::{Mutex, atomic::Ordering, mpsc};

use wgpu::{Buffer, BufferAsyncError, BufferUsages, CommandEncoder, Device, Queue};

use super::{
    function::Function,
    host::{
        Renderer,
        compress::blocks_of,
        faults::{failed, guarded},
        points::{self, POINT_BYTES},
        recorder::Output,
        resources::{LARGE_JOB_BYTES, buffer},
    },
    images::Images,
    request::Order,
    tiles::{Batch, Tile},
    wait::wait,
};
use crate::shader::variant::{Packing, Variant};
use crate::{
    codec::{BLOCK_SIDE, Codec},
    depth::Depth,
    error::{Error, Result},
    lock::lock,
    program::Program,
    recipe::{Channels, Region, TexelBox},
};

/// The widest texture that every device has, and the octaves that one submission renders into it.
const STAGING_SIDE: u32 = 2048;
const STAGING_WORK: u64 = 1 << 26;

pub struct Headless {
    device: Device,
    queue: Queue,
    renderer: Renderer,
    /// Readback buffers that are free. The lock is also held around each use of the device, because
    /// wgpu's OpenGL back end panics if one thread waits long for another.
    spare: Mutex<Vec<Buffer>>,
}

/// A submission whose result is on its way to the host.
struct Readback {
    buffer: Buffer,
    submission: Option<wgpu::SubmissionIndex>,
    mapped: mpsc::Receiver<Result<(), BufferAsyncError>>,
}

/// The batches of one region, submitted and not yet collected.
pub struct Pending {
    region: Region,
    /// One for each picture.
    packings: Vec<Packing>,
    batches: Vec<(Batch, Readback)>,
}

impl Headless {
    /// Asks for no more than WebGPU's default limits, and the adapter's.
    pub fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        let wanted = wgpu::Limits {
            max_uniform_buffer_binding_size: LARGE_JOB_BYTES,
            ..wgpu::Limits::downlevel_defaults()
        };
        let required_limits = wanted.or_worse_values_from(&adapter.limits());
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("perlin"),
            required_limits,
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).map_err(failed)?;
        Self::new(&device, &queue)
    }

    pub fn new(device: &Device, queue: &Queue) -> Result<Self> {
        Ok(Self {
            device: device.clone(),
            queue: queue.clone(),
            renderer: guarded(device, || Renderer::new(device))?,
            spare: Mutex::default(),
        })
    }

    pub fn adapter(&self) -> wgpu::AdapterInfo {
        self.device.adapter_info()
    }

    /// Submits what `work` records, and then a copy of the first `size` bytes of the buffer that it returns.
    fn submit_one(
        &self,
        size: u64,
        work: impl FnOnce(&mut CommandEncoder) -> Result<Buffer>,
    ) -> Result<Readback> {
        let mut spare = lock(&self.spare);
        guarded(&self.device, || {
            let fresh = || {
                buffer(
                    &self.device,
                    "perlin readback",
                    size.next_power_of_two(),
                    BufferUsages::MAP_READ | BufferUsages::COPY_DST,
                )
            };
            let buffer = spare.pop().filter(|buffer| buffer.size() >= size).map_or_else(fresh, Ok)?;
            let mut encoder = self.device.create_command_encoder(&Default::default());
            let source = work(&mut encoder)?;
            encoder.copy_buffer_to_buffer(&source, 0, &buffer, 0, size);
            let submission = self.queue.submit([encoder.finish()]);
            let (sender, mapped) = mpsc::channel();
            buffer.map_async(wgpu::MapMode::Read, ..size, move |result| sender.send(result).unwrap_or(()));
            Ok(Readback { buffer, submission, mapped })
        })
    }

    fn read(
        &self,
        Readback { buffer, submission, mapped }: Readback,
        size: u64,
        take: impl FnOnce(&[u8]),
    ) -> Result<()> {
        let mut spare = lock(&self.spare);
        guarded(&self.device, || {
            wait(&self.device, submission)?;
            mapped.recv().map_err(Error::device_lost)?.map_err(Error::device_lost)?;
            take(&buffer.get_mapped_range(..size).map_err(Error::device_lost)?);
            buffer.unmap();
            spare.push(buffer);
            Ok(())
        })
    }

    /// Compiles what a render at `depth` needs, or with no depth what points do.
    pub fn compile(&self, program: &Program, depth: Option<Depth>) -> Result<()> {
        let needed = match depth {
            Some(depth) => self.renderer.plan(program, Packing::new(depth, program.channels())).variants(),
            None => vec![Variant::Points(Function::new(program).shape)],
        };
        let _device = lock(&self.spare);
        needed.into_iter().try_for_each(|variant| self.renderer.pipeline(variant).map(drop))
    }

    /// Uploads the program's images a layer at a time, so that no second copy of them is ever on its way.
    fn load_images(&self, program: &Program) -> Result<Option<wgpu::BindGroup>> {
        let (images, _device) = (Images::of(program), lock(&self.spare));
        let Some(texture) = self.renderer.image_texture(&images)? else { return Ok(None) };
        guarded(&self.device, || {
            for layer in texture.empty_layers() {
                let mut encoder = self.device.create_command_encoder(&Default::default());
                texture.copy_layer(&self.device, &mut encoder, &images, layer)?;
                wait(&self.device, self.queue.submit([encoder.finish()]))?;
            }
            Ok(())
        })?;
        texture.is_filled.store(true, Ordering::Release);
        Ok(Some(self.renderer.bind_images(&texture.view)))
    }

    /// Starts to render one slice of `region`, a batch a submission.
    pub fn submit(&self, program: &Program, region: Region, slice: u32, depth: Depth) -> Result<Pending> {
        let mut recorder = {
            let _device = lock(&self.spare);
            self.renderer.recorder(
                program,
                Packing::new(depth, program.channels()),
                Output::Scratch { copy_to: None },
            )?
        };
        recorder.source = self.load_images(program)?;
        let (load, mut batches) = (recorder.load(), Vec::new());
        for batch in load.batches(load.tiles(TexelBox::new(region, slice, 1), [0; 3])) {
            // Another thread may have rendered since the last one.
            recorder.primed = None;
            let readback = self.submit_one(batch.scratch(&recorder.packings).1, |encoder| {
                self.renderer.record(encoder, |resources, encoder| {
                    recorder.record(resources, encoder, &batch)?;
                    Ok(resources.output.clone())
                })
            })?;
            batches.push((batch, readback));
        }
        Ok(Pending { region, packings: recorder.packings, batches })
    }

    /// Starts to render and compress one slice of `region`. It is collected as a picture with a row for each row of blocks.
    pub fn submit_blocks(
        &self,
        program: &Program,
        region: Region,
        slice: u32,
        codec: Codec,
    ) -> Result<Pending> {
        let (mut batches, packing) = (Vec::new(), Packing::of_blocks(codec));
        self.load_images(program)?;
        let rows = (STAGING_WORK / program.cost() / u64::from(STAGING_SIDE)).clamp(4, 256) as u32
            / BLOCK_SIDE
            * BLOCK_SIDE;
        let texels = wgpu::Extent3d {
            width: region.width.min(STAGING_SIDE),
            height: region.height.min(rows),
            depth_or_array_layers: 1,
        };
        let staging = {
            let _device = lock(&self.spare);
            self.renderer.staging_texture(wgpu::TextureFormat::Rgba8Unorm, texels, 1)?
        };
        for piece in region.pieces(STAGING_SIDE, rows) {
            let (size, device) = ([piece.width, piece.height], lock(&self.spare));
            let to_staging = Output::Scratch { copy_to: Some((&staging, 0)) };
            let mut painter =
                Some(self.renderer.recorder(program, Packing::new(Depth::U8, Channels::Rgba), to_staging)?);
            let mut compressor =
                self.renderer.compressor(codec, &staging, 0, size, Output::Scratch { copy_to: None })?;
            drop(device);
            let (load, origin) =
                (compressor.load(), [piece.x - region.x, (piece.y - region.y) / BLOCK_SIDE, 0]);
            for batch in load.batches(load.tiles(blocks_of(size, 0, 1), origin)) {
                let readback = self.submit_one(batch.scratch(&[packing]).1, |encoder| {
                    let orders = [Order { texels: TexelBox::new(piece, slice, 1), lod: 0, slot: 0 }];
                    painter.take().map_or(Ok(()), |painter| {
                        self.renderer.record_orders(encoder, painter, &orders, [0; 3])
                    })?;
                    self.renderer.record(encoder, |resources, encoder| {
                        compressor.record(resources, encoder, &batch)?;
                        Ok(resources.output.clone())
                    })
                })?;
                batches.push((batch, readback));
            }
        }
        let [width, height, _] = blocks_of([region.width, region.height], 0, 1).size.map(|side| side as u32);
        Ok(Pending { region: Region::new(0, 0, width, height), packings: vec![packing], batches })
    }

    /// Waits for a region, and writes it tightly packed. With several pictures, each row holds that row of one
    /// after another.
    pub fn collect(&self, Pending { region, packings, batches }: Pending, out: &mut [u8]) -> Result<()> {
        let (width, row_bytes) = (region.width as usize, out.len() / region.height as usize);
        for (batch, readback) in batches {
            let (pictures, size) = batch.scratch(&packings);
            self.read(readback, size, |bytes| {
                let mut picture_start = 0;
                for rows in pictures {
                    let (texel, layers) =
                        (rows.texel as usize, bytes[rows.offset as usize..].chunks(rows.layer as usize));
                    for (tile @ &Tile { region, origin: [x, y, _], .. }, layer) in
                        batch.tiles.iter().zip(layers)
                    {
                        let (left, length) =
                            (picture_start + x as usize * texel, region.width as usize * texel);
                        let targets =
                            out.chunks_exact_mut(row_bytes).skip(y as usize).take(region.height as usize);
                        for (row, target) in layer.chunks_exact(rows.pitch as usize).zip(targets) {
                            target[left..][..length]
                                .copy_from_slice(&row[tile.skip() as usize * texel..][..length]);
                        }
                    }
                    picture_start += width * texel;
                }
            })?;
        }
        Ok(())
    }

    pub fn points(&self, program: &Program, points: &[[f32; 3]], out: &mut [f32]) -> Result<()> {
        self.load_images(program)?;
        let batch = points::batch(program) as usize;
        for (points, out) in points.chunks(batch).zip(out.chunks_mut(batch * program.channels().count())) {
            let (count, size) = (points.len() as u64, size_of_val(out) as u64);
            let readback = self.submit_one(size, |encoder| {
                let input = buffer(
                    &self.device,
                    "perlin points",
                    count * POINT_BYTES,
                    BufferUsages::STORAGE | BufferUsages::COPY_DST,
                )?;
                let values = buffer(
                    &self.device,
                    "perlin values",
                    size,
                    BufferUsages::STORAGE | BufferUsages::COPY_SRC,
                )?;
                let padded: Vec<_> = points.iter().map(|&[x, y, z]| [x, y, z, 0.0]).collect();
                self.queue.write_buffer(&input, 0, bytemuck::cast_slice(&padded));
                self.renderer.record_points(encoder, program, &input, count, &values)?;
                Ok(values)
            })?;
            self.read(readback, size, |bytes| bytemuck::cast_slice_mut(out).copy_from_slice(bytes))?;
        }
        Ok(())
    }
}
