// A shader's sums are the iterations of one loop, so that drivers compile each kernel once. A sum that equals an earlier one, with
// the present numbers, shares that one's iteration.

import package::core::data::{Here, data, stored_quad};
import package::generated::sums::{Sums, keep, shift_of};
import package::kernel::grid::{grid_quad};
import package::kernel::scattered::{as_values, sum_at};
import package::kernel::sum::{sum_of_iteration};

fn evaluate_sums(here: Here) -> Sums {
    var sums = Sums();
    // How many iterations the warps on a grid have, which come first; and how many there are in all.
    @if(warps || own_scattered) let counts = stored_quad(data.settings.sum_list);
    var iteration = 0u;
    @if(warps) loop {
        keep(&sums, iteration, as_values(grid_quad(sum_of_iteration(iteration), here)));
        iteration++;
        if iteration >= counts.x { break; }
    }
    @if(own_scattered) loop {
        keep(&sums, iteration, sum_at(iteration, here, shift_of(sums, iteration, here)));
        iteration++;
        if iteration >= counts.y { break; }
    }
    return sums;
}
