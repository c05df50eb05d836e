//! Dead code, which the editor draws faded.
//!
//! What is dead depends on the whole program, and a keystroke must not wait for that. So it is found in a pause, on a
//! thread of its own, by a fresh check of the buffers. Until that is done, the old findings move along with the text.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Duration;

use lsp_server::ErrorCode;
use lsp_types::{DiagnosticSeverity, DiagnosticTag};
use rayon::ThreadPool;
use serde::Deserialize;
use serde_json::Value;

use super::Event;
use super::documents::Documents;
use super::publish::convert;
use super::text::Shift;
use super::transport::Refusal;
use super::workspace::{Workspace, project_around};
use crate::analysis::Action;
use crate::analysis::usage::EntryPoint;
use crate::base::diagnostic::Diagnostic;
use crate::base::files::{Files, Overlay, absolute};
use crate::base::source::Location;
use crate::base::threads;
use crate::ide;
use crate::lang::Options;
use crate::session::Session;
use crate::unused::{self, Settings, Unused};

/// How long nothing must happen before a search starts.
const PAUSE: Duration = Duration::from_millis(200);

/// The option `unused`, where it is an object. The paths count from each program's folder.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Wishes {
    exclude: Vec<PathBuf>,
    entry: Vec<String>,
}

pub struct Fading {
    wishes: Wishes,
    options: Options,
    thread: ThreadPool,
    events: Sender<Event>,
    /// How often the programs have changed, and how often they had when `faded` was found.
    version: usize,
    found_at: usize,
    is_searching: bool,
    /// By the absolute path of each open file.
    faded: BTreeMap<PathBuf, Vec<Faded>>,
}

struct Faded {
    diagnostic: Diagnostic,
    removal: Option<Action>,
}

/// What one search has found.
pub struct Findings {
    version: usize,
    faded: BTreeMap<PathBuf, Vec<Faded>>,
}

impl Fading {
    /// `params` are those of `initialize`. Unless they say otherwise, it is on if the editor can fade text.
    pub fn new(params: &Value, options: &Options, events: Sender<Event>) -> Result<Option<Fading>, Refusal> {
        let tags = params.pointer("/capabilities/textDocument/publishDiagnostics/tagSupport/valueSet");
        let can_fade = tags.and_then(Value::as_array).is_some_and(|tags| tags.contains(&1.into()));
        let wishes = match &params["initializationOptions"]["unused"] {
            Value::Null => can_fade.then(Wishes::default),
            Value::Bool(is_on) => is_on.then(Wishes::default),
            other => Some(Wishes::deserialize(other).map_err(|error| {
                let message = format!(
                    "`unused` must be true, false, or an object with the lists `exclude` and `entry`: {error}"
                );
                Refusal::new(ErrorCode::InvalidParams, message)
            })?),
        };
        Ok(wishes.and_then(|wishes| {
            Some(Fading {
                wishes,
                options: unused::checking(options),
                thread: threads::aside()?,
                events,
                version: 0,
                found_at: 0,
                is_searching: false,
                faded: BTreeMap::new(),
            })
        }))
    }

    pub fn note_change(&mut self) {
        self.version += 1;
    }

    /// How long to wait for another event before [`Fading::start`], if a search is wanted.
    pub fn pause(&self) -> Option<Duration> {
        (self.found_at < self.version && !self.is_searching).then_some(PAUSE)
    }

    /// Starts a search, whose findings arrive as an event.
    pub fn start(&mut self, workspace: &Workspace) {
        let (search, events) = (self.search(workspace), self.events.clone());
        self.is_searching = true;
        self.thread.spawn(move || _ = events.send(Event::Faded(search())));
    }

    fn search(&self, workspace: &Workspace) -> impl FnOnce() -> Findings + Send + use<> {
        let files = workspace.documents.files.clone();
        let mut programs: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
        for file in workspace.documents.open.iter().map(|document| &document.path) {
            // A file that is checked apart from its project would seem to have no users.
            let is_whole =
                |session: &&Session| session.path() != file || project_around(&files, file).is_none();
            if let Some(session) = workspace.readers(file).into_iter().find(is_whole) {
                programs.entry(session.path().to_owned()).or_default().push(file.clone());
            }
        }
        let (wishes, options, version) = (self.wishes.clone(), self.options.clone(), self.version);
        move || {
            let find = |(program, open): (&PathBuf, &Vec<PathBuf>)| {
                let found =
                    catch_unwind(AssertUnwindSafe(|| dead_in(&files, program, open, &wishes, &options)));
                found.ok().flatten().unwrap_or_default()
            };
            let mut faded: BTreeMap<PathBuf, Vec<Faded>> = BTreeMap::new();
            for found in programs.iter().flat_map(find) {
                faded.entry(absolute(found.diagnostic.location.path())).or_default().push(found);
            }
            Findings { version, faded }
        }
    }

