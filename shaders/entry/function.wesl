// A whole recipe as one function of position, with all its numbers in one buffer. The operations work on four lanes,
// of which only the first is wanted here, and compilers drop the others.

import package::core::data::{Here, data};
import package::generated::constants::{MARGIN};
import package::generated::outputs::{picture};

// RGBA at a distance in cells from a texel.
fn beside_texel(texel: vec2u, distance: vec3f) -> vec4f {
    let color = picture(Here(texel + MARGIN, data.settings.frame, distance));
    return vec4(color[0].x, color[1].x, color[2].x, color[3].x);
}

// RGBA at a point, in cells from the first texel: that is, from the recipe's offset and z.
fn at(position: vec3f) -> vec4f {
    return beside_texel(vec2(0u), position);
}

// RGBA at texture coordinates from 0 to 1, where (0, 0) is the top left texel.
fn at_uv(uv: vec2f) -> vec4f {
    return at(vec3(uv * data.plan.cells, 0.0));
}

// RGBA of a texel, exact at any size and offset.
fn at_texel(texel: vec2u) -> vec4f {
    return beside_texel(texel, vec3(0.0));
}

// RGBA as the recipe's picture has it in a texture: (0, 0) is its top left corner, and a texel's middle gives that texel.
fn texture(uv: vec2f) -> vec4f {
    return at_uv(uv - 0.5 / vec2f(data.plan.size));
}

// Texels across and down the texture.
fn texel_count() -> vec2u {
    return data.plan.size;
}

// Cells across and down the texture.
fn cell_count() -> vec2f {
    return data.plan.cells;
}
