//! Compares a set of files: each tile or frame against the reference, and each tile's edges against its neighbours'.

use std::{
    collections::HashMap,
    hash::{DefaultHasher, Hasher},
    path::Path,
};

use super::{
    comparison::Comparison,
    report::Report,
    stored::{FileJudge, check_fit},
};
use crate::{
    codec::Codec,
    engine::{Layout, Rows},
    error::{Error, Result},
    output::picture::Stored,
    recipe::{Recipe, Region},
    save::{found::FoundSet, memo, set::Member},
};

/// The four edges of one tile that its neighbours have too, each with a hash of its samples.
struct Edges {
    tile: Region,
    edges: Vec<(Region, DefaultHasher)>,
}

impl Edges {
    fn new(tile @ Region { x, y, width, height }: Region, overlap: u32) -> Self {
        let (columns, rows) = (overlap.min(width), overlap.min(height));
        let mut regions = vec![
            Region { width: columns, ..tile },
            Region { x: x + width - columns, width: columns, ..tile },
            Region { height: rows, ..tile },
            Region { y: y + height - rows, height: rows, ..tile },
        ];
        regions.retain(|region| region.area() > 0 && *region != tile);
        Self { tile, edges: regions.into_iter().map(|region| (region, DefaultHasher::new())).collect() }
    }

    fn add(&mut self, rows: Rows, samples: &[f32]) {
        let row_length = samples.len() / rows.count as usize;
        let channels = row_length / self.tile.width as usize;
        for (y, row) in (self.tile.y + rows.y..).zip(samples.chunks_exact(row_length)) {
            for (edge, hasher) in
                self.edges.iter_mut().filter(|(edge, _)| (edge.y..edge.y + edge.height).contains(&y))
            {
                hasher.write(bytemuck::cast_slice(
                    &row[(edge.x - self.tile.x) as usize * channels..][..edge.width as usize * channels],
                ));
            }
        }
    }
}

/// The edges whose neighbour has not come yet, by their first slice and their texels.
#[derive(Default)]
struct Joins<'a> {
    waiting: HashMap<(u32, [u32; 4]), (u64, &'a Path)>,
    count: usize,
}

impl<'a> Joins<'a> {
    /// Gives the neighbours that differ from this tile.
    fn add(&mut self, member: &'a Member, edges: Edges) -> Vec<&'a Path> {
        let mut differing = Vec::new();
        for (Region { x, y, width, height }, hasher) in edges.edges {
            let key = (member.layout.slices.start, [x, y, width, height]);
            let Some((hash, neighbour)) = self.waiting.remove(&key) else {
                self.waiting.insert(key, (hasher.finish(), &member.path));
                continue;
            };
            self.count += 1;
            differing.extend((hash != hasher.finish()).then_some(neighbour));
        }
        differing
    }
}

/// Opens a file of the set, or says why it is not the one that belongs there.
fn open(
    recipe: &Recipe,
    set: &FoundSet,
    member @ Member { path, layout }: &Member,
) -> Result<Stored, String> {
    let stored = set
        .open(member)
        .map_err(|error| format!("cannot read {path:?}: {error}; finish the set with --resume"))?;
    match stored.recipe.as_deref().and_then(memo::layout) {
        _ if !stored.is_whole => {
            Err(format!("{path:?} has not the length that it should; render it again with --resume"))
        }
        Some(Layout { region, slices, .. }) if (region, &slices) != (layout.region, &layout.slices) => {
            Err(format!(
                "{path:?} holds the region {region} of slices {slices:?}, where the set needs {} of {:?}; if the set is of a region, give that",
                layout.region, layout.slices
            ))
        }
        _ => check_fit(recipe, layout, &stored, path).map(|()| stored).map_err(|error| error.to_string()),
    }
}

impl Comparison {
    pub(super) fn set(&self, recipe: &Recipe, set: &FoundSet, path: &Path) -> Result<Report> {
        let only = self.region_within(recipe, &set.whole, path)?;
        let first = set.members.iter().find_map(|member| open(recipe, set, member).ok());
        let first = first.map_or_else(|| open(recipe, set, &set.members[0]), Ok).map_err(Error::Input)?;
        let kind = |stored: &Stored| (stored.channels, stored.depth, stored.is_half, stored.codec);
        // Blocks lose a little, each in its own way, and an atlas has its frames' edges inside it.
        let overlap = if first.codec == Codec::None && set.whole.atlas.is_none() { set.overlap } else { 0 };
        let (mut files, mut joins) = (FileJudge::new(self, recipe, &set.whole, &first)?, Joins::default());

        let (mut faults, mut file_count) = (Vec::new(), 0);
        for member @ Member { path, layout } in
            set.members.iter().filter(|member| only.overlap(member.layout.region).area() > 0)
        {
            let (mut edges, wrong_before) =
                (Edges::new(layout.region, overlap), files.judge.report.wrong_texels);
            files.judge.corner = [layout.region.x - set.whole.region.x, layout.region.y - set.whole.region.y];
            let judged = open(recipe, set, member).and_then(|stored| match kind(&stored) == kind(&first) {
                true => files
                    .read(stored, layout, only.overlap(layout.region), |rows, samples| {
                        edges.add(rows, samples)
                    })
                    .map_err(|error| format!("cannot read {path:?}: {error}; render it again with --resume")),
                false => {
                    Err(format!("{path:?} has another depth or codec than the rest; render the set again"))
                }
            });
            file_count += 1;
            match judged {
                Err(fault) => faults.push(fault),
                Ok(()) if files.judge.report.wrong_texels > wrong_before => {
                    faults.push(format!("{path:?} has texels beyond the tolerance; remove it, and finish the set with --resume"));
                }
                Ok(()) => faults.extend(joins.add(member, edges).into_iter().map(|neighbour| {
                    format!("{neighbour:?} and {path:?} differ in the texels that they share; render the set on one back end")
                })),
            }
        }
        let report =
            files.finish(format!("{}: {file_count} files and {} joins", path.display(), joins.count));
        let more =
            if faults.len() > 1 { format!(" (and {} more faults)", faults.len() - 1) } else { String::new() };
        Ok(Report {
            failure: faults.first().map(|fault| format!("{fault}{more}")).or(report.failure),
            ..report
        })
    }
}
