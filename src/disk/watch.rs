//! Notices changes on disk. Folders are watched and never files, because many editors save by renaming a new file
//! over the old one, and each on its own, so that what tools made or fetched costs nothing.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use notify::event::ModifyKind;
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::find::is_skipped;
use crate::base::error::Error;
use crate::base::files::{Disk, Entry, Files, absolute};
use crate::lang::language_of_file;
use crate::session::Session;

/// A file that lies loose in a home folder must not have all of that watched.
const MOST_FOLDERS: usize = 8_000;

/// What the system reported. Only [`Watcher::digest`] makes sense of it.
pub type Signal = notify::Result<notify::Event>;

/// Something that was written, or appeared, or went. Paths are absolute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    Source(PathBuf),
    /// A folder with all that is in it. A changed manifest counts as a change of its project's folder.
    Folder(PathBuf),
    /// The system lost track, so anything may have changed.
    Unknown,
}

impl Change {
    /// What it means that something happened at `path`, if that can matter to a program.
    pub fn at(path: &Path, is_folder: bool) -> Option<Change> {
        let path = absolute(path);
        if is_folder {
            (!is_skipped(&path)).then_some(Change::Folder(path))
        } else if path.ends_with("elm.json") {
            Some(Change::Folder(path.parent()?.to_owned()))
        } else {
            (language_of_file(&path).is_some() && !is_lock(&path)).then_some(Change::Source(path))
        }
    }
}

/// Emacs marks a modified file with a broken link beside it.
fn is_lock(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".#"))
}

/// Whether the folders within a watched one are watched too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Shallow,
    Deep,
}

pub struct Watcher {
    system: RecommendedWatcher,
    watched: BTreeMap<PathBuf, Reach>,
}

impl Watcher {
    /// `signal` is called on another thread.
    pub fn new(mut signal: impl FnMut(Signal) + Send + 'static) -> Result<Watcher, Error> {
        // Checking reads files, which must not look like a reason to check.
        let is_idle = |kind| matches!(kind, EventKind::Access(_));
        let system = notify::recommended_watcher(move |event: Signal| match event {
            Ok(event) if is_idle(event.kind) => {}
            event => signal(event),
        });
        Ok(Watcher {
            system: system.map_err(|error| refusal(Path::new("."), error))?,
            watched: BTreeMap::new(),
        })
    }

    /// Watches `folder`, unless it is watched already or is not there.
    pub fn watch(&mut self, folder: &Path, reach: Reach) -> Result<(), Error> {
        let mut pending = std::collections::VecDeque::from([absolute(folder)]);
        while let Some(folder) = pending.pop_front().filter(|_| self.watched.len() < MOST_FOLDERS) {
            if self.watched.get(&folder).is_some_and(|&known| known >= reach) {
                continue;
            }
            match self.system.watch(&folder, RecursiveMode::NonRecursive) {
                Ok(()) => {}
                Err(error) if matches!(error.kind, notify::ErrorKind::MaxFilesWatch) => {
                    return Err(refusal(&folder, error));
                }
                // A folder that is gone or closed is reported by the check, if it matters.
                Err(_) => continue,
            }
            if reach == Reach::Deep {
                let inner = Disk.list(&folder).unwrap_or_default().into_iter();
                let inner = inner.filter(|(path, entry)| *entry == Entry::Folder && !is_skipped(path));
                pending.extend(inner.map(|(path, _)| path));
            }
            self.watched.insert(folder, reach);
        }
        Ok(())
    }

    /// The changes that `signal` stands for. Folders that appeared are watched from now on.
    pub fn digest(&mut self, signal: Signal) -> Vec<Change> {
        let Some(event) = signal.ok().filter(|event| !event.need_rescan()) else {
            for (folder, reach) in std::mem::take(&mut self.watched) {
                _ = self.watch(&folder, reach);
            }
            return vec![Change::Unknown];
        };
        let is_in_place =
            matches!(event.kind, EventKind::Modify(kind) if !matches!(kind, ModifyKind::Name(_)));
        let change = |path: &PathBuf| {
            let is_folder = self.watched.contains_key(path) || path.is_dir();
            if is_folder && is_in_place {
                return None;
            }
            if is_folder {
                self.rewatch(path);
            }
            Change::at(path, is_folder)
        };
        event.paths.iter().filter_map(change).collect()
    }

    /// Another folder, or none, is now at `path`.
    fn rewatch(&mut self, path: &Path) {
        let inside = self.watched.range(path.to_owned()..).take_while(|(folder, _)| folder.starts_with(path));
        let inside: Vec<PathBuf> = inside.map(|(folder, _)| folder.clone()).collect();
        let inherited =
            path.parent().and_then(|parent| self.watched.get(parent)).filter(|&&reach| reach == Reach::Deep);
        let reach = inherited.or(self.watched.get(path)).copied();
        for folder in inside {
            _ = self.system.unwatch(&folder);
            self.watched.remove(&folder);
        }
        if let Some(reach) = reach.filter(|_| !is_skipped(path)) {
            _ = self.watch(path, reach);
        }
    }
}

fn refusal(folder: &Path, error: notify::Error) -> Error {
    Error::new(folder, format!("cannot be watched: {error}"))
}

/// The folders in which a change could concern the program of `session`.
pub fn folders_of(session: &Session) -> Vec<(PathBuf, Reach)> {
    let path = absolute(session.path());
    let own = match path.parent() {
        Some(parent) if !path.is_dir() => (parent.to_owned(), Reach::Shallow),
        _ => (path, Reach::Deep),
    };
    let sources = session.analysis().folders().into_iter();
    sources.map(|folder| (absolute(&folder), Reach::Deep)).chain([own]).collect()
}

/// Tells `session` of a change on disk, if that can concern it.
pub fn tell(session: &mut Session, change: &Change) {
    let folders = folders_of(session);
    let is_within =
        |path: &Path| folders.iter().any(|(own, reach)| *reach == Reach::Deep && path.starts_with(own));
    match change {
        Change::Source(path) if session.speaks(path) && is_within(path) => session.note_change(path),
        Change::Source(path) => session.note_edit(path),
        Change::Folder(path) if !is_within(path) && !folders.iter().any(|(own, _)| own.starts_with(path)) => {
        }
        Change::Folder(_) | Change::Unknown => session.note_any_change(),
    }
}
