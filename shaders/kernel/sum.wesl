// An octave sum, as two stored quads hold it.
//
// Whatever a branch depends on alone is read from storage, like these. Lavapipe recompiles a shader that branches on a
// uniform at every dispatch, and leaks each copy.

import package::core::data::{data, stored_quad};
import package::generated::constants::{ONLY_FACET, ONLY_FADE, ONLY_FRACTAL, ONLY_GENERATOR, ONLY_MEASURE, ONLY_METRIC};

struct Sum {
    octave_count: u32,
    // How many octaves, from the first, take the grid kernel.
    grid_octave_count: u32,
    // Where they start in `data.octaves`, and where their origins do in a frame.
    first_octave: u32,
    first_origin: u32,
    // Where its permutation table starts; or its salt, if it has no table.
    table: i32,
    // The one number that a basis takes beside its table.
    basis_number: f32,
    // 1 if the third part of its gradient is to be the slope in w, and else 0.
    takes_w: f32,
    generator: i32,
    facet: i32,
    fade: i32,
    fractal: i32,
    measure: i32,
    metric: i32,
}

// The choices have four bits each. One that all the shader's sums agree on is a constant, and costs nothing.
fn choice(choices: u32, place: u32, only: i32) -> i32 {
    return select(only, i32((choices >> (4u * place)) & 15u), only < 0);
}

fn sum_of_iteration(iteration: u32) -> Sum {
    let counts = stored_quad(data.settings.sum_list + 1u + 2u * iteration);
    let rest = stored_quad(data.settings.sum_list + 2u + 2u * iteration);
    return Sum(
        counts.x, counts.y, counts.z, counts.w, bitcast<i32>(rest.x), bitcast<f32>(rest.y), bitcast<f32>(rest.z),
        choice(rest.w, 0u, ONLY_GENERATOR), choice(rest.w, 1u, ONLY_FACET), choice(rest.w, 2u, ONLY_FADE),
        choice(rest.w, 3u, ONLY_FRACTAL), choice(rest.w, 4u, ONLY_MEASURE), choice(rest.w, 5u, ONLY_METRIC),
    );
}
