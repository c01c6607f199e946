// Arithmetic with a value for every input, for one texel.
//
// The files of this folder also go into standalone exports. So they are written in a part of WGSL that turns into
// GLSL, HLSL and Godot's language word by word: one statement a line, a type on every variable, brackets round every
// condition, signed integers only, no struct, and no constructor that spreads one value over a vector.

fn quotient(a: f32, b: f32) -> f32 {
    if (abs(b) < 1e-15) { return 0.0; }
    return a / b;
}

fn square_root(a: f32) -> f32 {
    return sqrt(max(a, 0.0));
}

fn hypotenuse(a: f32, b: f32) -> f32 {
    return sqrt(a * a + b * b);
}

fn logarithm(a: f32) -> f32 {
    return log(max(a, 1e-37));
}

fn power(base: f32, exponent: f32) -> f32 {
    if (base <= 0.0) { return 0.0; }
    return exp2(min(log2(base) * exponent, 50.0));
}

fn if_less(a: f32, b: f32, when_less: f32, otherwise: f32) -> f32 {
    if (a < b) { return when_less; }
    return otherwise;
}

// sin(2 pi turns), by Taylor's series on a quarter turn. A GPU's own may be wrong in the fourth digit.
fn sin_turns(turns: f32) -> f32 {
    let part: f32 = turns - floor(turns + 0.5);
    let x: f32 = sign(part) * min(abs(part), 0.5 - abs(part)) * 6.2831853;
    let s: f32 = x * x;
    let tail: f32 = -1.984127e-4 + s * (2.7557319e-6 + s * (-2.5052108e-8 + s * 1.6059044e-10));
    return x * (1.0 + s * (-0.16666667 + s * (0.008333333 + s * tail)));
}

fn unit_normal(x: f32, y: f32) -> vec3f {
    return vec3f(x, y, 1.0) / sqrt(x * x + y * y + 1.0);
}
