//! Puts what linking found into the user's words: diagnostics, definitions, and a verdict on each unit.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::link::{BUDGET, Fault};
use super::lists::{Need, Place, Problem, Sort, Supplier};
use super::modules::{ExportRef, Module, Modules};
use super::program::{INSTANCES, Key, Program, RECURSION, Refusal, Request, Unit};
use super::terms::LARGEST;
use super::types::Former;
use super::{AMBIGUOUS_LINK, ENDLESS_INSTANCES, NO_SOLUTION};
use crate::base::diagnostic::{Code, Diagnostic, Label, codes};
use crate::base::graph;
use crate::base::source::Location;
use crate::base::symbol::Symbol;
use crate::base::wording::{clipped, counted, listed};
use crate::lang::Definition;
use crate::lang::separate::{Choice, Linkage, Verdict};

/// How many things a sentence lists before it counts the rest.
const LISTED: usize = 6;

/// The mistakes that show in the text of `module` alone.
pub fn problems(module: &Module) -> impl Iterator<Item = Diagnostic> {
    let problems = module.lists.problems.iter();
    problems.map(|Problem { code, place, message, within }| {
        error(module, *within, *code, *place, message.clone())
    })
}

/// The mistakes in the graph of modules.
pub fn graph_errors(modules: &Modules) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for module in modules.all.iter().filter(|module| module.name() != Symbol::EMPTY) {
        let name = module.lists.name;
        if let Some(first) = modules.get(name.name).filter(|first| !std::ptr::eq(*first, module)) {
            let repeat = error(
                module,
                None,
                codes::DUPLICATE,
                name.place,
                format!("there is already a module `{}`", name.name),
            );
            errors.push(repeat.with_label(first.at(first.lists.name.place), "this is the one that counts"));
        }
        errors.extend(module.lists.uses.iter().filter(|used| modules.get(used.name).is_none()).map(|used| {
            error(
                module,
                None,
                codes::MISSING_MODULE,
                used.place,
                format!("there is no module `{}`", used.name),
            )
        }));
    }
    let arcs = |index: usize| {
        modules.all[index]
            .lists
            .uses
            .iter()
            .filter_map(|used| Some((modules.position(used.name)?, used.place)))
    };
    for members in graph::components(modules.all.len(), |index| arcs(index).map(|(used, _)| used)) {
        // The shortest way from the first member back to itself.
        let (mut reached_from, mut queue) = (FxHashMap::default(), VecDeque::from([members[0]]));
        while let Some(user) = queue.pop_front() {
            for (used, place) in arcs(user).filter(|(used, _)| members.binary_search(used).is_ok()) {
                reached_from.entry(used).or_insert_with(|| {
                    queue.push_back(used);
                    (user, place)
                });
            }
        }
        let back =
            |&(user, _): &(usize, Place)| reached_from.get(&user).copied().filter(|_| user != members[0]);
        let mut cycle: Vec<(usize, Place)> =
            std::iter::successors(reached_from.get(&members[0]).copied(), back).collect();
        cycle.reverse();
        let Some(&(first, place)) = cycle.first() else { continue };
        let names: Vec<&str> =
            cycle.iter().chain(&cycle[..1]).map(|&(user, _)| modules.all[user].name().as_str()).collect();
        let message = format!("modules may not use each other in a cycle: {}", names.join(" uses "));
        let mut diagnostic = error(&modules.all[first], None, codes::IMPORT_CYCLE, place, message);
        let label = |&(user, place): &(usize, Place)| Label {
            location: modules.all[user].at(place),
            message: "and this continues the cycle".to_owned(),
        };
        diagnostic.labels.extend(cycle[1..].iter().map(label));
        errors.push(diagnostic);
    }
    errors
}

/// The requirements that cannot be met, and the requests that were not followed.
pub fn link_errors(program: &Program) -> impl Iterator<Item = Diagnostic> {
    let faults = program.units.iter().flat_map(move |unit| {
        unit.faults()
            .map(move |fault| Teller::new(program, unit).fault(fault))
            .map(move |error| in_instance(program, unit, error))
    });
    faults.chain(program.refusals.iter().map(|refusal| refused(program, refusal)))
}

