//! Chunks and points of an endless world.

use std::{
    collections::BTreeMap,
    fmt,
    sync::{Arc, OnceLock},
};

use bytemuck::{Pod, Zeroable, cast_slice_mut};
use fearless_simd::Level;

use super::listing::Listing;
use crate::{
    cpu::{self, Executable, PointExecutable},
    depth::{Depth, Sample},
    error::{Result, SampleError},
    program::{Product, Program, View},
    recipe::{Channels, Chunk, Recipe, check_within_bakes, limits},
    stages::Stages,
};

/// The ground at one sample of a chunk. It is laid out as WGSL's `struct { normal: vec3f, height: f32 }`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Surface {
    /// A unit vector: along the row, down the column, and up. As in a normal map, it comes from the four
    /// neighbouring samples, with a height of 1 standing [`strength`](Recipe::strength) cells tall.
    pub normal: [f32; 3],
    /// What a float height map holds.
    pub height: f32,
}

/// The ground at one point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Probe {
    /// What a float height map holds.
    pub height: f32,
    /// How much that rises per cell along x, y and z.
    pub gradient: [f32; 3],
}

/// A recipe made ready for chunks of an endless world, and for points in it.
///
/// It works on the CPU, on the thread that calls it, and starts none of its own. Clones share everything, so
/// give one to each job. The first call of each kind, at each level of detail and on each thread, allocates;
/// later ones do not.
///
/// ```
/// use wgpu_perlin::{Chunk, Recipe, Sampler};
///
/// // 512 texels to a cell.
/// let world = Sampler::new(&Recipe::new(512).scale(1.0).octaves(6).seed(7))?;
/// let mut heights = [0.0f32; 64 * 64];
/// world.fill(Chunk::flat([-8, 8_000_000_000], 64), &mut heights)?;
///
/// let ground = world.probe([-1.0, 1e9, 0.0])?;
/// assert!((ground.height - heights[0]).abs() < 1e-5);
/// # Ok::<(), wgpu_perlin::Error>(())
/// ```
#[derive(Clone)]
pub struct Sampler {
    pub(super) prepared: Arc<Prepared>,
}

/// One for each level of detail, made when it is first needed.
type ByLod = [OnceLock<Box<Executable>>; limits::LOD as usize + 1];

pub(super) struct Prepared {
    pub(super) recipe: Recipe,
    channels: Channels,
    has_bakes: bool,
    cells_per_texel: [f64; 3],
    pub(super) stages: Stages,
    pub(super) level: Level,
    pictures: ByLod,
    surfaces: ByLod,
    probes: OnceLock<Executable>,
    /// For each query of a globe.
    pub(super) toward: [OnceLock<Executable>; 2],
    /// For each scatter, and for the heights of its points.
    pub(super) listings: BTreeMap<String, OnceLock<Listing>>,
    pub(super) heights: OnceLock<Executable>,
    /// For meshes: a sampler of the heights, with a mesh's relief.
    pub(super) of_mesh: OnceLock<Sampler>,
    one_height: OnceLock<PointExecutable>,
    one_probe: OnceLock<PointExecutable>,
}

impl fmt::Debug for Sampler {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Sampler").field("recipe", &self.prepared.recipe).finish_non_exhaustive()
    }
}

impl Prepared {
    fn check_points(&self, points: &[[f64; 3]]) -> Result<(), SampleError> {
        if cpu::reach_of(self.level, points) > limits::WORLD_CELLS {
            points.iter().enumerate().try_for_each(|(index, &point)| limits::check_point(index, point))?;
        }
        self.check_within_bakes(points)
    }

    fn check_within_bakes(&self, points: &[[f64; 3]]) -> Result<(), SampleError> {
        if self.has_bakes { check_within_bakes(&self.recipe, points.iter().copied()) } else { Ok(()) }
    }

    /// What is in `slot`, which is first filled with what `make` gives for the program of `view`.
    pub(super) fn get<'a, T>(
        &self,
        slot: &'a OnceLock<T>,
        view: View,
        make: impl FnOnce(Program) -> T,
    ) -> Result<&'a T> {
        if let Some(made) = slot.get() {
            return Ok(made);
        }
        let program = self.stages.lower(&self.recipe, view)?;
        Ok(slot.get_or_init(|| make(program)))
    }

    pub(super) fn for_probes(&self) -> Result<&Executable> {
        self.get(&self.probes, View { lod: 0, product: Product::Probe }, Executable::new)
    }

    pub(super) fn for_chunks(&self, view: View) -> Result<&Executable> {
        let slots = if view.product == Product::Surface { &self.surfaces } else { &self.pictures };
        Ok(self.get(&slots[view.lod as usize], view, |program| Box::new(Executable::new(program)))?)
    }
}

