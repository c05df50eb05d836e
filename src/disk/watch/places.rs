//! Where on disk something would have to happen for an answer to change.
//!
//! The way to a path is followed as the system follows it, one name at a time and through every link. Each folder on
//! the way is a place, under its real path, and so is the folder in which a missing name would appear.

use std::fs;
use std::path::{Component, Path, PathBuf};

use indexmap::IndexSet;
use notify::RecursiveMode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::footprint::{Footprint, Question};

#[derive(Default, PartialEq)]
pub struct Places {
    /// Each comes after the one that it is in, and those of an earlier footprint come first.
    folders: IndexSet<PathBuf>,
    /// Those that were listed, or in which a file was read. The others are only on the way to something.
    used: FxHashSet<PathBuf>,
    /// What an event may be about: every step on a way, every folder that was listed, and all the `folders`.
    steps: FxHashSet<Key>,
    listed: FxHashSet<Key>,
    holders: FxHashSet<Key>,
}

/// A path in lower case, since some systems report a name otherwise than it was asked for.
#[derive(PartialEq, Eq, Hash)]
struct Key(String);

fn key(path: &Path) -> Key {
    Key(path.to_string_lossy().to_lowercase())
}

impl Places {
    pub fn of<'a>(footprints: impl IntoIterator<Item = &'a Footprint>) -> Places {
        let mut walk = Walk::default();
        for (question, path) in footprints.into_iter().flat_map(Footprint::questions) {
            let whole = std::path::absolute(Path::new(".").join(path));
            let Some(real) = whole.ok().and_then(|whole| walk.resolve(&whole)) else { continue };
            match question {
                Question::Read => walk.places.used.extend(real.parent().map(Path::to_owned)),
                Question::List => {
                    walk.places.listed.insert(key(&real));
                    walk.places.folders.insert(real.clone());
                    walk.places.used.insert(real);
                }
                Question::Entry => {}
            }
        }
        walk.places.holders = walk.places.folders.iter().map(|folder| key(folder)).collect();
        walk.places
    }

    /// Whether an answer may change when what is at `path` is written, or else when it comes or goes.
    pub fn is_concerned(&self, path: &Path, comes_or_goes: bool) -> bool {
        self.steps.contains(&key(path))
            || (comes_or_goes && path.parent().is_some_and(|folder| self.listed.contains(&key(folder))))
    }

    pub fn is_folder(&self, path: &Path) -> bool {
        self.holders.contains(&key(path))
    }

    /// What to ask the system to watch. Where it `watches_trees`, that is one watch for each tree that is used, and
    /// one for each of the few folders on the ways to those.
    pub fn watches(&self, watches_trees: bool) -> Vec<(PathBuf, RecursiveMode)> {
        let is_tree = |folder: &Path| watches_trees && self.used.contains(folder);
        let watch = |folder: &PathBuf| {
            let mode = if is_tree(folder) { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive };
            (!folder.ancestors().skip(1).any(is_tree)).then(|| (folder.clone(), mode))
        };
        self.folders.iter().filter_map(watch).collect()
    }
}

#[derive(Default)]
struct Walk {
    places: Places,
    resolved: FxHashMap<PathBuf, Option<PathBuf>>,
}

impl Walk {
    /// The real path of what is at the absolute `path`, if anything is.
    fn resolve(&mut self, path: &Path) -> Option<PathBuf> {
        if let Some(known) = self.resolved.get(path) {
            return known.clone();
        }
        // A loop of links comes back to this, and ends.
        self.resolved.insert(path.to_owned(), None);
        let real = self.take_last_step(path);
        self.resolved.insert(path.to_owned(), real.clone());
        real
    }

    fn take_last_step(&mut self, path: &Path) -> Option<PathBuf> {
        let Some(parent) = path.parent() else { return Some(path.to_owned()) };
        let folder = self.resolve(parent)?;
        let Some(Component::Normal(name)) = path.components().next_back() else {
            return Some(folder.parent().unwrap_or(&folder).to_owned());
        };
        let step = folder.join(name);
        self.places.steps.insert(key(&step));
        self.places.folders.insert(folder.clone());
        match fs::symlink_metadata(&step).ok()?.is_symlink() {
            true => self.resolve(&folder.join(fs::read_link(&step).ok()?)),
            false => Some(step),
        }
    }
}
