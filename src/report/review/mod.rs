//! The telling of a whole step, with what matters first: new errors, packages, the API, types and signatures, the other
//! edits, and last the way that the change took.
//!
//! `digest` decides what is said. This file sets it for a terminal, and `markdown` for a pull request.

mod digest;
pub mod json;
pub mod markdown;

use self::digest::{Digest, Entry};
use super::page::{Page, Style};
use super::text::Paths;
use super::why::{plot, story};
use super::{Report, human, short};
use crate::base::step::{Causes, Edit, Obsolete, Outcome, Step};
use crate::review::Review;

/// The way that a change took is told whole only if it has at most this many scenes.
const SHORT_STORY: usize = 8;

/// All that is known of a step.
#[derive(Clone, Copy)]
pub struct Account<'a> {
    /// On the version that the step led to.
    pub report: &'a Report,
    pub step: &'a Step,
    pub review: &'a Review,
    /// For each diagnostic that is known to be new, the edits behind it.
    pub causes: &'a [Option<Vec<Edit>>],
}

pub fn tell(page: &mut Page, account: Account<'_>) {
    let Account { report, step, .. } = account;
    let paths = report.paths();
    let digest = Digest::new(account, page.look.verbose);
    page.styled(Style::Strong, &digest.headline);
    if let Some(alarm) = &digest.alarm {
        page.plain(" ").styled(Style::Bad, alarm);
    }
    page.end().end();
    for note in &step.notes {
        page.plain(note).end().end();
    }
    for (index, group) in digest.errors.iter().enumerate() {
        heading(page, &group.title);
        let drawn = if page.look.verbose { group.shown.len() } else { usize::from(index == 0) };
        let (drawn, listed) = group.shown.split_at(drawn.min(group.shown.len()));
        human::diagnostics(page, paths, drawn.iter().map(|&(diagnostic, edits)| (diagnostic, Some(edits))));
        for &(diagnostic, edits) in listed {
            short::diagnostic(page, paths, diagnostic, Some(edits));
        }
        if let Some(rest) = &group.rest {
            page.plain(rest).end();
        }
        if !listed.is_empty() || group.rest.is_some() {
            page.end();
        }
    }
    for section in &digest.sections {
        heading(page, &section.title);
        for one in &section.entries {
            entry(page, paths, one, 0);
        }
        page.end();
    }
    spread(page, paths, step);
    if let Some(standing) = &digest.standing {
        page.plain(standing).end().end();
    }
    let one = step.work.phase_one;
    let two = step.work.phase_two;
    page.styled(Style::Faint, format!("Constraints unified: {one} in phase one, {two} in phase two.")).end();
}

/// The first line alone, for a step that has not been reviewed.
pub fn summary(page: &mut Page, step: &Step) {
    let retyped = step.retyped.iter().filter(|retyped| retyped.before.is_some() && retyped.after.is_some());
    page.styled(Style::Strong, digest::headline(step, retyped.count())).end().end();
}

fn heading(page: &mut Page, title: &str) {
    page.styled(Style::Strong, format!("── {title}")).end();
}

fn entry(page: &mut Page, paths: Paths, Entry { words, location, details }: &Entry, depth: usize) {
    page.plain("    ".repeat(depth)).plain(words);
    if let Some(location) = location {
        page.plain("  ").styled(Style::Faint, paths.place(location));
    }
    page.end();
    for detail in details {
        entry(page, paths, detail, depth + 1);
    }
}

/// The numbered way from the edits to their effects elsewhere. Of a long one, only what led to failures is told.
fn spread(page: &mut Page, paths: Paths, step: &Step) {
    let leading_to = |is_wanted: fn(&Obsolete) -> bool| {
        let wanted = (0..step.obsolete.len()).filter(|&index| is_wanted(&step.obsolete[index]));
        step.leading_to(&Causes { edits: Vec::new(), obsolete: wanted.collect() })
    };
    let mut story = if page.look.verbose { step.clone() } else { leading_to(|_| true) };
    let is_long = !page.look.verbose && plot::scenes(&story).len() > SHORT_STORY;
    if is_long {
        story = leading_to(|obsolete| obsolete.outcome == Outcome::Failed);
    }
    if !story.edits.is_empty() {
        heading(page, if is_long { "How the change came to fail" } else { "How the change spread" });
        story::chain(page, paths, &Step { notes: Vec::new(), ..story });
    }
    if is_long {
        let advice = "--for NAME tells why a definition was checked again, and --verbose tells it of all.";
        page.styled(Style::Faint, advice).end();
    }
}
