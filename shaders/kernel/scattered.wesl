// The scattered kernel, where each texel has a place of its own: for warps, tori, points, gradients, fine octaves, and
// bases without square cells. The texels of a quad share each octave's numbers, and take its one basis in a loop.
//
// Each column of a matrix here is one texel's.

import package::basis::facets::{CellFacets, Shares, facet_noise, shares_in_depth};
import package::basis::gullies::{carved, start_carving};
import package::basis::perlin4::{perlin4};
import package::basis::simplex::{simplex, simplex2, tiling_simplex};
import package::basis::white::{white};
import package::basis::worley::{worley, worley_border};
import package::core::data::{Here, data};
import package::core::math::{slid};
import package::core::position::{unit_fractions};
import package::generated::constants::{GENERATOR_PERLIN, GENERATOR_PERLIN2, GENERATOR_SIMPLEX, GENERATOR_SIMPLEX2, GENERATOR_TILING_SIMPLEX};
import package::generated::constants::{GENERATOR_GULLIES, GENERATOR_VALUE, GENERATOR_WHITE, GENERATOR_WORLEY, GENERATOR_WORLEY2, MEASURE_BORDER};
import package::kernel::place::{Point, column_step, first_place, moved, periods_of, stepped, to_point};
import package::kernel::sum::{Sum, sum_of_iteration};
import package::portable::fractal::{fractal_term, next_detail};

// A function of position has only one texel, in every column.
@if(function) const COLUMN_COUNT = 1u;
@if(!function) const COLUMN_COUNT = 4u;

fn next_column(columns: mat4x4f, last: vec4f) -> mat4x4f {
    @if(function) return mat4x4(last, last, last, last);
    @if(!function) return slid(columns, last);
}

// One octave of any basis: its gradient, and in w its value. `quad_shares` serve where z is the same for the quad.
fn basis(sum: Sum, point: Point, period: vec3i, quad_shares: Shares, facets: ptr<function, CellFacets>) -> vec4f {
    @if(lattice && slanted || lattice && shifted_in_z) let shares = shares_in_depth(sum.fade, point.t.z);
    @if(lattice && !slanted && !shifted_in_z) let shares = quad_shares;
    let cell = point.cell.xyz;
    var noise = vec4(0.0);
    @if(lattice) if sum.generator == GENERATOR_PERLIN || sum.generator == GENERATOR_PERLIN2 || sum.generator == GENERATOR_VALUE { noise = facet_noise(sum.facet, sum.fade, sum.table, cell, period, point.t.xyz, shares, facets); }
    @if(perlin4) noise = perlin4(sum.fade, sum.table, sum.takes_w, point.cell, period.z, point.t);
    @if(generator_white) if sum.generator == GENERATOR_WHITE { noise = white(sum.table, cell); }
    @if(generator_simplex) if sum.generator == GENERATOR_SIMPLEX { noise = simplex(sum.table, cell, point.t.xyz); }
    @if(generator_simplex2) if sum.generator == GENERATOR_SIMPLEX2 { noise = simplex2(sum.table, cell, point.t.xyz); }
    @if(generator_tiling_simplex) if sum.generator == GENERATOR_TILING_SIMPLEX { noise = tiling_simplex(sum.table, cell, period, point.t.xyz); }
    @if(generator_worley || generator_worley2) if sum.generator == GENERATOR_WORLEY || sum.generator == GENERATOR_WORLEY2 {
        let depth = i32(sum.generator == GENERATOR_WORLEY);
        @if(measure_border) if sum.measure == MEASURE_BORDER { noise = worley_border(depth, sum.table, sum.basis_number, cell, period, point.t.xyz); }
        @if(worley_distances) if sum.measure != MEASURE_BORDER { noise = worley(sum.measure, sum.metric, depth, sum.table, sum.basis_number, cell, period, point.t.xyz); }
    }
    return noise;
}

