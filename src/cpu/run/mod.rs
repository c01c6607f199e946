//! A whole program, over a tile or at a point.

pub mod arguments;
pub mod chain;
pub mod columns;
pub mod direct;
pub mod evaluate;
pub mod executable;
pub mod function;
pub mod lookup;
pub mod pack;
pub mod point;
pub mod render;
