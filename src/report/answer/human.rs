//! An answer for people, and for `grep`.

use super::{equations, proof, shown};
use crate::analysis::relation::Value;
use crate::base::source::Location;
use crate::base::wording::counted;
use crate::query::{Answer, Attempt, Refutation};
use crate::report::page::{Page, Style};
use crate::report::quotation::Quotation;
use crate::report::text::{Paths, printable};

/// How much of a line of source is shown, and how far one long cell can push the next column.
const WIDTH: usize = 100;
const WIDEST_COLUMN: usize = 60;

/// The answer for a `program` among others stands under its name, unless there is nothing to say. One that is alone
/// ends with its number of rows.
pub fn answer(page: &mut Page, paths: Paths, answer: &Answer, program: Option<&str>) {
    let Some(program) = program else {
        rows(page, paths, answer);
        return total(page, answer);
    };
    if !answer.rows.is_empty() || answer.refutation.is_some() {
        page.styled(Style::Strong, format!("── {program}")).end();
        rows(page, paths, answer);
        page.end();
    }
}

/// Rows that are places are drawn over their source, and the others make a table.
fn rows(page: &mut Page, paths: Paths, answer: &Answer) {
    if let Some(refutation) = &answer.refutation {
        return why_not(page, refutation);
    }
    if answer.proofs.is_none() && answer.rows.iter().all(|row| answer.place(row).is_none()) {
        return table(page, paths, answer);
    }
    let mut above = None;
    for (index, row) in answer.rows.iter().enumerate() {
        let (place, told) = answer.place(row).unzip();
        let caption = equations(answer, paths, row, &told.unwrap_or_default());
        match &place {
            Some(place) => excerpt(page, paths, place, &caption, above.as_ref() == Some(place)),
            None if caption.is_empty() => {}
            None => _ = page.styled(Style::Strong, caption).end(),
        }
        above = place;
        if let Some(proofs) = &answer.proofs {
            for line in proof::lines(paths, &proofs[index]) {
                page.styled(Style::Faint, line.branches).plain(line.claim).plain("  ");
                page.styled(Style::Faint, line.ground).end();
            }
            page.end();
            above = None;
        }
    }
}

fn total(page: &mut Page, answer: &Answer) {
    match (answer.columns.len(), answer.rows.len()) {
        _ if answer.refutation.is_some() => page,
        (0, 0) => page.plain("No.").end(),
        (0, _) => page.plain("Yes.").end(),
        (_, 0) => page.plain("No rows.").end(),
        (_, rows) => page.plain(format!("{}.", counted(rows, "row"))).end(),
    };
}

fn table(page: &mut Page, paths: Paths, answer: &Answer) {
    if answer.rows.is_empty() || answer.columns.is_empty() {
        return;
    }
    let cell = |value: Value| printable(&shown(answer, paths, value)).into_owned();
    let width = |(column, name): (usize, &String)| {
        let widths = answer.rows.iter().map(|row| cell(row[column]).chars().count());
        widths.filter(|&width| width <= WIDEST_COLUMN).fold(name.chars().count(), usize::max)
    };
    let widths: Vec<usize> = answer.columns.iter().enumerate().map(width).collect();
    let line = |cells: &mut dyn Iterator<Item = String>| {
        let padded: String = cells.zip(&widths).map(|(cell, &width)| format!("{cell:width$}  ")).collect();
        padded.trim_end().to_owned()
    };
    page.styled(Style::Strong, line(&mut answer.columns.iter().cloned())).end();
    for row in &answer.rows {
        page.plain(line(&mut row.iter().copied().map(cell))).end();
    }
}

/// If the place `is_again` that of the row above, only the caption is added.
fn excerpt(page: &mut Page, paths: Paths, place: &Location, caption: &str, is_again: bool) {
    let Quotation { text, lead, width } = Quotation::of(place, WIDTH);
    let number = format!("{:4}", place.start().line);
    if !is_again {
        page.styled(Style::Strong, paths.place(place)).end();
        page.styled(Style::Faint, format!("{number} │ ")).plain(text).end();
    }
    page.styled(Style::Faint, format!("{} │ ", " ".repeat(number.len()))).plain(" ".repeat(lead));
    page.styled(Style::Good, if is_again { " " } else { "^" }.repeat(width)).plain(" ").plain(caption).end();
}

fn why_not(page: &mut Page, Refutation { fact, is_given, attempts }: &Refutation) {
    page.styled(Style::Strong, fact).plain(match (is_given, attempts.is_empty()) {
        (true, _) => " does not hold: the program has no such fact.",
        (false, true) => " does not hold: it fits the head of no rule.",
        (false, false) => " does not hold.",
    });
    page.end();
    for Attempt { rule, held, failed } in attempts {
        let written = rule.text().lines().map(str::trim).collect::<Vec<_>>().join(" ");
        page.end().styled(Style::Faint, format!("line {}: ", rule.start().line)).plain(written).end();
        for goal in held {
            page.styled(Style::Good, "  holds  ").plain(goal).end();
        }
        page.styled(Style::Bad, "  fails  ").plain(failed).end();
    }
}

/// A line for each row, with tabs between its values. It starts with the row's place, or else with `program` if that
/// is given.
pub fn short(paths: Paths, answer: &Answer, program: Option<&str>) -> String {
    let mut text = String::new();
    for (index, row) in answer.rows.iter().enumerate() {
        let (place, told) = answer.place(row).unzip();
        let told = told.unwrap_or_default();
        let rest = row.iter().enumerate().filter(|(column, _)| !told.contains(column));
        let cells: Vec<String> =
            rest.map(|(_, &value)| printable(&shown(answer, paths, value)).into_owned()).collect();
        let lead = place.map(|place| paths.place(&place)).or(program.map(str::to_owned));
        if let Some(lead) = lead {
            text.extend([&*printable(&lead), if cells.is_empty() { "" } else { ": " }]);
        }
        text.extend([&cells.join("\t"), "\n"]);
        for line in answer.proofs.iter().flat_map(|proofs| proof::lines(paths, &proofs[index])) {
            text.extend(["  ", &printable(&line.to_string()), "\n"]);
        }
    }
    for Attempt { rule, failed, .. } in answer.refutation.iter().flat_map(|refutation| &refutation.attempts) {
        text += &format!("line {}: fails {}\n", rule.start().line, printable(failed));
    }
    text
}
