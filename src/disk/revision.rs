//! A working tree as it was at a git revision, with its links and its submodules as they were then.
//!
//! What git does not keep, such as packages and generated code, comes from the disk. A file is asked of git only when
//! it is read, so a clone without blobs fetches no others.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashSet;

use super::git::{self, output, path_from, records};
use crate::base::error::Error;
use crate::base::files::{Disk, Entry, Files};
use crate::base::limits;

pub struct Revision {
    top: PathBuf,
    /// By real path.
    tree: BTreeMap<PathBuf, Object>,
    ignored: FxHashSet<PathBuf>,
    reader: Mutex<(Child, BufReader<ChildStdout>)>,
}

/// Each has its id in git.
enum Object {
    File(String),
    /// Its target is read when it is first followed.
    Link(String, OnceLock<Option<PathBuf>>),
    /// It is opened when it is first entered, if it is checked out and has that commit.
    Submodule(String, OnceLock<Option<Box<Revision>>>),
}

/// Why git cannot say what a file was.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Unkept {
    Outside,
    /// The file or folder that git ignores.
    Ignored(PathBuf),
    /// The submodule whose commit is not at hand.
    Submodule(PathBuf),
}

impl Revision {
    pub fn open(top: &Path, id: &str) -> Result<Revision, Error> {
        let failed = |message: String| Error::new(top, message);
        let mut tree = BTreeMap::new();
        for record in records(&output(top, &["ls-tree", "-r", "-z", id]).map_err(failed)?) {
            let Some(tab) = memchr::memchr(b'\t', record) else { continue };
            let object = match String::from_utf8_lossy(&record[..tab]).split(' ').collect::<Vec<_>>()[..] {
                ["120000", _, id] => Object::Link(id.to_owned(), OnceLock::new()),
                ["160000", _, id] => Object::Submodule(id.to_owned(), OnceLock::new()),
                [_, _, id] => Object::File(id.to_owned()),
                _ => continue,
            };
            tree.insert(top.join(path_from(&record[tab + 1..])), object);
        }
        let started =
            git::git(top).args(["cat-file", "--batch"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = started.map_err(|error| failed(format!("cannot run git: {error}")))?;
        let answers = BufReader::new(child.stdout.take().expect("it was piped"));
        let ignored = git::ignored(top).into_iter().collect();
        Ok(Revision { top: top.to_owned(), tree, ignored, reader: Mutex::new((child, answers)) })
    }

    /// Why the file at `path` is taken from the disk, if it is.
    pub fn why_unkept(&self, path: &Path) -> Option<Unkept> {
        self.keeper(&self.real(path)).err()
    }

    /// The revision that says what was at `real`: this one, or that of a submodule.
    fn keeper(&self, real: &Path) -> Result<&Revision, Unkept> {
        if !real.starts_with(&self.top) {
            return Err(Unkept::Outside);
        }
        for around in real.ancestors().take_while(|&around| around != self.top) {
            match self.tree.get(around) {
                Some(Object::Submodule(id, opened)) => {
                    let open = || {
                        around.join(".git").exists().then(|| Revision::open(around, id).ok().map(Box::new))?
                    };
                    let inner = opened.get_or_init(open).as_ref();
                    return inner.map_or_else(
                        || Err(Unkept::Submodule(around.to_owned())),
                        |inner| inner.keeper(real),
                    );
                }
                Some(_) => break,
                None if self.ignored.contains(around) && self.below(real).next().is_none() => {
                    return Err(Unkept::Ignored(around.to_owned()));
                }
                None => {}
            }
        }
        Ok(self)
    }

    /// `path` with the links of the revision followed, and those of the disk wherever the revision has nothing.
    fn real(&self, path: &Path) -> PathBuf {
        git::resolved(path, |step| match self.keeper(step) {
            Ok(keeper) if keeper.below(step).next().is_some() => match keeper.tree.get(step)? {
                Object::Link(id, target) => {
                    target.get_or_init(|| Some(path_from(&keeper.contents(id).ok()?))).clone()
                }
                _ => None,
            },
            _ => step.read_link().ok(),
        })
    }

    /// The paths of what is at or below `real`, from there.
    fn below<'a>(&'a self, real: &'a Path) -> impl Iterator<Item = &'a Path> {
        self.tree.range(real.to_owned()..).map_while(move |(path, _)| path.strip_prefix(real).ok())
    }

    fn contents(&self, id: &str) -> io::Result<Vec<u8>> {
        let (child, answers) = &mut *self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        writeln!(child.stdin.as_mut().expect("it was piped"), "{id}")?;
        let mut header = String::new();
        answers.read_line(&mut header)?;
        let size = header.trim_end().split_once(" blob ").and_then(|(_, size)| size.parse::<u64>().ok());
        let size = size.ok_or_else(|| io::Error::other("git does not have its contents"))?;
        // A line feed follows the contents.
        if size > limits::FILE_BYTES as u64 {
            io::copy(&mut answers.take(size + 1), &mut io::sink())?;
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let mut bytes = vec![0; size as usize + 1];
        answers.read_exact(&mut bytes)?;
        bytes.pop();
        Ok(bytes)
    }

    /// Whether `path` is a link to a folder around one of those on the way to it, which a walk must not follow.
    fn leads_back(&self, path: &Path) -> bool {
        let target = self.real(path);
        path.ancestors().skip(1).any(|folder| self.real(folder).starts_with(&target))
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
        let real = self.real(path);
        let Ok(keeper) = self.keeper(&real) else { return Disk.read(&real) };
        match keeper.tree.get(&real) {
            Some(Object::File(id)) => keeper.contents(id),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        let real = self.real(path);
        let Ok(keeper) = self.keeper(&real) else { return Disk.entry(&real) };
        match keeper.below(&real).next() {
            Some(inside) if inside == Path::new("") => Some(Entry::File),
            Some(_) => Some(Entry::Folder),
            // Git keeps no empty folders, so any folder on disk may have been there.
            None => Disk.entry(&real).filter(|&entry| entry == Entry::Folder),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(PathBuf, Entry)>> {
        let real = self.real(folder);
        let kept = self.keeper(&real).into_iter().flat_map(|keeper| keeper.below(&real));
        let mut paths: Vec<PathBuf> =
            kept.filter_map(|inside| Some(folder.join(inside.iter().next()?))).collect();
        match Disk.list(&real) {
            Ok(today) => {
                paths.extend(today.iter().filter_map(|(path, _)| Some(folder.join(path.file_name()?))))
            }
            Err(error) if paths.is_empty() => return Err(error),
            Err(_) => {}
        }
        paths.sort();
        paths.dedup();
        let entries = paths.into_iter().filter_map(|path| self.entry(&path).map(|entry| (path, entry)));
        Ok(entries.filter(|(path, entry)| *entry == Entry::File || !self.leads_back(path)).collect())
    }
}
