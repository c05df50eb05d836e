//! The fields that could be written at a place.

use crate::analysis::{Completion, Sort};
use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::engine::Site;
use crate::engine::derivation::{Aspect, type_apart};
use crate::engine::term::{Term, TermId};
use crate::lang::elm::Checked;
use crate::lang::elm::print::Printer;
use crate::lang::elm::shapes::Shapes;
use crate::lang::elm::syntax::ast::{DeclarationKind, Qualified};
use crate::lang::elm::world::{Found, Namespace, UnitId, World};
use crate::types::Part;

/// The fields that the label at `cursor` could be, if there is one: those of the record that it is taken from or updates,
/// or else those that the place of its record needs, but for any that are written already.
pub fn at(checked: Checked<'_>, unit: UnitId, cursor: &Location) -> Option<Vec<Completion>> {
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
    let completion = |field: &Part| Completion::new(Sort::Field, field.label, Some(printer.print(field.ty)));
    fields.iter().map(completion).collect()
}

/// The fields of `record`, which is a name and any fields after it, such as `model.user`, in a declaration that does
/// not parse.
pub fn of_unparsed(checked: Checked<'_>, unit: UnitId, record: &Location) -> Option<Vec<Completion>> {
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

/// The place of `model`, if a field's name is due after `before` in `{ model | ... }`.
pub fn updated_record(before: &str) -> Option<Span> {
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
