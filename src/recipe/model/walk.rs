//! Ways through all of a recipe's fields and images.

use std::collections::BTreeSet;

use super::{
    Field, Formula, Image, Layer, Recipe,
    formula::{BakedFunction, Expression, HEIGHT, Operator, Term},
};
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
        self.roots_with(self.layers.iter())
    }

    /// The same without hidden layers.
    pub(crate) fn shown_root_fields(&self) -> impl Iterator<Item = &Field> {
        self.roots_with(self.shown_layers())
    }

    fn roots_with<'a>(&'a self, layers: impl Iterator<Item = &'a Layer>) -> impl Iterator<Item = &'a Field> {
        layers
            .flat_map(Layer::fields)
            .chain(self.material.fields().map(|(_, field)| field))
            .chain(self.pack.iter().flat_map(|pack| &pack.fields))
    }

    /// These `fields`, and the named ones that a texel evaluates for them. What only feeds a bake is not among those.
    pub(crate) fn evaluated_with<'a>(&'a self, mut fields: Vec<&'a Field>) -> Vec<&'a Field> {
        let (mut seen, mut done) = (BTreeSet::new(), 0);
        while let Some(field) = fields.get(done) {
            let terms = field.formula.iter().flat_map(|formula| formula.root().evaluated());
            let new = terms.filter_map(Expression::name).filter(|&name| seen.insert(name));
            fields.extend(new.filter_map(|name| self.named_fields.get(name)).collect::<Vec<_>>());
            done += 1;
        }
        fields
    }

    /// Those that the height comes from.
    pub(crate) fn height_fields(&self) -> Vec<&Field> {
        let of_layers = || self.layers.iter().flat_map(Layer::fields).collect();
        self.material.height.as_ref().map_or_else(of_layers, |height| vec![height])
    }

    /// Whether the slope of what a formula calls `name` is taken from a bake. Erosion takes a slope itself, and a catchment has
    /// a crease at every sample.
    pub(crate) fn has_baked_slope(&self, name: &str) -> bool {
        let fields = match self.named_fields.get(name) {
            Some(field) => vec![field],
            None if name == HEIGHT => self.height_fields(),
            None => return false,
        };
        let is_catchment = |it: &Expression| matches!(&it.term, Term::Baked(baked) if baked.function == BakedFunction::Catchment);
        let has_catchment = |field: &Field| {
            field.formula.iter().flat_map(|formula| formula.root().evaluated()).any(is_catchment)
        };
        self.evaluated_with(fields).into_iter().any(|field| field.erosion.is_some() || has_catchment(field))
    }

    /// The value of numbers and parameters that are added, subtracted, multiplied and divided.
    pub(crate) fn constant(&self, expression: &Expression) -> Option<f64> {
        match &expression.term {
            Term::Number(number) => Some(*number),
            Term::Field(name) => self.parameters.get(name).map(|parameter| parameter.value),
            Term::Call(operator, arguments) => {
                let values: Vec<_> =
                    arguments.iter().map(|argument| self.constant(argument)).collect::<Option<_>>()?;
                match (operator, &values[..]) {
                    (Operator::Negate, [a]) => Some(-a),
                    (Operator::Add, [a, b]) => Some(a + b),
                    (Operator::Subtract, [a, b]) => Some(a - b),
                    (Operator::Multiply, [a, b]) => Some(a * b),
                    (Operator::Divide, [a, b]) => Some(a / b),
                    _ => None,
                }
            }
            _ => None,
        }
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
                (format!("layer[{index}].hue"), layer.hue.as_mut()),
                (format!("layer[{index}].saturation"), layer.saturation.as_mut()),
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

    /// Whether a host's texture stands for one of its images.
    pub(crate) fn reads_texture(&self) -> bool {
        self.images().flat_map(|image| &image.pixels).any(|pixels| pixels.is_live)
    }

    /// Checks that the images which the picture depends on have been read.
    pub(crate) fn check_images(&self) -> Result<(), RecipeError> {
        self.fields().filter_map(|field| field.image.as_ref()).try_for_each(Image::check_pixels)
    }
}
