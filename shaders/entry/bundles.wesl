// A pass with one sum on a grid, which takes a bundle of 4 by 8 texels an invocation.

import package::core::data::{Here, data};
import package::core::math::{slid};
import package::generated::constants::{BUNDLE_ROWS};
import package::generated::outputs::{emit};
import package::generated::sums::{Sums};
import package::kernel::bundle::{grid_bundle};
import package::kernel::scattered::{scattered};
import package::kernel::sum::{sum_of_iteration};
import package::output::tile::{work_of};

fn below(here: Here, rows: u32) -> Here {
    return Here(here.texel + vec2(0u, rows), here.frame, here.in_plane + rows * data.batch.plane_pitch, here.to_first_slice);
}

// Four values as the scattered kernel has them: each in the w of a column.
fn in_columns(values: vec4f) -> mat4x4f {
    return transpose(mat4x4(vec4(0.0), vec4(0.0), vec4(0.0), values));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let work = work_of(id, BUNDLE_ROWS);
    if work.rows_left <= 0 { return; }
    let sum = sum_of_iteration(0u);
    var bundle = grid_bundle(sum, work.here);

    // The fine octaves have a loop of their own, because lavapipe goes through a branch that no one takes.
    var row = 0u;
    if sum.grid_octave_count < sum.octave_count {
        loop {
            @if(fractal_hybrid) let details = in_columns(bundle.upper_details[0]);
            @if(fractal_hybrid) bundle.upper_details = slid(bundle.upper_details, bundle.lower_details[0]);
            @if(fractal_hybrid) bundle.lower_details = slid(bundle.lower_details, vec4(0.0));
            @if(!fractal_hybrid) let details = mat4x4f();
            let totals = scattered(sum, sum.grid_octave_count, below(work.here, row), mat4x4f(), in_columns(bundle.upper[0]), details);
            bundle.upper = slid(bundle.upper, bundle.lower[0]);
            bundle.lower = slid(bundle.lower, transpose(totals)[3]);
            row++;
            if row == BUNDLE_ROWS { break; }
        }
    }
    row = 0u;
    loop {
        emit(Sums(bundle.upper[0]), below(work.here, row), work.tile);
        bundle.upper = slid(bundle.upper, bundle.lower[0]);
        bundle.lower = slid(bundle.lower, vec4(0.0));
        row++;
        if row >= min(BUNDLE_ROWS, u32(work.rows_left)) { break; }
    }
}
