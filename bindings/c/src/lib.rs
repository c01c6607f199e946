//! The C library. The comments of exported items become those of `include/perlin.h`, whose top has the rules for pointers.
//!
//! C hands over raw pointers, which no safe code can read. `pointer.rs` turns them into references.
#![expect(non_camel_case_types, reason = "the types have their names in C")]

mod engine;
mod mesh;
mod pointer;
mod recipe;
mod sampler;
mod status;
