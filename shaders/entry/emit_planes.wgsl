// Outputs that wait in their planes for a later pass.

fn emit(texel: vec2<u32>) {
    let outputs = outputs_at(SamplePoint(texel, vec3(0.0)));
    let index = plane_index(job.tile.first_target, texel);
    let size = job.tile.plane_size_in_quads;
    planes[index] = outputs[0];
    if OUTPUT_COUNT > 1u {
        planes[index + size] = outputs[1];
    }
    if OUTPUT_COUNT > 2u {
        planes[index + 2u * size] = outputs[2];
    }
    if OUTPUT_COUNT > 3u {
        planes[index + 3u * size] = outputs[3];
    }
}
