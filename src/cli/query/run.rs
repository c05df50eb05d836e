//! Answers one query for each program of a batch.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::programs::{self, Programs};
use super::{Arguments, Format, Refusal, draw};
use crate::base::error::Error;
use crate::base::wording::counted;
use crate::cli::Status;
use crate::cli::batch::{self, Done};
use crate::cli::output::{Failure, Output};
use crate::disk::find::Found;
use crate::lang::LANGUAGES;
use crate::query::{self, Answer, Mistake, Query, Script};
use crate::report::answer::findings::Finding;
use crate::report::answer::{figure, human, json};
use crate::report::{self, Report, github, sarif, short};

pub fn run(
    arguments: &Arguments,
    programs: &Programs<'_>,
    script: &Script,
    finding: &Finding,
    output: &Output,
) -> Result<Status, Refusal> {
    let alone = programs.batch.only().is_some();
    if arguments.format == Format::Svg && !alone {
        return Err(Failure::Usage("a picture is of one program; name that one".to_owned()).into());
    }
    if arguments.explain_not.is_some() && matches!(arguments.format, Format::Github | Format::Sarif) {
        return Err(Failure::Usage("--explain-not prints as human, short, json or svg".to_owned()).into());
    }
    // A worker sees only some of the programs. If none is in any language, each will say why.
    if programs.batch.first().is_some()
        && let Ok(languages) = programs.languages()
    {
        programs::for_each_language(&languages, |language| query::check(script, language))?;
    }
    let queries = LANGUAGES.iter().map(|language| (language.name, query::check(script, language))).collect();
    let run = Run { arguments, programs, queries, finding, output, alone };
    let mut totals = Counts::default();
    let add = |done: &mut Done<Counts>| done.text += &totals.add(std::mem::take(&mut done.counts));
    let status = programs.batch.run(output, |found| run.done(found), add)?;
    run.conclude(totals)?;
    Ok(status)
}

struct Run<'a> {
    arguments: &'a Arguments,
    programs: &'a Programs<'a>,
    /// By the name of the language.
    queries: BTreeMap<&'static str, Result<Query, Mistake>>,
    finding: &'a Finding,
    output: &'a Output,
    /// Whether there is only one program.
    alone: bool,
}

/// Of one program, or of all so far.
#[derive(Default, Serialize, Deserialize)]
struct Counts {
    answered: usize,
    with_rows: usize,
    rows: usize,
    /// The programs that the query is not for, by their language.
    skipped: BTreeMap<String, usize>,
    log: sarif::Log,
}

impl Counts {
    /// Returns the next piece of the SARIF log.
    fn add(&mut self, other: Counts) -> String {
        self.answered += other.answered;
        self.with_rows += other.with_rows;
        self.rows += other.rows;
        for (language, count) in other.skipped {
            *self.skipped.entry(language).or_default() += count;
        }
        self.log.continue_with(other.log)
    }
}

