//! Recipes from files, and from the images that remember them.

use std::{fs::File, io::Read, path::Path};

use crate::{
    error::RecipeError,
    recipe::{Recipe, limits},
};

impl Recipe {
    /// Reads a TOML or JSON file; or, with the `files` feature, the recipe that a PNG, TIFF, OpenEXR or
    /// KTX2 file was rendered from.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, RecipeError> {
        let path = path.as_ref();
        let read = || {
            let mut bytes = Vec::new();
            let read =
                File::open(path).and_then(|file| file.take(limits::TEXT as u64 + 1).read_to_end(&mut bytes));
            read.map_err(|error| RecipeError::new("", format!("cannot read the recipe: {error}")))?;
            #[cfg(feature = "files")]
            if crate::output::sniff(&bytes).is_some() {
                return crate::save::recipe_of_image(path);
            }
            if bytes.starts_with(&[0xff, 0xd8])
                || [&b"\x93NUMPY"[..], b"GIF8", b"RIFF", b"\x89PNG"]
                    .iter()
                    .any(|magic| bytes.starts_with(magic))
            {
                return Err(RecipeError::new(
                    "",
                    "no recipe can be read from this kind of file; PNG, TIFF, EXR and KTX2 carry one",
                ));
            }
            Self::from_bytes(&bytes)
        };
        read().map_err(|error| RecipeError { file: Some(path.into()), ..error })
    }
}
