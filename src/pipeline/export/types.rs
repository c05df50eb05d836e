//! The types that a program declares, and what the types of its definitions are made of.

use super::{Export, FullName};
use crate::analysis::relation::{Rows, Topic, or_empty, relations, row};
use crate::analysis::{Meaning, Role};
use crate::base::id::Id;
use crate::base::source::Location;
use crate::base::symbol::Symbol;
use crate::engine::Target;
use crate::pipeline::front_end::{Declaration, Wording};
use crate::pipeline::{Place, TypeMeaning};
use crate::rules::schema::UnitId;
use crate::types::{Head, Node, Scheme, TypeId};

pub const TYPES: Topic = Topic {
    title: "Types",
    needs_journal: false,
    relations: relations! {
        /// The program declares this `custom` type or `alias`, with so many parameters.
        type(type, name, module, form, parameters: Number, file, line, column, place);
        /// The custom type has this constructor, which takes so many arguments.
        constructor(constructor, name, type, position: Number, arguments: Number, file, line, column, place);
        /// The parameter at this position in the type of the definition or constructor.
        takes(definition, position: Number, type, head, part: Number, file, line, column, place);
        /// What the definition or constructor gives once it has all its parameters.
        returns(definition, type, head, part: Number, file, line, column, place);
        /// In the type of `owner`, which is a `value`, a `constructor` or an `alias`, the part `whole` has this `part` at
        /// this `position`, or as the field `label`. For the entire type, `whole` is empty.
        type_part(owner, sort, whole: Number, position: Number, label, part: Number, type, head, file, line, column, place);
    },
};

/// Something that has a type, or stands for one.
struct Owner<'a> {
    name: FullName,
    sort: &'static str,
    unit: UnitId,
    scheme: &'a Scheme,
    /// `None` for an alias.
    target: Option<Target>,
}

pub fn fill<F: Wording>(export: &Export<'_, F>, rows: &mut Rows<'_>) {
    let values = || owners(export).filter(|owner| owner.target.is_some());
    match rows.relation() {
        "type" => declared(export).for_each(|unit| declaration(export, unit, rows)),
        "constructor" => declared(export).for_each(|unit| constructors(export, unit, rows)),
        "takes" => {
            for owner in values() {
                let texts = texts(export, &owner, rows);
                for (part, position) in signature(owner.scheme).0.into_iter().zip(1_usize..) {
                    row!(
                        rows,
                        [owner.name, position, texts[part.index()], head(export, &owner, part), part.index()],
                        locate(export, &owner)
                    );
                }
            }
        }
        "returns" => {
            for owner in values() {
                let texts = texts(export, &owner, rows);
                let (_, part) = signature(owner.scheme);
                row!(
                    rows,
                    [owner.name, texts[part.index()], head(export, &owner, part), part.index()],
                    locate(export, &owner)
                );
            }
        }
        "type_part" => owners(export).for_each(|owner| parts(export, &owner, rows)),
        _ => {}
    }
}

/// The program's own declarations of types.
fn declared<F: Wording>(export: &Export<'_, F>) -> impl Iterator<Item = UnitId> {
    export.checked.own_units().filter(|&unit| export.checked.context.unit(unit).declaration.is_type())
}

fn declaration<F: Wording>(export: &Export<'_, F>, id: UnitId, rows: &mut Rows<'_>) {
    let unit = export.checked.context.unit(id);
    let name = export.unit_name(id);
    let form = if unit.declaration.is_alias() { "alias" } else { "custom" };
    let parameters = match unit.meaning {
        TypeMeaning::Custom { parameters, .. }
        | TypeMeaning::Alias { parameters, .. }
        | TypeMeaning::Transparent { parameters, .. } => Some(parameters),
        TypeMeaning::Unknown | TypeMeaning::Cyclic(_) => None,
    };
    row!(rows, [name, name.name, or_empty(name.module), form, or_empty(parameters)], locate_type(export, id));
}

/// The function that an alias of a record gives is not counted.
fn constructors_of<F: Wording>(export: &Export<'_, F>, unit: UnitId) -> impl Iterator<Item = Target> {
    let unit = export.checked.context.unit(unit);
    unit.defs.iter().filter(|_| !unit.declaration.is_alias()).map(|&(_, def)| def.into())
}

fn constructors<F: Wording>(export: &Export<'_, F>, unit: UnitId, rows: &mut Rows<'_>) {
    for (target, position) in constructors_of(export, unit).zip(1_usize..) {
        let name = export.name(target);
        let arguments = export.checked.program().scheme(target).map(|scheme| signature(scheme).0.len());
        row!(
            rows,
            [name, name.name, export.unit_name(unit), position, or_empty(arguments)],
            export.declaration(target)
        );
    }
}

