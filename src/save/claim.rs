//! Keeps two runs from writing one set at once, unless they are shards of it that share no file.
//!
//! A run holds a lock on a hidden file beside the set, whose name says what it writes. The system lets go of the lock
//! however the run ends, so a claim that nobody holds is only litter.

use std::{
    fs::{self, File, TryLockError},
    path::Path,
    time::Duration,
};

use tempfile::NamedTempFile;
use zlib_rs::crc32::crc32;

use super::{options::Shard, set::Set};
use crate::{
    engine::Backend,
    error::{Error, Result},
    output::atomic,
};

const SUFFIX: &str = "lock";

/// Its file is removed when it is dropped.
pub struct Claim {
    _file: Option<NamedTempFile>,
}

/// Whether the run with this claim may go on beside ours. `rest` is its name after the set's.
fn gets_along(rest: &str, identity: &str, shard: Shard) -> bool {
    let [other_identity, other_shard, ..] = rest.split('.').collect::<Vec<_>>()[..] else { return false };
    other_identity == identity
        && other_shard.replace('-', "/").parse().is_ok_and(|other| !shard.overlaps(other))
}

/// Whether a living run holds this claim. One that none holds is removed.
fn is_held(claim: &Path) -> bool {
    let tried = File::options().write(true).open(claim).map(|file| file.try_lock());
    if let Ok(Ok(())) = tried {
        // One that stays is no reason to stop.
        let _ = fs::remove_file(claim);
    }
    matches!(tried, Ok(Err(TryLockError::WouldBlock)))
}

/// Another run needs the folder for a moment only. A program that holds it for long is no run of ours.
fn wait_for_turn(folder: &File) {
    for _ in 0..500 {
        if !matches!(folder.try_lock(), Err(TryLockError::WouldBlock)) {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

impl Claim {
    /// On a disk that has no locks it claims nothing. A folder that cannot be written is reported with the first file.
    pub fn new(set: &Set, backend: Backend) -> Result<Self> {
        let (path, shard) = (set.pattern.whole_path(), set.output.shard.unwrap_or(Shard::WHOLE));
        let (folder, prefix) = (atomic::folder(&path), atomic::prefix(&path).to_string_lossy().into_owned());
        let files =
            format!("{:?} {:?} {} {backend}", set.picture(&set.whole), set.output.tiles, set.output.overlap);
        let identity = format!("{:08x}", crc32(0, files.as_bytes()));

        // While a run looks and claims, it holds the folder. So of two that start together, one is first.
        let _turn = File::open(folder).inspect(wait_for_turn);
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let rest = name.strip_prefix(&prefix).filter(|rest| rest.ends_with(SUFFIX));
            if rest.is_some_and(|rest| is_held(&entry.path()) && !gets_along(rest, &identity, shard)) {
                return Err(Error::Input(format!(
                    "another run is writing {path:?}; wait for it, use another name, or give each run the same flags and a --shard of its own"
                )));
            }
        }
        let name = format!("{prefix}{identity}.{}.", shard.to_string().replace('/', "-"));
        let file = tempfile::Builder::new()
            .prefix(&name)
            .suffix(&format!(".{SUFFIX}"))
            .make_in(folder, |path| File::create_new(path));
        Ok(Self { _file: file.ok().filter(|file| file.as_file().try_lock().is_ok()) })
    }
}
