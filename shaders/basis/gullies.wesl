// What erosion carves: in each octave, stripes that run down the slope so far. A carving is that slope, the share of
// the next octave that shows, and the last octave's term. Portable.

import package::portable::hash::{in_period, scrambled};

// Like a sine of an angle in turns, from two parabolas.
fn gully_wave(turns: vec4f) -> vec4f {
    let part: vec4f = turns - floor(turns + 0.5);
    return part * (abs(part) * -16.0 + 8.0);
}

fn eased_out(amount: f32) -> f32 {
    return min(amount, 1.0) * (2.0 - min(amount, 1.0));
}

fn start_carving(slope: vec2f) -> vec4f {
    return vec4f(slope / max(length(slope), 1.0), eased_out(0.6 * length(slope)), 0.0);
}

fn carved(salt: i32, cell: vec3i, period: vec3i, t: vec2f, carving: vec4f) -> vec4f {
    let across: vec2f = vec2f(-carving.y, carving.x) / max(length(carving.xy), 1e-9);
    let next: vec2i = vec2i(in_period(cell.x + 1, period.x), in_period(cell.y + 1, period.y));
    let rows: vec2i = vec2i(scrambled(scrambled(salt) + cell.y), scrambled(scrambled(salt) + next.y));
    // Each of the four corners has stripes of its own. Blending their phases, and not their heights, keeps them deep.
    let top: vec2i = vec2i(scrambled(rows.x + cell.x) & 65535, scrambled(rows.x + next.x) & 65535);
    let bottom: vec2i = vec2i(scrambled(rows.y + cell.x) & 65535, scrambled(rows.y + next.x) & 65535);
    let offsets: vec4f = vec4f(0.0, across.x, across.y, across.x + across.y);
    let turns: vec4f = vec4f(vec4i(top, bottom)) / 65536.0 - (offsets - dot(across, t)) * 1.25;
    let faded: vec2f = t * t * (t * -2.0 + 3.0);
    let weights: vec4f = abs((vec4f(1.0, 0.0, 1.0, 0.0) - faded.x) * (vec4f(1.0, 1.0, 0.0, 0.0) - faded.y));
    var phasor: vec2f = vec2f(dot(gully_wave(turns + 0.25), weights), dot(gully_wave(turns), weights));
    phasor /= sqrt(dot(phasor, phasor) + 0.15);
    let hidden: f32 = max(1.0 - carving.z, 0.0);
    let share: f32 = (1.0 - hidden * sqrt(hidden)) * eased_out(1.3 * abs(phasor.y));
    return vec4f(carving.xy - across * (1.0 - 2.0 * f32(phasor.y < 0.0)), share, carving.w + (phasor.x - carving.w) * carving.z);
}
