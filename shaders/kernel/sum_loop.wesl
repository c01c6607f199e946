// A shader's sums are the iterations of one loop, so that drivers compile each kernel once. A sum that equals an earlier one, with
// the present numbers, shares that one's iteration.

import package::core::data::{Here, data, stored_quad};
import package::generated::constants::{GENERATOR_GULLIES};
import package::generated::sums::{Sums, keep, shift_of};
import package::kernel::grid::{grid_quad};
import package::kernel::scattered::{gullies, scattered};
import package::kernel::sum::{sum_of_iteration};

// A value for each of four texels, as the matrix that `keep` takes: its columns are the gradient's parts and the value.
fn as_values(values: vec4f) -> mat4x4f {
    return mat4x4(vec4(0.0), vec4(0.0), vec4(0.0), values);
}

fn evaluate_sums(here: Here) -> Sums {
    var sums = Sums();
    // How many iterations the warps on a grid have, which come first; and how many there are in all.
    @if(scattered || generator_gullies) let counts = stored_quad(data.settings.sum_list);
    var iteration = 0u;
    @if(warps) loop {
        keep(&sums, iteration, as_values(grid_quad(sum_of_iteration(iteration), here)));
        iteration++;
        if iteration >= counts.x { break; }
    }
    @if(scattered || generator_gullies) loop {
        let sum = sum_of_iteration(iteration);
        let shifts = transpose(shift_of(sums, iteration, here));
        let whole = vec4(0.0, 0.0, 0.0, 1.0);
        var found = mat4x4f();
        @if(generator_gullies) if sum.generator == GENERATOR_GULLIES { found = as_values(gullies(sum, here, shifts)); }
        @if(scattered) if sum.generator != GENERATOR_GULLIES {
            found = transpose(scattered(sum, 0u, here, shifts, mat4x4f(), mat4x4(whole, whole, whole, whole)));
        }
        keep(&sums, iteration, found);
        iteration++;
        if iteration >= counts.y { break; }
    }
    return sums;
}
