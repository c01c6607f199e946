// Outputs that are the picture.

fn emit(texel: vec2<u32>) {
    store_quad(texel, as_color(outputs_at(SamplePoint(texel, vec3(0.0)))));
}
