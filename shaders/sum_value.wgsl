// The value of the current sum at one sample point.

fn scattered(here: SamplePoint, shift: vec4<f32>) -> f32 {
    var total = NO_OCTAVES;
    for (var i = 0u; i < current.octave_count; i++) {
        let octave = current_octave(i);
        total = fold(total, vec4(basis(shifted(octave, place(octave, here.texel), shift, here.point))), octave.weight);
    }
    return total.sum.x;
}
