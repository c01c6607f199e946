// The bases on square cells, for standalone exports: the shortest form, which takes one corner at a time. Portable.

import package::core::table::{table_length};
import package::generated::constants::{FACET_PERLIN, FACET_VALUE};
import package::portable::fade::{fade, fade_slope};
import package::portable::gradients::{edge_gradient, flat_gradient};
import package::portable::hash::{flat_hash, solid_hash};

// One octave at the fraction `t` of a cell: its gradient, and in w its value. It blends what the corners propose.
fn lattice(facet: i32, curve: i32, corners: i32, table: i32, cell: vec3i, period: vec3i, t: vec3f) -> vec4f {
    let faded: vec3f = fade(curve, t.xyzz).xyz;
    @if(gradient) let rates: vec3f = fade_slope(curve, t.xyzz).xyz;
    // Beyond the last cell of a period lies the first.
    @if(wraps) let steps: vec3i = period * (min(abs(cell + 1 - period), vec3i(1, 1, 1)) - 1) + 1;
    var total: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    for (var i: i32 = 0; i < corners; i++) {
        let side: vec3i = vec3i(i & 1, (i >> 1) & 1, i >> 2);
        @if(wraps) let c: vec3i = cell + side * steps;
        @if(!wraps) let c: vec3i = cell + side;
        // The corner's gradient, and in w its height.
        var tilt: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
        @if(generator_perlin2) tilt = vec4f(flat_gradient(facet, flat_hash(table, c)), 0.0, 0.0);
        @if(facet_perlin) if (facet == FACET_PERLIN) { tilt = vec4f(edge_gradient(solid_hash(table, c)), 0.0); }
        @if(facet_value) if (facet == FACET_VALUE) { tilt = vec4f(0.0, 0.0, 0.0, 2.0 * f32(solid_hash(table, c)) / f32(table_length() - 1) - 1.0); }
        let height: f32 = dot(tilt.xyz, t - vec3f(side)) + tilt.w;
        let weights: vec3f = abs(faded + vec3f(side - 1));
        total += vec4f(tilt.xyz, height) * (weights.x * weights.y * weights.z);
        @if(gradient) total += vec4f(vec3f(side * 2 - 1) * rates * weights.yzx * weights.zxy * height, 0.0);
    }
    return total;
}
