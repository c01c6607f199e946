//! What the parts of the lowering share.

use std::collections::HashMap;

use super::{
    antialias::Samples,
    globe::{Globe, OfDirection},
    wave::Place,
};
use crate::{
    program::{
        Value,
        builder::{Builder, Node},
    },
    recipe::{Resolved, Stop},
};

pub struct Lowering<'a> {
    pub recipe: &'a Resolved<'a>,
    pub builder: &'a Builder,
    pub lod: u32,
    /// The ramp that `equalize` comes to.
    pub equalizer: Option<&'a [Stop]>,
    /// With `antialias`.
    pub samples: Option<Samples<'a>>,
    /// Under the place that fields are sampled at, which is within the texel.
    pub globe: Option<Globe<'a>>,
    /// One for each permutation table.
    pub seeds: Vec<Option<u64>>,
    /// The named fields that have been lowered, and their slopes.
    pub values: HashMap<(&'a str, Place), Node<'a>>,
    pub slopes: HashMap<(&'a str, Place), Node<'a>>,
    pub stacks: HashMap<Place, [Node<'a>; 4]>,
    pub heights: HashMap<Place, Node<'a>>,
    /// The head of the loop over each scatter's stamps, and whether a round's stamp shows. All its fields share them.
    pub stamps: HashMap<(&'a str, Place), [Node<'a>; 2]>,
    /// A bake's pixel and fraction, by the place and by whether the nearest sample is wanted.
    pub places_in_bakes: HashMap<(Place, bool), [[Value; 2]; 2]>,
    /// For each lookup, the one whose edges slope.
    pub sloped_lookups: HashMap<usize, usize>,
}

impl<'a> Lowering<'a> {
    pub fn new(
        recipe: &'a Resolved<'a>,
        builder: &'a Builder,
        lod: u32,
        by_direction: bool,
        equalizer: Option<&'a [Stop]>,
        samples: Option<Samples<'a>>,
    ) -> Self {
        let in_texel = samples.map_or(Place::default(), |samples| samples.place);
        let (globe, values, slopes) =
            (Globe::new(recipe, builder, by_direction, in_texel), HashMap::new(), HashMap::new());
        Self {
            recipe,
            builder,
            lod,
            equalizer,
            samples,
            globe,
            seeds: Vec::new(),
            values,
            slopes,
            stacks: HashMap::new(),
            heights: HashMap::new(),
            stamps: HashMap::new(),
            places_in_bakes: HashMap::new(),
            sloped_lookups: HashMap::new(),
        }
    }

    /// Where fields are sampled, before any warp. A globe has its sample's place in itself.
    pub fn start(&self) -> Place {
        self.samples.filter(|_| self.globe.is_none()).map_or(Place::default(), |samples| samples.place)
    }

    /// Where a place is on the picture. A warp does not move a globe's texture, only what lies under it.
    pub fn on_texture(&self, place: Place) -> Place {
        if self.globe.is_none() {
            place
        } else {
            self.samples.map_or(Place::default(), |samples| samples.place)
        }
    }

    pub fn of_direction(&self) -> Option<OfDirection<'a>> {
        self.globe?.of_direction
    }
}
