//! Whether a type of the old version and one of the new are the same to their users, however they are spelt.

use std::collections::BTreeMap;

use super::Versions;
use crate::analysis::inventory::{Form, Item, Key};
use crate::analysis::type_tree::TypeTree;
use crate::base::symbol::Symbol;

/// How many parts one comparison may visit or copy. Aliases can stand for exponentially many, or be cyclic.
const FUEL: usize = 20_000;

/// How the variables of two types must correspond.
#[derive(Clone, Copy)]
pub enum Variables<'a> {
    /// In any way that is one to one, and keeps their classes.
    Renamed,
    /// The parameters of the two declarations correspond by position, and other variables by name.
    Parameters(&'a [Symbol], &'a [Symbol]),
}

/// What the name of an Elm type variable demands of it.
pub fn class(variable: Symbol) -> Option<&'static str> {
    ["number", "comparable", "appendable", "compappend"]
        .into_iter()
        .find(|class| variable.as_str().starts_with(class))
}

/// An alias that both have counts as the same, whatever became of it, since that is told of the alias itself.
pub fn is_same(versions: &Versions<'_>, variables: Variables<'_>, old: &TypeTree, new: &TypeTree) -> bool {
    Comparer { versions, variables, pairs: Vec::new(), fuel: FUEL }.same(old, new)
}

struct Comparer<'a> {
    versions: &'a Versions<'a>,
    variables: Variables<'a>,
    pairs: Vec<(Symbol, Symbol)>,
    fuel: usize,
}

impl Comparer<'_> {
    fn spend(&mut self, parts: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(parts)?;
        Some(())
    }

    fn same(&mut self, old: &TypeTree, new: &TypeTree) -> bool {
        use TypeTree::{Function, Named, Record, Text, Tuple, Variable};
        if self.spend(1).is_none() {
            return false;
        }
        match (old, new) {
            (Variable(old), Variable(new)) => self.same_variable(*old, *new),
            (Named { arguments: before, .. }, Named { arguments: after, .. })
                if self.versions.has_same_head(old, new) =>
            {
                self.all_same(before, after)
            }
            (Function(before), Function(after)) => self.all_same(&**before, &**after),
            (Tuple(before), Tuple(after)) => self.all_same(before, after),
            (Record { rest, fields }, Record { rest: now, fields: has }) => {
                let has: BTreeMap<Symbol, &TypeTree> = has.iter().map(|(label, ty)| (*label, ty)).collect();
                let is_same_rest = match (rest, now) {
                    (Some(rest), Some(now)) => self.same_variable(*rest, *now),
                    _ => rest == now,
                };
                is_same_rest
                    && fields.len() == has.len()
                    && fields
                        .iter()
                        .all(|(label, ty)| has.get(label).is_some_and(|other| self.same(ty, other)))
            }
            (Text(_), _) | (_, Text(_)) => old.to_string() == new.to_string(),
            _ => {
                if let Some(old) = self.unfolded(old, &self.versions.old) {
                    return self.same(&old, new);
                }
                self.unfolded(new, &self.versions.new).is_some_and(|new| self.same(old, &new))
            }
        }
    }

    fn all_same(&mut self, old: &[TypeTree], new: &[TypeTree]) -> bool {
        old.len() == new.len() && old.iter().zip(new).all(|(old, new)| self.same(old, new))
    }

    fn same_variable(&mut self, old: Symbol, new: Symbol) -> bool {
        if let Variables::Parameters(before, after) = self.variables {
            let place = |parameters: &[Symbol], name| parameters.iter().position(|&other| other == name);
            return match (place(before, old), place(after, new)) {
                (Some(was), Some(is)) if before.len() == after.len() => was == is,
                _ => old == new,
            };
        }
        match self.pairs.iter().find(|pair| pair.0 == old || pair.1 == new) {
            Some(&pair) => pair == (old, new),
            None => {
                self.pairs.push((old, new));
                class(old) == class(new)
            }
        }
    }

    /// What `ty` stands for, if it is an alias among `items`.
    fn unfolded(&mut self, ty: &TypeTree, items: &BTreeMap<Key, &Item>) -> Option<TypeTree> {
        let TypeTree::Named { meaning: Some(key), arguments, .. } = ty else { return None };
        let Form::Alias { parameters, body } = &items.get(key)?.form else { return None };
        self.substituted(body, &parameters.iter().copied().zip(arguments).collect(), items)
    }

    fn substituted(
        &mut self,
        ty: &TypeTree,
        given: &BTreeMap<Symbol, &TypeTree>,
        items: &BTreeMap<Key, &Item>,
    ) -> Option<TypeTree> {
        self.spend(1)?;
        let children = ty.children().into_iter().map(|child| self.substituted(child, given, items));
        let children: Vec<TypeTree> = children.collect::<Option<_>>()?;
        Some(match ty {
            TypeTree::Variable(name) => {
                let argument = *given.get(name)?;
                self.spend(argument.parts().count())?;
                argument.clone()
            }
            TypeTree::Text(_) => return None,
            &TypeTree::Named { meaning, written, .. } => {
                TypeTree::Named { meaning, written, arguments: children }
            }
            TypeTree::Function(_) => TypeTree::Function(children.try_into().ok()?),
            TypeTree::Tuple(_) => TypeTree::Tuple(children),
            TypeTree::Record { rest, fields } => {
                let fields = fields.iter().map(|(label, _)| *label).zip(children).collect();
                let Some(rest) = rest else { return Some(TypeTree::Record { rest: None, fields }) };
                let mut base = self.substituted(&TypeTree::Variable(*rest), given, items)?;
                loop {
                    match base {
                        TypeTree::Variable(rest) => break TypeTree::Record { rest: Some(rest), fields },
                        TypeTree::Record { rest, fields: more } => {
                            break TypeTree::Record { rest, fields: [fields, more].concat() };
                        }
                        _ => base = self.unfolded(&base, items)?,
                    }
                }
            }
        })
    }
}

impl Versions<'_> {
    /// Whether both name the same type. If one of the names means nothing, only its spelling is left to go by.
    pub(super) fn has_same_head(&self, old: &TypeTree, new: &TypeTree) -> bool {
        match (old, new) {
            (TypeTree::Named { meaning: Some(old), .. }, TypeTree::Named { meaning: Some(new), .. }) => {
                self.renames.of(*old) == *new
            }
            (TypeTree::Named { written: old, .. }, TypeTree::Named { written: new, .. }) => old == new,
            _ => false,
        }
    }
}
