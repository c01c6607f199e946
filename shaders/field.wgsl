// A field: a sum, waved and shaped, for four texels side by side.

// What the kernels found: the sum, and how far the texels were pushed in the recipe's cells.
struct Sampled {
    n: vec4<f32>,
    push_x: vec4<f32>,
    push_y: vec4<f32>,
}

// An axis that tiles is a circle, and the distance along it is the chord.
fn chord(flat_distance: vec4<f32>, turns_per_cell: f32, start_turns: f32) -> vec4<f32> {
    if turns_per_cell == 0.0 {
        return flat_distance;
    }
    return sin_turns(flat_distance * turns_per_cell + start_turns) / (FULL_TURN * turns_per_cell);
}

fn ring_phase(rings: Rings, texel: vec2<u32>, sampled: Sampled) -> vec4<f32> {
    let first = vec2<i32>(texel) - i32(MARGIN);
    let x = chord(vec4<f32>(first.x + vec4(0, 1, 2, 3)) * rings.steps.x + sampled.push_x, rings.turns_per_cell.x, rings.start_turns.x);
    let y = chord(f32(first.y) * rings.steps.y + sampled.push_y, rings.turns_per_cell.y, rings.start_turns.y);
    // radius - rings.radius = (radius^2 - rings.radius^2) / (radius + rings.radius), which does not cancel.
    let radius = sqrt((x + rings.start.x) * (x + rings.start.x) + (y + rings.start.y) * (y + rings.start.y));
    let growth = x * (x + 2.0 * rings.start.x) + y * (y + 2.0 * rings.start.y);
    return rings.phase + rings.count * growth / max(radius + rings.radius, vec4(1e-20));
}

fn stripe_phase(field: Field, texel: vec2<u32>, sampled: Sampled) -> vec4<f32> {
    let bits = along_both(field.stripe_phase, texel).y + vec4(0u, 1u, 2u, 3u) * field.stripe_phase.across.y;
    return unit_fractions(bits) + field.stripe_counts.x * sampled.push_x + field.stripe_counts.y * sampled.push_y;
}

fn field_value(field: Field, site: Site) -> vec4<f32> {
    let sampled = sample_sum(field.sum, field.push, site);
    var n = sampled.n;
    if WAVES && field.wave != 0u {
        var phase: vec4<f32>;
        if field.wave == 1u {
            phase = stripe_phase(field, site.texel, sampled);
        } else {
            phase = ring_phase(field.rings, site.texel, sampled);
        }
        n = sin_turns(phase + field.distortion * n);
    }
    return shape(field.curves, select(0.5 + 0.5 * n, abs(n), field.absolute != 0u));
}
