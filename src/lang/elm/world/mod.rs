//! The modules of a program and their declarations, and what a name means in each module.

mod scope;
mod table;

use std::sync::{Arc, LazyLock, OnceLock};

use smallvec::SmallVec;

pub use scope::{Destination, Found, Scope, imports_of};
pub use table::{Clash, Declared, NameTable};

use super::coverage::Union;
use super::problem::Problem;
use super::project::{ModuleFile, Package};
use super::syntax::ast::{self, Declaration, DeclarationKind, Name, TypeKind};
use crate::base::error::Error;
use crate::base::id::{Id, Slots, Table, id};
use crate::base::source::{Location, Source, Span};
use crate::base::symbol::Symbol;
use crate::engine::DefId;
use crate::engine::term::TermId;
use crate::engine::types::{AliasId, Head, Scheme};

id! {
    pub ModuleId
}
id! {
    /// A top-level declaration. It keeps its id through edits and moves.
    pub UnitId
}

/// Constructors and operators are values: their spelling keeps them apart from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Value,
    Type,
}

#[derive(Default)]
pub struct World {
    pub modules: Slots<ModuleId, Module>,
    pub units: Slots<UnitId, Unit>,
}

/// One version of a module's file.
pub struct Text {
    pub source: Arc<Source>,
    pub syntax: ast::Module,
    /// Why the file could not be read, in which case the source is empty.
    pub refusal: Option<Error>,
}

pub struct Module {
    pub file: ModuleFile,
    /// What its types' names start with.
    pub home: Symbol,
    /// Whether it is checked in full and reported on, unlike a dependency's.
    pub is_own: bool,
    pub text: Text,
    /// One for each item of the syntax tree.
    pub units: Vec<UnitId>,
    /// What the header of an effect module declares and demands.
    pub manager: Option<UnitId>,
    pub names: NameTable,
    pub scope: Scope,
    /// Kept only if there will be edits.
    pub importers: Vec<ModuleId>,
}

pub struct Unit {
    pub module: ModuleId,
    /// Its place among the module's items; `None` for an effect manager.
    pub index: Option<u32>,
    pub declaration: Arc<Declaration>,
    /// The values that it defines: itself, or its constructors.
    pub defs: SmallVec<[(Symbol, DefId); 1]>,
    pub meaning: TypeMeaning,
    /// A dependency's declaration is lowered when something first uses it.
    pub lowering: OnceLock<Lowering>,
}

/// What lowering a declaration leaves behind, besides what goes to the engine.
#[derive(Default)]
pub struct Lowering {
    pub spans: Table<TermId, Span>,
    pub problems: Vec<Problem>,
    /// For a value without parameters, the declarations of its module that it needs at once, not behind a function.
    pub needs: Vec<UnitId>,
}

#[derive(Default)]
pub enum TypeMeaning {
    /// It is no type, or one with an error that may stand for anything.
    #[default]
    Unknown,
    Custom {
        head: Head,
        parameters: usize,
        union: Arc<Union>,
    },
    Alias {
        id: AliasId,
        parameters: usize,
    },
    /// An alias that is expanded where it is written, since the engine could not treat it as a constructor: it is
    /// just one of its parameters, or it has an error.
    Transparent {
        body: Box<Scheme>,
        parameters: usize,
    },
}

impl Unit {
    pub fn is_lowered(&self) -> bool {
        self.lowering.get().is_some()
    }

    /// Empty until it has been lowered.
    pub fn lowering(&self) -> &Lowering {
        static NOTHING: LazyLock<Lowering> = LazyLock::new(Lowering::default);
        self.lowering.get().unwrap_or_else(|| &NOTHING)
    }
}

impl Module {
    /// A module with no units, names or imports yet.
    pub fn new(file: ModuleFile, package: &Package, text: Text) -> Module {
        // An application and its tests have no names, so their numbers keep their types apart.
        let home = match package.name {
            Symbol::EMPTY => format!("{}:{}", file.package.index(), file.name),
            name => format!("{name}:{}", file.name),
        };
        Module {
            home: Symbol::new(&home),
            file,
            is_own: package.is_own(),
            units: Vec::with_capacity(text.syntax.items.len()),
            text,
            manager: None,
            names: NameTable::default(),
            scope: Scope::default(),
            importers: Vec::new(),
        }
    }

