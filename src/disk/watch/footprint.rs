//! The disk, with a record of all that has been asked of it.

use std::collections::BTreeMap;
use std::fs::{self, Metadata};
use std::hash::{BuildHasher, Hash};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use rustc_hash::FxBuildHasher;

use crate::base::files::{Disk, Entry, Files};
use crate::disk::find::is_skipped;
use crate::lang::language_of_file;

/// The coarsest clock of any file system. Two writes within this time may leave a file with the same stamp.
const TICK: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Footprint {
    /// By the path as it was spelt in the question.
    answers: Mutex<BTreeMap<(Question, PathBuf), Answer>>,
    has_grown: AtomicBool,
}

/// One for each method of [`Files`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Question {
    Read,
    List,
    Entry,
}

#[derive(Clone, Copy)]
struct Answer {
    /// A hash of what the system tells without reading: size, times and identity.
    stamp: u64,
    /// Whether the stamp is so new that the next write might leave it as it is.
    is_recent: bool,
    /// A hash of the answer. `None` once the question has had two different ones.
    digest: Option<u64>,
}

/// What would now be answered otherwise.
#[derive(Default)]
pub struct Changes {
    /// The files that were read, and have been written, replaced or removed since.
    pub files: Vec<PathBuf>,
    /// Whether something has appeared or gone where it was looked for.
    pub is_layout: bool,
}

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && !self.is_layout
    }
}

impl Footprint {
    /// Asks every question again, and forgets the answers that no longer hold. If the layout has changed, the caller is
    /// to look for everything anew, and so all that was known of the layout is forgotten.
    pub fn take_changes(&self) -> Changes {
        let mut changes = Changes::default();
        let mut answers = self.answers();
        answers.retain(|(question, path), answer| {
            let holds = answer.holds(*question, path);
            match question {
                _ if holds => {}
                Question::Read => changes.files.push(path.clone()),
                Question::List | Question::Entry => changes.is_layout = true,
            }
            holds
        });
        if changes.is_layout {
            answers.retain(|(question, _), _| *question == Question::Read);
        }
        changes
    }

    /// Whether a new question has been asked since the last call.
    pub fn take_growth(&self) -> bool {
        self.has_grown.swap(false, Ordering::Relaxed)
    }

    pub(super) fn questions(&self) -> Vec<(Question, PathBuf)> {
        self.answers().keys().cloned().collect()
    }

    fn answers(&self) -> MutexGuard<'_, BTreeMap<(Question, PathBuf), Answer>> {
        self.answers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn note(&self, question: Question, path: &Path, answer: Answer) {
        let mut answers = self.answers();
        let first = answers.entry((question, path.to_owned())).or_insert_with(|| {
            self.has_grown.store(true, Ordering::Relaxed);
            answer
        });
        // The asker now relies on both, so it is out of date even if the first answer comes back.
        if first.digest != answer.digest {
            first.digest = None;
        }
    }
}

impl Files for Footprint {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let (bytes, answer) = read(path);
        self.note(Question::Read, path, answer);
        bytes
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        let (entry, answer) = entry(path);
        self.note(Question::Entry, path, answer);
        entry
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(PathBuf, Entry)>> {
        let (entries, answer) = list(folder);
        self.note(Question::List, folder, answer);
        // What a link leads to can change without any change to the folder that it is in.
        for (link, listed) in entries.iter().flatten().filter(|(path, _)| path.is_symlink()) {
            let (now, mut answer) = entry(link);
            answer.digest = answer.digest.filter(|_| now.unwrap_or(Entry::File) == *listed);
            self.note(Question::Entry, link, answer);
        }
        entries
    }
}

impl Answer {
    /// It has no digest yet. The stamp is taken first, so that a write during the reading shows as a change.
    fn begin(path: &Path) -> Answer {
        let metadata = metadata(path);
        let modified = metadata.as_ref().and_then(|metadata| metadata.modified().ok());
        Answer {
            stamp: hash(
                metadata.map(|metadata| (metadata.len(), modified, identity(&metadata), touched(&metadata))),
            ),
            is_recent: modified.is_some_and(|time| !time.elapsed().is_ok_and(|age| age > TICK)),
            digest: None,
        }
    }

    fn holds(&mut self, question: Question, path: &Path) -> bool {
        let is_untouched = || Answer::begin(path).stamp == self.stamp;
        let now = match question {
            _ if self.digest.is_none() => return false,
            Question::Entry => entry(path).1,
            // A save counts even if it leaves the text as it was, since it ends an edit.
            Question::Read if !is_untouched() => return false,
            Question::Read if !self.is_recent => return true,
            Question::Read => read(path).1,
            Question::List if !self.is_recent && is_untouched() => return true,
            Question::List => list(path).1,
        };
        let holds = now.digest == self.digest;
        *self = now;
        holds
    }
}

fn read(path: &Path) -> (io::Result<Vec<u8>>, Answer) {
    let begun = Answer::begin(path);
    let bytes = Disk.read(path);
    let digest = Some(hash(bytes.as_ref().map_err(io::Error::kind)));
    (bytes, Answer { digest, ..begun })
}

/// Which folder it is counts too, since two paths that lead to one folder are not like two folders.
fn entry(path: &Path) -> (Option<Entry>, Answer) {
    let entry = Disk.entry(path);
    let folder = if entry == Some(Entry::Folder) { metadata(path).as_ref().map(identity) } else { None };
    (entry, Answer { stamp: 0, is_recent: false, digest: Some(hash((entry.is_some(), folder))) })
}

/// Only what could be or hold a program counts, so that an editor's backup or a build's output is no news.
fn list(folder: &Path) -> (io::Result<Vec<(PathBuf, Entry)>>, Answer) {
    let begun = Answer::begin(folder);
    let entries = Disk.list(folder);
    let counts = |(path, entry): &&(PathBuf, Entry)| match entry {
        Entry::Folder => !is_skipped(path),
        Entry::File => language_of_file(path).is_some() || path.ends_with(".gitignore") || path.is_symlink(),
    };
    let counted = entries.as_ref().map_err(io::Error::kind).map(|entries| {
        entries
            .iter()
            .filter(counts)
            .map(|(path, entry)| (path, *entry as u8, path.is_symlink()))
            .collect::<Vec<_>>()
    });
    let digest = Some(hash(counted));
    (entries, Answer { digest, ..begun })
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

fn metadata(path: &Path) -> Option<Metadata> {
    fs::metadata(Path::new(".").join(path)).ok()
}

/// What tells a file or folder from another that takes its place. Numbers are used again, so its birth counts too.
fn identity(metadata: &Metadata) -> (u64, Option<SystemTime>) {
    #[cfg(unix)]
    let number = std::os::unix::fs::MetadataExt::ino(metadata);
    #[cfg(not(unix))]
    let number = 0;
    (number, metadata.created().ok())
}

/// What moves when permissions do, or when a tool writes a file and then sets its time back.
#[cfg(unix)]
fn touched(metadata: &Metadata) -> (i64, i64) {
    use std::os::unix::fs::MetadataExt;
    (metadata.ctime(), metadata.ctime_nsec())
}

#[cfg(not(unix))]
fn touched(metadata: &Metadata) -> bool {
    metadata.permissions().readonly()
}
