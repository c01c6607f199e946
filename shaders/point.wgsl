// Positions. Cell and fraction stay apart in integers, so noise is as exact a billion cells out as at 0.

// Where a recipe is sampled.
struct SamplePoint {
    // Counted from MARGIN texels left of and above the texture.
    texel: vec2<u32>,
    // A further distance, in the recipe's cells.
    point: vec3<f32>,
}

// One coordinate on a lattice.
struct Coordinate {
    cell: u32,
    fraction: f32,
    // 0 if the axis does not wrap.
    period: u32,
}

struct Point {
    x: Coordinate,
    y: Coordinate,
    z: Coordinate,
    w: Coordinate,
}

// start + count * stride, on pairs of cell and fraction. WGSL has no wide multiply, so the fraction's
// product is put together from 16-bit halves.
fn advance(start: vec2<u32>, count: u32, stride: vec2<u32>, remainder: f32) -> vec2<u32> {
    let a = vec2(count & 0xffffu, count >> 16u);
    let b = vec2(stride.y & 0xffffu, stride.y >> 16u);
    let lower = a.y * b.x + ((a.x * b.x) >> 16u);
    let upper = a.x * b.y + (lower & 0xffffu);
    let cells = count * stride.x + a.y * b.y + (lower >> 16u) + (upper >> 16u);

    let coarse = start.y + count * stride.y;
    let fraction = coarse + u32(f32(count) * remainder);
    return vec2(start.x + cells + u32(coarse < start.y) + u32(fraction < coarse), fraction);
}

fn along_x(axis: Axis, texel: vec2<u32>) -> vec2<u32> {
    return advance(axis.origin, texel.x, axis.column_step, axis.step_remainders.x);
}

fn along_y(axis: Axis, texel: vec2<u32>) -> vec2<u32> {
    return advance(axis.origin, texel.y, axis.row_step, axis.step_remainders.y);
}

fn along_both(axis: Axis, texel: vec2<u32>) -> vec2<u32> {
    return advance(along_x(axis, texel), texel.y, axis.row_step, axis.step_remainders.y);
}

// Fractions of 32 bits as floats below 1.
fn unit_fractions(bits: vec4<u32>) -> vec4<f32> {
    return vec4<f32>(vec4<i32>(bits >> vec4(8u))) * (1.0 / 16777216.0);
}

fn unit_fraction(bits: u32) -> f32 {
    return f32(i32(bits >> 8u)) * (1.0 / 16777216.0);
}
