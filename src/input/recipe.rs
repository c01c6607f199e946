//! Recipes from files, and from the images that remember them.

use std::{fs::File, io::Read, path::Path};

use crate::{
    error::{RecipeError, RecipeErrorKind},
    recipe::{Recipe, limits},
};

impl Recipe {
    /// What a user means by a name: the [file](Self::open) if there is one or if it looks like a path, and else the
    /// [preset](Self::preset).
    pub fn find(name: impl AsRef<Path>) -> Result<Self, RecipeError> {
        Self::find_unloaded(&name)?.with_images_beside(name.as_ref())
    }

    /// As [`find`](Self::find), but it reads none of the recipe's images, so that their paths and keys can be changed first.
    pub fn find_unloaded(name: impl AsRef<Path>) -> Result<Self, RecipeError> {
        let name = name.as_ref();
        if name.is_file() || name.extension().is_some() || name.components().count() > 1 {
            return Self::read(name);
        }
        Self::preset(&name.to_string_lossy()).map_err(|error| match name.with_extension("toml") {
            file if file.is_file() => {
                RecipeErrorKind::File.at("", format!("{name:?} is no file or preset; did you mean {file:?}?"))
            }
            _ => error,
        })
    }

    /// Reads a TOML or JSON file; or, with the `files` feature, the recipe that a PNG, TIFF, OpenEXR or KTX2 file was rendered
    /// from, or a set by its `.vrt` or a name such as `t_{x}_{y}.r16`. With that feature it also [loads](Self::load_images) the
    /// recipe's images.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, RecipeError> {
        Self::read(path.as_ref())?.with_images_beside(path.as_ref())
    }

    #[cfg(feature = "files")]
    fn with_images_beside(mut self, path: &Path) -> Result<Self, RecipeError> {
        self.load_images(path.with_file_name(""))
            .map_err(|error| RecipeError { file: Some(path.into()), ..error })?;
        Ok(self)
    }

    #[cfg(not(feature = "files"))]
    fn with_images_beside(self, _: &Path) -> Result<Self, RecipeError> {
        Ok(self)
    }

    fn read(path: &Path) -> Result<Self, RecipeError> {
        Self::read_for(&[], path)
    }

    /// The recipe in the file `name`, which the last of the `heirs` extends. The paths of its images start from that one's folder.
    fn read_base(heirs: &[&Path], name: &str) -> Result<Self, RecipeError> {
        let path = heirs.last().map_or(name.into(), |heir| heir.with_file_name("").join(name));
        let refuse = |message: String| Err(RecipeErrorKind::File.at("", message));
        if !path.is_file() {
            return refuse(format!("there is no file {path:?}; a path starts from the recipe's folder"));
        }
        if let Some(start) =
            heirs.iter().position(|heir| heir.canonicalize().ok() == path.canonicalize().ok())
        {
            let circle: Vec<_> =
                heirs[start..].iter().chain([&&*path]).map(|file| file.display().to_string()).collect();
            return refuse(format!(
                "a recipe cannot extend itself: {}; break that chain",
                circle.join(" -> ")
            ));
        }
        if heirs.len() >= limits::EXTENDS {
            return refuse(format!(
                "at most {} files extend each other; merge some with `perlin recipe`",
                limits::EXTENDS
            ));
        }
        let (mut base, folder) = (Self::read_for(heirs, &path)?, Path::new(name).with_file_name(""));
        for (_, image) in base.images_mut().filter(|(_, image)| !image.path.is_empty()) {
            image.path = folder.join(&image.path).to_string_lossy().into();
        }
        Ok(base)
    }

    /// `heirs` are the files that have led to this one by `extends`.
    fn read_for(heirs: &[&Path], path: &Path) -> Result<Self, RecipeError> {
        #[cfg(feature = "files")]
        let of_set = crate::save::found::recipe_file(path)
            .map_err(|error| RecipeErrorKind::File.at("", error.to_string()))?;
        #[cfg(feature = "files")]
        let path = of_set.as_deref().unwrap_or(path);
        let read = || {
            let mut bytes = Vec::new();
            let unreadable = |error| RecipeErrorKind::File.at("", format!("cannot read the recipe: {error}"));
            let file = File::open(path).map_err(unreadable)?;
            (&file).take(limits::TEXT as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
            #[cfg(feature = "files")]
            if crate::output::sniff(&bytes).is_some() {
                return crate::save::recipe_of_image(Box::new(file));
            }
            if bytes.starts_with(&[0xff, 0xd8])
                || [&b"\x93NUMPY"[..], b"DDS ", b"GIF8", b"RIFF", b"\x89PNG"]
                    .iter()
                    .any(|magic| bytes.starts_with(magic))
            {
                return Err(RecipeErrorKind::File.at(
                    "",
                    "no recipe can be read from this kind of file; PNG, TIFF, EXR and KTX2 carry one",
                ));
            }
            #[cfg(feature = "files")]
            bytes.truncate(crate::save::recipe_length(&bytes));
            Self::from_bytes_with(&bytes, &|name| Self::read_base(&[heirs, &[path]].concat(), name))
        };
        read().map_err(|error| RecipeError { file: error.file.clone().or(Some(path.into())), ..error })
    }

    /// The recipe that a PNG, TIFF, OpenEXR or KTX2 image was rendered from, given all its bytes.
    ///
    /// ```
    /// use wgpu_perlin::{Backend, Engine, Format, Output, Recipe};
    ///
    /// let (recipe, mut png) = (Recipe::new(16).seed(7), Vec::new());
    /// Engine::new(Backend::Cpu)?.write(&recipe, &mut png, &Output::default().format(Format::Png))?;
    /// assert_eq!(Recipe::from_image(png)?, recipe);
    /// # Ok::<(), wgpu_perlin::Error>(())
    /// ```
    #[cfg(feature = "files")]
    pub fn from_image(bytes: impl Into<Vec<u8>>) -> Result<Self, RecipeError> {
        crate::save::recipe_of_image(Box::new(std::io::Cursor::new(bytes.into())))
    }
}
