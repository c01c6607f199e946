// What each fractal makes of an octave. The noise, the term and the hybrid's share of detail are each a gradient, with
// the value in w.

import package::generated::constants::{FRACTAL_BILLOW, FRACTAL_HYBRID, FRACTAL_PING_PONG, FRACTAL_RIDGED, FRACTAL_TURBULENCE};

// The side of a crease, or 0 on it. Whole lines of texels lie there, and rounding must not scatter them to both sides.
fn crease_side(offset: f32) -> f32 {
    return sign(offset) * step(1e-6, abs(offset));
}

fn fractal_term(fractal: i32, noise: vec4f, detail: vec4f) -> vec4f {
    let n: f32 = noise.w;
    // The term, and how fast it changes with the noise.
    var term: vec2f = vec2f(n, 1.0);
    @if(fractal_turbulence) if (fractal == FRACTAL_TURBULENCE) { term = vec2f(2.0 * abs(n) - 1.0, 2.0 * crease_side(n)); }
    @if(fractal_ridged || fractal_billow) let ridge: vec2f = vec2f(2.0 * (1.0 - abs(n)) * (1.0 - abs(n)) - 1.0, 4.0 * (n - crease_side(n)));
    @if(fractal_ridged) if (fractal == FRACTAL_RIDGED) { term = ridge; }
    @if(fractal_billow) if (fractal == FRACTAL_BILLOW) { term = -ridge; }
    @if(fractal_ping_pong) if (fractal == FRACTAL_PING_PONG) {
        let part: f32 = n - 0.5 * floor(2.0 * n + 0.5);
        term = vec2f(8.0 * abs(part) - 1.0, 8.0 * crease_side(part) * crease_side(0.25 - abs(part)));
    }
    var whole: vec4f = vec4f(noise.xyz * term.y, term.x);
    @if(fractal_hybrid) if (fractal == FRACTAL_HYBRID) { whole = vec4f(noise.xyz * detail.w + detail.xyz * n, detail.w * n); }
    return whole;
}

// A hybrid's share of detail after an octave with this `term`. It is clamped, so it has a crease at 0 and another at 1.
fn next_detail(noise: vec4f, detail: vec4f, term: vec4f) -> vec4f {
    let next: f32 = detail.w * (1.0 + 1.5 * noise.w);
    var slopes: vec3f = vec3f(0.0, 0.0, 0.0);
    @if(gradient) let to_full: f32 = (1.0 - next) / (1.5 * max(detail.w, 1e-9));
    @if(gradient) slopes = (detail.xyz + term.xyz * 1.5) * (0.5 * (crease_side(noise.w + 2.0 / 3.0) + crease_side(to_full)));
    return vec4f(slopes, clamp(next, 0.0, 1.0));
}
