//! What kind of picture a recipe's choices come to.

use super::{
    Channels, Formula, Layer, Map, Noise, Pack, Paint, Projection, Recipe, formula::Term, pack::MAP_NAMES,
};
use crate::error::RecipeError;

/// What a render's numbers stand for, which decides how they are tagged and averaged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Content {
    /// Heights, or unrelated fields packed into channels.
    Data,
    /// sRGB colour, with straight alpha.
    Color,
    /// sRGB colour, with data in place of alpha.
    ColorAndData,
    /// Unit vectors, as `(n + 1) / 2`.
    Normals,
    /// Unit vectors as they are, and then a height.
    Surface,
}

impl Recipe {
    /// Slices of a volume, frames of an animation, or the six faces of a cube; 1 for a flat still. With `time`, each frame is a
    /// render of its own, and does not count.
    pub fn slices(&self) -> u32 {
        if self.projection == Projection::Cube { 6 } else { self.size.depth.max(self.frames_in_z()) }
    }

    pub(crate) fn frames_in_z(&self) -> u32 {
        if self.time.is_some() { 1 } else { self.frames }
    }

    pub(crate) fn changes_with_time(&self, noise: &Noise) -> bool {
        self.time.is_some() && noise.pace != 0.0
    }

    pub(crate) fn is_globe(&self) -> bool {
        self.projection != Projection::Flat
    }

    /// Whether x and y reach the noise only by way of a torus or a globe.
    pub(crate) fn is_curved(&self) -> bool {
        self.is_globe() || self.seamless.is_torus()
    }

    pub(crate) fn check_globe(&self) -> Result<(), RecipeError> {
        let message = "only a globe has directions; use the projection sphere or cube";
        if self.is_globe() { Ok(()) } else { Err(RecipeError::new("projection", message)) }
    }

    /// Whether z wraps for a loop.
    pub(crate) fn loops(&self) -> bool {
        self.looped && self.frames_in_z() > 1
    }

    /// The channels that a render has.
    pub fn output_channels(&self) -> Channels {
        let translucent = self.paints_alpha() || self.ramp.as_ref().is_some_and(|ramp| !ramp.is_opaque());
        self.channels.unwrap_or(match self.map {
            Map::Height | Map::Roughness | Map::Metallic | Map::Occlusion => Channels::Gray,
            Map::Normal | Map::ObjectNormal | Map::Orm | Map::Flow | Map::Emission => Channels::Rgb,
            Map::Packed => self.pack.as_ref().map_or(Channels::Rgba, Pack::channels),
            _ if translucent => Channels::Rgba,
            Map::Color if self.ramp.is_none() && self.is_gray() => Channels::Gray,
            _ => Channels::Rgb,
        })
    }

    /// Whether a render is sRGB colour. Heights, normals and packed channels are data instead.
    pub fn is_color(&self) -> bool {
        let is_paint = self.is_paint();
        self.output_channels() != Channels::Gray
            && match self.map {
                Map::Shaded | Map::Emission => true,
                Map::Color => is_paint,
                Map::Packed => is_paint && self.packs_color(),
                _ => false,
            }
    }

    /// Whether the colour map is colour, and not grey noise or a field in each channel.
    pub(crate) fn is_paint(&self) -> bool {
        let packed = self.shown_layers().any(|layer| matches!(layer.paint, Paint::R | Paint::G | Paint::B));
        self.ramp.is_some() || (!packed && (!self.is_gray() || self.paints_alpha()))
    }

    pub(crate) fn content(&self) -> Content {
        if self.is_color() {
            let has_data_for_alpha = self.packed_formulas().nth(3).is_some_and(|alpha| {
                !matches!(&alpha.root().term, Term::Field(name) if self.map_named(name) == Some((Map::Color, 3)))
            });
            if self.map == Map::Packed && has_data_for_alpha { Content::ColorAndData } else { Content::Color }
        } else if self.map == Map::Normal && self.output_channels() != Channels::Gray {
            Content::Normals
        } else {
            Content::Data
        }
    }

    pub(crate) fn shown_layers(&self) -> impl Iterator<Item = &Layer> {
        self.layers.iter().filter(|layer| !layer.hidden)
    }

    /// Whether the stack's red, green and blue are equal everywhere.
    pub(crate) fn is_gray(&self) -> bool {
        let even =
            |layer: &Layer| layer.is_gray() && matches!(layer.paint, Paint::Rgb | Paint::A | Paint::Rgba);
        self.base.is_gray() && self.shown_layers().all(even)
    }

    pub(crate) fn paints_alpha(&self) -> bool {
        self.shown_layers().any(|layer| layer.paint.covers()[3])
    }

    /// The same recipe for another map. A `range` stays only where the map is a height.
    #[must_use]
    pub fn for_map(&self, map: Map) -> Self {
        let other = self.clone().map(map);
        Self { range: other.range.filter(|_| other.is_height()), ..other }
    }

    pub(crate) fn is_height(&self) -> bool {
        let is_data = matches!(
            self.map,
            Map::Roughness
                | Map::Metallic
                | Map::Occlusion
                | Map::Orm
                | Map::Flow
                | Map::Emission
                | Map::Packed
        );
        self.output_channels() == Channels::Gray && !is_data
    }

    /// Whether a texel depends on its neighbours' heights.
    pub(crate) fn has_relief(&self) -> bool {
        match self.map {
            Map::Normal | Map::ObjectNormal | Map::Shaded | Map::Occlusion | Map::Orm => true,
            Map::Flow => self.size.depth == 1,
            Map::Color | Map::Height | Map::Roughness | Map::Metallic | Map::Emission => false,
            Map::Packed => self.shows(Map::Normal) || self.shows(Map::Occlusion),
        }
    }

    pub(crate) fn shows_occlusion(&self) -> bool {
        self.shows(Map::Occlusion) || self.map == Map::Orm
    }

    pub(crate) fn packed_formulas(&self) -> impl Iterator<Item = &Formula> {
        self.pack.iter().flat_map(Pack::formulas)
    }

    /// The map and the channel that a term of a packed formula stands for, unless a field or a parameter has its name.
    pub(crate) fn map_named(&self, name: &str) -> Option<(Map, usize)> {
        let is_hidden = self.named_fields.contains_key(name) || self.parameters.contains_key(name);
        MAP_NAMES
            .iter()
            .find(|(known, ..)| *known == name && !is_hidden)
            .map(|&(_, map, channel)| (map, channel))
    }

    /// Whether the picture is this map, or is packed from it.
    pub(crate) fn shows(&self, map: Map) -> bool {
        let mut names =
            self.packed_formulas().flat_map(Formula::mentions).filter(|_| self.map == Map::Packed);
        self.map == map || names.any(|(name, _)| self.map_named(name).is_some_and(|(named, _)| named == map))
    }

    /// Whether the first three formulas are the colour as it is.
    pub(crate) fn packs_color(&self) -> bool {
        let is_channel = |(channel, formula): &(usize, &Formula)| matches!(&formula.root().term, Term::Field(name) if self.map_named(name) == Some((Map::Color, *channel)));
        self.packed_formulas().enumerate().take(3).filter(is_channel).count() == 3
    }
}
