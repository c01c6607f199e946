//! Ways through all of a recipe's fields and images.

use std::collections::BTreeSet;

use super::{Field, Formula, Image, Layer, Recipe};
use crate::error::RecipeError;

impl Recipe {
    /// The names of the fields that the layers and the material need, directly or through others.
    pub(crate) fn used_names(&self) -> BTreeSet<&str> {
        let (mut used, mut pending): (_, Vec<_>) = (BTreeSet::new(), self.root_fields().collect());
        while let Some(field) = pending.pop() {
            let mentions = field.formula.iter().flat_map(Formula::mentions);
            let new = mentions.filter(|&(name, _)| used.insert(name));
            pending.extend(new.filter_map(|(name, _)| self.named_fields.get(name)));
        }
        used
    }

    /// The layers' own fields, their masks, the material's fields, and the packed formulas.
    pub(crate) fn root_fields(&self) -> impl Iterator<Item = &Field> {
        self.layers
            .iter()
            .flat_map(Layer::fields)
            .chain(self.material.fields().map(|(_, field)| field))
            .chain(self.pack.iter().flat_map(|pack| &pack.fields))
    }

    pub(crate) fn used_named_fields(&self) -> impl Iterator<Item = &Field> {
        self.used_names().into_iter().filter_map(|name| self.named_fields.get(name))
    }

    /// Every field that the picture depends on.
    pub(crate) fn fields(&self) -> impl Iterator<Item = &Field> {
        self.root_fields().chain(self.used_named_fields())
    }

    /// Whether a formula or an image stands in for any noise.
    pub(crate) fn has_formula(&self) -> bool {
        self.fields().any(|field| field.own_noise().is_none())
    }

    /// Every field, used or not, with the path of its table: `layer[0].mask`, say.
    pub fn fields_mut(&mut self) -> impl Iterator<Item = (String, &mut Field)> {
        let in_layers = self.layers.iter_mut().enumerate().flat_map(|(index, layer)| {
            [
                (format!("layer[{index}]"), Some(&mut layer.field)),
                (format!("layer[{index}].mask"), layer.mask.as_mut()),
            ]
        });
        let named = self.named_fields.iter_mut().map(|(name, field)| (format!("field.{name}"), Some(field)));
        let in_material =
            self.material.fields_mut().map(|(name, field)| (format!("material.{name}"), field.as_mut()));
        let fields = in_layers.chain(named).chain(in_material);
        fields.filter_map(|(path, field)| Some((path, field?)))
    }

    /// Every image, used or not.
    pub(crate) fn images(&self) -> impl Iterator<Item = &Image> {
        self.root_fields().chain(self.named_fields.values()).filter_map(|field| field.image.as_ref())
    }

    /// The same, each with the path of its key.
    pub(crate) fn images_mut(&mut self) -> impl Iterator<Item = (String, &mut Image)> {
        self.fields_mut().filter_map(|(path, field)| Some((path + ".image", field.image.as_mut()?)))
    }

    /// Checks that the images which the picture depends on have been read.
    pub(crate) fn check_images(&self) -> Result<(), RecipeError> {
        self.fields().filter_map(|field| field.image.as_ref()).try_for_each(Image::check_pixels)
    }
}
