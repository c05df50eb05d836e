//! Which programs are kept checked: every project in the editor's folders, and whatever an open file belongs to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::baseline::Baseline;
use super::documents::Documents;
use super::standing::Standing;
use super::twins::Twins;
use crate::base::diagnostic::codes;
use crate::base::files::{Files, absolute};
use crate::base::source::Location;
use crate::base::step::Step;
use crate::disk::find;
use crate::disk::watch::{self, Footprint, Watcher};
use crate::lang::{Options, language_of, language_of_file, language_of_project};
use crate::session::Session;

pub struct Workspace {
    pub documents: Documents,
    pub programs: BTreeMap<PathBuf, Served>,
    /// Whether the diagnostics may be other than those last published.
    pub has_news: bool,
    /// The files in which they may be.
    pub news: BTreeSet<PathBuf>,
    /// What the user has yet to be told about watching.
    pub trouble: Option<String>,
    folders: BTreeSet<PathBuf>,
    /// The projects in `folders`; `None` if they have to be looked for.
    projects: Option<Vec<PathBuf>>,
    /// What was asked of the disk to find those, and the projects around the open files.
    footprint: Arc<Footprint>,
    options: Options,
    watcher: Watcher,
    /// Whether something may have changed on disk, or a buffer has come or gone.
    must_look: bool,
}

pub struct Served {
    pub session: Session,
    pub standing: Standing,
    footprint: Arc<Footprint>,
    baseline: Baseline,
    /// Whether a buffer has been edited since the last version.
    was_typed_in: bool,
    was_saved: bool,
    is_new: bool,
}

impl Workspace {
    pub fn new(documents: Documents, options: &Options, watcher: Watcher) -> Workspace {
        Workspace {
            documents,
            programs: BTreeMap::new(),
            has_news: false,
            news: BTreeSet::new(),
            trouble: None,
            folders: BTreeSet::new(),
            projects: None,
            footprint: Arc::default(),
            options: Options { parses: Some(Arc::default()), ..options.in_workspace() },
            watcher,
            must_look: false,
        }
    }

    pub fn set_folder(&mut self, folder: PathBuf, is_present: bool) {
        if is_present {
            self.folders.insert(folder);
        } else {
            self.folders.remove(&folder);
        }
        self.projects = None;
        self.must_look = true;
    }

    pub fn note_edit(&mut self, path: &Path) {
        for name in self.documents.twins.of(path) {
            for served in self.programs.values_mut() {
                served.was_typed_in |= served.session.reads(&name);
                served.session.note_edit(&name);
            }
        }
        self.has_news = true;
    }

    pub fn note_save(&mut self, path: &Path) {
        let readers = self.programs.values_mut().filter(|served| served.session.reads(path));
        for served in readers {
            served.session.note_save();
            served.was_saved = true;
        }
        self.has_news = true;
    }

    /// Notes that a buffer has been opened or closed at `path`, or that one which holds no source has been edited.
    /// If the disk has no such file, that makes one appear or go.
    pub fn note_buffer(&mut self, path: &Path) {
        let is_on_disk = path.exists();
        for name in self.documents.twins.of(path) {
            for Served { session, .. } in self.programs.values_mut() {
                if name.ends_with("elm.json") {
                    session.note_any_change();
                } else if is_on_disk {
                    session.note_edit(&name);
                } else if session.speaks(&name) {
                    session.note_change(&name);
                }
            }
            self.news.insert(name);
        }
        // The editor may have its own spelling of a file that it opens, and any error can point into that file.
        self.news.extend(self.programs.values().flat_map(Served::faulty_files));
        self.has_news = true;
        self.must_look = true;
    }

    pub fn note_disk(&mut self) {
        self.must_look = true;
    }

    pub fn restart(&mut self) {
        self.programs.values_mut().for_each(|served| served.session.restart());
        self.has_news = true;
    }

    /// Checks whatever has changed, and watches whatever that looked at.
    pub fn refresh(&mut self) {
        let has_looked = std::mem::take(&mut self.must_look);
        if has_looked {
            self.look_at_disk();
        }
        if self.has_news {
            self.serve_all();
        }
        let grown = self.programs.values().filter(|served| served.footprint.take_growth()).count();
        if !has_looked && grown > 0 {
            // Typing an import has sent a check to new places. They can wait until its results are out.
            self.watcher.wake();
        }
        if has_looked {
            self.follow_links();
            let footprints = self.programs.values().map(|served| &*served.footprint);
            if let Some(trouble) = self.watcher.follow(footprints.chain([&*self.footprint])) {
                self.trouble = Some(trouble);
                self.has_news = true;
            }
        }
    }

