//! The files of a session: reading them, and replacing one without risk to what it holds.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::error::Error;
use crate::base::files::{Disk, Entry, Files, absolute};
use crate::base::source::Source;
use crate::base::write;
use crate::lang::glide::LANGUAGE;
use crate::lang::language_of;
use crate::lang::language_of_file;

/// Where a folder's new definitions are saved.
const NEW_DEFINITIONS: &str = "session.glide";

const BYTE_ORDER_MARK: &str = "\u{FEFF}";

pub enum Folder {
    /// The glide files directly in this folder.
    Whole(PathBuf),
    OneFile(PathBuf),
}

impl Folder {
    pub fn open(path: &Path) -> Result<Folder, Error> {
        if Disk.entry(path) == Some(Entry::Folder) {
            return Disk
                .list(path)
                .map(|_| Folder::Whole(path.to_owned()))
                .map_err(|error| unlisted(path, &error));
        }
        match language_of(&Disk, path)?.name {
            name if name == LANGUAGE.name => Disk.source(path).map(|_| Folder::OneFile(path.to_owned())),
            other => Err(Error::new(path, format!("is in {other}, but the environment runs only glide"))),
        }
    }

    pub fn path(&self) -> &Path {
        let (Folder::Whole(path) | Folder::OneFile(path)) = self;
        path
    }

    /// Where new definitions go unless another file is named.
    pub fn home(&self) -> PathBuf {
        match self {
            Folder::Whole(folder) => folder.join(NEW_DEFINITIONS),
            Folder::OneFile(file) => file.clone(),
        }
    }

    /// `path` as [`Folder::read`] spells it, if it is or would be one of the files.
    pub fn own(&self, path: &Path) -> Option<PathBuf> {
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| absolute(path));
        let own = match self {
            Folder::Whole(folder) => folder.join(path.file_name().filter(|_| is_glide(path))?),
            Folder::OneFile(file) => file.clone(),
        };
        (real(&own) == real(path)).then_some(own)
    }

    /// The files as they now are, and why any of them cannot be read.
    pub fn read(&self) -> (Vec<Arc<Source>>, Vec<Error>) {
        let paths = match self {
            Folder::OneFile(file) => vec![file.clone()],
            Folder::Whole(folder) => match Disk.list(folder) {
                Ok(entries) => {
                    let files =
                        entries.into_iter().filter(|(path, entry)| *entry == Entry::File && is_glide(path));
                    files.map(|(path, _)| path).collect()
                }
                Err(error) => return (Vec::new(), vec![unlisted(folder, &error)]),
            },
        };
        let mut sources = Vec::new();
        let mut errors = Vec::new();
        for path in paths {
            match Disk.source(&path) {
                Ok(source) => sources.push(source),
                Err(error) => errors.push(error),
            }
        }
        (sources, errors)
    }
}

pub fn is_glide(path: &Path) -> bool {
    language_of_file(path).is_some_and(|language| language.name == LANGUAGE.name)
}

fn unlisted(folder: &Path, error: &io::Error) -> Error {
    Error::new(folder, format!("cannot be read: {error}"))
}

/// Gives the file at `path` the contents `text`, in the way in which it was saved before.
pub fn replace(path: &Path, text: &str) -> Result<(), Error> {
    let save = || {
        let text = saved_like(&replaceable(path)?, text);
        write::replace(path, |file| file.write_all(text.as_bytes()).and_then(|()| file.sync_all()))
    };
    save().map_err(|error| Error::new(path, format!("was not saved: {error}")))
}

/// What the file at `path` holds, which is nothing if it is not there, or why it must stay as it is.
fn replaceable(path: &Path) -> io::Result<String> {
    let bytes = match Disk.read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(String::new()),
        read => read?,
    };
    if path.metadata()?.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let text = String::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
    text.ok_or_else(|| io::Error::other("it is not UTF-8, so the rest of it could not be kept as it is"))
}

/// Puts back what reading `old` took out: its byte order mark, and the ending of each line. New lines end as its first does.
fn saved_like(old: &str, text: &str) -> String {
    let mark = if old.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" };
    if old.contains('\r') && !old.contains('\n') {
        return mark.to_owned() + &text.replace('\n', "\r");
    }
    let old = || {
        old[mark.len()..]
            .split_terminator('\n')
            .map(|line| (line.trim_end_matches('\r'), line.ends_with('\r')))
    };
    let (has_return, usual): (FxHashMap<&str, bool>, _) =
        (old().collect(), old().next().is_some_and(|(_, has)| has));
    let ended = |line: &str| match line.strip_suffix('\n') {
        Some(bare) if *has_return.get(bare).unwrap_or(&usual) => format!("{bare}\r\n"),
        _ => line.to_owned(),
    };
    std::iter::once(mark.to_owned()).chain(text.split_inclusive('\n').map(ended)).collect()
}
