//! What could be written at a place: names in scope, the members of a module, or the fields of a record.
//!
//! What is wanted is read from the text before the cursor, because the declaration may not parse yet.

use super::description::general_type;
use super::position::{self, Due};
use crate::analysis::{Completion, Sort};
use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::engine::Site;
use crate::engine::derivation::{Aspect, type_apart};
use crate::engine::term::{Term, TermId};
use crate::lang::elm::Checked;
use crate::lang::elm::print::Printer;
use crate::lang::elm::shapes::Shapes;
use crate::lang::elm::syntax::ast::{self, DeclarationKind, PatternKind, Qualified};
use crate::lang::elm::world::{Found, Module, Namespace, UnitId, World};
use crate::pipeline::{Place, terms};
use crate::types::Part;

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
    let labels = labels(checked, unit, cursor);
    let record = match path.strip_suffix('.') {
        Some(qualifier) if qualifier.split('.').all(|part| part.starts_with(char::is_uppercase)) => {
            return fitting(members(checked, module, Some(Symbol::new(qualifier)), path));
        }
        Some(record) => Some(Span::new(rest.len(), rest.len() + record.len())),
        None => updated_record(before),
    };
    // The name after an opening brace may also be that of a record to update.
    let may_be_updated = due == Due::Label && before.trim_end().ends_with('{');
    match (labels, record) {
        (Some(labels), _) if !may_be_updated => labels,
        (None, Some(record)) => fields(checked, unit, &cursor.source.at(record)).unwrap_or_default(),
        (labels, _) => {
            let mut found = members(checked, module, None, "");
            found.extend(locals(checked, unit, cursor));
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
                found.push(Completion { sort, text: name.to_string(), type_text });
            }
        }
    }
    found
}

/// The fields that the label at `cursor` could be, if there is one: those of the record that it is taken from or updates,
/// or else those that the place of its record needs, but for any that are written already.
fn labels(checked: Checked<'_>, unit: UnitId, cursor: &Location) -> Option<Vec<Completion>> {
    let world = checked.context;
    let def = world.unit(unit).value()?;
    let body = checked.body(def)?;
    let is_here = |&(term, kind): &(TermId, &Term)| {
        matches!(kind, Term::Label(_)) && checked.locate(Site { def, term }).touches(cursor)
    };
    let (label, _) = body.terms.iter().find(is_here)?;
    let around = checked.engine.findings(def)?.context(Site { def, term: label })?.reason.parent()?;
    let (term, aspect, written) = match body.terms[around] {
        Term::Access { record, .. } => (record, Aspect::Own, &[][..]),
        Term::Fields { record: Some(record), fields } => (record, Aspect::Own, body.children(fields)),
        Term::Fields { fields, .. } | Term::Record(fields) => (around, Aspect::Needed, body.children(fields)),
        _ => return None,
    };
    let (types, root) = type_apart(checked.engine, Site { def, term }, aspect);
    let mut shapes = Shapes::within(types, root, world.aliases);
    let mut fields = shapes.fields(root).map(|(fields, _)| fields).unwrap_or_default();
    fields.retain(|field| {
        !written.iter().any(|&other| other != label && body.terms[other] == Term::Label(field.label))
    });
    Some(offered(world, unit, &shapes, &fields))
}

fn offered(world: World<'_>, unit: UnitId, shapes: &Shapes<'_>, fields: &[Part]) -> Vec<Completion> {
    let mut printer = Printer::new(world, world.module_of(unit), &shapes.types);
    let completion = |field: &Part| Completion {
        sort: Sort::Field,
        text: field.label.to_string(),
        type_text: Some(printer.print(field.ty)),
    };
    fields.iter().map(completion).collect()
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

/// The fields of `record`, which is a name and any fields after it, such as `model.user`, in a declaration that does
/// not parse.
fn fields(checked: Checked<'_>, unit: UnitId, record: &Location) -> Option<Vec<Completion>> {
    let world = checked.context;
    let mut steps = record.text().split('.');
    let qualifiers = steps.clone().take_while(|step| step.starts_with(char::is_uppercase)).count();
    let qualifier = steps.by_ref().take(qualifiers).collect::<Vec<_>>().join(".");
    let qualifier = (qualifiers > 0).then(|| Symbol::new(&qualifier));
    let name = Qualified { qualifier, name: Symbol::new(steps.next().filter(|name| !name.is_empty())?) };
    let mut shapes = shape_of(checked, unit, name)?;
    let mut ty = shapes.root;
    for step in steps {
        ty = shapes.fields(ty)?.0.iter().find(|field| field.label.as_str() == step)?.ty;
    }
    let (fields, _) = shapes.fields(ty)?;
    Some(offered(world, unit, &shapes, &fields))
}

/// The type of `name` in a broken declaration, where only annotations are known.
fn shape_of<'a>(checked: Checked<'a>, unit: UnitId, name: Qualified) -> Option<Shapes<'a>> {
    let world = checked.context;
    let program = &checked.engine.program;
    if let Some(mut shapes) = annotated_parameter(checked, unit, name) {
        let root = shapes.root;
        return shapes.fields(root).is_some().then_some(shapes);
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
