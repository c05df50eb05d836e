//! Tells apart two versions of a type that read the same, because all that changed is an alias within them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Checked, Wording};
use crate::base::id::Id;
use crate::base::symbol::Symbol;
use crate::base::wording::contrasted;
use crate::engine::DefId;
use crate::types::{AliasId, Head, Node, Scheme, TypeId};

/// How many aliases are named for one type, and how many fields of each.
const ALIASES: usize = 2;
const FIELDS: usize = 4;

/// An alias before the step and after it, with the number of its parameters.
type Redefinition = ([AliasId; 2], usize);

/// A clause such as `Model is { page : Int, … }`, for each of the two versions.
type Clauses = [String; 2];

/// What has been found so far. An alias is compared once, however many types mention it.
#[derive(Default)]
pub struct Redefinitions(FxHashMap<Redefinition, Vec<Clauses>>);

impl Redefinitions {
    /// What to add to each of the two texts of the type of `def`, such as `, where Model is { page : Int, … }`.
    pub fn endings<F: Wording>(
        &mut self,
        checked: Checked<'_, F>,
        def: DefId,
        types: [&Scheme; 2],
    ) -> [String; 2] {
        let clauses = self.within(checked, def, types);
        [0, 1].map(|side| match &clauses[..] {
            [] => String::new(),
            _ => format!(", where {}", Vec::from_iter(clauses.iter().map(|both| &*both[side])).join(" and ")),
        })
    }

    fn within<F: Wording>(
        &mut self,
        checked: Checked<'_, F>,
        def: DefId,
        types: [&Scheme; 2],
    ) -> Vec<Clauses> {
        let aliases = checked.context.aliases;
        let [old, new] = types.map(|scheme| {
            let named = scheme.nodes().iter().filter_map(|node| match *node {
                Node::Applied { head: Head::Alias(id), parts, .. } => {
                    Some((aliases[id].name, (id, parts.len as usize)))
                }
                _ => None,
            });
            BTreeMap::from_iter(named)
        });
        let mut all = Vec::new();
        for (name, &(before, parameters)) in &old {
            let Some(&(after, _)) =
                new.get(name).filter(|&&(after, has)| after != before && has == parameters)
            else {
                continue;
            };
            let redefinition = ([before, after], parameters);
            if !self.0.contains_key(&redefinition) {
                let bodies = [before, after].map(|id| &aliases[id].body);
                let clauses = match clauses(checked, def, *name, parameters, bodies) {
                    Some(own) => vec![own],
                    None => self.within(checked, def, bodies),
                };
                self.0.insert(redefinition, clauses);
            }
            for clauses in &self.0[&redefinition] {
                if all.len() < ALIASES && !all.contains(clauses) {
                    all.push(clauses.clone());
                }
            }
        }
        all
    }
}

/// `None` if the two bodies read the same too.
fn clauses<F: Wording>(
    checked: Checked<'_, F>,
    def: DefId,
    name: Symbol,
    parameters: usize,
    bodies: [&Scheme; 2],
) -> Option<Clauses> {
    // The parameters are printed first, so that they have the same letters in both versions.
    let print = |body: &Scheme, parts: &[TypeId]| {
        let roots: Vec<TypeId> = (0..parameters).map(TypeId::new).chain(parts.iter().copied()).collect();
        checked.print(def, body, &roots)
    };
    let [mut old, mut new] = bodies.map(|body| print(body, &[body.root()]));
    let wholes = [old.pop()?, new.pop()?];
    if wholes[0] == wholes[1] {
        return None;
    }
    let heading = [vec![F::full_type_name(name).to_owned()], new].concat().join(" ");
    let fields = bodies.map(|body| match body.node(body.root()) {
        Node::Applied { head: Head::Record, parts, .. } => {
            let (fields, _) = body.fields(parts);
            let types =
                print(body, &Vec::from_iter(fields.iter().map(|field| field.ty))).split_off(parameters);
            Some(BTreeMap::from_iter(fields.iter().map(|field| field.label).zip(types)))
        }
        _ => None,
    });
    let texts = match fields {
        [Some(old), Some(new)] if old != new => [only_in(&old, &new), only_in(&new, &old)],
        _ => contrasted(&wholes[0], &wholes[1]),
    };
    Some(texts.map(|text| format!("{heading} is {text}")))
}

/// The record of the `own` fields that `other` does not have alike.
fn only_in(own: &BTreeMap<Symbol, String>, other: &BTreeMap<Symbol, String>) -> String {
    let differing = own.iter().filter(|&(label, ty)| other.get(label) != Some(ty));
    let mut shown: Vec<String> =
        differing.take(FIELDS).map(|(label, ty)| format!("{label} : {ty}")).collect();
    if shown.len() < own.len() {
        shown.push("…".to_owned());
    }
    format!("{{ {} }}", shown.join(", "))
}
