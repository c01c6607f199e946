// The program's arithmetic, for four texels side by side. Sine and powers are polynomials, because WGSL's own
// may be wrong in the fourth digit.

const FULL_TURN = 6.283185307179586;

fn saturated(value: vec4<f32>) -> vec4<f32> {
    return clamp(value, vec4(0.0), vec4(1.0));
}

// `select` lane by lane. In HLSL, DXC refuses the one way to write that which FXC takes.
fn chosen(otherwise: vec4<f32>, then: vec4<f32>, is: vec4<bool>) -> vec4<f32> {
    return vec4(select(otherwise.x, then.x, is.x), select(otherwise.y, then.y, is.y), select(otherwise.z, then.z, is.z), select(otherwise.w, then.w, is.w));
}

// sin(2 pi turns), by Taylor's series on a quarter turn.
fn sin_turns(turns: vec4<f32>) -> vec4<f32> {
    let near = turns - round(turns);
    let x = sign(near) * min(abs(near), 0.5 - abs(near)) * FULL_TURN;
    let s = x * x;
    let tail = 1.0 / 362880.0 + s * (-1.0 / 39916800.0 + s * (1.0 / 6227020800.0));
    return x * (1.0 + s * (-1.0 / 6.0 + s * (1.0 / 120.0 + s * (-1.0 / 5040.0 + s * tail))));
}

fn quotient(a: vec4<f32>, b: vec4<f32>) -> vec4<f32> {
    let is_zero = abs(b) < vec4(1e-15);
    return chosen(a / chosen(b, vec4(1.0), is_zero), vec4(0.0), is_zero);
}

fn square_root(a: vec4<f32>) -> vec4<f32> {
    return sqrt(max(a, vec4(0.0)));
}

fn hypotenuse(a: vec4<f32>, b: vec4<f32>) -> vec4<f32> {
    return sqrt(a * a + b * b);
}

fn if_less(a: vec4<f32>, b: vec4<f32>, when_less: vec4<f32>, otherwise: vec4<f32>) -> vec4<f32> {
    return chosen(otherwise, when_less, a < b);
}

// The columns are x, y and z.
fn unit_normal(x: vec4<f32>, y: vec4<f32>) -> mat3x4<f32> {
    let z = inverseSqrt(x * x + y * y + 1.0);
    return mat3x4(x * z, y * z, z);
}

// Of a tiny number if `a` is not above 0.
fn binary_logarithm(a: vec4<f32>) -> vec4<f32> {
    // a = 2^whole * m, with m from sqrt(1/2) to sqrt(2).
    let bits = bitcast<vec4<i32>>(max(a, vec4(1.2e-38)));
    let whole = (bits - 0x3f3504f3) >> vec4(23u);
    let m = bitcast<vec4<f32>>(bits - whole * 0x800000);
    let r = (m - 1.0) / (m + 1.0);
    let s = r * r;
    let ln_m = r * (2.0 + s * (2.0 / 3.0 + s * (2.0 / 5.0 + s * (2.0 / 7.0 + s * (2.0 / 9.0)))));
    return ln_m * 1.4426950408889634 + vec4<f32>(whole);
}

fn logarithm(a: vec4<f32>) -> vec4<f32> {
    return binary_logarithm(a) * 0.6931471805599453;
}

// From 2^-100 to 2^50, or 0 unless `base` is above 0.
fn power(base: vec4<f32>, exponent: vec4<f32>) -> vec4<f32> {
    let doublings = clamp(binary_logarithm(base) * exponent, vec4(-100.0), vec4(50.0));
    let x = (doublings - round(doublings)) * 0.6931471805599453;
    let tail = 1.0 / 24.0 + x * (1.0 / 120.0 + x * (1.0 / 720.0 + x * (1.0 / 5040.0)));
    let rest = 1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * tail)));
    let scale = bitcast<vec4<f32>>((vec4<i32>(round(doublings)) + 127) * 0x800000);
    return chosen(vec4(0.0), rest * scale, base > vec4(0.0));
}