pub fn definitions(modules: &Modules) -> Vec<Definition> {
    let exports =
        modules.named().flat_map(|module| module.lists.exports.iter().map(move |export| (module, export)));
    let definitions = exports.map(|(module, export)| Definition {
        name: module.qualify(Some(export.name.name)),
        type_text: export.type_text(),
        annotated: true,
        location: module.at(export.name.place),
        extent: module.at(export.extent),
    });
    definitions.collect()
}

pub fn linkage(program: &Program, unit: &Unit) -> Linkage {
    let verdict_of = |fault: &Fault| match fault {
        Fault::Undefined { .. } | Fault::NoSolution { .. } => Verdict::NoSolution,
        Fault::Ambiguous { .. } | Fault::OpenInstance { .. } => Verdict::Ambiguous,
        Fault::GaveUp { .. } | Fault::TooLarge { .. } => Verdict::GaveUp,
    };
    // A need that was left out for a mistake elsewhere has no export, so its unit is not linked either.
    let wanting = unit.needs.iter().filter(|need| !matches!(need.supplier, Supplier::Given(_))).count();
    let unfaulted = if unit.bindings().count() == wanting { Verdict::Linked } else { Verdict::NoSolution };
    let teller = Teller::new(program, unit);
    let mut unifier: Vec<_> = unit.outcomes().flat_map(|outcome| &outcome.unifier).collect();
    unifier.sort_by_key(|(name, _)| (name.as_str().len(), *name));
    let choices = unit.bindings().filter_map(|binding| {
        let (supplier, export) = program.modules.export(binding.export)?;
        Some(Choice {
            name: unit.needs[binding.need].name.to_string(),
            required: binding.ty.to_string(),
            location: teller.at(binding.need),
            export: supplier.qualify(Some(export.name.name)),
            declared: export.type_text(),
            declaration: supplier.at(export.name.place),
            instance: binding.arguments.iter().map(ToString::to_string).collect(),
            is_abstract: binding.is_abstract,
        })
    });
    let mut choices: Vec<Choice> = choices.collect();
    choices.sort_by_key(|choice| choice.location.span.start);
    Linkage {
        name: unit.key.to_string(),
        verdict: unit.faults().map(verdict_of).max().unwrap_or(unfaulted),
        unifier: unifier.into_iter().map(|(name, ty)| (format!("?{name}"), ty.to_string())).collect(),
        choices,
    }
}

fn error(module: &Module, within: Option<Symbol>, code: Code, place: Place, message: String) -> Diagnostic {
    let name = Some(module.qualify(within)).filter(|_| module.name() != Symbol::EMPTY);
    let (definition, within) = name.map(|name| (name.name, name.module)).unzip();
    Diagnostic { definition, module: within.flatten(), ..Diagnostic::error(code, module.at(place), message) }
}

/// Words the faults of one unit.
struct Teller<'a> {
    program: &'a Program,
    unit: &'a Unit,
    module: &'a Module,
}

