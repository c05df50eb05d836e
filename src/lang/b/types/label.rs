//! A type requirement on the variables of a unit: what a line needs, and what a node of the tree is labelled with.
//!
//! In the paper this is one tuple with a position for every variable. Here the tuple is cut into *parts* that have
//! no type variable in common, and positions of which nothing is required are left out. A meet then unifies only
//! the parts on which its operands differ, and points to the rest (section 5.1).

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Cell, Failure, Polytype, Store};
use crate::lang::b::syntax::Variable;

#[derive(Clone, Debug, Default)]
pub enum Label {
    /// No requirement.
    #[default]
    Free,
    /// Each variable of which something is required, in order, with its part. Never empty.
    Parts(Arc<[(Variable, Arc<Part>)]>),
    /// A requirement that nothing meets. Where the clash lies is not kept, since that depends on the order of the
    /// meets, and the tree needs a meet that is associative.
    Clash,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Part {
    /// In order.
    pub variables: Vec<Variable>,
    /// One type for each of them.
    pub polytype: Polytype,
}

impl PartialEq for Label {
    fn eq(&self, other: &Label) -> bool {
        self.is(other) || (!self.is_clash() && !other.is_clash() && self.parts().eq(other.parts()))
    }
}

impl Label {
    pub fn is_clash(&self) -> bool {
        matches!(self, Label::Clash)
    }

    /// Whether both are the very same label. Equal labels need not be.
    pub fn is(&self, other: &Label) -> bool {
        match (self, other) {
            (Label::Parts(left), Label::Parts(right)) => Arc::ptr_eq(left, right),
            (Label::Free, Label::Free) | (Label::Clash, Label::Clash) => true,
            _ => false,
        }
    }

    fn entries(&self) -> &[(Variable, Arc<Part>)] {
        match self {
            Label::Parts(entries) => entries,
            Label::Free | Label::Clash => &[],
        }
    }

    fn from_entries(mut entries: Vec<(Variable, Arc<Part>)>) -> Label {
        // The stable sort merges the sorted runs that it is given.
        entries.sort_by_key(|(variable, _)| *variable);
        if entries.is_empty() { Label::Free } else { Label::Parts(entries.into()) }
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.entries().iter().map(|(variable, _)| *variable)
    }

    /// Each part once.
    pub fn parts(&self) -> impl Iterator<Item = &Arc<Part>> {
        self.entries().iter().filter(|(variable, part)| part.variables[0] == *variable).map(|(_, part)| part)
    }

    pub fn part(&self, variable: Variable) -> Option<&Arc<Part>> {
        let entries = self.entries();
        entries.binary_search_by_key(&variable, |(own, _)| *own).ok().map(|index| &entries[index].1)
    }

    /// The requirement that both hold: rename apart, then unify (section 3.3).
    pub fn meet(&self, other: &Label) -> Label {
        if self.is_clash() || other.is_clash() {
            return Label::Clash;
        }
        let (small, large) =
            if self.entries().len() < other.entries().len() { (self, other) } else { (other, self) };
        let mut scratch = Scratch::over(large.clone());
        let mut apart = Vec::new();
        for part in small.parts().filter(|&part| large.part(part.variables[0]) != Some(part)) {
            if part.variables.iter().all(|&variable| large.part(variable).is_none()) {
                apart.extend(part.variables.iter().map(|&variable| (variable, Arc::clone(part))));
            } else {
                scratch.require(part);
            }
        }
        if scratch.store.close().is_err() { Label::Clash } else { scratch.label_with(apart) }
    }

    /// The types of `variables`, as a tuple.
    pub fn project(&self, variables: impl IntoIterator<Item = Variable>) -> Polytype {
        let mut scratch = Scratch::over(self.clone());
        let roots: Vec<Cell> = variables.into_iter().map(|variable| scratch.variable(variable)).collect();
        scratch.store.extract(&roots)
    }

    /// What it requires of the variables that `keep` accepts.
    pub fn restrict(&self, keep: impl Fn(Variable) -> bool) -> Label {
        if self.is_clash() {
            return Label::Clash;
        }
        let mut scratch = Scratch::over(self.clone());
        let kept = self.variables().filter(|&variable| keep(variable));
        let kept: Vec<_> = kept.map(|variable| (variable, scratch.variable(variable))).collect();
        Label::from_entries(cut_into_parts(&mut scratch.store, &kept))
    }
}

/// A label that is being refined. Only the parts that are asked for are loaded into the store.
pub struct Scratch {
    pub store: Store,
    context: Label,
    cells: BTreeMap<Variable, Cell>,
}

impl Scratch {
    /// `context` must not be a clash.
    pub fn over(context: Label) -> Scratch {
        Scratch { store: Store::default(), context, cells: BTreeMap::new() }
    }

    /// The type of `variable`.
    pub fn variable(&mut self, variable: Variable) -> Cell {
        if let Some(&cell) = self.cells.get(&variable) {
            return cell;
        }
        match self.context.part(variable) {
            Some(part) => {
                self.cells.extend(part.variables.iter().copied().zip(self.store.load(&part.polytype)))
            }
            None => _ = self.cells.insert(variable, self.store.fresh()),
        }
        self.cells[&variable]
    }

    pub fn require(&mut self, part: &Part) {
        for (&variable, required) in part.variables.iter().zip(self.store.load(&part.polytype)) {
            let own = self.variable(variable);
            self.store.unify(own, required);
        }
    }

    /// The refined label, with an error type wherever something clashed, and whether anything did.
    pub fn finish(mut self) -> (Label, Result<(), Failure>) {
        let outcome = self.store.close();
        (self.label_with(Vec::new()), outcome)
    }

    fn label_with(mut self, more: Vec<(Variable, Arc<Part>)>) -> Label {
        if self.cells.is_empty() && more.is_empty() {
            return self.context;
        }
        let untouched =
            self.context.entries().iter().filter(|(variable, _)| !self.cells.contains_key(variable));
        let mut entries: Vec<_> = untouched.cloned().chain(more).collect();
        entries.extend(cut_into_parts(&mut self.store, &Vec::from_iter(self.cells)));
        Label::from_entries(entries)
    }
}

/// `cells` is in the order of its variables. All other cells are projected away.
fn cut_into_parts(store: &mut Store, cells: &[(Variable, Cell)]) -> Vec<(Variable, Arc<Part>)> {
    let roots: Vec<Cell> = cells.iter().map(|(_, cell)| *cell).collect();
    let mut components = FxHashMap::<usize, (Vec<Variable>, Vec<Cell>)>::default();
    for (component, &(variable, cell)) in store.extract(&roots).components().into_iter().zip(cells) {
        let (variables, roots) = components.entry(component).or_default();
        variables.push(variable);
        roots.push(cell);
    }
    let mut entries = Vec::new();
    for (variables, roots) in components.into_values() {
        let part = Arc::new(Part { variables, polytype: store.extract(&roots) });
        if part.variables.len() > 1 || !part.polytype.is_one_variable() {
            entries.extend(part.variables.iter().map(|&variable| (variable, Arc::clone(&part))));
        }
    }
    entries
}
