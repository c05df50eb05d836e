//! The version that "why was this rechecked?" starts from. The version before the last keystroke is half typed, and
//! nobody thinks of it as one.

use std::sync::Arc;

use crate::analysis::Analysis;
use crate::base::source::Source;

#[derive(Default)]
pub struct Baseline {
    since: Option<Saved>,
    /// A later save. It takes over at the next edit, so that until then the answer is about what was saved.
    latest: Option<Saved>,
    /// The last version that had no errors, saved or not.
    clean: Option<Vec<Arc<Source>>>,
}

struct Saved {
    sources: Vec<Arc<Source>>,
    errors: usize,
}

impl Baseline {
    /// While there are errors, the way to them is told from as near as it can be.
    pub fn sources(&self, now: &dyn Analysis) -> Option<&[Arc<Source>]> {
        let clean = self.clean.as_deref().filter(|_| !now.batches().is_empty());
        clean.or(self.since.as_ref().map(|since| &since.sources[..]))
    }

    /// Notes any version that could be checked.
    pub fn note_version(&mut self, analysis: &dyn Analysis) {
        if analysis.batches().is_empty() {
            self.clean = Some(analysis.sources());
        }
    }

    /// Notes that the program has been edited. A save that brought errors is passed over, since it is those that a
    /// user wants to have explained.
    pub fn note_edit(&mut self) {
        let is_no_worse =
            |latest: &Saved| self.since.as_ref().is_none_or(|since| latest.errors <= since.errors);
        if let Some(latest) = self.latest.take().filter(is_no_worse) {
            self.since = Some(latest);
        }
    }

    /// Notes that the program has been opened, saved, or changed on disk.
    pub fn note_save(&mut self, analysis: &dyn Analysis) {
        let errors = analysis.batches().iter().map(|batch| batch.len()).sum();
        let slot = if self.since.is_none() { &mut self.since } else { &mut self.latest };
        *slot = Some(Saved { sources: analysis.sources(), errors });
    }
}
