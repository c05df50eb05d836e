//! One version of a project before both checkers, and what their answers show.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use retyck::{Diagnostic, Options, Place, Program, Severity};

use crate::audit::{self, Fixes};
use crate::compiler::{Answer, Problem};
use crate::mutate::Mutant;
use crate::project::Project;
use crate::tally::{Finding, Tally};
use crate::tokens::{Role, declarations, name_at, tokens};

/// The titles under which the compiler reports that types conflict.
const TYPE_ERRORS: [&str; 3] = ["TYPE MISMATCH", "INFINITE TYPE", "TOO MANY ARGS"];

/// retyck, with the unchanged project kept open so that each mutant is also an edit.
pub struct Checker<'a> {
    project: &'a Project,
    options: Options,
    open: Option<Program>,
}

/// What retyck says about one version.
#[derive(Default)]
pub struct Answers {
    fresh: Vec<Diagnostic>,
    after_edit: Vec<Diagnostic>,
    /// The declarations that `why` says were edited.
    edited: Vec<String>,
    /// Whether taking the edit back gave what there was before it.
    came_back: bool,
    fixes: Fixes,
}

impl<'a> Checker<'a> {
    pub fn new(project: &'a Project, elm_home: Option<&Path>) -> Self {
        let options = elm_home.into_iter().fold(Options::new(), Options::elm_home);
        let options = project
            .modules
            .iter()
            .fold(options, |options, (path, text)| options.text(project.folder.join(path), text));
        Checker { project, options, open: None }
    }

    /// The error is why retyck could not answer.
    pub fn ask(&mut self, change: Option<(&Path, &str)>) -> Result<Answers, String> {
        match catch_unwind(AssertUnwindSafe(|| self.check(change))) {
            Ok(answers) => answers.map_err(|error| error.to_string()),
            Err(_) => Err("retyck panicked".into()),
        }
    }

    fn check(&mut self, change: Option<(&Path, &str)>) -> Result<Answers, retyck::Error> {
        let folder = &self.project.folder;
        let mut program = self.open.take().map_or_else(|| self.options.open(folder), Ok)?;
        let before = program.diagnostics();
        let answers = match change {
            None => Answers {
                fresh: self.options.check(folder)?,
                after_edit: before,
                came_back: true,
                ..Answers::default()
            },
            Some((path, text)) => {
                let fresh = self.options.clone().text(folder.join(path), text).check(folder)?;
                program.edit(folder.join(path), text)?;
                let (after_edit, edited) =
                    (program.diagnostics(), program.why().edited().map(String::from).collect());
                let fixes = audit::try_fixes(&mut program, |file| match file.strip_prefix(folder).ok()? {
                    file if file == path => Some(text),
                    file => self.project.modules.get(file).map(String::as_str),
                })?;
                program.edit(folder.join(path), &self.project.modules[path])?;
                Answers { fresh, after_edit, edited, fixes, came_back: program.diagnostics() == before }
            }
        };
        self.open = answers.came_back.then_some(program);
        Ok(answers)
    }
}

pub struct Trial<'a> {
    pub project: &'a Project,
    pub mutant: Option<(&'a Path, &'a Mutant)>,
    pub theirs: &'a Answer,
    pub ours: &'a Result<Answers, String>,
}

