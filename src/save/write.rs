//! Rendering to files and pipes.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::{
    claim::Claim,
    feed::{Feed, feed},
    instants::{Film, Instant, each_instant},
    job::{Job, Round, each_map, file_name, rounds},
    manifest::Manifest,
    options::{Output, Saved},
    rendering::Rendering,
    resume,
    set::{Member, Set},
};
use crate::{
    codec::Codec,
    depth::Depth,
    engine::{Backend, Engine, Painter, Progress, Stream, row_parts},
    error::{Error, Result},
    output::{self, Format, atomic, vrt},
    program::MapSet,
    recipe::{Recipe, Region},
};

/// Bytes, in the unit that suits them.
fn amount(bytes: u64) -> String {
    match bytes as f64 {
        bytes @ ..1e6 => format!("{:.1} kB", bytes / 1e3),
        bytes @ ..1e9 => format!("{:.1} MB", bytes / 1e6),
        bytes => format!("{:.1} GB", bytes / 1e9),
    }
}

/// Refuses files whose size is known beforehand, if their disk cannot hold them.
fn check_space(set: &Set, members: &[Member], path: &Path) -> Result<()> {
    let sizes = members.iter().filter_map(|member| set.format.known_size(&set.blank_picture(&member.layout)));
    let needed = sizes.fold(0, u64::saturating_add);
    // The files of a set are replaced one by one, so the space of the old ones comes free on the way.
    let old = members.iter().skip(1).filter_map(|member| member.path.metadata().ok());
    #[cfg(any(unix, windows))]
    let free = fs4::available_space(atomic::folder(&atomic::target(path))).unwrap_or(u64::MAX);
    #[cfg(not(any(unix, windows)))]
    let free = u64::MAX;
    if needed > free && !atomic::is_special(path) && needed - free > old.map(|old| old.len()).sum() {
        let cause = format!("it needs {} and the disk has {} free", amount(needed), amount(free));
        let source = io::Error::new(io::ErrorKind::StorageFull, cause);
        return Err(Error::Write { path: path.into(), source });
    }
    Ok(())
}

/// The files of this run, and how many `resume` skips.
fn to_do(set: &Set, path: &Path) -> Result<(Vec<Member>, usize)> {
    atomic::check(path)?;
    Manifest::of(set).iter().try_for_each(Manifest::check_place)?;
    resume::check_shard(set)?;
    let in_shard = |(i, member)| set.output.shard.is_none_or(|shard| shard.has(i)).then_some(member);
    let mut members: Vec<_> = set.members().enumerate().filter_map(in_shard).collect();
    let all = members.len();
    members.iter().try_for_each(|member| set.recipe.check_is_no_image(&member.path))?;
    if set.output.resume {
        members = resume::unfinished(set, members)?;
    }
    members.iter().try_for_each(|member| atomic::check(&member.path))?;
    check_space(set, &members, path)?;
    let skipped = all - members.len();
    Ok((members, skipped))
}

/// `t.vrt`, unless that belongs to other tiles; then `t.png.vrt`, or at worst the set's own name.
fn vrt_path(set: &Set) -> PathBuf {
    let first_tile = file_name(&set.pattern.path(0, 0, 0));
    let is_ours = |path: &PathBuf| {
        !path.exists() || std::fs::read_to_string(path).is_ok_and(|text| vrt::lists(&text, &first_tile))
    };
    let names = ["vrt".into(), format!("{}.vrt", set.format)].map(|end: String| set.pattern.companion(&end));
    names.into_iter().find(is_ours).unwrap_or_else(|| set.pattern.extended("vrt"))
}

/// Every shard writes the same one, so none has to wait for another.
fn write_vrt(set: &Set) -> Result<Option<PathBuf>> {
    let readable =
        matches!(set.format, Format::Png | Format::Tiff | Format::Exr | Format::Jpeg | Format::Tga);
    if set.output.tiles.is_none() || set.whole.slices.len() > 1 || !readable {
        return Ok(None);
    }
    let (whole, origin, path) = (set.blank_picture(&set.whole), set.whole.region, vrt_path(set));
    let tiles = set.members().map(|Member { path, layout }| {
        let place = Region { x: layout.region.x - origin.x, y: layout.region.y - origin.y, ..layout.region };
        (file_name(&path), place)
    });
    atomic::replace(&path, |out| {
        vrt::write(&whole, whole.depth == Depth::F32 || set.format == Format::Exr, tiles, out)
    })?;
    Ok(Some(path))
}

