// Relief from the stack at a sample point and at its four neighbours. It is a loop, so that drivers compile the
// stack once and not five times.

fn picture(here: SamplePoint) -> mat4x4<f32> {
    var stored = vec4(0.0);
    var difference_in_x = vec4(0.0);
    var difference_in_y = vec4(0.0);
    for (var i = 0; i < 5; i++) {
        let toward = vec2(i32(i == 1) - i32(i == 2), i32(i == 3) - i32(i == 4));
        let outputs = first_lanes(stack(SamplePoint(vec2<u32>(vec2<i32>(here.texel) + toward), here.point)));
        stored += f32(i == 0) * outputs;
        difference_in_x += f32(toward.x) * outputs;
        difference_in_y += f32(toward.y) * outputs;
    }
    return relief(stored, difference_in_x, difference_in_y);
}
