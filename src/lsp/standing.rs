//! The errors that stand in one program, file by file, each with the edits that brought it.
//!
//! A checker hands out the same batch for as long as a file's errors are as they were. So following an edit here costs
//! the batches that it changed, however many others there are.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::text::Shift;
use crate::analysis::Batch;
use crate::base::diagnostic::{Diagnostic, Label};
use crate::base::files::{Files, absolute};
use crate::base::source::Span;
use crate::base::step::Edit;
use crate::report::why::marks;
use crate::session::Session;
use crate::session::blame::{Origin, Tracer};

/// More edits than this behind one error are a checkout, not something that the user typed.
const CAUSES: usize = 4;

#[derive(Default)]
pub struct Standing {
    /// By the address of each batch.
    batches: FxHashMap<usize, Errors>,
}

struct Errors {
    batch: Batch,
    file: PathBuf,
    /// For each diagnostic, labels on the edits elsewhere that brought it.
    causes: Vec<Vec<Label>>,
    /// The files that those labels are in.
    cause_files: BTreeSet<PathBuf>,
}

fn address(batch: &Batch) -> usize {
    Arc::as_ptr(batch).addr()
}

impl Standing {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.batches.values().map(|errors| &errors.file)
    }

    /// The diagnostics of `file`, each with its causes.
    pub fn in_file(&self, file: &Path) -> Vec<(&Diagnostic, &[Label])> {
        let batches = self.batches.values().filter(|errors| errors.file.as_os_str() == file.as_os_str());
        let mut found: Vec<_> = batches
            .flat_map(|errors| errors.batch.iter().zip(errors.causes.iter().map(Vec::as_slice)))
            .collect();
        found.sort_by_key(|(diagnostic, _)| (diagnostic.location.span, diagnostic.code.name));
        found
    }

    /// Takes in the version that `session` has moved to, in which only the `changed` files differ, if that is known.
    /// The errors of a first version have no causes. Adds to `news` the files that have something to tell.
    pub fn follow(
        &mut self,
        session: &Session,
        changed: Option<&BTreeSet<PathBuf>>,
        is_first: bool,
        news: &mut BTreeSet<PathBuf>,
    ) {
        let mut gone = std::mem::take(&mut self.batches);
        let mut added = Vec::new();
        for batch in session.analysis().batches() {
            match gone.remove(&address(&batch)) {
                Some(kept) => _ = self.batches.insert(address(&batch), kept),
                None => added.push(batch),
            }
        }
        let mut gone: Vec<Errors> = gone.into_values().collect();
        gone.sort_by(|left, right| {
            (&left.file, left.batch[0].location.span).cmp(&(&right.file, right.batch[0].location.span))
        });
        news.extend(gone.iter().map(|errors| errors.file.clone()));

        let mut old_causes: Vec<Vec<Label>> =
            gone.iter_mut().flat_map(|errors| std::mem::take(&mut errors.causes)).collect();
        let mut tracer = Tracer::new(gone.iter().flat_map(|errors| errors.batch.iter()), session.path());
        for batch in &added {
            let mut causes = Vec::new();
            for diagnostic in batch.iter() {
                causes.push(match (!is_first).then(|| tracer.origin(diagnostic, session)) {
                    Some(Origin::Kept(index)) => std::mem::take(&mut old_causes[index]),
                    Some(Origin::New(edits)) if edits.len() <= CAUSES => edits
                        .iter()
                        .filter_map(|&edit| cause(&session.step.edits[edit], diagnostic))
                        .collect(),
                    _ => Vec::new(),
                });
            }
            let cause_files =
                causes.iter().flatten().map(|label: &Label| absolute(label.location.path())).collect();
            let file = absolute(batch[0].location.path());
            news.insert(file.clone());
            self.batches
                .insert(address(batch), Errors { batch: Arc::clone(batch), file, causes, cause_files });
        }
        self.follow_causes(session, changed, news);
    }

    /// An error can outlast many edits to the file in which its cause lies.
    fn follow_causes(
        &mut self,
        session: &Session,
        changed: Option<&BTreeSet<PathBuf>>,
        news: &mut BTreeSet<PathBuf>,
    ) {
        let is_changed = |file: &PathBuf| {
            changed.is_none_or(|changed| changed.iter().any(|other| other.as_os_str() == file.as_os_str()))
        };
        let mut shifts: Vec<Shift> = Vec::new();
        let mut follow = |Label { location, .. }: &mut Label| {
            if let Some(shift) = shifts.iter().find(|shift| Arc::ptr_eq(&shift.from, &location.source)) {
                *location = shift.follow(location.span);
                return true;
            }
            let Ok(now) = session.files().source(location.path()) else { return false };
            let shift = Shift::new(Arc::clone(&location.source), now);
            *location = shift.follow(location.span);
            shifts.push(shift);
            true
        };
        for errors in self.batches.values_mut().filter(|errors| errors.cause_files.iter().any(is_changed)) {
            errors.causes.iter_mut().for_each(|labels| labels.retain_mut(&mut follow));
            news.insert(errors.file.clone());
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
