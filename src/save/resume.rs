//! Which files of a set are finished.
//!
//! A file that exists was whole when it was renamed into place. What remains is to know whose it is.
//! Most formats carry their recipe. For the others a manifest beside the set does, and a file counts
//! only if it is no older than the manifest.

use std::{
    collections::HashSet,
    fs,
    io::{self, Read, Seek, SeekFrom, Write},
    path::Path,
    time::SystemTime,
};

use super::set::{Member, Set};
use crate::{
    error::{Error, Result},
    output::{self, Format, atomic},
};

fn foreign(path: &Path) -> Error {
    Error::Input(format!(
        "{path:?} is from another recipe or layout; resume with the same flags, use another name, or drop --resume to overwrite"
    ))
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

fn manifest_text(set: &Set) -> String {
    let whole = set.picture(&set.whole);
    let [width, height] = set.output.tiles.unwrap_or([whole.width, whole.height]);
    format!(
        "{}\n# depth {}, tiles {width}x{height}, overlap {}\n",
        whole.recipe, whole.depth, set.output.overlap
    )
}

fn manifest_path(set: &Set) -> std::path::PathBuf {
    set.pattern.companion(&format!("{}.toml", set.format))
}

fn has_current_manifest(set: &Set) -> bool {
    fs::read_to_string(manifest_path(set)).is_ok_and(|text| text == manifest_text(set))
}

/// Writes the manifest if the set needs one, unless it is there already and so keeps its date.
pub fn write_manifest(set: &Set) -> Result<()> {
    if set.is_one_file() || set.format.has_recipe() || has_current_manifest(set) {
        return Ok(());
    }
    atomic::replace(&manifest_path(set), |out| out.write_all(manifest_text(set).as_bytes()))
}

/// A power cut, or a copy between machines that was stopped, can leave a file short.
fn is_cut_short(set: &Set, member: &Member) -> io::Result<bool> {
    let mut file = fs::File::open(&member.path)?;
    if set.format == Format::Png {
        let mut end = [0; 4];
        file.seek(SeekFrom::End(-8)).and_then(|_| file.read_exact(&mut end))?;
        return Ok(&end != b"IEND");
    }
    Ok(file.metadata()?.len() < set.format.known_size(&set.blank_picture(&member.layout)).unwrap_or(1))
}

/// Shards' files get copied together, which loses their dates, so old ones must not lie among them.
pub fn check_shard(set: &Set) -> Result<()> {
    let path = manifest_path(set);
    if set.output.shard.is_some() && !set.format.has_recipe() && path.exists() && !has_current_manifest(set) {
        return Err(Error::Input(format!(
            "{path:?} is from another recipe or layout; remove it and its files, or use another name"
        )));
    }
    Ok(())
}

/// Those of `members` that are still to do.
pub fn unfinished(set: &Set, members: Vec<Member>) -> Result<Vec<Member>> {
    let manifest = has_current_manifest(set).then(|| modified(&manifest_path(set))).flatten();
    let is_finished = |member: &Member| {
        let Some(written) = modified(&member.path) else { return Ok(false) };
        let is_whole = !is_cut_short(set, member).unwrap_or(true);
        if !set.format.has_recipe() {
            return manifest
                .map(|manifest| is_whole && written >= manifest)
                .ok_or_else(|| foreign(&member.path));
        }
        // What cannot be read is damaged, and is done again.
        let (Ok(stored), wanted) = (output::read(&member.path), set.picture(&member.layout)) else {
            return Ok(false);
        };
        let same = stored.depth == wanted.depth
            && stored.recipe.is_some_and(|memo| memo.trim_end() == wanted.recipe.trim_end());
        if same { Ok(is_whole) } else { Err(foreign(&member.path)) }
    };
    let keep = |member| is_finished(&member).map(|finished| (!finished).then_some(member)).transpose();
    members.into_iter().filter_map(keep).collect()
}

/// Removes the temporary files that a killed run left for `members`. Other shards' are not touched.
pub fn sweep(members: &[Member]) {
    let Some(first) = members.first() else { return };
    let prefixes: HashSet<_> = members.iter().map(|member| atomic::prefix(&member.path)).collect();
    for entry in fs::read_dir(atomic::folder(&first.path)).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let stem = name.to_str().and_then(|name| name.strip_suffix(atomic::SUFFIX));
        let prefix = stem.and_then(|stem| stem.get(..stem.len().checked_sub(atomic::RANDOM)?));
        if prefix.is_some_and(|prefix| prefixes.contains(std::ffi::OsStr::new(prefix))) {
            // One that stays is litter, and no reason to stop.
            let _ = fs::remove_file(entry.path());
        }
    }
}
