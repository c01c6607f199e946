// What each fractal makes of an octave, for four texels at a time.

struct Total {
    sum: vec4<f32>,
    // The hybrid's share of detail.
    detail: vec4<f32>,
}

const NO_OCTAVES = Total(vec4(0.0), vec4(1.0));

// Those that none of the shader's sums has are known to be false, and cost nothing.
fn is_fractal(fractal: u32) -> bool {
    return ((FRACTAL_MASK >> fractal) & 1u) == 1u && FRACTAL == fractal;
}

fn fold(total: Total, n: vec4<f32>, weight: f32) -> Total {
    let depth = 1.0 - abs(n);
    var term = n;
    var detail = total.detail;
    if is_fractal(FRACTAL_TURBULENCE) {
        term = 2.0 * abs(n) - 1.0;
    } else if is_fractal(FRACTAL_BILLOW) {
        term = 1.0 - 2.0 * depth * depth;
    } else if is_fractal(FRACTAL_RIDGED) {
        term = 2.0 * depth * depth - 1.0;
    } else if is_fractal(FRACTAL_PING_PONG) {
        term = 4.0 * abs(2.0 * n - round(2.0 * n)) - 1.0;
    } else if is_fractal(FRACTAL_HYBRID) {
        term = detail * n;
        detail = saturated(detail * (1.0 + 1.5 * n));
    }
    return Total(total.sum + weight * term, detail);
}
