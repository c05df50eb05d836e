//! The types of the schema's columns.

use ascent::Dual;
use ascent::lattice::ord_lattice::OrdLattice;

use crate::base::id::id;
use crate::base::symbol::Symbol;
use crate::types::Scheme;
pub use crate::types::{AliasId, ConstraintId, Depth, TypeId};

id! {
    /// A top-level definition. It keeps its id through edits.
    pub DefId
}
id! {
    /// A term of one definition. A front end keeps its place in a table beside the definition.
    pub TermId
}
id! {
    /// One occurrence of a free identifier in a definition.
    pub UseId
}
id! {
    /// A recursive group. When its members change it becomes another.
    pub GroupId
}
id! {
    /// A top-level declaration, or the header of a module. It keeps its id through edits and moves.
    pub UnitId
}
id! {
    /// What holds units and names: an Elm module, a glide program, or glide's prelude.
    pub ScopeId
}
id! {
    /// One meaning of a type's name. Redefining the type gives it another.
    pub MeaningId
}

/// The least of the values that the rules derive.
pub type Least<T> = Dual<OrdLattice<T>>;

/// The place of an edit among those of its step.
pub type EditIndex = usize;

/// The place of an obsolete constraint among those of its step.
pub type EntryIndex = usize;

/// When a constraint was tried: the number of the step, and then of the attempt among its group's in that step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    pub step: u32,
    pub attempt: u32,
}

/// One of the names that a definition defines. Only a pattern defines more than one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Target {
    pub def: DefId,
    pub part: u32,
}

impl From<DefId> for Target {
    fn from(def: DefId) -> Target {
        Target { def, part: 0 }
    }
}

/// A term of a definition. That of a constraint is its identity from one version to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    pub def: DefId,
    pub term: TermId,
}

/// What sort of term gives a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// A literal, a name or the label of a field.
    Atom,
    Annotation,
    Lambda,
    Tuple,
    List,
    Record,
}

/// The inferred side of a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Inferred {
    /// An instance of the type of a literal or a primitive.
    Primitive(&'static Scheme),
    /// This very type: a parameter's, an annotation, or the shape of a lambda, list, tuple or record.
    Type(TypeId),
    /// Any record that has this field.
    Field(Symbol, TypeId),
    /// The type of a top-level definition.
    Free(UseId),
    /// An instance of the type of a local definition that is declared at `depth`.
    Local { ty: TypeId, depth: Depth },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    One,
    Two,
}

/// Why a term is expected to have some type: what it is to the term around it. Indexes count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reason {
    /// It is the pattern of a definition, at the top level or within this `let`.
    Defined {
        within: Option<TermId>,
    },
    /// It is the value of the definition with this pattern.
    Value {
        pattern: TermId,
    },
    /// It is the name that this annotation is about.
    Annotated {
        annotation: TermId,
    },
    /// It is the function of this call, or the operator of this infix expression.
    Function {
        call: TermId,
    },
    Argument {
        call: TermId,
        index: u32,
    },
    Parameter {
        function: TermId,
        index: u32,
    },
    /// It is the body of a function, or what comes after the `in` of a `let`.
    Body {
        of: TermId,
    },
    Condition {
        of: TermId,
    },
    /// It is a branch of this `if` or `case`.
    Branch {
        of: TermId,
    },
    Subject {
        case: TermId,
    },
    /// It is a pattern of a `case`, or one of two patterns for one value.
    Pattern {
        of: TermId,
    },
    Item {
        list: TermId,
    },
    Component {
        tuple: TermId,
        index: u32,
    },
    /// It is the name of a field in this record, update, pattern or access.
    Label {
        of: TermId,
    },
    /// It is the value of the field that this label names.
    Field {
        label: TermId,
    },
    /// It is the record from which the field of this label is taken.
    Accessed {
        label: TermId,
    },
    /// It is the record of this update.
    Updated {
        update: TermId,
    },
}

