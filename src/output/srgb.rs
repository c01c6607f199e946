//! The sRGB curve.

use std::sync::LazyLock;

use crate::depth::Depth;

pub fn to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// The same on every system, since an image's checksum may depend on it.
pub fn from_linear(light: f32) -> f32 {
    if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * libm::powf(light, 1.0 / 2.4) - 0.055 }
}

/// The 8-bit code of [`from_linear`], found several times as fast.
pub fn code_from_linear(light: f32) -> u8 {
    /// The least light that has each code after 0.
    static THRESHOLDS: LazyLock<[f32; 255]> = LazyLock::new(|| {
        std::array::from_fn(|code_before| {
            // Positive floats are in the order of their bits.
            let (mut below, mut above) = (0, 1f32.to_bits());
            while above - below > 1 {
                let middle = below.midpoint(above);
                let is_past = usize::from(slow_code(f32::from_bits(middle))) > code_before;
                (below, above) = if is_past { (below, middle) } else { (middle, above) };
            }
            f32::from_bits(above)
        })
    });
    THRESHOLDS.partition_point(|&threshold| threshold <= light) as u8
}

fn slow_code(light: f32) -> u8 {
    let mut code = [0];
    Depth::U8.encode(from_linear(light).into(), &mut code);
    code[0]
}

/// A texel of colour as OpenEXR holds it: linear, and premultiplied by its alpha if it has one.
pub fn to_light(texel: &mut [f32]) {
    let alpha = texel.get(3).copied().unwrap_or(1.0);
    texel.iter_mut().take(3).for_each(|value| *value = to_linear(*value) * alpha);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_gives_the_curves_code_on_both_sides_of_every_step() {
        let steps = (0..255).map(|code| to_linear((code as f32 + 0.5) / 255.0).to_bits());
        let near_steps = steps.flat_map(|step| step - 64..step + 64).map(f32::from_bits);
        for light in near_steps.chain([-1.0, 0.0, 1.0, 2.0, f32::INFINITY, f32::NAN]) {
            assert_eq!(code_from_linear(light), slow_code(light), "{light}");
        }
    }
}
