//! Why a term has its type, as a story, as a list, as JSON and as a picture.

pub mod figure;
pub mod json;

use super::page::{Page, Style};
use super::quotation::Underlines;
use super::text::Paths;
use crate::analysis::{Explanation, Reasoning, Statement};
use crate::base::wording::{ELIDED, listed};

/// Without `--verbose`, a longer list of steps shows only this many at each of its ends.
const AT_EACH_END: usize = 6;

pub fn story(page: &mut Page, paths: Paths, explanation: &Explanation) {
    page.styled(Style::Strong, stopped(&explanation.headline));
    page.plain("  ").styled(Style::Faint, paths.place(&explanation.location)).end();
    match &explanation.needed {
        None => reasoning(page, paths, &explanation.own),
        Some(needed) => {
            for (heading, reasons) in [("What it is:", &explanation.own), ("What is needed:", needed)] {
                page.end().styled(Style::Strong, heading).end();
                reasoning(page, paths, reasons);
            }
        }
    }
    for variable in &explanation.variables {
        page.end().plain(stopped(&variable.says)).end();
        steps(page, paths, &variable.chain);
    }
    for note in &explanation.notes {
        page.end().plain(note).end();
    }
}

/// A line for the answer, and one for each step.
pub fn short(page: &mut Page, paths: Paths, explanation: &Explanation) {
    let place = paths.place(&explanation.location);
    let list = |page: &mut Page, steps: &[Statement]| {
        for (index, step) in steps.iter().enumerate() {
            page.plain(format!("{}: {}. {}{}", paths.place(&step.location), index + 1, step.says, by(step)))
                .end();
        }
    };
    page.plain(format!("{place}: {}", explanation.headline)).end();
    for reasoning in std::iter::once(&explanation.own).chain(&explanation.needed) {
        list(page, &reasoning.steps);
        if let Some(conclusion) = &reasoning.conclusion {
            page.plain(format!("{place}: {conclusion}")).end();
        }
    }
    for variable in &explanation.variables {
        page.plain(format!("{place}: {}", variable.says)).end();
        list(page, &variable.chain);
    }
    for note in &explanation.notes {
        page.plain("note: ").plain(note).end();
    }
}

fn reasoning(page: &mut Page, paths: Paths, reasoning: &Reasoning) {
    if !reasoning.steps.is_empty() {
        page.end();
        steps(page, paths, &reasoning.steps);
    }
    if let Some(conclusion) = &reasoning.conclusion {
        page.end().plain(stopped(conclusion)).end();
    }
}

fn steps(page: &mut Page, paths: Paths, steps: &[Statement]) {
    let is_whole = page.look.verbose || steps.len() <= 2 * AT_EACH_END + 1;
    let folded = if is_whole { 0..0 } else { AT_EACH_END..steps.len() - AT_EACH_END };
    for (index, step) in steps.iter().enumerate() {
        if !folded.contains(&index) {
            page.styled(Style::Strong, format!("{}. ", index + 1))
                .plain(stopped(&(step.says.clone() + &by(step))))
                .end();
            Underlines::new(paths).draw(page, &step.location, Style::Good, "");
        } else if index == folded.start {
            page.styled(Style::Faint, format!("{}–{}. Folded. See --verbose.", index + 1, folded.end)).end();
        }
    }
}

/// " (by 1 and 2)".
fn by(step: &Statement) -> String {
    match listed(step.because.iter().map(|premise| (premise + 1).to_string()), 8) {
        numbers if numbers.is_empty() => numbers,
        numbers => format!(" (by {numbers})"),
    }
}

/// `sentence` with a full stop, unless it ends in three already.
fn stopped(sentence: &str) -> String {
    format!("{sentence}{}", if sentence.ends_with(ELIDED) { "" } else { "." })
}
