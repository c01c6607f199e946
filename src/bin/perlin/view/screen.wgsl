// Shows the texture over a checkerboard. The instance index carries the number of repeats.

@group(0) @binding(0) var picture: texture_2d<f32>;

struct Corner {
    @builtin(position) position: vec4<f32>,
    @location(0) uv: vec2<f32>,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) repeats: u32) -> Corner {
    let uv = vec2(f32(index & 1u), f32(index >> 1u)) * 2.0;
    return Corner(vec4(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0), uv * f32(repeats));
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4<f32> {
    let size = textureDimensions(picture);
    let texel = textureLoad(picture, vec2<u32>(corner.uv * vec2<f32>(size)) % size, 0);
    let square = vec2<u32>(corner.position.xy) / 12u;
    return vec4(mix(vec3(0.3 + 0.15 * f32((square.x + square.y) % 2u)), texel.rgb, texel.a), 1.0);
}
