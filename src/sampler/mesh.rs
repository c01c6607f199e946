//! Meshes of chunks and of patches.

use std::{array::from_fn, cell::Cell};

use bytemuck::cast_slice_mut;

use super::{Probe, Sampler, Surface, Vertex};
use crate::{
    cpu,
    depth::Depth,
    error::{Error, Result},
    mesh::{
        Mesh,
        nets::{self, Net, Volume},
        vector::{dot, unit, y_up},
    },
    program::{Product, View},
    recipe::{Channels, Chunk, Map, Patch, Resolved, Size, TexelBox, words::setters},
};

/// Samples in one chunk's mesh, which is 256 each way for a volume.
const MOST_SAMPLES: usize = 1 << 24;
/// What a volume's mesh takes a sample beyond its walls for.
const OUTSIDE: f32 = -1e15;

/// How [`Sampler::fill_mesh`] places a mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshOptions {
    /// The place in the world that positions count from, in the mesh's own axes and units. By default that is the first texel at a
    /// height of 0. An f32 has seven digits, so far from there give a place near the camera, and the same one to neighbours.
    pub origin: [f64; 3],
}

impl MeshOptions {
    setters! { origin: [f64; 3] }
}

/// What each thread keeps from one mesh to the next.
#[derive(Default)]
struct Scratch {
    surfaces: Vec<Surface>,
    vertices: Vec<Vertex>,
    values: Vec<f32>,
    net: Net,
    points: Vec<[f64; 3]>,
    probes: Vec<Probe>,
}

fn with_scratch(work: impl FnOnce(&mut Scratch) -> Result<()>) -> Result<()> {
    thread_local!(static KEPT: Cell<Option<Box<Scratch>>> = const { Cell::new(None) });
    let mut scratch = KEPT.take().unwrap_or_default();
    let result = work(&mut scratch);
    KEPT.set(Some(scratch));
    result
}

/// From samples to a mesh's units.
#[derive(Clone, Copy)]
pub struct Placement {
    /// From one sample to the next: along the row, down the column and through the slices.
    pub spacing: [f64; 3],
    pub tallness: f64,
    origin: [f64; 3],
}

impl Placement {
    pub fn new(recipe: &Resolved, lod: u32, options: &MeshOptions) -> Self {
        let spacing = recipe.steps.map(|step| step * f64::from(1u32 << lod) * recipe.mesh_units());
        Self { spacing, tallness: recipe.mesh_tallness(), origin: options.origin }
    }

    fn position(self, place: [f64; 3]) -> [f32; 3] {
        let place = y_up(place);
        from_fn(|axis| (place[axis] - self.origin[axis]) as f32)
    }

    pub fn add_ground(self, [column, row]: [i64; 2], Surface { normal, height }: Surface, mesh: &mut Mesh) {
        let [across, down, _] = self.spacing;
        mesh.positions.push(self.position([
            column as f64 * across,
            row as f64 * down,
            f64::from(height) * self.tallness,
        ]));
        mesh.normals.push(y_up(normal));
    }
}

/// A part of a volume.
#[derive(Clone, Copy)]
pub struct Voxels {
    /// The samples at which its edges start.
    pub texels: TexelBox,
    pub lod: u32,
    /// All beyond these is taken for outside, which closes the mesh.
    pub walls: Option<TexelBox>,
}

