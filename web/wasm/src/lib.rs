//! What the studio's page asks of wgpu-perlin. Recipes cross over as text, and all else as JSON or bytes;
//! `web/src/protocol.ts` has the shapes.

mod check;
mod control;
mod edit;
mod files;
mod form;
mod gpu;
mod images;
mod layers;
mod order;
mod painter;
mod plan;
mod preview;
mod sources;
mod summary;
mod value;

use wasm_bindgen::JsError;

type Result<T> = std::result::Result<T, JsError>;
