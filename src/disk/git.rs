//! What git knows: the files of a past revision, and which files it ignores. Nothing here writes to a repository.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;

use crate::base::error::Error;
use crate::base::files::{Disk, Entry, Files, absolute};
use crate::base::limits;

/// The top of the working tree that `path` is in.
pub fn top(path: &Path) -> Option<PathBuf> {
    real(path).ancestors().find(|folder| folder.join(".git").exists()).map(Path::to_owned)
}

/// The files and folders below `folder` that git ignores, each path starting with `folder`. None without git.
pub fn ignored(folder: &Path) -> Vec<PathBuf> {
    let listed =
        output(folder, &["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"]);
    let listed = listed.unwrap_or_default();
    // If git ignores `folder` itself, it says `./`. Whoever names such a folder wants what is in it.
    records(&listed).filter(|&name| name != b"./").map(|name| folder.join(path_from(name))).collect()
}

/// A working tree as it was at a revision. What git does not keep, such as packages and generated code, comes
/// from the disk.
pub struct Revision {
    top: PathBuf,
    /// By real path.
    blobs: BTreeMap<PathBuf, Blob>,
    /// Ignored paths, submodules and links.
    on_disk: FxHashSet<PathBuf>,
    reader: Mutex<(Child, BufReader<ChildStdout>)>,
}

struct Blob {
    id: String,
    size: usize,
}

impl Revision {
    pub fn open(top: &Path, revision: &str) -> Result<Revision, Error> {
        let failed = |message: String| Error::new(top, message);
        if revision.starts_with('-') {
            return Err(failed(format!("`{revision}` is not a git revision: none starts with `-`")));
        }
        let tree = output(top, &["rev-parse", "--verify", &format!("{revision}^{{tree}}")])
            .map_err(|reason| failed(format!("cannot find the revision `{revision}`: {reason}")))?;
        let listing = output(top, &["ls-tree", "-r", "-l", "-z", String::from_utf8_lossy(&tree).trim()])
            .map_err(failed)?;
        let mut blobs = BTreeMap::new();
        let mut on_disk = FxHashSet::from_iter(ignored(top));
        for record in records(&listing) {
            let Some(tab) = memchr::memchr(b'\t', record) else { continue };
            let path = top.join(path_from(&record[tab + 1..]));
            match String::from_utf8_lossy(&record[..tab]).split_whitespace().collect::<Vec<_>>()[..] {
                [mode, _, id, size] if mode.starts_with("100") => {
                    blobs.insert(path, Blob { id: id.to_owned(), size: size.parse().unwrap_or(0) });
                }
                _ => _ = on_disk.insert(path),
            }
        }
        let started =
            git(top).args(["cat-file", "--batch"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = started.map_err(|error| failed(format!("cannot run git: {error}")))?;
        let answers = BufReader::new(child.stdout.take().expect("it was piped"));
        Ok(Revision { top: top.to_owned(), blobs, on_disk, reader: Mutex::new((child, answers)) })
    }

    fn is_on_disk(&self, real: &Path) -> bool {
        !real.starts_with(&self.top) || real.ancestors().any(|around| self.on_disk.contains(around))
    }

    /// The paths of the files below the folder `real`, from that folder.
    fn below<'a>(&'a self, real: &'a Path) -> impl Iterator<Item = &'a Path> {
        self.blobs.range(real.to_owned()..).map_while(move |(path, _)| path.strip_prefix(real).ok())
    }

    fn contents(&self, blob: &Blob) -> io::Result<Vec<u8>> {
        if blob.size > limits::FILE_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let (child, answers) = &mut *self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        writeln!(child.stdin.as_mut().expect("it was piped"), "{}", blob.id)?;
        let mut header = String::new();
        answers.read_line(&mut header)?;
        if !header.contains(" blob ") {
            return Err(io::Error::other("git does not have its contents"));
        }
        // A line feed follows the contents.
        let mut bytes = vec![0; blob.size + 1];
        answers.read_exact(&mut bytes)?;
        bytes.pop();
        Ok(bytes)
    }
}

impl Drop for Revision {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.reader.get_mut().map(|(child, _)| child.wait());
    }
}

impl Files for Revision {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let real = real(path);
        match self.blobs.get(&real) {
            Some(blob) => self.contents(blob),
            None if self.is_on_disk(&real) => Disk.read(path),
            None => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        let real = real(path);
        match self.below(&real).next() {
            Some(inside) if inside == Path::new("") => Some(Entry::File),
            Some(_) => Some(Entry::Folder),
            // Git keeps no empty folders, so any folder on disk may have been there.
            None => Disk.entry(path).filter(|&entry| entry == Entry::Folder || self.is_on_disk(&real)),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(PathBuf, Entry)>> {
        let real = real(folder);
        let today = match Disk.list(folder) {
            Err(error) if self.below(&real).next().is_none() => return Err(error),
            listed => listed.unwrap_or_default(),
        };
        let then = self.below(&real).filter_map(|inside| Some(folder.join(inside.iter().next()?)));
        let mut paths: Vec<PathBuf> = today.into_iter().map(|(path, _)| path).chain(then).collect();
        paths.sort();
        paths.dedup();
        Ok(paths.into_iter().filter_map(|path| self.entry(&path).map(|entry| (path, entry))).collect())
    }
}

/// `path` with links resolved, as far as it still exists.
fn real(path: &Path) -> PathBuf {
    let whole = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
    let resolved = |around: &Path| Some(around.canonicalize().ok()?.join(whole.strip_prefix(around).ok()?));
    absolute(&whole.ancestors().find_map(resolved).unwrap_or_else(|| whole.clone()))
}

fn git(folder: &Path) -> Command {
    let mut git = Command::new("git");
    // A repository under test must not name a program for git to run.
    git.args(["-c", "core.fsmonitor=false"]).current_dir(Path::new(".").join(folder)).stdin(Stdio::null());
    // Inside a hook these point at the hook's repository, from the hook's folder.
    git.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
    git
}

/// What git prints, or its reason for failing.
fn output(folder: &Path, arguments: &[&str]) -> Result<Vec<u8>, String> {
    let output = git(folder).args(arguments).output().map_err(|error| format!("cannot run git: {error}"))?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    Err(format!(
        "git says \"{}\"",
        complaint.lines().next().unwrap_or_default().trim_start_matches("fatal: ")
    ))
}

fn records(listing: &[u8]) -> impl Iterator<Item = &[u8]> {
    listing.split(|&byte| byte == 0).filter(|record| !record.is_empty())
}

#[cfg(unix)]
fn path_from(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_from(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}
