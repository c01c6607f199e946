// The picture from the planes that earlier passes filled, four texels an invocation.

// Relief reads quads that start one texel before or after those in the plane.
fn read_plane(plane: u32, texel: vec2<u32>) -> vec4<f32> {
    let index = plane_index(plane, texel);
    let quad = planes[index];
    if (MAP != MAP_NORMAL && MAP != MAP_SHADED) || texel.x % 4u == 0u {
        return quad;
    }
    let next = planes[index + 1u];
    return select(vec4(quad.w, next.xyz), vec4(quad.yzw, next.x), texel.x % 4u == 1u);
}

fn sample_sum(sum: u32, push: Push, site: Site) -> Sampled {
    var sampled = Sampled(read_plane(sum, site.texel), vec4(0.0), vec4(0.0));
    if WAVES && push.present != 0u {
        sampled.push_x = push.amount * read_plane(push.first, site.texel);
        sampled.push_y = push.amount * read_plane(push.first + 1u, site.texel);
    }
    return sampled;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if all(id.xy < job.tile.invocations) {
        let texel = job.tile.first + vec2(4u * id.x, id.y);
        store_quad(texel, picture(Site(texel, vec3(0.0))));
    }
}
