//! Sets general types against their instances, which tells what fields are the same and what a variable stands for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::demand::Demand;
use super::shapes::{Key, Row, Shapes};
use super::view::{Identity, View};
use crate::base::limits;
use crate::base::symbol::Symbol;
use crate::lang::elm::known;
use crate::rules::schema::{DefId, Holder, UnitId};
use crate::types::{AliasId, Aliases, Head};

/// Something that is directly in the values of a type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Content<Field = Key> {
    Field(Field),
    Inner(Holder),
}

/// That the values of `holder` have `content` in them. Without a holder, the content is read in any case.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Holding<Field = Key> {
    pub holder: Option<Holder>,
    pub content: Content<Field>,
    /// The program's own definition because of which that is so, if it is because of one.
    pub within: Option<DefId>,
}

/// What the tracers of all modules share.
pub struct Common<'a> {
    pub aliases: &'a Aliases,
    pub shapes: Shapes,
    pub demand: Demand,
    /// The program's own custom types, by name.
    pub customs: FxHashMap<Symbol, UnitId>,
    pub own_aliases: FxHashSet<AliasId>,
}

pub struct Tracer<'a> {
    common: &'a Common<'a>,
    /// Pairs of keys that are one field.
    pub ties: Vec<(Key, Key)>,
    pub holdings: Vec<Holding>,
    /// The definition at hand, if it is the program's own.
    within: Option<DefId>,
    /// The holdings of that definition, to keep repeats out.
    held: FxHashSet<Holding>,
    rows: FxHashMap<Identity, Row>,
    /// How many nodes have been visited. Types are graphs, and one can be far larger as a tree.
    steps: usize,
}

/// Where a variable of a general type stands, and the type at that place in the instance.
struct Meeting<'t> {
    variable: Identity,
    instance: View<'t>,
    /// Whether it stands for the rest of a record. The instance is then the whole record.
    is_rest: bool,
}

