// A pass's sums, one at a time. A sum that equals an earlier one, with the present numbers, takes no turn.

// Counted through the turns.
var<private> current_index: u32;

// Whatever a branch depends on alone is read from storage, like these counts. Lavapipe recompiles a shader that
// branches on a uniform at every dispatch, and leaks each copy.
fn warp_turn_count() -> u32 {
    return tables[job.tile.counts_in_tables];
}

fn turn_count() -> u32 {
    return tables[job.tile.counts_in_tables + 1u];
}

fn take_turn(turn: u32) {
    current_index = turn;
    current = job.noises[turn].sum;
    current.octave_count = tables[job.tile.counts_in_tables + 2u + 2u * turn];
    current.grid_octave_count = tables[job.tile.counts_in_tables + 3u + 2u * turn];
    load_choices();
}

fn current_octave(index: u32) -> Octave {
    return job.noises[current_index].octaves[index];
}
