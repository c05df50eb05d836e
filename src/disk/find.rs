//! Which programs the paths on a command line stand for.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::git;
use crate::base::error::Error;
use crate::base::files::{Disk, Entry, Files, absolute};
use crate::lang::{known_extensions, language_of_file, language_of_project};

/// Whether `folder` holds what tools made or fetched.
pub fn is_skipped(folder: &Path) -> bool {
    ["elm-stuff", "node_modules", ".git"].iter().any(|name| folder.ends_with(name))
}

/// A place where a program should be.
pub struct Found {
    pub path: PathBuf,
    /// Whether the user named it, or it was found in a corpus.
    pub named: bool,
    /// Why it is already known that it cannot be checked.
    pub error: Option<Error>,
}

/// The programs at and below `paths`, in the order given and then by name, each once.
pub fn programs(paths: &[PathBuf]) -> Vec<Found> {
    let mut search = Search::default();
    match paths {
        [] => search.named(&default_path()),
        paths => paths.iter().for_each(|path| search.named(path)),
    }
    let mut seen = FxHashSet::default();
    search.found.retain(|found| seen.insert(absolute(&found.path)));
    search.found
}

/// Whether `path` is a folder that is searched for programs, and is not one itself.
pub fn is_corpus(path: &Path) -> bool {
    Disk.entry(path) == Some(Entry::Folder) && language_of_project(&Disk, path).is_none()
}

/// The source files below `folder` that the search of a corpus would not skip, with those inside projects.
pub fn source_files(folder: &Path) -> Vec<PathBuf> {
    let mut search = Search { enters_projects: true, ..Search::default() };
    search.corpus(if folder == Path::new("") { Path::new(".") } else { folder });
    let mut files: Vec<PathBuf> = search.found.into_iter().map(|found| found.path).collect();
    files.sort();
    files
}

/// The project around the current folder, else that folder.
pub fn default_path() -> PathBuf {
    let current = std::env::current_dir().unwrap_or_default();
    match current.ancestors().position(|folder| language_of_project(&Disk, folder).is_some()) {
        None | Some(0) => PathBuf::from("."),
        Some(levels) => std::iter::repeat_n("..", levels).collect(),
    }
}

/// A project's manifest stands for the project, since that is what a shell or a hook tends to offer.
pub fn program_at(path: &Path) -> PathBuf {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let is_manifest = path.ends_with("elm.json") && language_of_project(&Disk, folder).is_some();
    if is_manifest { folder } else { path }.to_owned()
}

#[derive(Default)]
struct Search {
    found: Vec<Found>,
    /// The real paths of the folders entered, so that a link does not have one checked twice.
    entered: FxHashSet<PathBuf>,
    ignored: FxHashSet<PathBuf>,
    enters_projects: bool,
}

impl Search {
    fn named(&mut self, path: &Path) {
        if !is_corpus(path) {
            return self.found.push(Found { path: program_at(path), named: true, error: None });
        }
        let start = self.found.len();
        self.entered.clear();
        self.ignored.clear();
        self.corpus(path);
        match &mut self.found[start..] {
            [] => {
                let wanted = known_extensions();
                let message = format!("holds no program; retyck looks for elm.json and for {wanted} files");
                let error = Some(Error::new(path, message));
                self.found.push(Found { path: path.to_owned(), named: true, error });
            }
            [unreadable] if unreadable.path == path => unreadable.named = true,
            found => found.sort_by(|left, right| left.path.cmp(&right.path)),
        }
    }

    fn corpus(&mut self, root: &Path) {
        // Links wait until the end, so that a folder that can be reached both ways goes by its own name.
        let mut folders = vec![root.to_owned()];
        let mut links = Vec::new();
        while let Some(folder) = folders.pop().or_else(|| links.pop()) {
            if !self.entered.insert(folder.canonicalize().unwrap_or_else(|_| folder.clone())) {
                continue;
            }
            if !self.enters_projects && language_of_project(&Disk, &folder).is_some() {
                self.member(folder, None);
                continue;
            }
            let entries = Disk.list(&folder).unwrap_or_else(|error| {
                self.member(folder.clone(), Some(Error::new(&folder, format!("cannot be read: {error}"))));
                Vec::new()
            });
            let is_repository = entries.iter().any(|(path, _)| path.ends_with(".git"));
            if is_repository || (folder == root && git::top(root).is_some()) {
                self.ignored.extend(git::ignored(&folder));
            }
            for (path, entry) in entries {
                match entry {
                    _ if self.ignored.contains(&path) => {}
                    Entry::File if language_of_file(&path).is_some() => self.member(path, None),
                    Entry::File => {}
                    Entry::Folder if is_skipped(&path) => {}
                    Entry::Folder if path.is_symlink() => links.push(path),
                    Entry::Folder => folders.push(path),
                }
            }
        }
    }

    fn member(&mut self, path: PathBuf, error: Option<Error>) {
        let path = path.strip_prefix(".").map_or(path.clone(), Path::to_owned);
        self.found.push(Found { path, named: false, error });
    }
}
