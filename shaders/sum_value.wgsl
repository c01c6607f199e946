// The value of the current sum, one octave after another.

// Adds the octaves from `first` on to the first lane of `so_far`.
fn scattered(here: SamplePoint, shift: vec4<f32>, first: u32, so_far: Total) -> f32 {
    var total = so_far;
    for (var i = first; i < current.octave_count; i++) {
        let octave = current_octave(i);
        total = fold(total, vec4(basis(place(octave, here, shift))), octave.weight);
    }
    return total.sum.x;
}
