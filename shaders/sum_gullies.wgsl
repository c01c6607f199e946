// The current sum of gullies at one sample point. The shift's last two lanes are the ground's slope.

fn scattered_gullies(here: SamplePoint, shift: vec4<f32>) -> f32 {
    var total = 0.0;
    var carving = portable_start_carving(shift.zw);
    for (var i = 0u; i < current.octave_count; i++) {
        let octave = current_octave(i);
        let p = shifted(octave, place(octave, here.texel), vec4(shift.xy, 0.0, 0.0), here.point);
        carving = portable_carved(bitcast<i32>(current.salt), cells_of(p).xyz, periods_of(p), fractions_of(p).xyz, carving);
        total += octave.weight * carving.w;
    }
    return total;
}
