//! The paper's programming environment, without its terminal: files of definitions, the changes typed over them, and
//! computations that load what they need as they go.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::ast::Kind;
use super::changes::{self, Change, Slot};
use super::declarations::{self, Parsed, Piece};
use super::lexer::{self, Token};
use super::loading::Loader;
use super::parser;
use super::run::{Abort, Library, Machine, Needed};
use crate::analysis::Analysis;
use crate::base::diagnostic::{self, Diagnostic, codes};
use crate::base::source::{Location, Source, Span};
use crate::base::step::{Outcome, Step, Work};
use crate::base::symbol::Symbol;
use crate::lang::Options;
use crate::rules::schema::UnitId;

/// The definition that an expression at the prompt stands as. Nobody can write this name.
const EXPRESSION: &str = "(the expression)";

pub struct Environment {
    loader: Loader,
    files: Vec<(Arc<Source>, Vec<Piece>)>,
    /// What has been typed since the last save, oldest first.
    changes: Vec<Change>,
    /// The last edit, or the last loading that found an error.
    pub last_step: Option<Step>,
    /// The constraints unified so far.
    pub work: Work,
}

/// A top-level value, as far as it is known.
pub struct Entry {
    pub name: Symbol,
    pub type_text: String,
    /// The definitions that it depends on and that are not loaded, and so could still refine its type.
    pub awaits: Vec<Symbol>,
}

/// Whether `text` starts with an item, and not with an expression.
pub fn is_items(text: &str) -> bool {
    lexer::lex(text).0.first().is_some_and(|token| token.starts_item())
}

/// Whether `text` has nothing but blanks and comments.
pub fn is_blank(text: &str) -> bool {
    lexer::lex(text).0.is_empty()
}

/// Whether all that is wrong with `text` is that it stops too soon.
pub fn is_unfinished(text: &str) -> bool {
    let source = Source::new("", text);
    let last = if is_items(text) {
        declarations::pieces(&source, &mut Parsed::default()).pop()
    } else {
        Some(expression(&source))
    };
    !is_blank(text) && last.is_some_and(|piece| piece.item.error.as_ref().is_some_and(parser::wants_more))
}

fn expression(source: &Arc<Source>) -> Piece {
    let head = [Token::Fixed("Define"), Token::Name(Symbol::new(EXPRESSION)), Token::Fixed("->")];
    let (tokens, spans) = lexer::lex(source.text());
    let tokens: Arc<[Token]> = head.into_iter().chain(tokens).collect();
    let start = spans.first().map_or(0, |span| span.start);
    let spans = head.map(|_| Span { start, end: start }).into_iter().chain(spans).collect();
    Piece { item: Arc::new(parser::parse_item(&tokens)), tokens, spans, source: Arc::clone(source) }
}

impl Environment {
    pub fn new(options: &Options) -> Environment {
        let loader = Loader::new(options);
        Environment { loader, files: Vec::new(), changes: Vec::new(), last_step: None, work: Work::default() }
    }

    pub fn analysis(&self) -> &dyn Analysis {
        self.loader.analysis()
    }

    /// Takes in the files as they now are. Returns whether that edited something that is loaded.
    pub fn read(&mut self, sources: Vec<Arc<Source>>) -> bool {
        let is_same = |((old, _), new): (&(Arc<Source>, _), &Arc<Source>)| {
            old.path() == new.path() && old.text() == new.text()
        };
        if self.files.len() == sources.len() && self.files.iter().zip(&sources).all(is_same) {
            return false;
        }
        let read = |source| (Arc::clone(&source), declarations::pieces(&source, &mut Parsed::default()));
        self.files = sources.into_iter().map(read).collect();
        let step = self.refresh(None, &[]);
        let has_effects = !(step.stops.is_empty() && step.retyped.is_empty() && step.obsolete.is_empty());
        self.last_step = has_effects.then_some(step).or(self.last_step.take());
        has_effects
    }

