//! File names with `{x}`, `{y}`, `{frame}` and `{face}` in them.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

pub const X: &str = "{x}";
pub const Y: &str = "{y}";
pub const FRAME: &str = "{frame}";
pub const FACE: &str = "{face}";
/// It is replaced before there is a pattern.
pub const TIME: &str = "{time}";
const MARKS: [&str; 4] = [X, Y, FRAME, FACE];
/// Positive and negative x, y and z.
const FACES: [&str; 6] = ["px", "nx", "py", "ny", "pz", "nz"];

pub struct Pattern<'a> {
    path: &'a Path,
    /// With `{x}` in place of `{x:02}`.
    name: String,
    /// The least digits of the numbers of x and y.
    digits: [usize; 2],
}

/// Makes a padded `mark`, such as `{x:02}`, plain, and gives its digits.
fn take_digits(name: &mut String, mark: &str) -> usize {
    let letter = mark.trim_end_matches('}');
    let mut forms = (1..=9).flat_map(|digits| {
        [(format!("{letter}:0{digits}}}"), digits), (format!("{letter}:{digits}}}"), digits)]
    });
    let Some((padded, digits)) = forms.find(|(padded, _)| name.contains(padded)) else { return 1 };
    *name = name.replace(&padded, mark);
    digits
}

impl<'a> Pattern<'a> {
    pub fn new(path: &'a Path) -> Result<Self> {
        let folder = path.parent().unwrap_or(Path::new("")).to_string_lossy();
        if MARKS.iter().any(|mark| folder.contains(mark)) {
            return Err(Error::Input("{x}, {y}, {frame} and {face} work in the file's name, not in its folder; use a name such as t_{x}_{y}.png".into()));
        }
        let mut name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let digits = [X, Y].map(|mark| take_digits(&mut name, mark));
        if name.contains(X) && name.contains(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'))
        {
            return Err(Error::Input(format!(
                "{name:?} has a control character, which a list of tiles cannot hold; remove it"
            )));
        }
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
                "{name:?} has an unknown placeholder; there are {X} and {Y}, which {{x:02}} pads with zeros, and {FRAME} for frames and slices"
            )));
        }
        Ok(Self { path, name, digits })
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
            .replace(X, &format!("{x:00$}", self.digits[0]))
            .replace(Y, &format!("{y:00$}", self.digits[1]))
            .replace(FACE, FACES[frame as usize % FACES.len()])
            .replace(FRAME, &format!("{frame:04}"));
        // A name that is not Unicode survives as long as it has no numbers.
        if name == self.name { self.path.into() } else { self.path.with_file_name(name) }
    }

    /// Whether it names more than one file.
    pub fn is_of_set(&self) -> bool {
        MARKS.iter().any(|mark| self.has(mark))
    }

    /// With its placeholders.
    pub fn whole_path(&self) -> PathBuf {
        self.path.with_file_name(&self.name)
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
