//! The files of each map, and which of them one render writes together.

use std::path::{Path, PathBuf};

use super::{
    manifest::Manifest,
    options::Output,
    set::{Member, Set},
};
use crate::{
    depth::Depth,
    error::{Error, Result},
    output::{self, atomic, picture::Source},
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
    if maps.len() > 1 && output.atlas.is_some() {
        return Err(Error::Input("an atlas holds one map; render each with a command of its own".into()));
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
}

impl Job<'_> {
    pub fn map(&self) -> Map {
        self.set.recipe.map
    }

    pub fn source_depth(&self) -> Depth {
        output::source_depth(self.set.format, &self.set.blank_picture(&self.set.whole))
    }

    pub fn write(&self, Member { path, layout }: &Member, source: &mut impl Source) -> Result<()> {
        let (format, picture) = (self.set.format, &self.set.picture(layout));
        atomic::replace(path, |out| match atomic::is_special(path) {
            true => output::pour(format, picture, source, out),
            false => output::write(format, picture, source, out),
        })?;
        self.manifest.iter().try_for_each(|manifest| manifest.record(path))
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