impl Sampler {
    /// Validates the recipe and builds its tables. Pass one with `normalize` or a [bake](Recipe::bake) through
    /// [`Engine::baked`](crate::Engine::baked) first. Chunks and points beyond a bake that does not wrap are refused.
    pub fn new(recipe: &Recipe) -> Result<Self> {
        Self::with_level(recipe, cpu::level())
    }

    pub(super) fn with_level(recipe: &Recipe, level: Level) -> Result<Self> {
        recipe.validate()?;
        let stages = Stages::default();
        let Program { cells_per_texel, .. } = stages.lower(recipe, View::default())?;
        let prepared = Prepared {
            recipe: recipe.clone(),
            channels: recipe.output_channels(),
            has_bakes: recipe.has_bakes(),
            cells_per_texel,
            stages,
            level,
            pictures: Default::default(),
            surfaces: Default::default(),
            probes: OnceLock::new(),
            toward: Default::default(),
            listings: recipe.scatters.keys().map(|name| (name.clone(), OnceLock::new())).collect(),
            heights: OnceLock::new(),
            of_mesh: OnceLock::new(),
            one_height: OnceLock::new(),
            one_probe: OnceLock::new(),
        };
        Ok(Self { prepared: Arc::new(prepared) })
    }

    /// The recipe that it samples.
    pub fn recipe(&self) -> &Recipe {
        &self.prepared.recipe
    }

    /// The distance from one texel to the next along x, y and z. A texel's coordinates times this are its point.
    pub fn cells_per_texel(&self) -> [f64; 3] {
        self.prepared.cells_per_texel
    }

    /// Fills `samples` with a chunk: slice by slice and row by row, with the recipe's
    /// [channels](Recipe::output_channels) interleaved. A sample has the same bytes in every chunk of that
    /// level of detail.
    pub fn fill<T: Sample>(&self, chunk: Chunk, samples: &mut [T]) -> Result<()> {
        let prepared = &*self.prepared;
        let texels = chunk.checked(&prepared.recipe)?;
        SampleError::check_length(
            samples.len(),
            chunk.sample_count().saturating_mul(prepared.channels.count()),
        )?;
        let executable = prepared.for_chunks(View { lod: chunk.lod, product: Product::Picture })?;
        cpu::render(prepared.level, executable, texels, T::DEPTH, cast_slice_mut(samples));
        Ok(())
    }

    /// The same with heights and normals, whichever map the recipe asks for. A volume has no such ground: its normals
    /// point against the gradients of [`fill_probes`](Self::fill_probes).
    pub fn fill_surface(&self, chunk: Chunk, surface: &mut [Surface]) -> Result<()> {
        let prepared = &*self.prepared;
        let texels = chunk.checked(&prepared.recipe)?;
        texels.check_surface(&prepared.recipe)?;
        SampleError::check_length(surface.len(), chunk.sample_count())?;
        let executable = prepared.for_chunks(View { lod: chunk.lod, product: Product::Surface })?;
        cpu::render(prepared.level, executable, texels, Depth::F32, cast_slice_mut(surface));
        Ok(())
    }

    /// What a float height map holds at a point, in cells from the first texel. On a globe that is a place on its
    /// picture; [`probe_toward`](Self::probe_toward) takes a direction.
    pub fn height(&self, point: [f64; 3]) -> Result<f32> {
        let [height, ..] = self.at(&self.prepared.one_height, Product::Height, point)?;
        Ok(height)
    }

    /// The same with its gradient.
    pub fn probe(&self, point: [f64; 3]) -> Result<Probe> {
        self.at(&self.prepared.one_probe, Product::Probe, point).map(bytemuck::cast)
    }

    fn at(&self, slot: &OnceLock<PointExecutable>, product: Product, point: [f64; 3]) -> Result<[f32; 4]> {
        limits::check_point(0, point)?;
        self.prepared.check_within_bakes(&[point])?;
        let executable = self.prepared.get(slot, View { lod: 0, product }, PointExecutable::new)?;
        Ok(executable.at(self.prepared.level, point))
    }

    /// Fills `values` with the recipe's [channels](Recipe::output_channels) at each of many points.
    pub fn fill_points(&self, points: &[[f64; 3]], values: &mut [f32]) -> Result<()> {
        SampleError::check_length(values.len(), points.len().saturating_mul(self.prepared.channels.count()))?;
        self.prepared.check_points(points)?;
        cpu::points(self.prepared.level, self.prepared.for_chunks(View::default())?, points, values);
        Ok(())
    }

    /// As [`probe`](Self::probe), for many points. From a dozen on it is faster.
    pub fn fill_probes(&self, points: &[[f64; 3]], probes: &mut [Probe]) -> Result<()> {
        SampleError::check_length(probes.len(), points.len())?;
        self.prepared.check_points(points)?;
        cpu::points(self.prepared.level, self.prepared.for_probes()?, points, cast_slice_mut(probes));
        Ok(())
    }
}
