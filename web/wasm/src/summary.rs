//! The line that says what a download will be.

use wgpu_perlin::{Channels, Depth, Format, Map, Recipe};

/// `columns` is set if the slices lie side by side.
pub fn summary(recipe: &Recipe, maps: &[Map], format: Format, depth: Depth, columns: Option<u32>) -> String {
    let (width, height, slices) = (recipe.size.width, recipe.size.height, recipe.slices());
    let parts = if recipe.looped {
        "frames that loop"
    } else if recipe.frames > 1 {
        "frames"
    } else {
        "slices"
    };
    let shape = match columns.map(|columns| [columns, slices.div_ceil(columns)].map(u64::from)) {
        Some([columns, rows]) => format!(
            "{} × {} texels, with {slices} {parts} in {columns} columns and {rows} rows",
            u64::from(width) * columns,
            u64::from(height) * rows
        ),
        None if slices > 1 => format!("{width} × {height} texels, with {slices} {parts}"),
        None => format!("{width} × {height} texels"),
    };
    let channels: usize = maps.iter().map(|&map| recipe.for_map(map).output_channels().count()).sum();
    let (bytes, remark) = match format {
        Format::Ktx2 | Format::Dds => (maps.len() as f64 * 4.0 / 3.0, "It has mip levels."),
        Format::Gif => (1.0, "A GIF has 256 colours, and shows black where the picture is clear."),
        Format::Raw => {
            ((channels * depth.bytes()) as f64, "Its byte order is Windows', and its top row comes first.")
        }
        _ => ((channels * depth.bytes()) as f64, "It remembers its recipe."),
    };
    let content = match (maps, recipe.output_channels()) {
        ([_, _, ..], _) => format!("{} maps", maps.len()),
        (_, Channels::Gray) => "grey".into(),
        (_, Channels::Rgb) => "colour".into(),
        _ => "colour and alpha".into(),
    };
    let megabytes = f64::from(width) * f64::from(height) * f64::from(slices) * bytes / 1e6;
    format!("{shape}; {content}, at {depth} bits; up to about {:.1} MB. {remark}", megabytes.max(0.1))
}
