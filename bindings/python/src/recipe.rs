//! Recipes, and keyword arguments that change them.

use std::path::PathBuf;

use numpy::PyArrayMethods;
use pyo3::prelude::*;
use wgpu_perlin::{self as perlin, Edit, Format, Image, Output, RecipeErrorKind, Shader, ShaderOptions};

use crate::{arrays::Samples, error::raise};

#[pyclass(frozen, eq)]
#[derive(PartialEq)]
pub struct Recipe(pub perlin::Recipe);

#[pymethods]
impl Recipe {
    #[new]
    fn new() -> Self {
        Self(perlin::Recipe::default())
    }

    #[staticmethod]
    fn find(py: Python, name: PathBuf) -> PyResult<Self> {
        py.detach(|| perlin::Recipe::find(name)).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn find_unloaded(py: Python, name: PathBuf) -> PyResult<Self> {
        py.detach(|| perlin::Recipe::find_unloaded(name)).map(Self).map_err(raise)
    }

    /// Lines mean nothing to one who wrote a dict.
    #[staticmethod]
    fn from_text(text: &str, has_lines: bool) -> PyResult<Self> {
        perlin::Recipe::from_bytes(text.as_bytes()).map(Self).map_err(|mut error| {
            if !has_lines {
                (error.line, error.column) = (None, None);
            }
            raise(error)
        })
    }

    /// Each value is written as in a recipe file. Here, unlike in the command's flags, `warp=0.3` replaces the whole warp.
    fn with_keys(&self, keys: Vec<(String, String)>) -> PyResult<Self> {
        let edit =
            keys.iter().fold(Edit::new().replacing_tables(), |edit, (key, value)| edit.set(key, value));
        let recipe = edit.apply(&self.0).map_err(|mut error| {
            if error.kind == RecipeErrorKind::UnknownKey && self.0.parameters.contains_key(&error.key) {
                error.message =
                    format!("this is a parameter; set it with parameter={{{:?}: ...}}", error.key);
            }
            raise(error)
        })?;
        recipe.validate().map_err(raise)?;
        Ok(Self(recipe))
    }

    /// `size` is the width and the height.
    fn with_image(&self, path: &str, size: [u32; 2], pixels: Samples) -> PyResult<Self> {
        let image = match pixels {
            Samples::U8(codes) => Image::from_u8(size, codes.to_vec()?),
            Samples::U16(codes) => Image::from_u16(size, codes.to_vec()?),
            Samples::F32(values) => Image::from_f32(size, values.to_vec()?),
        };
        let mut recipe = self.0.clone();
        recipe.set_image(path, &image.map_err(raise)?).map_err(raise)?;
        Ok(Self(recipe))
    }

    fn with_files(&self, py: Python, folder: PathBuf) -> PyResult<Self> {
        let mut recipe = self.0.clone();
        py.detach(|| recipe.load_images(folder)).map_err(raise)?;
        Ok(Self(recipe))
    }

    /// The paths of images start from `folder`.
    fn to_toml(&self, folder: PathBuf) -> String {
        self.0.for_folder(folder).to_toml()
    }

    /// For a render with so many `bits` in a sample.
    fn notes(&self, py: Python, bits: usize) -> PyResult<Vec<String>> {
        let output = Output::default().depth(bits.to_string().parse().map_err(raise)?);
        Ok(py.detach(|| output.notes(&self.0, Format::Raw)))
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        self.0.parameters.iter().map(|(name, parameter)| (name.clone(), parameter.value)).collect()
    }

    /// Slices, rows, columns and channels.
    fn dimensions(&self) -> (u32, u32, u32, usize) {
        (self.0.slices(), self.0.size.height, self.0.size.width, self.0.output_channels().count())
    }

    #[pyo3(signature = (*, language=None, standalone=None, prefix=None, group=None, binding=None, uniforms=None, globe=None))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn shader(
        &self,
        language: Option<&str>,
        standalone: Option<bool>,
        prefix: Option<String>,
        group: Option<u8>,
        binding: Option<u8>,
        uniforms: Option<bool>,
        globe: Option<&str>,
    ) -> PyResult<(Vec<u8>, Vec<u8>)> {
        let mut options = ShaderOptions::default();
        options.language = language.map_or(Ok(options.language), str::parse).map_err(raise)?;
        options.standalone = standalone.unwrap_or(options.standalone);
        options.prefix = prefix.unwrap_or(options.prefix);
        options.group = group.unwrap_or(options.group);
        options.binding = binding.unwrap_or(options.binding);
        options.uniforms = uniforms.unwrap_or(options.uniforms);
        options.globe = globe.map(str::parse).transpose().map_err(raise)?;
        let shader = Shader::with_options(&self.0, &options).map_err(raise)?;
        Ok((shader.code, shader.data))
    }
}
