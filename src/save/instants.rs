//! The frames of a recipe with `time`. Each is a recipe of its own, and goes to a file of its own or into an animation.

use std::{
    io,
    path::{Path, PathBuf},
};

use super::{
    job::file_name,
    options::Output,
    pattern::{FRAME, TIME},
    rendering::Rendering,
    set::Set,
};
use crate::{
    depth::Depth,
    engine::{Engine, Layout, Progress, Stream},
    error::{Error, Result},
    output::picture::{Band, BandSource},
    recipe::Recipe,
};

/// The files of one instant.
pub struct Instant {
    pub recipe: Recipe,
    pub path: PathBuf,
    pub output: Output,
}

/// One for each frame if the name numbers them. Else the request as it is.
pub fn each_instant(recipe: &Recipe, path: &Path, output: &Output) -> Result<impl Iterator<Item = Instant>> {
    let name = file_name(path);
    // A flat picture has no slices, so there `{frame}` counts what it always has.
    let is_flat = recipe.time.is_some() && recipe.slices() == 1;
    let mark = [TIME].into_iter().chain(is_flat.then_some(FRAME)).find(|mark| name.contains(mark));
    let mark = mark.filter(|_| recipe.time.is_some());
    if mark.is_some()
        && output.tiles.is_none()
        && (output.resume || output.shard.is_some())
        && !(mark == Some(TIME) && name.contains(FRAME))
    {
        return Err(Error::Input(
            "each instant is a render of its own, which --resume and --shard do not know of; start from a later time".into(),
        ));
    }
    recipe.validate()?;
    Ok((0..if mark.is_some() { recipe.frames } else { 1 }).map(move |frame| Instant {
        recipe: recipe.instant(frame),
        path: mark
            .map_or(path.into(), |mark| path.with_file_name(name.replace(mark, &format!("{frame:04}")))),
        output: Output { is_one_instant: mark.is_some(), ..output.clone() },
    }))
}

/// The instants of a flat picture, as the slices of one file.
pub struct Film<'a> {
    pub engine: &'a Engine,
    pub set: &'a Set<'a>,
    pub layout: &'a Layout,
    pub progress: &'a mut Progress,
}

impl BandSource for Film<'_> {
    fn band_rows(&self, depth: Depth) -> u32 {
        self.layout.band_rows(self.set.recipe.output_channels().count() * depth.bytes())
    }

    fn stream<T: Send>(
        &mut self,
        depth: Depth,
        pack: impl Fn(Band) -> io::Result<T> + Sync,
        mut write: impl FnMut(T) -> io::Result<()>,
    ) -> io::Result<()> {
        let (engine, layout) = (self.engine, &Layout { slices: 0..1, ..self.layout.clone() });
        for slice in self.layout.slices.clone() {
            let painter = &engine.painter(&self.set.recipe.instant(slice)).map_err(io::Error::other)?;
            let stream = Stream { engine, painter, layout, progress: self.progress };
            Rendering::new(stream, self.set).stream(
                depth,
                |band| pack(Band { slice, ..band }),
                &mut write,
            )?;
        }
        Ok(())
    }

    fn check_cancelled(&mut self) -> io::Result<()> {
        self.engine.advance(self.progress, 0).map_err(io::Error::other)
    }
}