impl Trial<'_> {
    /// Adds to the counts, and returns what a person should look at.
    pub fn assess(&self, tally: &mut Tally) -> BTreeSet<Finding> {
        let Ok(ours) = self.ours else { return [Finding::NoAnswer].into() };
        let errors: Vec<_> =
            ours.fresh.iter().filter(|diagnostic| diagnostic.severity() == Severity::Error).collect();
        let mut findings = vec![(Finding::EditDiffers, ours.fresh != ours.after_edit || !ours.came_back)];
        let lengths = ours.fresh.iter().map(|diagnostic| diagnostic.message().chars().count());
        findings.push((Finding::FalseClaim, ours.fresh.iter().any(audit::is_false)));
        findings.push((Finding::LongHeadline, lengths.clone().any(|length| length > audit::LONGEST)));
        findings.push((Finding::FixFails, !ours.fixes.failed.is_empty()));
        tally.headlines.extend(lengths);
        tally.fixes += ours.fixes.applied;
        tally.failed_fixes += ours.fixes.failed.len();
        match self.theirs {
            Answer::TimedOut | Answer::Crashed(_) => findings.push((Finding::CompilerFailed, true)),
            Answer::Accepted => findings.push((Finding::GoodCalledBad, !errors.is_empty())),
            Answer::Rejected(_) if errors.is_empty() => findings.push((Finding::BadCalledGood, true)),
            Answer::Rejected(problems) => {
                findings.extend(self.compare_errors(problems, &errors));
                let is_ill_typed = problems.iter().all(|problem| {
                    TYPE_ERRORS.contains(&problem.title.as_str()) && !problem.message.contains("type needs")
                });
                if let Some((path, mutant)) =
                    self.mutant.filter(|(_, mutant)| is_ill_typed && mutant.mutation.leaves_culprit)
                {
                    findings.extend(self.measure_blame(path, mutant, &problems[0], &errors, tally));
                    findings.push((Finding::WhyMissesEdit, ours.edited != [mutant.declaration.as_str()]));
                }
            }
        }
        findings.into_iter().filter_map(|(finding, holds)| holds.then_some(finding)).collect()
    }

    fn text(&self, path: &Path) -> &str {
        match self.mutant {
            Some((changed, mutant)) if changed == path => &mutant.text,
            _ => self.project.modules.get(path).map_or("", String::as_str),
        }
    }

    fn path<'p>(&self, place: Place<'p>) -> &'p Path {
        place.file().strip_prefix(&self.project.folder).unwrap_or(place.file())
    }

    fn compare_errors(&self, problems: &[Problem], errors: &[&Diagnostic]) -> [(Finding, bool); 2] {
        let (mut is_missed, mut is_retitled) = (false, false);
        for file in
            problems.iter().filter_map(|problem| problem.file.as_ref()).collect::<BTreeSet<&PathBuf>>()
        {
            let tokens = tokens(self.text(file));
            let declarations = declarations(&tokens);
            let in_file = errors.iter().filter(|error| self.path(error.place()) == file);
            let ours: Vec<_> = in_file
                .map(|error| (name_at(&declarations, error.place().start().0), error.title()))
                .collect();
            for problem in problems.iter().filter(|problem| problem.file.as_ref() == Some(file)) {
                let name = name_at(&declarations, problem.line);
                is_missed |= ours.iter().all(|&(ours, _)| ours != name);
                is_retitled |= !ours.contains(&(name, Some(&problem.title)));
            }
        }
        [(Finding::DefinitionMissed, is_missed), (Finding::OtherTitle, is_retitled && !is_missed)]
    }

    fn measure_blame(
        &self,
        path: &Path,
        mutant: &Mutant,
        theirs: &Problem,
        errors: &[&Diagnostic],
        tally: &mut Tally,
    ) -> [(Finding, bool); 3] {
        let position = |offset: usize| {
            let before = &mutant.text[..offset];
            (
                1 + before.matches('\n').count(),
                1 + before.chars().rev().take_while(|&next| next != '\n').count(),
            )
        };
        let positions = |range: Range<usize>| (position(range.start), position(range.end));
        let (start, end) = positions(mutant.culprit.clone());
        let places =
            errors.iter().flat_map(|error| error.labels().map(|(place, _)| place).chain([error.place()]));
        let places: Vec<_> = places.filter(|&place| self.path(place) == path).collect();
        let covers = |place: &Place<'_>| match mutant.mutation.name {
            "swap-arguments" | "swap-steps" | "wrap-result" | "add-parameter" | "retype-field" => {
                place.start() < end && start < place.end()
            }
            _ => place.start() <= start && end <= place.end(),
        };
        let tokens = tokens(&mutant.text);
        let is_whole = (declarations(&tokens).iter())
            .filter(|declaration| {
                declaration.role == Role::Definition && declaration.name == mutant.declaration
            })
            .map(|declaration| positions(declaration.range()))
            .any(|(start, end)| places.iter().any(|place| place.start() <= start && end <= place.end()));
        let is_on_line =
            |file: Option<&Path>, line: usize| file == Some(path) && (start.0..=end.0).contains(&line);
        tally.places.push(1 + errors[0].labels().count());
        let is_marked = places.iter().any(covers);
        let first = errors[0].place();
        let counts = tally.mutations.entry(mutant.mutation.name).or_default();
        counts.blamed += 1;
        counts.marked += usize::from(is_marked);
        let is_first = is_on_line(Some(self.path(first)), first.start().0);
        counts.our_line += usize::from(is_first);
        counts.their_line += usize::from(is_on_line(theirs.file.as_deref(), theirs.line));
        let is_in_body = mutant.mutation.role == Role::Definition;
        [
            (Finding::CulpritUncovered, !is_marked),
            (Finding::OtherLine, is_in_body && !is_first),
            (Finding::WholeDefinition, is_whole),
        ]
    }

    /// The change and both answers, for a person to read.
    pub fn account(&self) -> Result<String, std::fmt::Error> {
        const SHOWN: usize = 4;
        let mut text = format!("{}\n", self.project.folder.display());
        if let Some((path, Mutant { mutation, declaration, text: module, culprit, replaced })) = self.mutant {
            let line = 1 + module[..culprit.start].matches('\n').count();
            writeln!(text, "{}:{line}: {} in `{declaration}`", path.display(), mutation.name)?;
            writeln!(text, "{replaced:?} became {:?}", &module[culprit.clone()])?;
        }
        match self.theirs {
            Answer::Rejected(problems) => {
                for Problem { title, file, line, message } in problems.iter().take(SHOWN) {
                    let file = file.as_deref().unwrap_or(Path::new("elm.json")).display();
                    writeln!(
                        text,
                        "\n== compiler ({} in all): {title} at {file}:{line}\n{message}",
                        problems.len()
                    )?;
                }
            }
            other => writeln!(text, "\n== compiler: {other:?}")?,
        }
        let ours = match self.ours {
            Ok(ours) => ours,
            Err(reason) => return Ok(format!("{text}\n== retyck: {reason}\n")),
        };
        let only_after_edit = ours.after_edit.iter().filter(|diagnostic| !ours.fresh.contains(diagnostic));
        let only_afresh = ours.fresh.iter().filter(|diagnostic| !ours.after_edit.contains(diagnostic));
        let labelled = (ours.fresh.iter().take(SHOWN).map(|diagnostic| ("afresh", diagnostic)))
            .chain(only_afresh.take(SHOWN).map(|diagnostic| ("only afresh", diagnostic)))
            .chain(only_after_edit.take(SHOWN).map(|diagnostic| ("only as an edit", diagnostic)));
        writeln!(
            text,
            "\n== retyck: {} diagnostics; edited {:?}; came back: {}",
            ours.fresh.len(),
            ours.edited,
            ours.came_back
        )?;
        for complaint in ours.fresh.iter().flat_map(Diagnostic::withheld).chain(&ours.fixes.failed) {
            writeln!(text, "!! {complaint}")?;
        }
        for (how, diagnostic) in labelled {
            writeln!(text, "\n== retyck, {how}: {}\n{diagnostic}", diagnostic.title().unwrap_or_default())?;
        }
        Ok(text)
    }
}
