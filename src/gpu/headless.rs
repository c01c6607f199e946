//! The thin layer that owns a device, submits and reads back.

use std::sync::{Mutex, mpsc};

use wgpu::{Buffer, BufferAsyncError, BufferUsages, CommandEncoder, Device, Queue};

use super::{
    function::Function,
    host::{
        Renderer,
        compress::blocks_of,
        faults::{failed, guarded},
        points::{self, POINT_BYTES},
        recorder::{Output, Recorder},
        resources::{LARGE_JOB_BYTES, buffer},
    },
    images::Images,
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

/// Commands on their way to one submission, and the buffers that it will fill for the host.
struct Commands<'a> {
    of: &'a Headless,
    encoder: CommandEncoder,
    spare: &'a mut Vec<Buffer>,
    wanted: Vec<(Buffer, u64)>,
}

impl Commands<'_> {
    /// Records a copy of the first `size` bytes of `source` for the host.
    fn read_back(&mut self, source: &Buffer, size: u64) -> Result<()> {
        let fitting = self.spare.iter().rposition(|buffer| buffer.size() >= size);
        let buffer = match fitting {
            Some(index) => self.spare.remove(index),
            None => {
                self.spare.pop();
                let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
                buffer(&self.of.device, "perlin readback", size.next_power_of_two(), usage)?
            }
        };
        self.encoder.copy_buffer_to_buffer(source, 0, &buffer, 0, size);
        self.wanted.push((buffer, size));
        Ok(())
    }

    /// Records a batch, and gives the scratch memory that it lands in.
    fn record(&mut self, recorder: &mut Recorder, batch: &Batch) -> Result<Buffer> {
        // Another recorder may have uploaded its own numbers since this one's last batch.
        recorder.primed = None;
        self.of.renderer.record(&mut self.encoder, |resources, encoder| {
            recorder.record(resources, encoder, batch).map(|()| resources.output.clone())
        })
    }

    fn record_and_read_back(&mut self, recorder: &mut Recorder, batch: &Batch) -> Result<()> {
        let scratch = self.record(recorder, batch)?;
        self.read_back(&scratch, batch.scratch(&recorder.packings).1)
    }
}

/// The batches of one region, submitted and not yet collected.
pub struct Pending {
    region: Region,
    /// One for each picture.
    packings: Vec<Packing>,
    batches: Vec<(Batch, Readback)>,
}

/// A region's blocks, and perhaps its texels, from one render.
pub struct PendingBlocks {
    pub blocks: Pending,
    pub texels: Option<Pending>,
}

enum Wanted {
    Texels(Batch),
    Blocks(Batch),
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

    pub fn set_cache_budget(&self, bytes: usize) {
        self.renderer.set_cache_budget(bytes);
    }

    pub fn adapter(&self) -> wgpu::AdapterInfo {
        self.device.adapter_info()
    }