impl<'a> Teller<'a> {
    fn new(program: &'a Program, unit: &'a Unit) -> Teller<'a> {
        Teller { program, unit, module: program.text_of(unit).0 }
    }

    fn at(&self, need: usize) -> Location {
        self.module.at(self.program.text_of(self.unit).1.sites[need].place)
    }

    fn error(&self, code: Code, need: usize, message: String) -> Diagnostic {
        let (site, Need { name, ty, .. }) =
            (self.program.text_of(self.unit).1.sites[need], &self.unit.needs[need]);
        Diagnostic {
            atom: Some(name.to_string()),
            expected: Some(ty.to_string()),
            ..error(self.module, site.within, code, site.place, message)
        }
    }

    fn fault(&self, fault: &Fault) -> Diagnostic {
        let needs = &self.unit.needs;
        match *fault {
            Fault::Undefined { need, ref required } => self.undefined(need, required.to_string()),
            Fault::NoSolution { needs: ref conflict, .. } if conflict.len() == 1 => self.misfit(conflict[0]),
            Fault::NoSolution { needs: ref conflict, is_minimal } => self.conflict(conflict, is_minimal),
            Fault::Ambiguous { need, ref candidates } => {
                let message = format!(
                    "`{}` is ambiguous: it could mean {}",
                    needs[need],
                    self.exports(candidates.iter().copied())
                );
                self.with_exports(self.error(AMBIGUOUS_LINK, need, message), candidates.iter().copied())
            }
            Fault::OpenInstance { need, export, ref arguments } => {
                let instance = Key::Instance(export, arguments.clone());
                let message = format!(
                    "`{}` is ambiguous: nothing fixes all the types of the instance `{instance}`",
                    needs[need]
                );
                self.with_exports(self.error(AMBIGUOUS_LINK, need, message), [export].into_iter())
            }
            Fault::GaveUp { needs: ref group } => {
                let message = format!(
                    "gave up choosing overloads for {} that share unknowns",
                    counted(group.len(), "import")
                );
                let note = format!(
                    "the search stops after about {BUDGET} unifications; they may or may not have a solution"
                );
                self.error(codes::GAVE_UP, group[0], message).with_note(note)
            }
            Fault::TooLarge { need } => {
                let message =
                    format!("the type that `{}` needs here has more than {LARGEST} parts", needs[need].name);
                Diagnostic { expected: None, ..self.error(codes::LIMIT, need, message) }
            }
        }
    }

    fn undefined(&self, need: usize, required: String) -> Diagnostic {
        let (name, user) = (self.unit.needs[need].name, self.module.name());
        let message = format!("no module that `{user}` uses exports `{name}`, which is needed as {required}");
        let error = Diagnostic { expected: Some(required), ..self.error(codes::UNDEFINED, need, message) };
        match self
            .program
            .modules
            .named()
            .find(|other| other.name() != user && other.lists.overloads(name).len() > 0)
        {
            Some(other) => error.with_note(format!(
                "`{}` exports it, but only the modules that `{user}` uses directly count",
                other.name()
            )),
            None => error,
        }
    }

    /// A need that fails on its own.
    fn misfit(&self, index: usize) -> Diagnostic {
        let need @ Need { name, ty, .. } = &self.unit.needs[index];
        let offers: Vec<_> = self.program.modules.offers(self.module, need).collect();
        let only = match (&need.supplier, &offers[..]) {
            (Supplier::Given(given), _) => Some(given.to_string()),
            (_, [(_, _, export)]) => Some(export.type_text()),
            _ => None,
        };
        let references = || offers.iter().map(|&(reference, ..)| reference);
        let (code, message) = match &only {
            _ if need.must_be_variable
                && offers.iter().all(|(_, _, export)| export.sort == Sort::Procedure) =>
            {
                (codes::MISMATCH, format!("`{name}` is a procedure, but a variable is needed here"))
            }
            Some(only) if !ty.is(Former::Arrow) => {
                (codes::MISMATCH, format!("`{name}` is {only}, but {ty} is expected here"))
            }
            Some(only) => (codes::MISMATCH, format!("`{name} : {only}` does not unify with `{name} : {ty}`")),
            None => (NO_SOLUTION, format!("`{need}` unifies with none of {}", self.exports(references()))),
        };
        self.with_exports(Diagnostic { inferred: only, ..self.error(code, index, message) }, references())
    }

    fn conflict(&self, conflict: &[usize], is_minimal: bool) -> Diagnostic {
        let needs = &self.unit.needs;
        let entries = listed(conflict.iter().map(|&need| format!("`{}`", needs[need])), LISTED);
        let (&blamed, others) = conflict.split_last().expect("no requirements at all have a solution");
        let mut error =
            self.error(NO_SOLUTION, blamed, format!("no choice of exports lets {entries} hold together"));
        error.caption = Some(format!("needs {}", needs[blamed]));
        error.labels.extend(
            others
                .iter()
                .map(|&need| Label { location: self.at(need), message: format!("needs {}", needs[need]) }),
        );
        for need in conflict.iter().take(LISTED).map(|&need| &needs[need]) {
            let note = match &need.supplier {
                Supplier::Given(given) => format!("`{}` is {given}", need.name),
                _ => format!(
                    "`{}` can be {}",
                    need.name,
                    self.exports(self.program.modules.offers(self.module, need).map(|offer| offer.0))
                ),
            };
            if !error.notes.contains(&note) {
                error.notes.push(note);
            }
        }
        error.notes.extend((!is_minimal).then(|| {
            "the search for the smallest such set ran out of budget, so some may be innocent".to_owned()
        }));
        error
    }

    fn exports(&self, references: impl Iterator<Item = ExportRef>) -> String {
        let exports = references.filter_map(|reference| self.program.modules.export(reference));
        let described = exports.map(|(module, export)| {
            format!("`{}.{} : {}`", module.name(), export.name.name, export.type_text())
        });
        let all = listed(described, LISTED);
        all.rsplit_once("` and ").map_or_else(|| all.clone(), |(others, last)| format!("{others}` or {last}"))
    }

    fn with_exports(&self, error: Diagnostic, references: impl Iterator<Item = ExportRef>) -> Diagnostic {
        let exports = references.filter_map(|reference| self.program.modules.export(reference));
        exports.fold(error, |error, (module, export)| {
            error.with_label(module.at(export.name.place), export.type_text())
        })
    }
}

