//! What a run over any number of programs adds up to: one sentence, or a row for each program and counts by code.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Report;
use super::page::Page;
use crate::base::diagnostic::Severity;
use crate::base::wording::counted;

/// The counts of one program, or of several together.
#[derive(Default, Serialize, Deserialize)]
pub struct Counts {
    files: usize,
    lines: usize,
    definitions: usize,
    errors: usize,
    warnings: usize,
    /// How many of the errors are new, if an older version is known.
    new: Option<usize>,
    /// How many diagnostics have each code.
    codes: BTreeMap<String, usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Row {
    path: String,
    language: Option<String>,
    pub counts: Counts,
}

impl Row {
    pub fn new(report: &Report, lines: usize) -> Row {
        let mut codes = BTreeMap::new();
        for diagnostic in &report.diagnostics {
            *codes.entry(diagnostic.code.name.to_owned()).or_default() += 1;
        }
        let counts = Counts {
            files: report.size.files,
            lines,
            definitions: report.size.definitions,
            errors: report.count(Severity::Error),
            warnings: report.count(Severity::Warning),
            new: report.causes.as_ref().map(|_| report.new_errors()),
            codes,
        };
        Row { path: report.paths().show(&report.path), language: report.language.map(str::to_owned), counts }
    }
}

impl Counts {
    fn add(&mut self, more: &Counts) {
        self.files += more.files;
        self.lines += more.lines;
        self.definitions += more.definitions;
        self.errors += more.errors;
        self.warnings += more.warnings;
        if let Some(new) = more.new {
            *self.new.get_or_insert(0) += new;
        }
        for (code, count) in &more.codes {
            *self.codes.entry(code.clone()).or_default() += count;
        }
    }

    fn cells(&self, path: &str, language: &str) -> Vec<String> {
        let numbers =
            [self.lines, self.definitions, self.errors, self.warnings].map(|count| count.to_string());
        [path, language].map(str::to_owned).into_iter().chain(numbers).collect()
    }
}

#[derive(Default, Serialize)]
pub struct Summary {
    pub programs: usize,
    /// How many of the programs have an error.
    faulty: usize,
    #[serde(flatten)]
    total: Counts,
    /// For each code, how many programs have it.
    programs_by_code: BTreeMap<String, usize>,
    /// The lines of the table, if one is wanted.
    #[serde(skip)]
    table: Option<Vec<Vec<String>>>,
}

impl Summary {
    pub fn new(has_table: bool) -> Summary {
        let heading = ["program", "language", "lines", "definitions", "errors", "warnings"];
        Summary { table: has_table.then(|| vec![heading.map(str::to_owned).into()]), ..Summary::default() }
    }

    pub fn add(&mut self, Row { path, language, counts }: &Row) {
        self.programs += 1;
        self.faulty += usize::from(counts.errors > 0);
        self.total.add(counts);
        for code in counts.codes.keys() {
            *self.programs_by_code.entry(code.clone()).or_default() += 1;
        }
        if let Some(table) = &mut self.table {
            table.push(counts.cells(path, language.as_deref().unwrap_or_default()));
        }
    }

    pub fn json_line(&self) -> String {
        format!("{}\n", json!({"total": self}))
    }

    /// The programs, and then the codes with the commonest first.
    pub fn tables(&mut self, page: &mut Page) {
        let Some(mut table) = self.table.take() else { return };
        if self.programs > 1 {
            table.push(self.total.cells("total", ""));
        }
        page.table(&table, 2).end();
        let mut codes: Vec<_> = self.total.codes.iter().collect();
        codes.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let mut table = vec![["code", "count", "programs"].map(str::to_owned).into()];
        for (code, count) in codes {
            table.push(vec![code.clone(), count.to_string(), self.programs_by_code[code].to_string()]);
        }
        if table.len() > 1 {
            page.table(&table, 1).end();
        }
    }

    pub fn sentence(&self, page: &mut Page) {
        let Counts { files, definitions, errors, warnings, new, .. } = self.total;
        let size = format!("{} in {}", counted(definitions, "definition"), counted(files, "file"));
        match self.programs {
            1 => page.plain(format!("Checked {size}: ")),
            programs => page.plain(format!("Checked {programs} programs, {size}: ")),
        };
        page.errors(errors);
        if self.programs > 1 && self.faulty > 0 {
            page.plain(format!(" in {}", counted(self.faulty, "program")));
        }
        if let Some(new) = new.filter(|_| errors > 0) {
            page.plain(format!(" ({new} new)"));
        }
        if warnings > 0 {
            page.plain(format!(", {}", counted(warnings, "warning")));
        }
        page.plain(".").end();
    }
}
