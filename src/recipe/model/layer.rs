//! From noise to paint: a field shapes a noise, and a layer paints with a field.

use super::{
    Blend, Color, Combine, Curve, Erosion, Formula, Image, Noise, Paint, Ramp, Rivers, Warp,
    words::{optional_setters, setters},
};

/// Curves on a value from 0 to 1, applied in the order of the fields. Each one clamps to that range.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// The values that become 0 and 1. A falling pair inverts.
    pub levels: Option<[f64; 2]>,
    /// Perlin's bias: what 0.5 becomes.
    pub bias: Option<f64>,
    /// Perlin's gain: above 0.5 adds contrast, below it takes contrast away.
    pub gain: Option<f64>,
    /// The number of flat levels.
    pub terraces: Option<u32>,
    /// The share of each terrace that slopes up to the next. Default 0: sheer steps.
    pub riser: f64,
}

impl Shape {
    setters! { levels: [f64; 2], bias: f64, gain: f64, terraces: u32, riser: f64 }
}

/// A sine wave whose phase the noise disturbs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Wave {
    /// Straight stripes, as in marble: cycles per cell along x and along y.
    Stripes([f64; 2]),
    /// Rings, as in wood: cycles per cell.
    Rings(f64),
}

/// A value from 0 to 1 at every position: a noise `n`, perhaps warped, as `(1 + n) / 2`, then shaped.
/// Or the value of a formula, perhaps warped, then shaped.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// The noise.
    pub noise: Noise,
    /// Stands in for the noise. It goes with no `wave` or `abs`, which a formula can say for itself.
    pub formula: Option<Formula>,
    /// Stands in for the noise, as a formula does.
    pub image: Option<Image>,
    /// Moves the noise and the wave, or everything that the formula names.
    pub warp: Option<Warp>,
    /// Replaces the noise by a wave that the noise disturbs.
    pub wave: Option<Wave>,
    /// How far the noise moves the wave where it is 1, in wavelengths. Default 1.
    pub distortion: f64,
    /// The middle of the rings, in the recipe's cells. By default that of the texture at offset 0.
    pub center: Option<[f64; 2]>,
    /// Takes `|n|` in place of `(1 + n) / 2`.
    pub abs: bool,
    /// Carves gullies into the value so far.
    pub erosion: Option<Erosion>,
    /// The curves that come next.
    pub shape: Shape,
    /// Reshapes the value, last of all.
    pub curve: Option<Curve>,
    /// Cuts valleys into the value, after `erosion`.
    pub rivers: Option<Rivers>,
    /// Spreads the values evenly from 0 to 1 over the picture, after `rivers`.
    pub equalize: bool,
    /// Stretches the least and the greatest value in the picture to 0 and 1, after `equalize` and before `shape`.
    pub normalize: bool,
    /// The name of a [`Scatter`](crate::Scatter). The formula, the image or the noise is then drawn in a square around each of
    /// its points, and the field is 0 elsewhere.
    pub stamp: Option<String>,
    /// What the field is where stamps overlap.
    pub combine: Combine,
}

impl Default for Field {
    fn default() -> Self {
        Noise::default().into()
    }
}

impl From<Noise> for Field {
    fn from(noise: Noise) -> Self {
        Self {
            noise,
            formula: None,
            image: None,
            warp: None,
            wave: None,
            distortion: 1.0,
            center: None,
            abs: false,
            erosion: None,
            shape: Shape::default(),
            curve: None,
            rivers: None,
            equalize: false,
            normalize: false,
            stamp: None,
            combine: Combine::default(),
        }
    }
}

impl From<Image> for Field {
    fn from(image: Image) -> Self {
        Self::default().image(image)
    }
}

impl From<Formula> for Field {
    fn from(formula: Formula) -> Self {
        Self::default().formula(formula)
    }
}

impl Field {
    /// The noise as it is.
    pub fn new(noise: Noise) -> Self {
        noise.into()
    }

    setters! { formula: Formula, image: Image, wave: Wave, distortion: f64, center: [f64; 2], abs: bool, shape: Shape, curve: Curve, equalize: bool, normalize: bool, combine: Combine }

    optional_setters! { warp: Warp, erosion: Erosion, rivers: Rivers }

    /// Sets [`stamp`](#structfield.stamp). Case does not matter.
    #[must_use]
    pub fn stamp(self, scatter: &str) -> Self {
        Self { stamp: Some(scatter.to_lowercase()), ..self }
    }

    /// Its noise, unless a formula or an image stands in for that.
    pub(crate) fn own_noise(&self) -> Option<&Noise> {
        (self.formula.is_none() && self.image.is_none()).then_some(&self.noise)
    }

    /// Its own noise, and its warp's.
    pub(crate) fn noises(&self) -> impl Iterator<Item = &Noise> {
        [self.own_noise(), self.warp.as_ref().map(|warp| &warp.noise)].into_iter().flatten()
    }
}

/// One coat of paint: `amplitude * field * color`, blended with what lies under it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// For people. It changes nothing.
    pub name: String,
    /// Leaves the layer out of the picture.
    pub hidden: bool,
    /// The pattern.
    pub field: Field,
    /// Scales the paint. Default 1.
    pub amplitude: f64,
    /// The paint's colour. Default white.
    pub color: Color,
    /// Colours the field, so that the paint is `amplitude * ramp(field) * color`. The ramp's alpha scales
    /// the opacity, or is itself the paint if the layer paints alpha.
    pub ramp: Option<Ramp>,
    /// How the paint meets the layers under it.
    pub blend: Blend,
    /// How much of the blend's effect is kept, from 0 to 1. Default 1.
    pub opacity: f64,
    /// Scales the opacity from place to place.
    pub mask: Option<Field>,
    /// The channels that it paints. Alpha starts at 0 if a layer paints it.
    pub paint: Paint,
    /// Turns the paint's colour, in degrees: 120 takes red to green. Its brightness stays.
    pub hue: Option<Field>,
    /// Multiplies how far the paint's colour is from grey.
    pub saturation: Option<Field>,
}

impl Default for Layer {
    fn default() -> Self {
        Self::new(Field::default())
    }
}

impl Layer {
    /// A layer that adds `field` in white.
    pub fn new(field: impl Into<Field>) -> Self {
        Self {
            name: String::new(),
            hidden: false,
            field: field.into(),
            amplitude: 1.0,
            color: 1.0.into(),
            ramp: None,
            blend: Blend::default(),
            opacity: 1.0,
            mask: None,
            paint: Paint::default(),
            hue: None,
            saturation: None,
        }
    }

    setters! { name: &str, hidden: bool, amplitude: f64, color: impl Into<Color>, ramp: Ramp, blend: Blend, opacity: f64, paint: Paint }

    optional_setters! { mask: Field, hue: Field, saturation: Field }

    /// Those that it has beside its own field, with their keys.
    pub(crate) fn other_fields(&self) -> impl Iterator<Item = (&'static str, &Field)> {
        let all = [("mask", &self.mask), ("hue", &self.hue), ("saturation", &self.saturation)];
        all.into_iter().filter_map(|(key, field)| Some((key, field.as_ref()?)))
    }

    /// Its own field, and those.
    pub(crate) fn fields(&self) -> impl Iterator<Item = &Field> {
        std::iter::once(&self.field).chain(self.other_fields().map(|(_, field)| field))
    }

    /// Whether its paint is grey, whatever its field is.
    pub(crate) fn is_gray(&self) -> bool {
        self.color.is_gray() && self.ramp.is_none()
    }
}
