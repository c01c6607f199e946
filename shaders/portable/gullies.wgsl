// What erosion carves: in each octave, stripes that run down the slope so far. A carving is that slope, the share
// of the next octave that shows, and the last octave's term.

// Like a sine of an angle in turns, from two parabolas.
fn gully_wave(turns: f32) -> f32 {
    let part: f32 = turns - floor(turns + 0.5);
    return 8.0 * part * (1.0 - 2.0 * abs(part));
}

fn eased_out(amount: f32) -> f32 {
    return min(amount, 1.0) * (2.0 - min(amount, 1.0));
}

fn start_carving(slope: vec2f) -> vec4f {
    return vec4f(slope / max(length(slope), 1.0), eased_out(0.6 * length(slope)), 0.0);
}

fn carved(salt: i32, cell: vec3i, period: vec3i, t: vec3f, carving: vec4f) -> vec4f {
    let across: vec2f = vec2f(-carving.y, carving.x) / max(length(carving.xy), 1e-9);
    let faded: vec3f = cubic_fade(t);
    // Each corner has stripes of its own. Blending their phases, and not their heights, keeps them deep.
    var phasor: vec2f = vec2f(0.0, 0.0);
    for (var i: i32 = 0; i < 4; i++) {
        let side: vec3i = vec3i(i & 1, i >> 1, 0);
        let weights: vec3f = abs(faded + vec3f(side - 1));
        let hash: i32 = salted_hash(salt, in_period(cell + side, period));
        let turns: f32 = 1.25 * dot(across, t.xy - vec2f(side.xy)) + f32(hash & 65535) / 65536.0;
        phasor += vec2f(gully_wave(turns + 0.25), gully_wave(turns)) * (weights.x * weights.y);
    }
    phasor /= sqrt(dot(phasor, phasor) + 0.15);
    let hidden: f32 = max(1.0 - carving.z, 0.0);
    let share: f32 = (1.0 - hidden * sqrt(hidden)) * eased_out(1.3 * abs(phasor.y));
    return vec4f(carving.xy - across * (1.0 - 2.0 * f32(phasor.y < 0.0)), share, carving.w + (phasor.x - carving.w) * carving.z);
}
