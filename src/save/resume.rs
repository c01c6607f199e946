//! Which files of a set are finished.
//!
//! A file was whole when it was renamed into place, but a copy or a power cut can leave it short or
//! zeroed, and it may be another recipe's or another back end's. Most formats say all that for themselves. For the others a manifest does.

use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
};

use super::{
    job::each_map,
    manifest::{Manifest, recipe_length},
    memo,
    options::Output,
    revision::former_recipes,
    seal,
    set::{Member, Set},
};
use crate::{
    error::{Error, Result},
    output::{self, atomic},
    recipe::Recipe,
};

fn foreign(path: &Path) -> Error {
    Error::Input(format!(
        "{path:?} is from another recipe or layout; resume with the same flags, use another name, or drop --resume to overwrite"
    ))
}

/// The text that the set was begun with, and the file that has it.
fn stored_text(set: &Set) -> Option<(String, PathBuf)> {
    let Some(Manifest { path, .. }) = Manifest::of(set) else {
        return set.members().find_map(|Member { path, .. }| Some((output::read(&path).ok()?.recipe?, path)));
    };
    let text = fs::read_to_string(&path).ok()?;
    Some((text.get(..recipe_length(text.as_bytes()))?.into(), path))
}

fn is_begun(set: &Set) -> bool {
    stored_text(set).is_some_and(|(text, _)| Recipe::from_toml(&text).as_ref() == Ok(set.recipe))
}

/// The recipe that the set at `path` stored, if it is to go on and that counts as the same request. Else `recipe`.
pub fn as_begun(recipe: &Recipe, path: &Path, output: &Output) -> Recipe {
    let is_stored = |former: &Recipe| {
        let maps = each_map(former, path, output).unwrap_or_default();
        maps.iter().any(|(recipe, path)| Set::new(recipe, path, output).is_ok_and(|set| is_begun(&set)))
    };
    let goes_on = (output.resume || output.shard.is_some()) && recipe.validate().is_ok();
    goes_on
        .then(|| former_recipes(recipe).into_iter().find(is_stored))
        .flatten()
        .unwrap_or_else(|| recipe.clone())
}

/// Two back ends may differ by a code, which would open the seams between tiles.
fn check_maker(set: &Set, found: Option<&str>, path: &Path) -> Result<()> {
    let Some((found, wanted)) = found.zip(set.maker.as_deref()).filter(|(found, wanted)| found != wanted)
    else {
        return Ok(());
    };
    let flags = found.split_once(':').map_or(found.into(), |(gpu, _)| format!("{gpu} and that adapter"));
    Err(Error::Input(format!(
        "{path:?} was rendered on {found}, and this run is on {wanted}, so their tiles would not meet; resume with --backend {flags}, or drop --resume to start again"
    )))
}

/// A shard leaves the other shards' files alone, so those of another recipe must not lie among them.
pub fn check_shard(set: &Set) -> Result<()> {
    match Manifest::of(set).filter(|_| set.output.shard.is_some()) {
        Some(manifest) if manifest.path.exists() && manifest.entries().is_none() => {
            Err(Error::Input(format!(
                "{:?} is from another recipe or layout; remove it and its files, or use another name",
                manifest.path
            )))
        }
        _ => Ok(()),
    }
}

/// For a format that carries its recipe.
fn is_finished(set: &Set, member: &Member) -> Result<bool> {
    // What cannot be read, or is damaged, is done again.
    let is_intact = seal::is_intact(&member.path, set.format).unwrap_or(false);
    let Some(stored) = output::read(&member.path).ok().filter(|stored| stored.is_whole && is_intact) else {
        return Ok(false);
    };
    let (found, wanted) = (stored.recipe.unwrap_or_default(), set.picture(&member.layout));
    let is_ours = (stored.depth, stored.is_half, stored.codec)
        == (wanted.depth, wanted.is_half, wanted.codec)
        && memo::layout(&found).as_ref() == Some(&member.layout)
        && memo::mips(&found) == memo::mips(&wanted.recipe)
        && Recipe::from_toml(&found).as_ref() == Ok(set.recipe);
    if !is_ours {
        return Err(foreign(&member.path));
    }
    check_maker(set, memo::maker(&found), &member.path)?;
    Ok(memo::revision(&found) == memo::revision(&wanted.recipe))
}

/// Those of `members` that are still to do.
pub fn unfinished(set: &Set, members: Vec<Member>) -> Result<Vec<Member>> {
    let manifest = Manifest::of(set);
    let entries = manifest.as_ref().and_then(Manifest::entries);
    match manifest.as_ref().zip(entries.as_ref()) {
        Some((manifest, entries)) => {
            Manifest::makers(entries).try_for_each(|maker| check_maker(set, Some(maker), &manifest.path))?
        }
        // Another shard may have begun the set.
        None if is_begun(set) => {
            stored_text(set).iter().try_for_each(|(memo, path)| check_maker(set, memo::maker(memo), path))?
        }
        None => {}
    }
    let is_done = |member: &Member| match (&manifest, &entries) {
        _ if !member.path.exists() => Ok(false),
        (None, _) => is_finished(set, member),
        (Some(_), None) => Err(foreign(&member.path)),
        (Some(manifest), Some(entries)) => {
            Ok(manifest.entry(&member.path).is_ok_and(|entry| entries.contains(&entry)))
        }
    };
    let keep = |member| is_done(&member).map(|done| (!done).then_some(member)).transpose();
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
