//! The file beside a set whose format cannot hold a recipe, such as `t.r16.toml`.
//!
//! It is the recipe, and then a comment line with the checksum of each file that has been finished.
//! Names, lengths and dates cannot tell whose a raw tile is once it has been copied; its bytes can.

use std::{
    collections::HashSet,
    fs::{self, File},
    io::{self, BufReader, Write},
    path::{Path, PathBuf},
};

use zlib_rs::crc32::crc32;

use super::{
    memo,
    options::{Atlas, Output},
    pattern::Pattern,
    revision, seal,
    set::Set,
};
use crate::{
    codec::Codec,
    error::{Error, Result},
    output::{Format, atomic},
    recipe::limits,
};

const FINISHED: &str = "# finished ";
const MAKER: &str = "# by ";

pub struct Manifest {
    pub path: PathBuf,
    /// The recipe and the layout.
    heading: String,
    /// The same with the codec that it may have been begun with.
    former_heading: Option<String>,
    /// The line that names the back end.
    maker: Option<String>,
    /// What checksums start from. It differs where a release has corrected the texels, so that older files are
    /// rendered again.
    first_checksum: u32,
}

/// Whether `line` is the last of some manifest's heading.
fn is_layout(line: &str) -> bool {
    let without_codec = line.split_once(" codec ").map_or(line, |(before, _)| before);
    without_codec.replace(|character: char| character.is_ascii_digit(), "") == "# depth , tiles x, overlap "
}

/// The bytes of a recipe file, or of a manifest up to its list of files, which may be longer than any recipe.
pub fn recipe_length(bytes: &[u8]) -> usize {
    let mut length = 0;
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        length += line.len();
        if str::from_utf8(line).is_ok_and(|line| is_layout(line.trim_end_matches('\n')))
            && bytes.len() > limits::TEXT
        {
            break;
        }
    }
    length
}

impl Manifest {
    /// `None` if the set needs none.
    pub fn of(set: &Set) -> Option<Self> {
        if set.is_one_file() || set.format.has_recipe() {
            return None;
        }
        let whole = set.picture(&set.whole);
        let [width, height] = set.output.tiles.unwrap_or([whole.width, whole.height]);
        let layout = format!("depth {}, tiles {width}x{height}, overlap {}", whole.depth, set.output.overlap);
        let heading = |codec: Codec| {
            let codec = if codec == Codec::None { String::new() } else { format!(" codec {codec}") };
            format!("{}\n# {layout}{codec}\n", whole.recipe)
        };
        // The first revision shows in the heading.
        let revision = revision::of(set.recipe, &whole, set.format).saturating_sub(1);
        Some(Self {
            path: Self::path(&set.pattern, set.format),
            first_checksum: crc32(revision, heading(whole.codec).as_bytes()),
            heading: heading(whole.codec),
            former_heading: revision::former_codec(&whole, set.output).map(heading),
            maker: set.maker.as_ref().map(|maker| format!("{MAKER}{maker}")),
        })
    }

    pub fn path(pattern: &Pattern, format: Format) -> PathBuf {
        pattern.companion(&format!("{format}.toml"))
    }

    /// The options that the set with this manifest was written with, as far as they place its texels.
    pub fn output_in(text: &str, is_tiled: bool) -> Option<Output> {
        let (line, layout) = (text.lines().find(|line| is_layout(line))?, memo::layout(text)?);
        let words: Vec<_> = line.split([' ', ',', 'x']).filter(|word| !word.is_empty()).collect();
        let ["#", "depth", depth, "tiles", width, height, "overlap", overlap, ..] = words[..] else {
            return None;
        };
        Some(Output {
            depth: Some(depth.parse().ok()?),
            tiles: Some([width.parse().ok()?, height.parse().ok()?]).filter(|_| is_tiled),
            overlap: overlap.parse().ok()?,
            region: Some(layout.region),
            atlas: layout.atlas.map(Atlas::Columns),
            ..Output::default()
        })
    }

    /// The lines after the heading, or `None` if the manifest on the disk is not this set's.
    pub fn entries(&self) -> Option<HashSet<String>> {
        let text = fs::read_to_string(&self.path).ok()?;
        let rest =
            text.strip_prefix(&self.heading).or_else(|| text.strip_prefix(self.former_heading.as_ref()?))?;
        Some(rest.lines().map(String::from).collect())
    }

    /// The back ends that have written to the set.
    pub fn makers(entries: &HashSet<String>) -> impl Iterator<Item = &str> {
        entries.iter().filter_map(|line| line.strip_prefix(MAKER))
    }

    /// Refuses to take the place of a file that is no set's manifest, such as the user's own recipe.
    pub fn check_place(&self) -> Result<()> {
        let bytes = fs::read(&self.path).unwrap_or_default();
        if bytes.is_empty() || String::from_utf8_lossy(&bytes).lines().any(is_layout) {
            return Ok(());
        }
        Err(Error::Input(format!(
            "{:?} would be lost, because this set lists its finished files under that name; move it, or name the set differently",
            self.path
        )))
    }

    /// Writes it, unless it is there already from this back end: other shards may be adding to it.
    pub fn start(&self) -> Result<()> {
        let is_ours = |line: &String| !line.starts_with(MAKER) || Some(line) == self.maker.as_ref();
        let is_current = fs::read_to_string(&self.path).is_ok_and(|text| text.starts_with(&self.heading));
        let entries = self.entries().filter(|entries| is_current && entries.iter().all(is_ours));
        if entries.is_none() {
            atomic::replace(&self.path, |out| out.write_all(self.heading.as_bytes()))?;
        }
        let unlisted = self
            .maker
            .iter()
            .filter(|maker| entries.as_ref().is_none_or(|entries| !entries.contains(*maker)));
        unlisted.into_iter().try_for_each(|line| self.append(line))
    }

    /// In one write, so that the lines of shards do not mix.
    fn append(&self, line: &str) -> Result<()> {
        let manifest = File::options().append(true).open(&self.path);
        manifest
            .and_then(|mut manifest| manifest.write_all(format!("{line}\n").as_bytes()))
            .map_err(atomic::blame(&self.path))
    }

    /// The line for `file` as it now is. The checksum covers the heading too, so a line that lands in
    /// another recipe's manifest matches nothing there.
    pub fn entry(&self, file: &Path) -> io::Result<String> {
        let reader = BufReader::with_capacity(1 << 20, File::open(file)?);
        let (checksum, length) = seal::checksum(reader, self.first_checksum)?;
        let name = file.file_name().unwrap_or_default();
        Ok(format!("{FINISHED}{name:?}: {length} bytes, CRC {checksum:08x}"))
    }

    /// Notes that `file` is finished.
    pub fn record(&self, file: &Path) -> Result<()> {
        self.append(&self.entry(file).map_err(atomic::blame(file))?)
    }
}
