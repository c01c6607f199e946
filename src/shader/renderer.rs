//! Puts the files of `shaders/` together, with a variant's structure as constants and generated functions.

/// The text of some files of `shaders/`.
macro_rules! files {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../../shaders/", $name, ".wgsl")), "\n"),+)
    };
}

use std::fmt::Display;

use super::{
    kernels::{Unit, kernels},
    operations,
    variant::{Components, Destination, Dimension, Encoding, FunctionShape, Packing, PassShape, Variant},
};
use crate::gpu::layout::{BLOCK_ROWS, MARGIN};
use crate::recipe::Content;

/// `const PREFIX_NAME = 0u;` and so on.
pub fn numbered(prefix: &str, names: &[impl Display]) -> String {
    let constant = |(i, name)| {
        format!("const {prefix}_{} = {i}u;\n", ToString::to_string(name).to_uppercase().replace('-', "_"))
    };
    names.iter().enumerate().map(constant).collect()
}

fn common(word_count: usize, sum_count: usize) -> String {
    format!(
        "const MARGIN = {MARGIN}u;\nconst WORD_QUAD_COUNT = {}u;\nconst SUM_COUNT = {sum_count}u;\n\n{}",
        word_count / 4,
        files!("sum", "point", "math")
    )
}

fn sources(output_count: usize) -> String {
    format!("const OUTPUT_COUNT = {output_count}u;\n\n{}", files!("sources"))
}

fn packing(packing: Packing) -> String {
    let constants = format!(
        "const ENCODING = {}u;\nconst STORED_CHANNELS = {}u;\nconst IS_BGRA = {};\n",
        packing.encoding as u32,
        packing.components.count(),
        packing.components == Components::Bgra
    );
    let constants = numbered("ENCODING", &["u8", "u16", "f16", "f32"]) + &constants;
    match packing.storage {
        None => constants + files!("pack"),
        Some(dimension) => constants + &storage_texture(packing, dimension),
    }
}

fn storage_texture(packing: Packing, dimension: Dimension) -> String {
    let format = match (packing.encoding, packing.components) {
        (Encoding::U8, _) => "rgba8unorm",
        (Encoding::U16 | Encoding::F16, _) => "rgba16float",
        (Encoding::F32, Components::Gray) => "r32float",
        (Encoding::F32, _) => "rgba32float",
    };
    let (kind, place) = match dimension {
        Dimension::Flat => ("2d", "at.xy"),
        Dimension::Array => ("2d_array", "at.xy, at.z"),
        Dimension::Volume => ("3d", "at"),
    };
    format!(
        "@group(1) @binding(0) var output: texture_storage_{kind}<{format}, write>;\n\
         fn store_at(at: vec3<u32>, color: vec4<f32>) {{ textureStore(output, {place}, color); }}\n{}",
        files!("store_texture")
    )
}

fn mip(srgb: bool, dimension: Dimension, content: Content) -> String {
    let (kind, size, load, divisor) = match dimension {
        Dimension::Volume => ("3d", "textureDimensions(source, level)", "at", 2),
        Dimension::Array => {
            ("2d_array", "vec3(textureDimensions(source, level), textureNumLayers(source))", "at.xy, at.z", 1)
        }
        Dimension::Flat => ("2d", "vec3(textureDimensions(source, level), 1u)", "at.xy", 1),
    };
    format!(
        "const IS_COLOR = {};\nconst IS_NORMALS = {};\nconst SRGB = {srgb};\nconst DEPTH_DIVISOR = {divisor}u;\n\
         @group(2) @binding(0) var source: texture_{kind}<f32>;\n\
         fn source_size(level: u32) -> vec3<u32> {{ return {size}; }}\n\
         fn fetch(at: vec3<u32>, level: u32) -> vec4<f32> {{ return textureLoad(source, {load}, level); }}\n{}",
        content == Content::Color,
        content == Content::Normals,
        files!("entry/mip")
    )
}

fn pass(pass: &PassShape) -> String {
    let shapes: Vec<_> = pass.sums.iter().map(|sum| sum.shape).collect();
    let emit = match pass.destination {
        Destination::Planes => operations::emit_to_planes(&pass.code),
        Destination::Picture(stored) => {
            operations::outputs(&pass.code) + &packing(stored) + files!("entry/emit_picture")
        }
    };
    let entry = if pass.takes_blocks() {
        format!("const BLOCK_ROWS = {BLOCK_ROWS}u;\n")
            + &kernels(&shapes, Unit::Block)
            + files!("entry/blocks")
    } else if shapes.is_empty() {
        String::from("fn sum_warps(texel: vec2u) {}\nfn sum_scattered(texel: vec2u) {}\n")
            + files!("entry/quads")
    } else {
        kernels(&shapes, Unit::Quad) + &operations::turns(&pass.sums) + files!("entry/quads")
    };
    [
        common(pass.word_count, shapes.len()),
        files!("job").into(),
        sources(pass.code.outputs.len()),
        (0..shapes.len()).map(|sum| format!("var<private> sum_{sum}: vec4f;\n")).collect(),
        emit,
        entry,
    ]
    .concat()
}

/// A recipe as a function of position, with its data at `group` and `binding`, and no entry point.
pub fn function(function: &FunctionShape, group: u32, binding: u32) -> String {
    let shapes: Vec<_> = function.sums.iter().map(|sum| sum.shape).collect();
    [
        format!("const DATA_GROUP = {group}u;\nconst DATA_BINDING = {binding}u;\n"),
        common(function.word_count, shapes.len()),
        sources(function.relief.as_ref().unwrap_or(&function.stack).outputs.len()),
        kernels(&shapes, Unit::Point),
        operations::picture(function),
        files!("anywhere").into(),
    ]
    .concat()
}

/// The WGSL of a pipeline. Its entry point is `main`.
pub fn pipeline(variant: &Variant) -> String {
    match variant {
        Variant::Pass(shape) => pass(shape),
        Variant::Points(shape) => function(shape, 0, 0) + files!("entry/points"),
        &Variant::Mip { packing: stored, srgb, dimension, content } => {
            common(4, 0) + files!("job") + &packing(stored) + &mip(srgb, dimension, content)
        }
    }
}

/// WGSL to put in front of your own shader, for noise at any point.
///
/// | Function | Gives |
/// | --- | --- |
/// | `perlin_noise(p: vec3f) -> f32` | Improved Perlin noise |
/// | `perlin_noise_gradient(p) -> vec4f` | The analytic gradient in `xyz`, the noise in `w` |
/// | `perlin_noise_gradient_in(cell: vec3i, p) -> vec4f` | The same at `cell + p`, for far places |
/// | `perlin_fbm(p, octaves: u32, lacunarity: f32, persistence: f32) -> f32` | The octave sum |
/// | `perlin_fbm_gradient(p, octaves, lacunarity, persistence) -> vec4f` | Its gradient, and the sum |
///
/// They read a read-only storage buffer at `group` and `binding`, which you fill with
/// [`Permutation::as_bytes`](crate::reference::Permutation::as_bytes).
pub fn wgsl_library(group: u32, binding: u32) -> String {
    files!("library")
        .replace("PERLIN_GROUP", &group.to_string())
        .replace("PERLIN_BINDING", &binding.to_string())
}
