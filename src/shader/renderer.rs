//! The WGSL of the renderer's pipelines, and of a recipe as a function with its numbers in a buffer.

use super::{
    choices::{self, flags_where},
    link::{Flags, link},
    operations,
    variant::{
        BUNDLE_ROWS, Components, Destination, Dimension, Encoding, FunctionShape, InLoops, MARGIN, OwnSum,
        Packing, Part, PassShape, Variant,
    },
};
use crate::{
    program::Shift,
    recipe::{Content, Generator},
};

/// What a shader is linked from.
pub struct Parts {
    pub flags: Flags,
    pub constants: String,
    /// The generated modules `sums` and `outputs`.
    pub operations: [String; 2],
    pub roots: Vec<&'static str>,
}

/// What a shader's numbers have room for.
struct Counts {
    words: usize,
    octaves: usize,
}

impl Parts {
    /// With the kernels for `sums`. `has_warps` says whether those on a grid take the grid kernel a quad at a time.
    fn new(root: &'static str, sums: &[OwnSum], in_loops: &InLoops, counts: Counts, has_warps: bool) -> Self {
        let (mut flags, mut kinds) = (Flags::new(), Vec::new());
        let own = sums.iter().map(|sum| (sum.kind, &sum.parts, has_warps && sum.is_grid(), true));
        for (kind, parts, is_warp, is_own) in
            own.chain(in_loops.sums.iter().map(|(kind, parts)| (*kind, parts, false, false)))
        {
            kinds.push(kind);
            flags.extend(choices::flags(kind));
            flags.extend(flags_where([
                ("warps", is_warp),
                ("own_scattered", is_own && !is_warp),
                ("scattered", !is_warp && kind.generator != Generator::Gullies),
                ("lattice", !is_warp && kind.generator.is_lattice() && !kind.is_4d()),
                ("perlin4", kind.is_4d()),
                ("gradient", *parts != [Part::Value]),
                ("gradient_in_z", parts.contains(&Part::SlopeInDepth)),
            ]));
        }
        for kind in &in_loops.lattices {
            flags.extend(flags_where([("wraps", kind.wraps), ("shifted", kind.shift != Shift::None)]));
        }
        let constants = format!(
            "const MARGIN = {MARGIN}u;\nconst BUNDLE_ROWS = {BUNDLE_ROWS}u;\nconst WORD_QUAD_COUNT = {}u;\nconst OCTAVE_COUNT = {}u;\n{}",
            counts.words / 4,
            counts.octaves,
            choices::constants(&kinds)
        );
        Self { flags, constants, operations: Default::default(), roots: vec![root] }
    }

    /// For a shader that draws no recipe.
    fn plain(root: &'static str) -> Self {
        Self::new(root, &[], &InLoops::default(), Counts { words: 4, octaves: 1 }, false)
    }

    fn storing(mut self, Packing { encoding, components, storage }: Packing) -> Self {
        self.flags.extend([
            format!("encoding_{encoding:?}").to_lowercase(),
            format!("channels_{}", components.count()),
        ]);
        self.flags.extend(flags_where([
            ("bgra", components == Components::Bgra),
            ("storage_texture", storage.is_some()),
        ]));
        self.constants += &format!("const CHANNEL_COUNT = {}u;\n", components.count());
        let format = match (encoding, components) {
            (Encoding::U8, _) => "rgba8unorm",
            (Encoding::U16 | Encoding::F16, _) => "rgba16float",
            (Encoding::F32, Components::Gray) => "r32float",
            (Encoding::F32, _) => "rgba32float",
        };
        let (kind, place) = match storage {
            None | Some(Dimension::Flat) => ("2d", "at.xy"),
            Some(Dimension::Array) => ("2d_array", "at.xy, at.z"),
            Some(Dimension::Volume) => ("3d", "at"),
        };
        self.constants += &format!(
            "@group(1) @binding(0) var output: texture_storage_{kind}<{format}, write>;\n\
             fn store_at(at: vec3u, color: vec4f) {{ textureStore(output, {place}, color); }}\n"
        );
        self
    }

    fn of_pass(pass: &PassShape) -> Self {
        let root = if pass.takes_bundles() { "entry::bundles" } else { "entry::quads" };
        let counts = Counts { words: pass.word_count, octaves: pass.octave_count() };
        let mut parts = Self::new(root, &pass.sums, &pass.in_loops, counts, !pass.takes_bundles());
        // In a bundle, the scattered kernel has only cells that are narrower than a texel.
        let has_one_z = !parts.flags.contains("slanted") && !parts.flags.contains("shifted_in_z");
        parts.flags.extend(flags_where([("keeps_facets", has_one_z && !pass.takes_bundles())]));
        let parts = Self { operations: operations::of_pass(pass), ..parts };
        match pass.destination {
            Destination::Planes => parts,
            Destination::Picture(packing) => parts.storing(packing),
        }
    }

    /// A recipe as a function of position, with its data at `group` and `binding`, and this entry point.
    pub fn of_function(function: &FunctionShape, group: u32, binding: u32, entry: &'static str) -> Self {
        let counts = Counts { words: function.word_count, octaves: function.octave_count() };
        let mut parts = Self::new("entry::function", &function.sums, &function.in_loops, counts, false);
        parts.flags.extend(["function", "shifted", "shifted_in_z"].map(String::from));
        parts.constants += &format!(
            "const DATA_GROUP = {group}u;\nconst DATA_BINDING = {binding}u;\nconst CHANNEL_COUNT = {}u;\n",
            function.relief.as_ref().unwrap_or(&function.stack).outputs.len()
        );
        parts.roots.push(entry);
        Self { operations: operations::of_function(function), ..parts }
    }

    pub fn of_pipeline(variant: &Variant) -> Self {
        match variant {
            Variant::Pass(shape) => Self::of_pass(shape),
            Variant::Points(shape) => Self::of_function(shape, 0, 0, "entry::points"),
            Variant::Blur => Self::plain("entry::blur"),
            &Variant::HostImage { srgb } => {
                Self { flags: flags_where([("srgb", srgb)]).collect(), ..Self::plain("entry::host_image") }
            }
            &Variant::Compress { codec, srgb, dimension } => {
                let mut parts = Self::plain("entry::compress");
                parts.flags.extend([format!("codec_{codec}"), format!("{dimension:?}").to_lowercase()]);
                parts.flags.extend(flags_where([("srgb", srgb)]));
                parts
            }
            &Variant::Mip { packing, srgb, dimension, content } => {
                let mut parts = Self::plain("entry::mip").storing(packing);
                parts.flags.insert(format!("{dimension:?}").to_lowercase());
                let (is_color, is_normals) = (content == Content::Color, content == Content::Normals);
                parts.flags.extend(flags_where([
                    ("srgb", srgb),
                    ("color", is_color),
                    ("normals", is_normals),
                    ("surface", content == Content::Surface),
                ]));
                parts
            }
        }
    }

    pub fn link(self) -> String {
        let [sums, outputs] = self.operations;
        let generated = [
            ("generated::constants", self.constants),
            ("generated::sums", sums),
            ("generated::outputs", outputs),
        ];
        link(&generated, &self.flags, &self.roots)
    }
}

/// The WGSL of a pipeline. Its entry point is `main`.
pub fn pipeline(variant: &Variant) -> String {
    Parts::of_pipeline(variant).link()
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
    include_str!("../../shaders/library.wgsl")
        .replace("PERLIN_GROUP", &group.to_string())
        .replace("PERLIN_BINDING", &binding.to_string())
}
