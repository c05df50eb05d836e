//! Which programs are kept checked: every project in the editor's folders, and whatever an open file belongs to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::documents::Documents;
use super::standing::Standing;
use crate::base::files::{Disk, Files, absolute};
use crate::disk::find;
use crate::disk::watch::{self, Change, Reach, Signal, Watcher};
use crate::lang::{Options, language_of, language_of_file, language_of_project};
use crate::session::Session;

pub struct Workspace {
    pub documents: Documents,
    pub programs: BTreeMap<PathBuf, Served>,
    /// Whether the diagnostics may be other than those last published.
    pub has_news: bool,
    /// The files in which they may be.
    pub news: BTreeSet<PathBuf>,
    folders: BTreeSet<PathBuf>,
    /// The projects in `folders`; `None` if they have to be looked for.
    projects: Option<Vec<PathBuf>>,
    options: Options,
    /// `None` if the editor does the watching.
    watcher: Option<Watcher>,
}

pub struct Served {
    pub session: Session,
    pub standing: Standing,
    /// Whether a buffer has been edited since the last version.
    was_typed_in: bool,
    is_new: bool,
}

impl Workspace {
    pub fn new(documents: Documents, options: Options, watcher: Option<Watcher>) -> Workspace {
        Workspace {
            documents,
            programs: BTreeMap::new(),
            has_news: false,
            news: BTreeSet::new(),
            folders: BTreeSet::new(),
            projects: None,
            options,
            watcher,
        }
    }

    pub fn set_folder(&mut self, folder: PathBuf, is_present: bool) {
        if is_present {
            if let Some(watcher) = &mut self.watcher {
                _ = watcher.watch(&folder, Reach::Deep);
            }
            self.folders.insert(folder);
        } else {
            self.folders.remove(&folder);
        }
        self.projects = None;
        self.has_news = true;
    }

    pub fn note_edit(&mut self, path: &Path) {
        for served in self.programs.values_mut() {
            served.was_typed_in |= served.session.reads(path);
            served.session.note_edit(path);
        }
        self.has_news = true;
    }

    pub fn note_save(&mut self, path: &Path) {
        let readers = self.programs.values_mut().filter(|served| served.session.reads(path));
        readers.for_each(|served| served.session.note_save());
        self.has_news = true;
    }

    /// Notes that something was written, or appeared, or went, at `path`.
    pub fn note_path(&mut self, path: &Path, is_folder: bool) {
        if let Some(change) = Change::at(path, is_folder) {
            self.note(&change);
        }
    }

    fn note(&mut self, change: &Change) {
        if !matches!(change, Change::Source(_)) {
            self.projects = None;
        }
        self.programs.values_mut().for_each(|served| watch::tell(&mut served.session, change));
        // The editor may have its own spelling of a file that it opens, and any error can point into that file.
        self.news.extend(self.programs.values().flat_map(Served::faulty_files));
        self.has_news = true;
    }

    pub fn notice(&mut self, signal: Signal) {
        let Some(watcher) = &mut self.watcher else { return };
        for change in watcher.digest(signal) {
            self.note(&change);
        }
    }

    pub fn restart(&mut self) {
        self.programs.values_mut().for_each(|served| served.session.restart());
        self.has_news = true;
    }

    /// Checks whatever has changed, opens the programs that are wanted now, and drops the others.
    pub fn refresh(&mut self) {
        if !self.has_news {
            return;
        }
        let mut wanted = self.projects.get_or_insert_with(|| projects_in(&self.folders)).clone();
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
            let project = project_around(&self.documents.files, &file);
            if let Some(project) = &project {
                self.serve(project);
            }
            let is_broken =
                |project| self.programs.get(project).is_some_and(|served| served.session.failure().is_some());
            // A test, or a module that nothing reaches yet, is checked with what it imports.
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
            let served = Served { session, standing: Standing::default(), was_typed_in: false, is_new: true };
            self.programs.insert(path.to_owned(), served);
        }
        if let Some(served) = self.programs.get_mut(path).filter(|served| served.session.is_stale()) {
            let may_have_moved = served.is_new || !served.was_typed_in;
            served.refresh(&self.documents, &mut self.news);
            if let Some(watcher) = self.watcher.as_mut().filter(|_| may_have_moved) {
                for (folder, reach) in watch::folders_of(&served.session) {
                    _ = watcher.watch(&folder, reach);
                }
            }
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
        let session = &mut self.programs.get_mut(&nearest)?.session;
        session.set_files(self.documents.files.clone());
        Some((session, &self.documents))
    }
}

fn projects_in(folders: &BTreeSet<PathBuf>) -> Vec<PathBuf> {
    let found = folders.iter().flat_map(|folder| find::programs(std::slice::from_ref(folder)));
    found.map(|found| found.path).filter(|path| language_of_project(&Disk, path).is_some()).collect()
}

fn project_around(files: &dyn Files, file: &Path) -> Option<PathBuf> {
    let language = language_of_file(file)?;
    file.ancestors().skip(1).find(|folder| (language.is_project)(files, folder)).map(Path::to_owned)
}

impl Served {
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
        self.session.set_files(documents.files.clone());
        match self.session.apply_guarded() {
            Ok(()) => self.standing.follow(&self.session, changed.as_ref(), self.is_new, news),
            Err(_) => news.extend(self.faulty_files()),
        }
        // Opening or saving a file is no edit, so "why" goes on answering for the one before.
        if self.is_new || self.session.step.edits.is_empty() && !self.was_typed_in {
            self.session.step = last_edit;
        }
        self.is_new = false;
        self.was_typed_in = false;
    }
}
