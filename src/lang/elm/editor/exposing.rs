//! Changes to the list of what a module exposes.

use crate::analysis::Action;
use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::lang::elm::syntax::ast::{DeclarationKind, Exposed, Exposing};
use crate::lang::elm::world::{Module, Namespace, UnitId, World};

/// Puts the name of `unit` into the list, or takes it out, if `range` is on that name.
pub fn action(world: World<'_>, unit: UnitId, range: &Location) -> Option<Action> {
    let module = world.module_of(unit);
    let declaration = &world.unit(unit).declaration;
    let name = declaration.name.filter(|_| world.locate(world.name_place(unit)).touches(range))?.symbol;
    let namespace = if declaration.is_type() { Namespace::Type } else { Namespace::Value };
    let Exposing::Listed(listed) = &module.header().exposing else { return None };
    let (title, edit) = if listed.iter().any(|exposed| key(exposed) == (namespace, name)) {
        (
            format!("Stop exposing `{name}`"),
            (entry(module, (namespace, name), &[(namespace, name)])?, String::new()),
        )
    } else {
        let constructors =
            if matches!(declaration.kind, DeclarationKind::Custom { .. }) { "(..)" } else { "" };
        let start = listed.first()?.name().1.span.start;
        (
            format!("Expose `{name}`"),
            (module.text.source.at(Span { start, end: start }), format!("{name}{constructors}, ")),
        )
    };
    Some(Action { title, edits: vec![edit], mends: None })
}

fn key(exposed: &Exposed) -> (Namespace, Symbol) {
    (exposed.name().0, exposed.name().1.symbol)
}

/// The text of `name` in the list of `module`, with a comma that is beside it. The entries of all that are `gone` do not
/// overlap. `None` if the list would be empty without those.
pub fn entry(module: &Module, name: (Namespace, Symbol), gone: &[(Namespace, Symbol)]) -> Option<Location> {
    let Exposing::Listed(listed) = &module.header().exposing else { return None };
    let source = &module.text.source;
    let start = |index: usize| listed[index].name().1.span.start;
    let end = |index: usize| match listed[index] {
        Exposed::Type { constructors: Some(dots), .. } => {
            dots.end + source.text()[dots.end as usize..].find(')').map_or(0, |bracket| bracket as u32 + 1)
        }
        other => other.name().1.span.end,
    };
    let index = listed.iter().position(|exposed| key(exposed) == name)?;
    let last_kept = listed.iter().rposition(|exposed| !gone.contains(&key(exposed)))?;
    Some(source.at(match index < last_kept {
        true => Span { start: start(index), end: start(index + 1) },
        false => Span { start: end(index - 1), end: end(index) },
    }))
}