/// The set of a render to a pipe, which has one nameless member.
fn piped<'a>(recipe: &'a Recipe, output: &'a Output) -> Result<Set<'a>> {
    if output.format.is_none() {
        return Err(Error::Input(
            "a pipe has no extension to tell its format by; add --format png, for example".into(),
        ));
    }
    if !output.maps.is_empty() {
        return Err(Error::Input("a set of maps cannot go into a pipe; name them as in t_{map}.png".into()));
    }
    if output.tiles.is_some() {
        return Err(Error::Input("tiles cannot go into a pipe; name them as in t_{x}_{y}.png".into()));
    }
    Set::new(recipe, Path::new("-"), output)
}

/// A failure in the middle of replacing tiles or frames.
fn told_as_mixed(error: Error) -> Error {
    let Error::Write { path, source } = error else { return error };
    let cause =
        format!("{source}, so this set may now mix new files with old ones, until it is rendered again");
    Error::Write { path, source: io::Error::new(source.kind(), cause) }
}

fn dearest(codecs: impl Iterator<Item = Codec>) -> Codec {
    codecs.max_by_key(|&codec| codec as u8).unwrap_or_default()
}

impl Output {
    /// Makes every check that [`Engine::save`] makes before it renders, or with no path those of
    /// [`Engine::write`]. It touches no file and needs no back end.
    pub fn check(&self, recipe: &Recipe, path: Option<&Path>) -> Result<()> {
        let Some(path) = path else { return piped(recipe, self).map(drop) };
        each_instant(recipe, path, self)?.try_for_each(|Instant { recipe, path, output }| {
            let maps = each_map(&resume::as_begun(&recipe, &path, &output), &path, &output)?;
            maps.iter()
                .try_for_each(|(recipe, path)| to_do(&Set::new(recipe, path, &output)?, path).map(drop))
        })
    }
}