impl Sampler {
    /// Replaces the contents of `mesh` by a chunk's: its ground, or for a chunk with a depth the surface at the recipe's
    /// [`isolevel`](crate::Recipe#structfield.isolevel). It reaches to the next chunks, and at one level of detail shares the very
    /// positions and normals of their borders. Its units are those of [`extent`](crate::Recipe#structfield.extent), or else cells.
    ///
    /// ```
    /// use wgpu_perlin::{Chunk, Mesh, MeshOptions, Recipe, Sampler};
    ///
    /// let (world, mut mesh) = (Sampler::new(&Recipe::new(256).octaves(3))?, Mesh::default());
    /// world.fill_mesh(Chunk::flat([-3, 5], 32), &MeshOptions::default(), &mut mesh)?;
    /// assert_eq!((mesh.positions.len(), mesh.triangles.len()), (33 * 33, 2 * 32 * 32));
    /// # Ok::<(), wgpu_perlin::Error>(())
    /// ```
    pub fn fill_mesh(&self, chunk: Chunk, options: &MeshOptions, mesh: &mut Mesh) -> Result<()> {
        let recipe = self.recipe();
        let texels = chunk.shared_border(chunk.size.depth == 1).checked(recipe)?;
        let fault = match chunk.size {
            _ if recipe.is_globe() => "a globe's mesh comes in patches; use a patch in place of a chunk",
            _ if !options.origin.iter().all(|along| along.is_finite()) => {
                "a mesh's origin must be three finite numbers"
            }
            _ if chunk.shared_border(false).sample_count() > MOST_SAMPLES => {
                "one chunk's mesh has at most 16,777,216 samples; use smaller chunks"
            }
            Size { depth: 1, .. } => {
                let Size { width, height, .. } = chunk.shared_border(true).samples();
                self.fill_ground(
                    texels,
                    Placement::new(&Resolved::new(recipe), chunk.lod, options),
                    chunk.lod,
                    mesh,
                )?;
                mesh.join_grid([width, height], |column, row| {
                    [(column as f32 + 0.5) / width as f32, (row as f32 + 0.5) / height as f32]
                });
                return Ok(());
            }
            _ if recipe.has_bakes() => "a bake is one flat picture, and has no volume; use a flat chunk",
            _ => return self.fill_volume(Voxels { texels, lod: chunk.lod, walls: None }, options, mesh),
        };
        Err(Error::Input(fault.into()))
    }

    /// The same for a patch of a globe, from its centre. The patch's radius sets the size, and any `extent` only the relief's share
    /// of that.
    pub fn fill_patch_mesh(&self, patch: Patch, mesh: &mut Mesh) -> Result<()> {
        let (directions, side) = (patch.directions()?, patch.quads + 1);
        self.fill_globe(directions, patch.radius, mesh)?;
        mesh.join_grid([side; 2], |column, row| {
            [column, row].map(|place| (place as f32 + 0.5) / side as f32)
        });
        Ok(())
    }

    fn of_mesh(&self) -> Result<&Self> {
        if let Some(made) = self.prepared.of_mesh.get() {
            return Ok(made);
        }
        let heights = Resolved::new(self.recipe()).for_mesh().map(Map::Height).channels(Channels::Gray);
        let made = Self::with_level(&heights, self.prepared.level)?;
        Ok(self.prepared.of_mesh.get_or_init(|| made))
    }

    /// Replaces `surfaces` by those of a mesh, whose heights run from 0 to 1.
    pub(crate) fn fill_mesh_surfaces(
        &self,
        texels: TexelBox,
        lod: u32,
        surfaces: &mut Vec<Surface>,
    ) -> Result<()> {
        let prepared = &*self.of_mesh()?.prepared;
        surfaces.resize(texels.size.iter().product(), Surface::default());
        let executable = prepared.for_chunks(View { lod, product: Product::Surface })?;
        cpu::render(prepared.level, executable, texels, Depth::F32, cast_slice_mut(surfaces));
        Ok(())
    }

    /// Positions and normals only, row by row.
    pub(crate) fn fill_ground(
        &self,
        texels: TexelBox,
        placement: Placement,
        lod: u32,
        mesh: &mut Mesh,
    ) -> Result<()> {
        with_scratch(|Scratch { surfaces, .. }| {
            self.fill_mesh_surfaces(texels, lod, surfaces)?;
            mesh.clear();
            for (row, surfaces) in (texels.first[1]..).zip(surfaces.chunks_exact(texels.size[0])) {
                (texels.first[0]..)
                    .zip(surfaces)
                    .for_each(|(column, &surface)| placement.add_ground([column, row], surface, mesh));
            }
            Ok(())
        })
    }

