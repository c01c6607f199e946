// A pass with one sum on a grid, which takes a block of 4 by 8 texels an invocation.

import package::core::data::{Here, data};
import package::core::math::{slid};
import package::generated::constants::{BLOCK_ROWS};
import package::generated::outputs::{emit};
import package::generated::sums::{Sums};
import package::kernel::block::{grid_block};
import package::kernel::scattered::{scattered};
import package::kernel::sum::{sum_of_turn};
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
    let work = work_of(id, BLOCK_ROWS);
    if work.rows_left <= 0 { return; }
    let sum = sum_of_turn(0u);
    var block = grid_block(sum, work.here);

    // The fine octaves have a loop of their own, because lavapipe goes through a branch that no one takes.
    var row = 0u;
    if sum.grid_octave_count < sum.octave_count {
        loop {
            @if(fractal_hybrid) let details = in_columns(block.upper_details[0]);
            @if(fractal_hybrid) block.upper_details = slid(block.upper_details, block.lower_details[0]);
            @if(fractal_hybrid) block.lower_details = slid(block.lower_details, vec4(0.0));
            @if(!fractal_hybrid) let details = mat4x4f();
            let totals = scattered(sum, sum.grid_octave_count, below(work.here, row), mat4x4f(), in_columns(block.upper[0]), details);
            block.upper = slid(block.upper, block.lower[0]);
            block.lower = slid(block.lower, transpose(totals)[3]);
            row++;
            if row == BLOCK_ROWS { break; }
        }
    }
    row = 0u;
    loop {
        emit(Sums(block.upper[0]), below(work.here, row), work.tile);
        block.upper = slid(block.upper, block.lower[0]);
        block.lower = slid(block.lower, vec4(0.0));
        row++;
        if row >= min(BLOCK_ROWS, u32(work.rows_left)) { break; }
    }
}
