// The grid kernel for a bundle of 4 by 8 texels.

import package::basis::facets::{shares_in_depth};
import package::core::data::{Here, data};
import package::core::position::{advanced, next_cell, origin_in_depth, origin_in_plane, unit_fractions, within_period};
import package::kernel::grid::{cell_row, in_row, lanes, quad_detail, quad_term};
import package::kernel::place::{periods_of};
import package::kernel::sum::{Sum};

// Eight quads, one under another. Each column is one of them.
struct Bundle {
    upper: mat4x4f,
    lower: mat4x4f,
    @if(fractal_hybrid) upper_details: mat4x4f,
    @if(fractal_hybrid) lower_details: mat4x4f,
}

// The terms of four rows, in the cell that `k` describes, each times its share: the weight if it lies there, and else 0.
fn terms(fractal: i32, k: mat4x4f, rows: mat3x4f, shares: vec4f, details: mat4x4f) -> mat4x4f {
    return mat4x4(
        quad_term(fractal, in_row(k, rows[0].x, rows[1].x), details[0]) * shares.x,
        quad_term(fractal, in_row(k, rows[0].y, rows[1].y), details[1]) * shares.y,
        quad_term(fractal, in_row(k, rows[0].z, rows[1].z), details[2]) * shares.z,
        quad_term(fractal, in_row(k, rows[0].w, rows[1].w), details[3]) * shares.w,
    );
}

fn next_details(k: mat4x4f, rows: mat3x4f, is_in_cell: vec4f, details: mat4x4f) -> mat4x4f {
    return mat4x4(
        quad_detail(in_row(k, rows[0].x, rows[1].x) * is_in_cell.x, details[0]),
        quad_detail(in_row(k, rows[0].y, rows[1].y) * is_in_cell.y, details[1]),
        quad_detail(in_row(k, rows[0].z, rows[1].z) * is_in_cell.z, details[2]),
        quad_detail(in_row(k, rows[0].w, rows[1].w) * is_in_cell.w, details[3]),
    );
}

// The coarse octaves of a sum, for the bundle whose first quad is `here`.
fn grid_bundle(sum: Sum, here: Here) -> Bundle {
    var bundle = Bundle();
    @if(fractal_hybrid) bundle.upper_details = mat4x4(vec4(1.0), vec4(1.0), vec4(1.0), vec4(1.0));
    @if(fractal_hybrid) bundle.lower_details = bundle.upper_details;
    var index = 0u;
    if sum.grid_octave_count > 0u {
        loop {
            let octave = sum.first_octave + index;
            let period = periods_of(octave);
            let origin = origin_in_plane(here, sum.first_origin + 2u * index);
            let across = data.octaves[octave].x_per_column;
            let down = data.octaves[octave].y_per_row;
            let x = advanced(origin.xy, here.texel.x, across);
            let y = advanced(origin.zw, here.texel.y, down);
            let z = origin_in_depth(here, sum.first_origin + 2u * index);
            let shares = shares_in_depth(sum.fade, unit_fractions(vec4(z.y)).x);
            let columns = lanes(sum.fade, origin.y, across, here.texel.x, x.y, vec4(0u, 1u, 2u, 3u));
            let upper_rows = lanes(sum.fade, origin.w, down, here.texel.y, y.y, vec4(0u, 1u, 2u, 3u));
            let lower_rows = lanes(sum.fade, origin.w, down, here.texel.y, y.y, vec4(4u, 5u, 6u, 7u));

            var first = bitcast<vec3i>(vec3(within_period(x.x, period.x), within_period(y.x, period.y), z.x));
            let weight = data.octaves[octave].weight;
            var cell = 0.0;
            loop {
                let k = cell_row(sum.facet, sum.table, first, vec3i(period), columns, shares);
                let in_upper = vec4f(upper_rows[2] == vec4(cell));
                let in_lower = vec4f(lower_rows[2] == vec4(cell));
                @if(fractal_hybrid) bundle.upper += terms(sum.fractal, k, upper_rows, in_upper * weight, bundle.upper_details);
                @if(fractal_hybrid) bundle.lower += terms(sum.fractal, k, lower_rows, in_lower * weight, bundle.lower_details);
                @if(fractal_hybrid) bundle.upper_details = next_details(k, upper_rows, in_upper, bundle.upper_details);
                @if(fractal_hybrid) bundle.lower_details = next_details(k, lower_rows, in_lower, bundle.lower_details);
                @if(!fractal_hybrid) bundle.upper += terms(sum.fractal, k, upper_rows, in_upper * weight, k);
                @if(!fractal_hybrid) bundle.lower += terms(sum.fractal, k, lower_rows, in_lower * weight, k);
                first.y = next_cell(first, vec3i(period)).y;
                cell += 1.0;
                if cell > lower_rows[2].w { break; }
            }
            index++;
            if index >= sum.grid_octave_count { break; }
        }
    }
    return bundle;
}
