// From fields to the picture: layers, curves, ramp and map, for four texels side by side.
// A colour is a matrix whose columns are the texels' red, green, blue and alpha.

const LIGHT = vec3(-0.7, -0.7, 1.0);
const AMBIENT = 0.35;

fn blended(blend: u32, under: vec4<f32>, paint: vec4<f32>, cover: vec4<f32>) -> vec4<f32> {
    var change = paint - under;
    switch blend {
        case BLEND_ADD: { change = paint; }
        case BLEND_MULTIPLY: { change = under * paint - under; }
        case BLEND_MIN: { change = min(change, vec4(0.0)); }
        case BLEND_MAX: { change = max(change, vec4(0.0)); }
        default: {}
    }
    return under + change * cover;
}

fn painted(under: mat4x4<f32>, index: u32, site: Site) -> mat4x4<f32> {
    let layer = &data.plan.layers[index];
    let g = field_value((*layer).field, site);
    var mask = vec4(1.0);
    if MASKS && (*layer).masked != 0u {
        mask = saturated(field_value((*layer).mask, site));
    }
    let blend = (*layer).blend;
    let color = (*layer).color;
    let cover = (*layer).cover;
    var over = under;
    over[0] = blended(blend, under[0], g * color.r, mask * cover.r);
    if COLORED {
        over[1] = blended(blend, under[1], g * color.g, mask * cover.g);
        over[2] = blended(blend, under[2], g * color.b, mask * cover.b);
    }
    if PAINTS_ALPHA {
        over[3] = blended(blend, under[3], g * color.a, mask * cover.a);
    }
    return over;
}

// The layers, with the recipe's curves on red, green and blue.
fn stack(site: Site) -> mat4x4<f32> {
    let base = data.plan.base;
    var color = mat4x4(base.rrrr, base.gggg, base.bbbb, base.aaaa);
    if LAYER_COUNT == 1u {
        color = painted(color, 0u, site);
    } else {
        for (var i = 0u; i < LAYER_COUNT; i++) {
            color = painted(color, i, site);
        }
    }
    let red = shape(data.plan.curves, color[0]);
    if !COLORED {
        return mat4x4(red, red, red, color[3]);
    }
    return mat4x4(red, shape(data.plan.curves, color[1]), shape(data.plan.curves, color[2]), color[3]);
}

fn mean(color: mat4x4<f32>, is_gray: bool) -> vec4<f32> {
    return select((color[0] + color[1] + color[2]) / 3.0, color[0], is_gray);
}

// The columns are x, y and z, with y down. A loop, so that drivers compile `stack` once and not four times.
fn normals(site: Site) -> mat3x4<f32> {
    var x = vec4(0.0);
    var y = vec4(0.0);
    var toward = vec2(1, 0);
    for (var i = 0; i < 4; i++) {
        let height = mean(stack(Site(vec2<u32>(vec2<i32>(site.texel) + toward), site.push)), !COLORED);
        x += f32(toward.x) * height;
        y += f32(toward.y) * height;
        toward = vec2(-toward.y, toward.x);
    }
    x *= data.plan.relief.x;
    y *= data.plan.relief.y;
    let z = inverseSqrt(x * x + y * y + 1.0);
    return mat3x4(x * z, y * z, z);
}

fn mapped(site: Site) -> mat4x4<f32> {
    if MAP == MAP_NORMAL {
        let normal = normals(site);
        return mat4x4(0.5 + 0.5 * normal[0], 0.5 + 0.5 * data.plan.green * normal[1], 0.5 + 0.5 * normal[2], vec4(1.0));
    }
    var color = stack(site);
    let height = mean(color, !COLORED);
    if MAP == MAP_HEIGHT {
        return mat4x4(height, height, height, color[3]);
    }
    if RAMPED {
        let alpha = color[3];
        color = ramp(height);
        color[3] *= alpha;
    }
    if MAP == MAP_SHADED {
        let light = AMBIENT + (1.0 - AMBIENT) * max(normals(site) * LIGHT, vec4(0.0));
        return mat4x4(color[0] * light, color[1] * light, color[2] * light, color[3]);
    }
    return color;
}

// The finished texels. Grey fills red, green and blue, and alpha is 1 unless the recipe has it.
fn picture(site: Site) -> mat4x4<f32> {
    let color = mapped(site);
    if CHANNEL_COUNT == 1u {
        let is_gray = MAP == MAP_HEIGHT || (MAP != MAP_NORMAL && !COLORED && !RAMPED);
        let gray = data.plan.range.x + mean(color, is_gray) * data.plan.range.y;
        return mat4x4(gray, gray, gray, vec4(1.0));
    }
    return mat4x4(color[0], color[1], color[2], select(vec4(1.0), color[3], CHANNEL_COUNT == 4u));
}