    fn look_at_disk(&mut self) {
        if !self.footprint.take_changes().is_empty() {
            self.projects = None;
        }
        self.has_news |= self.projects.is_none();
        for served in self.programs.values_mut() {
            served.is_new |= watch::catch_up(&mut served.session, &served.footprint);
            self.has_news |= served.session.is_stale();
        }
    }

    /// Finds which files go by several names, and checks again those that now have a buffer under another.
    fn follow_links(&mut self) {
        let sources = self.programs.values().flat_map(|served| served.session.analysis().sources());
        let open = self.documents.open.iter().map(|document| document.path.clone());
        let twins = Twins::among(sources.map(|source| absolute(source.path())).chain(open).collect());
        let names = self.documents.set_twins(twins);
        if names.is_empty() {
            return;
        }
        for served in self.programs.values_mut() {
            names.iter().for_each(|name| served.session.note_edit(name));
        }
        self.news.extend(names);
        self.has_news = true;
        self.serve_all();
    }

    /// Makes the programs that are wanted now current, and drops the others.
    fn serve_all(&mut self) {
        let search = || {
            self.footprint = Arc::default();
            projects_in(&*self.footprint, &self.folders)
        };
        let mut wanted = self.projects.get_or_insert_with(search).clone();
        wanted.iter().for_each(|project| self.serve(project));
        let open = self.documents.open.iter().map(|document| document.path.clone());
        let mut loose = Vec::new();
        for file in open.filter(|file| language_of_file(file).is_some()).collect::<Vec<PathBuf>>() {
            let is_read = |this: &Workspace, project: &PathBuf| {
                this.programs.get(project).is_some_and(|served| served.session.reads(&file))
            };
            if wanted.iter().any(|project| is_read(self, project)) {
                continue;
            }
            let project = project_around(&self.documents.files.before(self.footprint.clone()), &file);
            if let Some(project) = &project {
                self.serve(project);
            }
            let is_broken =
                |project| self.programs.get(project).is_some_and(|served| served.session.failure().is_some());
            // A module that nothing reaches yet is checked with what it imports.
            if project.as_ref().is_none_or(|project| !is_read(self, project) && !is_broken(project)) {
                self.serve(&file);
                loose.push(file);
            }
            wanted.extend(project);
        }
        self.programs.retain(|path, served| {
            let is_wanted = wanted.contains(path) || loose.contains(path);
            if !is_wanted {
                self.news.extend(served.faulty_files());
            }
            is_wanted
        });
    }

    /// Makes the program at `path` current, if there is one.
    fn serve(&mut self, path: &Path) {
        if !self.programs.contains_key(path) {
            let Ok(language) = language_of(&self.documents.files, path) else { return };
            let session = Session::new(language, self.documents.files.clone(), path, &self.options);
            let served = Served {
                session,
                standing: Standing::default(),
                footprint: Arc::default(),
                baseline: Baseline::default(),
                was_typed_in: false,
                was_saved: false,
                is_new: true,
            };
            self.programs.insert(path.to_owned(), served);
        }
        if let Some(served) = self.programs.get_mut(path).filter(|served| served.session.is_stale()) {
            served.refresh(&self.documents, &mut self.news);
        }
    }

    /// The programs that could be checked and that read the file at `path`, the nearest first.
    pub fn readers(&self, path: &Path) -> Vec<&Session> {
        let sessions = self.programs.values().map(|served| &served.session);
        let mut readers: Vec<&Session> =
            sessions.filter(|session| session.failure().is_none() && session.reads(path)).collect();
        readers.sort_by_key(|session| {
            let own = session.path();
            std::cmp::Reverse(path.starts_with(own).then_some(own.as_os_str().len()))
        });
        readers
    }

    /// The nearest of [`Workspace::readers`], to try things on.
    pub fn nearest_reader_mut(&mut self, path: &Path) -> Option<(&mut Session, &Documents)> {
        let nearest = self.readers(path).first()?.path().to_owned();
        self.program_mut(&nearest)
    }

