//! Which programs are kept checked: every project in the editor's folders, and whatever an open file belongs to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::documents::Documents;
use super::text::Shift;
use crate::base::diagnostic::{Diagnostic, Label};
use crate::base::files::{Disk, Files};
use crate::base::source::Span;
use crate::base::step::Edit;
use crate::lang::Options;
use crate::load::blame::Origin;
use crate::load::live::Live;
use crate::load::watch::{Change, Reach, Signal, Watcher};
use crate::load::{find, language_of, language_of_file, language_of_project};
use crate::report::why::marks;

/// More edits than this behind one error are a checkout, not something that the user typed.
const CAUSES: usize = 4;

pub struct Workspace {
    pub documents: Documents,
    pub programs: BTreeMap<PathBuf, Served>,
    /// Whether the diagnostics may be other than those last published.
    pub has_news: bool,
    folders: BTreeSet<PathBuf>,
    /// The projects in `folders`; `None` if they have to be looked for.
    projects: Option<Vec<PathBuf>>,
    options: Options,
    /// `None` if the editor does the watching.
    watcher: Option<Watcher>,
}

pub struct Served {
    pub live: Live,
    /// For each diagnostic, the edits elsewhere that brought it.
    pub causes: Vec<Vec<Label>>,
    /// Whether a buffer has been edited since the last version.
    was_typed_in: bool,
    is_new: bool,
}

impl Workspace {
    pub fn new(documents: Documents, options: Options, watcher: Option<Watcher>) -> Workspace {
        let (programs, folders) = Default::default();
        Workspace { documents, programs, has_news: false, folders, projects: None, options, watcher }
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
        (self.projects, self.has_news) = (None, true);
    }

    pub fn note_edit(&mut self, path: &Path) {
        for served in self.programs.values_mut() {
            served.was_typed_in |= served.live.reads(path);
            served.live.note_edit(path);
        }
        self.has_news = true;
    }

    pub fn note_save(&mut self, path: &Path) {
        let readers = self.programs.values_mut().filter(|served| served.live.reads(path));
        readers.for_each(|served| served.live.note_save());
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
        self.programs.values_mut().for_each(|served| served.live.note(change));
        self.has_news = true;
    }

    pub fn notice(&mut self, signal: Signal) {
        let Some(watcher) = &mut self.watcher else { return };
        for change in watcher.digest(signal) {
            self.note(&change);
        }
    }

    pub fn restart(&mut self) {
        self.programs.values_mut().for_each(|served| served.live.restart());
        self.has_news = true;
    }

    /// Checks whatever has changed, opens the programs that are wanted now, and drops the others.
    pub fn settle(&mut self) {
        if !self.has_news {
            return;
        }
        let mut wanted = self.projects.get_or_insert_with(|| projects_in(&self.folders)).clone();
        wanted.iter().for_each(|project| self.serve(project));
        let open = self.documents.open.iter().map(|document| document.path.clone());
        let mut loose = Vec::new();
        for file in open.filter(|file| language_of_file(file).is_some()).collect::<Vec<PathBuf>>() {
            let is_read = |this: &Workspace, project: &PathBuf| {
                this.programs.get(project).is_some_and(|served| served.live.reads(&file))
            };
            if wanted.iter().any(|project| is_read(self, project)) {
                continue;
            }
            let project = project_around(&self.documents.files, &file);
            if let Some(project) = &project {
                self.serve(project);
            }
            let is_broken =
                |project| self.programs.get(project).is_some_and(|served| served.live.failure.is_some());
            // A test, or a module that nothing reaches yet, is checked with what it imports.
            if project.as_ref().is_none_or(|project| !is_read(self, project) && !is_broken(project)) {
                self.serve(&file);
                loose.push(file);
            }
            wanted.extend(project);
        }
        self.programs.retain(|path, _| wanted.contains(path) || loose.contains(path));
    }