impl Reason {
    /// The term that gives the reason: the one around it, or for a value its pattern, or for a field its label.
    pub fn parent(self) -> Option<TermId> {
        use Reason::*;
        match self {
            Defined { within } => within,
            Value { pattern: of }
            | Annotated { annotation: of }
            | Function { call: of }
            | Argument { call: of, .. }
            | Parameter { function: of, .. }
            | Body { of }
            | Condition { of }
            | Branch { of }
            | Subject { case: of }
            | Pattern { of }
            | Item { list: of }
            | Component { tuple: of, .. }
            | Label { of }
            | Field { label: of }
            | Accessed { label: of }
            | Updated { update: of } => Some(of),
        }
    }

    /// Its name in exported facts, with the number of an argument, a parameter or a component, counted from 1.
    pub fn name(self) -> (&'static str, Option<u32>) {
        match self {
            Reason::Defined { .. } => ("defined", None),
            Reason::Value { .. } => ("value", None),
            Reason::Annotated { .. } => ("annotated", None),
            Reason::Function { .. } => ("function", None),
            Reason::Argument { index, .. } => ("argument", Some(index + 1)),
            Reason::Parameter { index, .. } => ("parameter", Some(index + 1)),
            Reason::Body { .. } => ("body", None),
            Reason::Condition { .. } => ("condition", None),
            Reason::Branch { .. } => ("branch", None),
            Reason::Subject { .. } => ("subject", None),
            Reason::Pattern { .. } => ("pattern", None),
            Reason::Item { .. } => ("item", None),
            Reason::Component { index, .. } => ("component", Some(index + 1)),
            Reason::Label { .. } => ("label", None),
            Reason::Field { .. } => ("field", None),
            Reason::Accessed { .. } => ("accessed", None),
            Reason::Updated { .. } => ("updated", None),
        }
    }
}

/// The rules by which a constraint becomes obsolete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    Redefined,
    Read,
    Refined,
    Captured,
    Released,
    Displaced,
    Regrouped,
    TypeRedefined,
    /// The rest are what the earlier algorithms have in place of `Read`.
    FellBack(Feature),
    WholeGroup,
    WholePhase,
    UnifiedLater,
    SharedVariable,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Rule::Redefined => "redefined",
            Rule::Read => "read",
            Rule::Refined => "refined",
            Rule::Captured => "captured",
            Rule::Released => "released",
            Rule::Displaced => "displaced",
            Rule::Regrouped => "regrouped",
            Rule::TypeRedefined => "type-redefined",
            Rule::FellBack(_) => "fell-back",
            Rule::WholeGroup => "whole-group",
            Rule::WholePhase => "whole-phase",
            Rule::UnifiedLater => "unified-later",
            Rule::SharedVariable => "shared-variable",
        }
    }
}

/// What, outside its group's store, made a constraint obsolete. Of several grounds, the first listed here is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Ground {
    /// A type that its definition names has changed.
    Respelled,
    /// An operator or a primitive that its definition names has changed, and with it the shape of the body.
    Reparsed,
    Retargeted,
    CycleFormed,
    CycleBroke,
    Retyped(Target),
    Replaced(Target),
    /// An algorithm without a cut-off does not wait to see whether this type changes.
    Withdrawn(Target),
    /// The members of this group, which it was in, changed places.
    Reordered(GroupId),
}

impl Ground {
    /// Whether the whole definition is checked anew, phase one and all.
    pub fn is_whole(self) -> bool {
        matches!(self, Ground::Respelled | Ground::Reparsed)
    }

    /// The name whose type the constraint used and can no longer, if that is the ground.
    pub fn used_type(self) -> Option<Target> {
        match self {
            Ground::Retyped(target) | Ground::Replaced(target) | Ground::Withdrawn(target) => Some(target),
            _ => None,
        }
    }

    pub fn rule(self) -> Rule {
        match self {
            Ground::Respelled => Rule::TypeRedefined,
            Ground::Reparsed
            | Ground::Retargeted
            | Ground::Retyped(_)
            | Ground::Replaced(_)
            | Ground::Withdrawn(_) => Rule::Redefined,
            Ground::CycleFormed | Ground::CycleBroke => Rule::Regrouped,
            Ground::Reordered(_) => Rule::Displaced,
        }
    }
}

