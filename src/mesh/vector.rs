//! Arithmetic in three dimensions.

use std::array::from_fn;

pub type Vector = [f32; 3];

pub fn dot(a: Vector, b: Vector) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[cfg(feature = "files")]
pub fn cross(a: Vector, b: Vector) -> Vector {
    from_fn(|axis| a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3])
}

pub fn minus(a: Vector, b: Vector) -> Vector {
    from_fn(|axis| a[axis] - b[axis])
}

/// `None` for a vector that has no direction.
pub fn unit(vector: Vector) -> Option<Vector> {
    let [x, y, z] = [f64::from(vector[0]), f64::from(vector[1]), f64::from(vector[2])];
    let scale = (x * x + y * y + z * z).sqrt().recip();
    scale.is_normal().then_some([(x * scale) as f32, (y * scale) as f32, (z * scale) as f32])
}

/// From along the row, down the column and up, to a mesh's axes, of which y is up.
pub fn y_up<T>([across, down, up]: [T; 3]) -> [T; 3] {
    [across, up, down]
}