// The totals after the sum's octaves from `first` on, of which there is at least one. A total and a hybrid's share of
// detail are each a gradient, with the value in w.
fn scattered(sum: Sum, first: u32, here: Here, shifts: mat4x4f, so_far: mat4x4f, details_so_far: mat4x4f) -> mat4x4f {
    var totals = so_far;
    @if(fractal_hybrid) var details = details_so_far;
    var index = first;
    loop {
        let octave = sum.first_octave + index;
        let period = periods_of(octave);
        let step = column_step(octave);
        let weight = data.octaves[octave].weight;
        let scale = data.octaves[octave].shift_scale;
        let skew = data.octaves[octave].skew;
        let reciprocals = data.octaves[octave].period_reciprocals;
        var place = first_place(octave, sum.first_origin + 2u * index, here, period);
        let shares = shares_in_depth(sum.fade, unit_fractions(place.fractions.zzzz).x);
        @if(shifted) var waiting = shifts;
        var facets = CellFacets();
        var column = 0u;
        loop {
            @if(function) let distance = waiting[0] * scale.xyzz + to_point(octave, here);
            @if(shifted && !function) let distance = waiting[0] * scale.xyzz;
            @if(!shifted) let distance = vec4(0.0);
            let noise = basis(sum, moved(place, distance, skew, period, reciprocals), vec3i(period), shares, &facets) * vec4(scale, 1.0);
            @if(fractal_hybrid) let term = fractal_term(sum.fractal, noise, details[0]);
            @if(fractal_hybrid) details = next_column(details, next_detail(noise, details[0], term));
            @if(!fractal_hybrid) let term = fractal_term(sum.fractal, noise, vec4(0.0));
            totals = next_column(totals, totals[0] + weight * term);
            @if(shifted) waiting = slid(waiting, waiting[3]);
            place = stepped(place, step, period);
            column++;
            if column == COLUMN_COUNT { break; }
        }
        index++;
        if index >= sum.octave_count { break; }
    }
    return totals;
}

// The sum of gullies, with the texels side by side. A shift's last two parts are the ground's slope.
fn gullies(sum: Sum, here: Here, shifts: mat4x4f) -> vec4f {
    var totals = vec4(0.0);
    var carvings = mat4x4(start_carving(shifts[0].zw), start_carving(shifts[1].zw), start_carving(shifts[2].zw), start_carving(shifts[3].zw));
    var waiting = shifts;
    var index = 0u;
    loop {
        let octave = sum.first_octave + index;
        let period = periods_of(octave);
        let step = column_step(octave);
        let scale = data.octaves[octave].shift_scale.xy;
        let reciprocals = data.octaves[octave].period_reciprocals;
        var place = first_place(octave, sum.first_origin + 2u * index, here, period);
        var column = 0u;
        loop {
            let point = moved(place, vec4(waiting[0].xy * scale, 0.0, 0.0) + to_point(octave, here), 0.0, period, reciprocals);
            carvings = next_column(carvings, carved(sum.table, point.cell.xyz, vec3i(period), point.t.xy, carvings[0]));
            waiting = next_column(waiting, waiting[0]);
            place = stepped(place, step, period);
            column++;
            if column == COLUMN_COUNT { break; }
        }
        totals += data.octaves[octave].weight * transpose(carvings)[3];
        index++;
        if index >= sum.octave_count { break; }
    }
    return totals;
}

// A value for each of four texels, as the matrix that `sum_at` gives.
fn as_values(values: vec4f) -> mat4x4f {
    return mat4x4(vec4(0.0), vec4(0.0), vec4(0.0), values);
}

// The sum of an iteration. Here the columns are the shift's parts, and in the result the gradient's parts and the value.
fn sum_at(iteration: u32, here: Here, shift: mat4x4f) -> mat4x4f {
    let sum = sum_of_iteration(iteration);
    let shifts = transpose(shift);
    let whole = vec4(0.0, 0.0, 0.0, 1.0);
    var found = mat4x4f();
    @if(generator_gullies) if sum.generator == GENERATOR_GULLIES { found = as_values(gullies(sum, here, shifts)); }
    @if(scattered) if sum.generator != GENERATOR_GULLIES {
        found = transpose(scattered(sum, 0u, here, shifts, mat4x4f(), mat4x4(whole, whole, whole, whole)));
    }
    return found;
}
