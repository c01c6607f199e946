// The derivative of the current sum at one sample point.

fn scattered_derivative(here: SamplePoint, shift: vec4<f32>) -> f32 {
    var total = 0.0;
    var detail = vec2(1.0, 0.0);
    for (var i = 0u; i < current.octave_count; i++) {
        let octave = current_octave(i);
        let p = shifted(octave, place(octave, here.texel), shift, here.point);
        let term = fractal_derivative(basis_derivative(p, current.along * octave.shift_scale.xyzz), detail);
        total += octave.weight * term.x;
        detail = term.yz;
    }
    return total;
}
