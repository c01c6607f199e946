// The value of the current sum for a quad. Its texels share each octave's numbers and its place on the lattice.

// Adds the octaves from `first` on, of which there is at least one. Each column of `shifts` is one texel's.
fn scattered_quad(texel: vec2<u32>, shifts: mat4x4<f32>, first: u32, so_far: Total) -> Total {
    var total = so_far;
    var i = first;
    loop {
        let octave = current_octave(i);
        let a = place(octave, texel);
        let b = next_column(octave, a);
        let c = next_column(octave, b);
        let d = next_column(octave, c);
        let noise = vec4(
            basis(shifted(octave, a, shifts[0], vec3(0.0))),
            basis(shifted(octave, b, shifts[1], vec3(0.0))),
            basis(shifted(octave, c, shifts[2], vec3(0.0))),
            basis(shifted(octave, d, shifts[3], vec3(0.0))),
        );
        total = fold(total, noise, octave.weight);
        i++;
        continuing { break if i == current.octave_count; }
    }
    return total;
}
