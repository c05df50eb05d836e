//! `--since`: programs as they were at a git revision, each repository being asked once.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use crate::base::error::Error;
use crate::base::files::{Disk, Overlay};
use crate::disk::git::{self, Revision};
use crate::lang::Options;
use crate::lang::language_of;
use crate::session::Session;
use crate::session::blame::{self, NewError};

pub struct Since {
    revision: String,
    /// By the top of each working tree.
    opened: Mutex<BTreeMap<PathBuf, Result<Arc<Revision>, Error>>>,
}

impl Since {
    pub fn new(revision: String) -> Since {
        Since { revision, opened: Mutex::default() }
    }

    /// Checks the program at `path` at the revision and then in the working tree.
    pub fn check(&self, path: &Path, options: &Options) -> Result<(Session, Vec<NewError>), Error> {
        language_of(&Disk, path)?;
        blame::since(Overlay::new(self.revision_around(path)?), Overlay::on_disk(), path, options)
    }

    pub fn revision_around(&self, path: &Path) -> Result<Arc<Revision>, Error> {
        let top = git::top(path)
            .ok_or_else(|| Error::new(path, "is not in a git repository, which --since needs"))?;
        let mut opened = self.opened.lock().unwrap_or_else(PoisonError::into_inner);
        opened.entry(top).or_insert_with_key(|top| Revision::open(top, &self.revision).map(Arc::new)).clone()
    }
}
