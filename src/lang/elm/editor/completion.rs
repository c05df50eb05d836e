//! What could be written at a place: names in scope, the members of a module, or the fields of a record.
//!
//! What is wanted is read from the text before the cursor, because the declaration may not parse yet.

use super::description::general_type;
use crate::analysis::{Completion, Sort};
use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::lang::elm::Checked;
use crate::lang::elm::print::Printer;
use crate::lang::elm::shapes::Shapes;
use crate::lang::elm::syntax::ast::{DeclarationKind, PatternKind, Qualified};
use crate::lang::elm::world::{Found, Module, Namespace, UnitId};
use crate::pipeline::terms;

pub fn candidates(checked: Checked<'_>, unit: UnitId, cursor: &Location) -> Vec<Completion> {
    let world = checked.context;
    let module = world.module_of(unit);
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
    let record = match path.strip_suffix('.') {
        Some(qualifier) if qualifier.split('.').all(|part| part.starts_with(char::is_uppercase)) => {
            return members(checked, module, Some(Symbol::new(qualifier)), path);
        }
        Some(record) => Some(Span::new(rest.len(), rest.len() + record.len())),
        None => updated_record(before),
    };
    if let Some(record) = record {
        return fields(checked, unit, &cursor.source.at(record), cursor).unwrap_or_default();
    }
    let mut found = members(checked, module, None, "");
    found.extend(locals(checked, unit, cursor));
    found
}

/// What can follow `qualifier` and its dot, which together are `path`; without one, what needs no qualifier.
fn members(checked: Checked<'_>, module: &Module, qualifier: Option<Symbol>, path: &str) -> Vec<Completion> {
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
                found.push(Completion {
                    sort,
                    text: name.to_string(),
                    type_text: declared.def.and_then(|def| general_type(checked, def)),
                });
            }
        }
    }
    found
}

/// A broken declaration has no scopes, so every name that its patterns have bound so far is offered.
fn locals(checked: Checked<'_>, unit: UnitId, cursor: &Location) -> Vec<Completion> {
    let world = checked.context;
    if let Some(site) = terms::site_at(checked, unit, cursor) {
        return terms::locals_in_scope(checked, site);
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
    others.map(|name| Completion { sort: Sort::Local, text: name.to_owned(), type_text: None }).collect()
}

/// The fields of `record`, which is a name and any fields after it, such as `model.user`.
fn fields(
    checked: Checked<'_>,
    unit: UnitId,
    record: &Location,
    cursor: &Location,
) -> Option<Vec<Completion>> {
    let world = checked.context;
    let mut steps = record.text().split('.');
    let qualifiers = steps.clone().take_while(|step| step.starts_with(char::is_uppercase)).count();
    let qualifier = steps.by_ref().take(qualifiers).collect::<Vec<_>>().join(".");
    let qualifier = (qualifiers > 0).then(|| Symbol::new(&qualifier));
    let name = Qualified { qualifier, name: Symbol::new(steps.next().filter(|name| !name.is_empty())?) };
    let mut shapes = shape_of(checked, unit, name, record)?;
    let mut ty = shapes.root;
    for step in steps {
        ty = shapes.fields(ty)?.0.iter().find(|field| field.label.as_str() == step)?.ty;
    }
    let (fields, is_open) = shapes.fields(ty)?;
    // An inferred record has whatever field is being typed, for no better reason than that.
    let typed = terms::site_at(checked, unit, cursor).filter(|_| is_open).map(|site| checked.locate(site));
    let is_real = |label: Symbol| typed.as_ref().is_none_or(|typed| typed.text() != label.as_str());
    let mut printer = Printer::new(world, world.module_of(unit), &shapes.types);
    let fields = fields.iter().filter(|field| is_real(field.label)).map(|field| Completion {
        sort: Sort::Field,
        text: field.label.to_string(),
        type_text: Some(printer.print(field.ty)),
    });
    Some(fields.collect())
}

/// The type of `name`, which is written at `place`. In a broken declaration, only annotations are known.
fn shape_of<'a>(checked: Checked<'a>, unit: UnitId, name: Qualified, place: &Location) -> Option<Shapes<'a>> {
    let world = checked.context;
    let program = &checked.engine.program;
    if let Some(mut shapes) = annotated_parameter(checked, unit, name) {
        let root = shapes.root;
        return shapes.fields(root).is_some().then_some(shapes);
    }
    if let Some(found) = terms::site_at(checked, unit, place).and_then(|site| checked.engine.type_of(site)) {
        let mut shapes = Shapes::within(found.types, found.general, &program.aliases);
        if shapes.fields(found.general).is_none() {
            shapes.root = found.here;
        }
        return Some(shapes);
    }
    let Found::Declared(declared) = world.find(world.module_of(unit), Namespace::Value, name) else {
        return None;
    };
    let def = declared.def.filter(|_| world.unit(declared.unit).lowering().is_some())?;
    Some(Shapes::new(program.scheme(def.into())?, &program.aliases))
}

/// The type that the annotation of `unit` gives to its parameter `name`, if only plain names come before that.
fn annotated_parameter(checked: Checked<'_>, unit: UnitId, name: Qualified) -> Option<Shapes<'_>> {
    let world = checked.context;
    let declaration = &world.unit(unit).declaration;
    let DeclarationKind::Value { annotation: Some(_), .. } = declaration.kind else { return None };
    let extent = world.extent(unit);
    let own = declaration.name?.symbol;
    let head = extent.text().lines().skip(1).find_map(|line| line.strip_prefix(own.as_str()))?;
    let is_plain = |word: &&str| word.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    let mut parameters = head.split_whitespace().take_while(is_plain);
    let index = parameters.position(|word| name.qualifier.is_none() && word == name.name.as_str())?;
    let program = &checked.engine.program;
    let mut shapes = Shapes::new(program.scheme(world.unit(unit).value()?.into())?, &program.aliases);
    shapes.root = *shapes.signature(shapes.root).0.get(index)?;
    Some(shapes)
}

/// The next part of each of `names` that starts with `path`.
fn modules_below(path: &str, names: impl Iterator<Item = Symbol>) -> Vec<Completion> {
    let rests = names.filter_map(|name| name.as_str().strip_prefix(path));
    rests.map(|rest| Completion { sort: Sort::Module, text: rest.to_owned(), type_text: None }).collect()
}

/// The place of `model`, if a field's name is due after `before` in `{ model | ... }`.
fn updated_record(before: &str) -> Option<Span> {
    let mut depth = 0;
    let opens = |letter: char| {
        depth += i32::from(")]}".contains(letter)) - i32::from("([{".contains(letter));
        depth < 0
    };
    let brace = before.trim_end().strip_suffix(['|', ','])?.rfind(opens)?;
    let (name, fields) = before[brace..].strip_prefix('{')?.split_once('|')?;
    let start = brace + 1 + name.len() - name.trim_start().len();
    let is_due = fields.trim().is_empty() || fields.trim_end().ends_with(',');
    (is_due && !name.trim().contains(char::is_whitespace))
        .then(|| Span::new(start, start + name.trim().len()))
}
