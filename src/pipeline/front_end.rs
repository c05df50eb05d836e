//! What a language supplies to the [`Driver`](super::Driver).

use std::hash::Hash;
use std::path::Path;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{AliasBody, Checked, Context, Lowering, Place, Revision, TypeMeaning, Version};
use crate::analysis::usage::{Declared, Removal, Request, Usage};
use crate::analysis::{
    Action, Completion, Description, Heading, Inventory, Meaning, Occurrence, Rows, Starts, Supposition,
};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::source::{Location, Source, Span};
use crate::base::step::Name;
use crate::base::symbol::Symbol;
use crate::engine::{Failure, Lowered};
use crate::rules::schema::{Answer, DefId, Namespace, ScopeId, Site, Suspicion, Target, UnitId};
use crate::types::{Arena, TypeId};

/// The names that one definition defines. Only a pattern defines more than one.
pub type Names = SmallVec<[Symbol; 1]>;

/// A top-level declaration as it was parsed. Cloning one is cheap.
pub trait Declaration: Clone + Send + Sync {
    /// What identifies it from one version to the next. Repeated keys are matched in order.
    type Key: Eq + Hash;
    /// A mistake that lowering finds.
    type Problem: Problem;
    /// Whatever else the language wants to keep from lowering it.
    type Notes: Default + Send + Sync;
    /// What the language needs to know of a custom type besides its name.
    type Constructors: Send + Sync;

    /// What stands for its name if it has none.
    const NAMELESS: &str;

    fn key(&self) -> Self::Key;
    fn name(&self) -> Option<Symbol>;
    /// The definitions that it gives to the engine: itself, or its constructors.
    fn definitions(&self) -> SmallVec<[Names; 1]>;
    fn is_type(&self) -> bool;
    fn is_alias(&self) -> bool;
    fn is_value(&self) -> bool;

    /// Whether it counts among the program's definitions.
    fn is_listed(&self) -> bool {
        self.is_value()
    }

    /// The names under which other units can look it up.
    fn offers(&self) -> impl Iterator<Item = (Namespace, Symbol)> {
        let own =
            self.name().map(|name| (if self.is_type() { Namespace::Type } else { Namespace::Value }, name));
        own.into_iter().chain(self.definitions().into_iter().flatten().map(|name| (Namespace::Value, name)))
    }
}

pub trait Problem: Send + Sync {
    /// What a lookup gave, if the problem is that a name has no one meaning.
    fn answer(&self) -> Option<Answer>;
}

/// All that lowering one unit gives.
pub struct LoweredUnit<D: Declaration> {
    /// One for each of the unit's definitions.
    pub definitions: SmallVec<[Lowered; 1]>,
    pub lowering: Lowering<D>,
    /// Empty unless they were asked for.
    pub occurrences: Vec<Occurrence<Span>>,
}

/// From text to core terms. It never touches the engine, and learns of other units only through a [`Context`].
pub trait FrontEnd: Send + Sync + Sized {
    type Declaration: Declaration;
    /// A version that has been read, but not yet taken in.
    type Parsed;
    /// Buffers that one thread keeps from unit to unit.
    type Scratch: Default;

    /// Whether a first step lists each definition as a place at which the change stopped.
    const STOPS_IN_FIRST_STEP: bool;

