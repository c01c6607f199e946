//! The line that says what a download will be.

use wgpu_perlin::{Channels, Depth, Format, Projection, Recipe};

use crate::order::{Files, Geometry, Order, Pictures};

fn channels_of(recipe: &Recipe, map: &str) -> Channels {
    map.parse().map_or(Channels::Rgba, |map| recipe.for_map(map).output_channels())
}

/// About the most that the files take.
pub fn megabytes(Order { recipe, files }: &Order) -> f64 {
    let bytes_per_texel = |files: &Files| match files {
        Files::Pictures(Pictures { format, depth, maps, has_mips, .. }) => {
            let channels: usize = maps.iter().map(|map| channels_of(recipe, map).count()).sum();
            let depth = depth.parse().unwrap_or(Depth::F32);
            match format.parse() {
                _ if *has_mips && depth == Depth::U8 => maps.len() as f64 * 4.0 / 3.0,
                Ok(Format::Gif) => 1.0,
                _ => (channels * depth.bytes()) as f64,
            }
        }
        Files::Geometry(Geometry { scatter: Some(_), .. }) => 0.0,
        // Few of a volume's cells have a vertex.
        Files::Geometry(Geometry { format, .. }) => {
            (if format == "obj" { 200.0 } else { 100.0 }) / if recipe.size.depth > 1 { 4.0 } else { 1.0 }
        }
    };
    let texels = [recipe.size.width, recipe.size.height, recipe.slices().max(recipe.frames)].map(f64::from);
    texels.iter().product::<f64>() * files.iter().map(bytes_per_texel).sum::<f64>() / 1e6
}

fn shape(recipe: &Recipe, columns: Option<u32>) -> String {
    let (width, height, slices) = (recipe.size.width, recipe.size.height, recipe.slices().max(recipe.frames));
    let parts = match recipe.frames {
        _ if recipe.projection == Projection::Cube => "faces",
        1 => "slices",
        _ if recipe.looped => "frames that loop",
        _ => "frames",
    };
    match columns.map(|columns| [columns, slices.div_ceil(columns)].map(u64::from)) {
        Some([columns, rows]) => format!(
            "{} × {} texels, with {slices} {parts} in {columns} columns and {rows} rows",
            u64::from(width) * columns,
            u64::from(height) * rows
        ),
        None if slices > 1 => format!("{width} × {height} texels, with {slices} {parts}"),
        None => format!("{width} × {height} texels"),
    }
}

pub fn summary(order: &Order) -> String {
    let (recipe, megabytes) = (&order.recipe, megabytes(order).max(0.1));
    let Pictures { format, depth, maps, has_mips, columns, .. } = match &order.files[0] {
        Files::Pictures(pictures) => pictures,
        Files::Geometry(Geometry { scatter: Some(_), .. }) => return "the points in the picture.".into(),
        Files::Geometry(_) => {
            return format!("a mesh of {}; up to about {megabytes:.1} MB.", shape(recipe, None));
        }
    };
    let remark = match format.parse() {
        _ if *has_mips => "It has mip levels.",
        Ok(Format::Gif) => "A GIF has 256 colours, and shows black where the picture is clear.",
        Ok(Format::Raw) => "Its byte order is Windows', and its top row comes first.",
        Ok(Format::Dds) => "",
        _ => "It remembers its recipe.",
    };
    let content = match (&maps[..], channels_of(recipe, &maps[0])) {
        ([_, _, ..], _) => format!("{} maps", maps.len()),
        (_, Channels::Gray) => "grey".into(),
        (_, Channels::Rgb) => "colour".into(),
        _ => "colour and alpha".into(),
    };
    let height = match order.files.get(1) {
        Some(Files::Pictures(height)) => format!(", and the height at {}", height.depth),
        _ => String::new(),
    };
    format!(
        "{}; {content}, at {depth} bits{height}; up to about {megabytes:.1} MB. {remark}",
        shape(recipe, *columns)
    )
}
