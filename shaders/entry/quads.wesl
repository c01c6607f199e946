// A pass that takes a quad of four texels an invocation. Its sums stay in registers.

import package::generated::outputs::{emit};
import package::kernel::sum_loop::{evaluate_sums};
import package::output::tile::{work_of};

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let work = work_of(id, 1u);
    if work.rows_left > 0 { emit(evaluate_sums(work.here), work.here, work.tile); }
}
