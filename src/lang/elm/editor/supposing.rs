//! The change of text that `why --if` or `why --without` supposes.

use super::exposing;
use crate::analysis::Supposition;
use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::lang::elm::Checked;
use crate::lang::elm::syntax::ast::DeclarationKind;
use crate::lang::elm::world::{Namespace, UnitId, World};
use crate::pipeline::Place;
use crate::pipeline::why::declaration_of;

pub fn edits_for(
    checked: Checked<'_>,
    supposition: &Supposition,
    all: &[Supposition],
) -> Result<Vec<(Location, String)>, String> {
    let written = match supposition {
        Supposition::Declared(text) => return Ok(vec![declared(checked, text.trim())?]),
        Supposition::Without(written) => written,
    };
    let (unit, namespace, name) = declaration_of(checked, written, None)?;
    let world = checked.context;
    if namespace == Namespace::Value && world.unit(unit).declaration.is_type() {
        return Ok(vec![(variant(world, unit, name)?, String::new())]);
    }
    // The doc comment goes too, or it would be a stray one.
    let mut whole = world.extent(unit);
    whole.span.start = world.locate(Place { unit, span: Span::default() }).span.start;

    let removed = |other: &Supposition| match other {
        Supposition::Without(written) => declaration_of(checked, written, None).ok(),
        Supposition::Declared(_) => None,
    };
    let beside =
        all.iter().filter_map(removed).filter(|&(other, ..)| world.scope_of(other) == world.scope_of(unit));
    let gone: Vec<(Namespace, Symbol)> = beside.map(|(_, namespace, name)| (namespace, name)).collect();
    // Left in that list, it would be the one error that is reported, in place of those at its uses.
    let exposed = exposing::entry(world.module_of(unit), (namespace, name), &gone);
    Ok(exposed.into_iter().chain([whole]).map(|place| (place, String::new())).collect())
}

fn declared(checked: Checked<'_>, text: &str) -> Result<(Location, String), String> {
    let world = checked.context;
    let code = without_comments(text);
    let is_in_name = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '.');
    let mut words = code.split(|letter| !is_in_name(letter)).filter(|word| !word.is_empty());
    let (written, namespace) = match words.next().filter(|_| code.starts_with(char::is_alphabetic)) {
        Some("type") => (words.find(|&word| word != "alias"), Namespace::Type),
        Some("port") => (words.next(), Namespace::Value),
        first => (first, Namespace::Value),
    };
    let written = written.ok_or("it is neither `NAME : TYPE` nor a declaration")?;
    let (unit, _, name) = declaration_of(checked, written, Some(namespace))?;
    let declaration = &world.unit(unit).declaration;
    if namespace == Namespace::Value && declaration.is_type() {
        return Err(format!("`{written}` is a constructor; give the whole declaration of its type"));
    }

    // The name may have its module before it, in an annotation and again in the definition under that.
    let code =
        code.replacen(written, name.as_str(), 1).replace(&format!("\n{written}"), &format!("\n{name}"));
    let is_annotation =
        code.strip_prefix(name.as_str()).is_some_and(|rest| rest.trim_start().starts_with(':'))
            && !code.lines().skip(1).any(|line| line.starts_with(char::is_alphabetic));
    let mut place = world.extent(unit);
    let defined = world.locate(world.name_place(unit)).span.start;
    match declaration.kind {
        DeclarationKind::Port { .. } if is_annotation => place.span.start = defined,
        DeclarationKind::Value { .. } if is_annotation => {
            place.span.end = defined;
            return Ok((place, code + "\n"));
        }
        _ => {}
    }
    Ok((place, code))
}

/// `text` from its first token on. The present declaration keeps its doc comment.
fn without_comments(mut text: &str) -> &str {
    loop {
        let closing = match text.get(..2) {
            Some("--") => "\n",
            Some("{-") => "-}",
            _ => return text,
        };
        text = text[2..].split_once(closing).map_or("", |(_, rest)| rest.trim_start());
    }
}

/// The text of the variant `name` of a custom type, with a bar that is beside it.
fn variant(world: World<'_>, unit: UnitId, name: Symbol) -> Result<Location, String> {
    let variants = world.unit(unit).declaration.values();
    let start = |index: usize| Some(world.locate(Place { unit, span: variants.get(index)?.span }).span.start);
    let index = variants.iter().position(|variant| variant.symbol == name).unwrap_or_default();
    let mut place = world.extent(unit);
    let own = start(index).unwrap_or(place.span.end);
    place.span = match (start(index + 1), place.source.text()[..own as usize].rfind('|')) {
        (Some(next), _) => Span { start: own, end: next },
        (None, Some(bar)) if index > 0 => Span { start: bar as u32, ..place.span },
        _ => {
            return Err(format!("`{name}` is the only constructor of its type, which cannot do without any"));
        }
    };
    Ok(place)
}
