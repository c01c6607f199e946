//! Chunks and points of an endless world.

use std::ffi::c_char;

use wgpu_perlin::{Backend, Chunk, Engine, Probe, Sampler, ScatterPoint};

use crate::{
    pointer::{free, given, hand_over, items, items_mut, text},
    recipe::perlin_recipe,
    status::{guarded, perlin_status},
};

/// A recipe's texture, carried on in every direction, on the CPU.
pub struct perlin_sampler(pub(crate) Sampler);

/// A square or a box of samples. Sample i along an axis is texel (position * size + i) * 2^lod.
#[repr(C)]
pub struct perlin_chunk {
    /// Along x, y and z, counted in chunks.
    pub position: [i64; 3],
    /// Samples along x, y and z. A flat chunk has 1 along z.
    pub size: [u32; 3],
    /// The level of detail, up to 30.
    pub lod: u32,
    /// If it is not 0, each side has one sample more, as a mesh needs. A flat chunk stays flat.
    pub shared_border: u32,
}

impl From<&perlin_chunk> for Chunk {
    fn from(&perlin_chunk { position, size, lod, shared_border }: &perlin_chunk) -> Self {
        Self::volume(position, 1).size(size).lod(lod).shared_border(shared_border != 0)
    }
}

/// One point of a scatter.
#[repr(C)]
pub struct perlin_scatter_point {
    /// The same in every chunk and on every machine.
    pub id: u64,
    /// x and y, in cells from the first texel.
    pub position: [f64; 2],
    pub height: f32,
    /// In cells.
    pub radius: f32,
    /// In degrees, anticlockwise.
    pub rotate: f32,
    pub stretch: f32,
}

/// The ground at one point.
#[repr(C)]
pub struct perlin_probe {
    pub height: f32,
    /// How much the height rises per cell along x, y and z.
    pub gradient: [f32; 3],
}

/// Makes a sampler of the recipe as it is now, and first its bakes, if it has any.
#[no_mangle]
pub extern "C" fn perlin_sampler_new(
    recipe: Option<&perlin_recipe>,
    sampler: Option<&mut *mut perlin_sampler>,
) -> perlin_status {
    guarded(|| {
        let baked = Engine::new(Backend::Cpu)?.baked(&given(recipe, "recipe")?.0)?;
        hand_over(sampler, perlin_sampler(Sampler::new(&baked)?))
    })
}

/// Fills exactly the chunk's samples times the recipe's channels.
#[no_mangle]
pub unsafe extern "C" fn perlin_sampler_chunk(
    sampler: Option<&perlin_sampler>,
    chunk: Option<&perlin_chunk>,
    values: *mut f32,
    value_count: usize,
) -> perlin_status {
    guarded(|| {
        // SAFETY: the caller keeps the header's rules for pointers.
        let values = unsafe { items_mut(values, value_count, "values") }?;
        given(sampler, "sampler")?.0.fill(given(chunk, "chunk")?.into(), values)
    })
}

/// Lists the points of the scatter with this name that lie in a chunk. It sets count to how many there are, and fills as many as
/// capacity has room for. So if count is the greater, call again with more room.
#[no_mangle]
pub unsafe extern "C" fn perlin_sampler_scatter(
    sampler: Option<&perlin_sampler>,
    name: *const c_char,
    chunk: Option<&perlin_chunk>,
    points: *mut perlin_scatter_point,
    capacity: usize,
    count: Option<&mut usize>,
) -> perlin_status {
    guarded(|| {
        // SAFETY: the caller keeps the header's rules for pointers.
        let (name, points) = unsafe { (text(name, "name")?, items_mut(points, capacity, "points")?) };
        let (count, mut found) = (given(count, "count")?, Vec::new());
        given(sampler, "sampler")?.0.fill_scatter(name, given(chunk, "chunk")?.into(), &mut found)?;
        for (point, &ScatterPoint { id, position, height, radius, rotate, stretch }) in
            points.iter_mut().zip(&found)
        {
            *point = perlin_scatter_point { id, position, height, radius, rotate, stretch };
        }
        *count = found.len();
        Ok(())
    })
}

/// Fills exactly point_count times the recipe's channels. A point is x, y and z, in cells from the first texel.
#[no_mangle]
pub unsafe extern "C" fn perlin_sampler_points(
    sampler: Option<&perlin_sampler>,
    xyz: *const f64,
    point_count: usize,
    values: *mut f32,
    value_count: usize,
) -> perlin_status {
    guarded(|| {
        // SAFETY: the caller keeps the header's rules for pointers.
        let (points, values) =
            unsafe { (items(xyz.cast(), point_count, "xyz")?, items_mut(values, value_count, "values")?) };
        given(sampler, "sampler")?.0.fill_points(points, values)
    })
}

/// Gives the ground at one point, in cells from the first texel.
#[no_mangle]
pub extern "C" fn perlin_sampler_probe(
    sampler: Option<&perlin_sampler>,
    x: f64,
    y: f64,
    z: f64,
    probe: Option<&mut perlin_probe>,
) -> perlin_status {
    guarded(|| report(given(sampler, "sampler")?.0.probe([x, y, z])?, probe))
}

/// Gives the ground of a globe in a direction from its centre. North is along y.
#[no_mangle]
pub extern "C" fn perlin_sampler_probe_toward(
    sampler: Option<&perlin_sampler>,
    x: f64,
    y: f64,
    z: f64,
    probe: Option<&mut perlin_probe>,
) -> perlin_status {
    guarded(|| report(given(sampler, "sampler")?.0.probe_toward([x, y, z])?, probe))
}

fn report(Probe { height, gradient }: Probe, place: Option<&mut perlin_probe>) -> wgpu_perlin::Result<()> {
    *given(place, "probe")? = perlin_probe { height, gradient };
    Ok(())
}

/// Does nothing for null.
#[no_mangle]
pub unsafe extern "C" fn perlin_sampler_free(sampler: *mut perlin_sampler) {
    // SAFETY: the caller keeps the header's rules for pointers.
    unsafe { free(sampler) }
}
