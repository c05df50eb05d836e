//! The statements of a file, kept checked. A new version keeps every statement whose tokens are unchanged, and checks
//! it again only if `rules/cpl/obsolete.rs` says so. Names look backwards, so one pass in source order settles all.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ast::Literal;
use super::rules::obsolete::Obsolescence;
use super::rules::schema::{Facts, Found, Pattern, among, assumed, declared, sees};
use super::statement::{Outcome, Statement};
use super::system::System;
use super::text::Text;
use super::types::Type;
use crate::base::source::Source;
use crate::base::symbol::Symbol;

pub struct CplProgram {
    pub system: Arc<System>,
    pub text: Text,
    pub statements: Vec<Statement>,
    index: FxHashMap<Symbol, Mentions>,
}

/// Where a name occurs, in order of position.
#[derive(Default)]
struct Mentions {
    /// The statement, and which of its names this is.
    declarations: Vec<(usize, usize)>,
    users: Vec<usize>,
}

/// What an update did, for `explain` to put into words.
pub struct Change {
    pub before: Text,
    /// The statements that went, with their old positions.
    pub removed: Vec<(usize, Statement)>,
    /// The statements checked, in order.
    pub checked: Vec<Checked>,
}

pub struct Checked {
    pub position: usize,
    /// `None` for a new statement.
    pub before: Option<Outcome>,
    pub redefined: Vec<Doubt>,
}

/// A name that may have another type than it had, and the statement that is the reason.
#[derive(Clone, Copy)]
pub struct Doubt {
    pub name: Symbol,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Origin {
    /// The statement at this old position went.
    Removed(usize),
    /// The statement at this position is new, or was checked again.
    Checked(usize),
}

/// What is left to do at each position.
type Agenda = BTreeMap<usize, Pending>;

#[derive(Default)]
struct Pending {
    /// The doubts that start here.
    doubts: Vec<Doubt>,
    /// If the statement here is to be checked, the doubts that proved true of it. A new one has none.
    reasons: Option<Vec<Doubt>>,
}

impl CplProgram {
    pub fn new(system: Arc<System>) -> CplProgram {
        CplProgram {
            system,
            text: Text::new(Source::new("", "")),
            statements: Vec::new(),
            index: FxHashMap::default(),
        }
    }

    /// Moves to `source`. Under another `system` no statement is kept.
    pub fn update(&mut self, source: Arc<Source>, system: Arc<System>) -> Change {
        let before = std::mem::replace(&mut self.text, Text::new(source));
        let mut moved = before.kept_in(&self.text);
        if !Arc::ptr_eq(&self.system, &system) {
            moved.fill(None);
            self.system = system;
        }
        let mut agenda = Agenda::new();
        let removed = self.replace_statements(&moved, &mut agenda);
        let mut checked = Vec::new();
        while let Some((position, Pending { doubts, reasons })) = agenda.pop_first() {
            if !doubts.is_empty() {
                // The doubts may concern this very statement, so it waits for them.
                agenda.entry(position).or_default().reasons = reasons;
                self.spread(position, &doubts, &mut agenda);
            } else if let Some(redefined) = reasons {
                let before = self.check(position);
                // When no statement was kept, none can be obsolete.
                if removed.len() < moved.len() {
                    agenda
                        .entry(position + 1)
                        .or_default()
                        .doubts
                        .extend(self.retyped(position, before.as_ref()));
                }
                checked.push(Checked { position, before, redefined });
            }
        }
        Change { before, removed, checked }
    }

    /// Parses the new statements, drops those that went, and puts both on the agenda.
    fn replace_statements(
        &mut self,
        moved: &[Option<usize>],
        agenda: &mut Agenda,
    ) -> Vec<(usize, Statement)> {
        self.index.retain(|_, Mentions { declarations, users }| {
            let follow = |position: &mut usize| {
                let Some(new) = moved[*position] else { return false };
                *position = new;
                true
            };
            declarations.retain_mut(|(position, _)| follow(position));
            users.retain_mut(follow);
            !declarations.is_empty() || !users.is_empty()
        });
        let mut removed = Vec::new();
        for (old, statement) in std::mem::take(&mut self.statements).into_iter().enumerate() {
            if let Some(position) = moved[old] {
                self.add_statements_before(position, agenda);
                self.statements.push(statement);
            } else {
                let doubts =
                    statement.names.iter().map(|&(name, _)| Doubt { name, origin: Origin::Removed(old) });
                agenda.entry(self.statements.len()).or_default().doubts.extend(doubts);
                removed.push((old, statement));
            }
        }
        self.add_statements_before(self.text.positions().end, agenda);
        removed
    }

    fn add_statements_before(&mut self, end: usize, agenda: &mut Agenda) {
        for position in self.statements.len()..end {
            let statement = Statement::new(self.text.tokens(position), &self.system);
            for (which, (name, _)) in statement.names.iter().enumerate() {
                insert_sorted(&mut self.index.entry(*name).or_default().declarations, (position, which));
            }
            for (name, _) in &statement.uses {
                insert_sorted(&mut self.index.entry(*name).or_default().users, position);
            }
            agenda.entry(position).or_default().reasons = Some(Vec::new());
            self.statements.push(statement);
        }
    }