    /// Enters and loads the items of `source`, unless one of them does not parse. Returns the values concerned.
    pub fn enter(&mut self, source: &Arc<Source>) -> Result<Vec<Entry>, Vec<Diagnostic>> {
        let pieces = declarations::pieces(source, &mut Parsed::default());
        let mistakes: Vec<Diagnostic> = pieces.iter().filter_map(syntax_error).collect();
        if !mistakes.is_empty() {
            return Err(mistakes);
        }
        let names: Vec<Symbol> =
            pieces.iter().flat_map(|piece| piece.item.values()).map(|word| word.name).collect();
        self.changes.extend(pieces.into_iter().map(Change::entering));
        self.last_step = Some(self.refresh(None, &names));
        let mut seen = BTreeSet::new();
        Ok(names
            .into_iter()
            .filter(|&name| seen.insert(name))
            .filter_map(|name| self.loader.entry(name))
            .collect())
    }

    /// Removes the values and types called `names`, or says which of them is not there and removes none.
    pub fn forget<'a>(&mut self, names: &[&'a str]) -> Result<(), &'a str> {
        if let Some(missing) = names.iter().find(|name| self.find(name).is_empty()) {
            return Err(missing);
        }
        self.changes.extend(names.iter().map(|name| Change::forgetting(Symbol::new(name))));
        self.last_step = Some(self.refresh(None, &[]));
        Ok(())
    }

    /// The items that define or declare `name`.
    pub fn find(&self, name: &str) -> Vec<Location> {
        let change = Change::forgetting(Symbol::new(name));
        let pieces = self.slots().into_iter();
        let pieces = pieces.filter_map(|slot| slot.current).filter(|piece| change.concerns(piece));
        pieces.map(|piece| piece.source.at(piece.extent())).collect()
    }

    /// The program's values, in the order of their files.
    pub fn entries(&self) -> Vec<(Symbol, Option<String>)> {
        self.loader.own_names().map(|name| (name, self.loader.loaded_type(name))).collect()
    }

    /// Every name that could be typed.
    pub fn vocabulary(&self) -> BTreeSet<&'static str> {
        let fixed = lexer::ITEM_KEYWORDS.into_iter().chain(["True", "False", "error", "ord", "chr"]);
        self.loader.visible_names().map(Symbol::as_str).chain(fixed).collect()
    }

    /// The paper's explicit search for errors: loads everything.
    pub fn check(&mut self) -> Vec<Diagnostic> {
        let units = self.loader.own_units().to_vec();
        self.load(&units);
        self.analysis().diagnostics()
    }

    /// The type of an expression, for which all that it depends on is loaded.
    pub fn type_of(&mut self, source: &Arc<Source>) -> Result<String, Vec<Diagnostic>> {
        self.with_expression(source, |environment, unit| {
            let mut reached = BTreeSet::from([unit]);
            let mut next = vec![unit];
            while !next.is_empty() {
                environment.load(&next);
                next = next.iter().flat_map(|&unit| environment.loader.callees(unit)).copied().collect();
                next.retain(|&unit| reached.insert(unit));
            }
            let mut errors = environment.loader.failures_in(&reached);
            errors.extend(reached.iter().flat_map(|&unit| environment.loader.problems_of(unit)));
            diagnostic::sort(&mut errors);
            let type_text = environment.loader.loaded_type(Symbol::new(EXPRESSION));
            type_text.filter(|_| errors.is_empty()).ok_or(errors)
        })
    }

    /// Computes an expression, and hands its value to `write` piece by piece.
    pub fn evaluate(
        &mut self,
        source: &Arc<Source>,
        interrupt: &AtomicBool,
        write: &mut dyn FnMut(&str) -> io::Result<()>,
    ) -> Result<(), Abort> {
        self.with_expression(source, |environment, unit| {
            // A name that is misspelt at the prompt is worth hearing of even if it is not needed.
            let problems = environment.loader.problems_of(unit);
            if !problems.is_empty() {
                return Err(Abort::Errors(problems));
            }
            let mut computation = Computation { environment, used: BTreeSet::new() };
            let needed = computation.enter(unit)?;
            Machine::new(&mut computation, interrupt).show(&needed, Symbol::new(EXPRESSION), write)
        })
    }

    fn with_expression<T>(&mut self, source: &Arc<Source>, work: impl FnOnce(&mut Self, UnitId) -> T) -> T {
        let name = Symbol::new(EXPRESSION);
        self.refresh(Some(expression(source)), &[name]);
        let result = work(self, self.loader.unit_named(name, false).expect("it has just been entered"));
        self.refresh(None, &[]);
        result
    }

    pub fn has_unsaved_changes(&self) -> bool {
        !self.changes.is_empty() && self.slots().iter().any(Slot::is_changed)
    }

    /// The new text of each file that the changes concern. An item goes back to its file, and a new one to `home`.
    pub fn unsaved(&self, home: &Path) -> Vec<(PathBuf, String)> {
        let slots: Vec<Slot> = self.slots().into_iter().filter(Slot::is_changed).collect();
        let file_of = |slot: &Slot| slot.saved.as_ref().map_or(home, |piece| piece.source.path()).to_owned();
        let rewrite = |path: PathBuf| {
            let old = self.files.iter().find(|(source, _)| source.path() == path);
            let own = slots.iter().filter(|slot| file_of(slot) == path);
            let text = changes::rewrite(old.map_or("", |(source, _)| source.text()), own);
            (path, text)
        };
        slots.iter().map(file_of).collect::<BTreeSet<_>>().into_iter().map(rewrite).collect()
    }

    /// Says that the files have what [`Environment::unsaved`] gave. They must be read again.
    pub fn mark_saved(&mut self) {
        self.changes.clear();
    }

    /// `other`, a file that is no part of the program, with the items that have been typed.
    pub fn copied_into(&self, other: &Arc<Source>) -> String {
        let typed = self.slots().into_iter().filter(Slot::is_changed).filter_map(|slot| slot.current);
        let saved = declarations::pieces(other, &mut Parsed::default()).into_iter();
        changes::rewrite(
            other.text(),
            changes::apply(saved, &typed.map(Change::entering).collect::<Vec<_>>()).iter(),
        )
    }

    fn slots(&self) -> Vec<Slot> {
        changes::apply(self.files.iter().flat_map(|(_, pieces)| pieces).cloned(), &self.changes)
    }

    /// Brings the checker up to date, and loads `wanted`.
    fn refresh(&mut self, expression: Option<Piece>, wanted: &[Symbol]) -> Step {
        let pieces = self.slots().into_iter().filter_map(|slot| slot.current).chain(expression);
        let step = self.loader.move_to(declarations::declarations(pieces.collect()), wanted);
        self.work += step.work;
        step
    }

    fn load(&mut self, units: &[UnitId]) {
        let Some(step) = self.loader.load(units) else { return };
        self.work += step.work;
        if step.obsolete.iter().any(|obsolete| obsolete.outcome == Outcome::Failed) {
            self.last_step = Some(step);
        }
    }
}

