// The grid kernel, where texels share lookups.
//
// Down a column of texels, the noise in one cell is a + b t + fade(t) (c + d t). The four numbers come from the
// cell's corners. So texels hash once for each corner that they meet, where the textbook shader makes 14 lookups
// for every one of them.

import package::basis::facets::{Shares, shares_in_depth, side_facets};
import package::core::data::{Here, data};
import package::core::math::{saturated};
import package::core::position::{advanced, fractions_at, next_cell, origin_in_depth, origin_in_plane, unit_fractions, within_period};
import package::core::table::{shuffled};
import package::generated::constants::{FRACTAL_BILLOW, FRACTAL_HYBRID, FRACTAL_PING_PONG, FRACTAL_RIDGED, FRACTAL_TURBULENCE};
import package::kernel::place::{periods_of};
import package::kernel::sum::{Sum};
import package::portable::fade::{fade};

// Four texels along an axis, so many `steps` after one that is `count` strides from the origin and at the fraction
// `start`. The columns are their fractions, those faded, and their cells, counted from that texel's.
fn lanes(curve: i32, origin: u32, stride: vec3u, count: u32, start: u32, steps: vec4u) -> mat3x4f {
    let t = unit_fractions(fractions_at(origin, count + steps, stride));
    // The integer sum is exact but drops its carries. The float sum is rough but counts them.
    let rough = unit_fractions(vec4(start, stride.y, 0u, 0u));
    return mat3x4(t, fade(curve, t), round(rough.x + vec4f(vec4i(steps)) * rough.y - t));
}

// The noise where four columns cross the edge between two facets, and its slope in y; for those that have reached `cell`.
fn on_edge(so_far: mat2x4f, left: vec3f, right: vec3f, columns: mat3x4f, cell: f32) -> mat2x4f {
    let height = mix(left.z + left.x * columns[0], (right.z - right.x) + right.x * columns[0], columns[1]);
    let slope = left.y + (right.y - left.y) * columns[1];
    let is_reached = columns[2] >= vec4(cell);
    return mat2x4(select(so_far[0], height, is_reached), select(so_far[1], slope, is_reached));
}

// The columns are a, b, c and d, for four columns of texels in the row of cells that starts with `first`.
fn cell_row(facet: i32, table: i32, first: vec3i, period: vec3i, columns: mat3x4f, shares: Shares) -> mat4x4f {
    var next = next_cell(first, period);
    let y = vec2(first.y, next.y);
    let z = vec2(first.z, next.z);
    var left = side_facets(facet, table, shuffled(table, first.x), y, z, shares);
    var top = mat2x4f();
    var bottom = mat2x4f();
    var cell = 0.0;
    loop {
        let right = side_facets(facet, table, shuffled(table, next.x), y, z, shares);
        top = on_edge(top, left[0], right[0], columns, cell);
        bottom = on_edge(bottom, left[1], right[1], columns, cell);
        left = right;
        next = next_cell(next, period);
        cell += 1.0;
        if cell > columns[2].w { break; }
    }
    return mat4x4(top[0], top[1], bottom[0] - bottom[1] - top[0], bottom[1] - top[1]);
}

fn in_row(k: mat4x4f, t: f32, faded: f32) -> vec4f {
    return k[0] + k[1] * t + faded * (k[2] + k[3] * t);
}

// A fractal's term for four texels side by side. `portable/fractal.wesl` has the same for one, with its gradient.
fn quad_term(fractal: i32, n: vec4f, detail: vec4f) -> vec4f {
    var term = n;
    @if(fractal_turbulence) if fractal == FRACTAL_TURBULENCE { term = 2.0 * abs(n) - 1.0; }
    @if(fractal_billow) if fractal == FRACTAL_BILLOW { term = 1.0 - 2.0 * (1.0 - abs(n)) * (1.0 - abs(n)); }
    @if(fractal_ridged) if fractal == FRACTAL_RIDGED { term = 2.0 * (1.0 - abs(n)) * (1.0 - abs(n)) - 1.0; }
    @if(fractal_ping_pong) if fractal == FRACTAL_PING_PONG { term = 4.0 * abs(2.0 * n - round(2.0 * n)) - 1.0; }
    @if(fractal_hybrid) if fractal == FRACTAL_HYBRID { term = detail * n; }
    return term;
}

fn quad_detail(n: vec4f, detail: vec4f) -> vec4f {
    return saturated(detail * (1.0 + 1.5 * n));
}

// A sum for one quad. This is for warps, which have so few octaves that a plane would cost more than it saves.
fn grid_quad(sum: Sum, here: Here) -> vec4f {
    var total = vec4(0.0);
    var detail = vec4(1.0);
    var noise = vec4(0.0);
    var index = 0u;
    // An octave that is finer than the texels goes round once for each column.
    var column = 0u;
    loop {
        let octave = sum.first_octave + index;
        let is_coarse = index < sum.grid_octave_count;
        let period = periods_of(octave);
        let origin = origin_in_plane(here, sum.first_origin + 2u * index);
        let stride = data.octaves[octave].x_per_column;
        let x = advanced(origin.xy, here.texel.x + column, stride);
        let y = advanced(origin.zw, here.texel.y, data.octaves[octave].y_per_row);
        let z = origin_in_depth(here, sum.first_origin + 2u * index);
        let t = unit_fractions(vec4(y.y, z.y, 0u, 0u));
        let faded = fade(sum.fade, t);
        let cell = bitcast<vec3i>(vec3(within_period(x.x, period.x), within_period(y.x, period.y), z.x));
        let columns = lanes(sum.fade, origin.y, stride, here.texel.x + column, x.y, vec4(0u, 1u, 2u, 3u) * u32(is_coarse));
        let found = in_row(cell_row(sum.facet, sum.table, cell, vec3i(period), columns, shares_in_depth(sum.fade, t.y)), t.x, faded.x);
        noise = select(vec4(noise.yzw, found.x), found, is_coarse);
        column = select(column + 1u, 0u, is_coarse || column == 3u);
        if column == 0u {
            total += data.octaves[octave].weight * quad_term(sum.fractal, noise, detail);
            @if(fractal_hybrid) detail = quad_detail(noise, detail);
            index++;
        }
        if index >= sum.octave_count { break; }
    }
    return total;
}
