//! The code actions that take more than a diagnostic knows: an annotation, a missing function, a missing import.

use super::exposing;
use super::writing::Writer;
use crate::analysis::Action;
use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::engine::Site;
use crate::lang::elm::Checked;
use crate::lang::elm::errors::imports;
use crate::lang::elm::problem::{Detail, Undefined};
use crate::lang::elm::syntax::ast::{DeclarationKind, Exposing, Qualified, TypeKind};
use crate::lang::elm::world::{Module, Namespace, UnitId};
use crate::pipeline::Place;
use crate::types::{Arena, Head, Kind, Node, TypeId};

fn insertion(module: &Module, offset: u32, text: String) -> (Location, String) {
    (module.text.source.at(Span { start: offset, end: offset }), text)
}

/// Adds a line to the header of `module` for each of `imports`, which is what follows the word `import`.
pub fn import_edit(
    module: &Module,
    imports: impl IntoIterator<Item = impl std::fmt::Display>,
) -> Option<(Location, String)> {
    let lines: Vec<String> = imports.into_iter().map(|import| format!("import {import}")).collect();
    let header = module.header();
    let lines = Some(lines.join("\n")).filter(|lines| !lines.is_empty())?;
    let gap = if header.imports.is_empty() { "\n\n" } else { "\n" };
    let text = if header.extent.end == 0 { format!("{lines}\n\n") } else { format!("{gap}{lines}") };
    Some(insertion(module, header.extent.end, text))
}

pub fn actions(checked: Checked<'_>, unit: UnitId, range: &Location) -> Vec<Action> {
    let world = checked.context;
    let mut actions = Vec::new();
    for problem in world.unit(unit).problems() {
        let place = world.locate(Place { unit, span: problem.span });
        let is_near = place.span.start <= range.span.end && range.span.start <= place.span.end;
        if let (Detail::Undefined(Undefined { namespace, name, .. }), true) = (&problem.detail, is_near) {
            let found = imports_for(checked, world.module_of(unit), *namespace, *name);
            let found = found.into_iter().chain(creation(checked, unit, *name));
            actions.extend(found.map(|action| Action { mends: Some(place.clone()), ..action }));
        }
    }
    actions.extend(annotation(checked, unit).filter(|_| range.span.start <= world.extent(unit).span.end));
    actions.extend(exposing::action(world, unit, range));
    actions
}

fn annotation(checked: Checked<'_>, unit: UnitId) -> Option<Action> {
    let world = checked.context;
    let module = world.module_of(unit);
    let declaration = &world.unit(unit).declaration;
    let is_bare = matches!(declaration.kind, DeclarationKind::Value { annotation: None, .. })
        && declaration.error.is_none();
    let scheme = checked.program().scheme(world.unit(unit).value().filter(|_| is_bare)?.into())?;
    let mut writer = Writer::new(world, module, true, vec![Arena::clone(scheme)]);
    let ty = writer.build(vec![scheme.root()]);
    // A variable of the new annotation would capture one of the same name in an annotation within the body.
    for written in world.unit(unit).declaration.tree.types.rows() {
        match written.kind {
            TypeKind::Variable(name) => _ = writer.types.rigid(name, Kind::ANY),
            TypeKind::Record { extension: Some(name), .. } => {
                _ = writer.types.rigid(world.unit(unit).declaration[name].symbol, Kind::ANY)
            }
            _ => {}
        }
    }
    let name = world.locate(world.name_place(unit));
    let text = writer.text(ty).filter(|_| !writer.is_looser)?;
    let annotation = insertion(module, name.span.start, format!("{} : {text}\n", name.text()));
    let edits = import_edit(module, &writer.imports).into_iter().chain([annotation]).collect();
    Some(Action { title: format!("Add the annotation of `{}`", name.text()), edits, mends: None })
}

/// An import that would bring `name`, from each module of the program or of its packages that has been read.
fn imports_for(checked: Checked<'_>, module: &Module, namespace: Namespace, name: Qualified) -> Vec<Action> {
    let world = checked.context;
    let exposers = imports::exposers(world, module, namespace, name.name).into_iter();
    let mut imports: Vec<String> = exposers
        .filter_map(|(other, found)| imports::bringing(world, other, found, namespace, name))
        .collect();
    // Nothing is known of a module that no import has reached, but an action is tried before it is offered.
    let is_unread =
        |&prefix: &Symbol| world.can_import(module, prefix) && world.importable(module, prefix).is_none();
    imports.extend(name.qualifier.filter(is_unread).map(|prefix| prefix.to_string()));
    let action = |import: String| Action {
        title: format!("Add `import {import}`"),
        edits: Vec::from_iter(import_edit(module, [import])),
        mends: None,
    };
    imports.into_iter().map(action).collect()
}

/// Defines `name`, which `unit` misses, with a type that suits every use of it in that module.
fn creation(checked: Checked<'_>, unit: UnitId, name: Qualified) -> Option<Action> {
    let world = checked.context;
    let user = world.module_of(unit);
    let module = match name.qualifier {
        None => user,
        Some(qualifier) => {
            let mut imported = user.scope.prefixes().into_iter().filter(|&(prefix, _)| prefix == qualifier);
            imported.find_map(|(_, id)| Some(world.module(id)).filter(|module| module.is_own))?
        }
    };
    let is_taken = |name: Symbol| world.entry(module, Namespace::Value, name).is_some();
    if !name.name.as_str().starts_with(char::is_lowercase) || is_taken(name.name) {
        return None;
    }
    let (samples, roots) = required_types(checked, user, name).into_iter().unzip();
    let mut writer = Writer::new(world, module, name.qualifier.is_none(), samples);
    let ty = writer.build(roots);
    let own = name.name;
    let mut parameters = String::new();
    let mut result = ty;
    let mut names = (1..).map(|number| format!("arg{number}")).filter(|name| !is_taken(Symbol::new(name)));
    while let Node::Applied { head: Head::Arrow, parts, .. } = writer.types.node(result) {
        parameters += &format!(" {}", names.next()?);
        result = writer.types.parts(parts)[1].ty;
    }
    let text = format!("\n\n\n{own} : {}\n{own}{parameters} =\n    Debug.todo \"{own}\"", writer.text(ty)?);
    let after = if name.qualifier.is_none() {
        world.extent(unit).span
    } else {
        module.text.syntax.items.last()?.extent
    };
    let mut edits = Vec::from_iter(import_edit(module, &writer.imports));
    if let (Exposing::Listed(listed), Some(_)) = (&module.header().exposing, name.qualifier) {
        edits.push(insertion(module, listed.first()?.name().1.span.start, format!("{own}, ")));
    }
    edits.push(insertion(module, after.end, text));
    Some(Action { title: format!("Create `{name}`"), edits, mends: None })
}

fn required_types(checked: Checked<'_>, module: &Module, missing: Qualified) -> Vec<(Arena, TypeId)> {
    let world = checked.context;
    let mut required = Vec::new();
    for (unit, _) in world.contents(module.id) {
        for problem in world.unit(unit).problems() {
            if let Detail::Undefined(Undefined { name, term: Some(term), .. }) = problem.detail
                && name == missing
                && let Some(found) =
                    world.unit(unit).value().and_then(|def| checked.engine.type_of(Site { def, term }))
            {
                required.push((found.types, found.here));
            }
        }
    }
    required
}
