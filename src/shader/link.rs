//! Puts one shader together from the files of `shaders/` and some generated modules.
//!
//! The files are in a small part of WESL: `import package::folder::file::{names};`, and `@if(flags)` at the start of a
//! declaration or a statement, with `!`, `&&` and `||` but no brackets. A shader gets only the declarations that its
//! entry point reaches, each after those that it uses. No name is changed, so each is declared in one file only.

use std::{
    collections::{BTreeSet, HashSet},
    sync::LazyLock,
};

use super::names::{declared, mentioned};

macro_rules! files {
    ($($folder:ident: $($file:ident)+,)+) => {
        &[$($((
            concat!(stringify!($folder), "::", stringify!($file)),
            include_str!(concat!("../../shaders/", stringify!($folder), "/", stringify!($file), ".wesl")),
        ),)+)+]
    };
}

pub const FILES: &[(&str, &str)] = files! {
    basis: facets gullies lattice perlin4 simplex white worley,
    core: data image math position sources table,
    entry: blur bundles compress export function host_image mip points quads,
    kernel: bundle grid place scattered stamps sum sum_loop,
    output: bcn planes store tile,
    portable: fade fractal gradients hash math scatter,
};

pub static MODULES: LazyLock<Vec<Module>> =
    LazyLock::new(|| FILES.iter().map(|(path, text)| Module::parse(path, text)).collect());

/// The words for which `@if` holds.
pub type Flags = BTreeSet<String>;

pub struct Module<'a> {
    pub path: &'a str,
    /// Each name, with the path of its module.
    pub imports: Vec<(&'a str, &'a str)>,
    /// Each name, with its lines and the comment above them.
    pub declarations: Vec<(&'a str, Vec<&'a str>)>,
}

/// A line's condition, if it has one, and the rest without its indentation.
pub fn conditional(line: &str) -> (Option<&str>, &str) {
    let parts = line.trim_start().strip_prefix("@if(").and_then(|rest| rest.split_once(") "));
    parts.map_or((None, line.trim_start()), |(condition, rest)| (Some(condition), rest))
}

impl<'a> Module<'a> {
    pub fn parse(path: &'a str, text: &'a str) -> Self {
        let mut module = Self { path, imports: Vec::new(), declarations: Vec::new() };
        let (mut lines, mut name) = (Vec::new(), None);
        for line in text.lines() {
            let (is_top_level, (_, code)) = (!line.starts_with(' '), conditional(line));
            if let Some((from, names)) =
                code.strip_prefix("import package::").and_then(|rest| rest.split_once("::{"))
            {
                module.imports.extend(names.trim_end_matches("};").split(", ").map(|name| (name, from)));
            } else if line.is_empty() && name.is_none() {
                lines.clear();
            } else {
                lines.push(line);
                name = name.or(declared(code).filter(|_| is_top_level));
                if is_top_level && code.ends_with([';', '}']) {
                    module.declarations.extend(name.take().map(|name| (name, std::mem::take(&mut lines))));
                }
            }
        }
        module
    }
}

/// The `lines` without those whose condition fails. A block goes with its first line, and so does a comment.
fn chosen_text(lines: &[&str], flags: &Flags) -> String {
    let holds =
        |flag: &str| flag.strip_prefix('!').map_or(flags.contains(flag), |flag| !flags.contains(flag));
    let (mut text, mut comment, mut lines) = (String::new(), String::new(), lines.iter());
    while let Some(line) = lines.next() {
        let (condition, code) = conditional(line);
        let indent = &line[..line.len() - line.trim_start().len()];
        if code.starts_with("//") {
            comment += &format!("{line}\n");
        } else if condition.is_none_or(|any| any.split(" || ").any(|all| all.split(" && ").all(holds))) {
            text += &format!("{}{indent}{code}\n", std::mem::take(&mut comment));
        } else {
            comment.clear();
            if code.ends_with('{') {
                lines.find(|later| later.strip_prefix(indent) == Some("}"));
            }
        }
    }
    text
}

struct Linker<'a> {
    modules: Vec<&'a Module<'a>>,
    flags: &'a Flags,
    written: HashSet<(&'a str, &'a str)>,
    text: String,
}

impl<'a> Linker<'a> {
    /// Adds what `name` means in the module at `path`. Locals and built-in names mean nothing here.
    fn add(&mut self, path: &str, name: &str) {
        let Some(&module) = self.modules.iter().find(|module| module.path == path) else { return };
        for (_, from) in module.imports.iter().filter(|(imported, _)| *imported == name) {
            self.add(from, name);
        }
        let alternatives: Vec<_> = module.declarations.iter().filter(|(own, _)| *own == name).collect();
        if alternatives.first().is_some_and(|(own, _)| self.written.insert((module.path, own))) {
            let text: String = alternatives.iter().map(|(_, lines)| chosen_text(lines, self.flags)).collect();
            mentioned(&text).iter().for_each(|word| self.add(path, word));
            let gap = if text.is_empty() || text.starts_with("const") { "" } else { "\n" };
            self.text += &(text + gap);
        }
    }
}

/// The WGSL for all that the modules at the paths of `roots` declare. `generated` has the paths and the text of the
/// modules that are no files. What is missing stays missing, and is an error when the WGSL is parsed.
pub fn link(generated: &[(&str, String)], flags: &Flags, roots: &[&str]) -> String {
    let generated: Vec<_> = generated.iter().map(|(path, text)| Module::parse(path, text)).collect();
    let modules: Vec<_> = MODULES.iter().chain(&generated).collect();
    let mut linker = Linker { modules: modules.clone(), flags, written: HashSet::new(), text: String::new() };
    for module in roots.iter().flat_map(|root| modules.iter().find(|module| module.path == *root)) {
        module.declarations.iter().for_each(|(name, _)| linker.add(module.path, name));
    }
    linker.text
}
