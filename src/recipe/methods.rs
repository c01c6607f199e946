//! The methods of a [`Recipe`] that reach beyond its data. Each hands on to the folder that does the work. Those that open
//! files are in `input/`.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{
    Image, Parameter, Preset, Recipe, Resolved,
    advice::{self, Note},
    edit::{
        extends::{self, Opener, refuse_file},
        give_way,
        set::{LoneValue, set},
    },
    task::Task,
    text::{self, Setting, decode, node::Node, table},
    words,
};
use crate::error::RecipeError;

impl Recipe {
    /// The [`Preset`] called `name`.
    pub fn preset(name: &str) -> Result<Self, RecipeError> {
        Self::from_toml(Preset::text_of(name)?)
    }

    /// Reads and validates TOML. `docs/recipes.md` has the keys. It may extend a preset, but no file.
    pub fn from_toml(text: &str) -> Result<Self, RecipeError> {
        extends::read(text, text::parse_toml, &refuse_file)
    }

    /// Reads and validates JSON with the same keys as the TOML.
    pub fn from_json(text: &str) -> Result<Self, RecipeError> {
        extends::read(text, text::parse_json, &refuse_file)
    }

    /// Reads and validates the bytes of a file: TOML or JSON, in UTF-8 or UTF-16.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, RecipeError> {
        Self::from_bytes_with(bytes, &refuse_file)
    }

    /// The same, where `open` gives the file that it extends.
    pub(crate) fn from_bytes_with(bytes: &[u8], open: Opener) -> Result<Self, RecipeError> {
        text::check_length(bytes.len())?;
        let text = decode::decode(bytes);
        if decode::without_json_comments(&text).trim().is_empty() {
            return Err(RecipeError::new(
                "",
                "the recipe is empty; `perlin recipe` prints one to start from",
            ));
        }
        extends::read(&text, if decode::is_json(&text) { text::parse_json } else { text::parse_toml }, open)
    }

    /// The recipe as TOML, without most of the keys that are at their defaults. It reads back equal.
    pub fn to_toml(&self) -> String {
        // The tree is a table with no nulls and no integers that TOML cannot hold, so this cannot fail.
        toml::to_string(self).unwrap_or_default()
    }

    /// The same, with the comments and the order of the `earlier` TOML that it was changed from.
    #[cfg(feature = "files")]
    pub fn to_toml_like(&self, earlier: &str) -> String {
        super::edit::document::rewrite(earlier, self, Default::default())
    }

    /// A JSON Schema of draft 7 for recipe files, in TOML or in JSON. It has each key in the one spelling that is printed,
    /// and leaves the rules that span several keys to [`validate`](Self::validate).
    pub fn json_schema() -> String {
        text::json_schema()
    }

    /// Every key of every table that the recipe has, whether it is set or not. A table follows the key that holds it.
    ///
    /// ```
    /// let settings = wgpu_perlin::Recipe::default().octaves(6).settings();
    /// let octaves = settings.iter().find(|setting| setting.path == "layer[0].octaves").unwrap();
    /// assert_eq!((octaves.json.as_deref(), octaves.key.range), (Some("6"), Some([1.0, 24.0])));
    /// ```
    pub fn settings(&self) -> Vec<Setting> {
        text::settings(self)
    }

    /// Cells across the texture in x and y, and through all its slices or frames in z. A cube's z counts its faces.
    pub fn cells(&self) -> [f64; 3] {
        Resolved::new(self).cells
    }

    /// Checks that every number is in range and that the choices go together.
    pub fn validate(&self) -> Result<(), RecipeError> {
        advice::validate(self)
    }

    /// Warnings of a picture that is valid but poor: one that is flat, stretched or repeats, say, or keys that have no
    /// effect. An invalid recipe has none.
    pub fn advice(&self) -> Vec<Note> {
        self.validate().map_or(Vec::new(), |()| advice::notes(&Resolved::new(self)))
    }

    /// The messages of that [`advice`](Self::advice).
    pub fn notes(&self) -> Vec<String> {
        self.advice().into_iter().map(|note| note.message).collect()
    }

    /// Sets the key at a path such as `field.land.octaves` or `layer[0].warp.amount`, and no other. An
    /// [`Edit`](crate::Edit) also makes other keys give way.
    ///
    /// `value` is written as in a recipe file, but text needs no quotes. `none` removes the key. The recipe
    /// is not validated, so that several keys can be set in any order. After an error it is as it was.
    ///
    /// ```
    /// let mut recipe = wgpu_perlin::Recipe::preset("island")?;
    /// recipe.set("field.land.octaves", "4")?;
    /// recipe.set("ramp", "none")?;
    /// assert_eq!((recipe.named_fields["land"].noise.octaves, recipe.ramp), (4, None));
    /// # Ok::<(), wgpu_perlin::RecipeError>(())
    /// ```
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), RecipeError> {
        set(self.clone(), key, value, LoneValue::ReplacesTable).map(|changed| *self = changed)
    }

    /// Changes the value of a parameter that the recipe has. It parses and allocates nothing, so call it each frame.
    pub fn set_parameter(&mut self, name: &str, value: f64) -> Result<(), RecipeError> {
        if let Some((_, parameter)) =
            self.parameters.iter_mut().find(|(known, _)| known.eq_ignore_ascii_case(name))
        {
            let changed = Parameter { value, ..*parameter };
            text::check_ranges(&changed).map_err(|error| error.within(&format!("parameter.{name}")))?;
            *parameter = changed;
            return Ok(());
        }
        let message = match &self.parameters.keys().map(String::as_str).collect::<Vec<_>>()[..] {
            [] => format!("this recipe has no parameters; add {name:?} under [parameter]"),
            known => words::unknown("parameter", name, known),
        };
        Err(RecipeError::new("parameter", message))
    }

    /// Gives pixels from memory to every image that has this `path`. Each keeps its filter.
    pub fn set_image(&mut self, path: &str, from: &Image) -> Result<(), RecipeError> {
        from.check_pixels()?;
        if !self.images().any(|image| image.path == path) {
            let paths: Vec<_> = self.images().map(|image| &image.path).collect();
            let message = format!("no field has the image {path:?}; the recipe names {paths:?}");
            return Err(RecipeError::new("image", message));
        }
        for (_, image) in self.images_mut().filter(|(_, image)| image.path == path) {
            image.take_pixels_of(from);
            image.file = None;
        }
        Ok(())
    }

    /// The files that its images were read from.
    #[cfg(feature = "files")]
    pub fn image_files(&self) -> impl Iterator<Item = &std::path::Path> {
        self.images().filter_map(|image| image.file.as_deref())
    }

    /// Refuses to write a file over one of those.
    #[cfg(feature = "files")]
    pub(crate) fn check_is_no_image(&self, path: &std::path::Path) -> crate::error::Result<()> {
        if self.image_files().any(|input| path.canonicalize().is_ok_and(|path| path == input)) {
            let message = format!("{path:?} is an image of the recipe, and would be lost; name another file");
            return Err(crate::error::Error::Input(message));
        }
        Ok(())
    }

    /// The same recipe, to be stored in `folder`: the paths of the images that it has read start from there.
    #[must_use]
    #[cfg(feature = "files")]
    pub fn for_folder(&self, folder: impl AsRef<std::path::Path>) -> Self {
        let mut recipe = self.clone();
        for (_, image) in recipe.images_mut() {
            if let Some(file) = &image.file {
                image.path = crate::paths::relative(folder.as_ref(), file);
            }
        }
        recipe
    }

    /// This recipe without what would stand in the way of the changes that make it `wanted`, as in an [`Edit`](crate::Edit).
    #[must_use]
    pub fn adapted_to(&self, wanted: &Self) -> Self {
        give_way::adapted(self, wanted)
    }

    /// The recipe's `speed`, or a higher one if a loop needs it to cross two cells of every noise.
    pub fn looping_speed(&self) -> f64 {
        advice::looping_speed(&Resolved::new(self))
    }

    /// Whether it needs a [bake](Self#structfield.bake) that `other` does not. An editor can tell by this whether a change will be slow,
    /// or whether its [`Engine`](crate::Engine) has all the bakes already. It is false of a recipe that is not valid.
    pub fn needs_bakes_beyond(&self, other: &Self) -> bool {
        let stages = |recipe: &Self| recipe.validate().and_then(|()| recipe.all_stages()).unwrap_or_default();
        let made = stages(other);
        stages(self).iter().any(|stage| matches!(stage.task, Task::Bake(_)) && !made.contains(stage))
    }

    /// Whether it gets that speed when a user makes it loop: it does not loop yet, and has no speed of its own.
    pub fn leaves_speed_to_loop(&self) -> bool {
        give_way::leaves_speed_to_loop(self)
    }
}

/// The keys of a recipe file, in any self-describing format.
impl Serialize for Recipe {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        table::write_file(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Recipe {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        extends::from_tree(&Node::deserialize(deserializer)?, &refuse_file).map_err(serde::de::Error::custom)
    }
}
