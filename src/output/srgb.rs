//! The sRGB curve.

pub fn to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// The same on every system, since an image's checksum may depend on it.
pub fn from_linear(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * libm::powf(light, 1.0 / 2.4) - 0.055 }
}

/// A texel of colour as OpenEXR holds it: linear, and premultiplied by its alpha if it has one.
pub fn to_light(texel: &mut [f32]) {
    let alpha = texel.get(3).copied().unwrap_or(1.0);
    texel.iter_mut().take(3).for_each(|value| *value = to_linear(*value) * alpha);
}
