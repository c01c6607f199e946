//! Meshes of chunks and of patches.

use wgpu_perlin::{Mesh, MeshOptions, Patch};

use crate::{
    pointer::{free, given, hand_over},
    sampler::{perlin_chunk, perlin_sampler},
    status::{guarded, perlin_status},
};

/// Buffers that are filled again and again. Give each thread its own.
pub struct perlin_mesh(Mesh);

/// Triangles with y up, which run anticlockwise as seen from outside. The pointers hold until the mesh is filled again, or freed.
#[repr(C)]
pub struct perlin_mesh_arrays {
    /// Three floats for each vertex.
    pub positions: *const f32,
    pub normals: *const f32,
    /// Two for each vertex; or null, for a volume.
    pub uvs: *const f32,
    /// Three for each triangle.
    pub indices: *const u32,
    pub vertex_count: usize,
    pub triangle_count: usize,
}

impl From<&Mesh> for perlin_mesh_arrays {
    fn from(mesh: &Mesh) -> Self {
        Self {
            positions: mesh.positions.as_ptr().cast(),
            normals: mesh.normals.as_ptr().cast(),
            uvs: if mesh.uvs.is_empty() { std::ptr::null() } else { mesh.uvs.as_ptr().cast() },
            indices: mesh.triangles.as_ptr().cast(),
            vertex_count: mesh.positions.len(),
            triangle_count: mesh.triangles.len(),
        }
    }
}

#[no_mangle]
pub extern "C" fn perlin_mesh_new(mesh: Option<&mut *mut perlin_mesh>) -> perlin_status {
    guarded(|| hand_over(mesh, perlin_mesh(Mesh::default())))
}

/// Fills a mesh with a chunk's ground, or for a chunk with a depth the surface at the recipe's isolevel. Positions count from the
/// origin, in the mesh's own axes and units. Neighbours with one origin and one level of detail share their borders exactly.
#[no_mangle]
pub extern "C" fn perlin_sampler_mesh(
    sampler: Option<&perlin_sampler>,
    chunk: Option<&perlin_chunk>,
    origin_x: f64,
    origin_y: f64,
    origin_z: f64,
    mesh: Option<&mut perlin_mesh>,
    arrays: Option<&mut perlin_mesh_arrays>,
) -> perlin_status {
    guarded(|| {
        let (perlin_mesh(mesh), arrays) = (given(mesh, "mesh")?, given(arrays, "arrays")?);
        let options = MeshOptions::default().origin([origin_x, origin_y, origin_z]);
        given(sampler, "sampler")?.0.fill_mesh(given(chunk, "chunk")?.into(), &options, mesh)?;
        *arrays = (&*mesh).into();
        Ok(())
    })
}

/// A square of a cube's face, as a quadtree over a globe has them.
#[repr(C)]
pub struct perlin_patch {
    /// From 0 to 5, for +x, -x, +y, -y, +z and -z.
    pub face: u32,
    /// The face is cut into 2^level by 2^level patches.
    pub level: u32,
    /// Its column and row among those.
    pub position: [u32; 2],
    /// Along a side.
    pub quads: u32,
    /// That of the ground at a height of 0.
    pub radius: f64,
}

/// Fills a mesh with a patch of a globe.
#[no_mangle]
pub extern "C" fn perlin_sampler_patch_mesh(
    sampler: Option<&perlin_sampler>,
    patch: Option<&perlin_patch>,
    mesh: Option<&mut perlin_mesh>,
    arrays: Option<&mut perlin_mesh_arrays>,
) -> perlin_status {
    guarded(|| {
        let (perlin_mesh(mesh), arrays) = (given(mesh, "mesh")?, given(arrays, "arrays")?);
        let &perlin_patch { face, level, position, quads, radius } = given(patch, "patch")?;
        given(sampler, "sampler")?
            .0
            .fill_patch_mesh(Patch::new(face, level, position).quads(quads).radius(radius), mesh)?;
        *arrays = (&*mesh).into();
        Ok(())
    })
}

/// Null is allowed.
#[no_mangle]
pub unsafe extern "C" fn perlin_mesh_free(mesh: *mut perlin_mesh) {
    // SAFETY: the caller keeps the header's rules for pointers.
    unsafe { free(mesh) }
}
