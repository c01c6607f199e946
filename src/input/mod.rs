//! Reading what users bring: recipe files, and the images that they name.

mod recipe;
