//! A globe in any direction, and patches of it for a mesh.

use std::array::from_fn;

use bytemuck::{Pod, Zeroable, cast_slice_mut};

use super::{Probe, Sampler};
use crate::{
    cpu::{self, Executable},
    error::{Error, Result, SampleError},
    program::{Product, View},
    recipe::{GlobeQuery, Patch, Resolved},
};

/// Vertices that are evaluated together.
const BATCH: usize = 256;

/// One vertex of a [`Patch`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// From the globe's centre. The relief is to scale: a height of 1 stands [`strength`](crate::Recipe::strength) cells tall.
    pub position: [f32; 3],
    /// What a float height map holds.
    pub height: f32,
    /// The ground's unit normal.
    pub normal: [f32; 3],
    /// The unit vector that the vertex lies along.
    pub direction: [f32; 3],
}

impl Sampler {
    /// A globe's height in a direction from its centre, with north along y and the middle of its picture along z. The
    /// direction may have any length from 1e-6 to 1e12. The gradient lies in the surface, and is per cell of it.
    ///
    /// ```
    /// use wgpu_perlin::{Patch, Recipe, Sampler, Vertex};
    ///
    /// let planet = Sampler::new(&Recipe::preset("planet")?)?;
    /// let mut mesh = [Vertex::default(); 9 * 9];
    /// planet.fill_patch(Patch::new(4, 3, [5, 2]).quads(8).radius(6000.0), &mut mesh)?;
    /// assert_eq!(planet.probe_toward(mesh[40].direction.map(f64::from))?.height, mesh[40].height);
    /// # Ok::<(), wgpu_perlin::Error>(())
    /// ```
    pub fn probe_toward(&self, direction: [f64; 3]) -> Result<Probe> {
        let mut probe = [Probe::default()];
        self.fill_probes_toward(&[direction], &mut probe).map(|()| probe[0])
    }

    /// The same for many directions, and many times faster for each.
    pub fn fill_probes_toward(&self, directions: &[[f64; 3]], probes: &mut [Probe]) -> Result<()> {
        self.fill_toward(GlobeQuery::Probe, directions, cast_slice_mut(probes))
    }

    /// The red, green, blue and alpha of the `color` map in each of many directions.
    pub fn fill_colors_toward(&self, directions: &[[f64; 3]], colors: &mut [[f32; 4]]) -> Result<()> {
        self.fill_toward(GlobeQuery::Color, directions, colors)
    }

    fn fill_toward(&self, query: GlobeQuery, directions: &[[f64; 3]], values: &mut [[f32; 4]]) -> Result<()> {
        SampleError::check_length(values.len(), directions.len())?;
        let is_direction = |[x, y, z]: &[f64; 3]| (1e-12..=1e24).contains(&(x * x + y * y + z * z));
        if let Some(index) = directions.iter().position(|direction| !is_direction(direction)) {
            return Err(Error::Input(format!(
                "direction {index} is {:?}; give it a length from 1e-6 to 1e12",
                directions[index]
            )));
        }
        let (prepared, view) = (&*self.prepared, View { lod: 0, product: Product::Toward(query) });
        let executable = prepared.get(&prepared.toward[query as usize], view, Executable::new)?;
        cpu::points(prepared.level, executable, directions, values.as_flattened_mut());
        Ok(())
    }

    /// Fills `vertices` with a patch of a globe, row by row: `quads + 1` of them each way.
    pub fn fill_patch(&self, patch: Patch, vertices: &mut [Vertex]) -> Result<()> {
        let unit_vectors = patch.directions()?;
        SampleError::check_length(vertices.len(), unit_vectors.len())?;
        self.fill_vertices(unit_vectors, patch.radius, vertices)
    }

    pub(crate) fn fill_vertices(
        &self,
        mut unit_vectors: impl Iterator<Item = [f32; 3]>,
        radius: f64,
        vertices: &mut [Vertex],
    ) -> Result<()> {
        let recipe = self.recipe();
        let ([low, high], cells) = (recipe.range.unwrap_or([0.0, 1.0]), Resolved::new(recipe).globe_radius());
        let cells_per_height = recipe.strength / (high - low);
        for vertices in vertices.chunks_mut(BATCH) {
            let (mut directions, mut probes) = ([[0.0; 3]; BATCH], [Probe::default(); BATCH]);
            directions
                .iter_mut()
                .zip(&mut unit_vectors)
                .for_each(|(wide, direction)| *wide = direction.map(f64::from));
            self.fill_probes_toward(&directions[..vertices.len()], &mut probes[..vertices.len()])?;
            for ((vertex, direction), Probe { height, gradient }) in
                vertices.iter_mut().zip(directions).zip(probes)
            {
                let stretch = 1.0 + (f64::from(height) - low) * cells_per_height / cells;
                let normal @ [x, y, z] =
                    from_fn(|axis| direction[axis] * stretch - f64::from(gradient[axis]) * cells_per_height);
                let length = (x * x + y * y + z * z).sqrt().max(f64::MIN_POSITIVE);
                *vertex = Vertex {
                    position: direction.map(|along| (along * stretch * radius) as f32),
                    height,
                    normal: normal.map(|along| (along / length) as f32),
                    direction: direction.map(|along| along as f32),
                };
            }
        }
        Ok(())
    }
}
