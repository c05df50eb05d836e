//! Finds where two types that do not unify differ. It asks the real unifier, part by part, so a variable that is
//! settled by one part counts against the next.

use crate::base::limits;
use crate::base::symbol::Symbol;
use crate::engine::Sides;
use crate::types::{Aliases, Arena, Head, Kind, Node, Part, Rigids, Store, TypeId, Unifier};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forwards,
    Backwards,
}

/// One step down into a type, with aliases expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Parameter,
    Result,
    /// An argument of a type constructor.
    Part(usize),
    Field(Symbol),
}

/// A type that is needed, and the one that is found in its place.
#[derive(Clone, Copy)]
pub struct Pair {
    pub needed: TypeId,
    pub found: TypeId,
}

#[derive(Clone)]
pub struct Comparison<'a> {
    pub store: Store,
    pub aliases: &'a Aliases,
    pub whole: Pair,
}

pub struct Difference {
    /// From the types that were compared down to the parts that differ.
    pub path: Vec<Step>,
    /// The types that were compared, and then the parts that each step leads to.
    pub trail: Vec<Pair>,
    /// Where the parts that differ are records, the fields that the one found cannot have, and those that it must not.
    pub missing: Vec<Symbol>,
    pub extra: Vec<Symbol>,
}

impl Difference {
    /// The innermost parts that differ.
    pub fn parts(&self) -> Pair {
        self.trail[self.path.len()]
    }

    pub fn is_in_labels(&self) -> bool {
        !self.missing.is_empty() || !self.extra.is_empty()
    }
}

pub struct Record {
    /// Sorted by label.
    pub fields: Vec<Part>,
    /// What stands for its other fields, unless it has just these.
    pub rest: Option<TypeId>,
    /// Whether it can be given more.
    pub is_open: bool,
}

impl Record {
    pub fn field(&self, label: Symbol) -> Option<TypeId> {
        Some(self.fields[self.fields.binary_search_by_key(&label, |field| field.label).ok()?].ty)
    }

    /// The labels of its fields that `other` has not, and cannot be given.
    fn beyond(&self, other: &Record) -> Vec<Symbol> {
        let labels = self.fields.iter().map(|field| field.label);
        labels.filter(|&label| !other.is_open && other.field(label).is_none()).collect()
    }
}

impl<'a> Comparison<'a> {
    pub fn new(sides: &Sides, aliases: &'a Aliases) -> Comparison<'a> {
        let whole = Pair { needed: sides.expected, found: sides.inferred };
        Comparison { store: sides.types.clone().into(), aliases, whole }
    }

    /// Unifies the two if it can, and otherwise changes nothing.
    pub fn assume(&mut self, left: TypeId, right: TypeId) -> bool {
        let mark = self.store.mark();
        let holds = Unifier::new(&mut self.store, self.aliases).unify(left, right).is_ok();
        if !holds {
            self.store.undo(mark);
        }
        holds
    }

    /// Whether all of `pairs` can be unified together.
    pub fn could_fit(&mut self, pairs: impl IntoIterator<Item = (TypeId, TypeId)>) -> bool {
        let mark = self.store.mark();
        let fits = pairs.into_iter().all(|(left, right)| self.assume(left, right));
        self.store.undo(mark);
        fits
    }

    pub fn fits(&mut self, pair: Pair) -> bool {
        self.could_fit([(pair.needed, pair.found)])
    }

    /// The node at the top of `ty`, with aliases expanded.
    pub fn top(&mut self, mut ty: TypeId) -> (TypeId, Node) {
        loop {
            ty = self.store.resolve(ty);
            let node = self.store.node(ty);
            let Node::Applied { head: Head::Alias(alias), parts, .. } = node else { return (ty, node) };
            let arguments: Vec<TypeId> = self.store.parts(parts).iter().map(|part| part.ty).collect();
            ty = self.aliases[alias].body.instantiate(arguments, &mut self.store);
        }
    }

    /// The full name of the constructor at the top of `ty`.
    pub fn name(&mut self, ty: TypeId) -> Option<&'static str> {
        match self.top(ty).1 {
            Node::Applied { head: Head::Named(name, _), .. } => Some(name.as_str()),
            _ => None,
        }
    }

    /// The kind of `ty`, if it is a variable that nothing has bound.
    pub fn variable(&mut self, ty: TypeId) -> Option<Kind> {
        if let Node::Variable(variable) = self.top(ty).1 { Some(variable.kind) } else { None }
    }

