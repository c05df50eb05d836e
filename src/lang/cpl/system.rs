//! The order on all types, and the transfers between them, under one choice of Hext's alternatives.

use std::iter;

use super::ast::{Literal, Operator};
use super::order::Order;
use super::types::{Kind, Type};

#[derive(Debug)]
pub struct System {
    pub order: Order,
    pub alternatives: Alternatives,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Alternatives {
    /// Structures with equally many atoms are comparable, whatever their shapes.
    pub similar: bool,
    /// Functions, routines and arrays have transfers.
    pub further_transfers: bool,
    /// Nothing may have type `general`.
    pub no_general: bool,
}

/// What it takes to bring a value from one type to another. The default is to do nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Transfer {
    pub changes: bool,
    /// Some part goes down the lattice.
    pub lossy: bool,
    /// Some part comes down from `general`.
    pub checked: bool,
    /// Some part is a function, routine or array.
    pub further: bool,
}

impl Transfer {
    const UP: Transfer = Transfer { changes: true, lossy: false, checked: false, further: false };

    fn and(self, other: Transfer) -> Transfer {
        Transfer {
            changes: self.changes || other.changes,
            lossy: self.lossy || other.lossy,
            checked: self.checked || other.checked,
            further: self.further || other.further,
        }
    }
}

impl System {
    /// The least upper bound. There is none when procedures meet something else, since `general` holds none.
    pub fn join(&self, left: &Type, right: &Type) -> Option<Type> {
        match (left, right) {
            (Type::Unknown, other) | (other, Type::Unknown) => return Some(other.clone()),
            _ if left == right => return Some(left.clone()),
            (Type::Basic(left), Type::Basic(right)) => return Some(self.order.join(left, right)),
            _ => {}
        }
        match (left.parts(), right.parts()) {
            (Some((Kind::Structure, lefts)), Some((Kind::Structure, rights))) => {
                if left.is_compatible(right) {
                    return self.join_each(lefts, rights);
                } else if let Some((lefts, rights)) = self.aligned_atoms(left, right) {
                    return self.join_each(&lefts, &rights);
                }
            }
            // The range of a recursive function rises as it is approximated, so ranges must join. Ranges that
            // still differ at the end are reported then.
            (Some((kind, [domain, left])), Some((other_kind, [other_domain, right])))
                if kind == other_kind && domain == other_domain =>
            {
                return Some(Type::compound(kind, vec![domain.clone(), self.join(left, right)?]));
            }
            _ => {}
        }
        (!left.summary().has_procedure && !right.summary().has_procedure).then_some(Type::General)
    }

    fn join_each(&self, lefts: &[Type], rights: &[Type]) -> Option<Type> {
        let parts = lefts.iter().zip(rights).map(|(left, right)| self.join(left, right));
        Some(Type::compound(Kind::Structure, parts.collect::<Option<_>>()?))
    }

    /// The canonical forms of two similar structures, if that rule is chosen.
    fn aligned_atoms(&self, left: &Type, right: &Type) -> Option<(Vec<Type>, Vec<Type>)> {
        if !self.alternatives.similar {
            return None;
        }
        let left = left.flatten();
        let right = right.flatten();
        let count = left.len().max(right.len());
        Some((widened(left, count)?, widened(right, count)?))
    }

    pub fn is_at_most(&self, lower: &Type, higher: &Type) -> bool {
        self.join(lower, higher).as_ref() == Some(higher)
    }

    /// The transfer between two types, if they have one. Further transfers are found whether or not they are allowed.
    pub fn transfer(&self, from: &Type, to: &Type) -> Option<Transfer> {
        match (from, to) {
            (Type::Unknown, _) | (_, Type::Unknown) => return Some(Transfer::default()),
            _ if from == to => return Some(Transfer::default()),
            (_, Type::General) => return (!from.summary().has_procedure).then_some(Transfer::UP),
            (Type::General, _) => {
                return (!to.summary().has_procedure).then_some(Transfer { checked: true, ..Transfer::UP });
            }
            (Type::Basic(source), Type::Basic(target)) => {
                let lossy = !self.is_at_most(from, to);
                let exists = !lossy || source.name == target.name || self.is_at_most(to, from);
                return exists.then_some(Transfer { lossy, ..Transfer::UP });
            }
            _ => {}
        }
        let (kind, sources) = from.parts()?;
        let (target_kind, targets) = to.parts()?;
        let inner = match kind {
            _ if kind != target_kind => return None,
            Kind::Structure if from.is_compatible(to) => return self.transfer_each(sources, targets),
            Kind::Structure => {
                let (sources, targets) = self.aligned_atoms(from, to)?;
                return Some(self.transfer_each(&sources, &targets)?.and(Transfer::UP));
            }
            // Other subscripts would turn the array into a function.
            Kind::Array if sources[0] != targets[0] => return None,
            _ => self
                .transfer(&targets[0], &sources[0])?
                .and(self.transfer_each(&sources[1..], &targets[1..])?),
        };
        Some(Transfer { further: inner.changes, ..inner })
    }

    fn transfer_each(&self, sources: &[Type], targets: &[Type]) -> Option<Transfer> {
        let mut pairs = sources.iter().zip(targets);
        pairs.try_fold(Transfer::default(), |all, (from, to)| Some(all.and(self.transfer(from, to)?)))
    }

    /// The type that a value takes when it is spread over several names. `shape` has `unknown` for each name.
    pub fn spread(&self, value: &Type, shape: &Type) -> Option<Type> {
        if value.is_compatible(shape) {
            Some(value.clone())
        } else if *value == Type::General {
            Some(shape.unflatten(&mut iter::repeat(Type::General)))
        } else {
            let atoms =
                widened(value.flatten(), shape.flatten().len()).filter(|_| self.alternatives.similar)?;
            Some(shape.unflatten(&mut atoms.into_iter()))
        }
    }

    /// Whether `operator` applies to a type. The numbers are the types that mix with whole constants.
    pub fn admits(&self, operator: Operator, operand: &Type) -> bool {
        match operand {
            Type::Unknown | Type::General => true,
            Type::Basic(_) if operator == Operator::Equal => true,
            Type::Basic(_) => self.join(operand, &self.order.least(Literal::Whole)) != Some(Type::General),
            Type::Nil | Type::Compound(_) => false,
        }
    }
}

/// Exactly `count` atoms. An `unknown` may stand for several, and then the atoms between the first `unknown` and the
/// last have no certain place. They are left out until a later approximation places them.
fn widened(mut atoms: Vec<Type>, count: usize) -> Option<Vec<Type>> {
    let missing = count.checked_sub(atoms.len())?;
    if missing > 0 {
        let first = atoms.iter().position(|atom| *atom == Type::Unknown)?;
        let last = atoms.iter().rposition(|atom| *atom == Type::Unknown)?;
        atoms.splice(first..=last, iter::repeat_n(Type::Unknown, last - first + 1 + missing));
    }
    Some(atoms)
}
