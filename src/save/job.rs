//! The files of each map, and which of them one render writes together.

use std::{
    io::Write,
    path::{Path, PathBuf},
    sync::Mutex,
};

use super::{
    manifest::Manifest,
    options::Output,
    seal::seal,
    set::{Member, Set},
};
use crate::{
    depth::Depth,
    error::{Error, Result},
    lock::lock,
    output::{
        self,
        atomic::{self, Staged},
        picture::BandSource,
    },
    program::MapSet,
    recipe::{Map, Recipe},
};

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The recipe and the path of each map.
pub fn each_map(recipe: &Recipe, path: &Path, output: &Output) -> Result<Vec<(Recipe, PathBuf)>> {
    const MAP: &str = "{map}";
    let (name, maps) = (file_name(path), &output.maps);
    if maps.len() > 1 && !name.contains(MAP) {
        return Err(Error::Input(format!("several maps need {MAP} in the file's name, as in t_{MAP}.png")));
    }
    if let Some(twice) = maps.iter().find(|&map| maps.iter().filter(|&other| other == map).count() > 1) {
        return Err(Error::Input(format!("the map {twice} is given twice; keep one")));
    }
    let recipes = if maps.is_empty() {
        vec![recipe.clone()]
    } else {
        maps.iter().map(|&map| recipe.for_map(map)).collect()
    };
    let path_of = |map: Map| {
        if name.contains(MAP) { path.with_file_name(name.replace(MAP, map.name())) } else { path.into() }
    };
    Ok(recipes.into_iter().map(|recipe| (recipe.clone(), path_of(recipe.map))).collect())
}

/// One map's files, and those of them that are still to do.
pub struct Job<'a> {
    pub set: Set<'a>,
    pub manifest: Option<Manifest>,
    pub members: Vec<Member>,
    /// Whole files that wait for the rest of their set.
    pub staged: Mutex<Vec<Staged>>,
}

impl Job<'_> {
    pub fn map(&self) -> Map {
        self.set.recipe.map
    }

    pub fn source_depth(&self) -> Depth {
        output::source_depth(self.set.format, &self.set.blank_picture(&self.set.whole))
    }

    pub fn write(&self, Member { path, layout }: &Member, source: &mut impl BandSource) -> Result<()> {
        let (format, picture) = (self.set.format, &self.set.picture(layout));
        let staged = Staged::new(path, |out| {
            if atomic::is_special(path) {
                return output::pour(format, picture, source, out);
            }
            output::write(format, picture, source, out)?;
            if self.set.is_sealed() { out.flush().and_then(|()| seal(out.get_ref())) } else { Ok(()) }
        })?;
        lock(&self.staged).push(staged);
        Ok(())
    }

    /// Puts the files that are whole in their places.
    pub fn commit(&self) -> Result<()> {
        for staged in lock(&self.staged).drain(..) {
            let path = staged.path.clone();
            staged.commit()?;
            self.manifest.iter().try_for_each(|manifest| manifest.record(&path))?;
        }
        Ok(())
    }
}

/// The files that are to do at one place in their sets, such as one tile of each map. There is at least one.
pub type Round<'a> = Vec<(&'a Job<'a>, &'a Member)>;

pub fn rounds<'a>(jobs: &'a [Job<'a>], maps: MapSet) -> Vec<Round<'a>> {
    let own = jobs.iter().filter(|job| maps.iter().any(|map| map == job.map()));
    let mut waiting: Vec<_> = own.map(|job| (job, job.members.iter().peekable())).collect();
    let round = |Member { layout, .. }| -> Round {
        let due = waiting
            .iter_mut()
            .filter_map(|(job, members)| Some((*job, members.next_if(|member| member.layout == layout)?)));
        due.collect()
    };
    jobs.iter()
        .take(1)
        .flat_map(|job| job.set.members())
        .map(round)
        .filter(|round| !round.is_empty())
        .collect()
}
