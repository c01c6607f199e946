//! Whole files in memory, for where there is no disk and no second thread.

use std::{io::Cursor, path::Path};

use super::{feed::stored, instants::Film, options::Output, set::Set};
use crate::{
    depth::Depth,
    engine::{Engine, Painter, Progress, Stream, row_parts},
    error::{Error, Result},
    output::{self, atomic},
    recipe::{Map, Recipe},
};

impl Engine {
    /// The bytes of a file for each of the output's [maps](Output::maps), or else of one for the recipe's own. The noise that
    /// they share is computed once. `output` must name the format.
    ///
    /// It needs no file system, so it works in a browser. Unlike [`save`](Self::save), it holds all the texels in memory.
    ///
    /// ```
    /// use wgpu_perlin::{Backend, Engine, Format, Map, Output, Recipe};
    ///
    /// let output = Output::default().format(Format::Png).maps([Map::Color, Map::Normal]);
    /// let files = Engine::new(Backend::Cpu)?.encode(&Recipe::preset("mud")?.size(32), &output)?;
    /// assert_eq!(Recipe::from_image(&files[1][..])?.map, Map::Normal);
    /// # Ok::<(), wgpu_perlin::Error>(())
    /// ```
    pub fn encode(&self, recipe: &Recipe, output: &Output) -> Result<Vec<Vec<u8>>> {
        let maps = if output.maps.is_empty() { &[recipe.map][..] } else { &output.maps };
        let of_one = output.clone().maps([]);
        let of_map = |&map: &Map| if output.maps.is_empty() { recipe.clone() } else { recipe.for_map(map) };
        let recipes: Vec<_> = maps.iter().map(of_map).collect();
        recipes.iter().try_for_each(|recipe| of_one.check(recipe, None))?;
        let sets = recipes
            .iter()
            .map(|recipe| Set::new(recipe, Path::new("-"), output))
            .collect::<Result<Vec<_>>>()?;
        let layout = &sets[0].whole;

        if sets[0].is_film() {
            let progress =
                &mut Progress { done: 0, total: layout.texels().saturating_mul(sets.len() as u64) };
            let encoded = |set| {
                let (mut film, mut file) =
                    (Film { engine: self, set, layout, progress }, Cursor::new(Vec::new()));
                output::write(set.format, &set.picture(layout), &mut film, &mut file)
                    .map(|()| file.into_inner())
            };
            return sets.iter().map(encoded).collect::<Result<_, _>>().map_err(atomic::blame("the output"));
        }

        let depth_of = |set: &Set| output::source_depth(set.format, &set.blank_picture(layout));
        let renders = Depth::ALL.iter().flat_map(|&depth| {
            let maps: Vec<_> =
                sets.iter().filter(|set| depth_of(set) == depth).map(|set| set.recipe.map).collect();
            self.map_sets(&maps, output.atlas.is_some()).into_iter().map(move |maps| (maps, depth))
        });
        let renders: Vec<_> = renders.collect();
        let (recipe, mut files) = (&self.baked(recipe)?, vec![Vec::new(); sets.len()]);
        let progress = &mut Progress { done: 0, total: layout.texels().saturating_mul(renders.len() as u64) };
        for (shared, depth) in renders {
            let painter = &Painter::of_maps(self, recipe, shared)?;
            let (maps, parts): (Vec<_>, _) = row_parts(recipe, shared, layout.size()[0]).into_iter().unzip();
            for (map, mut feed) in maps.into_iter().zip(stored(
                &mut Stream { engine: self, painter, layout, progress },
                depth,
                parts,
            )?) {
                let mut wanted = sets.iter().zip(&mut files).filter(|(set, _)| set.recipe.map == map);
                let (Some((set, file)), None) = (wanted.next(), wanted.next()) else {
                    return Err(Error::Input(format!("the map {map} is given twice; keep one")));
                };
                output::write(set.format, &set.picture(layout), &mut feed, &mut Cursor::new(file))
                    .map_err(atomic::blame("the output"))?;
            }
        }
        Ok(files)
    }
}
