//! Notices when what a check found on disk no longer holds.
//!
//! A check reads through a [`Footprint`], which keeps each question with its answer. A program is out of date exactly
//! when one of them would now be answered otherwise. So no event of the system has to be understood, and none that is
//! lost or late can make a result wrong: the [`Watcher`] only says when it is worth looking again.

mod footprint;
mod places;
#[cfg(test)]
mod tests;
mod watcher;

pub use footprint::Footprint;
pub use watcher::Watcher;

use crate::base::files::absolute;
use crate::session::Session;

/// Tells `session`, which reads through `footprint`, what has changed on disk. Returns whether it had to start afresh.
pub fn catch_up(session: &mut Session, footprint: &Footprint) -> bool {
    let changes = footprint.take_changes();
    if changes.is_layout {
        session.note_any_change();
    }
    let own = if changes.files.is_empty() { Vec::new() } else { session.analysis().sources() };
    for file in &changes.files {
        if !session.speaks(file) {
            session.note_any_change();
        } else if !own.iter().any(|source| source.path() == file) && session.reads(&absolute(file)) {
            // It is a module of a package, which a checker reads only once.
            session.restart();
            return true;
        } else {
            session.note_change(file);
        }
    }
    false
}
