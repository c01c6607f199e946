//! Reading the images that a recipe names.

use std::{
    fs::File,
    io::{BufReader, Cursor},
    path::Path,
    sync::Arc,
};

use super::{
    fault::Fault,
    format::{decode, tiff::read_mask_file},
    header::Request,
};
use crate::{
    error::{RecipeError, RecipeErrorKind},
    output::picture::Input,
    paths,
    recipe::{Image, Recipe, pixels::Pixels},
};

const CHANGED: &str = "its checksum differs, so it is not the image that this recipe was stored with; put that one back, or \
                       remove the checksum";
const LITERAL: &str = "this recipe's checksum is of a reading that overlooks the file's north, mask, window, layers or EXIF, \
                       and its picture is kept; remove the checksum to read the file as other programs do";

/// The pixels that `read` gives for the image, which must have its checksum if it has one.
fn checked(image: &Image, read: impl Fn(Request) -> Result<Pixels, Fault>) -> Result<Pixels, Fault> {
    let request = Request { image, sidecar: None, is_literal: false };
    let fits =
        |pixels: &Pixels| image.checksum.as_ref().is_none_or(|checksum| *checksum == pixels.checksum_text());
    let fault = match read(request) {
        Ok(pixels) if fits(&pixels) => return Ok(pixels),
        Ok(_) => CHANGED.into(),
        Err(fault) => fault,
    };
    let literal = image.checksum.as_ref().and_then(|_| read(Request { is_literal: true, ..request }).ok());
    let mut pixels = literal.filter(fits).ok_or(fault)?;
    pixels.warnings.push(LITERAL.into());
    Ok(pixels)
}

fn open(path: &Path) -> Result<BufReader<Input>, Fault> {
    let file = File::open(path).map_err(|error| format!("{path:?} cannot be opened: {error}"))?;
    Ok(BufReader::new(Box::new(file)))
}

/// With what GDAL keeps in files beside it.
fn decode_file(path: &Path, request: Request) -> Result<Pixels, Fault> {
    let beside = |extension| {
        Some(path.with_added_extension(extension)).filter(|path| path.is_file() && !request.is_literal)
    };
    let sidecar = beside("aux.xml")
        .map(|path| std::fs::read(&path).map_err(|error| format!("{path:?} cannot be read: {error}")));
    let sidecar = sidecar.transpose()?.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    let mut raster = decode(open(path)?, Request { sidecar: sidecar.as_deref(), ..request })?;
    if let Some(mask) = beside("msk") {
        read_mask_file(open(&mask)?, &mut raster).map_err(|fault| format!("in {mask:?}: {fault}"))?;
    }
    raster.finish()
}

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
    image.file = path.canonicalize().ok();
    checked(image, |request| decode_file(&path, request))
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
            let bytes = bytes_of(&image.path).ok_or("its file has not been given; add it")?;
            checked(image, |request| {
                decode(BufReader::new(Box::new(Cursor::new(bytes.as_ref().to_vec()))), request)?.finish()
            })
        })
    }

    fn load(&mut self, mut read: impl FnMut(&mut Image) -> Result<Pixels, Fault>) -> Result<(), RecipeError> {
        let mut loaded = Vec::<Image>::new();
        for (key, image) in
            self.images_mut().filter(|(_, image)| image.pixels.is_none() && !image.path.is_empty())
        {
            let is_same = |other: &&Image| {
                other.is_read_like(image) && (image.checksum.is_none() || image.checksum == other.checksum)
            };
            match loaded.iter().find(is_same) {
                Some(same) => image.take_pixels_of(same),
                None => {
                    let pixels = read(image)
                        .map_err(|why| RecipeErrorKind::File.at(key, format!("{:?}: {why}", image.path)))?;
                    *image = image.clone().with_pixels(Arc::new(pixels));
                    loaded.push(image.clone());
                }
            }
        }
        Ok(())
    }
}
