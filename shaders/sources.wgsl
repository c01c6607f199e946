// The program's operations that read the position or a ramp, for four texels side by side from `here`.

// Cells from the first texel.
fn position_x(here: SamplePoint) -> vec4<f32> {
    let columns = i32(here.texel.x) - i32(MARGIN) + vec4(0, 1, 2, 3);
    return (window().anchor.x + vec4<f32>(columns)) * window().cells_per_texel.x + here.point.x;
}

fn position_y(here: SamplePoint) -> vec4<f32> {
    let row = i32(here.texel.y) - i32(MARGIN);
    return vec4((window().anchor.y + f32(row)) * window().cells_per_texel.y + here.point.y);
}

fn position_z(here: SamplePoint) -> vec4<f32> {
    return vec4(window().z + here.point.z);
}

// In turns. The first eight words are an `Axis`.
fn phase(start: vec4<u32>, end: vec4<u32>, turns_per_cell: vec4<u32>, here: SamplePoint) -> vec4<f32> {
    let axis = Axis(start.xy, start.zw, end.xy, bitcast<vec2<f32>>(end.zw));
    let bits = along_both(axis, here.texel).y + vec4(0u, 1u, 2u, 3u) * axis.column_step.y;
    return unit_fractions(bits) + dot(bitcast<vec2<f32>>(turns_per_cell.xy), here.point.xy);
}

fn stored_color(start: u32) -> vec4<f32> {
    return bitcast<vec4<f32>>(vec4(table_word(start), table_word(start + 1u), table_word(start + 2u), table_word(start + 3u)));
}

// The columns are red, green, blue and alpha. From `start`, the tables hold the first colour and the count of
// segments; and then for each segment its change of colour, its end and its slope.
fn ramp(start: u32, height: vec4<f32>) -> mat4x4<f32> {
    let first = stored_color(start);
    var color = mat4x4(first.rrrr, first.gggg, first.bbbb, first.aaaa);
    let segment_count = table_word(start + 4u);
    for (var i = 0u; i < segment_count; i++) {
        let segment = start + 5u + 6u * i;
        let change = stored_color(segment);
        let share = saturated((height - bitcast<f32>(table_word(segment + 4u))) * bitcast<f32>(table_word(segment + 5u)) + 1.0);
        color += mat4x4(share * change.r, share * change.g, share * change.b, share * change.a);
    }
    return color;
}

// Red, green, blue and alpha from a program's outputs. Grey fills the first three, and alone has a range.
fn as_color(outputs: mat4x4<f32>) -> mat4x4<f32> {
    if OUTPUT_COUNT == 1u {
        let gray = outputs[0] * window().gray_scale + window().gray_offset;
        return mat4x4(gray, gray, gray, vec4(1.0));
    }
    return mat4x4(outputs[0], outputs[1], outputs[2], select(vec4(1.0), outputs[3], OUTPUT_COUNT == 4u));
}
