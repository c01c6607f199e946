//! The texels that a call of the renderer asks for.

use std::collections::BTreeMap;

use crate::{
    error::{Error, Result},
    recipe::{Chunk, Recipe, Region, TexelBox, advice::checked_region},
};

/// A box of texels, and the place in the target that it goes to. The target has room for boxes one after another.
#[derive(Clone, Copy)]
pub struct Order {
    pub texels: TexelBox,
    pub lod: u32,
    pub slot: u32,
}

/// What a target says of the texels that it is to get.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub region: Option<Region>,
    pub chunk: Option<Chunk>,
    pub chunks: Option<&'a [Chunk]>,
    pub slots: Option<&'a [u32]>,
    pub is_surface: bool,
}

impl Request<'_> {
    /// Its boxes, which are all of one size, in the order of their slots.
    pub fn orders(&self, recipe: &Recipe) -> Result<Vec<Order>> {
        let refuse = |message: String| Err(Error::Input(message));
        let region = checked_region(recipe, self.region)?;
        let order = |chunk: &Chunk| Ok(Order { texels: chunk.checked(recipe)?, lod: chunk.lod, slot: 0 });
        let mut orders: Vec<_> = match (self.region, self.chunk, self.chunks) {
            (_, None, None) => {
                vec![Order { texels: TexelBox::new(region, 0, recipe.slices()), lod: 0, slot: 0 }]
            }
            (None, Some(chunk), None) => vec![order(&chunk)?],
            (None, None, Some(chunks)) => chunks.iter().map(order).collect::<Result<_>>()?,
            _ => {
                return refuse(
                    "the target has both a region and chunks, or both one chunk and many; give it one".into(),
                );
            }
        };
        orders.iter().filter(|_| self.is_surface).try_for_each(|order| order.texels.check_surface(recipe))?;
        if let Some(index) = orders.iter().position(|order| order.texels.size != orders[0].texels.size) {
            let [found, first] = [index, 0].map(|index| orders[index].texels.size);
            return refuse(format!(
                "chunk {index} has {found:?} samples and the first has {first:?}; render each size with a call of its own"
            ));
        }
        if let Some(slots) = self.slots.filter(|slots| slots.len() != orders.len()) {
            return refuse(format!(
                "there are {} slots for {} chunks; give one for each",
                slots.len(),
                orders.len()
            ));
        }
        for (index, order) in orders.iter_mut().enumerate() {
            order.slot = self.slots.map_or(index as u32, |slots| slots[index]);
        }
        orders.sort_by_key(|order| order.slot);
        match orders.array_windows().find(|[a, b]| a.slot == b.slot) {
            Some([order, _]) => refuse(format!("two chunks have the slot {}; give each its own", order.slot)),
            None => Ok(orders),
        }
    }
}

/// The columns, rows and layers that a target needs for `orders`.
pub fn extent(orders: &[Order]) -> [u64; 3] {
    orders.last().map_or([0; 3], |last| {
        let [width, height, depth] = last.texels.size.map(|side| side as u64);
        [width, height, depth * (u64::from(last.slot) + 1)]
    })
}

/// Each level of detail has a program of its own.
pub fn by_lod(orders: Vec<Order>) -> BTreeMap<u32, Vec<Order>> {
    let mut levels = BTreeMap::<_, Vec<_>>::new();
    orders.into_iter().for_each(|order| levels.entry(order.lod).or_default().push(order));
    levels
}
