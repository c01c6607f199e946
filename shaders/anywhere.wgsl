// A whole recipe as one function of position, with all its numbers in one buffer.

struct Data {
    plan: Plan,
    noises: array<Noise, SUM_COUNT>,
    tables: array<u32>,
}

@group(DATA_GROUP) @binding(DATA_BINDING) var<storage, read> data: Data;

var<private> current_index: u32;

fn current_octave(index: u32) -> Octave {
    return data.noises[current_index].octaves[index];
}

fn table_word(index: u32) -> u32 {
    return data.tables[index];
}

// Only the first of the four lanes is wanted here, and compilers drop the others.
fn sample_sum(sum: u32, push: Push, site: Site) -> Sampled {
    // The two sums of a warp come just before the sum that they push.
    var found = vec3(0.0);
    var pushed = site.push;
    for (current_index = sum - 2u * push.present; current_index <= sum; current_index++) {
        current = data.noises[current_index].sum;
        load_choices();
        if current_index == sum {
            pushed += vec3(push.amount * found.yz, 0.0);
        }
        found = vec3(found.yz, scattered(Site(site.texel, pushed), 0u, NO_OCTAVES));
    }
    return Sampled(found.zzzz, pushed.xxxx, pushed.yyyy);
}

fn at_site(site: Site) -> vec4<f32> {
    return transpose(picture(site))[0];
}

// RGBA at a point, in cells from the first texel: that is, from the recipe's offset and z.
fn at(position: vec3<f32>) -> vec4<f32> {
    return at_site(Site(vec2(MARGIN), position));
}

// RGBA at texture coordinates from 0 to 1, where (0, 0) is the top left texel.
fn at_uv(uv: vec2<f32>) -> vec4<f32> {
    return at(vec3(uv * data.plan.cells, 0.0));
}

// RGBA of a texel, exact at any size and offset.
fn at_texel(texel: vec2<u32>) -> vec4<f32> {
    return at_site(Site(texel + MARGIN, vec3(0.0)));
}
