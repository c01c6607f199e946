//! Reading what users bring: recipe files, and the images that they name.

#[cfg(feature = "files")]
mod format;
#[cfg(feature = "files")]
mod raster;
#[cfg(feature = "files")]
mod images;
#[cfg(feature = "files")]
mod paths;
mod recipe;
