//! Files that appear whole or not at all.

use std::{
    ffi::OsString,
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// The end of a temporary file's name, after [`RANDOM`] characters.
pub const SUFFIX: &str = ".part";
pub const RANDOM: usize = 6;

pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// How the temporary files of `path` start: hidden, and short enough beside the longest name.
pub fn prefix(path: &Path) -> OsString {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let start = name.char_indices().map(|(at, _)| at).find(|at| name.len() - at <= 200).unwrap_or(0);
    format!(".{}.", &name[start..]).into()
}

/// Whether `path` is a device, a pipe or an open descriptor, which can only be written in place.
pub fn is_special(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|start| path.starts_with(start))
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// The file that a write to `path` replaces. A link stays a link, and its target is replaced.
pub fn target(path: &Path) -> PathBuf {
    let dangling = |_| fs::read_link(path).map(|to| folder(path).join(to));
    fs::canonicalize(path).or_else(dangling).unwrap_or(path.into())
}

/// A rename would replace a read-only file without asking, where `cp` refuses.
fn check_writable(path: &Path) -> io::Result<()> {
    match path.is_file().then(|| File::options().write(true).open(path)) {
        Some(Err(error)) if error.kind() == io::ErrorKind::PermissionDenied => {
            Err(io::Error::new(error.kind(), "it is read-only"))
        }
        _ => Ok(()),
    }
}

/// Refuses a path where no file can be made, before any work.
pub fn check(path: &Path) -> Result<()> {
    if !folder(path).is_dir() {
        Err(Error::Input(format!(
            "the folder {:?} does not exist; create it, or choose another",
            folder(path)
        )))
    } else if path.is_dir() {
        Err(Error::Input(format!("{path:?} is a folder; name a file")))
    } else {
        check_writable(path).map_err(blame(path))
    }
}

/// Names the file in an I/O error. An error of ours that travelled inside one comes out again.
pub fn blame(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Error {
    move |error| error.downcast().unwrap_or_else(|source| Error::Write { path: path.into(), source })
}

fn fill(file: &File, write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    write(&mut out)?;
    out.flush()
}

/// A whole file that waits beside its target. If it is dropped, the old file is untouched.
pub struct Staged {
    pub path: PathBuf,
    /// The temporary file and its target. A device or a pipe has been written already.
    rename: Option<(TempPath, PathBuf)>,
}

impl Staged {
    pub fn new(path: &Path, write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> Result<Self> {
        let attempt = || {
            if is_special(path) {
                return fill(&File::options().append(true).open(path)?, write).map(|()| None);
            }
            check_writable(path)?;
            let target = target(path);
            let create = |path: &Path| File::create_new(path);
            let temporary = tempfile::Builder::new()
                .prefix(&prefix(&target))
                .rand_bytes(RANDOM)
                .suffix(SUFFIX)
                .make_in(folder(&target), create)?;
            fill(temporary.as_file(), write)?;
            if let Ok(old) = fs::metadata(&target) {
                temporary.as_file().set_permissions(old.permissions())?;
            }
            Ok(Some((temporary.into_temp_path(), target)))
        };
        Ok(Self { path: path.into(), rename: attempt().map_err(blame(path))? })
    }

    pub fn commit(self) -> Result<()> {
        let renamed = self.rename.map_or(Ok(()), |(temporary, target)| temporary.persist(target));
        renamed.map_err(|failure| blame(self.path)(failure.error))
    }
}

/// Writes beside `path`, and renames when all is well.
pub fn replace(path: &Path, write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> Result<()> {
    Staged::new(path, write)?.commit()
}

/// Writes `bytes` to `path` as every file of this crate is written: beside it, and renamed when whole.
pub fn write_file(path: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
    check(path.as_ref())?;
    replace(path.as_ref(), |out| out.write_all(bytes))
}
