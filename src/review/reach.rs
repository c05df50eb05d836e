//! How far a change reached: who uses it, what was checked again for it, and which wildcards take its new variants.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::inventory::{Inventory, Key};
use crate::analysis::relation::{Rows, Values, Want};
use crate::base::source::Location;
use crate::base::step::Step;
use crate::base::symbol::Symbol;
use crate::session::Session;
use crate::session::blame::NewError;
use crate::session::facts::topics;

#[derive(Clone, Copy, Default)]
pub struct Reach {
    /// The other declarations that name it, or that were checked again because of it.
    pub declarations: usize,
    pub modules: usize,
    /// How many of those were edited too.
    pub edited: usize,
    /// The new errors for which it is to blame.
    pub errors: usize,
}

/// A `_` or a name that takes a new variant, so that the compiler will not ask what is to become of that.
#[derive(Clone)]
pub struct Wildcard {
    pub variant: String,
    pub definition: String,
    pub location: Location,
}

pub struct Spread<'a> {
    session: &'a Session,
    pub step: &'a Step,
    users: BTreeMap<Key, Vec<Key>>,
    edited: BTreeSet<Key>,
    /// For each edit, and for each obsolete constraint, the obsolete constraints that follow from it directly.
    after_edit: Vec<Vec<usize>>,
    after_obsolete: Vec<Vec<usize>>,
    /// The definition that each obsolete constraint is in.
    homes: Vec<Key>,
    /// For each edit, the new errors that are blamed on it.
    errors: Vec<Vec<usize>>,
    /// By the full name of the variant. They are looked for when the first new one is met.
    wildcards: OnceCell<BTreeMap<String, Vec<Wildcard>>>,
}

impl<'a> Spread<'a> {
    pub fn new(inventory: &Inventory, session: &'a Session, new_errors: &[NewError]) -> Spread<'a> {
        let step = &*session.step;
        let mut users: BTreeMap<Key, Vec<Key>> = BTreeMap::new();
        for item in inventory.own.iter().filter(|item| !item.is_header()) {
            for used in item.uses() {
                users.entry(used).or_default().push(item.key);
            }
        }
        let mut after_edit = vec![Vec::new(); step.edits.len()];
        let mut after_obsolete = vec![Vec::new(); step.obsolete.len()];
        for (index, obsolete) in step.obsolete.iter().enumerate() {
            for &edit in &obsolete.causes.edits {
                after_edit[edit].push(index);
            }
            for &earlier in &obsolete.causes.obsolete {
                after_obsolete[earlier].push(index);
            }
        }
        let mut errors = vec![Vec::new(); step.edits.len()];
        for error in new_errors {
            for &edit in &error.edits {
                errors[edit].push(error.diagnostic);
            }
        }
        let edited = step.edits.iter().map(|edit| Key::own(&edit.definition)).collect();
        let homes = step.obsolete.iter().map(|obsolete| Key::own(&obsolete.definition)).collect();
        Spread {
            session,
            step,
            users,
            edited,
            after_edit,
            after_obsolete,
            homes,
            errors,
            wildcards: OnceCell::new(),
        }
    }

    /// The reach of `edits`, which changed the types of the declarations `changed`.
    pub fn reach(&self, edits: &[usize], changed: &[Key]) -> Reach {
        let mut reached: BTreeSet<Key> =
            changed.iter().filter_map(|key| self.users.get(key)).flatten().copied().collect();
        let mut pending: Vec<usize> =
            edits.iter().flat_map(|&edit| &self.after_edit[edit]).copied().collect();
        let mut seen = BTreeSet::new();
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                reached.insert(self.homes[next]);
                pending.extend(&self.after_obsolete[next]);
            }
        }
        Reach {
            declarations: reached.len(),
            modules: reached
                .iter()
                .map(|key| key.module)
                .filter(|&module| module != Symbol::EMPTY)
                .collect::<BTreeSet<_>>()
                .len(),
            edited: reached.intersection(&self.edited).count(),
            errors: edits.iter().flat_map(|&edit| &self.errors[edit]).collect::<BTreeSet<_>>().len(),
        }
    }

    /// The wildcards that take any of these `variants` of the type `key`.
    pub fn wildcards(&self, key: Key, variants: &[Symbol]) -> Vec<Wildcard> {
        let of = |&name: &Symbol| {
            self.wildcards.get_or_init(|| self.swallows()).get(&Key { name, ..key }.to_string())
        };
        variants.iter().filter_map(of).flatten().cloned().collect()
    }

    fn swallows(&self) -> BTreeMap<String, Vec<Wildcard>> {
        let mut found: BTreeMap<String, Vec<Wildcard>> = BTreeMap::new();
        let mut schemas = topics(self.session.language).flat_map(|topic| topic.relations);
        let Some(schema) = schemas.find(|schema| schema.name == "swallows") else { return found };
        let wanted = ["constructor", "definition", "place"];
        let wants =
            schema.column_names().map(|name| if wanted.contains(&name) { Want::Any } else { Want::Nothing });
        let mut values = Values::default();
        let cells = Rows::gather(schema, wants.collect(), &mut values, |rows| self.session.fill(rows));
        let columns = wanted
            .map(|name| schema.column_names().position(|column| column == name).expect("it is a column"));
        for row in cells.chunks(schema.columns.len()) {
            let [constructor, definition, place] = columns.map(|column| row[column]);
            let constructor = values.text(constructor);
            let variant = constructor.rsplit('.').next().unwrap_or_default().to_owned();
            let wildcard =
                |location| Wildcard { variant, definition: values.text(definition).into_owned(), location };
            found.entry(constructor.to_string()).or_default().extend(values.location(place).map(wildcard));
        }
        found
    }
}
