//! The fields of records as items, and what reads all the parts of a value.

use super::declarations::item_of;
use crate::analysis::Role;
use crate::analysis::usage::{Declared, Rows, Sort, Usage};
use crate::base::source::Span;
use crate::lang::elm::Checked;
use crate::lang::elm::fields::{Content, Fields, Holding, Mention};
use crate::lang::elm::syntax::ast::{DeclarationKind, TypeKind};
use crate::lang::elm::world::World;
use crate::pipeline::Place;
use crate::rules::schema::{DefId, Item, UnitId};

/// `usage` has the rows of the modules.
pub fn add(checked: Checked<'_>, fields: &Fields, usage: &Usage, rows: &mut Rows) {
    let world = checked.context;
    for (id, mentions) in fields.mentions.iter() {
        let with_role = |role| mentions.iter().filter(move |mention| mention.role == role);
        let is_constructed = |mention: &Mention| {
            position_in_constructor(world, mention.unit, mention.span)
                .is_some_and(|(def, _)| !usage.places_of(Item::Value(def.into())).is_empty())
        };
        // A field that no value is ever given exists only in types, as a phantom.
        if with_role(Role::Written).next().is_none() && !with_role(Role::Declared).any(is_constructed) {
            continue;
        }
        let item = Item::Field(id);
        rows.places.extend(mentions.iter().map(|mention| (item, mention.unit, mention.span)));
        let mut homes: Vec<&Mention> = with_role(Role::Declared).collect();
        if homes.is_empty() {
            homes.extend(with_role(Role::Annotated).chain(with_role(Role::Written)).next());
        }
        for &Mention { unit, span, role, .. } in homes {
            let definition = world.unit(unit).declaration.name.map(|name| name.symbol);
            rows.declared.push(Declared {
                of: definition.filter(|_| role == Role::Declared),
                definition,
                module: Some(world.module_of(unit).name()),
                ..Declared::new(
                    item,
                    item_of(unit, world.unit(unit)),
                    Sort::Field,
                    world.locate(Place { unit, span }),
                )
            });
        }
    }
    for &Holding { holder, content, within } in &fields.holdings {
        let content = match content {
            Content::Field(field) => Item::Field(field),
            Content::Inner(inner) => Item::Contents(inner),
        };
        match (holder.map(Item::Contents), within.map(|def| Item::Value(def.into()))) {
            (Some(holder), Some(within)) => rows.needs_if.push((holder, within, content)),
            (holder, within) => rows.needs.push((holder.or(within).unwrap_or(Item::Program), content)),
        }
    }
}

/// The constructor of the alias `unit`, and which of its arguments is the field whose label is at `span`.
pub fn position_in_constructor(world: World<'_>, unit: UnitId, span: Span) -> Option<(DefId, usize)> {
    let unit = world.unit(unit);
    let DeclarationKind::Alias { body: Some(body), .. } = unit.declaration.kind else { return None };
    let TypeKind::Record { fields, .. } = unit.declaration[body].kind else { return None };
    let position = unit.declaration[fields].iter().position(|name| name.span == span)?;
    Some((unit.defs.first()?.1, position))
}