    /// Puts the statements that `doubts` make obsolete on the agenda.
    fn spread(&self, position: usize, doubts: &[Doubt], agenda: &mut Agenda) {
        let origins: FxHashMap<Symbol, Doubt> = doubts.iter().map(|doubt| (doubt.name, *doubt)).collect();
        let mut rules = Obsolescence::over(self);
        rules.doubted = origins.keys().map(|&name| (name, position)).collect();
        rules.run();
        for (user, name) in &rules.redefined {
            agenda.entry(*user).or_default().reasons.get_or_insert_default().push(origins[name]);
        }
    }

    /// Checks a statement, and returns its last outcome.
    fn check(&mut self, position: usize) -> Option<Outcome> {
        let statement = &self.statements[position];
        let assumed =
            statement.uses.iter().filter_map(|&(name, _)| Some((name, self.type_of(name, position)?)));
        let outcome = statement.check(assumed.collect(), &self.system);
        self.statements[position].outcome.replace(outcome)
    }

    /// The names of a statement that are new, or have another type than `before`.
    fn retyped(&self, position: usize, before: Option<&Outcome>) -> Vec<Doubt> {
        let names = self.statements[position].typed_names().enumerate();
        let retyped =
            names.filter(|(which, (.., now))| before.is_none_or(|then| then.types[*which] != **now));
        retyped.map(|(_, (name, ..))| Doubt { name, origin: Origin::Checked(position) }).collect()
    }

    /// The statements from `position` on that use `name`, up to and including its next declaration.
    pub fn users(&self, name: Symbol, position: usize) -> impl Iterator<Item = usize> + use<'_> {
        self.index.get(&name).into_iter().flat_map(move |Mentions { declarations, users }| {
            let next = declarations.get(declarations.partition_point(|&(at, _)| at < position));
            let last = next.map_or(usize::MAX, |&(at, _)| at);
            users[users.partition_point(|&at| at < position)..]
                .iter()
                .copied()
                .take_while(move |&at| at <= last)
        })
    }

    /// The statement that declares `name` for the one at `position`, and which of its names that is.
    pub fn declaration(&self, name: Symbol, position: usize) -> Option<(usize, usize)> {
        let declarations = &self.index.get(&name)?.declarations;
        declarations[..declarations.partition_point(|&(at, _)| at < position)].last().copied()
    }

    /// The statements that declare `name`.
    pub fn declarers(&self, name: &str) -> impl Iterator<Item = usize> + use<'_> {
        let mentions = self.index.get(&Symbol::new(name)).into_iter();
        mentions.flat_map(|mentions| &mentions.declarations).map(|&(position, _)| position)
    }

    /// The type of `name` in the statement at `position`. Three names need no declaration, as in Hext's examples.
    pub fn type_of(&self, name: Symbol, position: usize) -> Option<Type> {
        if let Some((declarer, which)) = self.declaration(name, position) {
            return Some(self.statements[declarer].outcome.as_ref()?.types[which].clone());
        }
        let (literal, example) = match name.as_str() {
            "x" => (Literal::Decimal, "0.0"),
            "i" => (Literal::Whole, "0"),
            "B" => (Literal::Truth, "true"),
            _ => return None,
        };
        Some(self.system.order.of_literal(literal, example))
    }

    /// Each statement with its position and outcome.
    pub fn outcomes(&self) -> impl Iterator<Item = (usize, &Statement, &Outcome)> {
        let statements = self.statements.iter().enumerate();
        statements
            .filter_map(|(position, statement)| Some((position, statement, statement.outcome.as_ref()?)))
    }
}

fn insert_sorted<T: Ord>(sorted: &mut Vec<T>, item: T) {
    if let Err(index) = sorted.binary_search(&item) {
        sorted.insert(index, item);
    }
}

impl CplProgram {
    /// Each name that the statement at `user` mentions, unless a `name` is given; with `None`, of every statement.
    fn mentions(&self, user: Option<usize>, name: Option<Symbol>) -> impl Iterator<Item = (usize, Symbol)> {
        among(user, 0..self.statements.len()).flat_map(move |user| {
            among(name, self.statements[user].uses.iter().map(|&(name, _)| name))
                .map(move |name| (user, name))
        })
    }
}

impl Facts<sees> for CplProgram {
    fn find(&self, (_, name, position): Pattern<sees>, found: Found<'_, sees>) {
        for name in among(name, self.index.keys().copied()) {
            for position in among(position, 0..self.statements.len()) {
                self.users(name, position).for_each(|user| found((user, name, position)));
            }
        }
    }
}

impl Facts<assumed> for CplProgram {
    fn find(&self, (user, name, _): Pattern<assumed>, found: Found<'_, assumed>) {
        for (user, name) in self.mentions(user, name) {
            if let Some(outcome) = &self.statements[user].outcome {
                found((user, name, outcome.assumed.get(&name).cloned()));
            }
        }
    }
}

impl Facts<declared> for CplProgram {
    fn find(&self, (user, name, _): Pattern<declared>, found: Found<'_, declared>) {
        self.mentions(user, name).for_each(|(user, name)| found((user, name, self.type_of(name, user))));
    }
}