    /// Makes the program at `path` current, if there is one.
    fn serve(&mut self, path: &Path) {
        if !self.programs.contains_key(path) {
            let Ok(language) = language_of(&self.documents.files, path) else { return };
            let live = Live::new(language, path, &self.options);
            self.programs.insert(
                path.to_owned(),
                Served { live, causes: Vec::new(), was_typed_in: false, is_new: true },
            );
        }
        if let Some(served) = self.programs.get_mut(path).filter(|served| served.live.is_stale()) {
            let may_have_moved = served.is_new || !served.was_typed_in;
            served.refresh(&self.documents);
            if let Some(watcher) = self.watcher.as_mut().filter(|_| may_have_moved) {
                for (folder, reach) in served.live.folders() {
                    _ = watcher.watch(&folder, reach);
                }
            }
        }
    }

    /// The programs that could be checked and that read the file at `path`, the nearest first.
    pub fn readers(&self, path: &Path) -> Vec<&Live> {
        let programs = self.programs.values().map(|served| &served.live);
        let mut readers: Vec<&Live> =
            programs.filter(|live| live.failure.is_none() && live.reads(path)).collect();
        readers.sort_by_key(|live| {
            let own = &live.program.path;
            std::cmp::Reverse(path.starts_with(own).then(|| own.as_os_str().len()))
        });
        readers
    }

    /// The nearest of [`Workspace::readers`], to try things on.
    pub fn laboratory(&mut self, path: &Path) -> Option<(&mut Live, &Documents)> {
        let nearest = self.readers(path).first()?.program.path.clone();
        Some((&mut self.programs.get_mut(&nearest)?.live, &self.documents))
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
    fn refresh(&mut self, documents: &Documents) {
        let last_edit = std::mem::take(&mut self.live.program.step);
        if let Some(origins) = self.live.refresh(&documents.files) {
            let mut old = std::mem::take(&mut self.causes);
            let edits = &self.live.program.step.edits;
            let causes = |(origin, diagnostic)| match origin {
                Origin::Kept(index) => old.get_mut(index).map(std::mem::take).unwrap_or_default(),
                Origin::New(found) if self.is_new || found.len() > CAUSES => Vec::new(),
                Origin::New(found) => {
                    found.iter().filter_map(|&edit| cause(&edits[edit], diagnostic)).collect()
                }
            };
            self.causes = origins.into_iter().zip(&self.live.diagnostics).map(causes).collect();
            self.follow_causes(documents);
        }
        // Opening or saving a file is no edit, so "why" goes on answering for the one before.
        if self.is_new || self.live.program.step.edits.is_empty() && !self.was_typed_in {
            self.live.program.step = last_edit;
        }
        (self.is_new, self.was_typed_in) = (false, false);
    }

    /// An error can outlast many edits to the file in which its cause lies.
    fn follow_causes(&mut self, documents: &Documents) {
        let mut shifts: Vec<Shift> = Vec::new();
        let mut follow = |Label { location, .. }: &mut Label| {
            if let Some(shift) = shifts.iter().find(|shift| Arc::ptr_eq(&shift.from, &location.source)) {
                *location = shift.follow(location.span);
                return true;
            }
            let Ok(now) = documents.files.source(location.path()) else { return false };
            let shift = Shift::new(Arc::clone(&location.source), now);
            *location = shift.follow(location.span);
            shifts.push(shift);
            true
        };
        for labels in &mut self.causes {
            labels.retain_mut(&mut follow);
        }
    }
}

/// A label on `edit`, unless `diagnostic` is in the edited declaration, where it needs none.
fn cause(edit: &Edit, diagnostic: &Diagnostic) -> Option<Label> {
    match (&edit.before, &edit.after) {
        (_, Some(after)) if after.overlaps(&diagnostic.location) => None,
        (Some(before), None) => Some(Label {
            location: before.source.at(Span { end: before.span.start, ..before.span }),
            message: format!("caused by removing `{}`", edit.definition),
        }),
        _ => marks::pointer(edit),
    }
}
