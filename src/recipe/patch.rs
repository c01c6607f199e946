//! Directions on a globe, and patches of its cube's faces.

use super::words::{setters, words};
use crate::error::{Error, Result};

words! {
    /// What a shader gives for a direction from a globe's centre, in four floats.
    GlobeQuery, "query" {
        /// The height and its gradient, laid out as a [`Probe`](crate::Probe).
        Probe = "probe",
        /// Red, green, blue and alpha, as the `color` map has them.
        Color = "color",
    }
}

/// An f32 direction tells no more vertices apart along a face's side.
const MOST_QUADS: u64 = 1 << 22;

/// A square of a cube's face, as a quadtree over a globe has them.
///
/// A vertex depends on its direction alone. So it has the same bytes in every patch that has it, across faces and levels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// From 0 to 5, for +x, −x, +y, −y, +z and −z. Rows and columns run as in a cube map.
    pub face: u32,
    /// The face is cut into `2^level` by `2^level` patches.
    pub level: u32,
    /// Its column and row among those.
    pub position: [u32; 2],
    /// Quads along a side. There is one vertex more. Default 32.
    pub quads: u32,
    /// That of the ground at a height of 0. Default 1.
    pub radius: f64,
}

impl Patch {
    /// One of the `2^level` by `2^level` patches of a face.
    pub fn new(face: u32, level: u32, position: [u32; 2]) -> Self {
        Self { face, level, position, quads: 32, radius: 1.0 }
    }

    setters! { quads: u32, radius: f64 }

    /// The unit direction of each vertex, row by row.
    pub fn directions(self) -> Result<impl ExactSizeIterator<Item = [f32; 3]>> {
        let Self { face, level, position, quads, radius } = self;
        let across = u64::from(quads) << level.min(31);
        let is_on_face = || position.iter().all(|&place| place >> level == 0);
        if face > 5
            || !(1..=4096).contains(&quads)
            || across > MOST_QUADS
            || !is_on_face()
            || !radius.is_finite()
        {
            return Err(Error::Input(format!(
                "there is no {self:?}; use a face up to 5, a position below 2^level, and 1 to 4096 quads, with at most {MOST_QUADS} across the face"
            )));
        }
        Ok((0..(quads + 1).pow(2)).map(move |index| {
            let vertex = [index % (quads + 1), index / (quads + 1)];
            // Whole numbers, so that both faces of an edge come to the same ones.
            let [s, t] =
                [0, 1].map(|axis| 2 * i64::from(position[axis] * quads + vertex[axis]) - across as i64);
            let out = across as i64;
            let faces =
                [[out, -t, -s], [-out, -t, s], [s, out, t], [s, -out, -t], [s, -t, out], [-s, -t, -out]];
            let on_cube @ [x, y, z] = faces[face as usize].map(|along| along as f64 / out as f64);
            on_cube.map(|along| (along / (x * x + y * y + z * z).sqrt()) as f32)
        }))
    }
}
