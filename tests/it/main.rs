//! The integration tests, as one binary so that wgpu is linked once.
//!
//! Tests under `gpu::` need an adapter, and fail without one. `scripts/test --other-drivers` repeats them on
//! each software driver.

mod antialias;
mod bakes;
mod bases;
mod blocks;
mod cli;
mod common;
mod compare;
mod docs;
#[cfg(target_os = "linux")]
mod driver_faults;
mod edits;
mod exports;
mod extends;
mod faults;
mod formats;
mod formulas;
mod frozen;
mod globes;
mod gpu;
mod image_files;
mod images;
mod materials;
mod meshes;
mod mips;
mod packs;
mod parameters;
mod patches;
mod patterns;
mod random;
mod recipes;
mod reference;
mod released;
mod same_bits;
mod scatter;
mod sets;
mod stamps;
mod time;
mod values;
mod warnings;
mod whole_sets;
mod worlds;
mod wrong_pictures;