    /// The program at `path`, to try things on.
    pub fn program_mut(&mut self, path: &Path) -> Option<(&mut Session, &Documents)> {
        let Served { session, footprint, .. } = self.programs.get_mut(path)?;
        session.set_files(self.documents.files.before(footprint.clone()));
        Some((session, &self.documents))
    }

    /// Each program that reads the file of `place`, under any of its names, with that place as it sees it. The examples
    /// and the tests of a package are programs of their own.
    pub fn views(&self, place: &Location) -> Vec<(&Session, Location)> {
        let mut views = Vec::new();
        for name in self.documents.twins.of(&absolute(place.path())) {
            // Two buffers of one file may differ, and then a place in one means nothing in the other.
            if let Some(source) =
                self.documents.files.source(&name).ok().filter(|source| source.text() == place.source.text())
            {
                views.extend(self.readers(&name).into_iter().map(|session| (session, source.at(place.span))));
            }
        }
        views
    }

    /// `places` in order, each once although several programs found it under several names.
    pub fn distinct(&self, mut places: Vec<Location>) -> Vec<Location> {
        let key =
            |place: &Location| (self.documents.twins.of(&absolute(place.path())).swap_remove(0), place.span);
        places.sort_by_cached_key(key);
        places.dedup_by_key(|place| key(place));
        places
    }

    /// The nearest reader of `path`, with the step to it from its baseline. A language whose errors depend on the order
    /// of edits cannot go back there, and has only its last step.
    pub fn retrace(&mut self, path: &Path) -> Option<(&Session, Arc<Step>)> {
        let nearest = self.nearest_reader_mut(path)?.0.path().to_owned();
        let Served { session, baseline, .. } = self.programs.get_mut(&nearest)?;
        let past = baseline.sources(session.analysis()).filter(|_| session.analysis().forgets_history());
        let step = match past {
            Some(past) => Arc::new(session.retrace(past)?),
            None => Arc::clone(&session.step),
        };
        Some((session, step))
    }
}

fn projects_in(files: &dyn Files, folders: &BTreeSet<PathBuf>) -> Vec<PathBuf> {
    let found = folders.iter().flat_map(|folder| find::below(files, folder));
    found.map(|found| found.path).filter(|path| language_of_project(files, path).is_some()).collect()
}

pub fn project_around(files: &dyn Files, file: &Path) -> Option<PathBuf> {
    let language = language_of_file(file)?;
    file.ancestors().skip(1).find(|folder| (language.is_project)(files, folder)).map(Path::to_owned)
}

impl Served {
    /// What is missing from a project that is checked all the same.
    pub fn fault(&self) -> Option<String> {
        let mut diagnostics = self.standing.in_file(&self.session.path().join("elm.json")).into_iter();
        let (fault, _) = diagnostics.find(|(diagnostic, _)| diagnostic.code == codes::CANNOT_CHECK)?;
        Some(format!("{}: {}", self.session.path().display(), fault.message))
    }

    /// The files that have something to tell of this program.
    fn faulty_files(&self) -> impl Iterator<Item = PathBuf> {
        self.standing.files().cloned().chain(self.session.failure().map(|failure| absolute(failure.path())))
    }

    fn refresh(&mut self, documents: &Documents, news: &mut BTreeSet<PathBuf>) {
        let last_edit = Arc::clone(&self.session.step);
        let changed = self.session.changed().cloned();
        // A failure takes the place of all the program's errors, so they go when it comes and come when it goes.
        if self.session.failure().is_some() {
            news.extend(self.faulty_files());
        }
        self.session.set_files(documents.files.before(self.footprint.clone()));
        match self.session.apply_guarded() {
            Ok(()) => self.standing.follow(&self.session, changed.as_ref(), self.is_new, news),
            Err(_) => news.extend(self.faulty_files()),
        }
        let is_edited = !self.is_new && !self.session.step.edits.is_empty();
        if is_edited {
            self.baseline.note_edit();
        }
        if self.session.failure().is_none() {
            self.baseline.note_version(self.session.analysis());
            if self.is_new || self.was_saved || is_edited && !self.was_typed_in {
                self.baseline.note_save(self.session.analysis());
            }
        }
        // Opening or saving a file is no edit, so "why" goes on answering for the one before.
        if self.is_new || self.session.step.edits.is_empty() && !self.was_typed_in {
            self.session.step = last_edit;
        }
        self.is_new = false;
        self.was_typed_in = false;
        self.was_saved = false;
    }
}
