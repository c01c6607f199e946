// A mip level as the area average of the one before, four texels an invocation. `src/output/mips.rs` follows the same
// rules. A tile's frame is its slice.

import package::core::data::{data};
import package::core::math::{quad_power, slid};
import package::generated::constants::{MARGIN};
import package::output::store::{store_quad};
import package::output::tile::{work_of};

@if(flat) @group(2) @binding(0) var source: texture_2d<f32>;
@if(array) @group(2) @binding(0) var source: texture_2d_array<f32>;
@if(volume) @group(2) @binding(0) var source: texture_3d<f32>;

// What every texel weighs beside its alpha, so that clear areas keep a colour for filters to meet.
const LEAST_WEIGHT = 1e-6;

// The share that the texel `step` after its first has in texel `index`, along an axis that goes from
// `size` texels to `halved`. Along an odd one a texel covers one whole texel and parts of two.
fn share(index: u32, step: u32, size: u32, halved: u32) -> f32 {
    if size != 2u * halved + 1u {
        return f32(halved) / f32(size);
    }
    return f32(select(select(index + 1u, halved, step == 1u), halved - index, step == 0u)) / f32(size);
}

fn averaged(texel: vec3u) -> vec4f {
    let level = data.settings.first_target;
    @if(flat) let size = vec3(textureDimensions(source, level), 1u);
    @if(array) let size = vec3(textureDimensions(source, level), textureNumLayers(source));
    @if(volume) let size = textureDimensions(source, level);
    @if(volume) let halves = vec3(2u);
    @if(!volume) let halves = vec3(2u, 2u, 1u);
    let halved = max(size / halves, vec3(1u));
    let at = min(texel, halved - 1u);
    let count = min(halves + size % halves, size);

    var sum = vec4(0.0);
    var weights = 0.0;
    var step = vec3(0u);
    loop {
        let area = share(at.x, step.x, size.x, halved.x) * share(at.y, step.y, size.y, halved.y) * share(at.z, step.z, size.z, halved.z);
        let place = at * halves + step;
        @if(flat) let value = textureLoad(source, place.xy, level);
        @if(array) let value = textureLoad(source, place.xy, place.z, level);
        @if(volume) let value = textureLoad(source, place, level);
        @if(color) let weight = area * (max(value.a, 0.0) + LEAST_WEIGHT);
        @if(!color) let weight = area;
        sum += vec4(weight * value.rgb, area * value.a);
        weights += weight;
        step.x++;
        if step.x >= count.x { step = vec3(0u, step.y + 1u, step.z); }
        if step.y >= count.y { step = vec3(0u, 0u, step.z + 1u); }
        if step.z >= count.z { break; }
    }
    var mean = vec4(sum.rgb / weights, sum.a);
    // An average of unit vectors is shorter than they are.
    @if(normals) mean = vec4(0.5 + 0.5 * normalize(vec3(mean.rg - 0.5, max(mean.b - 0.5, 1e-6))), mean.a);
    @if(surface) mean = vec4(normalize(vec3(mean.xy, max(mean.z, 1e-6))), mean.w);
    // Loading decoded the colour, and a copy into the texture will not encode it.
    @if(srgb) mean = vec4(select(1.055 * quad_power(mean, vec4(1.0 / 2.4)) - 0.055, 12.92 * mean, mean <= vec4(0.0031308)).rgb, mean.a);
    return mean;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let work = work_of(id, 1u);
    if work.rows_left <= 0 { return; }
    var texels = mat4x4f();
    var column = 0u;
    loop {
        texels = slid(texels, averaged(vec3(work.here.texel - MARGIN + vec2(column, 0u), work.tile.frame)));
        column++;
        if column == 4u { break; }
    }
    store_quad(work.tile, work.here.texel, transpose(texels));
}