    /// Positions and normals only.
    pub(crate) fn fill_globe(
        &self,
        directions: impl ExactSizeIterator<Item = [f32; 3]>,
        radius: f64,
        mesh: &mut Mesh,
    ) -> Result<()> {
        with_scratch(|Scratch { vertices, .. }| {
            vertices.resize(directions.len(), Vertex::default());
            self.of_mesh()?.fill_vertices(directions, radius, vertices)?;
            mesh.clear();
            mesh.positions.extend(vertices.iter().map(|vertex| vertex.position));
            mesh.normals
                .extend(vertices.iter().map(|vertex| unit(vertex.normal).unwrap_or(vertex.direction)));
            Ok(())
        })
    }

    pub(crate) fn fill_volume(
        &self,
        Voxels { texels, lod, walls }: Voxels,
        options: &MeshOptions,
        mesh: &mut Mesh,
    ) -> Result<()> {
        let (recipe, prepared) = (Resolved::new(self.recipe()), &*self.of_mesh()?.prepared);
        let around =
            TexelBox { first: texels.first.map(|first| first - 1), size: texels.size.map(|side| side + 2) };
        let (placement, cells) =
            (Placement::new(&recipe, lod, options), recipe.steps.map(|step| step * f64::from(1u32 << lod)));
        with_scratch(|Scratch { values, net, points, probes, .. }| {
            values.resize(around.size.iter().product(), 0.0);
            let executable = prepared.for_chunks(View { lod, product: Product::Picture })?;
            cpu::render(prepared.level, executable, around, Depth::F32, cast_slice_mut(values));
            walls.iter().for_each(|&walls| wall_in(values, around, walls));
            mesh.clear();
            net.cast(
                Volume { values, size: around.size, level: recipe.isolevel as f32 },
                &mut mesh.triangles,
            );

            let texel_of = |vertex: &nets::Vertex| -> [f64; 3] {
                from_fn(|axis| {
                    (around.first[axis] + i64::from(vertex.cell[axis])) as f64
                        + f64::from(vertex.fraction[axis])
                })
            };
            points.clear();
            points.extend(
                net.vertices.iter().map(texel_of).map(|texel| from_fn(|axis| texel[axis] * cells[axis])),
            );
            probes.resize(points.len(), Probe::default());
            cpu::points(prepared.level, prepared.for_probes()?, points, cast_slice_mut(probes));
            for (vertex, probe) in net.vertices.iter().zip(probes) {
                let texel = texel_of(vertex);
                mesh.positions
                    .push(placement.position(from_fn(|axis| texel[axis] * placement.spacing[axis])));
                // The field's own gradient is of no use on a wall, at a jump, or where detail finer than the samples turns it inward.
                let of_samples = from_fn(|axis| vertex.gradient[axis] * (cells[0] / cells[axis]) as f32);
                let is_of_use =
                    dot(probe.gradient, of_samples) > 0.0 && dot(of_samples, of_samples) < -OUTSIDE;
                let inward =
                    unit(if is_of_use { probe.gradient } else { of_samples }).unwrap_or([0.0, 0.0, -1.0]);
                mesh.normals.push(y_up(inward.map(|along| -along)));
            }
            Ok(())
        })
    }
}

/// Makes the `values` of a box of `texels` that lie beyond the `walls` count as outside.
fn wall_in(values: &mut [f32], texels: TexelBox, walls: TexelBox) {
    let is_beyond = |axis: usize, index: usize| {
        !(0..walls.size[axis] as i64).contains(&(texels.first[axis] + index as i64 - walls.first[axis]))
    };
    for (number, row) in values.chunks_exact_mut(texels.size[0]).enumerate() {
        let is_row_beyond = is_beyond(1, number % texels.size[1]) || is_beyond(2, number / texels.size[1]);
        let beyond = row.iter_mut().enumerate().filter(|(column, _)| is_row_beyond || is_beyond(0, *column));
        beyond.for_each(|(_, value)| *value = OUTSIDE);
    }
}
