import bevy_pbr::render::forward_io::VertexOutput;
import package::shaders::island::island_texture;

@fragment
fn fragment(mesh: VertexOutput) -> @location(0) vec4f {
    let color = island_texture(mesh.uv);
    return vec4f(pow(color.rgb, vec3f(2.2)), color.a);
}