fn syntax_error(piece: &Piece) -> Option<Diagnostic> {
    if let Kind::Define { names, binding: Some(_) } = &piece.item.kind
        && names.is_empty()
    {
        return Some(Diagnostic::error(
            codes::SYNTAX,
            piece.source.at(piece.extent()),
            "this defines no name",
        ));
    }
    let problem = piece.item.error.as_ref()?;
    Some(Diagnostic::error(problem.code, piece.locate(problem.place), &problem.message))
}

struct Computation<'a> {
    environment: &'a mut Environment,
    /// An error in any of these ends the computation, whenever it comes to light.
    used: BTreeSet<UnitId>,
}

impl Computation<'_> {
    fn enter(&mut self, unit: UnitId) -> Result<Needed, Abort> {
        self.environment.load(&[unit]);
        self.used.insert(unit);
        let loader = &self.environment.loader;
        let mut errors = loader.failures_in(&self.used);
        // A name that is not defined yet does no harm until its value is needed.
        errors
            .extend(loader.problems_of(unit).into_iter().filter(|problem| problem.code != codes::UNDEFINED));
        diagnostic::sort(&mut errors);
        if errors.is_empty() { Ok(loader.needed(unit)) } else { Err(Abort::Errors(errors)) }
    }
}

impl Library for Computation<'_> {
    fn need(&mut self, name: Symbol, in_prelude: bool) -> Result<Option<Needed>, Abort> {
        self.environment.loader.unit_named(name, in_prelude).map(|unit| self.enter(unit)).transpose()
    }
}
