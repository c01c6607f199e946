//! The file beside a set whose format cannot hold a recipe, such as `t.r16.toml`.
//!
//! It is the recipe, and then a comment line with the checksum of each file that has been finished.
//! Names, lengths and dates cannot tell whose a raw tile is once it has been copied; its bytes can.

use std::{
    collections::HashSet,
    fs::{self, File},
    io::{self, BufRead, BufReader, Write},
    path::{Path, PathBuf},
};

use zlib_rs::crc32::crc32;

use super::{memo, set::Set};
use crate::{
    codec::Codec,
    error::{Error, Result},
    output::atomic,
};

const FINISHED: &str = "# finished ";

pub struct Manifest {
    pub path: PathBuf,
    /// The recipe and the layout.
    heading: String,
    /// What checksums start from. It differs where a release has corrected the texels, so that older files are
    /// rendered again.
    first_checksum: u32,
}

/// Whether `line` is the last of some manifest's heading.
fn is_layout(line: &str) -> bool {
    let without_codec = line.split_once(" codec ").map_or(line, |(before, _)| before);
    without_codec.replace(|character: char| character.is_ascii_digit(), "") == "# depth , tiles x, overlap "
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
        let path = set.pattern.companion(&format!("{}.toml", set.format));
        let codec =
            if whole.codec == Codec::None { String::new() } else { format!(" codec {}", whole.codec) };
        let heading = format!("{}\n# {layout}{codec}\n", whole.recipe);
        let first_checksum = crc32(memo::is_shaded_cube(set.recipe).into(), heading.as_bytes());
        Some(Self { path, heading, first_checksum })
    }

    /// The lines for finished files, or `None` if the manifest on the disk is not this set's.
    pub fn entries(&self) -> Option<HashSet<String>> {
        let text = fs::read_to_string(&self.path).ok()?;
        Some(text.strip_prefix(&self.heading)?.lines().map(String::from).collect())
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

    /// Writes it, unless it is there already: other shards may be adding to it.
    pub fn start(&self) -> Result<()> {
        if self.entries().is_some() {
            return Ok(());
        }
        atomic::replace(&self.path, |out| out.write_all(self.heading.as_bytes()))
    }

    /// The line for `file` as it now is. The checksum covers the heading too, so a line that lands in
    /// another recipe's manifest matches nothing there.
    pub fn entry(&self, file: &Path) -> io::Result<String> {
        let mut reader = BufReader::with_capacity(1 << 20, File::open(file)?);
        let (mut checksum, mut length) = (self.first_checksum, 0);
        while let bytes @ [_, ..] = reader.fill_buf()? {
            let count = bytes.len();
            (checksum, length) = (crc32(checksum, bytes), length + count as u64);
            reader.consume(count);
        }
        let name = file.file_name().unwrap_or_default();
        Ok(format!("{FINISHED}{name:?}: {length} bytes, CRC {checksum:08x}"))
    }

    /// Notes that `file` is finished, in one write, so that the lines of shards do not mix.
    pub fn record(&self, file: &Path) -> Result<()> {
        let line = self.entry(file).map_err(atomic::blame(file))? + "\n";
        let manifest = File::options().append(true).open(&self.path);
        manifest
            .and_then(|mut manifest| manifest.write_all(line.as_bytes()))
            .map_err(atomic::blame(&self.path))
    }
}
