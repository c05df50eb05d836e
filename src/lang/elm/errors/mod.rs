//! Puts into words the errors that are not conflicts of types.

mod branches;
mod candidates;
mod exposing;
mod fit;
mod flaws;
mod headers;
pub mod imports;
mod undefined;

pub use fit::scheme_of;
use std::fmt::Display;

pub use flaws::flaws;

use super::Checked;
use super::problem::{Advice, Detail, HEADLINE, Problem};
use super::syntax::ast::Qualified;
use super::world::{Found, Namespace, UnitId, World};
use crate::base::diagnostic::{Diagnostic, Fix, Ground};
use crate::base::source::Span;
use crate::base::spelling;
use crate::base::symbol::Symbol;
use crate::base::wording::clipped;
use crate::pipeline::Place;

/// How many characters a headline may have when its names are long.
const LONGEST_HEADLINE: usize = 200;

/// How many names are offered for one.
const OFFERED: usize = 4;

/// Files `diagnostic` under `unit`, and under the heading that the Elm compiler would give it.
fn within(
    world: World<'_>,
    unit: UnitId,
    title: &'static str,
    diagnostic: Diagnostic<Place>,
) -> Diagnostic<Place> {
    let definition = world.unit(unit).declaration.name.map(|name| name.symbol.to_string());
    let module = Some(world.module_of(unit).name().to_string());
    Diagnostic { definition, module, ..diagnostic.titled(title) }
}

pub fn problem(checked: Checked<'_>, unit: UnitId, problem: &Problem) -> Diagnostic<Place> {
    let world = checked.context;
    let at = |span: Span| Place { unit, span };
    let advice = problem.advice.as_deref();
    let mut diagnostic = within(
        world,
        unit,
        problem.title,
        Diagnostic::error(problem.code, at(problem.span), &problem.message),
    );
    match &problem.detail {
        Detail::None => {}
        Detail::Label(span, message) => diagnostic = diagnostic.with_label(at(*span), *message),
        Detail::Undefined(undefined) => {
            return shortened(undefined::explain(checked, unit, undefined, advice, diagnostic));
        }
        Detail::ShadowsTopLevel(name) => {
            if let Some(other) = world.declared(world.module_of(unit), Namespace::Value, *name) {
                diagnostic = diagnostic.with_label(world.name_place(other.unit), "the other is here");
            }
        }
        Detail::Uncovered(uncovered) => branches::explain(world, unit, uncovered, &mut diagnostic),
        Detail::Arity(namespace, name) => {
            let module = world.module_of(unit);
            if let Found::Declared(declared) = world.find(module, *namespace, *name) {
                let home = world.module_of(declared.unit);
                let place = world.declared_place(*namespace, declared);
                let name = format!("{}.{}", home.name(), name.name);
                diagnostic.turns_on.push(Ground { name, location: Some(place) });
                if home.is_own {
                    diagnostic = diagnostic.with_label(place, "it is declared here");
                }
            }
        }
        Detail::Unbound(variable) if advice.is_none() => unbound(world, unit, *variable, &mut diagnostic),
        Detail::Unbound(_) => {}
        Detail::Ambiguous(namespace, name) => qualify(world, unit, *namespace, *name, &mut diagnostic),
    }
    if let Some(advice) = advice {
        advise(&mut diagnostic, advice);
    }
    shortened(diagnostic)
}

