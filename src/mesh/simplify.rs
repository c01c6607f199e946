//! Few triangles for a grid of heights, by greedy insertion (Garland and Heckbert, 1995): the sample that is farthest from the mesh
//! becomes a vertex of a Delaunay triangulation, until none is too far.

use std::collections::BinaryHeap;

use spade::{DelaunayTriangulation, Point2, Triangulation, handles::FixedFaceHandle, handles::InnerTag};

use crate::error::{Error, Result};

/// A column and a row.
pub type Sample = [u32; 2];

pub struct Simplified {
    pub vertices: Vec<Sample>,
    /// Anticlockwise as seen from above, where rows run along x and columns along z.
    pub triangles: Vec<[u32; 3]>,
}

/// Visits the samples in a triangle and on its edges, each with its share of every corner.
pub fn each_sample(corners: [Sample; 3], mut visit: impl FnMut(Sample, [f64; 3])) {
    let [a, b, c] = corners.map(|corner| corner.map(i64::from));
    let area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    for y in a[1].min(b[1]).min(c[1])..=a[1].max(b[1]).max(c[1]) {
        // Along the row, each share is a line in x.
        let lines = [(b, c), (c, a), (a, b)].map(|(from, to)| {
            let slope = from[1] - to[1];
            [slope, (to[0] - from[0]) * (y - from[1]) - slope * from[0]].map(|term| term * area.signum())
        });
        let (first, last) = lines.iter().fold((0, i64::MAX), |(first, last), &[slope, offset]| match slope {
            1.. => (first.max(-offset.div_euclid(slope)), last),
            0 => (first, last),
            _ => (first, last.min(offset.div_euclid(-slope))),
        });
        for x in first..=last {
            visit(
                [x as u32, y as u32],
                lines.map(|[slope, offset]| (slope * x + offset) as f64 / area.abs() as f64),
            );
        }
    }
}

fn sample_at(point: Point2<f32>) -> Sample {
    [point.x as u32, point.y as u32]
}

/// The grid is at least two samples each way. `pause` is called now and then, and may stop the work.
pub fn simplify(
    [width, height]: [u32; 2],
    height_at: impl Fn(Sample) -> f32,
    max_error: f64,
    mut pause: impl FnMut() -> Result<()>,
) -> Result<Simplified> {
    let mut mesh = DelaunayTriangulation::<Point2<f32>>::new();
    let failed = |error| Error::Input(format!("the ground cannot be simplified: {error}; drop --max-error"));
    for [x, y] in [[0, 0], [width - 1, 0], [0, height - 1], [width - 1, height - 1]] {
        mesh.insert(Point2::new(x as f32, y as f32)).map_err(failed)?;
    }
    // The worst sample of each face with its error, whose bits sort as it does. The queue also holds what faces had before they changed.
    let (mut worst_of_faces, mut queue) = (Vec::<(u32, Sample)>::new(), BinaryHeap::new());
    let mut changed: Vec<FixedFaceHandle<InnerTag>> = mesh.fixed_inner_faces().collect();
    loop {
        worst_of_faces.resize(mesh.num_all_faces(), Default::default());
        for face in changed.drain(..) {
            let corners = mesh.face(face).positions().map(sample_at);
            let (heights, mut worst) = (corners.map(|corner| f64::from(height_at(corner))), (0, [0; 2]));
            each_sample(corners, |sample, [a, b, c]| {
                let error =
                    (a * heights[0] + b * heights[1] + c * heights[2] - f64::from(height_at(sample))).abs();
                if error > max_error && !corners.contains(&sample) {
                    worst = worst.max(((error as f32).to_bits().max(1), sample));
                }
            });
            worst_of_faces[face.index()] = worst;
            queue.extend((worst.0 > 0).then_some((worst, face)));
        }
        let mut due =
            std::iter::from_fn(|| queue.pop()).filter(|(worst, face)| worst_of_faces[face.index()] == *worst);
        let Some(((_, [x, y]), face)) = due.next() else { break };
        let nearby = mesh.face(face).vertices()[0].fix();
        let vertex = mesh.insert_with_hint(Point2::new(x as f32, y as f32), nearby).map_err(failed)?;
        changed
            .extend(mesh.vertex(vertex).out_edges().filter_map(|edge| Some(edge.face().as_inner()?.fix())));
        if mesh.num_vertices().is_multiple_of(1 << 12) {
            pause()?;
        }
    }
    let triangles = mesh.inner_faces().map(|face| face.vertices().map(|vertex| vertex.fix().index() as u32));
    Ok(Simplified {
        vertices: mesh.vertices().map(|vertex| sample_at(vertex.position())).collect(),
        triangles: triangles.map(|[a, b, c]| [a, c, b]).collect(),
    })
}
