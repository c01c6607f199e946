//! What the studio's page asks of wgpu-perlin. Recipes cross over as text, and all else as JSON or bytes;
//! `web/src/protocol.ts` has the shapes.

mod check;
mod comments;
mod control;
mod edit;
mod entry;
mod files;
mod form;
mod gpu;
mod images;
mod job;
mod layers;
mod order;
mod painter;
mod plan;
mod points;
mod preview;
mod questions;
mod sources;
mod stamps;
mod summary;
mod value;

use wasm_bindgen::JsError;

type Result<T> = std::result::Result<T, JsError>;
