//! What the parts of the lowering share.

use std::collections::HashMap;

use super::{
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
    pub globe: Option<Globe<'a>>,
    /// One for each permutation table.
    pub seeds: Vec<Option<u64>>,
    /// The named fields that have been lowered, and their slopes.
    pub values: HashMap<(&'a str, Place), Node<'a>>,
    pub slopes: HashMap<(&'a str, Place), Node<'a>>,
    pub stacks: HashMap<Place, [Node<'a>; 4]>,
    pub heights: HashMap<Place, Node<'a>>,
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
    ) -> Self {
        let (globe, values, slopes) =
            (Globe::new(recipe, builder, by_direction), HashMap::new(), HashMap::new());
        Self {
            recipe,
            builder,
            lod,
            equalizer,
            globe,
            seeds: Vec::new(),
            values,
            slopes,
            stacks: HashMap::new(),
            heights: HashMap::new(),
            places_in_bakes: HashMap::new(),
            sloped_lookups: HashMap::new(),
        }
    }

    pub fn of_direction(&self) -> Option<OfDirection<'a>> {
        self.globe?.of_direction
    }
}
