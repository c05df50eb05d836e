//! Where text comes from. Front ends read through [`Files`], so that the disk, an editor's unsaved buffers and a
//! git revision all look alike to them.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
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
    /// The bytes of a file. One over [`limits::FILE_BYTES`] is refused as [`io::ErrorKind::FileTooLarge`].
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// What is at `path`, following links.
    fn entry(&self, path: &Path) -> Option<Entry>;

    /// What `folder` holds, sorted, each path starting with `folder`. Links that lead back up are left out, so a
    /// walk always ends.
    fn list(&self, folder: &Path) -> io::Result<Vec<(PathBuf, Entry)>>;

    /// The text of a file, decoded.
    fn source(&self, path: &Path) -> Result<Arc<Source>, Error> {
        match self.read(path) {
            Ok(bytes) => Ok(Source::decode(path, bytes)),
            Err(error) => Err(match error.kind() {
                io::ErrorKind::FileTooLarge => Error::too_large(path),
                io::ErrorKind::NotFound => Error::new(path, "does not exist"),
                _ => Error::new(path, format!("cannot be read: {error}")),
            }),
        }
    }
}

/// The real file system.
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let metadata = std::fs::metadata(path)?;
        if !metadata.is_file() {
            // Opening a named pipe would wait for ever, and a device may never end.
            return Err(io::Error::other("it is not a regular file"));
        }
        if metadata.len() > limits::FILE_BYTES as u64 {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        std::fs::File::open(path)?.take(limits::FILE_BYTES as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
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
                kind if kind.is_symlink() => match self.entry(&path) {
                    Some(Entry::Folder) if leads_back(&path) => None,
                    // A broken link is a file that cannot be read, unless it is hidden, as editors' locks are.
                    None if !found.file_name().as_encoded_bytes().starts_with(b".") => Some(Entry::File),
                    entry => entry,
                },
                kind if kind.is_dir() => Some(Entry::Folder),
                _ => Some(Entry::File),
            };
            entries.extend(entry.map(|entry| (path, entry)));
        }
        entries.sort();
        Ok(entries)
    }
}

/// Whether `link` leads to a folder around one of those on the way to it.
fn leads_back(link: &Path) -> bool {
    let Ok(target) = link.canonicalize() else { return false };
    let mut way = link.ancestors().take_while(|step| step.file_name().is_some()).filter_map(Path::parent);
    way.any(|folder| or_current(folder).canonicalize().is_ok_and(|real| real.starts_with(&target)))
}

/// `path` from the root, without `.` and `..`, going by its spelling alone.
pub fn absolute(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in std::path::absolute(or_current(path)).as_deref().unwrap_or(path).components() {
        if part == Component::ParentDir { _ = normal.pop() } else { normal.push(part) }
    }
    normal
}

/// `path` from the root with its links resolved, as far as it exists.
pub fn real(path: &Path) -> PathBuf {
    let whole = std::path::absolute(or_current(path)).unwrap_or_else(|_| path.to_owned());
    let resolved = |around: &Path| Some(around.canonicalize().ok()?.join(whole.strip_prefix(around).ok()?));
    absolute(&whole.ancestors().find_map(resolved).unwrap_or_else(|| whole.clone()))
}

/// The parent of a bare file name is the empty path, which the system does not take for the current folder.
fn or_current(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { Path::new(".") } else { path }
}

/// Texts held in memory, in front of another file system. `None` hides a file.
#[derive(Clone)]
pub struct Overlay {
    /// By [`absolute`] path, so that every spelling of a path finds its text.
    texts: BTreeMap<PathBuf, Option<Arc<Source>>>,
    behind: Arc<dyn Files>,
}

impl Overlay {
    pub fn new(behind: Arc<dyn Files>) -> Overlay {
        Overlay { texts: BTreeMap::new(), behind }
    }

    pub fn on_disk() -> Overlay {
        Overlay::new(Arc::new(Disk))
    }

    /// The same texts in front of another file system.
    pub fn before(&self, behind: Arc<dyn Files>) -> Overlay {
        Overlay { texts: self.texts.clone(), behind }
    }

    pub fn set(&mut self, path: &Path, text: Option<String>) {
        self.texts.insert(absolute(path), text.map(|text| Source::decode(path, text.into_bytes())));
    }

    /// Lets the file behind show again.
    pub fn forget(&mut self, path: &Path) {
        self.texts.remove(&absolute(path));
    }

    fn held(&self, path: &Path) -> Option<&Option<Arc<Source>>> {
        if self.texts.is_empty() { None } else { self.texts.get(&absolute(path)) }
    }

    /// The paths of the texts below `folder`, from that folder.
    fn below(&self, folder: &Path) -> impl Iterator<Item = &Path> {
        let folder = absolute(folder);
        let after = self.texts.range(folder.clone()..).filter(|(_, text)| text.is_some());
        after.map_while(move |(path, _)| path.strip_prefix(&folder).ok())
    }
}

impl Files for Overlay {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.held(path) {
            Some(Some(source)) => Ok(source.text().into()),
            Some(None) => Err(io::ErrorKind::NotFound.into()),
            None => self.behind.read(path),
        }
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        match self.held(path) {
            Some(text) => text.as_ref().map(|_| Entry::File),
            None if self.texts.is_empty() => self.behind.entry(path),
            None => self.below(path).next().map(|_| Entry::Folder).or_else(|| self.behind.entry(path)),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(PathBuf, Entry)>> {
        let mut entries = match self.behind.list(folder) {
            listed if self.texts.is_empty() => return listed,
            Err(error) if self.below(folder).next().is_none() => return Err(error),
            listed => listed.unwrap_or_default(),
        };
        entries.retain(|(path, _)| self.held(path).is_none());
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
        match self.held(path) {
            Some(Some(source)) if source.text().len() > limits::FILE_BYTES => Err(Error::too_large(path)),
            Some(Some(source)) if source.path() == path => Ok(Arc::clone(source)),
            Some(Some(source)) => Ok(source.renamed(path)),
            Some(None) => Err(Error::new(path, "cannot be read: it was deleted")),
            None => self.behind.source(path),
        }
    }
}
