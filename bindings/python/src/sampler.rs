//! Chunks and points. Python's `Sampler` inherits from this class, so that a call for one point runs no Python code.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use wgpu_perlin::{self as perlin, Chunk, Mesh, MeshOptions, Patch};

use crate::{
    arrays::{Samples, with_array, writable},
    error::raise,
    recipe::Recipe,
};

type Floats<'py> = Bound<'py, PyArray1<f32>>;

/// Positions, normals, UVs and triangles, each flat.
type MeshArrays<'py> = (Floats<'py>, Floats<'py>, Floats<'py>, Bound<'py, PyArray1<u32>>);

/// Runs `fill` without the interpreter's lock.
fn mesh_arrays(
    py: Python<'_>,
    fill: impl FnOnce(&mut Mesh) -> perlin::Result<()> + Send,
) -> PyResult<MeshArrays<'_>> {
    let mut mesh = Mesh::default();
    py.detach(|| fill(&mut mesh)).map_err(raise)?;
    let floats = |values: Vec<f32>| PyArray1::from_vec(py, values);
    let indices = PyArray1::from_vec(py, mesh.triangles.into_flattened());
    Ok((
        floats(mesh.positions.into_flattened()),
        floats(mesh.normals.into_flattened()),
        floats(mesh.uvs.into_flattened()),
        indices,
    ))
}

fn patch_of(face: u32, level: u32, position: [u32; 2], quads: Option<u32>, radius: Option<f64>) -> Patch {
    let patch = Patch::new(face, level, position);
    patch.quads(quads.unwrap_or(patch.quads)).radius(radius.unwrap_or(patch.radius))
}

#[pyclass(frozen, subclass)]
pub struct Sampler(perlin::Sampler);

/// Runs `fill` without the interpreter's lock, on `out` as the items that it takes.
fn filled<T: bytemuck::Pod + Send>(
    out: &Floats,
    fill: impl FnOnce(&mut [T]) -> perlin::Result<()> + Send,
) -> PyResult<()> {
    let mut floats = writable(out)?;
    let items = bytemuck::cast_slice_mut(floats.as_slice_mut()?);
    out.py().detach(|| fill(items)).map_err(raise)
}

#[pymethods]
impl Sampler {
    #[new]
    fn new(recipe: &Recipe) -> PyResult<Self> {
        perlin::Sampler::new(&recipe.0).map(Self).map_err(raise)
    }

    /// The height at one point, in cells from the first texel.
    #[pyo3(signature = (x, y, z=0.0))]
    fn height(&self, x: f64, y: f64, z: f64) -> PyResult<f32> {
        self.0.height([x, y, z]).map_err(raise)
    }

    /// The height at one point, and how much it rises per cell along x, y and z.
    #[pyo3(signature = (x, y, z=0.0))]
    fn probe(&self, x: f64, y: f64, z: f64) -> PyResult<(f32, (f32, f32, f32))> {
        self.0.probe([x, y, z]).map(|probe| (probe.height, probe.gradient.into())).map_err(raise)
    }

    /// The distance from one texel to the next along x, y and z. A texel's coordinates times this are its point.
    #[getter]
    fn cells_per_texel(&self) -> (f64, f64, f64) {
        self.0.cells_per_texel().into()
    }

    /// `allocate` gets the samples along x, y and z, and gives the array.
    fn _fill_chunk(
        &self,
        position: [i64; 3],
        size: [u32; 3],
        lod: u32,
        shared_border: bool,
        allocate: &Bound<PyAny>,
    ) -> PyResult<()> {
        let chunk = Chunk::volume(position, 1).size(size).lod(lod).shared_border(shared_border);
        let samples = chunk.samples();
        with_array!(allocate.call1((samples.width, samples.height, samples.depth))?.extract()?, |array| {
            let mut array = writable(&array)?;
            let samples = array.as_slice_mut()?;
            allocate.py().detach(|| self.0.fill(chunk, samples)).map_err(raise)
        })
    }

    fn _fill_points(&self, points: PyReadonlyArray1<f64>, out: Floats) -> PyResult<()> {
        let points = points.as_slice()?.as_chunks().0;
        filled(&out, |values| self.0.fill_points(points, values))
    }

    fn _fill_probes(&self, points: PyReadonlyArray1<f64>, out: Floats) -> PyResult<()> {
        let points = points.as_slice()?.as_chunks().0;
        filled(&out, |probes| self.0.fill_probes(points, probes))
    }

    fn _fill_probes_toward(&self, directions: PyReadonlyArray1<f64>, out: Floats) -> PyResult<()> {
        let directions = directions.as_slice()?.as_chunks().0;
        filled(&out, |probes| self.0.fill_probes_toward(directions, probes))
    }

    /// The bytes of the points.
    fn _scatter<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        position: [i64; 3],
        size: [u32; 3],
        lod: u32,
    ) -> PyResult<Bound<'py, PyArray1<u8>>> {
        let (chunk, mut points) = (Chunk::volume(position, 1).size(size).lod(lod), Vec::new());
        py.detach(|| self.0.fill_scatter(name, chunk, &mut points)).map_err(raise)?;
        Ok(PyArray1::from_slice(py, bytemuck::cast_slice(&points)))
    }

    fn _mesh<'py>(
        &self,
        py: Python<'py>,
        position: [i64; 3],
        size: [u32; 3],
        lod: u32,
        origin: [f64; 3],
    ) -> PyResult<MeshArrays<'py>> {
        let chunk = Chunk::volume(position, 1).size(size).lod(lod);
        mesh_arrays(py, |mesh| self.0.fill_mesh(chunk, &MeshOptions::default().origin(origin), mesh))
    }

    fn _patch_mesh<'py>(
        &self,
        py: Python<'py>,
        face: u32,
        level: u32,
        position: [u32; 2],
        quads: Option<u32>,
        radius: Option<f64>,
    ) -> PyResult<MeshArrays<'py>> {
        mesh_arrays(py, |mesh| self.0.fill_patch_mesh(patch_of(face, level, position, quads, radius), mesh))
    }

    /// `allocate` gets the vertices along a side, and gives the array.
    fn _fill_patch(
        &self,
        face: u32,
        level: u32,
        position: [u32; 2],
        quads: Option<u32>,
        radius: Option<f64>,
        allocate: &Bound<PyAny>,
    ) -> PyResult<()> {
        let patch = patch_of(face, level, position, quads, radius);
        let side = patch.directions().map_err(raise)?.len().isqrt();
        filled(&allocate.call1((side,))?.extract()?, |vertices| self.0.fill_patch(patch, vertices))
    }
}
