//! Reading the images that a recipe names.

use std::{
    fs::File,
    io::{BufReader, Cursor},
    path::Path,
    sync::Arc,
};

use super::{format::decode, paths, raster::Fault};
use crate::{
    error::RecipeError,
    recipe::{Image, Recipe, pixels::Pixels},
};

fn read_file(folder: &Path, image: &mut Image) -> Result<Pixels, Fault> {
    let path = image.file.clone().unwrap_or_else(|| paths::find(folder, &image.path));
    // A pipe or a device might never end.
    if !path.is_file() {
        let escapes = if image.path.contains(char::is_control) {
            "write it with / and not with a backslash"
        } else {
            "a path starts from the recipe's folder"
        };
        return Err(format!("there is no file {path:?}; {escapes}"));
    }
    let file = File::open(&path).map_err(|error| format!("it cannot be opened: {error}"))?;
    image.file = path.canonicalize().ok();
    decode(BufReader::new(file), image)
}

impl Recipe {
    /// Reads each image that has a path and no pixels yet. Paths start from `folder`. [`open`](Self::open) calls this, and
    /// no other call opens an image.
    pub fn load_images(&mut self, folder: impl AsRef<Path>) -> Result<(), RecipeError> {
        self.load(|image| read_file(folder.as_ref(), image))
    }

    /// The same from an archive, an asset system or a browser: `bytes_of` gives the file at a path, if there is one.
    pub fn load_images_with<B: AsRef<[u8]>>(
        &mut self,
        mut bytes_of: impl FnMut(&str) -> Option<B>,
    ) -> Result<(), RecipeError> {
        self.load(|image| {
            decode(Cursor::new(bytes_of(&image.path).ok_or("its file has not been given; add it")?), image)
        })
    }

    fn load(&mut self, mut read: impl FnMut(&mut Image) -> Result<Pixels, Fault>) -> Result<(), RecipeError> {
        let mut loaded = Vec::<Image>::new();
        for (key, image) in
            self.images_mut().filter(|(_, image)| image.pixels.is_none() && !image.path.is_empty())
        {
            let fault = |path: &str, why: Fault| RecipeError::new(&key, format!("{path:?}: {why}"));
            let is_twin = |other: &&Image| {
                (&other.path, other.channel, other.no_data) == (&image.path, image.channel, image.no_data)
            };
            let pixels = match loaded
                .iter()
                .find(is_twin)
                .and_then(|twin| twin.pixels.clone().zip(Some(twin.file.clone())))
            {
                Some((pixels, file)) => {
                    image.file = file;
                    pixels
                }
                None => Arc::new(read(image).map_err(|why| fault(&image.path, why))?),
            };
            let whole = image.clone().with_pixels(pixels);
            if image.checksum.is_some() && image.checksum != whole.checksum {
                let why = "its checksum differs, so it is not the image that this recipe was stored with; put that one back, or remove the checksum";
                return Err(fault(&image.path, why.into()));
            }
            loaded.push(whole.clone());
            *image = whole;
        }
        Ok(())
    }

    /// The files that its images were read from.
    pub fn image_files(&self) -> impl Iterator<Item = &Path> {
        self.images().filter_map(|image| image.file.as_deref())
    }

    /// The same recipe, to be stored in `folder`: the paths of the images that it has read start from there.
    #[must_use]
    pub fn for_folder(&self, folder: impl AsRef<Path>) -> Self {
        let mut recipe = self.clone();
        for (_, image) in recipe.images_mut() {
            if let Some(file) = &image.file {
                image.path = paths::relative(folder.as_ref(), file);
            }
        }
        recipe
    }
}
