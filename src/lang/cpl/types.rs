//! Types as shared trees, and the operations on them that need no order: Compat, Flatten, its inverse, and classes.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::base::limits;
use crate::base::symbol::Symbol;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Type {
    /// Below every type. It is also the type of a mistake that has been reported, so that nothing follows from it.
    #[default]
    Unknown,
    /// Above every type that holds no procedure: decided at run time.
    General,
    /// The domain of a procedure without parameters.
    Nil,
    Basic(Basic),
    Compound(Arc<Compound>),
}

/// A type such as `real`, or a member of a family such as `fixed(5, 2)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Basic {
    pub name: Symbol,
    pub parameters: SmallVec<[u32; 2]>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Compound {
    summary: Summary,
    kind: Kind,
    parts: Vec<Type>,
}

/// Every kind but the first is a *procedure*: its first part is a domain, and its second, if any, a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Structure,
    Function,
    Routine,
    Array,
}

/// What is known of a type without walking it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Summary {
    pub size: usize,
    pub depth: usize,
    pub has_unknown: bool,
    pub has_general: bool,
    /// It holds a procedure or `nil`, which `general` cannot.
    pub has_procedure: bool,
}

impl Type {
    pub fn compound(kind: Kind, parts: Vec<Type>) -> Type {
        let mut summary =
            Summary { size: 1, depth: 1, has_procedure: kind != Kind::Structure, ..Summary::default() };
        for part in parts.iter().map(Type::summary) {
            summary.size = summary.size.saturating_add(part.size);
            summary.depth = summary.depth.max(part.depth + 1);
            summary.has_unknown |= part.has_unknown;
            summary.has_general |= part.has_general;
            summary.has_procedure |= part.has_procedure;
        }
        Type::Compound(Arc::new(Compound { summary, kind, parts }))
    }

    pub fn structure(parts: impl IntoIterator<Item = Type>) -> Type {
        Type::compound(Kind::Structure, parts.into_iter().collect())
    }

    /// The type of a list of parameters.
    pub fn domain(mut parameters: Vec<Type>) -> Type {
        match parameters.len() {
            0 | 1 => parameters.pop().unwrap_or(Type::Nil),
            _ => Type::structure(parameters),
        }
    }

    pub fn function(domain: Type, range: Type) -> Type {
        Type::compound(Kind::Function, vec![domain, range])
    }

    /// The structure of `width` components of which only one is known.
    pub fn only_component(self, index: usize, width: usize) -> Type {
        let mut parts = vec![Type::Unknown; width];
        parts[index] = self;
        Type::compound(Kind::Structure, parts)
    }

    pub fn summary(&self) -> Summary {
        match self {
            Type::Compound(compound) => compound.summary,
            atom => Summary {
                size: 1,
                depth: 0,
                has_unknown: matches!(atom, Type::Unknown),
                has_general: matches!(atom, Type::General),
                has_procedure: matches!(atom, Type::Nil),
            },
        }
    }

    /// Itself, or `unknown` if it is past the limits. Matching reports a structure or function that ends so.
    pub fn limited(self) -> Type {
        let Summary { size, depth, .. } = self.summary();
        if size <= limits::TYPE_NODES && depth <= limits::NESTING { self } else { Type::Unknown }
    }

    pub fn parts(&self) -> Option<(Kind, &[Type])> {
        match self {
            Type::Compound(compound) => Some((compound.kind, &compound.parts)),
            _ => None,
        }
    }

    pub fn components(&self) -> Option<&[Type]> {
        self.parts().filter(|(kind, _)| *kind == Kind::Structure).map(|(_, parts)| parts)
    }

    /// Taking `unknown` apart gives `unknown`.
    pub fn component(&self, index: usize) -> Type {
        self.components().and_then(|parts| parts.get(index)).cloned().unwrap_or_default()
    }

    /// What applying a function, or subscripting an array, gives.
    pub fn range(&self) -> Type {
        match self.parts() {
            Some((Kind::Function | Kind::Array, [_, range])) => range.clone(),
            _ => Type::Unknown,
        }
    }

    /// Hext's Compat: whether two types have one shape. `unknown` may yet take any shape.
    pub fn is_compatible(&self, other: &Type) -> bool {
        match (self.components(), other.components()) {
            _ if *self == Type::Unknown || *other == Type::Unknown => true,
            (Some(left), Some(right)) => {
                left.len() == right.len()
                    && left.iter().zip(right).all(|(left, right)| left.is_compatible(right))
            }
            (None, None) => (*self == Type::Nil) == (*other == Type::Nil),
            _ => false,
        }
    }

    /// Hext's Flatten: the atoms from left to right. An atom flattens to itself.
    pub fn flatten(&self) -> Vec<Type> {
        let mut atoms = Vec::new();
        let mut pending = vec![self];
        while let Some(next) = pending.pop() {
            match next.components() {
                Some(parts) => pending.extend(parts.iter().rev()),
                None => atoms.push(next.clone()),
            }
        }
        atoms
    }

    /// The inverse of Flatten: the type that has this shape and those atoms.
    pub fn unflatten(&self, atoms: &mut impl Iterator<Item = Type>) -> Type {
        match self.components() {
            Some(parts) => Type::structure(parts.iter().map(|part| part.unflatten(atoms))),
            None => atoms.next().unwrap_or_default(),
        }
    }

    /// A procedure is one class above its domain, which is why none can take itself.
    pub fn class(&self) -> usize {
        match self.parts() {
            None => 0,
            Some((Kind::Structure, parts)) => parts.iter().map(Type::class).max().unwrap_or(0),
            Some((_, parts)) => parts[0].class() + 1,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Unknown => formatter.write_str("unknown"),
            Type::General => formatter.write_str("general"),
            Type::Nil => formatter.write_str("nil"),
            Type::Basic(Basic { name, parameters }) if parameters.is_empty() => name.fmt(formatter),
            Type::Basic(Basic { name, parameters }) => {
                name.fmt(formatter)?;
                list(formatter, ["(", ", ", ")"], parameters)
            }
            Type::Compound(compound) => {
                let punctuation = match compound.kind {
                    Kind::Structure => ["(", ", ", ")"],
                    Kind::Function => ["[", " -> ", "]"],
                    Kind::Routine => ["routine[", "", "]"],
                    Kind::Array => ["array[", " -> ", "]"],
                };
                list(formatter, punctuation, &compound.parts)
            }
        }
    }
}

fn list(
    formatter: &mut fmt::Formatter<'_>,
    [open, between, close]: [&str; 3],
    items: &[impl fmt::Display],
) -> fmt::Result {
    for (index, item) in items.iter().enumerate() {
        write!(formatter, "{}{item}", if index == 0 { open } else { between })?;
    }
    formatter.write_str(close)
}
