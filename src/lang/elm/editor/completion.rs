//! What could be written at a place: names in scope, the members of a module, or the fields of a record.
//!
//! What is wanted is read from the text before the cursor, because the declaration may not parse yet.

use super::description::general_type;
use super::expectation::Expectation;
use super::labels;
use super::position::{self, Due};
use crate::analysis::{Completion, Sort};
use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::lang::elm::Checked;
use crate::lang::elm::syntax::ast::{self, PatternKind, Qualified};
use crate::lang::elm::world::{Found, Module, Namespace, UnitId, World};
use crate::pipeline::{Place, terms};

/// Past this many names in one list, the others come without their types, which take most of the time.
const TYPED: usize = 2_000;

pub fn candidates(checked: Checked<'_>, unit: UnitId, cursor: &Location) -> Vec<Completion> {
    let world = checked.context;
    let module = world.module_of(unit);
    let due = position::due(world, unit, cursor);
    match due {
        Due::Nothing => return Vec::new(),
        Due::Exposed(imported) => return exposable(checked, module, imported),
        Due::Label | Due::Other => {}
    }
    let word = cursor.word_before();
    let before = &cursor.source.text()[..word.span.start as usize];
    let rest = before.trim_end_matches(|letter: char| letter.is_alphanumeric() || "_.".contains(letter));
    let path = &before[rest.len()..];
    if rest.rsplit('\n').next().is_some_and(|line| line.trim_end() == "import") {
        let importable =
            world.front.project.iter().flat_map(|project| project.exposed_to(module.file.package));
        let own = world.front.own_modules().into_iter().filter(|other| other.id != module.id);
        return modules_below(path, importable.chain(own.map(Module::name)));
    }
    let is_type = is_in_type(world, unit, cursor);
    let fitting = |mut found: Vec<Completion>| {
        found.retain(|found| !is_type || matches!(found.sort, Sort::Type | Sort::Module));
        found
    };
    let labels = labels::at(checked, unit, cursor);
    let expected = &Expectation::at(checked, unit, cursor);
    let record = match path.strip_suffix('.') {
        Some(qualifier) if qualifier.split('.').all(|part| part.starts_with(char::is_uppercase)) => {
            return fitting(members(checked, module, Some(Symbol::new(qualifier)), path, expected));
        }
        Some(record) => Some(Span::new(rest.len(), rest.len() + record.len())),
        None => labels::updated_record(before),
    };
    // The name after an opening brace may also be that of a record to update.
    let may_be_updated = due == Due::Label && before.trim_end().ends_with('{');
    match (labels, record) {
        (Some(labels), _) if !may_be_updated => labels,
        (None, Some(record)) => {
            labels::of_unparsed(checked, unit, &cursor.source.at(record)).unwrap_or_default()
        }
        (labels, _) => {
            let mut found = members(checked, module, None, "", expected);
            found.extend(locals(checked, unit, cursor, expected));
            found.extend(labels.unwrap_or_default());
            fitting(found)
        }
    }
}

/// Whether `cursor` is on the name of a type, or on a type variable that may become one.
fn is_in_type(world: World<'_>, unit: UnitId, cursor: &Location) -> bool {
    let is_here = |ty: &ast::Type| world.locate(Place { unit, span: ty.span }).touches(cursor);
    world.unit(unit).declaration.tree.types.rows().iter().any(is_here)
}

/// What the `exposing` list of `module` could name, or that of its import of another.
fn exposable(checked: Checked<'_>, module: &Module, imported: Option<Symbol>) -> Vec<Completion> {
    let world = checked.context;
    let Some(owner) = imported.map_or(Some(module), |name| world.importable(module, name)) else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for (namespace, sort) in [(Namespace::Value, Sort::Value), (Namespace::Type, Sort::Type)] {
        for name in world.all_names(owner, namespace) {
            let is_listable = sort == Sort::Type || name.as_str().starts_with(char::is_lowercase);
            let is_offered = imported.is_none() || world.exposed(owner, namespace, name).is_some();
            if let Some(declared) =
                world.declared(owner, namespace, name).filter(|_| is_listable && is_offered)
            {
                let type_text =
                    declared.def.filter(|_| sort == Sort::Value).and_then(|def| general_type(checked, def));
                found.push(Completion::new(sort, name, type_text));
            }
        }
    }
    found
}

/// What can follow `qualifier` and its dot, which together are `path`; without one, what needs no qualifier.
fn members(
    checked: Checked<'_>,
    module: &Module,
    qualifier: Option<Symbol>,
    path: &str,
    expected: &Expectation<'_>,
) -> Vec<Completion> {
    let world = checked.context;
    let prefixes = module.scope.prefixes();
    let mut found = modules_below(path, prefixes.iter().map(|&(prefix, _)| prefix));
    let imported = prefixes.iter().filter(|(prefix, _)| qualifier.is_none_or(|wanted| wanted == *prefix));
    for other in imported.map(|&(_, id)| world.module(id)).chain([module]) {
        for namespace in [Namespace::Value, Namespace::Type] {
            for name in world.all_names(other, namespace) {
                let Found::Declared(declared) = world.find(module, namespace, Qualified { qualifier, name })
                else {
                    continue;
                };
                let sort = match namespace {
                    Namespace::Type => Sort::Type,
                    _ if name.as_str().starts_with(char::is_uppercase) => Sort::Constructor,
                    _ if name.as_str().starts_with(char::is_alphabetic) => Sort::Value,
                    _ => continue,
                };
                let mut completion = Completion::new(sort, name, None);
                if found.len() < TYPED {
                    completion.type_text = declared.def.and_then(|def| general_type(checked, def));
                    completion.fit = expected.fit(namespace, declared);
                }
                found.push(completion);
            }
        }
    }
    found
}

/// A broken declaration has no scopes, so every name that its patterns have bound so far is offered.
fn locals(
    checked: Checked<'_>,
    unit: UnitId,
    cursor: &Location,
    expected: &Expectation<'_>,
) -> Vec<Completion> {
    let world = checked.context;
    if let Some(site) = terms::site_at(checked, unit, cursor) {
        let completion =
            |binder| Completion { fit: expected.fit_of_local(binder), ..terms::local(checked, binder) };
        return terms::binders_in_scope(checked, site).into_iter().map(completion).collect();
    }
    let declaration = &world.unit(unit).declaration;
    let bound = declaration.tree.patterns.rows().iter().filter_map(|pattern| match pattern.kind {
        PatternKind::Variable(name) => Some(name.as_str()),
        _ => None,
    });
    let extent = world.extent(unit);
    let heads = extent.text().lines().filter_map(|line| Some(line.split_once(" =")?.0));
    let is_name = |word: &&str| {
        word.starts_with(char::is_lowercase)
            && word.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
            && !["let", "in", "if", "then", "else", "case"].contains(word)
    };
    let defined = heads.flat_map(str::split_whitespace).filter(is_name);
    let names = bound.chain(defined).filter(|_| declaration.error.is_some());
    let others = names.filter(|&name| declaration.name.is_none_or(|own| own.symbol.as_str() != name));
    others.map(|name| Completion::new(Sort::Local, name, None)).collect()
}

/// The next part of each of `names` that starts with `path`.
fn modules_below(path: &str, names: impl Iterator<Item = Symbol>) -> Vec<Completion> {
    let rests = names.filter_map(|name| name.as_str().strip_prefix(path));
    rests.map(|rest| Completion::new(Sort::Module, rest, None)).collect()
}