impl Engine {
    /// Renders to a file, in memory that does not grow with its height. With `{x}` and `{y}`, `{frame}`,
    /// `{face}`, `{time}` or `{map}` in its name, `path` stands for a set of files.
    ///
    /// A file is written beside its target and renamed when whole, so a failure leaves the old one. A set of maps or of a
    /// cube's faces is replaced all together or not at all. A set that another run is writing is refused, unless both are shards of it.
    ///
    /// ```
    /// use wgpu_perlin::{Backend, Depth, Engine, Output, Recipe};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("height.png");
    /// let recipe = Recipe::new(1009).octaves(8);
    /// Engine::new(Backend::Auto)?.save(&recipe, &path, &Output::default().depth(Depth::U16))?;
    /// assert_eq!(Recipe::open(&path)?, recipe);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, recipe: &Recipe, path: impl AsRef<Path>, output: &Output) -> Result<Saved> {
        each_instant(recipe, path.as_ref(), output)?.try_fold(
            Saved::default(),
            |saved, Instant { recipe, path, output }| {
                let more = self.save_set(&resume::as_begun(&recipe, &path, &output), &path, &output)?;
                Ok(Saved {
                    written: saved.written + more.written,
                    skipped: saved.skipped + more.skipped,
                    ..more
                })
            },
        )
    }

    fn save_set(&self, recipe: &Recipe, path: &Path, output: &Output) -> Result<Saved> {
        let maps = each_map(recipe, path, output)?;
        let sets =
            maps.iter().map(|(recipe, path)| Set::new(recipe, path, output)).collect::<Result<Vec<_>>>()?;
        let codec = dearest(sets.iter().map(Set::codec));
        let engine = &self.counting(codec).for_recipe(recipe)?;
        let (mut jobs, mut claims, mut saved) = (Vec::new(), Vec::new(), Saved::default());
        for (mut set, (_, path)) in sets.into_iter().zip(&maps) {
            if !set.is_one_file() {
                engine
                    .settle(set.recipe, output::source_depth(set.format, &set.blank_picture(&set.whole)))?;
                set.maker = Some(engine.maker());
            }
            if !set.is_one_file() || maps.len() > 1 {
                claims.push(Claim::new(&set, engine.backend())?);
            }
            let (members, skipped) = to_do(&set, path)?;
            (saved.written, saved.skipped) = (saved.written + members.len(), saved.skipped + skipped);
            jobs.push(Job { manifest: Manifest::of(&set), set, members, staged: Default::default() });
        }
        for job in &jobs {
            if output.resume {
                resume::sweep(&job.members);
            }
            job.manifest.iter().try_for_each(Manifest::start)?;
        }
        // Maps share a render if their encoders ask for the same depth, unless each is an atlas or a film, or the GPU compresses each.
        let is_apart = output.atlas.is_some()
            || jobs.iter().any(|job| job.set.is_film())
            || (codec != Codec::None && engine.backend() == Backend::Gpu);
        let at_depth =
            |&depth: &Depth| jobs.iter().filter(move |job| job.source_depth() == depth).map(Job::map);
        let sets =
            Depth::ALL.iter().flat_map(|depth| self.map_sets(&at_depth(depth).collect::<Vec<_>>(), is_apart));
        let work: Vec<_> =
            sets.map(|maps| (maps, rounds(&jobs, maps))).filter(|(_, rounds)| !rounds.is_empty()).collect();
        let total = work.iter().flat_map(|(_, rounds)| rounds).map(|round| round[0].1.layout.texels()).sum();
        if total > 0 {
            let (recipe, progress) = (&self.baked(recipe)?, &mut Progress { done: 0, total });
            let replaces = |job: &Job| {
                !job.set.is_all_or_none() && job.members.iter().any(|member| member.path.exists())
            };
            let may_mix = !output.resume && jobs.iter().any(replaces);
            let rendered = work
                .iter()
                .try_for_each(|(maps, rounds)| engine.save_rounds(recipe, *maps, rounds, progress));
            rendered.map_err(|error| if may_mix { told_as_mixed(error) } else { error })?;
            jobs.iter().try_for_each(Job::commit)?;
        }
        for job in jobs.iter().rev() {
            saved.vrt = write_vrt(&job.set)?;
        }
        Ok(saved)
    }

    /// As [`for_recipe`](Self::for_recipe), where the render goes to a file. A GPU wins sooner if it compresses too.
    pub fn for_output(&self, recipe: &Recipe, output: &Output, format: Format) -> Result<Self> {
        let maps = if output.maps.is_empty() { &[recipe.map][..] } else { &output.maps };
        self.counting(dearest(maps.iter().map(|&map| output.codec_for(&recipe.for_map(map), format))))
            .for_recipe(recipe)
    }

    fn counting(&self, codec: Codec) -> Self {
        let mut engine = self.clone();
        engine.codec = codec;
        engine
    }

    fn save_rounds(
        &self,
        recipe: &Recipe,
        maps: MapSet,
        rounds: &[Round],
        progress: &mut Progress,
    ) -> Result<()> {
        let painter = &Painter::of_maps(self, recipe, maps)?;
        for round in rounds {
            let (job, member) = round[0];
            let mut stream = Stream { engine: self, painter, layout: &member.layout, progress };
            if job.set.is_film() {
                job.write(
                    member,
                    &mut Film { engine: self, set: &job.set, layout: &member.layout, progress },
                )?;
            } else if maps.iter().count() == 1 {
                job.write(member, &mut Rendering::new(stream, &job.set))?;
            } else {
                let writer = |(map, part)| {
                    let &(job, member) = round.iter().find(|(job, _)| job.map() == map)?;
                    Some((part, move |source: &mut Feed| job.write(member, source)))
                };
                let writers =
                    row_parts(recipe, maps, member.layout.size()[0]).into_iter().filter_map(writer).collect();
                feed(&mut stream, job.source_depth(), writers)?;
            }
            if !job.set.is_all_or_none() {
                round.iter().try_for_each(|(job, _)| job.commit())?;
            }
        }
        Ok(())
    }

    /// Renders one picture to any writer, and flushes it. `output` must name the format.
    ///
    /// TIFF, OpenEXR and KTX2 need to seek, so they pass through a temporary file.
    pub fn write(&self, recipe: &Recipe, writer: impl Write, output: &Output) -> Result<()> {
        self.write_set(&piped(recipe, output)?, writer)
    }

    /// The same of an animation's first frame alone.
    pub(crate) fn write_first_frame(
        &self,
        recipe: &Recipe,
        writer: impl Write,
        output: &Output,
    ) -> Result<()> {
        let mut set = piped(recipe, output)?;
        set.whole.slices = 0..1;
        self.write_set(&set, writer)
    }

    fn write_set(&self, set: &Set, writer: impl Write) -> Result<()> {
        let recipe = set.recipe;
        let progress = &mut Progress { done: 0, total: set.whole.texels() };
        let engine = &self.counting(set.codec());
        let (picture, layout, mut out) =
            (&set.picture(&set.whole), &set.whole, io::BufWriter::with_capacity(1 << 16, writer));
        let poured = if set.is_film() {
            output::pour(set.format, picture, &mut Film { engine, set, layout, progress }, &mut out)
        } else {
            let stream = Stream { engine, painter: &engine.painter(recipe)?, layout, progress };
            output::pour(set.format, picture, &mut Rendering::new(stream, set), &mut out)
        };
        poured.and_then(|()| out.flush()).map_err(atomic::blame("the output"))
    }
}
