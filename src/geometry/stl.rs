//! Binary STL: a closed solid with z up.

use std::io::{self, Write};

use super::{
    pieces::{Pieces, Survey},
    plan::{Counts, Shape},
};
use crate::mesh::{
    Mesh,
    vector::{Vector, cross, minus, unit},
};

pub const PASSES: u64 = 2;
/// Ground is at least this share of its width thick.
const LEAST_THICKNESS: f32 = 0.01;

fn write_triangle(corners: [Vector; 3], out: &mut dyn Write) -> io::Result<()> {
    let [a, b, c] = corners.map(|[x, y, z]| [x, 0.0 - z, y]);
    let normal = unit(cross(minus(b, a), minus(c, a))).unwrap_or_default();
    let mut bytes = [0; 50];
    for (bytes, number) in bytes.as_chunks_mut().0.iter_mut().zip([normal, a, b, c].as_flattened()) {
        *bytes = number.to_le_bytes();
    }
    out.write_all(&bytes)
}

/// The edges of ground that run along the border of its picture, whose outermost UVs are these.
fn border_edges<'a>(mesh: &'a Mesh, ends: &'a [[f32; 2]; 2]) -> impl Iterator<Item = [Vector; 2]> + 'a {
    let edges = mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let is_on_border = |edge: &[u32; 2]| {
        let [from, to] = edge.map(|vertex| mesh.uvs[vertex as usize]);
        (0..2).any(|axis| from[axis] == to[axis] && ends[axis].contains(&from[axis]))
    };
    edges.filter(is_on_border).map(|edge| edge.map(|vertex| mesh.positions[vertex as usize]))
}

/// Gives the number of triangles.
pub fn write(pieces: &mut Pieces, out: &mut dyn Write) -> io::Result<u64> {
    let (plan, mut border) = (pieces.plan, Vec::new());
    let (first, last) = (plan.uv(0, 0), plan.uv(plan.region.width - 1, plan.region.height - 1));
    let ends = [0, 1].map(|axis| [first[axis], last[axis]]);
    let Survey { counts, least, greatest } = pieces.survey(|mesh| {
        if matches!(plan.shape, Shape::Ground { .. }) {
            border.extend(border_edges(mesh, &ends));
        }
    })?;
    let triangles = counts.triangles + 3 * border.len() as u64;
    plan.check(Counts { triangles, ..counts }).map_err(io::Error::other)?;

    write!(out, "{:80}", "wgpu-perlin")?;
    out.write_all(&(triangles as u32).to_le_bytes())?;
    pieces.each(&mut |piece| {
        let Mesh { positions, triangles, .. } = piece.mesh;
        triangles
            .iter()
            .try_for_each(|corners| write_triangle(corners.map(|vertex| positions[vertex as usize]), out))
    })?;
    // A wall down from each edge, and a fan for the floor.
    let floor = (least[1] - LEAST_THICKNESS * (greatest[0] - least[0])).min(0.0);
    let under = |[x, _, z]: Vector| [x, floor, z];
    let middle = under([0, 1, 2].map(|axis| (least[axis] + greatest[axis]) / 2.0));
    for [from, to] in border {
        let closing =
            [[to, from, under(from)], [to, under(from), under(to)], [under(to), under(from), middle]];
        closing.into_iter().try_for_each(|corners| write_triangle(corners, out))?;
    }
    Ok(triangles)
}
