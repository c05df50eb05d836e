//! `--since`: programs as they were at a git revision, each repository being asked once.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use crate::base::error::Error;
use crate::base::files::{Files, Overlay};
use crate::base::wording::counted;
use crate::disk::git;
use crate::disk::revision::{Revision, Unkept};
use crate::lang::{Options, language_of, with_dependencies_of};
use crate::report::text::Paths;
use crate::review::Stepped;
use crate::session::Session;
use crate::session::blame::{self, NewError};

pub struct Since {
    /// A revision, or a range such as `A..B`.
    written: String,
    /// By the top of each working tree.
    opened: Mutex<BTreeMap<PathBuf, Result<Ends, Error>>>,
}

/// The two versions that are compared.
#[derive(Clone)]
pub struct Ends {
    pub older: Arc<Revision>,
    /// `None` for the working tree.
    newer: Option<Arc<Revision>>,
}

impl Since {
    pub fn new(written: String) -> Since {
        Since { written, opened: Mutex::default() }
    }

    /// Checks the program at `path` in the older version and then in the newer.
    pub fn check(&self, path: &Path, options: &Options) -> Result<(Session, Vec<NewError>), Error> {
        let ends = self.ends(path)?;
        let mut session = ends.open_older(path, options)?;
        let before = blame::step_to(&mut session, ends.newer(), path)?;
        let new_errors = blame::new_errors(&mut session, &before);
        ends.note_unkept(&mut session);
        Ok((session, new_errors))
    }

    /// The same, keeping all that `why` will need.
    pub fn step(&self, path: &Path, options: &Options) -> Result<Stepped, Error> {
        let ends = self.ends(path)?;
        let mut session = ends.open_older(path, options)?;
        let failure = session.failure().cloned();
        let has_borrowed =
            failure.as_ref().is_some_and(|error| borrow_dependencies(&mut session, error, &ends.newer()));
        let mut stepped = Stepped::new(session, ends.newer(), path)?;
        if let Some(error) = failure {
            let step = Arc::make_mut(&mut stepped.session.step);
            step.is_partial = has_borrowed;
            step.notes.push(if has_borrowed {
                format!("The older version was checked with the dependencies of the newer, because at that revision {error}")
            } else {
                format!("Everything counts as new, because at that revision {error}")
            });
        }
        ends.note_unkept(&mut stepped.session);
        Ok(stepped)
    }

    /// The one revision that the working tree is compared with.
    pub fn revision_around(&self, path: &Path) -> Result<Arc<Revision>, Error> {
        match self.ends(path)? {
            Ends { older, newer: None } => Ok(older),
            _ => Err(Error::new(
                path,
                format!("cannot be watched since `{}`: a range leaves out the working tree", self.written),
            )),
        }
    }

    pub fn ends(&self, path: &Path) -> Result<Ends, Error> {
        let top = git::top(path)
            .ok_or_else(|| Error::new(path, "is not in a git repository, which --since needs"))?;
        let open = |top: &PathBuf| {
            let (older, newer) = git::revisions(top, &self.written)?;
            let open = |id: String| Revision::open(top, &id).map(Arc::new);
            Ok(Ends { older: open(older)?, newer: newer.map(open).transpose()? })
        };
        let mut opened = self.opened.lock().unwrap_or_else(PoisonError::into_inner);
        opened.entry(top).or_insert_with_key(open).clone()
    }
}

impl Ends {
    /// Whether the newer end is a revision too, and not the working tree.
    pub fn is_range(&self) -> bool {
        self.newer.is_some()
    }

    pub fn newer(&self) -> Overlay {
        self.newer.clone().map_or_else(Overlay::on_disk, |revision| Overlay::new(revision))
    }

    /// If there was no such program then, the session has a failure, and all of the program will be new to it.
    pub fn open_older(&self, path: &Path, options: &Options) -> Result<Session, Error> {
        let language = language_of(&self.newer(), path)?;
        let mut session = Session::new(language, Overlay::new(self.older.clone()), path, options);
        _ = session.apply();
        Ok(session)
    }

    /// Says in the step which of the program's files were the same to both versions only because git lacks them.
    fn note_unkept(&self, session: &mut Session) {
        let mut unkept: BTreeMap<Unkept, Vec<PathBuf>> = BTreeMap::new();
        for source in session.analysis().sources() {
            if let Some(reason) = self.older.why_unkept(source.path()) {
                unkept.entry(reason).or_default().push(source.path().to_owned());
            }
        }
        let paths = Paths::like(session.path());
        let step = Arc::make_mut(&mut session.step);
        for (reason, files) in unkept {
            let reason = match reason {
                Unkept::Outside => format!("{} is outside the repository", paths.show(&files[0])),
                Unkept::Ignored(path) => format!("git ignores {}", paths.show(&path)),
                Unkept::Submodule(path) => format!(
                    "the submodule {} lacks the commit that it was at; run `git fetch` in it",
                    paths.show(&path)
                ),
            };
            step.notes.push(format!(
                "{} cannot be compared, so any edit there goes unseen: {reason}.",
                counted(files.len(), "file")
            ));
            step.is_partial = true;
        }
    }
}

/// Checks the older version again with the dependencies of the `newer`, since `error` may be that its own are no
/// longer installed. Returns whether that helped.
fn borrow_dependencies(session: &mut Session, error: &Error, newer: &Overlay) -> bool {
    let [own, other] = [session.files(), newer].map(|files| files.source(error.path()).ok());
    let Some(text) = own.zip(other).and_then(|(own, other)| with_dependencies_of(own.text(), other.text()))
    else {
        return false;
    };
    session.edit(error.path(), Some(text));
    session.apply().is_ok()
}
