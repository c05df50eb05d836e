//! Where else an Elm name matters: in the other records of its field, in `@docs`, and beyond a port.

use rustc_hash::FxHashSet;

use crate::analysis::{Meaning, Occurrence};
use crate::base::source::{Location, Span};
use crate::base::symbol::Symbol;
use crate::base::wording::listed;
use crate::lang::elm::fields::{Fields, Mention};
use crate::lang::elm::shapes::Shapes;
use crate::lang::elm::syntax::ast::DeclarationKind;
use crate::lang::elm::world::{UnitId, World};
use crate::lang::elm::{Checked, known};
use crate::pipeline::Place;
use crate::types::{Head, Node, TypeId};

/// How many ports a warning names.
const PORTS: usize = 4;

pub fn same_field(checked: Checked<'_>, unit: UnitId, place: &Location) -> Option<Vec<Occurrence>> {
    let locate = |&Mention { unit, span, .. }: &Mention| checked.context.locate(Place { unit, span });
    let is_here = |mention: &Mention| mention.unit == unit && locate(mention).span == place.span;
    let fields = Fields::of(checked, &FxHashSet::default())?;
    let mentions = fields.mentions.rows().iter().find(|mentions| mentions.iter().any(is_here))?;
    let meaning = Meaning::Field(Symbol::new(place.text()));
    Some(
        mentions
            .iter()
            .map(|mention| Occurrence { place: locate(mention), meaning, role: mention.role })
            .collect(),
    )
}

/// The name of `meaning` in the `@docs` lines of its module. A line that ends with a comma goes on in the next.
pub fn documented(world: World<'_>, meaning: Meaning) -> Vec<Location> {
    let unit = match meaning {
        Meaning::Type(unit) => unit,
        Meaning::Value(target) if !world.unit(world.owner(target.def)).declaration.is_type() => {
            world.owner(target.def)
        }
        _ => return Vec::new(),
    };
    let module = world.module_of(unit);
    let Some((doc, name)) = module.header().doc.zip(world.unit(unit).declaration.name) else {
        return Vec::new();
    };
    let doc = module.text.source.at(doc);
    let mut found = Vec::new();
    let mut at = doc.span.start as usize;
    let mut goes_on = false;
    for line in doc.text().split_inclusive('\n') {
        let list = line.find("@docs").or(goes_on.then_some(0));
        let mut start = at;
        for word in line.split_inclusive([' ', ',', '\n']) {
            if word.trim_end_matches([' ', ',', '\n']) == name.symbol.as_str()
                && list.is_some_and(|list| start >= at + list)
            {
                found.push(doc.source.at(Span::new(start, start + name.symbol.as_str().len())));
            }
            start += word.len();
        }
        goes_on = list.is_some() && line.trim_end().ends_with(',');
        at += line.len();
    }
    found
}

pub fn known_outside(checked: Checked<'_>, meaning: Meaning) -> Option<String> {
    let world = checked.context;
    let is_port = |unit: UnitId| matches!(world.unit(unit).declaration.kind, DeclarationKind::Port { .. });
    let label = match meaning {
        Meaning::Value(target) if is_port(world.owner(target.def)) => {
            return Some("JavaScript knows a port by its name, and must follow.".to_owned());
        }
        Meaning::Field(label) => label,
        _ => return None,
    };
    let gate = |unit: UnitId| {
        let name = checked.unit_name(unit);
        let def = world.unit(unit).defs.first().filter(|_| is_port(unit) || name.name == "main")?.1;
        let mut shapes = Shapes::new(checked.program().scheme(def.into())?, world.aliases);
        let (ty, gate) = match is_port(unit) {
            true => (shapes.root, format!("the port `{name}`")),
            false => (
                *shapes.arguments_of(shapes.root, known::PROGRAM)?.first()?,
                format!("the flags of `{name}`"),
            ),
        };
        has_field(&mut shapes, ty, label).then_some(gate)
    };
    let gates = listed(checked.own_units().filter_map(gate), PORTS);
    (!gates.is_empty()).then(|| {
        format!("A field called `{label}` is in {gates}. If it is this one, JavaScript must follow.")
    })
}

fn has_field(shapes: &mut Shapes<'_>, ty: TypeId, label: Symbol) -> bool {
    let mut expanded = FxHashSet::default();
    let mut seen = FxHashSet::default();
    let mut open = vec![ty];
    while let Some(ty) = open.pop() {
        let Node::Applied { head, parts, .. } = shapes.types.node(ty) else { continue };
        if !seen.insert(ty) {
            continue;
        }
        if shapes.types.parts(parts).iter().any(|part| part.label == label) {
            return true;
        }
        open.extend(shapes.types.parts(parts).iter().map(|part| part.ty));
        if matches!(head, Head::Alias(alias) if expanded.insert(alias)) {
            open.push(shapes.unalias(ty));
        }
    }
    false
}
