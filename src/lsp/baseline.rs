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
}

struct Saved {
    sources: Vec<Arc<Source>>,
    errors: usize,
}

impl Baseline {
    pub fn sources(&self) -> Option<&[Arc<Source>]> {
        Some(&self.since.as_ref()?.sources)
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
