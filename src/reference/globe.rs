//! From a texture's places to those on a globe.

use std::{
    array::from_fn,
    f64::consts::{PI, TAU},
};

use super::{lattice::dot, resolved::Resolved, sample_point::SamplePoint};
use crate::recipe::{
    Projection,
    limits::{AT_POLE, MAGNITUDE, POLAR_CAP},
};

/// In cells from the globe's centre, with north along y. A texel stands for its middle.
pub fn position(recipe: &Resolved, at: SamplePoint) -> [f64; 3] {
    let ([x, y, z], (sin, cos)) =
        (direction(recipe, at), recipe.longitude.unwrap_or(0.0).to_radians().sin_cos());
    let turned = [x * cos + z * sin, y, z * cos - x * sin];
    from_fn(|axis| turned[axis] * recipe.globe_radius() + at.shift[axis])
}

fn unit(vector: [f64; 3]) -> [f64; 3] {
    vector.map(|along| along / dot(vector, vector).sqrt())
}

/// The point of the texture that lies in a direction.
pub fn point_toward(recipe: &Resolved, [x, y, z]: [f64; 3]) -> [f64; 3] {
    let (shares, face) = if recipe.projection == Projection::Sphere {
        ([0.5 + x.atan2(z) / TAU, 0.5 - y.atan2(x.hypot(z)) / PI], 0)
    } else {
        // For each face: how far out, across and down.
        let faces = [[x, -z, -y], [-x, z, -y], [y, x, z], [-y, x, -z], [z, x, -y], [-z, -x, -y]];
        let face = (0..6).fold(0, |best, face| if faces[face][0] > faces[best][0] { face } else { best });
        ([1, 2].map(|axis| 0.5 + 0.5 * faces[face][axis] / faces[face][0]), face)
    };
    let [across, down] = [0, 1].map(|axis| shares[axis] * recipe.cells[axis] - recipe.steps[axis] / 2.0);
    [across, down, face as f64]
}

/// A vector of the surface, from its parts along the row, down and up, to those along the globe's own axes.
pub fn in_object_space(recipe: &Resolved, at: SamplePoint, [across, down, up]: [f64; 3]) -> [f64; 3] {
    if !recipe.is_globe() {
        return [across, -down, up];
    }
    let [row, column] = tangents(recipe, at, direction).map(unit);
    let upright = unit(from_fn(|axis| column[axis] - dot(row, column) * row[axis]));
    from_fn(|axis| across * row[axis] + down * upright[axis] + up * direction(recipe, at)[axis])
}

/// The unit vector to a texel, before `longitude` has turned it.
fn direction(recipe: &Resolved, at: SamplePoint) -> [f64; 3] {
    let [u, v] =
        [0, 1].map(|axis| (at.on_texture(recipe, axis) + recipe.steps[axis] / 2.0) / recipe.cells[axis]);
    let direction = if recipe.projection == Projection::Sphere {
        let (longitude, latitude) = (TAU * (u - 0.5), PI * (0.5 - v));
        [latitude.cos() * longitude.sin(), latitude.sin(), latitude.cos() * longitude.cos()]
    } else {
        let (s, t) = (2.0 * u - 1.0, 2.0 * v - 1.0);
        let faces = [[1.0, -t, -s], [-1.0, -t, s], [s, 1.0, t], [s, -1.0, -t], [s, -t, 1.0], [-s, -t, -1.0]];
        faces[at.on_texture(recipe, 2).round().clamp(0.0, 5.0) as usize]
    };
    unit(direction)
}

/// In degrees. A flat texture runs from pole to pole, as a sphere's does.
pub fn latitude(recipe: &Resolved, at: SamplePoint) -> f64 {
    if !recipe.is_globe() {
        return 90.0 - 180.0 * at.distance(recipe, 1) / recipe.cells[1];
    }
    let [x, y, z] = position(recipe, at);
    y.atan2(x.hypot(z)).to_degrees()
}

/// In degrees. A flat texture runs once around, as a sphere's does.
pub fn longitude(recipe: &Resolved, at: SamplePoint) -> f64 {
    if !recipe.is_globe() {
        return (360.0 * at.distance(recipe, 0) / recipe.cells[0] - 180.0).clamp(-MAGNITUDE, MAGNITUDE);
    }
    let [x, y, z] = position(recipe, at);
    if x.hypot(z) < AT_POLE * y.abs() { 0.0 } else { (x + 0.0).atan2(z + 0.0).to_degrees() }
}

/// How fast a `position` moves along a row and down a column.
fn tangents(
    recipe: &Resolved,
    at: SamplePoint,
    position: fn(&Resolved, SamplePoint) -> [f64; 3],
) -> [[f64; 3]; 2] {
    const STEP: f64 = 1e-5;
    [0, 1].map(|axis| {
        let step = STEP * recipe.cells[axis];
        let [before, after] = [-step, step].map(|by| position(recipe, at.moved_on_texture(axis, by)));
        from_fn(|i| (after[i] - before[i]) / (2.0 * step))
    })
}

/// From how fast a value changes along a row and down a column, to how fast it does over the surface: along the
/// row, and at a right angle to that.
pub fn over_surface(recipe: &Resolved, at: SamplePoint, [across, down]: [f64; 2]) -> [f64; 2] {
    if !recipe.is_globe() {
        return [across, down];
    }
    let [row, column] = tangents(recipe, at, position);
    let lean = dot(row, column) / dot(row, row);
    let upright = dot(column, column) - lean * dot(row, column);
    [across / dot(row, row).sqrt().max(1e-15), (down - lean * across) / upright.sqrt()]
}

/// A vector of the surface, from its parts along the row and at a right angle to that, to those east and south.
/// They fade to 0 near a cube's poles.
pub fn by_compass(recipe: &Resolved, at: SamplePoint, [across, down, up]: [f64; 3]) -> [f64; 3] {
    if recipe.projection != Projection::Cube {
        return [across, down, up];
    }
    let [x, y, z] = position(recipe, at).map(|along| along / recipe.globe_radius());
    let from_axis = x.hypot(z).max(POLAR_CAP);
    let (east, south) = ([z, 0.0, -x], [x * y, y * y - 1.0, z * y]);
    let [row, _] = tangents(recipe, at, position);
    let [to_east, to_south] = [east, south].map(|way| dot(row, way) / dot(row, row).sqrt() / from_axis);
    [across * to_east - down * to_south, across * to_south + down * to_east, up]
}