    /// Submits what `work` records, and gives what it reads back, in order.
    fn submit_commands(&self, work: impl FnOnce(&mut Commands) -> Result<()>) -> Result<Vec<Readback>> {
        let spare = &mut *lock(&self.spare);
        guarded(&self.device, || {
            let encoder = self.device.create_command_encoder(&Default::default());
            let mut commands = Commands { of: self, encoder, spare, wanted: Vec::new() };
            work(&mut commands)?;
            let submission = self.queue.submit([commands.encoder.finish()]);
            let readback = |(buffer, size): (Buffer, u64)| {
                let (sender, mapped) = mpsc::channel();
                buffer
                    .map_async(wgpu::MapMode::Read, ..size, move |result| sender.send(result).unwrap_or(()));
                Readback { buffer, submission: submission.clone(), mapped }
            };
            Ok(commands.wanted.into_iter().map(readback).collect())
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
                texture.copy_layer(&mut encoder, &texture.stage_layer(&self.device, &images, layer)?, layer);
                wait(&self.device, self.queue.submit([encoder.finish()]))?;
            }
            Ok(())
        })?;
        texture.upload.finish();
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
            let readback =
                self.submit_commands(|commands| commands.record_and_read_back(&mut recorder, &batch))?;
            batches.extend([batch].into_iter().zip(readback));
        }
        Ok(Pending { region, packings: recorder.packings, batches })
    }

    /// Starts to render and compress one slice of `region`, in as few submissions as bound its work. The blocks are collected as a
    /// picture with a row for each row of blocks. `with_texels` reads the 8-bit RGBA that they were made of back too.
    pub fn submit_blocks(
        &self,
        program: &Program,
        region: Region,
        slice: u32,
        codec: Codec,
        with_texels: bool,
    ) -> Result<PendingBlocks> {
        let (images, texel_packing) = (self.load_images(program)?, Packing::new(Depth::U8, Channels::Rgba));
        let rows = (STAGING_WORK / program.cost() / u64::from(region.width)).clamp(4, STAGING_SIDE.into())
            as u32
            / BLOCK_SIDE
            * BLOCK_SIDE;
        let size = wgpu::Extent3d {
            width: region.width.min(STAGING_SIDE),
            height: region.height.min(rows),
            depth_or_array_layers: 1,
        };
        let device = lock(&self.spare);
        let staging = self.renderer.staging_texture(wgpu::TextureFormat::Rgba8Unorm, size, 1)?;
        let mut painter = self.renderer.recorder(
            program,
            texel_packing,
            Output::Scratch { copy_to: Some((&staging, 0)) },
        )?;
        painter.source = images;
        drop(device);

        let [width, height, _] = blocks_of([region.width, region.height], 0, 1).size.map(|side| side as u32);
        let mut blocks = Pending {
            region: Region::new(0, 0, width, height),
            packings: vec![Packing::of_blocks(codec)],
            batches: Vec::new(),
        };
        let mut texels = Pending { region, packings: vec![texel_packing], batches: Vec::new() };
        for strip in region.pieces(region.width, rows) {
            let mut wanted = Vec::new();
            let readbacks = self.submit_commands(|commands| {
                for piece in strip.pieces(STAGING_SIDE, rows) {
                    let (load, size, [left, top]) = (
                        painter.load(),
                        [piece.width, piece.height],
                        [piece.x - region.x, piece.y - region.y],
                    );
                    for mut batch in load.batches(load.tiles(TexelBox::new(piece, slice, 1), [0; 3])) {
                        let scratch = commands.record(&mut painter, &batch)?;
                        if with_texels {
                            commands.read_back(&scratch, batch.scratch(&painter.packings).1)?;
                            batch.tiles.iter_mut().for_each(|tile| {
                                tile.origin = [left + tile.origin[0], top + tile.origin[1], 0]
                            });
                            wanted.push(Wanted::Texels(batch));
                        }
                    }
                    let mut compressor = self.renderer.compressor(
                        codec,
                        &staging,
                        0,
                        size,
                        Output::Scratch { copy_to: None },
                    )?;
                    let load = compressor.load();
                    for batch in load.batches(load.tiles(blocks_of(size, 0, 1), [left, top / BLOCK_SIDE, 0]))
                    {
                        commands.record_and_read_back(&mut compressor, &batch)?;
                        wanted.push(Wanted::Blocks(batch));
                    }
                }
                Ok(())
            })?;
            for (wanted, readback) in wanted.into_iter().zip(readbacks) {
                match wanted {
                    Wanted::Texels(batch) => texels.batches.push((batch, readback)),
                    Wanted::Blocks(batch) => blocks.batches.push((batch, readback)),
                }
            }
        }
        Ok(PendingBlocks { blocks, texels: with_texels.then_some(texels) })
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
            let readbacks = self.submit_commands(|commands| {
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
                self.renderer.record_points(&mut commands.encoder, program, &input, count, &values)?;
                commands.read_back(&values, size)
            })?;
            for readback in readbacks {
                self.read(readback, size, |bytes| bytemuck::cast_slice_mut(out).copy_from_slice(bytes))?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{gpu::choose, program::View, recipe::Recipe, stages::lower};

    #[test]
    fn a_wide_band_and_its_blocks_take_one_submission() {
        let (gpu, band) = (Headless::open(&choose(None).unwrap()).unwrap(), Region::new(0, 0, 16_384, 32));
        let program = lower(&Recipe::new(16_384), View::default()).unwrap();
        let PendingBlocks { blocks, texels } =
            gpu.submit_blocks(&program, band, 0, Codec::Bc4, true).unwrap();
        let texels = texels.unwrap();
        let batches = blocks.batches.iter().chain(&texels.batches);
        let mut submissions: Vec<_> =
            batches.map(|(_, readback)| format!("{:?}", readback.submission)).collect();
        submissions.dedup();
        assert_eq!(submissions.len(), 1);

        let (mut rgba, mut gray) = (vec![0; 4 * band.area() as usize], vec![0; band.area() as usize]);
        gpu.collect(texels, &mut rgba).unwrap();
        gpu.collect(gpu.submit(&program, band, 0, Depth::U8).unwrap(), &mut gray).unwrap();
        assert!(rgba.iter().step_by(4).eq(&gray));
    }
}
