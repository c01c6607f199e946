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
//! # Features
//!
//! All but the last are on by default. A library user turns them off and picks.
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `backends` | wgpu's Vulkan, Metal, DX12 and OpenGL. Without it, your own `wgpu` dependency decides |
//! | `image` | `Engine::image`, with no codec |
//! | `files` | `Engine::save` and every file format |
//! | `export` | `Shader`, through naga |
//! | `cli`, `viewer` | The `perlin` command, and its window |
//! | `wgpu-30` | The module `wgpu_30`: the `Renderer` for hosts on that version of wgpu |

mod codec;
mod compare;
mod cpu;
mod depth;
mod engine;
mod error;
#[cfg(feature = "export")]
mod export;
mod gpu;
mod input;
mod lock;
#[cfg(feature = "files")]
mod output;
mod prepare;
mod program;
mod recipe;
pub mod reference;
mod sampler;
#[cfg(feature = "files")]
mod save;
mod shader;
mod threads;
#[cfg(feature = "wgpu-30")]
pub mod wgpu_30;

#[cfg(feature = "files")]
pub use codec::Codec;
pub use compare::{Comparison, Heatmap, Report};
pub use cpu::simd_level;
pub use depth::{Depth, Sample};
pub use engine::{Backend, Engine, Progress, render};
pub use error::{Error, RecipeError, Result, SampleError, TargetError};
#[cfg(feature = "export")]
pub use export::{Language, Shader, ShaderOptions};
pub use gpu::{BufferTarget, PrepareOptions, Renderer, TextureTarget, adapters};
#[cfg(feature = "image")]
pub use image;
#[cfg(feature = "files")]
pub use output::{Format, atomic::write_file, picture::Compression};
pub use recipe::{
    Basis, Blend, Channels, Chunk, Color, Curve, Erosion, Fade, Field, Filter, Formula, Fractal, GlobeQuery,
    Gradients, Image, ImageChannel, Key, Layer, Map, Material, Metric, Noise, NormalY, Pack, Paint,
    Parameter, Patch, Preset, Projection, Ramp, Recipe, Region, Scale, Seamless, Setting, Shape, Size,
    Slider, ValueType, Warp, Wave, Worley,
};
pub use sampler::{Probe, Sampler, Surface, Vertex};
#[cfg(feature = "files")]
pub use save::{Atlas, Output, Saved, Shard};
pub use shader::{variant::Mips, wgsl_library};
pub use wgpu;

/// The Rust in the manual, as doctests.
#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/embedding.md"), include_str!("../docs/formulas.md"), include_str!("../docs/worlds.md"))]
struct Manual;