/// What the paper's first algorithms leave out of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Feature {
    Recursion,
    Locals,
}

/// How much of a group an algorithm takes back without looking inside a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extent {
    Definitions,
    PhaseTwo,
    UnifiedLater,
}

/// Constructors and operators are values: their spelling keeps them apart from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Namespace {
    Value,
    Type,
}

/// A question that a front end asks about the rest of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lookup {
    /// What does the scope itself declare under this name, if anything, and does it expose it?
    Name(ScopeId, Namespace, Symbol),
    /// Which names does the scope declare?
    AllNames(ScopeId),
    /// Which scopes does this one import under the prefix, or without one?
    Imports(ScopeId, Option<Symbol>),
    /// What does the scope say of itself: its name, and the list of its imports?
    Header(ScopeId),
    /// What does the unit say, and where in it?
    Text(UnitId),
    /// Which type is inferred for the unit's value?
    Inferred(UnitId),
    /// What do all the units of the scope say, and in which order?
    Contents(ScopeId),
    /// Which scopes are there?
    Scopes,
}

/// A kept result, which goes stale with the answers that it was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Reader {
    Lowering(UnitId),
    /// The errors of a unit, in words.
    Errors(UnitId),
}

/// What is wrong with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Answer {
    None,
    Several,
}

/// How likely a part of a conflict is to be the mistake. The lower, the likelier.
pub type Suspicion = u8;

/// What an error is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fault {
    /// This constraint cannot hold with those before it.
    Conflict(Site),
    /// The name of the problem with this index means nothing.
    Undefined(usize),
    /// It could mean several things.
    Ambiguous(usize),
    /// The problem with this index needs neither types nor names to be seen, as with a missing bracket.
    Flaw(usize),
    /// The type that was inferred for this name is past the limit.
    TooLarge(Target),
}

id! {
    /// One field of one record type, with all the fields that types tie to it.
    pub FieldId
}

id! {
    /// The number of an [`Item`] in one version of a program.
    pub ItemId
}

/// Something that can be alive or dead. Imports and the names in their lists go by their positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    /// All that is no test. It is alive by definition.
    Program,
    /// The tests, which are alive too.
    Tests,
    Module(ScopeId),
    /// A module that is not checked, since nothing leads to it.
    Unreached(u32),
    /// A package, by its number.
    Dependency(u32),
    Import(ScopeId, u32),
    /// The `as` of an import.
    ImportAlias(ScopeId, u32),
    /// The `exposing (..)` of an import.
    ImportedAll(ScopeId, u32),
    Imported(ScopeId, u32, u32),
    /// The `(..)` after an imported type.
    ImportedConstructors(ScopeId, u32, u32),
    /// That other modules can name a declaration.
    Export(UnitId),
    Type(UnitId),
    /// A top-level value, or a constructor, which is alive if it is made.
    Value(Target),
    /// An argument of a constructor, which is alive if it is read.
    Argument(DefId, u32),
    /// A local name, by the pattern that binds it.
    Local(Site),
    /// Code without a name that need not run: a branch, or the value of a pattern.
    Code(Site),
    /// A field, which is alive if it is read.
    Field(FieldId),
    /// That all the parts of a value are read, as `==` reads them.
    Contents(Holder),
}

/// A type, as far as it matters to what its values hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Holder {
    /// A type variable holds whatever it is instantiated to.
    Variable(TypeOwner, TypeId),
    Alias(AliasId),
    Custom(UnitId),
    /// The type of a top-level value, without its variables.
    Signature(DefId),
}

/// Whose types a [`TypeId`] is among.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum TypeOwner {
    Scheme(DefId),
    /// The store of the recursive group with this first member.
    Group(DefId),
    Alias(AliasId),
}

/// For whom an item is alive. Of two, the greater counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Audience {
    Tests,
    Program,
}
