//! Puts modules into the user's words: the mistakes in their text and their graph, definitions, and verdicts.

use super::link::Fault;
use super::lists::{Problem, Supplier};
use super::modules::{Module, Modules};
use super::program::LevyProgram;
use super::unit::Unit;
use crate::analysis::Definition;
use crate::base::diagnostic::{Code, Diagnostic, codes};
use crate::base::graph;
use crate::base::symbol::Symbol;
use crate::base::tokens::{Place, Word};
use crate::base::wording::headline;
use crate::lang::separate::{Choice, Linkage, Verdict};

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
        let Word { name, place } = module.lists.name;
        if let Some(first) = modules.get(name).filter(|first| !std::ptr::eq(*first, module)) {
            let repeat =
                error(module, None, codes::DUPLICATE, place, format!("there is already a module `{name}`"));
            errors.push(repeat.with_label(first.at(first.lists.name.place), "this is the one that counts"));
        }
        for used in module.lists.uses.iter().filter(|used| modules.get(used.name).is_none()) {
            let message = format!("there is no module `{}`", used.name);
            errors.push(error(module, None, codes::MISSING_MODULE, used.place, message));
        }
    }
    let arcs =
        |user: usize| modules.all[user].lists.uses.iter().filter_map(|used| modules.position(used.name));
    for members in graph::components(modules.all.len(), arcs) {
        let within = |user| arcs(user).filter(|used| members.binary_search(used).is_ok());
        errors
            .extend(graph::shortest_cycle(members[0], within).and_then(|cycle| cycle_error(modules, &cycle)));
    }
    errors
}

/// Each module of `cycle` uses the next, and the last uses the first.
fn cycle_error(modules: &Modules, cycle: &[usize]) -> Option<Diagnostic> {
    let round: Vec<&Module> = cycle.iter().chain(&cycle[..1]).map(|&member| &modules.all[member]).collect();
    let names: Vec<&str> = round.iter().map(|module| module.name().as_str()).collect();
    let message = format!("modules may not use each other in a cycle: {}", names.join(" uses "));
    let mut uses = round.windows(2).filter_map(|pair| {
        let used = pair[0].lists.uses.iter().find(|used| used.name == pair[1].name())?;
        Some((pair[0], used.place))
    });
    let (first, place) = uses.next()?;
    let error = error(first, None, codes::IMPORT_CYCLE, place, message);
    Some(
        uses.fold(error, |error, (user, place)| {
            error.with_label(user.at(place), "and this continues the cycle")
        }),
    )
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

pub fn linkage(program: &LevyProgram, unit: &Unit) -> Linkage {
    let verdict_of = |fault: &Fault| match fault {
        Fault::Undefined { .. } | Fault::NoSolution { .. } => Verdict::NoSolution,
        Fault::Ambiguous { .. } | Fault::OpenInstance { .. } => Verdict::Ambiguous,
        Fault::GaveUp { .. } | Fault::TooLarge { .. } | Fault::TooManyCandidates { .. } => Verdict::GaveUp,
    };
    // A need that was left out for a mistake elsewhere has no export, so its unit is not linked either.
    let wanting = unit.needs.iter().filter(|need| !matches!(need.supplier, Supplier::Given(_))).count();
    let unfaulted = if unit.bindings().count() == wanting { Verdict::Linked } else { Verdict::NoSolution };
    let (module, requirements) = program.text_of(unit);
    let mut unifier: Vec<_> = unit.outcomes().flat_map(|outcome| &outcome.unifier).collect();
    unifier.sort_by_key(|(name, _)| (name.as_str().len(), *name));
    let choices = unit.bindings().filter_map(|binding| {
        let (supplier, export) = program.modules.export(binding.export)?;
        Some(Choice {
            name: unit.needs[binding.need].name.to_string(),
            required: binding.ty.to_string(),
            location: module.at(requirements.sites[binding.need].place),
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

/// A mistake in the declaration `within`, or else in the heading or a statement of `module`.
pub fn error(
    module: &Module,
    within: Option<Symbol>,
    code: Code,
    place: Place,
    message: String,
) -> Diagnostic {
    let error = Diagnostic::error(code, module.at(place), headline(&message));
    if module.name() == Symbol::EMPTY {
        return error;
    }
    let definition = module.qualify(within);
    Diagnostic { module: definition.module, ..error.within(definition.name) }
}