impl Run<'_> {
    fn done(&self, found: &Found) -> Done<Counts> {
        batch::guarded(found, || self.ask(found)).unwrap_or_else(|error| {
            let report = Report::failure(&found.path, programs::language(found).ok(), &error, false);
            let done = self.unanswered(&report, &report.diagnostics[0].message);
            if found.named {
                Done { status: Status::CouldNotRun, remark: self.output.complaint(&error.into()), ..done }
            } else {
                Done { status: Status::Errors, remark: self.output.skipped(&found.path, &error), ..done }
            }
        })
    }

    fn ask(&self, found: &Found) -> Result<Done<Counts>, Error> {
        let language = programs::language(found)?;
        let report = Report::empty(&found.path, Some(language));
        let query = match &self.queries[language.name] {
            Ok(query) => query,
            Err(mistake) => {
                let mut done = self.unanswered(&report, &mistake.message);
                done.counts.skipped.insert(language.name.to_owned(), 1);
                return Ok(done);
            }
        };
        let session = self.programs.open(found, query.needs_journal())?;
        let answer =
            query::answer(query, &|rows| session.fill(rows), self.arguments.demand(), self.arguments.limit);
        let caveat = programs::caveat(&session);
        if self.alone {
            // The process is about to end, and the system frees memory faster than destructors do.
            std::mem::forget(session);
        }
        Ok(match answer {
            Ok(mut answer) => {
                answer.notes.extend(caveat);
                self.answered(report, &answer)
            }
            Err(mut mistake) => {
                if !self.alone {
                    mistake.notes.push(format!("that was for {}", report.paths().show(&report.path)));
                }
                let remark = self.output.drawn_for_stderr(|page| draw(page, &mistake));
                Done { status: Status::CouldNotRun, remark, ..self.unanswered(&report, &mistake.message) }
            }
        })
    }

    fn answered(&self, mut report: Report, answer: &Answer) -> Done<Counts> {
        let Arguments { format, deny, .. } = *self.arguments;
        if deny || matches!(format, Format::Github | Format::Sarif) {
            report.diagnostics = self.finding.diagnostics(&report.path, answer);
        }
        let paths = report.paths();
        let name = (!self.alone).then(|| paths.show(&report.path));
        let rows = answer.rows.len();
        let mut counts = Counts { answered: 1, with_rows: rows.min(1), rows, ..Counts::default() };
        let text = match format {
            Format::Human if deny => {
                self.output.drawn(|page| report::human::diagnostics(page, paths, report.marked()))
            }
            Format::Human => self.output.drawn(|page| human::answer(page, paths, answer, name.as_deref())),
            Format::Short if deny => self.output.drawn(|page| short::report(page, &report)),
            Format::Short => human::short(paths, answer, name.as_deref()),
            Format::Json => json::line(&report, answer, deny),
            Format::Github => github::annotations(&report),
            Format::Sarif => {
                counts.log.add(&report);
                String::new()
            }
            Format::Svg => figure::svg(paths, answer, self.output.look.verbose),
        };
        let lead = name.map(|name| name + ": ").unwrap_or_default();
        let remark = answer.notes.iter().map(|note| self.output.note(&format!("{lead}{note}"))).collect();
        Done { text, remark, status: if deny && rows > 0 { Status::Errors } else { Status::Clean }, counts }
    }

    /// A tool hears of every program, as it does from `check`.
    fn unanswered(&self, report: &Report, reason: &str) -> Done<Counts> {
        let mut done = Done::<Counts>::default();
        match self.arguments.format {
            Format::Json => {
                let columns = self.queries.values().flatten().next().map(Query::columns);
                done.text = json::skipped(report, &columns.unwrap_or_default(), reason);
            }
            Format::Github => done.text = github::annotations(report),
            Format::Sarif => done.counts.log.add(report),
            Format::Human | Format::Short | Format::Svg => {}
        }
        done
    }

    fn conclude(&self, Counts { answered, with_rows, rows, skipped, log }: Counts) -> Result<(), Failure> {
        for (language, count) in skipped {
            if let Err(mistake) = &self.queries[language.as_str()] {
                let note =
                    format!("skipped {} in {language}: {}", counted(count, "program"), mistake.message);
                _ = self.output.write_to_stderr(&self.output.note(&note));
            }
        }
        match self.arguments.format {
            Format::Sarif => self.output.write(&log.finish()),
            Format::Human if answered > 0 && (self.arguments.deny || !self.alone) => {
                let found = counted(rows, if self.arguments.deny { "error" } else { "row" });
                let mut summary = format!("Asked {}: {found}", counted(answered, "program"));
                if answered > 1 && rows > 0 {
                    summary += &format!(" in {}", counted(with_rows, "program"));
                }
                self.output.write(&format!("{summary}.\n"))
            }
            _ => Ok(()),
        }
    }
}
