//! The modules of a program, and the graph of which uses which (section 2).

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lexer::{self, Token};
use super::lists::{Export, Lists, Need, Supplier};
use super::requirements;
use crate::base::source::{Location, Source, Span};
use crate::base::step::Name;
use crate::base::symbol::Symbol;
use crate::base::tokens::Place;

#[derive(Default)]
pub struct Modules {
    /// In source order, with any that repeat a name or have none.
    pub all: Vec<Module>,
    /// The first module of each name.
    index: FxHashMap<Symbol, usize>,
}

pub struct Module {
    pub lists: Arc<Lists>,
    pub source: Arc<Source>,
    /// What the places in `lists` count.
    pub spans: Vec<Span>,
    /// Empty if the lists come from an interface file.
    pub tokens: Vec<Token>,
    /// Whether every module that it uses is at hand.
    pub sees_all: bool,
}

/// An export. It stays the same while the other names of its module come and go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExportRef {
    pub module: Symbol,
    pub name: Symbol,
    pub overload: usize,
}

impl Modules {
    pub fn new(all: Vec<Module>) -> Modules {
        let named = all.iter().enumerate().rev().map(|(index, module)| (module.name(), index));
        let index: FxHashMap<Symbol, usize> = named.filter(|&(name, _)| name != Symbol::EMPTY).collect();
        let mut modules = Modules { all, index };
        for Module { lists, sees_all, .. } in &mut modules.all {
            *sees_all =
                lists.has_heading && lists.uses.iter().all(|used| modules.index.contains_key(&used.name));
        }
        modules
    }

    /// The modules of `source`. One whose tokens are those of a module in `old` is not analysed again.
    pub fn read(source: &Arc<Source>, old: &Modules) -> Modules {
        let (tokens, spans) = lexer::lex(source.text());
        let mut start = 0;
        let module = |tokens: &[Token]| {
            start += tokens.len();
            let known = match tokens {
                [_, Token::Name(name), ..] => old.get(*name).filter(|old| old.tokens == tokens),
                _ => None,
            };
            let lists =
                known.map_or_else(|| Arc::new(requirements::analyse(tokens)), |old| Arc::clone(&old.lists));
            let spans = spans[start - tokens.len()..start].to_vec();
            Module { lists, source: Arc::clone(source), spans, tokens: tokens.to_vec(), sees_all: false }
        };
        Modules::new(tokens.chunk_by(|_, next| *next != Token::Fixed("module")).map(module).collect())
    }

    pub fn position(&self, name: Symbol) -> Option<usize> {
        self.index.get(&name).copied()
    }

    pub fn get(&self, name: Symbol) -> Option<&Module> {
        self.position(name).map(|index| &self.all[index])
    }

    /// The modules that their names mean, in source order.
    pub fn named(&self) -> impl Iterator<Item = &Module> {
        let first = self
            .all
            .iter()
            .enumerate()
            .filter(|&(index, module)| self.position(module.name()) == Some(index));
        first.map(|(_, module)| module)
    }

    pub fn export(&self, reference: ExportRef) -> Option<(&Module, &Export)> {
        let module = self.get(reference.module)?;
        Some((module, module.lists.overload(reference.name, reference.overload)?))
    }

    /// The exports that `need`, which is written in `module`, may mean. Only direct uses count.
    pub fn offers<'a>(
        &'a self,
        module: &'a Module,
        need: &Need,
    ) -> impl Iterator<Item = (ExportRef, &'a Module, &'a Export)> + use<'a> {
        let name = need.name;
        let own = (need.supplier == Supplier::Own).then_some(module);
        let uses = if need.supplier == Supplier::Used { &module.lists.uses[..] } else { &[] };
        own.into_iter().chain(uses.iter().filter_map(|used| self.get(used.name))).flat_map(move |supplier| {
            let overloads = supplier.lists.overloads(name).enumerate();
            overloads.map(move |(overload, export)| {
                (ExportRef { module: supplier.name(), name, overload }, supplier, export)
            })
        })
    }
}

impl Module {
    pub fn name(&self) -> Symbol {
        self.lists.name.name
    }

    pub fn span(&self, place: Place) -> Span {
        place.span(&self.spans)
    }

    pub fn at(&self, place: Place) -> Location {
        self.source.at(self.span(place))
    }

    /// The name of one of its declarations. Its heading and its statements go by the module's own name.
    pub fn qualify(&self, declared: Option<Symbol>) -> Name {
        match declared {
            Some(name) => Name { module: Some(self.name().to_string()), name: name.to_string() },
            None => Name { module: None, name: self.name().to_string() },
        }
    }
}
