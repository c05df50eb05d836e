//! A comparison of the algorithms on one program, as tables, as JSON and as a chart.

mod chart;
mod total;

use serde::Serialize;

pub use chart::chart;
pub use total::Total;

use super::page::{Page, Style};
use super::text::printable;
use crate::base::wording::counted;

#[derive(Clone, Serialize)]
pub struct Reviewed {
    pub path: String,
    pub language: &'static str,
    pub definitions: usize,
    /// How many constraints there are, and how many of them phase one solves.
    pub constraints: usize,
    pub phase_one: usize,
    /// If no change was given: how many definitions were modified in turn.
    pub sampled: Option<usize>,
    pub loading: Experiment,
    pub modifying: Experiment,
}

#[derive(Clone, Serialize)]
pub struct Experiment {
    /// What each count of a row is of.
    pub steps: Vec<String>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Serialize)]
pub struct Row {
    pub algorithm: &'static str,
    /// Whether these are the paper's figures, for its own program.
    pub published: bool,
    pub counts: Vec<Count>,
    /// In loading, the repeats as a percentage of the rest.
    pub extra: Option<usize>,
    pub fell_back: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub microseconds: Option<u128>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Count {
    pub unifications: usize,
    /// How many of them were repeats.
    pub redone: Option<usize>,
    /// For Nikhil's algorithm, the definitions that were checked again.
    pub definitions: Option<usize>,
}

impl Row {
    pub fn published(algorithm: &'static str, counts: Vec<Count>) -> Row {
        Row { algorithm, published: true, counts, extra: None, fell_back: false, microseconds: None }
    }

    fn label(&self) -> String {
        format!(
            "{}{}{}",
            if self.published { "paper: " } else { "" },
            self.algorithm,
            if self.fell_back { " *" } else { "" }
        )
    }

    fn total(&self) -> Count {
        let counts = || self.counts.iter();
        Count {
            unifications: counts().map(|count| count.unifications).sum(),
            redone: counts().map(|count| count.redone).sum(),
            definitions: counts().map(|count| count.definitions).sum(),
        }
    }

    fn time(&self) -> String {
        self.microseconds.map(|time| format!("{:.2} ms", time as f64 / 1000.0)).unwrap_or_default()
    }
}

impl Count {
    /// The paper's pair: the unifications, then the definitions or else the constraints that were checked again.
    fn pair(self) -> String {
        format!("{}, {}", self.unifications, self.definitions.or(self.redone).unwrap_or(0))
    }
}

const FELL_BACK: &str = "* fell back on redoing groups that have recursion or local definitions";

impl Reviewed {
    pub fn json(mut self, with_times: bool) -> String {
        let rows = self.loading.rows.iter_mut().chain(&mut self.modifying.rows);
        for row in rows {
            row.microseconds = row.microseconds.filter(|_| with_times);
        }
        serde_json::to_string(&self).unwrap_or_default() + "\n"
    }

    pub fn tables(&self, page: &mut Page) {
        let definitions = counted(self.definitions, "definition");
        let constraints = counted(self.constraints, "constraint");
        let share = percentage(self.phase_one, self.constraints);
        page.styled(Style::Strong, &self.path)
            .plain(format!(": {definitions}, {constraints}, {share}% of them in phase one"));
        page.end().end().plain("Loading lazily, from the roots down (Figure 15)").end();
        let heading = ["algorithm", "unifications", "redone", "extra", "definitions redone", "time"];
        table(page, heading.map(str::to_owned).into(), &self.loading.rows, |row| {
            let Count { unifications, redone, definitions } = row.total();
            let number = |number: Option<usize>| number.map(|number| number.to_string()).unwrap_or_default();
            let extra = row.extra.map(|extra| format!("{extra}%")).unwrap_or_default();
            vec![unifications.to_string(), number(redone), extra, number(definitions), row.time()]
        });

        page.plain(format!("{} (Figure 16)", self.modifying_title())).end();
        page.styled(Style::Faint, "Unifications, then constraints made obsolete; for Nikhil, definitions.")
            .end();
        let steps = self.modifying.steps.iter().map(String::as_str);
        let heading = ["algorithm"].into_iter().chain(steps).chain(["total", "time"]).map(str::to_owned);
        table(page, heading.collect(), &self.modifying.rows, |row| {
            row.counts.iter().chain([&row.total()]).map(|count| count.pair()).chain([row.time()]).collect()
        });
        if self.loading.rows.iter().chain(&self.modifying.rows).any(|row| row.fell_back) {
            page.styled(Style::Faint, FELL_BACK).end().end();
        }
    }

    fn modifying_title(&self) -> String {
        match self.sampled {
            Some(count) => format!("Modifying {} in turn", counted(count, "definition")),
            None => format!("Modifying in {}", counted(self.modifying.steps.len(), "step")),
        }
    }
}

pub fn percentage(part: usize, whole: usize) -> usize {
    (100 * part + whole / 2) / whole.max(1)
}

fn table(page: &mut Page, heading: Vec<String>, rows: &[Row], cells: impl Fn(&Row) -> Vec<String>) {
    let heading = heading.iter().map(|cell| printable(cell).into_owned()).collect();
    let body = rows.iter().map(|row| std::iter::once(row.label()).chain(cells(row)).collect());
    let lines: Vec<Vec<String>> = std::iter::once(heading).chain(body).collect();
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    for line in &lines {
        let padded = line.iter().enumerate().map(|(column, cell)| match (column, width(column)) {
            (0, width) => format!("  {cell:width$}"),
            (_, width) => format!("   {cell:>width$}"),
        });
        page.plain(padded.collect::<String>().trim_end()).end();
    }
    page.end();
}
