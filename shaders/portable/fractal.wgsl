// What each fractal makes of an octave. Each derivative takes the noise and the hybrid's share of detail, both
// with their derivatives, and gives the derivative of the term and then the next detail.

fn turbulence_term(n: f32) -> f32 {
    return 2.0 * abs(n) - 1.0;
}

fn ridged_term(n: f32) -> f32 {
    return 2.0 * (1.0 - abs(n)) * (1.0 - abs(n)) - 1.0;
}

fn billow_term(n: f32) -> f32 {
    return -ridged_term(n);
}

fn ping_pong_term(n: f32) -> f32 {
    return 4.0 * abs(2.0 * n - floor(2.0 * n + 0.5)) - 1.0;
}

// The side of a crease, or 0 on it. Whole lines of texels lie there, and rounding must not scatter them to both sides.
fn crease_side(offset: f32) -> f32 {
    return sign(offset) * step(1e-6, abs(offset));
}

fn fbm_derivative(n: vec2f, detail: vec2f) -> vec3f {
    return vec3f(n.y, detail);
}

fn turbulence_derivative(n: vec2f, detail: vec2f) -> vec3f {
    return vec3f(2.0 * crease_side(n.x) * n.y, detail);
}

fn ridged_derivative(n: vec2f, detail: vec2f) -> vec3f {
    return vec3f(4.0 * (n.x - crease_side(n.x)) * n.y, detail);
}

fn billow_derivative(n: vec2f, detail: vec2f) -> vec3f {
    return vec3f(4.0 * (crease_side(n.x) - n.x) * n.y, detail);
}

fn ping_pong_derivative(n: vec2f, detail: vec2f) -> vec3f {
    let part: f32 = n.x - 0.5 * floor(2.0 * n.x + 0.5);
    return vec3f(8.0 * crease_side(part) * crease_side(0.25 - abs(part)) * n.y, detail);
}

fn hybrid_derivative(n: vec2f, detail: vec2f) -> vec3f {
    let term: f32 = detail.y * n.x + detail.x * n.y;
    let next: f32 = detail.x * (1.0 + 1.5 * n.x);
    let to_full: f32 = (1.0 - next) / (1.5 * max(detail.x, 1e-9));
    let unclamped: f32 = 0.5 * (crease_side(n.x + 2.0 / 3.0) + crease_side(to_full));
    return vec3f(term, clamp(next, 0.0, 1.0), unclamped * (detail.y + 1.5 * term));
}
