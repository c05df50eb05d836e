//! Finds where two types that do not unify differ. It asks the real unifier, part by part, so a variable that is
//! settled by one part counts against the next.

use crate::base::limits;
use crate::base::symbol::Symbol;
use crate::engine::Sides;
use crate::engine::types::{Aliases, Arena, Head, Node, Part, Rigids, Store, TypeId, Unifier};
use crate::lang::elm::print::Step;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forwards,
    Backwards,
}

pub struct Comparison<'a> {
    store: Store,
    aliases: &'a Aliases,
    pub expected: TypeId,
    pub inferred: TypeId,
}

pub struct Difference {
    /// From the types that were compared down to the parts that differ.
    pub path: Vec<Step>,
    pub expected: TypeId,
    pub inferred: TypeId,
    /// Where those are records, the fields that the one demands and the other cannot have.
    pub only_expected: Vec<Symbol>,
    pub only_inferred: Vec<Symbol>,
    /// Whether what differs is a variable of an annotation, so that it matters which variables others name.
    pub is_about_variables: bool,
}

impl<'a> Comparison<'a> {
    pub fn new(sides: &Sides, aliases: &'a Aliases) -> Comparison<'a> {
        Comparison {
            store: sides.types.clone().into(),
            aliases,
            expected: sides.expected,
            inferred: sides.inferred,
        }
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

    /// The node at the top of `ty`, with aliases expanded.
    pub fn top(&mut self, ty: TypeId) -> (TypeId, Node) {
        let ty = self.store.resolve(ty);
        match self.store.node(ty) {
            Node::Applied { head: Head::Alias(alias), parts, .. } => {
                let arguments: Vec<TypeId> = self.store.parts(parts).iter().map(|part| part.ty).collect();
                let expansion = self.aliases[alias].body.instantiate(arguments, &mut self.store);
                self.top(expansion)
            }
            node => (ty, node),
        }
    }

    /// The full name of the constructor at the top of `ty`.
    pub fn name(&mut self, ty: TypeId) -> Option<&'static str> {
        match self.top(ty).1 {
            Node::Applied { head: Head::Named(name, _), .. } => Some(name.as_str()),
            _ => None,
        }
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

    /// The fields of `ty`, if it is a record, and whether it can be given more.
    pub fn fields(&mut self, ty: TypeId) -> Option<(Vec<Part>, bool)> {
        let (ty, Node::Applied { head: Head::Record, .. }) = self.top(ty) else { return None };
        let (fields, rest) = Unifier::new(&mut self.store, self.aliases).flatten(ty);
        Some((fields.to_vec(), rest.is_some_and(|rest| matches!(self.store.node(rest), Node::Variable(_)))))
    }

    pub fn difference(&mut self, direction: Direction) -> Option<Difference> {
        self.between(self.expected, self.inferred, direction)
    }

    /// `None` if the two unify, which they then do.
    pub fn between(
        &mut self,
        expected: TypeId,
        inferred: TypeId,
        direction: Direction,
    ) -> Option<Difference> {
        if self.assume(expected, inferred) {
            return None;
        }
        let (path, only_expected, only_inferred) = Default::default();
        let mut found =
            Difference { path, expected, inferred, only_expected, only_inferred, is_about_variables: false };
        loop {
            let mut pairs = self.pairs(&mut found);
            if direction == Direction::Backwards {
                pairs.reverse();
            }
            match pairs.into_iter().find(|&(_, expected, inferred)| !self.assume(expected, inferred)) {
                Some((step, expected, inferred)) if found.path.len() < limits::NESTING => {
                    found.path.push(step);
                    (found.expected, found.inferred) = (expected, inferred);
                }
                _ => {
                    let mut is_rigid = |ty| matches!(self.top(ty).1, Node::Rigid { .. });
                    let is_about_variables = is_rigid(found.expected) || is_rigid(found.inferred);
                    return Some(Difference { is_about_variables, ..found });
                }
            }
        }
    }

    /// The parts that the two types at the end of `found` have in common. None if they differ right there.
    fn pairs(&mut self, found: &mut Difference) -> Vec<(Step, TypeId, TypeId)> {
        if let (Some((expected, expects_more)), Some((inferred, has_more))) =
            (self.fields(found.expected), self.fields(found.inferred))
        {
            let find = |fields: &[Part], label| fields.binary_search_by_key(&label, |field| field.label).ok();
            let only = |own: &[Part], other: &[Part], is_open: bool| {
                own.iter()
                    .map(|field| field.label)
                    .filter(|&label| !is_open && find(other, label).is_none())
                    .collect::<Vec<_>>()
            };
            (found.only_expected, found.only_inferred) =
                (only(&expected, &inferred, has_more), only(&inferred, &expected, expects_more));
            let is_whole = found.only_expected.is_empty() && found.only_inferred.is_empty();
            let common = |field: &Part| {
                Some((Step::Field(field.label), field.ty, inferred[find(&inferred, field.label)?].ty))
            };
            return expected.iter().filter(|_| is_whole).filter_map(common).collect();
        }
        match (self.top(found.expected).1, self.top(found.inferred).1) {
            (Node::Applied { head, parts: left, .. }, Node::Applied { head: other, parts: right, .. })
                if head == other && left.len == right.len =>
            {
                let pairs = self.store.parts(left).iter().zip(self.store.parts(right)).enumerate();
                pairs.map(|(index, (left, right))| (Step::Part(index), left.ty, right.ty)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Copies `roots` out for printing, as they now stand.
    pub fn export(&mut self, roots: &mut [TypeId]) -> Option<Arena> {
        self.store.export(roots, Rigids::Kept, self.aliases).ok()
    }
}
