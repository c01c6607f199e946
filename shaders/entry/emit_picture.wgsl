// A recipe's only sum goes from registers to the output, with no plane and no second pass.

var<private> only_sum: vec4<f32>;

fn sample_sum(sum: u32, push: Push, site: Site) -> Sampled {
    return Sampled(only_sum, vec4(0.0), vec4(0.0));
}

fn emit(texel: vec2<u32>, sums: vec4<f32>) {
    only_sum = sums;
    store_quad(texel, picture(Site(texel, vec3(0.0))));
}
