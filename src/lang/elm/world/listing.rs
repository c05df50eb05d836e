//! The text of a module as a list of units: each of its declarations, and then its header.

use std::sync::{Arc, LazyLock};

use smallvec::SmallVec;

use super::UnitId;
use crate::base::error::Error;
use crate::base::id::Run;
use crate::base::source::{Location, Source};
use crate::base::step;
use crate::base::symbol::Symbol;
use crate::lang::elm::coverage::Union;
use crate::lang::elm::lower::manager_values;
use crate::lang::elm::problem::Problem;
use crate::lang::elm::syntax::ast::{self, Declaration, DeclarationKind, ModuleKind, Name, TypeKind};
use crate::lang::elm::syntax::same_tokens;
use crate::pipeline::{self, Likeness, Listing, Names};

/// A declaration that has only moved is shared between versions.
pub type Parsed = Arc<Declaration>;

/// One version of a module's file.
pub struct Text {
    pub source: Arc<Source>,
    pub syntax: ast::Module,
    /// Why the file could not be read, in which case the source is empty.
    pub refusal: Option<Error>,
    /// What stands for the header among the declarations.
    header: Parsed,
}

impl Text {
    pub fn new(source: Arc<Source>, syntax: ast::Module, refusal: Option<Error>) -> Text {
        fn declaring(values: Vec<Name>) -> Parsed {
            let kind = DeclarationKind::Header { values: Run { start: 0, len: values.len() as u32 }.into() };
            let tree = ast::Tree { names: values.into(), ..ast::Tree::default() };
            Arc::new(Declaration { kind, tree, ..Declaration::default() })
        }
        static PLAIN: LazyLock<Parsed> = LazyLock::new(|| declaring(Vec::new()));
        let name = |symbol| Name { symbol, span: syntax.header.keywords };
        let header = match syntax.header.kind {
            ModuleKind::Effect { .. } => declaring(manager_values(&syntax.header).map(name).collect()),
            _ => Arc::clone(&PLAIN),
        };
        Text { source, syntax, refusal, header }
    }

    fn header_likeness(&self, old: &Text) -> Likeness {
        let before = &old.syntax.header;
        let after = &self.syntax.header;
        if Arc::ptr_eq(before, after) {
            Likeness::Identical
        } else if same_tokens(
            &old.source.text()[before.extent.range()],
            &self.source.text()[after.extent.range()],
        ) && before.errors.len() == after.errors.len()
            && before.imports.len() == after.imports.len()
            && old.header.values().len() == self.header.values().len()
        {
            Likeness::Respaced
        } else if Arc::ptr_eq(&old.header, &self.header) {
            Likeness::Edited
        } else {
            Likeness::Redeclared
        }
    }
}

impl Listing for Text {
    type Declaration = Parsed;

    fn count(&self) -> usize {
        self.syntax.items.len() + 1
    }

    #[inline]
    fn declaration(&self, index: usize) -> &Parsed {
        self.syntax.items.get(index).map_or(&self.header, |item| &item.declaration)
    }

    fn extent(&self, index: usize) -> Location {
        self.source.at(self.syntax.items.get(index).map_or(self.syntax.header.extent, |item| item.extent))
    }

    fn likeness(&self, index: usize, old: &Text, old_index: usize) -> Likeness {
        let before = old.declaration(old_index);
        let after = self.declaration(index);
        if after.is_header() {
            self.header_likeness(old)
        } else if Arc::ptr_eq(before, after) {
            Likeness::Identical
        } else if same_tokens(old.extent(old_index).text(), self.extent(index).text())
            && before.same_tree(after)
        {
            Likeness::Respaced
        } else if after.is_value() {
            Likeness::Edited
        } else {
            Likeness::Redeclared
        }
    }
}

/// What lowering a declaration leaves besides its spans and its problems.
#[derive(Default)]
pub struct Notes {
    /// For a value without parameters, the declarations of its module that it needs at once, not behind a function.
    pub needs: Vec<UnitId>,
}

impl pipeline::Declaration for Parsed {
    type Key = ([bool; 3], Option<Symbol>);
    type Problem = Problem;
    type Notes = Notes;
    type Constructors = Arc<Union>;

    const NAMELESS: &str = step::HEADER;

    fn key(&self) -> Self::Key {
        ([self.is_type(), self.is_value(), self.is_header()], self.name.map(|name| name.symbol))
    }

    fn name(&self) -> Option<Symbol> {
        self.name.map(|name| name.symbol)
    }

    #[inline]
    fn definitions(&self) -> SmallVec<[Names; 1]> {
        self.values().iter().map(|name| Names::from_buf([name.symbol])).collect()
    }

    fn is_type(&self) -> bool {
        Declaration::is_type(self)
    }

    fn is_alias(&self) -> bool {
        matches!(self.kind, DeclarationKind::Alias { .. })
    }

    fn is_value(&self) -> bool {
        Declaration::is_value(self)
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

    pub fn is_header(&self) -> bool {
        matches!(self.kind, DeclarationKind::Header { .. })
    }

    /// None, unless it declares a type.
    pub fn type_parameters(&self) -> &[Name] {
        match self.kind {
            DeclarationKind::Alias { parameters, .. } | DeclarationKind::Custom { parameters, .. } => {
                &self[parameters]
            }
            _ => &[],
        }
    }

    /// The values that it defines: itself, or its constructors. A broken alias may have been a record's.
    pub fn values(&self) -> SmallVec<[Name; 1]> {
        let is_closed_record =
            |body| matches!(self[body], ast::Type { kind: TypeKind::Record { extension: None, .. }, .. });
        let constructor = |ty: &ast::Type| match ty.kind {
            TypeKind::Named { name, name_span, .. } => Some(Name { symbol: name.name, span: name_span }),
            _ => None,
        };
        match self.kind {
            DeclarationKind::Custom { constructors, .. } => {
                self[constructors].iter().filter_map(constructor).collect()
            }
            DeclarationKind::Alias { body: Some(body), .. }
                if self.error.is_none() && !is_closed_record(body) =>
            {
                SmallVec::new()
            }
            DeclarationKind::Header { values } => self[values].into(),
            DeclarationKind::Infix { .. } | DeclarationKind::Unknown => SmallVec::new(),
            _ => self.name.into_iter().collect(),
        }
    }
}
