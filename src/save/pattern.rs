//! File names with `{x}`, `{y}`, `{frame}` and `{face}` in them.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

pub const X: &str = "{x}";
pub const Y: &str = "{y}";
pub const FRAME: &str = "{frame}";
pub const FACE: &str = "{face}";
const MARKS: [&str; 4] = [X, Y, FRAME, FACE];
/// Positive and negative x, y and z.
const FACES: [&str; 6] = ["px", "nx", "py", "ny", "pz", "nz"];

pub struct Pattern<'a> {
    path: &'a Path,
    name: String,
}

impl<'a> Pattern<'a> {
    pub fn new(path: &'a Path) -> Result<Self> {
        let folder = path.parent().unwrap_or(Path::new("")).to_string_lossy();
        if MARKS.iter().any(|mark| folder.contains(mark)) {
            return Err(Error::Input("{x}, {y}, {frame} and {face} work in the file's name, not in its folder; use a name such as t_{x}_{y}.png".into()));
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        // Tile 1, 11 and tile 11, 1 would get one name if nothing but digits parted the numbers.
        let marked = [X, Y, FRAME]
            .iter()
            .fold(name.replace(|c: char| c.is_ascii_digit(), ""), |name, mark| name.replace(mark, "\0"));
        if marked.contains("\0\0") {
            return Err(Error::Input(format!(
                "the numbers in {name:?} would run together; part them, as in t_{{x}}_{{y}}.png"
            )));
        }
        let rest = marked.to_lowercase();
        if ["{frame", "{x}", "{y}", "{x:", "{y:", "{z}", "{slice"]
            .iter()
            .any(|near_miss| rest.contains(near_miss))
            || rest.contains("%d.")
        {
            return Err(Error::Input(format!(
                "{name:?} has an unknown placeholder; there are {X}, {Y}, and {FRAME} for frames and slices"
            )));
        }
        Ok(Self { path, name })
    }

    pub fn has(&self, mark: &str) -> bool {
        self.name.contains(mark)
    }

    /// Whether each slice is a file of its own.
    pub fn has_slices(&self) -> bool {
        self.has(FRAME) || self.has(FACE)
    }

    /// Frames have at least four digits, so that they sort.
    pub fn path(&self, x: u32, y: u32, frame: u32) -> PathBuf {
        let name = self
            .name
            .replace(X, &x.to_string())
            .replace(Y, &y.to_string())
            .replace(FACE, FACES[frame as usize % FACES.len()])
            .replace(FRAME, &format!("{frame:04}"));
        // A name that is not Unicode survives as long as it has no numbers.
        if name == self.name { self.path.into() } else { self.path.with_file_name(name) }
    }

    /// The whole name, placeholders and all, with another extension after it.
    pub fn extended(&self, extension: &str) -> PathBuf {
        self.path.with_file_name(format!("{}.{extension}", self.name))
    }

    /// The file beside the set that `t_{x}_{y}.png` calls `t.EXTENSION`.
    pub fn companion(&self, extension: &str) -> PathBuf {
        let stem = Path::new(&self.name).file_stem().unwrap_or_default().to_string_lossy();
        let bare = MARKS
            .iter()
            .fold(stem.into_owned(), |stem, mark| stem.replace(&format!("_{mark}"), "").replace(mark, ""));
        let bare = bare.trim_matches(['_', '-', '.', ' ']);
        self.path.with_file_name(format!("{}.{extension}", if bare.is_empty() { "tiles" } else { bare }))
    }
}