impl<'a> Tracer<'a> {
    pub fn new(common: &'a Common<'a>) -> Tracer<'a> {
        Tracer {
            common,
            ties: Vec::new(),
            holdings: Vec::new(),
            within: None,
            held: FxHashSet::default(),
            rows: FxHashMap::default(),
            steps: 0,
        }
    }

    /// If so, what it has found is incomplete.
    pub fn has_given_up(&self) -> bool {
        self.steps > limits::STORE_NODES
    }

    pub fn enter(&mut self, within: Option<DefId>) {
        self.within = within;
        self.held.clear();
    }

    pub fn row(&mut self, record: &View<'_>) -> Row {
        let Common { aliases, shapes, .. } = self.common;
        let record = record.expanded(aliases);
        let find = || shapes.row_of(&record.record(aliases), aliases);
        match record.identity() {
            Some(identity) => *self.rows.entry(identity).or_insert_with(find),
            None => find(),
        }
    }

    /// Notes that a value of the type `general` is used as one of the type `instance`.
    pub fn instance<'t>(&mut self, general: &View<'t>, instance: &View<'t>)
    where
        'a: 't,
    {
        self.instances([(general.clone(), instance.clone())]);
    }

    /// The same for several types that share their variables.
    pub fn instances<'t>(&mut self, pairs: impl IntoIterator<Item = (View<'t>, View<'t>)>)
    where
        'a: 't,
    {
        let mut meetings = Vec::new();
        for (general, instance) in pairs {
            self.pair(&general, &instance, &mut meetings);
        }
        for Meeting { variable, instance, is_rest } in &meetings {
            self.hold(Some(Holder::Variable(variable.0, variable.1)), instance, true);
            if *is_rest {
                for other in meetings.iter().filter(|other| other.variable == *variable) {
                    self.tie_common_fields(instance, &other.instance);
                }
            }
        }
    }

    fn pair<'t>(&mut self, general: &View<'t>, instance: &View<'t>, meetings: &mut Vec<Meeting<'t>>)
    where
        'a: 't,
    {
        let aliases = self.common.aliases;
        self.steps += 1;
        let is_same = general.identity().is_some() && general.identity() == instance.identity();
        if general.is_ground() || is_same || self.has_given_up() {
            return;
        }
        let is_open = |head| matches!(head, Some(Head::Alias(alias)) if !aliases[alias].extended.is_empty());
        match (general.head(), instance.head()) {
            (None, _) => {
                let variable = (general.owner, general.id);
                if !meetings.iter().any(|met| met.variable == variable && !met.is_rest) {
                    meetings.push(Meeting { variable, instance: instance.clone(), is_rest: false });
                }
            }
            (Some(Head::Record), _) => {
                let (own, other) = (general.record(aliases), instance.record(aliases));
                if let Some(variable) = own.rest {
                    let row = self.row(instance);
                    self.ties.extend(
                        own.fields.iter().map(|&(label, _)| ((Row::Open(variable), label), (row, label))),
                    );
                    meetings.push(Meeting { variable, instance: instance.clone(), is_rest: true });
                }
                for (label, ty) in &own.fields {
                    if let Some(other) = other.field(*label) {
                        self.pair(ty, other, meetings);
                    }
                }
            }
            (own, other) if own == other && !is_open(own) => {
                for (own, other) in general.parts().zip(instance.parts()) {
                    self.pair(&own, &other, meetings);
                }
            }
            (Some(Head::Alias(_)), _) | (_, Some(Head::Alias(_))) => {
                self.pair(&general.expanded(aliases), &instance.expanded(aliases), meetings);
            }
            _ => {}
        }
    }

    /// Two records whose other fields one variable stands for, as in `{ r | x : Int } -> { r | y : Int }`.
    fn tie_common_fields(&mut self, left: &View<'_>, right: &View<'_>) {
        let rows = (self.row(left), self.row(right));
        if rows.0 != rows.1 {
            let (left, right) = (left.record(self.common.aliases), right.record(self.common.aliases));
            let common = left.fields.iter().filter(|&&(label, _)| right.field(label).is_some());
            self.ties.extend(common.map(|&(label, _)| ((rows.0, label), (rows.1, label))));
        }
    }

    /// Notes that `holder` has all that is in `ty`. The variables of a declared type are not among that, since each
    /// use of the type says for itself what they stand for.
    pub fn hold(&mut self, holder: Option<Holder>, ty: &View<'_>, with_variables: bool) {
        let Common { aliases, customs, .. } = self.common;
        self.steps += 1;
        let mut parts = usize::MAX;
        match ty.head() {
            _ if self.has_given_up() => return,
            None if with_variables => self.add(holder, Content::Inner(Holder::Variable(ty.owner, ty.id))),
            Some(Head::Alias(alias)) if aliases[alias].extended.is_empty() => {
                self.add(holder, Content::Inner(Holder::Alias(alias)));
            }
            Some(Head::Alias(_)) => return self.hold(holder, &ty.expanded(aliases), with_variables),
            Some(Head::Record) => {
                let (row, record) = (self.row(ty), ty.record(aliases));
                for (label, ty) in &record.fields {
                    self.add(holder, Content::Field((row, *label)));
                    self.hold(holder, ty, with_variables);
                }
                if let Some((owner, id)) = record.rest.filter(|_| with_variables) {
                    self.add(holder, Content::Inner(Holder::Variable(owner, id)));
                }
                return;
            }
            Some(Head::Named(name, _)) => match customs.get(&name) {
                Some(&unit) => self.add(holder, Content::Inner(Holder::Custom(unit))),
                // Of a program, only the flags meet the outside.
                None if name == *known::PROGRAM_NAME => parts = 1,
                None => {}
            },
            None | Some(Head::Arrow) => {}
        }
        for part in ty.parts().take(parts) {
            self.hold(holder, &part, with_variables);
        }
    }

    /// Notes that the fields which `ty` names are read, whether or not the definition at hand is alive.
    pub fn pin(&mut self, ty: &View<'_>) {
        let within = self.within.take();
        self.hold(None, ty, false);
        self.within = within;
    }

    fn add(&mut self, holder: Option<Holder>, content: Content) {
        let holding = Holding { holder, content, within: self.within };
        if self.held.insert(holding) {
            self.holdings.push(holding);
        }
    }
}
