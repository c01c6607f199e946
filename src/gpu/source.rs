//! Puts the files of `shaders/` together, with a variant's structure as constants.

use std::fmt::Display;

use wgpu::TextureViewDimension;

use super::variant::{Function, Packing, Style, Variant};
use crate::{
    plan::{Kind, MARGIN, Surface},
    recipe::{Basis, Blend, Content, Fade, Fractal, Gradients, Map, Worley},
};

macro_rules! files {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../../shaders/", $name, ".wgsl")), "\n"),+)
    };
}

/// The file that defines a function with the basis's name.
fn basis_file(basis: Basis) -> &'static str {
    match basis {
        Basis::Perlin => files!("perlin"),
        Basis::Perlin2 => files!("perlin2"),
        Basis::Value => files!("value"),
        Basis::White => files!("white"),
        Basis::Simplex => files!("simplex"),
        Basis::Simplex2 => files!("simplex2"),
        Basis::Worley => files!("worley"),
    }
}

/// `const PREFIX_NAME = 0u;` and so on.
fn numbered(prefix: &str, names: &[impl Display]) -> String {
    let constant = |(i, name)| {
        format!("const {prefix}_{} = {i}u;\n", ToString::to_string(name).to_uppercase().replace('-', "_"))
    };
    names.iter().enumerate().map(constant).collect()
}

fn common() -> String {
    format!("const MARGIN = {MARGIN}u;\n\n{}", files!("plan", "point", "math"))
}

/// A function that returns one of `cases`, by the current sum's basis.
fn by_basis(signature: &str, cases: &[(Basis, String)]) -> String {
    let Some(((_, last), others)) = cases.split_last() else { return String::new() };
    let branch = |(basis, value): &(Basis, String)| {
        format!("    if BASIS == {}u {{\n        return {value};\n    }}\n", *basis as u32)
    };
    format!("fn {signature} {{\n{}    return {last};\n}}\n\n", others.iter().map(branch).collect::<String>())
}

/// A constant for each choice that all the sums agree on, which leaves a driver far less to compile. The
/// others are variables, and `load_choices` sets them from the current sum.
fn choices(kinds: &[Kind]) -> String {
    let numbers = |kind: &Kind| {
        [kind.basis as u32, kind.fade as u32, kind.fractal as u32, kind.gradients as u32, kind.worley as u32]
    };
    let (mut declarations, mut loads) = (String::new(), String::new());
    for (i, field) in ["basis", "fade", "fractal", "gradients", "worley"].into_iter().enumerate() {
        let (name, first) = (field.to_uppercase(), numbers(&kinds[0])[i]);
        if kinds.iter().all(|kind| numbers(kind)[i] == first) {
            declarations += &format!("const {name} = {first}u;\n");
        } else {
            declarations += &format!("var<private> {name}: u32;\n");
            loads += &format!("    {name} = current.{field};\n");
        }
    }
    format!("{declarations}\nfn load_choices() {{\n{loads}}}\n\n")
}

/// Everything that sums octaves of these kinds. They are from one recipe, so they tile alike.
fn kernels(kinds: &[Kind], pushed: bool) -> String {
    let Kind { surface, wraps, .. } = kinds[0];
    let is_used = |basis: &Basis| kinds.iter().any(|kind| kind.basis == *basis);
    let bases: Vec<_> = Basis::ALL.iter().copied().filter(is_used).collect();
    let cases = |keep: fn(Basis) -> bool, value: &dyn Fn(Basis) -> String| -> Vec<_> {
        bases.iter().filter(|basis| keep(**basis)).map(|&basis| (basis, value(basis))).collect()
    };
    let at_point = |basis: Basis| match basis.is_lattice() {
        true if surface == Surface::Torus4 => "perlin4(p)".into(),
        true => "lattice(p)".into(),
        false => format!("{basis}(p)"),
    };
    let planes = cases(Basis::is_lattice, &|basis| format!("{basis}(hash, z, faded_z)"));
    [
        numbered("FADE", Fade::ALL).as_str(),
        &numbered("FRACTAL", Fractal::ALL),
        &numbered("GRADIENTS", Gradients::ALL),
        &numbered("WORLEY", Worley::ALL),
        &numbered("SURFACE", &["plane", "torus", "torus4"]),
        &format!("const SURFACE = {}u;\nconst WRAPS = {wraps};\nconst PUSHED = {pushed};\n", surface as u32),
        &choices(kinds),
        files!("wrap", "hash", "fractal", "scattered"),
        if planes.is_empty() { "" } else { files!("lattice") },
        if surface == Surface::Torus4 { files!("perlin4") } else { "" },
        &bases.iter().copied().map(basis_file).collect::<String>(),
        &by_basis("corner_plane(hash: u32, z: Coordinate, faded_z: f32) -> vec3<f32>", &planes),
        &by_basis("basis(p: Point) -> f32", &cases(|_| true, &at_point)),
        &by_basis("is_skewed() -> bool", &cases(|_| true, &|basis| (basis.skew() != 0.0).to_string())),
    ]
    .concat()
}

