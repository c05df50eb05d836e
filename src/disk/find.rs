//! Which programs the paths on a command line stand for.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::git;
use crate::base::error::Error;
use crate::base::files::{Disk, Entry, Files, absolute, real};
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
    /// If it is a project and only some of its folders were named, those.
    pub only: Vec<PathBuf>,
    /// The programs after it that are to be checked in turn with it, because some have files in common.
    pub relatives: Vec<Found>,
}

impl Found {
    pub fn new(path: PathBuf, named: bool, error: Option<Error>) -> Found {
        Found { path, named, error, only: Vec::new(), relatives: Vec::new() }
    }
}

/// The programs at and below `paths`, in the order given and then by name, each once.
pub fn programs(paths: &[PathBuf]) -> Vec<Found> {
    let mut found: Vec<Found> = or_default(paths).iter().flat_map(|path| at(&Disk, path)).collect();
    let mut seen = FxHashSet::default();
    found.retain(|found| seen.insert(absolute(&found.path)));
    found
}

pub fn or_default(paths: &[PathBuf]) -> Vec<PathBuf> {
    if paths.is_empty() { vec![default_path()] } else { paths.to_vec() }
}

/// The program that `path` is, or else those below it.
pub fn at(files: &dyn Files, path: &Path) -> Vec<Found> {
    if files.entry(path) == Some(Entry::Folder) && language_of_project(files, path).is_none() {
        below(files, path)
    } else {
        vec![Found::new(program_at(path), true, None)]
    }
}

/// The programs at and below `folder`, by name. Within a project, only other projects count.
pub fn below(files: &dyn Files, folder: &Path) -> Vec<Found> {
    let mut found = Search::new(files).run(folder);
    match &mut found[..] {
        [] => {
            let wanted = known_extensions();
            let message = format!("holds no program; retyck looks for elm.json and for {wanted} files");
            found.push(Found::new(folder.to_owned(), true, Some(Error::new(folder, message))));
        }
        [unreadable] if unreadable.error.is_some() && unreadable.path == folder => unreadable.named = true,
        _ => {}
    }
    found
}

/// The projects within the project in `folder`, and whether there may be more. It is only for a remark, so it gives up
/// in a very large tree.
pub fn nested_projects(folder: &Path) -> (Vec<PathBuf>, bool) {
    let search = |asks_git, budget| {
        let mut search = Search { asks_git, budget, ..Search::new(&Disk) };
        let found = search.run(folder).into_iter().skip(1).filter(|found| found.error.is_none());
        (found.map(|found| found.path).collect::<Vec<PathBuf>>(), search.budget == 0)
    };
    // Most projects have none, and that can be seen in less time than it takes to start git.
    match search(false, 300) {
        (none, false) if none.is_empty() => (none, false),
        _ => search(true, 3_000),
    }
}

/// Whether `path` is a folder that is searched for programs, and is not one itself.
pub fn is_corpus(path: &Path) -> bool {
    Disk.entry(path) == Some(Entry::Folder) && language_of_project(&Disk, path).is_none()
}

/// The source files below `folder` that the search of a corpus would not skip, with those inside projects.
pub fn source_files(folder: &Path) -> Vec<PathBuf> {
    let mut search = Search { enters_projects: true, ..Search::new(&Disk) };
    let found = search.run(if folder == Path::new("") { Path::new(".") } else { folder });
    found.into_iter().map(|found| found.path).collect()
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

struct Search<'a> {
    files: &'a dyn Files,
    /// Whether a project is taken for a folder like any other.
    enters_projects: bool,
    asks_git: bool,
    /// How many more folders may be entered.
    budget: usize,
}

/// A folder that is yet to be searched.
struct Visit {
    folder: PathBuf,
    /// Its real path, so that a link does not have it searched twice.
    identity: PathBuf,
    is_in_project: bool,
}

impl Search<'_> {
    fn new(files: &dyn Files) -> Search<'_> {
        Search { files, enters_projects: false, asks_git: true, budget: usize::MAX }
    }

    fn run(&mut self, root: &Path) -> Vec<Found> {
        let is_near_root = |folder: &Path| folder.ancestors().take(2).any(|around| around == root);
        let mut found = Vec::new();
        let mut ignored = FxHashSet::default();
        let mut entered = FxHashSet::default();
        let mut folders =
            VecDeque::from([Visit { folder: root.to_owned(), identity: real(root), is_in_project: false }]);
        // Links wait until the end, so that a folder that can be reached both ways goes by its own name.
        let mut links = VecDeque::new();
        while self.budget > 0
            && let Some(Visit { folder, identity, mut is_in_project }) =
                folders.pop_front().or_else(|| links.pop_front())
        {
            if !entered.insert(identity.clone()) {
                continue;
            }
            self.budget -= 1;
            if !self.enters_projects && language_of_project(self.files, &folder).is_some() {
                found.push(member(&folder, None));
                is_in_project = true;
            }
            let entries = match self.files.list(&folder) {
                Ok(entries) => entries,
                // If it is one that the project needs, its check will say so.
                Err(_) if is_in_project => continue,
                Err(error) => {
                    found
                        .push(member(&folder, Some(Error::new(&folder, format!("cannot be read: {error}")))));
                    continue;
                }
            };
            let has = |name: &str| entries.iter().any(|(path, _)| path.ends_with(name));
            // Git reads this file itself. Reading it here too lets a watcher know that the search depends on it.
            if has(".gitignore") {
                _ = self.files.read(&folder.join(".gitignore"));
            }
            if self.asks_git && (has(".git") || (folder == root && git::top(root).is_some())) {
                ignored.extend(git::ignored(&folder));
            }
            for (path, entry) in entries {
                match entry {
                    _ if ignored.contains(&path) => {}
                    Entry::File if !is_in_project && language_of_file(&path).is_some() => {
                        found.push(member(&path, None));
                    }
                    Entry::File => {}
                    Entry::Folder if is_skipped(&path) => {}
                    // A repository may keep an `ELM_HOME`. Its packages count only if that is what is searched.
                    Entry::Folder if is_shelf(&path) && (is_in_project || !is_near_root(&folder)) => {}
                    Entry::Folder if path.is_symlink() => {
                        links.push_back(Visit { identity: real(&path), folder: path, is_in_project })
                    }
                    Entry::Folder => {
                        let identity = identity.join(path.file_name().unwrap_or_default());
                        folders.push_back(Visit { folder: path, identity, is_in_project });
                    }
                }
            }
        }
        found.sort_by(|left, right| left.path.cmp(&right.path));
        found
    }
}

/// Whether it is named like `ELM_HOME/0.19.1/packages`.
fn is_shelf(folder: &Path) -> bool {
    let compiler = folder.parent().and_then(Path::file_name).unwrap_or_default();
    folder.ends_with("packages") && compiler.as_encoded_bytes().starts_with(b"0.19.")
}

fn member(path: &Path, error: Option<Error>) -> Found {
    let shorter = path.strip_prefix(".").ok().filter(|rest| *rest != Path::new(""));
    Found::new(shorter.unwrap_or(path).to_owned(), false, error)
}
