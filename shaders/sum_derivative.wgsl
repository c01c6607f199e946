// The derivative of the current sum. The bases and fractals are those of `portable/`.

fn shuffled(table: i32, index: i32) -> i32 {
    return i32(permuted(bitcast<u32>(index)));
}

fn table_length() -> i32 {
    return i32(current.table_mask) + 1;
}

fn scattered_derivative(here: SamplePoint, shift: vec4<f32>) -> f32 {
    var total = 0.0;
    var detail = vec2(1.0, 0.0);
    for (var i = 0u; i < current.octave_count; i++) {
        let octave = current_octave(i);
        let p = shifted(octave, place(octave, here.texel), shift, here.point);
        let cell = bitcast<vec4<i32>>(vec4(p.x.cell, p.y.cell, p.z.cell, p.w.cell));
        let t = vec4(p.x.fraction, p.y.fraction, p.z.fraction, p.w.fraction);
        let n = basis_derivative(cell, vec3<i32>(octave.period), t, current.along * octave.shift_scale.xyzz);
        let term = fractal_derivative(n, detail);
        total += octave.weight * term.x;
        detail = term.yz;
    }
    return total;
}
