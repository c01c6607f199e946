// What each fractal makes of an octave, for four texels at a time.

struct Total {
    sum: vec4<f32>,
    // The hybrid's share of detail.
    detail: vec4<f32>,
}

const NO_OCTAVES = Total(vec4(0.0), vec4(1.0));

fn fold(total: Total, n: vec4<f32>, weight: f32) -> Total {
    let depth = 1.0 - abs(n);
    var term = n;
    var detail = total.detail;
    switch FRACTAL {
        case FRACTAL_TURBULENCE: { term = 2.0 * abs(n) - 1.0; }
        case FRACTAL_BILLOW: { term = 1.0 - 2.0 * depth * depth; }
        case FRACTAL_RIDGED: { term = 2.0 * depth * depth - 1.0; }
        case FRACTAL_PING_PONG: { term = 4.0 * abs(2.0 * n - round(2.0 * n)) - 1.0; }
        case FRACTAL_HYBRID: {
            term = detail * n;
            detail = saturated(detail * (1.0 + 1.5 * n));
        }
        default: {}
    }
    return Total(total.sum + weight * term, detail);
}
