//! Several maps of one recipe, from one pass over the noise that they share.

use super::{
    backend::{Engine, Processor, Progress},
    layout::Layout,
    memory::zeroed,
    painter::Painter,
    stream::Stream,
};
use crate::{
    depth::Sample,
    error::Result,
    program::MapSet,
    recipe::{Map, Recipe},
};

/// Where each map's samples lie in a row of a set of maps, for a picture that is `width` texels wide.
pub(crate) fn row_parts(recipe: &Recipe, maps: MapSet, width: u32) -> Vec<(Map, std::ops::Range<usize>)> {
    let mut end = 0;
    let part = |map| {
        let start = end;
        end += width as usize * recipe.for_map(map).output_channels().count();
        (map, start..end)
    };
    maps.iter().map(part).collect()
}

impl Engine {
    /// The sets in which `maps` are rendered: one, unless each is to be apart, as on the reference.
    pub(crate) fn map_sets(&self, maps: &[Map], is_apart: bool) -> Vec<MapSet> {
        let count =
            if is_apart || matches!(self.processor, Processor::Reference) { 1 } else { maps.len().max(1) };
        maps.chunks(count).map(|maps| MapSet::new(maps.iter().copied())).collect()
    }

    /// As [`render`](Self::render), of the recipe [for each](Recipe::for_map) of `maps`. The noise that they share
    /// is computed once.
    ///
    /// ```
    /// use wgpu_perlin::{Backend, Engine, Map, Recipe};
    ///
    /// let maps = Engine::new(Backend::Cpu)?.render_maps::<u8>(&Recipe::preset("mud")?.size(32), &[Map::Normal, Map::Height])?;
    /// assert_eq!((maps[0].len(), maps[1].len()), (3 * 32 * 32, 32 * 32));
    /// # Ok::<(), wgpu_perlin::Error>(())
    /// ```
    pub fn render_maps<T: Sample>(&self, recipe: &Recipe, maps: &[Map]) -> Result<Vec<Vec<T>>> {
        maps.iter().try_for_each(|&map| recipe.for_map(map).validate())?;
        let (recipe, layout) = (&self.baked(recipe)?, &Layout::new(recipe, recipe.size.into()));
        let mut pictures: Vec<Vec<T>> =
            maps.iter().map(|&map| zeroed(layout.texels(), &recipe.for_map(map))).collect::<Result<_>>()?;
        let sets = self.map_sets(maps, false);
        let progress = &mut Progress { done: 0, total: layout.texels() * sets.len() as u64 };
        for set in sets {
            let (painter, parts) =
                (&Painter::of_maps(self, recipe, set)?, row_parts(recipe, set, recipe.size.width));
            let (row_bytes, mut rows_done) =
                (recipe.size.width as usize * painter.channels * size_of::<T>(), 0);
            let write = |band: Vec<u8>| {
                for (picture, map) in pictures.iter_mut().zip(maps) {
                    let Some((_, part)) = parts.iter().find(|(of, _)| of == map) else { continue };
                    let (start, length) = (part.start * size_of::<T>(), part.len() * size_of::<T>());
                    let targets =
                        bytemuck::cast_slice_mut::<T, u8>(picture).chunks_exact_mut(length).skip(rows_done);
                    targets
                        .zip(band.chunks_exact(row_bytes))
                        .for_each(|(target, row)| target.copy_from_slice(&row[start..][..length]));
                }
                rows_done += band.len() / row_bytes;
                Ok(())
            };
            Stream { engine: self, painter, layout, progress }.run(
                T::DEPTH,
                None,
                |_, band| Ok(band.texels),
                write,
            )?;
        }
        Ok(pictures)
    }
}
