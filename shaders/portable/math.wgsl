// Arithmetic with a value for every input, and hashes. `src/shader/portable.rs` has the rules of these files.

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
    return x * (1.0 - s / 6.0 * (1.0 - s / 20.0 * (1.0 - s / 42.0 * (1.0 - s / 72.0 * (1.0 - s / 110.0)))));
}

fn unit_normal(x: f32, y: f32) -> vec3f {
    return vec3f(x, y, 1.0) / sqrt(x * x + y * y + 1.0);
}

// Wraps an index of any size. A period of 0 does not wrap.
fn wrapped(index: i32, period: i32) -> i32 {
    let rest: i32 = index - index / max(period, 1) * period;
    return rest + period * i32(rest < 0);
}

// Wraps a cell that is at most one step out of range. A period of 0 does not wrap.
fn in_period(c: vec3i, n: vec3i) -> vec3i {
    let before: vec3i = vec3i(i32(c.x < 0), i32(c.y < 0), i32(c.z < 0));
    let beyond: vec3i = vec3i(i32(c.x >= n.x), i32(c.y >= n.y), i32(c.z >= n.z));
    return c + n * (before - beyond);
}

fn flat_hash(table: i32, c: vec3i) -> i32 {
    return shuffled(table, shuffled(table, c.x) + c.y);
}

fn solid_hash(table: i32, c: vec3i) -> i32 {
    return shuffled(table, shuffled(table, shuffled(table, c.x) + c.y) + c.z);
}

// -1 if a bit of `hash` is set, else 1.
fn sign_of_bit(hash: i32, bit: i32) -> f32 {
    return f32(1 - 2 * ((hash >> u32(bit)) & 1));
}

// Chris Wellons's lowbias32.
fn scrambled(key: i32) -> i32 {
    let first: i32 = (key ^ ((key >> 16) & 65535)) * 2146121005;
    let second: i32 = (first ^ ((first >> 15) & 131071)) * -2073254261;
    return second ^ ((second >> 16) & 65535);
}

fn salted_hash(salt: i32, c: vec3i) -> i32 {
    return scrambled(scrambled(scrambled(salt + c.z) + c.y) + c.x);
}

// A hash's top 24 bits as a value between -1 and 1.
fn signed_unit(hash: i32) -> f32 {
    return (f32(((hash >> 8) & 16777215) - 8388608) + 0.5) / 8388608.0;
}
