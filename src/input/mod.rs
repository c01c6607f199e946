//! Reading what users bring: recipe files, and the images that they name.

#[cfg(feature = "files")]
mod channel;
#[cfg(feature = "files")]
mod decode;
#[cfg(feature = "files")]
mod images;
#[cfg(feature = "files")]
mod paths;
mod recipe;