    /// The name of `ty`, if it is a variable of an annotation.
    pub fn rigid(&mut self, ty: TypeId) -> Option<Symbol> {
        if let Node::Rigid { name, .. } = self.top(ty).1 { Some(name) } else { None }
    }

    /// Whether `ty` is spelt as the name of an alias.
    pub fn is_alias(&mut self, ty: TypeId) -> bool {
        let ty = self.store.resolve(ty);
        matches!(self.store.node(ty), Node::Applied { head: Head::Alias(_), .. })
    }

    /// The part of `ty` that `step` leads to, if it has one.
    pub fn part(&mut self, ty: TypeId, step: Step) -> Option<TypeId> {
        let Node::Applied { head, parts, .. } = self.top(ty).1 else { return None };
        let index = match (head, step) {
            (_, Step::Field(label)) => return self.record(ty)?.field(label),
            (Head::Arrow, Step::Parameter) => 0,
            (Head::Arrow, Step::Result) => 1,
            (Head::Named(..), Step::Part(index)) => index,
            _ => return None,
        };
        Some(self.store.parts(parts).get(index)?.ty)
    }

    /// How many arguments `ty` is known to take.
    pub fn arity(&mut self, ty: TypeId) -> usize {
        self.signature(ty, usize::MAX).0.len()
    }

    /// The parameters of `ty`, at most `limit` of them, and what is left.
    pub fn signature(&mut self, mut ty: TypeId, limit: usize) -> (Vec<TypeId>, TypeId) {
        let mut parameters = Vec::new();
        while parameters.len() < limit.min(limits::CHAIN)
            && let (_, Node::Applied { head: Head::Arrow, parts, .. }) = self.top(ty)
        {
            parameters.push(self.store.parts(parts)[0].ty);
            ty = self.store.parts(parts)[1].ty;
        }
        (parameters, ty)
    }

    pub fn record(&mut self, ty: TypeId) -> Option<Record> {
        let (ty, Node::Applied { head: Head::Record, .. }) = self.top(ty) else { return None };
        let (fields, rest) = Unifier::new(&mut self.store, self.aliases).flatten(ty);
        let is_open = rest.is_some_and(|rest| matches!(self.store.node(rest), Node::Variable(_)));
        Some(Record { fields: fields.to_vec(), rest, is_open })
    }

    /// `None` if the whole types unify. What agrees on the way to the difference is left unified.
    pub fn difference(&mut self, direction: Direction) -> Option<Difference> {
        if self.assume(self.whole.needed, self.whole.found) {
            return None;
        }
        let mut difference =
            Difference { path: Vec::new(), trail: vec![self.whole], missing: Vec::new(), extra: Vec::new() };
        while difference.path.len() < limits::NESTING {
            let mut parts = self.common_parts(&mut difference);
            if direction == Direction::Backwards {
                parts.reverse();
            }
            let Some((step, pair)) =
                parts.into_iter().find(|(_, pair)| !self.assume(pair.needed, pair.found))
            else {
                break;
            };
            difference.path.push(step);
            difference.trail.push(pair);
        }
        Some(difference)
    }

    /// The parts that the two types at the end of `difference` have in common. None if they differ right there.
    fn common_parts(&mut self, difference: &mut Difference) -> Vec<(Step, Pair)> {
        let Pair { needed, found } = difference.parts();
        if let (Some(needed), Some(found)) = (self.record(needed), self.record(found)) {
            difference.missing = needed.beyond(&found);
            difference.extra = found.beyond(&needed);
            let common = |field: &Part| {
                Some((Step::Field(field.label), Pair { needed: field.ty, found: found.field(field.label)? }))
            };
            return needed.fields.iter().filter(|_| !difference.is_in_labels()).filter_map(common).collect();
        }
        match (self.top(needed).1, self.top(found).1) {
            (Node::Applied { head, parts: left, .. }, Node::Applied { head: other, parts: right, .. })
                if head == other && left.len == right.len =>
            {
                let step = |index| match head {
                    Head::Arrow => [Step::Parameter, Step::Result][index],
                    _ => Step::Part(index),
                };
                let pairs = self.store.parts(left).iter().zip(self.store.parts(right)).enumerate();
                pairs
                    .map(|(index, (left, right))| (step(index), Pair { needed: left.ty, found: right.ty }))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// Copies `roots` out for printing, as they now stand.
    pub fn export(&mut self, roots: &mut [TypeId]) -> Option<Arena> {
        self.store.export(roots, Rigids::Kept, self.aliases).ok()
    }
}
