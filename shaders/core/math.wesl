// The program's arithmetic, for four texels side by side. Sine and powers are polynomials, because WGSL's own may be
// wrong in the fourth digit.

import package::portable::hash::{hashed};

fn saturated(value: vec4f) -> vec4f {
    return clamp(value, vec4(0.0), vec4(1.0));
}

// In HLSL, DXC refuses the one way to select by a vector of conditions that FXC takes.
fn quad_if_less(a: vec4f, b: vec4f, less: vec4f, other: vec4f) -> vec4f {
    return vec4(select(other.x, less.x, a.x < b.x), select(other.y, less.y, a.y < b.y), select(other.z, less.z, a.z < b.z), select(other.w, less.w, a.w < b.w));
}

// sin(2 pi turns), by Taylor's series on a quarter turn.
fn quad_sin_turns(turns: vec4f) -> vec4f {
    let near = turns - round(turns);
    let x = sign(near) * min(abs(near), 0.5 - abs(near)) * 6.283185307179586;
    let s = x * x;
    let tail = 1.0 / 362880.0 + s * (-1.0 / 39916800.0 + s * (1.0 / 6227020800.0));
    return x * (1.0 + s * (-1.0 / 6.0 + s * (1.0 / 120.0 + s * (-1.0 / 5040.0 + s * tail))));
}

fn quad_quotient(a: vec4f, b: vec4f) -> vec4f {
    let is_large = step(vec4(1e-15), abs(b));
    return a * is_large / (b * is_large + (1.0 - is_large));
}

fn quad_square_root(a: vec4f) -> vec4f {
    return sqrt(max(a, vec4(0.0)));
}

fn quad_hypotenuse(a: vec4f, b: vec4f) -> vec4f {
    return sqrt(a * a + b * b);
}

fn quad_hashed(a: vec4f, b: vec4f) -> vec4f {
    return vec4(hashed(a.x, b.x), hashed(a.y, b.y), hashed(a.z, b.z), hashed(a.w, b.w));
}

// The columns are x, y and z.
fn quad_unit_normal(x: vec4f, y: vec4f) -> mat3x4f {
    let z = inverseSqrt(x * x + y * y + 1.0);
    return mat3x4(x * z, y * z, z);
}

// Of a tiny number if `a` is not above 0.
fn binary_logarithm(a: vec4f) -> vec4f {
    // a = 2^whole * m, with m from sqrt(1/2) to sqrt(2).
    let bits = bitcast<vec4i>(max(a, vec4(1.2e-38)));
    let whole = (bits - 0x3f3504f3) >> vec4(23u);
    let m = bitcast<vec4f>(bits - whole * 0x800000);
    let r = (m - 1.0) / (m + 1.0);
    let s = r * r;
    let ln_m = r * (2.0 + s * (2.0 / 3.0 + s * (2.0 / 5.0 + s * (2.0 / 7.0 + s * (2.0 / 9.0)))));
    return ln_m * 1.4426950408889634 + vec4f(whole);
}

fn quad_logarithm(a: vec4f) -> vec4f {
    return binary_logarithm(a) * 0.6931471805599453;
}

// From 2^-100 to 2^50, or 0 unless `base` is above 0.
fn quad_power(base: vec4f, exponent: vec4f) -> vec4f {
    let doublings = clamp(binary_logarithm(base) * exponent, vec4(-100.0), vec4(50.0));
    let x = (doublings - round(doublings)) * 0.6931471805599453;
    let tail = 1.0 / 24.0 + x * (1.0 / 120.0 + x * (1.0 / 720.0 + x * (1.0 / 5040.0)));
    let rest = 1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * tail)));
    let scale = bitcast<vec4f>((vec4i(round(doublings)) + 127) * 0x800000);
    return rest * scale * (1.0 - step(base, vec4(0.0)));
}

// Drops the first column, and takes `last` in at the end. A loop goes through a matrix by sliding it, because indexing
// would move it out of registers.
fn slid(columns: mat4x4f, last: vec4f) -> mat4x4f {
    return mat4x4(columns[1], columns[2], columns[3], last);
}