/// A type variable that is no parameter may be a misspelt one, or a type that lacks its capital.
fn unbound(world: World<'_>, unit: UnitId, variable: Symbol, diagnostic: &mut Diagnostic<Place>) {
    let declaration = &world.unit(unit).declaration;
    let written = variable.as_str();
    let (initial, rest) = written.split_at(written.chars().next().map_or(0, char::len_utf8));
    let capitalised = match written {
        "boolean" => "Bool".to_owned(),
        "str" => "String".to_owned(),
        _ => initial.to_uppercase() + rest,
    };
    let name = Qualified { qualifier: None, name: Symbol::new(&capitalised) };
    let parameters = declaration.type_parameters().iter().map(|parameter| parameter.symbol.as_str());
    if let Some(parameter) = spelling::nearest(written, parameters) {
        diagnostic.suggest(parameter);
    } else if let Found::Declared(declared) = world.find(world.module_of(unit), Namespace::Type, name)
        && declared.unit != unit
    {
        diagnostic
            .notes
            .push("a lower-case name in a type is a variable; a type starts with a capital".to_owned());
        // The variable of `{ model | x : Int }` cannot be a type.
        let place = world.locate(diagnostic.location);
        let is_extended = place.source.text()[place.span.end as usize..].trim_start().starts_with('|');
        let is_extended =
            is_extended && place.source.text()[..place.span.start as usize].trim_end().ends_with('{');
        if world.unit(declared.unit).declaration.type_parameters().is_empty() && !is_extended {
            diagnostic.suggest(&capitalised);
        } else {
            diagnostic.notes.push(format!("did you mean `{capitalised}`?"));
        }
    } else if let Some(owner) = declaration.name {
        let parameters =
            declaration.type_parameters().iter().map(|parameter| format!(" {}", parameter.symbol));
        let head = format!("{}{}", owner.symbol, parameters.collect::<String>());
        diagnostic.notes.push(format!("to let it be any type, list it before the `=`: `{head} {variable}`"));
    }
}

/// Names the ways to say which of several imported names is meant.
fn qualify(
    world: World<'_>,
    unit: UnitId,
    namespace: Namespace,
    name: Qualified,
    diagnostic: &mut Diagnostic<Place>,
) {
    let module = world.module_of(unit);
    let Found::Ambiguous(homes) = world.find(module, namespace, name) else { return };
    let prefixes = module.scope.prefixes().into_iter().filter(|(_, id)| homes.contains(id));
    let mut names: Vec<Qualified> =
        prefixes.map(|(prefix, _)| Qualified { qualifier: Some(prefix), ..name }).collect();
    names.retain(|&other| matches!(world.find(module, namespace, other), Found::Declared(_)));
    names.dedup();
    if !names.is_empty() && candidates::is_word(name.name) {
        diagnostic.notes.push(format!("write {}", quoted_choice(&names)));
    }
}

/// Adds the rule to the headline, or below it if there is no room.
fn advise(diagnostic: &mut Diagnostic<Place>, advice: &Advice) {
    let longer = format!("{}; {}", diagnostic.message, advice.rule);
    if longer.chars().count() <= HEADLINE {
        diagnostic.message = longer;
    } else {
        diagnostic.notes.push(advice.rule.clone());
    }
    if let Some(edit) = &advice.edit {
        edit.offer(diagnostic, Place { span: edit.span, ..diagnostic.location });
    }
}

/// Offers each of `names` in place of the one that `diagnostic` points at.
fn offer_names<P: Clone>(diagnostic: &mut Diagnostic<P>, names: &[&str]) {
    if !names.is_empty() {
        diagnostic.notes.push(format!("did you mean {}?", quoted_choice(names)));
    }
    for name in names {
        let title = format!("Change to `{name}`");
        diagnostic.fixes.push(Fix { title, location: diagnostic.location.clone(), text: (*name).to_owned() });
    }
}

/// "`a`, `b` or `c`".
fn quoted_choice(names: &[impl Display]) -> String {
    const MOST: usize = 6;
    let mut quoted: Vec<String> = names.iter().take(MOST).map(|name| format!("`{name}`")).collect();
    if names.len() > MOST {
        quoted.push(format!("one of {} others", names.len() - MOST));
    }
    match quoted.pop() {
        Some(last) if !quoted.is_empty() => format!("{} or {last}", quoted.join(", ")),
        only => only.unwrap_or_default(),
    }
}

/// The declaration of the type `unit`.
fn ground(world: World<'_>, unit: UnitId) -> Option<Ground<Place>> {
    let name = format!("{}.{}", world.module_of(unit).name(), world.unit(unit).declaration.name?.symbol);
    Some(Ground { name, location: Some(world.name_place(unit)) })
}

/// Moves a headline that long names or types have swollen to a note, and keeps its start.
fn shortened<P>(mut diagnostic: Diagnostic<P>) -> Diagnostic<P> {
    if diagnostic.message.chars().count() > LONGEST_HEADLINE {
        let start = clipped(&diagnostic.message, HEADLINE).into_owned();
        diagnostic.notes.insert(0, std::mem::replace(&mut diagnostic.message, start));
    }
    diagnostic
}
