//! What changed in the API of an Elm package, and which of its version numbers that must raise.
//!
//! The verdict has to be that of `elm diff`, which the registry enforces. So types are compared as the compiler compares
//! them: aliases are not looked into, and only the last part of a name counts.

use std::collections::{BTreeMap, BTreeSet};

use super::equality::class;
use crate::analysis::inventory::{Exposure, Form, Inventory, Item, Key, Variant};
use crate::analysis::type_tree::TypeTree;
use crate::base::step::Name;
use crate::base::symbol::Symbol;

/// A module that came or went is listed under its own name, and so is each thing in it.
#[derive(Default)]
pub struct Api {
    pub added: Vec<Name>,
    pub removed: Vec<Name>,
    pub changed: Vec<Name>,
}

impl Api {
    pub(super) fn between(old: &Inventory, new: &Inventory) -> Option<Api> {
        let [(had, before), (has, after)] = [exposed(old)?, exposed(new)?];
        let module = |name: &Symbol| Name { module: None, name: name.to_string() };
        let mut api = Api::default();
        api.added.extend(has.difference(had).map(module));
        api.removed.extend(had.difference(has).map(module));
        // Aliases and custom types are compared apart, so one that becomes the other goes and comes.
        let is_in = |item: &Item, others: &BTreeMap<Key, &Item>| {
            others.get(&item.key).is_some_and(|other| {
                std::mem::discriminant(&other.form) == std::mem::discriminant(&item.form)
            })
        };
        api.added.extend(after.values().filter(|item| !is_in(item, &before)).map(|item| item.key.to_name()));
        for (key, item) in before {
            if !is_in(item, &after) {
                api.removed.push(key.to_name());
            } else if !is_compatible(item, after[&key]) {
                api.changed.push(key.to_name());
            }
        }
        Some(api)
    }

    pub fn bump(&self) -> &'static str {
        if !self.removed.is_empty() || !self.changed.is_empty() {
            "major"
        } else if !self.added.is_empty() {
            "minor"
        } else {
            "patch"
        }
    }
}

/// The exposed modules and what they expose. `None` if one of them is missing, or does not parse.
fn exposed(inventory: &Inventory) -> Option<(&BTreeSet<Symbol>, BTreeMap<Key, &Item>)> {
    let modules = inventory.published.as_ref()?;
    let items = || inventory.own.iter().filter(|item| modules.contains(&item.key.module));
    let is_whole = items().filter(|item| item.is_header()).count() >= modules.len()
        && !items().any(|item| matches!(item.form, Form::Broken));
    let exposed = items().filter(|item| item.exposure != Exposure::Hidden).map(|item| (item.key, item));
    is_whole.then(|| (modules, exposed.collect()))
}

fn is_compatible(old: &Item, new: &Item) -> bool {
    match (&old.form, &new.form) {
        (Form::Value { ty: was, .. }, Form::Value { ty: is, .. }) => fits([&[], &[]], was, is),
        (Form::Operator { ty: was, fixity: had }, Form::Operator { ty: is, fixity: has }) => {
            had == has && fits([&[], &[]], was, is)
        }
        (Form::Alias { parameters: had, body: was }, Form::Alias { parameters: has, body: is }) => {
            fits([had, has], was, is)
        }
        (Form::Custom { parameters: had, .. }, Form::Custom { parameters: has, .. }) => {
            let [before, after] = [old, new].map(visible_variants);
            before.len() == after.len()
                && before.iter().zip(after).all(|(was, is)| {
                    was.name == is.name
                        && was.arguments.len() == is.arguments.len()
                        && was.arguments.iter().zip(&is.arguments).all(|(was, is)| fits([had, has], was, is))
                })
        }
        _ => false,
    }
}

fn visible_variants(item: &Item) -> &[Variant] {
    match &item.form {
        Form::Custom { variants, .. } if item.exposure == Exposure::WithVariants => variants,
        _ => &[],
    }
}

/// Whether the two have one shape, and their variables pair off without any becoming stricter.
fn fits([had, has]: [&[Symbol]; 2], old: &TypeTree, new: &TypeTree) -> bool {
    let mut pairs: BTreeSet<(Symbol, Symbol)> = had.iter().copied().zip(has.iter().copied()).collect();
    if had.len() != has.len() || !has_same_shape(old, new, &mut pairs) {
        return false;
    }
    let (before, after): (BTreeSet<Symbol>, BTreeSet<Symbol>) = pairs.iter().copied().unzip();
    let is_as_lenient = |&(was, is): &(Symbol, Symbol)| {
        class(is).is_none()
            || class(is) == class(was)
            || (class(was), class(is)) == (Some("number"), Some("comparable"))
    };
    before.len() == pairs.len() && after.len() == pairs.len() && pairs.iter().all(is_as_lenient)
}

/// Adds the variables that stand in the same places to `pairs`.
fn has_same_shape(old: &TypeTree, new: &TypeTree, pairs: &mut BTreeSet<(Symbol, Symbol)>) -> bool {
    use TypeTree::{Function, Named, Record, Text, Tuple, Variable};
    let last = |written: &Symbol| written.as_str().rsplit('.').next();
    let is_same_head = match (old, new) {
        (Variable(was), Variable(is)) => {
            pairs.insert((*was, *is));
            true
        }
        (Named { written: was, .. }, Named { written: is, .. }) => last(was) == last(is),
        (Function(_), Function(_)) | (Tuple(_), Tuple(_)) => true,
        (Text(was), Text(is)) => was == is,
        (Record { rest, fields }, Record { rest: now, fields: has }) => {
            pairs.extend(rest.zip(*now));
            let has: BTreeMap<Symbol, &TypeTree> = has.iter().map(|(label, ty)| (*label, ty)).collect();
            return rest.is_some() == now.is_some()
                && fields.len() == has.len()
                && fields
                    .iter()
                    .all(|(label, was)| has.get(label).is_some_and(|is| has_same_shape(was, is, pairs)));
        }
        _ => false,
    };
    let [before, after] = [old, new].map(TypeTree::children);
    is_same_head
        && before.len() == after.len()
        && before.into_iter().zip(after).all(|(was, is)| has_same_shape(was, is, pairs))
}
