//! Exact, seamless Perlin noise textures on the GPU or a SIMD CPU, at any size.
//!
//! A [`Recipe`] says what to draw. Then:
//!
//! | To | Use |
//! | --- | --- |
//! | get texels in one call | [`render`] |
//! | render many times, or write files | an [`Engine`] |
//! | stream [`Chunk`]s of an endless world, or ask for points in it, on your own threads | a [`Sampler`] |
//! | draw into your own wgpu textures and buffers, within your frame | a [`Renderer`] |
//! | call noise from your own shader | [`wgsl_library`], or `Shader` for a whole recipe |
//! | know one value exactly | the [`mod@reference`] |
//! | check a render against the reference | a [`Comparison`] |
//!
//! ```
//! use wgpu_perlin::{Recipe, Seamless};
//!
//! let recipe = Recipe::new(256).scale(4.0).octaves(6).seamless(Seamless::All);
//! let heights: Vec<f32> = wgpu_perlin::render(&recipe)?;
//! assert_eq!(heights.len(), 256 * 256);
//! # Ok::<(), wgpu_perlin::Error>(())
//! ```
//!
//! The other names are in modules by task. Each can also be imported from the crate itself.
//!
//! # Features
//!
//! All but the last are on by default. A library user turns them off and picks.
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `backends` | wgpu's Vulkan, Metal, DX12 and OpenGL. Without it, your own `wgpu` dependency decides |
//! | `image` | `Engine::image`, with no codec |
//! | `files` | `Engine::save` and every file format; editing TOML with its comments kept |
//! | `export` | `Shader`, through naga |
//! | `cli`, `viewer` | The `perlin` command, and its window |
//! | `wgpu-30` | The module `wgpu_30`: the `Renderer` for hosts on that version of wgpu |

mod bake;
mod cache;
mod codec;
mod compare;
mod cpu;
mod depth;
mod engine;
mod error;
#[cfg(feature = "export")]
mod export;
#[cfg(feature = "files")]
mod geometry;
mod gpu;
mod input;
mod lock;
mod mesh;
#[cfg(feature = "files")]
mod output;
#[cfg(feature = "files")]
mod paths;
mod program;
mod recipe;
pub mod reference;
mod sampler;
#[cfg(feature = "files")]
mod save;
mod shader;
mod stages;
mod threads;
#[cfg(feature = "wgpu-30")]
pub mod wgpu_30;

#[cfg(feature = "image")]
pub use image;
pub use wgpu;

#[cfg(feature = "files")]
#[doc(no_inline)]
pub use self::files::*;
#[doc(no_inline)]
pub use self::{checking::*, editing::*, embedding::*, errors::*, recipes::*, rendering::*, worlds::*};
pub use self::{
    engine::{Backend, Engine, render},
    error::Error,
    gpu::Renderer,
    recipe::{Chunk, Layer, Noise, Recipe},
    sampler::Sampler,
};

/// The other parts of a [`Recipe`], and its choices.
pub mod recipes {
    pub use crate::recipe::{
        Basis, Blend, Channels, Color, Combine, Curve, Erosion, Fade, Field, Filter, Formula, Fractal,
        Gradients, Image, ImageChannel, Map, Material, Metric, NormalY, Pack, Paint, Parameter, Preset,
        Projection, Ramp, Rivers, Scale, Scatter, Seamless, Shape, Size, Span, Warp, Wave, Worley,
    };
}

/// For an editor: changing a [`Recipe`] by its keys, drawing their controls, and showing its warnings.
pub mod editing {
    pub use crate::recipe::{
        Edit,
        advice::{Note, NoteKind},
        text::{Key, Setting, Slider, ValueType},
    };
}

/// What an [`Engine`] renders to, and what it runs on.
pub mod rendering {
    pub use crate::{
        cpu::simd_level,
        depth::{Depth, Sample},
        engine::Progress,
        gpu::adapters,
        recipe::Region,
    };
}

/// How an [`Engine`] writes files and sets of them.
#[cfg(feature = "files")]
pub mod files {
    pub use crate::{
        codec::Codec,
        geometry::{GeometryFormat, GeometryOutput, SavedGeometry},
        output::{Format, atomic::write_file, picture::Compression},
        save::{Atlas, Output, Saved, Shard},
    };
}

/// What a [`Sampler`] tells of the ground and of globes.
pub mod worlds {
    pub use crate::{
        mesh::Mesh,
        recipe::{GlobeQuery, Patch},
        sampler::{MeshOptions, Probe, ScatterPoint, Surface, Vertex},
    };
}

/// What a [`Renderer`] draws into, and noise for shaders of your own.
pub mod embedding {
    #[cfg(feature = "export")]
    pub use crate::export::{Language, Shader, ShaderOptions};
    pub use crate::{
        gpu::{BufferTarget, HostImage, PrepareOptions, TextureTarget},
        shader::{variant::Mips, wgsl_library},
    };
}

/// Holding a render against the [`mod@reference`].
pub mod checking {
    pub use crate::compare::{Comparison, Heatmap, Report};
}

/// The cases of an [`Error`].
pub mod errors {
    pub use crate::error::{RecipeError, RecipeErrorKind, Result, SampleError, TargetError};
}

/// The Rust in the manual, as doctests.
#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/embedding.md"), include_str!("../docs/formulas.md"), include_str!("../docs/meshes.md"), include_str!("../docs/scatter.md"), include_str!("../docs/worlds.md"))]
struct Manual;