    /// Takes the findings of the search that was started. Returns the files that may now look different.
    pub fn finish(&mut self, findings: Findings) -> Vec<PathBuf> {
        self.is_searching = false;
        self.take(findings)
    }

    fn take(&mut self, Findings { version, faded }: Findings) -> Vec<PathBuf> {
        if version <= self.found_at {
            return Vec::new();
        }
        self.found_at = version;
        let old = std::mem::replace(&mut self.faded, faded);
        old.into_keys().chain(self.faded.keys().cloned()).collect()
    }

    /// Searches at once if the findings are old, for a user who has asked for an action and is waiting.
    pub fn catch_up(&mut self, workspace: &Workspace) -> Vec<PathBuf> {
        if self.found_at == self.version { Vec::new() } else { self.take(self.search(workspace)()) }
    }

    pub fn has_any_in(&self, file: &Path) -> bool {
        self.faded.contains_key(file)
    }

    /// What is faded in `file` as it is now. What has been typed in since the search is left out.
    pub fn diagnostics(&mut self, documents: &Documents, file: &Path) -> Vec<lsp_types::Diagnostic> {
        let Some(faded) = self.faded.get_mut(file) else { return Vec::new() };
        let (Some(first), Ok(now)) = (faded.first(), documents.files.source(file)) else { return Vec::new() };
        if first.diagnostic.location.source.text() != now.text() {
            let shift = Shift::new(Arc::clone(&first.diagnostic.location.source), now);
            faded.retain_mut(|Faded { diagnostic, .. }| {
                let (was, moved) = (diagnostic.location.clone(), shift.follow(diagnostic.location.span));
                diagnostic.location = moved;
                was.text() == diagnostic.location.text()
            });
        }
        faded.iter().map(|found| faded_form(documents, &found.diagnostic)).collect()
    }

    fn near(&self, range: &Location) -> impl Iterator<Item = &Faded> {
        let faded = self.faded.get(range.path()).into_iter().flatten();
        faded.filter(|found| ide::is_near(&found.diagnostic.location, range))
    }

    pub fn has_any_near(&self, range: &Location) -> bool {
        self.near(range).next().is_some()
    }

    /// The removals that are offered at `range`, each with its finding. There are none while the findings are old.
    pub fn removals(&self, range: &Location) -> impl Iterator<Item = (&Action, &Diagnostic)> {
        let current = self.near(range).filter(|_| self.found_at == self.version);
        current.filter_map(|found| Some((found.removal.as_ref()?, &found.diagnostic)))
    }
}

pub fn faded_form(documents: &Documents, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    lsp_types::Diagnostic {
        severity: Some(DiagnosticSeverity::HINT),
        tags: Some(vec![DiagnosticTag::UNNECESSARY]),
        ..convert(documents, diagnostic, &[])
    }
}

/// The dead code in the `open` files of `program`.
fn dead_in(
    files: &Overlay,
    program: &Path,
    open: &[PathBuf],
    wishes: &Wishes,
    options: &Options,
) -> Option<Vec<Faded>> {
    let session = Session::open(files.clone(), program, options).ok()?;
    let folder = if open.iter().any(|file| file == program) { program.parent()? } else { program };
    let settings = Settings {
        entries: wishes.entry.iter().cloned().map(EntryPoint).collect(),
        excluded: wishes.exclude.iter().map(|path| absolute(&folder.join(path))).collect(),
    };
    let unused = Unused::of(&session, &settings).ok()?;
    let faded = |found| {
        let removal = unused.removal_of(found).filter(|(_, removal)| removal.deleted.is_empty());
        Faded {
            // A label would have to follow the edits to its own file.
            diagnostic: Diagnostic { labels: Vec::new(), ..unused.diagnostic(found) },
            removal: removal.map(|(title, removal)| Action { title, edits: removal.edits, mends: None }),
        }
    };
    Some(unused.dead().filter(|found| open.contains(&absolute(found.location.path()))).map(faded).collect())
}
