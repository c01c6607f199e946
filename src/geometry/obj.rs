//! Wavefront's OBJ.

use std::io::{self, Write};

use super::pieces::Pieces;

pub const PASSES: u64 = 1;

/// Gives the number of triangles.
pub fn write(pieces: &mut Pieces, name: &str, out: &mut dyn Write) -> io::Result<u64> {
    // These would end the name, or join the next line to it.
    writeln!(
        out,
        "o {}",
        name.replace(
            |letter: char| letter.is_whitespace() || letter.is_control() || "#\\".contains(letter),
            "_"
        )
    )?;
    let counts =
        pieces.each(&mut |piece| {
            for vertex in piece.new_vertices() {
                let [x, y, z] = piece.mesh.positions[vertex];
                writeln!(out, "v {x} {y} {z}")?;
                let [x, y, z] = piece.mesh.normals[vertex];
                writeln!(out, "vn {x} {y} {z}")?;
                piece.mesh.uvs.get(vertex).map_or(Ok(()), |[u, v]| writeln!(out, "vt {u} {}", 1.0 - v))?;
            }
            piece.triangles().map(|corners| corners.map(|index| index + 1)).try_for_each(|[a, b, c]| {
                match piece.mesh.uvs.is_empty() {
                    true => writeln!(out, "f {a}//{a} {b}//{b} {c}//{c}"),
                    false => writeln!(out, "f {a}/{a}/{a} {b}/{b}/{b} {c}/{c}/{c}"),
                }
            })
        })?;
    Ok(counts.triangles)
}
