//! A set that lies on the disk, found by its `.vrt` or by the name that it was rendered to.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use super::{
    manifest::Manifest,
    memo,
    options::{Atlas, Output},
    pattern::{Pattern, X},
    set::{Member, Set},
};
use crate::{
    engine::Layout,
    error::{Error, Result},
    output::{
        self, Format,
        picture::{Picture, Stored},
        raw, vrt,
    },
    recipe::{Recipe, Region, advice::checked_region},
};

pub struct FoundSet {
    /// Those that it should have. There is at least one.
    pub members: Vec<Member>,
    pub whole: Layout,
    /// Texels that neighbouring tiles share.
    pub overlap: u32,
    /// What the files hold, if their format cannot say.
    bare: Option<(Format, Picture)>,
}

fn is_vrt(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vrt"))
}

fn pattern_of_set(path: &Path) -> Option<Pattern<'_>> {
    Pattern::new(path).ok().filter(|pattern| pattern.is_of_set() && !path.is_file())
}

fn unreadable(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::Input(format!("cannot read {path:?}: {why}"))
}

/// Each with its place in the mosaic.
fn listed_tiles(path: &Path) -> Result<Vec<(PathBuf, Region)>> {
    let text = fs::read_to_string(path).map_err(|error| unreadable(path, error))?;
    let tiles = vrt::read(&text).filter(|tiles| !tiles.is_empty());
    let tiles = tiles.ok_or_else(|| {
        unreadable(path, "it lists no tiles as perlin does; name them, as in t_{x}_{y}.png")
    })?;
    Ok(tiles.into_iter().map(|(name, place)| (path.with_file_name(name), place)).collect())
}

/// The file that has the recipe of the set that `path` names, if it names one.
pub fn recipe_file(path: &Path) -> Result<Option<PathBuf>> {
    if is_vrt(path) {
        let mut tiles = listed_tiles(path)?.into_iter().map(|(tile, _)| tile);
        return tiles
            .find(|tile| tile.exists())
            .map(Some)
            .ok_or_else(|| unreadable(path, "none of its tiles is there; put them beside it"));
    }
    let Some(pattern) = pattern_of_set(path) else { return Ok(None) };
    let format = Format::of(path)?;
    Ok(Some(if format.has_recipe() { pattern.path(0, 0, 0) } else { Manifest::path(&pattern, format) }))
}

fn layout_in(tile: &Path) -> Result<Layout> {
    let memo = output::read(tile).map_err(|error| unreadable(tile, error))?.recipe;
    let layout = memo.as_deref().and_then(memo::layout);
    layout.ok_or_else(|| {
        unreadable(tile, "it does not say where it lies; compare each file by itself, with --region")
    })
}

/// How far the `second` tile, to the right or below, reaches back over the `first`.
fn overlap(first: Region, second: Region) -> u32 {
    let shared = first.overlap(second);
    if second.y == first.y { shared.width } else { shared.height }
}

/// The options of a set whose files remember their places.
fn output_of_files(pattern: &Pattern, region: Option<Region>) -> Result<Output> {
    let first = layout_in(&pattern.path(0, 0, 0))?;
    let output = Output { region, atlas: first.atlas.map(Atlas::Columns), ..Output::default() };
    if !pattern.has(X) {
        return Ok(output.region(first.region));
    }
    let second = layout_in(&pattern.path(1, 0, 0)).or_else(|_| layout_in(&pattern.path(0, 1, 0)));
    let overlap = second.map_or(0, |second| overlap(first.region, second.region));
    Ok(output
        .overlap(overlap)
        .tiles([first.region.width, first.region.height].map(|side| side.max(overlap + 1))))
}

impl FoundSet {
    /// `None` if `path` names one file. `region` is the part of the texture that a set of tiles was rendered for.
    pub fn new(recipe: &Recipe, path: &Path, region: Option<Region>) -> Result<Option<Self>> {
        if is_vrt(path) {
            return Self::of_vrt(recipe, path).map(Some);
        }
        let Some(pattern) = pattern_of_set(path) else { return Ok(None) };
        let format = Format::of(path)?;
        let output = if format.has_recipe() {
            output_of_files(&pattern, region)?
        } else {
            let manifest = Manifest::path(&pattern, format);
            let text = fs::read_to_string(&manifest).map_err(|error| unreadable(&manifest, error))?;
            Manifest::output_in(&text, pattern.has(X))
                .ok_or_else(|| unreadable(&manifest, "it is no set's manifest; render the set again"))?
        };
        let set = Set::new(recipe, path, &output)?;
        let bare =
            (format.is_raw() || format == Format::Npy).then(|| (format, set.blank_picture(&set.whole)));
        Ok(Some(Self { members: set.members().collect(), whole: set.whole, overlap: output.overlap, bare }))
    }

    fn of_vrt(recipe: &Recipe, path: &Path) -> Result<Self> {
        let tiles = listed_tiles(path)?;
        let (known, place) = tiles.iter().find(|(tile, _)| tile.exists()).unwrap_or(&tiles[0]);
        let known = layout_in(known)?.region;
        let (left, top) = (known.x.saturating_sub(place.x), known.y.saturating_sub(place.y));
        let member = |(tile, place): &(PathBuf, Region)| {
            let region = Region { x: left.saturating_add(place.x), y: top.saturating_add(place.y), ..*place };
            Ok(Member {
                path: tile.clone(),
                layout: Layout::new(recipe, checked_region(recipe, Some(region))?),
            })
        };
        let members = tiles.iter().map(member).collect::<Result<Vec<_>>>()?;
        let regions = members.iter().map(|member| member.layout.region);
        let (right, bottom) = regions.clone().fold((0, 0), |(right, bottom), region| {
            (right.max(region.x + region.width), bottom.max(region.y + region.height))
        });
        let overlap =
            regions.clone().zip(regions.skip(1)).next().map_or(0, |(first, second)| overlap(first, second));
        Ok(Self {
            whole: Layout::new(recipe, Region::new(left, top, right - left, bottom - top)),
            members,
            overlap,
            bare: None,
        })
    }

    pub fn open(&self, member: &Member) -> io::Result<Stored> {
        let Some((format, whole)) = &self.bare else { return output::read(&member.path) };
        let [width, height, slices] = member.layout.size();
        let picture = Picture { width, height, slices, ..whole.clone() };
        let header = if *format == Format::Npy { raw::npy_header(&picture) } else { Vec::new() };
        raw::read(Box::new(File::open(&member.path)?), &header, &picture)
    }
}
