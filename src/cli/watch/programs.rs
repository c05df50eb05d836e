//! The programs that the paths of `--watch` stand for, as they come and go.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use crate::base::error::Error;
use crate::base::files::Overlay;
use crate::disk::find::Found;
use crate::disk::watch::{self, Footprint};
use crate::disk::workspace;
use crate::lang::{Language, Options, language_of};
use crate::report::Report;
use crate::session::Session;

pub struct Programs<'a> {
    pub watched: Vec<Watched>,
    /// The places where there should be a program, with why there is none.
    pub absent: Vec<(Found, Error)>,
    paths: &'a [PathBuf],
    is_workspace: bool,
    options: &'a Options,
    /// What the search for them asked.
    footprint: Footprint,
}

/// A program, and what was last said of it.
pub struct Watched {
    pub session: Session,
    /// The folders to which it is confined.
    pub only: Vec<PathBuf>,
    /// Whether it is a project that a search came upon.
    pub is_member: bool,
    pub report: Option<Report>,
    /// Whether any version of it could be checked.
    pub has_past: bool,
    footprint: Arc<Footprint>,
}

impl<'a> Programs<'a> {
    /// None is checked yet. It fails if a path is no program, since that is likely a slip of the user's.
    pub fn find(paths: &'a [PathBuf], is_workspace: bool, options: &'a Options) -> Result<Self, Error> {
        let footprint = Footprint::default();
        let mut programs =
            Programs { watched: Vec::new(), absent: Vec::new(), paths, is_workspace, options, footprint };
        programs.search();
        match programs.absent.iter().find(|(found, _)| found.named) {
            Some((_, error)) => Err(error.clone()),
            None => Ok(programs),
        }
    }

    /// Looks at the disk, and tells each program what has changed. Returns whether there is anything new to say.
    pub fn catch_up(&mut self) -> bool {
        let has_lost_any = !self.footprint.take_changes().is_empty() && self.search();
        for program in &mut self.watched {
            program.has_past &= !watch::catch_up(&mut program.session, &program.footprint);
        }
        has_lost_any || self.watched.iter().any(|program| program.session.is_stale())
    }

    /// Those of the programs come first, since a search may look into far more folders than can be watched.
    pub fn footprints(&self) -> impl Iterator<Item = &Footprint> {
        self.watched.iter().map(|program| &*program.footprint).chain([&self.footprint])
    }

    /// Makes them those that are at the paths now. Returns whether one went, or others are absent than before.
    fn search(&mut self) -> bool {
        self.footprint = Footprint::default();
        let files = &self.footprint;
        let families = workspace::programs(files, self.paths, self.is_workspace);
        let parses = families.iter().any(|first| !first.relatives.is_empty()).then(Arc::default);
        let base = Options { parses, ..self.options.clone() };
        let by_path = |program: Watched| (program.session.path().to_owned(), program);
        let mut old: BTreeMap<PathBuf, Watched> = self.watched.drain(..).map(by_path).collect();
        let old_errors: Vec<Error> = self.absent.drain(..).map(|(_, error)| error).collect();
        for mut first in families {
            let relatives = std::mem::take(&mut first.relatives);
            for found in std::iter::once(first).chain(relatives) {
                let is_member = workspace::is_member(files, &found);
                let is_same =
                    |program: &Watched| program.only == found.only && program.is_member == is_member;
                match found.error.clone().map_or_else(|| language_of(files, &found.path), Err) {
                    // A file may be missing only for a moment, and then its past is still of use.
                    _ if found.error.is_none() && old.get(&found.path).is_some_and(is_same) => {
                        self.watched.extend(old.remove(&found.path));
                    }
                    Ok(language) => {
                        let options = workspace::options(files, &found, &base);
                        self.watched.push(Watched::new(language, found, is_member, &options));
                    }
                    Err(error) => self.absent.push((found, error)),
                }
            }
        }
        !old.is_empty() || !old_errors.iter().eq(self.absent.iter().map(|(_, error)| error))
    }
}

impl Watched {
    fn new(language: &'static Language, found: Found, is_member: bool, options: &Options) -> Watched {
        let footprint = Arc::new(Footprint::default());
        let session = Session::new(language, Overlay::new(footprint.clone()), &found.path, options);
        Watched { session, only: found.only, is_member, report: None, has_past: false, footprint }
    }
}
