//! Where text comes from. Front ends read through [`Files`], so that the disk, an editor's unsaved buffers and a
//! git revision all look alike to them.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::error::Error;
use super::limits;
use super::source::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Entry {
    File,
    Folder,
}

/// A read-only file system.
pub trait Files: Send + Sync {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// What is at `path`, following links.
    fn entry(&self, path: &Path) -> Option<Entry>;

    /// What `folder` holds, sorted, each path starting with `folder`.
    fn list(&self, folder: &Path) -> io::Result<Vec<(PathBuf, Entry)>>;

    /// The text of a file, decoded.
    fn source(&self, path: &Path) -> Result<Arc<Source>, Error> {
        let bytes = self.read(path).map_err(|error| Error::new(path, format!("cannot be read: {error}")))?;
        let text =
            String::from_utf8(bytes).map_err(|_| Error::new(path, "is not UTF-8; save it as UTF-8"))?;
        Ok(Source::new(path, text))
    }
}

/// The real file system.
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        std::fs::read(path)
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        let metadata = std::fs::metadata(or_current(path)).ok()?;
        Some(if metadata.is_dir() { Entry::Folder } else { Entry::File })
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(PathBuf, Entry)>> {
        let mut entries = Vec::new();
        for found in std::fs::read_dir(or_current(folder))? {
            let found = found?;
            let path = folder.join(found.file_name());
            let entry = match found.file_type()? {
                kind if kind.is_symlink() => self.entry(&path),
                kind if kind.is_dir() => Some(Entry::Folder),
                _ => Some(Entry::File),
            };
            entries.extend(entry.map(|entry| (path, entry)));
        }
        entries.sort();
        Ok(entries)
    }
}

/// The parent of a bare file name is the empty path, which the system does not take for the current folder.
fn or_current(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { Path::new(".") } else { path }
}

/// Texts held in memory, in front of another file system. `None` hides a file.
#[derive(Clone)]
pub struct Overlay {
    texts: BTreeMap<PathBuf, Option<Arc<Source>>>,
    behind: Arc<dyn Files>,
}

impl Overlay {
    pub fn new(behind: Arc<dyn Files>) -> Overlay {
        Overlay { texts: BTreeMap::new(), behind }
    }

    pub fn set(&mut self, path: &Path, text: Option<String>) {
        self.texts.insert(path.to_owned(), text.map(|text| Source::new(path, text)));
    }

    /// Lets the file behind show again.
    pub fn forget(&mut self, path: &Path) {
        self.texts.remove(path);
    }

    fn below<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = &'a Path> {
        let inside =
            self.texts.range(folder.to_owned()..).take_while(move |(path, _)| path.starts_with(folder));
        inside.filter(|(_, text)| text.is_some()).filter_map(move |(path, _)| path.strip_prefix(folder).ok())
    }
}

impl Files for Overlay {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.texts.get(path) {
            Some(Some(source)) => Ok(source.text().into()),
            Some(None) => Err(io::ErrorKind::NotFound.into()),
            None => self.behind.read(path),
        }
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        match self.texts.get(path) {
            Some(text) => text.as_ref().map(|_| Entry::File),
            None => self.below(path).next().map(|_| Entry::Folder).or_else(|| self.behind.entry(path)),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(PathBuf, Entry)>> {
        let mut entries = match self.behind.list(folder) {
            Err(error) if self.below(folder).next().is_none() => return Err(error),
            listed => listed.unwrap_or_default(),
        };
        entries.retain(|(path, _)| !self.texts.contains_key(path));
        for inside in self.below(folder) {
            let mut parts = inside.iter();
            if let Some(first) = parts.next() {
                entries.push((
                    folder.join(first),
                    if parts.next().is_some() { Entry::Folder } else { Entry::File },
                ));
            }
        }
        entries.sort();
        entries.dedup();
        Ok(entries)
    }

    fn source(&self, path: &Path) -> Result<Arc<Source>, Error> {
        match self.texts.get(path) {
            Some(Some(source)) if source.text().len() <= limits::FILE_BYTES => Ok(Arc::clone(source)),
            Some(Some(_)) => Err(Error::new(path, "is too large")),
            Some(None) => Err(Error::new(path, "cannot be read: it was deleted")),
            None => self.behind.source(path),
        }
    }
}
