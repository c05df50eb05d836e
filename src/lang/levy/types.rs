//! Type descriptions as the two lists hold them (section 3), their instances (5), and their two views (6).

use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use crate::base::symbol::Symbol;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// One fixed type that is not yet known, shared by a whole imports list.
    Unknown(Symbol),
    /// Bound by a [`Generic`].
    Variable(Symbol),
    Applied(Former, Vec<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Former {
    /// A base type, or with a part a constructor such as `list`.
    Named(Symbol),
    Product,
    Arrow,
    /// A parameter that is passed by variable.
    Var,
    /// An abstract type and its representation. Neither holds an unknown or a variable.
    TwoPart,
}

/// A declared type. Its order is the number of its binders.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Generic {
    pub binders: Vec<Symbol>,
    pub body: Type,
}

/// Within one module, `concrete` represents `abstracted`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Abstraction {
    pub name: Symbol,
    pub concrete: Type,
    pub abstracted: Type,
}

/// How two-part types are seen while an import is matched with an export.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View<'a> {
    /// As their representations, where the exporting module has an abstraction for them.
    Concrete(&'a [Abstraction]),
    /// By their abstract names alone.
    Abstract,
}

impl Type {
    pub fn base(name: &str) -> Type {
        Type::Applied(Former::Named(Symbol::new(name)), Vec::new())
    }

    /// The type of a procedure with any number of parameters.
    pub fn procedure(mut parameters: Vec<Type>, result: Type) -> Type {
        let domain = match parameters.len() {
            0 => Type::base("void"),
            1 => parameters.remove(0),
            _ => Type::Applied(Former::Product, parameters),
        };
        Type::Applied(Former::Arrow, vec![domain, result])
    }

    pub fn is(&self, former: Former) -> bool {
        matches!(self, Type::Applied(own, _) if *own == former)
    }

    pub fn parts(&self) -> &[Type] {
        if let Type::Applied(_, parts) = self { parts } else { &[] }
    }

    /// Whether it is a `var` parameter, or a list of parameters that has one.
    pub fn has_var(&self) -> bool {
        self.is(Former::Var)
            || self.is(Former::Product) && self.parts().iter().any(|part| part.is(Former::Var))
    }

    /// How many parts it has when it is written out, itself among them.
    pub fn size(&self) -> usize {
        self.size_with(&[])
    }

    /// The size of an instance, in which each of `variables` stands for a type of that size.
    pub fn size_with(&self, variables: &[(Symbol, usize)]) -> usize {
        match self {
            Type::Variable(name) => {
                variables.iter().find(|(bound, _)| bound == name).map_or(1, |&(_, size)| size)
            }
            _ => 1 + self.parts().iter().map(|part| part.size_with(variables)).sum::<usize>(),
        }
    }

    /// Whether `test` holds of this type or of any within it.
    pub fn any(&self, test: &mut impl FnMut(&Type) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    pub fn is_ground(&self) -> bool {
        !self.any(&mut |ty| !matches!(ty, Type::Applied(..)))
    }

    /// Calls `found` on each occurrence of an unknown, from left to right.
    pub fn unknowns(&self, found: &mut impl FnMut(Symbol)) {
        match self {
            Type::Unknown(name) => found(*name),
            _ => self.parts().iter().for_each(|part| part.unknowns(found)),
        }
    }

    /// A copy in which each outermost type that `replace` answers for is replaced.
    pub fn map(&self, replace: &mut impl FnMut(&Type) -> Option<Type>) -> Type {
        replace(self).unwrap_or_else(|| match self {
            Type::Applied(former, parts) => {
                Type::Applied(*former, parts.iter().map(|part| part.map(replace)).collect())
            }
            leaf => leaf.clone(),
        })
    }

    /// With other names for those of its unknowns that are in `names`.
    pub fn renamed(&self, names: &FxHashMap<Symbol, Symbol>) -> Type {
        self.map(&mut |ty| {
            if let Type::Unknown(name) = ty { names.get(name).copied().map(Type::Unknown) } else { None }
        })
    }

    pub fn instance(&self, binders: &[Symbol], arguments: &[Type]) -> Type {
        self.map(&mut |ty| match ty {
            Type::Variable(name) => {
                Some(arguments[binders.iter().position(|binder| binder == name)?].clone())
            }
            _ => None,
        })
    }

    /// With a concrete view, this is the paper's function "concretize".
    pub fn seen(&self, view: View<'_>) -> Type {
        self.map(&mut |ty| {
            let [abstracted, concrete] = ty.parts() else { return None };
            let represents =
                |known: &Abstraction| known.abstracted == *abstracted && known.concrete == *concrete;
            ty.is(Former::TwoPart).then(|| match view {
                View::Abstract => abstracted.clone(),
                View::Concrete(abstractions) if abstractions.iter().any(represents) => concrete.seen(view),
                View::Concrete(_) => ty.clone(),
            })
        })
    }

    /// The first parts at which this type and `other`, which match abstractly, have two representations of one type.
    pub fn other_representation<'a>(&'a self, other: &'a Type) -> Option<[&'a Type; 2]> {
        match (self.is(Former::TwoPart), other.is(Former::TwoPart)) {
            (true, true) => (self != other).then_some([self, other]),
            _ => self.parts().iter().zip(other.parts()).find_map(|(own, its)| own.other_representation(its)),
        }
    }

    /// How tightly its outermost former binds.
    fn precedence(&self) -> u8 {
        match self {
            Type::Applied(Former::Arrow, _) => 0,
            Type::Applied(Former::Product, _) => 1,
            Type::Applied(Former::Var, _) => 2,
            Type::Applied(Former::Named(_), parts) if !parts.is_empty() => 3,
            _ => 4,
        }
    }

    /// Writes `before` and then this type, in brackets if it binds less tightly than `least`.
    fn write(&self, before: &str, least: u8, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(before)?;
        if self.precedence() < least { write!(out, "({self})") } else { self.fmt(out) }
    }
}

impl Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Unknown(name) => write!(out, "?{name}"),
            Type::Variable(name) => name.fmt(out),
            Type::Applied(Former::Named(name), parts) => {
                name.fmt(out)?;
                parts.iter().try_for_each(|part| part.write(" ", 4, out))
            }
            Type::Applied(Former::Product, parts) => {
                parts[0].write("", 2, out)?;
                parts[1..].iter().try_for_each(|part| part.write(" * ", 2, out))
            }
            Type::Applied(Former::Arrow, parts) => {
                parts[0].write("", 1, out)?;
                parts[1].write(" -> ", 0, out)
            }
            Type::Applied(Former::Var, parts) => parts[0].write("var ", 3, out),
            Type::Applied(Former::TwoPart, parts) => write!(out, "{}{{{}}}", parts[0], parts[1]),
        }
    }
}

impl Generic {
    pub fn order(&self) -> usize {
        self.binders.len()
    }

    /// With its binders numbered, so that types are equal if only the names of those differ.
    pub fn canonical(&self) -> Generic {
        let binders: Vec<Symbol> = (0..self.order()).map(|number| Symbol::new(&number.to_string())).collect();
        let variables: Vec<Type> = binders.iter().copied().map(Type::Variable).collect();
        Generic { body: self.body.instance(&self.binders, &variables), binders }
    }
}

impl Display for Generic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.binders.iter().try_for_each(|binder| write!(out, "\\{binder}. "))?;
        self.body.fmt(out)
    }
}
