//! CPL behind the interface that every language has.

use std::path::Path;
use std::sync::Arc;

use super::ast::Place;
use super::explain::{self, excerpt, line_and_column, named};
use super::lexer::Kind;
use super::problem::{Problem, Site, brief};
use super::program::Program;
use super::render;
use super::settings::{Recipe, Request, Settings};
use super::system::System;
use crate::base::diagnostic::codes::CANNOT_CHECK;
use crate::base::diagnostic::{self, Diagnostic, Label};
use crate::base::error::Error;
use crate::base::files::Files;
use crate::base::step::{Name, Obsolete, Step};
use crate::lang::{Checker, Definition, Hint, Options, Relation, Size, Use, Version};

pub struct Cpl {
    settings: Settings,
    incremental: bool,
    /// The last version if it could be checked, and what its type system was made from.
    checked: Option<(Program, Recipe)>,
    /// The mistakes in the file's options.
    mistakes: Vec<Diagnostic>,
    /// The rows of `redefined` that the last step derived.
    redefined: Vec<Vec<String>>,
}

impl Cpl {
    pub fn new(options: &Options) -> Cpl {
        Cpl {
            settings: options.cpl.clone(),
            incremental: options.incremental,
            checked: None,
            mistakes: Vec::new(),
            redefined: Vec::new(),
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

    fn program(&self) -> Option<&Program> {
        self.checked.as_ref().map(|(program, _)| program)
    }
}

impl Checker for Cpl {
    fn update(&mut self, Version { files, path, .. }: Version<'_>) -> Result<Step, Error> {
        let source = files.source(path)?;
        let request = self.settings.request(&source);
        let (recipe, system) = match (self.system_for(&request, files), request.lattice_option) {
            (Ok(found), _) => found,
            (Err(error), None) => return Err(error),
            (Err(error), Some(option)) => {
                let message = format!("this lattice cannot be used: {}", error.message());
                self.mistakes = vec![Diagnostic::error(CANNOT_CHECK, option, message)];
                (self.checked, self.redefined) = (None, Vec::new());
                return Ok(Step::default());
            }
        };
        self.mistakes = request.mistakes;
        let mut program =
            self.checked.take().map_or_else(|| Program::new(Arc::clone(&system)), |(old, _)| old);
        let is_another_system = !Arc::ptr_eq(&program.system, &system);
        let change = program.update(source, system);
        let mut step = if self.incremental { explain::step(&program, &change) } else { Step::default() };
        if is_another_system {
            step.notes
                .insert(0, "the options or the lattice changed, so every statement counts as edited".into());
        }
        for checked in &change.checked {
            let work =
                program.statements[checked.position].outcome.as_ref().map_or(0, |outcome| outcome.work);
            *if checked.before.is_none() { &mut step.work.phase_one } else { &mut step.work.phase_two } +=
                work;
        }
        let row = |entry: &Obsolete| {
            vec![entry.definition.name.clone(), entry.atom.clone(), line_and_column(&entry.location)]
        };
        self.redefined = step.obsolete.iter().map(row).collect();
        self.checked = Some((program, recipe));
        Ok(step)
    }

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

    fn facts(&self) -> Vec<Relation> {
        let Some(program) = self.program() else { return Vec::new() };
        let [mut declares, mut uses, mut rises, mut transfers, mut operators] = [const { Vec::new() }; 5];
        for (position, statement, outcome) in program.outcomes() {
            let at = |place| line_and_column(&program.text.locate(position, place));
            let text = |place| excerpt(&program.text.locate(position, place));
            for (name, place, found) in statement.typed_names() {
                declares.push(vec![
                    name.to_string(),
                    at(place),
                    found.to_string(),
                    found.class().to_string(),
                ]);
            }
            for &(name, place) in &statement.uses {
                let user = explain::owner(&program.text, position, statement, place).name;
                let assumed = outcome.assumed.get(&name).map(ToString::to_string).unwrap_or_default();
                uses.push(vec![user, name.to_string(), at(place), assumed]);
            }
            for step in &outcome.approximations {
                let row = |&by| {
                    vec![text(step.name), step.round.to_string(), step.to.to_string(), text(by), at(by)]
                };
                rises.extend(step.raised_by.iter().map(row));
            }
            for inserted in &outcome.matched.transfers {
                let (from, to) = (inserted.from.to_string(), inserted.to.to_string());
                let folded = inserted.folded.clone().unwrap_or_default();
                transfers.push(vec![text(inserted.place), at(inserted.place), from, to, folded]);
            }
            for (token, resolved) in &outcome.matched.operators {
                let place = Place::token(*token);
                operators.push(vec![text(place), at(place), resolved.to_string()]);
            }
        }
        vec![
            Relation { name: "declares", columns: &["name", "at", "type", "class"], rows: declares },
            Relation { name: "uses", columns: &["definition", "name", "at", "type"], rows: uses },
            Relation {
                name: "approximation",
                columns: &["name", "round", "type", "raised_by", "at"],
                rows: rises,
            },
            Relation {
                name: "transfer",
                columns: &["expression", "at", "from", "to", "folded"],
                rows: transfers,
            },
            Relation { name: "resolved", columns: &["operator", "at", "type"], rows: operators },
            Relation {
                name: "redefined",
                columns: &["definition", "name", "at"],
                rows: self.redefined.clone(),
            },
        ]
    }

    fn size(&self) -> Size {
        let statements = self.program().into_iter().flat_map(|program| &program.statements);
        Size { files: 1, definitions: statements.map(|statement| statement.names.len()).sum() }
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

fn placed(program: &Program, position: usize, problem: &Problem) -> Diagnostic {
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
    let types = problem.types.as_deref();
    Diagnostic {
        severity: problem.severity(),
        definition: program.statements[position].owner(problem.place).map(|name| name.to_string()),
        atom: types.map(|_| excerpt(&location)),
        expected: types.map(|[expected, _]| brief(expected)),
        inferred: types.map(|[_, inferred]| brief(inferred)),
        labels: problem.labels.iter().filter_map(label).collect(),
        notes: problem.notes.clone(),
        ..Diagnostic::error(problem.code, location, &problem.message)
    }
}