fn sum_pass(kind: Kind) -> String {
    let entry = if kind.is_grid() { files!("grid", "entry/sum_grid") } else { files!("entry/sum_scattered") };
    kernels(&[kind], kind.warped) + entry
}

fn composing(style: Style) -> String {
    let Style { layers, colored, paints_alpha, masks, waves, bends, ramped, map, channels } = style;
    let constants = format!(
        "const LAYER_COUNT = {layers}u;\nconst COLORED = {colored};\nconst PAINTS_ALPHA = {paints_alpha};\n\
         const MASKS = {masks};\nconst WAVES = {waves};\nconst BENDS = {bends};\nconst RAMPED = {ramped};\n\
         const MAP = {}u;\nconst CHANNEL_COUNT = {}u;\n\n",
        map as u32,
        channels.count(),
    );
    numbered("MAP", Map::ALL)
        + &numbered("BLEND", Blend::ALL)
        + &constants
        + files!("shape", "field", "compose")
}

fn packing(packing: Packing) -> String {
    let constants = format!(
        "const ENCODING = {}u;\nconst STORED_CHANNELS = {}u;\n",
        packing.encoding as u32,
        packing.channels.count()
    );
    numbered("ENCODING", &["u8", "u16", "f16", "f32"]) + &constants + files!("pack")
}

fn mip(srgb: bool, dimension: TextureViewDimension, content: Content) -> String {
    let (kind, size, load, divisor) = match dimension {
        TextureViewDimension::D3 => ("3d", "textureDimensions(source, level)", "at", 2),
        TextureViewDimension::D2Array => {
            ("2d_array", "vec3(textureDimensions(source, level), textureNumLayers(source))", "at.xy, at.z", 1)
        }
        _ => ("2d", "vec3(textureDimensions(source, level), 1u)", "at.xy", 1),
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

/// A recipe as a function of position, with its data at `group` and `binding`, and no entry point.
pub fn function(function: &Function, group: u32, binding: u32) -> String {
    let constants = format!(
        "const DATA_GROUP = {group}u;\nconst DATA_BINDING = {binding}u;\nconst SUM_COUNT = {}u;\n",
        function.kinds.len()
    );
    constants + &common() + &kernels(&function.kinds, true) + &composing(function.style) + files!("anywhere")
}

/// The WGSL of a pipeline. Its entry point is `main`.
pub fn pipeline(variant: &Variant) -> String {
    let pass = || common() + files!("job");
    match variant {
        Variant::Sum(kind) => pass() + &sum_pass(*kind) + files!("entry/emit_plane"),
        Variant::Compose(style, stored) => {
            pass() + &composing(*style) + &packing(*stored) + files!("entry/compose_planes")
        }
        Variant::Whole(kind, style, stored) => {
            pass() + &sum_pass(*kind) + &composing(*style) + &packing(*stored) + files!("entry/emit_picture")
        }
        Variant::Points(structure) => function(structure, 0, 0) + files!("entry/points"),
        Variant::Mip { packing: stored, srgb, dimension, content } => {
            pass() + &packing(*stored) + &mip(*srgb, *dimension, *content)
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
