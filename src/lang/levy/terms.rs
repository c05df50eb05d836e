//! Type descriptions in the engine's store, where they are unified and where a choice can be taken back.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::types::{Former, Type, View};
use crate::base::symbol::Symbol;
use crate::types::{Aliases, Head, Kind, Node, Store, TypeId, Unifier, Visited};

/// The most parts that a type found by linking may have, when it is written out.
pub const LARGEST: usize = 10_000;

/// The kind of every type but `var T` and a list of parameters that has one, so that no unknown or type variable can
/// hide how an argument is passed. Any of the store's kinds that asks nothing of a type's parts would do.
const VALUE: Kind = Kind::APPENDABLE;

/// The names in the store of the formers that have none. No written name is among them.
static SIGNS: LazyLock<[(Former, Symbol); 4]> = LazyLock::new(|| {
    [(Former::Product, "*"), (Former::Arrow, "->"), (Former::Var, "var"), (Former::TwoPart, "{}")]
        .map(|(former, sign)| (former, Symbol::new(sign)))
});

#[derive(Default)]
pub struct Terms {
    pub store: Store,
    aliases: Aliases,
    /// In the order in which they were added.
    pub unknowns: Vec<(Symbol, TypeId)>,
    by_name: FxHashMap<Symbol, TypeId>,
    /// Whether a two-part type has been added, so that views make a difference.
    pub has_two_parts: bool,
}

impl Terms {
    pub fn variable(&mut self) -> TypeId {
        self.store.variable(VALUE)
    }

    /// Adds `ty`, with `variables` for its type variables. No new unknown may be added after a mark that is undone.
    pub fn add(&mut self, ty: &Type, variables: &[(Symbol, TypeId)]) -> TypeId {
        match ty {
            Type::Unknown(name) => *self.by_name.entry(*name).or_insert_with(|| {
                let variable = self.store.variable(VALUE);
                self.unknowns.push((*name, variable));
                variable
            }),
            Type::Variable(name) => match variables.iter().find(|(bound, _)| bound == name) {
                Some(&(_, variable)) => variable,
                None => unreachable!("the parser makes a variable only of a name that is bound"),
            },
            Type::Applied(former, parts) => {
                self.has_two_parts |= *former == Former::TwoPart;
                let name = match former {
                    Former::Named(name) => *name,
                    _ => SIGNS.iter().find(|(own, _)| own == former).map_or(Symbol::EMPTY, |&(_, sign)| sign),
                };
                let parts: smallvec::SmallVec<[TypeId; 4]> =
                    parts.iter().map(|part| self.add(part, variables)).collect();
                self.store.apply(Head::Named(name, if ty.has_var() { Kind::ANY } else { VALUE }), parts)
            }
        }
    }

    /// What `ty` has become, unless that is too large. A type variable that nothing has fixed reads as `?_`.
    pub fn read(&mut self, ty: TypeId) -> Option<Type> {
        self.read_at_most(ty, LARGEST)
    }

    pub fn read_at_most(&mut self, ty: TypeId, mut parts: usize) -> Option<Type> {
        self.read_within(ty, &mut parts)
    }

    fn read_within(&mut self, ty: TypeId, room: &mut usize) -> Option<Type> {
        *room = room.checked_sub(1)?;
        let ty = self.store.resolve(ty);
        let Node::Applied { head: Head::Named(name, _), parts, .. } = self.store.node(ty) else {
            let found = self.unknowns.binary_search_by_key(&ty, |&(_, variable)| variable);
            return Some(Type::Unknown(
                found.map_or_else(|_| Symbol::new("_"), |index| self.unknowns[index].0),
            ));
        };
        // What is read is kept, and collecting would leave room for four parts in each.
        let mut read = Vec::with_capacity(parts.len as usize);
        for index in 0..parts.len as usize {
            read.push(self.read_within(self.store.parts(parts)[index].ty, room)?);
        }
        Some(Type::Applied(former(name), read))
    }

    /// Two representations of one type that have met in an abstract match of `wanted` with `offered`, if any have.
    pub fn other_representation(&mut self, wanted: TypeId, offered: TypeId) -> Option<[Type; 2]> {
        Some(self.read(wanted)?.other_representation(&self.read(offered)?)?.map(Type::clone))
    }

    /// The variables in `types` that are still unbound, each once.
    pub fn open_in(&self, types: impl IntoIterator<Item = TypeId>) -> Vec<TypeId> {
        let mut open = Vec::new();
        for ty in types {
            self.store.mentioned(ty, |variable| open.push(variable));
        }
        open.sort_unstable();
        open.dedup();
        open
    }

    /// Makes the two types equal, as `view` sees them, or else changes nothing.
    pub fn attempt(&mut self, wanted: TypeId, offered: TypeId, view: View<'_>) -> bool {
        let mark = self.store.mark();
        let holds = if self.has_two_parts {
            self.unify_seen(wanted, offered, view, &mut Visited::default())
        } else {
            self.unify(wanted, offered)
        };
        if !holds {
            self.store.undo(mark);
        }
        holds
    }

    fn unify(&mut self, wanted: TypeId, offered: TypeId) -> bool {
        Unifier::new(&mut self.store, &self.aliases).unify(wanted, offered).is_ok()
    }

    /// An unknown takes the other type as it is declared, so that a later use can see it in another way.
    fn unify_seen(
        &mut self,
        wanted: TypeId,
        offered: TypeId,
        view: View<'_>,
        pairs: &mut Visited<[TypeId; 2]>,
    ) -> bool {
        let pair = [wanted, offered].map(|ty| self.store.resolve(ty));
        if pair.iter().any(|&ty| matches!(self.store.node(ty), Node::Variable(_))) {
            return self.unify(wanted, offered);
        }
        if !pairs.first_time(pair) {
            return true;
        }
        let seen = pair.map(|ty| self.seen(ty, view));
        match seen.map(|ty| self.store.node(ty)) {
            [Node::Applied { head, parts: left, .. }, Node::Applied { head: other, parts: right, .. }] => {
                head == other
                    && left.len == right.len
                    && (0..left.len as usize).all(|index| {
                        let [left, right] = [left, right].map(|parts| self.store.parts(parts)[index].ty);
                        self.unify_seen(left, right, view, pairs)
                    })
            }
            _ => false,
        }
    }

    fn seen(&mut self, ty: TypeId, view: View<'_>) -> TypeId {
        match self.store.node(ty) {
            Node::Applied { head: Head::Named(name, _), .. } if former(name) == Former::TwoPart => {
                self.read(ty).map_or(ty, |written| self.add(&written.seen(view), &[]))
            }
            _ => ty,
        }
    }
}

fn former(name: Symbol) -> Former {
    SIGNS.iter().find(|&&(_, sign)| sign == name).map_or(Former::Named(name), |&(former, _)| former)
}
