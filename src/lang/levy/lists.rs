//! All that linking knows of a module: its exports list and its imports list (section 2).

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::types::{Abstraction, Generic, Type};
use crate::base::diagnostic::Code;
use crate::base::symbol::Symbol;
use crate::base::tokens::{Place, Word};

#[derive(Default)]
pub struct Lists {
    /// Empty if the heading broke off before it.
    pub name: Word,
    pub uses: Vec<Word>,
    /// Whether `uses` is known to be complete.
    pub has_heading: bool,
    pub exports: Vec<Export>,
    /// Where in `exports` the overloads of each name are.
    overloads: FxHashMap<Symbol, Vec<usize>>,
    pub abstractions: Vec<Abstraction>,
    /// What the statements, and the bodies that are not generic, require.
    pub requirements: Requirements,
    pub problems: Vec<Problem>,
    /// The heading and each item, with the name that it declares. An edit is a difference between these.
    pub items: Vec<(Option<Symbol>, Place)>,
}

pub struct Export {
    pub name: Word,
    pub sort: Sort,
    /// `None` if its declaration has a mistake.
    pub ty: Option<Generic>,
    pub extent: Place,
    /// What a generic body requires, in terms of the binders of `ty`. Each instance is linked on its own.
    pub template: Requirements,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Variable,
    Procedure,
    /// Written directly in the list, so it may be either.
    Entry,
}

/// Requirements in the order of evaluation: arguments before their call.
#[derive(Default)]
pub struct Requirements {
    pub needs: Arc<[Need]>,
    /// Beside `needs`, so that moving a requirement does not change it.
    pub sites: Vec<Site>,
}

/// One use of a name, and the type that the use requires.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Need {
    pub name: Symbol,
    pub ty: Type,
    pub supplier: Supplier,
    /// Whether it is assigned to or passed as `var`.
    pub must_be_variable: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Supplier {
    /// The name is free: this is an entry of the imports list.
    Used,
    /// The module declares the name, but which overload or instance is meant can depend on the imports.
    Own,
    /// The name has this one type.
    Given(Type),
}

#[derive(Clone, Copy)]
pub struct Site {
    pub place: Place,
    /// The procedure whose body it is in.
    pub within: Option<Symbol>,
}

/// A mistake that shows in the module's text alone.
pub struct Problem {
    pub code: Code,
    pub place: Place,
    pub message: String,
    pub within: Option<Symbol>,
}

impl Lists {
    pub fn add_export(&mut self, export: Export) {
        self.overloads.entry(export.name.name).or_default().push(self.exports.len());
        self.exports.push(export);
    }

    pub fn overloads(&self, name: Symbol) -> impl ExactSizeIterator<Item = &Export> {
        self.overloads.get(&name).map_or(&[][..], Vec::as_slice).iter().map(|&index| &self.exports[index])
    }

    pub fn overload(&self, name: Symbol, overload: usize) -> Option<&Export> {
        Some(&self.exports[*self.overloads.get(&name)?.get(overload)?])
    }
}

impl Export {
    pub fn type_text(&self) -> String {
        self.ty.as_ref().map_or("?".to_owned(), Generic::to_string)
    }
}

impl Requirements {
    pub fn new(entries: Vec<(Need, Site)>) -> Requirements {
        let (needs, sites): (Vec<Need>, Vec<Site>) = entries.into_iter().unzip();
        Requirements { needs: needs.into(), sites }
    }

    /// The indexes in the order of the text, in which the paper lists them: a call before its arguments.
    pub fn listed(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.sites.len()).collect();
        order.sort_by_key(|&index| self.sites[index].place.first);
        order
    }
}

impl Need {
    /// The type that it requires, and then the given one if it has that.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        let given = if let Supplier::Given(given) = &self.supplier { Some(given) } else { None };
        std::iter::once(&self.ty).chain(given)
    }

    pub fn map(&self, mut change: impl FnMut(&Type) -> Type) -> Need {
        let ty = change(&self.ty);
        let supplier = match &self.supplier {
            Supplier::Given(given) => Supplier::Given(change(given)),
            other => other.clone(),
        };
        Need { ty, supplier, ..*self }
    }
}

impl std::fmt::Display for Need {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}{} : {}", if self.must_be_variable { "var " } else { "" }, self.name, self.ty)
    }
}