fn owners<'a, F: Wording>(export: &Export<'a, F>) -> impl Iterator<Item = Owner<'a>> {
    let context = export.checked.context;
    let value = move |target: Target, sort| {
        let scheme = export.checked.program().scheme(target)?;
        Some(Owner {
            name: export.name(target),
            sort,
            unit: context.owner(target.def),
            scheme,
            target: Some(target),
        })
    };
    let alias = move |unit| {
        let scheme = match &context.unit(unit).meaning {
            TypeMeaning::Alias { id, .. } => &context.aliases[*id].body,
            TypeMeaning::Transparent { body, .. } => body,
            _ => return None,
        };
        Some(Owner { name: export.unit_name(unit), sort: "alias", unit, scheme, target: None })
    };
    let values = export.targets().filter_map(move |target| value(target, "value"));
    let constructors = declared(export).flat_map(|unit| constructors_of(export, unit));
    let constructors = constructors.filter_map(move |target| value(target, "constructor"));
    values.chain(constructors).chain(declared(export).filter_map(alias))
}

/// The parameters and the result.
fn signature(scheme: &Scheme) -> (Vec<TypeId>, TypeId) {
    let mut parameters = Vec::new();
    let mut rest = scheme.root();
    while let Node::Applied { head: Head::Arrow, parts, .. } = scheme.node(rest) {
        parameters.push(scheme.parts(parts)[0].ty);
        rest = scheme.parts(parts)[1].ty;
    }
    (parameters, rest)
}

/// Equal parts of a scheme are one node, so there is a row for each arc, and a type that doubles at each level is no trouble.
fn parts<F: Wording>(export: &Export<'_, F>, owner: &Owner<'_>, rows: &mut Rows<'_>) {
    let scheme = owner.scheme;
    let texts = texts(export, owner, rows);
    let mut add = |whole: Option<TypeId>, position: Option<usize>, label: Symbol, part: TypeId| {
        let whole = whole.map(Id::index);
        row!(
            rows,
            [
                owner.name,
                owner.sort,
                or_empty(whole),
                or_empty(position),
                label,
                part.index(),
                texts[part.index()],
                head(export, owner, part)
            ],
            locate(export, owner)
        );
    };
    add(None, None, Symbol::EMPTY, scheme.root());
    for (whole, node) in scheme.nodes.iter() {
        let Node::Applied { head, parts, .. } = *node else { continue };
        for (part, position) in scheme.parts(parts).iter().zip(1..) {
            add(Some(whole), (head != Head::Record).then_some(position), part.label, part.ty);
        }
    }
}

/// The text of each part, if it is wanted, with variables named as they are in the entire type.
fn texts<F: Wording>(export: &Export<'_, F>, owner: &Owner<'_>, rows: &Rows<'_>) -> Vec<String> {
    if !rows.wants("type") {
        return Vec::new();
    }
    let roots: Vec<TypeId> = [owner.scheme.root()].into_iter().chain(owner.scheme.nodes.ids()).collect();
    F::print(export.checked.context, owner.unit, owner.scheme, &roots).split_off(1)
}

fn head<F: Wording>(export: &Export<'_, F>, owner: &Owner<'_>, part: TypeId) -> &'static str {
    match owner.scheme.node(part) {
        Node::Variable(_) | Node::Rigid { .. } => "_",
        Node::Applied { head: Head::Arrow, .. } => "->",
        Node::Applied { head: Head::Record, .. } => "{}",
        Node::Applied { head: Head::Named(name, _), .. } => F::full_type_name(name),
        Node::Applied { head: Head::Alias(alias), .. } => {
            F::full_type_name(export.checked.context.aliases[alias].name)
        }
    }
}

fn locate<F: Wording>(export: &Export<'_, F>, owner: &Owner<'_>) -> Option<Location> {
    owner.target.map_or_else(|| locate_type(export, owner.unit), |target| export.declaration(target))
}

fn locate_type<F: Wording>(export: &Export<'_, F>, unit: UnitId) -> Option<Location> {
    let context = export.checked.context;
    let mut occurrences = context.occurrences(unit).iter();
    let name =
        occurrences.find(|found| found.meaning == Meaning::Type(unit) && found.role == Role::Declared)?;
    Some(context.locate(Place { unit, span: name.place }))
}
