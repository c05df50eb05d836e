//! The files that go by several names, because links lead to them. An unsaved edit under one name holds under all, and
//! an error is shown under one.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::base::files::real;

/// For each such name, all the names of its file, with the plainest first.
#[derive(Default, PartialEq)]
pub struct Twins(BTreeMap<PathBuf, Vec<PathBuf>>);

impl Twins {
    pub fn among(paths: BTreeSet<PathBuf>) -> Twins {
        let mut by_file: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
        for path in paths {
            by_file.entry(real(&path)).or_default().push(path);
        }
        let mut twins = Twins::default();
        for (file, mut names) in by_file.into_iter().filter(|(_, names)| names.len() > 1) {
            names.sort_by_key(|name| (*name != file, name.components().count()));
            twins.0.extend(names.iter().map(|name| (name.clone(), names.clone())));
        }
        twins
    }

    /// The names of the file at `path`, which is one of them.
    pub fn of(&self, path: &Path) -> Vec<PathBuf> {
        self.0.get(path).cloned().unwrap_or_else(|| vec![path.to_owned()])
    }

    pub fn all(&self) -> impl Iterator<Item = &PathBuf> {
        self.0.keys()
    }
}
