//! Reading what users bring: recipe files, and the images that they name.

#[cfg(feature = "files")]
mod bands;
#[cfg(feature = "files")]
mod fault;
#[cfg(feature = "files")]
mod format;
#[cfg(feature = "files")]
mod gdal;
#[cfg(feature = "files")]
mod header;
#[cfg(feature = "files")]
mod holes;
#[cfg(feature = "files")]
mod images;
#[cfg(feature = "files")]
mod raster;
mod recipe;
#[cfg(feature = "files")]
mod sample;
