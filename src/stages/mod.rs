//! From a recipe to its program, by way of the stages that need more than one texel.

pub mod equalize;
pub mod normalize;
mod store;
mod unfinished;

#[cfg(test)]
pub use self::store::lower_unfinished;
pub use self::{
    store::{Stages, lower},
    unfinished::Unfinished,
};
