//! Ways through all of a recipe's fields and images.

use std::collections::BTreeSet;

use super::{
    Field, Formula, Image, Layer, Recipe,
    formula::{BakedFunction, Expression, HEIGHT, Operator, STAMP_AXES, Term},
};
use crate::error::RecipeError;

impl Recipe {
    /// The names of the fields and parameters that the [roots](Self::root_fields) need, directly or through others.
    pub(crate) fn used_names(&self) -> BTreeSet<&str> {
        let fields = self.reached(self.root_fields().collect(), Expression::expressions);
        fields
            .into_iter()
            .flat_map(|field| &field.formula)
            .flat_map(Formula::mentions)
            .map(|(name, _)| name)
            .collect()
    }

    /// The names of the scatters that the picture has stamps of, in its bakes too.
    pub(crate) fn stamped_scatters(&self) -> BTreeSet<&str> {
        let fields = self.reached(self.drawn_with(self.layers.iter()).collect(), Expression::expressions);
        fields.into_iter().filter_map(|field| field.stamp.as_deref()).collect()
    }

    /// The layers' fields, the material's, the packed formulas, and the scatters' chances.
    pub(crate) fn root_fields(&self) -> impl Iterator<Item = &Field> {
        self.drawn_with(self.layers.iter()).chain(self.chances())
    }

    /// The same without hidden layers.
    pub(crate) fn shown_root_fields(&self) -> impl Iterator<Item = &Field> {
        self.drawn_with(self.shown_layers()).chain(self.chances())
    }

    fn drawn_with<'a>(&'a self, layers: impl Iterator<Item = &'a Layer>) -> impl Iterator<Item = &'a Field> {
        layers
            .flat_map(Layer::fields)
            .chain(self.material.fields().map(|(_, field)| field))
            .chain(self.pack.iter().flat_map(|pack| &pack.fields))
    }

    fn chances(&self) -> impl Iterator<Item = &Field> {
        self.scatters.values().flat_map(|scatter| &scatter.chance)
    }

    /// The chance of the scatter that `field` stamps.
    pub(crate) fn chance_of(&self, field: &Field) -> Option<&Field> {
        self.scatters.get(field.stamp.as_ref()?)?.chance.as_ref()
    }

    /// These `fields`, and all that they lead to by their stamps and by those `terms` of their formulas.
    fn reached<'a, Terms: Iterator<Item = &'a Expression>>(
        &'a self,
        mut fields: Vec<&'a Field>,
        terms: fn(&'a Expression) -> Terms,
    ) -> Vec<&'a Field> {
        let (mut seen_names, mut seen_scatters, mut done) = (BTreeSet::new(), BTreeSet::new(), 0);
        while let Some(&field) = fields.get(done) {
            let names =
                field.formula.iter().flat_map(|formula| terms(formula.root())).filter_map(Expression::name);
            fields.extend(
                names.filter(|&name| seen_names.insert(name)).filter_map(|name| self.named_fields.get(name)),
            );
            fields.extend(self.chance_of(field).filter(|_| seen_scatters.insert(&field.stamp)));
            done += 1;
        }
        fields
    }

    /// These `fields`, and the others that a texel evaluates for them. What only feeds a bake is not among those.
    pub(crate) fn evaluated_with<'a>(&'a self, fields: Vec<&'a Field>) -> Vec<&'a Field> {
        self.reached(fields, Expression::evaluated)
    }

    /// The axis, if a formula's `name` is `stamp_x` or `stamp_y` and no field or parameter hides that.
    pub(crate) fn stamp_axis(&self, name: &str) -> Option<usize> {
        let is_hidden = || self.named_fields.contains_key(name) || self.parameters.contains_key(name);
        STAMP_AXES.iter().position(|axis| *axis == name).filter(|_| !is_hidden())
    }

    /// Whether a term has a meaning only in a stamp.
    pub(crate) fn is_of_stamp(&self, expression: &Expression) -> bool {
        matches!(expression.term, Term::StampSeed)
            || expression.name().is_some_and(|name| self.stamp_axis(name).is_some())
    }

    /// Whether the field with this name has such a term, directly or through others.
    pub(crate) fn reads_stamp(&self, name: &str) -> bool {
        let fields = self.evaluated_with(self.named_fields.get(name).into_iter().collect());
        fields
            .into_iter()
            .flat_map(|field| &field.formula)
            .flat_map(Formula::expressions)
            .any(|it| self.is_of_stamp(it))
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

    /// Whether its texels take several stamps or samples.
    pub(crate) fn has_loops(&self) -> bool {
        self.antialias > 1 || self.fields().any(|field| field.stamp.is_some())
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
        let chances = self
            .scatters
            .iter_mut()
            .map(|(name, scatter)| (format!("scatter.{name}.chance"), scatter.chance.as_mut()));
        let fields = in_layers.chain(named).chain(in_material).chain(chances);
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