/// Moves an error in an instance to the call that asked for it, since the body may be right for other calls.
fn in_instance(program: &Program, unit: &Unit, inner: Diagnostic) -> Diagnostic {
    let chain = program.chain(unit.request);
    if chain.is_empty() {
        return inner;
    }
    let Diagnostic { code, message, location, atom, expected, inferred, labels, notes, .. } = inner;
    let mut outer =
        along(program, &chain, code, format!("in the instance `{}`, {message}", shown(&unit.key)));
    outer.labels.insert(0, Label { location, message: format!("fails in {}", shown(&unit.key)) });
    outer.labels.extend(labels);
    outer.notes.extend(notes);
    Diagnostic { atom, expected, inferred, ..outer }
}

fn refused(program: &Program, refusal: &Refusal) -> Diagnostic {
    let (Refusal::Endless(request) | Refusal::TooMany(request)) = *refusal;
    let name = program.units[request.unit].needs[request.need].name;
    let (code, message) = match refusal {
        Refusal::Endless(_) => (
            ENDLESS_INSTANCES,
            format!("each instance of `{name}` asks for another; stopped after {RECURSION}"),
        ),
        Refusal::TooMany(_) => (codes::LIMIT, format!("the program needs more than {INSTANCES} instances")),
    };
    Diagnostic { expected: None, ..along(program, &program.chain(Some(request)), code, message) }
}

/// An error at the call that starts `chain`, with a label on each other call and a note that lists them all.
fn along(program: &Program, chain: &[Request], code: Code, message: String) -> Diagnostic {
    let teller = |request: &Request| Teller::new(program, &program.units[request.unit]);
    let asked = |request: &Request| {
        let binding = program.units[request.unit].bindings().find(|binding| binding.need == request.need);
        binding
            .map(|binding| shown(&Key::Instance(binding.export, binding.arguments.clone())))
            .unwrap_or_default()
    };
    let root = &chain[chain.len() - 1];
    let mut error = teller(root).error(code, root.need, message);
    error.caption = Some(format!("asks for {}", asked(root)));
    let mut steps = vec![format!("requests: {}", program.units[root.unit].key)];
    for (step, request) in chain.iter().rev().enumerate() {
        let location = teller(request).at(request.need);
        if step < LISTED || step + 1 == chain.len() {
            steps.push(format!("  asks for {} on line {}", asked(request), location.start().line));
        } else if step == LISTED {
            steps.push(format!("  … {} more", chain.len() - LISTED - 1));
        }
        if step > 0 && error.labels.iter().all(|label| label.location != location) {
            error.labels.push(Label { location, message: format!("asks for {}", asked(request)) });
        }
    }
    error.with_note(steps.join("\n"))
}

fn shown(key: &Key) -> String {
    clipped(&key.to_string(), 80).into_owned()
}
