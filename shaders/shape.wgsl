// Curves and ramps, for four texels at a time.

fn shape(curves: Curves, input: vec4<f32>) -> vec4<f32> {
    var g = clamp((input - curves.low) * curves.slope, vec4(curves.bounds.x), vec4(curves.bounds.y));
    if !BENDS {
        return g;
    }
    if curves.bias != 0.0 {
        g = power(g, curves.bias);
    }
    if curves.gain != 0.0 {
        let lower = 0.5 * power(2.0 * min(g, 1.0 - g), curves.gain);
        g = chosen(1.0 - lower, lower, g < vec4(0.5));
    }
    if curves.terraces != 0.0 {
        let level = saturated(g) * curves.terraces;
        let climb = max((fract(level) - 1.0) * curves.riser_slope + 1.0, vec4(0.0));
        g = min((floor(level) + climb) / (curves.terraces - 1.0), vec4(1.0));
    }
    return g;
}

// The columns are red, green, blue and alpha.
fn ramp(height: vec4<f32>) -> mat4x4<f32> {
    let start = data.plan.ramp_start;
    var color = mat4x4(start.rrrr, start.gggg, start.bbbb, start.aaaa);
    for (var i = 0u; i < data.plan.segment_count; i++) {
        let segment = data.plan.segments[i];
        let share = saturated((height - segment.end) * segment.slope + 1.0);
        color += mat4x4(share * segment.change.r, share * segment.change.g, share * segment.change.b, share * segment.change.a);
    }
    return color;
}
