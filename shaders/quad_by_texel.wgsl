// The current sum for a quad, where its texels share nothing: a derivative, or gullies.

// Each column of `shifts` is one texel's. The loop slides them along, because indexing would move them out of registers.
fn quad_by_texel(texel: vec2<u32>, shifts: mat4x4<f32>) -> vec4<f32> {
    var waiting = shifts;
    var sums = vec4(0.0);
    var column = 0u;
    loop {
        sums = vec4(sums.yzw, sum_at(SamplePoint(texel + vec2(column, 0u), vec3(0.0)), waiting[0]));
        waiting = mat4x4(waiting[1], waiting[2], waiting[3], waiting[0]);
        column++;
        continuing { break if column == 4u; }
    }
    return sums;
}
