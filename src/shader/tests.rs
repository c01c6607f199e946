//! That each file of `shaders/` stands on its own.

use std::collections::BTreeSet;

use super::{
    link::{FILES, MODULES, conditional},
    names::mentioned,
};

#[test]
fn every_file_is_listed() {
    let folders = std::fs::read_dir("shaders").unwrap().flatten().filter(|entry| entry.path().is_dir());
    let count: usize = folders.map(|folder| std::fs::read_dir(folder.path()).unwrap().count()).sum();
    assert_eq!(count, FILES.len());
}

#[test]
fn each_file_imports_what_it_calls_and_uses_what_it_imports() {
    let names_of = |path: &str| -> BTreeSet<_> {
        let modules = MODULES.iter().filter(|module| module.path == path);
        modules.flat_map(|module| &module.declarations).map(|(name, _)| *name).collect()
    };
    let all: BTreeSet<_> = FILES.iter().flat_map(|(path, _)| names_of(path)).collect();
    for module in MODULES.iter() {
        let lines = module.declarations.iter().flat_map(|(_, lines)| lines);
        let code = lines.map(|line| conditional(line).1).collect::<Vec<_>>().join("\n");
        let (path, words) = (module.path, mentioned(&code));
        for &(name, from) in &module.imports {
            assert!(
                from.starts_with("generated") || names_of(from).contains(name),
                "{path}: {from} has no {name}"
            );
            assert!(words.iter().any(|word| word == name), "{path} does not use {name}");
        }
        let callee =
            |before: &str| mentioned(before).pop().filter(|word| before.ends_with(&format!("{word}(")));
        for called in code.split_inclusive('(').filter_map(callee) {
            let is_known =
                module.imports.iter().any(|(name, _)| *name == called) || names_of(path).contains(&*called);
            assert!(is_known || !all.contains(&*called), "{path} does not import {called}");
        }
    }
}

/// The flags that the files test.
pub fn tested_flags() -> BTreeSet<String> {
    let conditions = FILES.iter().flat_map(|(_, text)| text.lines()).filter_map(|line| conditional(line).0);
    conditions.flat_map(mentioned).collect()
}