    /// Reads a version. This is the only part of a step that can fail, and it changes nothing.
    fn parse(&self, version: Version<'_>) -> Result<Self::Parsed, Error>;

    /// A front end that has seen nothing, and the reason, if nothing known so far can be kept for `parsed`.
    fn afresh(&self, _parsed: &Self::Parsed) -> Option<(Self, &'static str)> {
        None
    }

    /// Takes in `parsed`: lists the declarations of each scope that changed, then works out what its names mean.
    fn declare(&mut self, parsed: Self::Parsed, revision: &mut Revision<'_, Self::Declaration>);

    /// The meaning of a type that is no alias, and so needs no other.
    fn custom_type(context: Context<'_, Self>, unit: UnitId) -> TypeMeaning<Self::Declaration>;

    /// The types that an alias names.
    fn types_named(context: Context<'_, Self>, alias: UnitId) -> Vec<UnitId>;

    /// What an alias stands for, unless it is broken. Those that it names have their meanings by now.
    fn alias_body(
        context: Context<'_, Self>,
        alias: UnitId,
        scratch: &mut Self::Scratch,
    ) -> Option<AliasBody>;

    fn lower(
        context: Context<'_, Self>,
        unit: UnitId,
        wants_occurrences: bool,
        scratch: &mut Self::Scratch,
    ) -> LoweredUnit<Self::Declaration>;

    /// The program's own scopes, in the order in which their definitions are listed.
    fn own_scopes(&self) -> Vec<ScopeId>;

    /// The texts of those scopes.
    fn own_sources(&self) -> Vec<Arc<Source>>;

    /// It also answers for a scope that the last step removed.
    fn scope_name(context: Context<'_, Self>, scope: ScopeId) -> Option<Symbol>;

    /// The program's own top-level value of this name.
    fn value_named(context: Context<'_, Self>, name: &Name) -> Option<DefId>;

    fn locate(context: Context<'_, Self>, place: Place) -> Location;

    /// The whole of a declaration.
    fn extent(context: Context<'_, Self>, unit: UnitId) -> Location;

    /// The defining occurrence of the name of `target`.
    fn name_place(context: Context<'_, Self>, target: Target) -> Option<Place>;

    /// Prints `roots` as they would be written in `unit`, with one name for each variable in all of them.
    fn print(context: Context<'_, Self>, unit: UnitId, types: &Arena, roots: &[TypeId]) -> Vec<String>;

    /// What the type that the engine knows as `name` is called in relations, wherever it stands.
    fn full_type_name(name: Symbol) -> &'static str {
        name.as_str()
    }
}

/// A mistake that shows neither in lowering nor in unifying.
pub struct Flaw {
    pub diagnostic: Diagnostic<Place>,
    /// Whether it may be no more than the consequence of another error, and so is told only if there is none.
    pub is_doubtful: bool,
}

/// A part of a conflict that could be the mistake.
pub struct Suspect {
    pub site: Site,
    pub suspicion: Suspicion,
    /// Whether its own shape is right, so that the conflict lies inside it.
    pub passes_on: bool,
    /// Whether it helps to make a value that comes to the rest of the conflict through a name or a pipe.
    pub is_upstream: bool,
}

/// What the rules make of the suspects of one failure.
#[derive(Clone, Copy)]
pub struct Verdict {
    /// The part from which the error is worded.
    pub culprit: Site,
    /// The likeliest mistake. It is the culprit, or upstream of it.
    pub cause: Site,
    /// How many later failures get no message, since changing that would mend them too.
    pub excused: usize,
}

/// How a language puts errors into words. The words are kept, so they must follow from what [`Checked`] shows.
pub trait Wording: FrontEnd {
    fn flaws(_checked: Checked<'_, Self>, _unit: UnitId) -> Vec<Flaw> {
        Vec::new()
    }

    fn problem(
        checked: Checked<'_, Self>,
        unit: UnitId,
        problem: &<Self::Declaration as Declaration>::Problem,
    ) -> Diagnostic<Place>;

    /// Without any, the error stands at the constraint that failed, as in the paper.
    fn suspects(_checked: Checked<'_, Self>, _failure: &Failure) -> Vec<Suspect> {
        Vec::new()
    }

    fn conflict(
        checked: Checked<'_, Self>,
        failure: &Failure,
        _verdict: Option<Verdict>,
    ) -> Diagnostic<Place> {
        super::conflict::diagnostic(checked, failure)
    }

    fn too_large(checked: Checked<'_, Self>, target: Target) -> Option<Diagnostic<Place>> {
        super::conflict::too_large(checked, target)
    }

    /// Where to point for the term at `site`, if not at the term itself.
    fn stand_in(_checked: Checked<'_, Self>, _site: Site) -> Option<Place> {
        None
    }

    /// The type of `target` as its own declaration words it.
    fn written_type(checked: Checked<'_, Self>, target: Target) -> Option<String> {
        checked.type_text(target)
    }
}

/// What only a language can tell an editor. See the methods of the same names in [`crate::analysis::Analysis`].
pub trait Editing: Wording {
    fn reads(&self, _path: &Path) -> Option<bool> {
        None
    }

    fn starts(&self) -> Starts {
        Starts::default()
    }

    /// Gives the rows of a relation that no other language has.
    fn fill(_checked: Checked<'_, Self>, _rows: &mut Rows<'_>) {}

    /// `None` if there is no more to tell than the definitions do.
    fn inventory(_checked: Checked<'_, Self>) -> Option<Inventory> {
        None
    }

    fn with_documentation(context: Context<'_, Self>, unit: UnitId) -> Location {
        context.extent(unit)
    }

    /// The scope, of the program or of a library, whose text is in the file at `path`.
    fn scope_in(&self, path: &Path) -> Option<ScopeId>;

    /// The unit of `scope` that `cursor` is in, or in the blanks after.
    fn unit_at(context: Context<'_, Self>, scope: ScopeId, cursor: &Location) -> Option<UnitId>;

    fn describe(checked: Checked<'_, Self>, meaning: Meaning) -> Option<Description>;

    fn headings(checked: Checked<'_, Self>, path: Option<&Path>) -> Vec<Heading>;

    /// `unit` is that at the cursor.
    fn candidates(checked: Checked<'_, Self>, unit: Option<UnitId>, cursor: &Location) -> Vec<Completion>;

    fn actions(checked: Checked<'_, Self>, unit: UnitId, range: &Location) -> Vec<Action>;

    /// All the occurrences of the field whose label is at `place`, if types can tell. The program has no errors.
    fn same_field(_checked: Checked<'_, Self>, _unit: UnitId, _place: &Location) -> Option<Vec<Occurrence>> {
        None
    }

    /// The declaration of the type that the engine knows as `name`.
    fn type_declaration(context: Context<'_, Self>, name: Symbol) -> Option<UnitId>;

    fn documented(_checked: Checked<'_, Self>, _meaning: Meaning) -> Vec<Location> {
        Vec::new()
    }

    fn known_outside(_checked: Checked<'_, Self>, _meaning: Meaning) -> Option<String> {
        None
    }

    /// `unit` is that at the cursor. With any name there, what has none begun may parse.
    fn filler(_context: Context<'_, Self>, _unit: UnitId, cursor: &Location) -> &'static str {
        if cursor.word_before().text().is_empty() { "x" } else { "" }
    }

    /// All the text of a declaration, which may stand in several places.
    fn pieces(context: Context<'_, Self>, unit: UnitId) -> Vec<Location> {
        vec![context.extent(unit)]
    }

    fn edits_for(
        checked: Checked<'_, Self>,
        supposition: &Supposition,
        all: &[Supposition],
    ) -> Result<Vec<(Location, String)>, String>;

    fn usage(checked: Checked<'_, Self>, request: Request<'_>) -> Usage {
        super::usage::of_definitions(checked, request)
    }

    fn removal(_checked: Checked<'_, Self>, _usage: &Usage, _dead: &[&Declared]) -> Option<Removal> {
        None
    }
}
