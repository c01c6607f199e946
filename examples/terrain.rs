//! A flight over an endless world, a billion cells out: `cargo run --release --example terrain`.
//!
//! Around the camera lie three squares of chunks, each twice as wide and as coarse as the one inside it. The
//! GPU renders a chunk's heights and normals when it comes into range, within the frame's own encoder. The
//! CPU asks the same world how high the ground is, to keep the camera above it.

mod window;

use bytemuck::{Pod, Zeroable};
use wgpu_perlin::{BufferTarget, Chunk, Recipe, Renderer, Sampler, Surface};
use window::{Demo, Fallible, Frame};

const WORLD: &str = r#"
    size = 96 # texels to a cell
    scale = 1
    seed = 4
    period = 4096

    [field]
    land = { scale = 0.5, octaves = 7, warp = 0.3 }
    ridges = { fractal = "ridged", seed = 1, octaves = 5 }

    [[layer]]
    formula = "1.5 * (land - 0.46) + 0.55 * smoothstep(0.48, 0.7, land) * ridges"
"#;

/// Quads along a chunk, as in the shader.
const SIDE: u32 = 32;
const LODS: u32 = 3;
/// Chunks along each square.
const SQUARE: i64 = 8;
const SLOTS: usize = (LODS as i64 * SQUARE * SQUARE) as usize;
const SAMPLES: u64 = ((SIDE + 1) * (SIDE + 1)) as u64;
const CELLS_PER_SECOND: f64 = 0.25;

/// A chunk to draw.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Patch {
    /// From the camera to its first sample, in cells. Small numbers keep an f32 exact enough.
    corner: [f32; 3],
    spacing: f32,
    /// Whether a coarser chunk lies to its left, above it, to its right and below it.
    borders_coarser: [u32; 4],
    first_sample: u32,
    padding: [u32; 3],
}

struct Terrain {
    world: Sampler,
    renderer: Renderer,
    /// The chunk that each part of `surfaces` holds.
    slots: [Option<Chunk>; SLOTS],
    surfaces: wgpu::Buffer,
    patches: wgpu::Buffer,
    /// In cells; z is up.
    camera: [f64; 3],
    seconds: f32,
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    view: wgpu::Buffer,
}

/// A chunk takes the slot of one that has gone out of range.
fn slot_of(Chunk { position: [x, y, _], lod, .. }: Chunk) -> u32 {
    ((i64::from(lod) * SQUARE + y.rem_euclid(SQUARE)) * SQUARE + x.rem_euclid(SQUARE)) as u32
}

impl Terrain {
    fn fly(&mut self, seconds: f32, angle: f32) -> Fallible<()> {
        let elapsed = f64::from(seconds - std::mem::replace(&mut self.seconds, seconds));
        let (across, ahead) = f64::from(angle).sin_cos();
        let [x, y, z] = &mut self.camera;
        *x += across * CELLS_PER_SECOND * elapsed;
        *y += ahead * CELLS_PER_SECOND * elapsed;
        let ground = f64::from(self.world.height([*x, *y, 0.0])?).max(0.0);
        *z = (*z + (ground + 0.45 - *z) * elapsed.min(1.0)).max(ground + 0.1);
        Ok(())
    }

    fn chunk_width(&self, lod: u32) -> f64 {
        self.world.cells_per_texel()[0] * f64::from(SIDE << lod)
    }

    /// The first chunk of a level's square. It is even, so that the square covers whole chunks of the next level.
    fn square(&self, lod: u32) -> [i64; 2] {
        [0, 1].map(|axis| 2 * (self.camera[axis] / self.chunk_width(lod + 1)).round() as i64 - SQUARE / 2)
    }

    /// Each level's square, less what the finer one covers.
    fn chunks_in_range(&self) -> Vec<Chunk> {
        let mut chunks = Vec::new();
        for lod in 0..LODS {
            let ([left, top], finer) = (self.square(lod), lod.checked_sub(1).map(|finer| self.square(finer)));
            for i in 0..SQUARE * SQUARE {
                let position = [left + i % SQUARE, top + i / SQUARE];
                let covers = |first: [i64; 2]| {
                    (0..2).all(|axis| (0..SQUARE).contains(&(2 * position[axis] - first[axis])))
                };
                if !finer.is_some_and(covers) {
                    chunks.push(Chunk::flat(position, SIDE).lod(lod).shared_border(true));
                }
            }
        }
        chunks
    }

    /// Renders those that are not there already, in one call.
    fn load(&mut self, encoder: &mut wgpu::CommandEncoder, wanted: &[Chunk]) -> Fallible<()> {
        let is_new = |&chunk: &Chunk| self.slots[slot_of(chunk) as usize].replace(chunk) != Some(chunk);
        let chunks: Vec<_> = wanted.iter().copied().filter(is_new).collect();
        let slots: Vec<_> = chunks.iter().copied().map(slot_of).collect();
        let target = BufferTarget::new(&self.surfaces).chunks(&chunks).slots(&slots).surface(true);
        Ok(self.renderer.render_buffer(encoder, self.world.recipe(), target)?)
    }

    fn patch(&self, chunk: Chunk) -> Patch {
        let ([x, y, _], lod) = (chunk.position, chunk.lod);
        let (width, [left, top]) = (self.chunk_width(lod), self.square(lod));
        let corner = [x as f64 * width, y as f64 * width, 0.0];
        Patch {
            corner: [0, 1, 2].map(|axis| (corner[axis] - self.camera[axis]) as f32),
            spacing: width as f32 / SIDE as f32,
            borders_coarser: [x == left, y == top, x == left + SQUARE - 1, y == top + SQUARE - 1]
                .map(u32::from),
            first_sample: slot_of(chunk) * SAMPLES as u32,
            padding: [0; 3],
        }
    }
}

impl Demo for Terrain {
    fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Fallible<Self> {
        let buffer = |size: u64| {
            let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST;
            device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size,
                usage,
                mapped_at_creation: false,
            })
        };
        let surfaces = buffer((SLOTS * size_of::<Surface>()) as u64 * SAMPLES);
        let patches = buffer((SLOTS * size_of::<Patch>()) as u64);
        let resources = [surfaces.as_entire_binding(), patches.as_entire_binding()];
        let (pipeline, group, view) =
            window::pipeline(device, format, include_str!("terrain.wgsl"), &resources);
        Ok(Self {
            world: Sampler::new(&Recipe::from_toml(WORLD)?)?,
            renderer: Renderer::new(device)?,
            slots: [None; SLOTS],
            surfaces,
            patches,
            camera: [1e9, -1e9, 0.7],
            seconds: 0.0,
            pipeline,
            group,
            view,
        })
    }

    fn draw(&mut self, mut frame: Frame) -> Fallible<()> {
        let [seconds, angle, _] = frame.view;
        self.fly(seconds, angle)?;
        let chunks = self.chunks_in_range();
        self.load(frame.encoder, &chunks)?;
        let patches: Vec<_> = chunks.into_iter().map(|chunk| self.patch(chunk)).collect();
        frame.queue.write_buffer(&self.patches, 0, bytemuck::cast_slice(&patches));
        frame.queue.write_buffer(&self.view, 0, bytemuck::cast_slice(&frame.view));
        frame.draw(&self.pipeline, &self.group, 6 * SIDE * SIDE * patches.len() as u32);
        Ok(())
    }
}

fn main() -> Fallible<()> {
    window::run::<Terrain>()
}
