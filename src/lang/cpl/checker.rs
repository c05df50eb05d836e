//! CPL behind the interface that every language has.

use std::path::Path;
use std::sync::Arc;

use super::explain::{self, excerpt, named};
use super::lexer::Kind;
use super::problem::{Problem, QUOTATION, Site};
use super::program::CplProgram;
use super::settings::{Recipe, Request, Settings};
use super::system::System;
use super::{facts, render};
use crate::analysis::Analysis;
use crate::analysis::{Definition, Hint, Rows, Size, Use};
use crate::base::diagnostic::codes::CANNOT_CHECK;
use crate::base::diagnostic::{self, Diagnostic, Label};
use crate::base::error::Error;
use crate::base::files::Files;
use crate::base::source::Source;
use crate::base::step::{Name, Obsolete, Step};
use crate::base::wording::{contrasted_within, headline};
use crate::lang::Options;
use crate::pipeline::{Checker, Version};

pub struct Cpl {
    settings: Settings,
    incremental: bool,
    /// The last version if it could be checked, and what its type system was made from.
    checked: Option<(CplProgram, Recipe)>,
    source: Option<Arc<Source>>,
    /// The mistakes in the file's options.
    mistakes: Vec<Diagnostic>,
    /// What the last step redid, for `facts`.
    obsolete: Vec<Obsolete>,
}

impl Cpl {
    pub fn new(options: &Options) -> Cpl {
        Cpl {
            settings: options.cpl.clone(),
            incremental: options.keep != crate::engine::Keep::Nothing,
            checked: None,
            source: None,
            mistakes: Vec::new(),
            obsolete: Vec::new(),
        }
    }

    /// The system that `request` asks for, which is the last one if nothing that it was made from has changed.
    fn system_for(&self, request: &Request, files: &dyn Files) -> Result<(Recipe, Arc<System>), Error> {
        let recipe = request.recipe(files)?;
        let system = match &self.checked {
            Some((program, old)) if *old == recipe => Arc::clone(&program.system),
            _ => Arc::new(recipe.system()?),
        };
        Ok((recipe, system))
    }

    fn program(&self) -> Option<&CplProgram> {
        self.checked.as_ref().map(|(program, _)| program)
    }
}

impl Checker for Cpl {
    fn update(&mut self, Version { files, path, .. }: Version<'_>) -> Result<Step, Error> {
        let source = files.source(path)?;
        self.source = Some(Arc::clone(&source));
        let request = self.settings.request(&source);
        let (recipe, system) = match (self.system_for(&request, files), request.lattice_option) {
            (Ok(found), _) => found,
            (Err(error), None) => return Err(error),
            (Err(error), Some(option)) => {
                let message = format!("this lattice cannot be used: {}", error.message());
                self.mistakes = vec![Diagnostic::error(CANNOT_CHECK, option, message)];
                self.checked = None;
                self.obsolete = Vec::new();
                return Ok(Step::default());
            }
        };
        self.mistakes = request.mistakes;
        let mut program =
            self.checked.take().map_or_else(|| CplProgram::new(Arc::clone(&system)), |(old, _)| old);
        let is_another_system = !Arc::ptr_eq(&program.system, &system);
        let change = program.update(source, system);
        let mut step = if self.incremental { explain::step(&program, &change) } else { Step::default() };
        if is_another_system {
            step.notes
                .insert(0, "the options or the lattice changed, so every statement counts as edited".into());
        }
        for checked in &change.checked {
            let Some(outcome) = &program.statements[checked.position].outcome else { continue };
            match checked.before {
                None => step.work.phase_one += outcome.work,
                Some(_) => step.work.phase_two += outcome.work,
            }
        }
        self.obsolete = step.obsolete.clone();
        self.checked = Some((program, recipe));
        Ok(step)
    }
}

impl Analysis for Cpl {
    fn diagnostics(&self) -> Vec<Diagnostic> {
        let Some(program) = self.program() else { return self.mistakes.clone() };
        let problems = program.outcomes().flat_map(|(position, _, outcome)| {
            outcome.matched.problems.iter().map(move |problem| placed(program, position, problem))
        });
        let mut diagnostics: Vec<Diagnostic> = problems.chain(self.mistakes.iter().cloned()).collect();
        diagnostic::sort(&mut diagnostics);
        diagnostics
    }

    fn definitions(&self) -> Vec<Definition> {
        let Some(program) = self.program() else { return Vec::new() };
        let definitions = program.outcomes().flat_map(|(position, statement, _)| {
            statement.typed_names().map(move |(name, place, found)| Definition {
                name: named(name),
                type_text: found.to_string(),
                annotated: program.text.tokens(position)[0].kind == Kind::Given,
                location: program.text.locate(position, place),
                extent: program.text.extent(position),
            })
        });
        definitions.collect()
    }

    fn uses(&self, definition: &Name) -> Vec<Use> {
        let Some(program) = self.program() else { return Vec::new() };
        let mut uses = Vec::new();
        for position in program.declarers(&definition.name) {
            let statement = &program.statements[position];
            let declared =
                statement.uses.iter().filter(|(name, _)| program.declaration(*name, position).is_some());
            for &(name, place) in declared.chain(&statement.recursive_uses()) {
                uses.push(Use { used: named(name), location: program.text.locate(position, place) });
            }
        }
        uses.sort_by_key(|found| found.location.span);
        uses
    }

    fn fill(&self, rows: &mut Rows<'_>) {
        crate::analysis::fill_from_definitions(self, rows);
        if let Some(program) = self.program() {
            facts::fill(program, &self.obsolete, rows);
        }
    }

    fn size(&self) -> Size {
        let statements = self.program().into_iter().flat_map(|program| &program.statements);
        Size { files: 1, definitions: statements.map(|statement| statement.names.len()).sum() }
    }

    fn sources(&self) -> Vec<Arc<Source>> {
        Vec::from_iter(self.source.clone())
    }

    fn hints(&self, path: &Path) -> Vec<Hint> {
        self.program()
            .filter(|program| program.text.source.path() == path)
            .map(render::hints)
            .unwrap_or_default()
    }

    fn with_transfers(&self) -> Option<String> {
        self.program().map(render::with_transfers)
    }
}

fn placed(program: &CplProgram, position: usize, problem: &Problem) -> Diagnostic {
    let label = |(site, message): &(Site, String)| {
        let (position, place) = match *site {
            Site::Here(place) => (position, place),
            Site::Outside(name) => {
                let (declarer, which) = program.declaration(name, position)?;
                (declarer, program.statements[declarer].names[which].1)
            }
        };
        Some(Label { location: program.text.locate(position, place), message: message.clone() })
    };
    let location = program.text.locate(position, problem.place);
    let types = problem.types.as_deref().map(|types| types.each_ref().map(ToString::to_string));
    let (expected, inferred) = types.map(|types| contrasted_within(types, QUOTATION).into()).unzip();
    Diagnostic {
        severity: problem.severity(),
        definition: program.statements[position].owner(problem.place).map(|name| name.to_string()),
        atom: problem.types.as_ref().map(|_| excerpt(&location)),
        expected,
        inferred,
        labels: problem.labels.iter().filter_map(label).collect(),
        notes: problem.notes.clone(),
        ..Diagnostic::error(problem.code, location, headline(&problem.message))
    }
    .opposing_sides()
}
