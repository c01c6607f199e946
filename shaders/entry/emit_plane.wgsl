// A sum that waits in its plane for a later pass.

fn emit(texel: vec2<u32>, sums: vec4<f32>) {
    planes[plane_index(job.tile.index, texel)] = sums;
}