    /// The name that imports use, or else the one that it gives itself.
    pub fn name(&self) -> Symbol {
        match self.text.syntax.header.name {
            _ if self.file.is_named_by_path => self.file.name,
            Some(name) => name.symbol,
            None => Symbol::new("Main"),
        }
    }

    pub fn header(&self) -> &ast::Header {
        &self.text.syntax.header
    }

    pub fn all_units(&self) -> impl Iterator<Item = UnitId> {
        self.units.iter().copied().chain(self.manager)
    }
}

impl World {
    pub fn module_of(&self, unit: UnitId) -> &Module {
        &self.modules[self.units[unit].module]
    }

    pub fn item(&self, unit: UnitId) -> Option<&ast::Item> {
        Some(&self.module_of(unit).text.syntax.items[self.units[unit].index? as usize])
    }

    /// The place of `span`, which counts from the start of `unit`.
    pub fn locate(&self, unit: UnitId, span: Span) -> Location {
        self.module_of(unit).text.source.at(span.after(self.item(unit).map_or(0, |item| item.origin)))
    }

    pub fn extent(&self, unit: UnitId) -> Location {
        let module = self.module_of(unit);
        module.text.source.at(self.item(unit).map_or(module.header().extent, |item| item.extent))
    }
}

impl Declaration {
    pub fn is_type(&self) -> bool {
        matches!(self.kind, DeclarationKind::Alias { .. } | DeclarationKind::Custom { .. })
    }

    pub fn is_value(&self) -> bool {
        self.name.is_some()
            && matches!(self.kind, DeclarationKind::Value { .. } | DeclarationKind::Port { .. })
    }

    /// The values that it defines: itself, or its constructors. A broken alias may have been a record's.
    pub fn values(&self) -> SmallVec<[Name; 1]> {
        let is_closed_record =
            |body| matches!(self[body], ast::Type { kind: TypeKind::Record { extension: None, .. }, .. });
        match self.kind {
            DeclarationKind::Custom { constructors, .. } => {
                self[constructors].iter().filter_map(constructor_name).collect()
            }
            DeclarationKind::Alias { body: Some(body), .. }
                if self.error.is_none() && !is_closed_record(body) =>
            {
                SmallVec::new()
            }
            DeclarationKind::Infix { .. } | DeclarationKind::Unknown => SmallVec::new(),
            _ => self.name.into_iter().collect(),
        }
    }

    /// Every name in it that could mean, or hide, something at the top level. Some come more than once.
    pub fn mentions(&self) -> impl Iterator<Item = Symbol> {
        use ast::{ExprKind, PatternKind};
        let in_expressions = self.tree.exprs.rows().iter().filter_map(|expression| match expression.kind {
            ExprKind::Variable(name) | ExprKind::Constructor(name) => Some(name.name),
            ExprKind::Operator(name) => Some(name),
            _ => None,
        });
        let in_patterns = self.tree.patterns.rows().iter().filter_map(|pattern| match pattern.kind {
            PatternKind::Variable(name) | PatternKind::Alias { name: Name { symbol: name, .. }, .. } => {
                Some(name)
            }
            PatternKind::Constructor { name, .. } => Some(name.name),
            _ => None,
        });
        let in_types = self.tree.types.rows().iter().filter_map(constructor_name).map(|name| name.symbol);
        let function =
            if let DeclarationKind::Infix { function, .. } = self.kind { Some(function) } else { None };
        let others = self.tree.names.rows().iter().copied().chain(function).map(|name| name.symbol);
        in_expressions.chain(in_patterns).chain(in_types).chain(others)
    }
}

fn constructor_name(ty: &ast::Type) -> Option<Name> {
    match ty.kind {
        TypeKind::Named { name, name_span, .. } => Some(Name { symbol: name.name, span: name_span }),
        _ => None,
    }
}
