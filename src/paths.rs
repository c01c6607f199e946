//! The paths of images, as people on any system write them.

use std::path::{Component, Path, PathBuf};

/// `path` from `folder`. If there is no such file, backslashes count as slashes, and letter case does not count.
pub fn find(folder: &Path, path: &str) -> PathBuf {
    let (literal, slashed) = (folder.join(path), path.replace('\\', "/"));
    if literal.exists() {
        return literal;
    }
    Path::new(&slashed).components().fold(folder.to_owned(), |parent, step| {
        let lowercase = |name: &std::ffi::OsStr| name.to_string_lossy().to_lowercase();
        let entries = Path::new(".").join(&parent).read_dir().into_iter().flatten().flatten();
        let alike = entries
            .map(|entry| entry.file_name())
            .filter(|name| lowercase(name) == lowercase(step.as_os_str()));
        let exact = parent.join(step);
        if exact.exists() { exact } else { alike.min().map_or(exact, |name| parent.join(name)) }
    })
}

/// The way from `folder` to the canonical `file`, with slashes. Between two drives it is the whole path.
pub fn relative(folder: &Path, file: &Path) -> String {
    let folder = Path::new(".").join(folder).canonicalize().unwrap_or_default();
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return file.to_string_lossy().into();
    }
    let steps =
        folder.components().skip(shared).map(|_| Component::ParentDir).chain(file.components().skip(shared));
    steps.map(|step| step.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}
