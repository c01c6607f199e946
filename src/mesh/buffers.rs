//! The buffers of a mesh.

/// Triangles with y up, which run anticlockwise as seen from outside. A picture's rows run along x and its columns along z, and a
/// volume's slices lie one above another.
///
/// A [`Sampler`](crate::Sampler) fills it. Give it the same one again, and it allocates only to grow.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// One for each vertex.
    pub positions: Vec<[f32; 3]>,
    /// A unit vector for each vertex.
    pub normals: Vec<[f32; 3]>,
    /// For each vertex of ground or of a patch, the middle of its sample in a picture of them all. A volume has none.
    pub uvs: Vec<[f32; 2]>,
    /// The indices of each triangle's vertices.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    pub(crate) fn clear(&mut self) {
        self.positions.clear();
        self.normals.clear();
        self.uvs.clear();
        self.triangles.clear();
    }

    /// Joins vertices that lie row by row. `uv` takes a column and a row.
    pub(crate) fn join_grid(&mut self, [columns, rows]: [u32; 2], uv: impl Fn(u32, u32) -> [f32; 2]) {
        for row in 0..rows {
            self.uvs.extend((0..columns).map(|column| uv(column, row)));
        }
        for row in 1..rows {
            for corner in row * columns..(row + 1) * columns - 1 {
                let above = corner - columns;
                self.triangles.extend([[above, corner, above + 1], [above + 1, corner, corner + 1]]);
            }
        }
    }
}
