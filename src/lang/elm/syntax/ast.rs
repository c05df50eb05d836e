//! Elm as it was written. Spans in a [`Header`] count from the start of the file. Spans in a [`Declaration`] count
//! from its [`Item::origin`], so that a declaration which only moved is shared between versions.

use std::marker::PhantomData;
use std::ops::Index;
use std::sync::Arc;

use super::error::SyntaxError;
use super::{Depth, Dialect};
use crate::base::id::{Id, Run, Table, id};
use crate::base::source::Span;
use crate::base::symbol::Symbol;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Module {
    pub header: Arc<Header>,
    /// In source order, `infix` declarations and broken ones included.
    pub items: Vec<Item>,
    /// What is wrong with the module as a whole, such as a port in a module that is not a `port module`.
    pub error: Option<SyntaxError>,
    pub dialect: Dialect,
    pub depth: Depth,
}

/// The `module` line and the imports.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Header {
    pub kind: ModuleKind,
    /// The words up to and including `module`.
    pub keywords: Span,
    /// `None` if there is no `module` line, or it broke before the name.
    pub name: Option<Name>,
    pub exposing: Exposing,
    pub doc: Option<Span>,
    /// Without the default imports. An import that stands among the declarations is an error there, and listed here too.
    pub imports: Vec<Import>,
    /// Whether something broken was meant as an import, and is not among `imports`.
    pub lacks_import: bool,
    /// At most one for each line.
    pub errors: Vec<SyntaxError>,
    /// From the start of the file to the last token of the header.
    pub extent: Span,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ModuleKind {
    /// There is no `module` line: the module is `Main`, exposes everything and may have ports.
    #[default]
    Headless,
    Plain,
    Port,
    Effect {
        command: Option<Name>,
        subscription: Option<Name>,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Exposing {
    #[default]
    All,
    /// Empty for an import without `exposing`.
    Listed(Vec<Exposed>),
    /// The line is broken, so any name may have been meant.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exposed {
    Value(Name),
    /// The span includes the parentheses.
    Operator(Name),
    /// `constructors` is the place of the `..` in `Name(..)`.
    Type {
        name: Name,
        constructors: Option<Span>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub module: Name,
    pub alias: Option<Name>,
    pub exposing: Exposing,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// Where the declaration starts in the file: at its doc comment, if it has one.
    pub origin: u32,
    /// From its first token after the doc comment to its last token, counted from the start of the file.
    pub extent: Span,
    pub declaration: Arc<Declaration>,
}

/// A top-level declaration with its annotation and doc comment. Index it with any of the ids below.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Declaration {
    /// The defining occurrence; for `infix`, the operator. Only a broken declaration can lack it.
    pub name: Option<Name>,
    pub kind: DeclarationKind,
    pub doc: Option<Span>,
    pub error: Option<Box<SyntaxError>>,
    pub tree: Tree,
}

/// The nodes of one declaration. Children come before their parents. A broken declaration may hold unused nodes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    pub exprs: Table<ExprId, Expr>,
    pub patterns: Table<PatternId, Pattern>,
    pub types: Table<TypeId, Type>,
    pub names: Table<NameId, Name>,
    pub bindings: Table<BindingId, Binding>,
}

/// Every `Option` here is `Some` in a whole declaration, unless it says otherwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DeclarationKind {
    /// `body` is also `None`, and `parameters` empty, where the [`Depth`] leaves bodies out.
    Value {
        annotation: Option<Annotation>,
        parameters: List<PatternId>,
        body: Option<ExprId>,
    },
    Alias {
        parameters: List<NameId>,
        body: Option<TypeId>,
    },
    /// Each constructor is a [`TypeKind::Named`] without a qualifier: its name, applied to its arguments.
    /// A broken custom type lists every name that looks like a constructor, and its arguments are not to be trusted.
    Custom {
        parameters: List<NameId>,
        constructors: List<TypeId>,
    },
    Port {
        annotation: Option<TypeId>,
    },
    Infix {
        associativity: Associativity,
        precedence: u8,
        function: Name,
    },
    /// No parser gives this. It stands for the module's header, with what that of an effect module provides.
    Header {
        values: List<NameId>,
    },
    /// Broken before its kind showed.
    #[default]
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Annotation {
    /// The name before the colon.
    pub name: NameId,
    pub body: TypeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Left,
    Right,
    Non,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

/// A name with the module or alias before it, such as `Json.Decode` and `map`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Qualified {
    pub qualifier: Option<Symbol>,
    pub name: Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExprKind {
    Int,
    Float,
    Char,
    String,
    Unit,
    Variable(Qualified),
    Constructor(Qualified),
    /// `(+)`, or an operator within a chain.
    Operator(Symbol),
    /// `.field`
    Accessor(Symbol),
    Access {
        record: ExprId,
        field: Name,
    },
    Negate(ExprId),
    Parenthesised(ExprId),
    Call {
        function: ExprId,
        arguments: List<ExprId>,
    },
    /// `rest.pairs()` gives each [`ExprKind::Operator`] with the operand after it.
    Chain {
        first: ExprId,
        rest: List<ExprId>,
    },
    Lambda {
        parameters: List<PatternId>,
        body: ExprId,
    },
    /// `arms.pairs()` gives each condition with its branch; `else if` adds an arm.
    If {
        arms: List<ExprId>,
        otherwise: ExprId,
    },
    Case {
        subject: ExprId,
        patterns: List<PatternId>,
        branches: List<ExprId>,
    },
    Let {
        bindings: List<BindingId>,
        body: ExprId,
    },
    List(List<ExprId>),
    /// Two parts or more. More than three is for name resolution to refuse.
    Tuple(List<ExprId>),
    Record {
        fields: List<NameId>,
        values: List<ExprId>,
    },
    /// `record` is an [`ExprKind::Variable`].
    Update {
        record: ExprId,
        fields: List<NameId>,
        values: List<ExprId>,
    },
    /// The inputs of a GLSL block, each name once for each storage.
    Shader {
        inputs: List<BindingId>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    pub kind: BindingKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindingKind {
    Define {
        name: NameId,
        annotation: Option<Annotation>,
        parameters: List<PatternId>,
        body: ExprId,
    },
    Destructure {
        pattern: PatternId,
        body: ExprId,
    },
    /// Only in a shader, which holds nothing else.
    ShaderInput {
        name: Symbol,
        storage: Storage,
        glsl_type: GlslType,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Attribute,
    Uniform,
    Varying,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlslType {
    Int,
    Float,
    Vec2,
    Vec3,
    Vec4,
    Mat4,
    Texture,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

/// Parentheses around a pattern leave no node, and are not part of its span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternKind {
    Wildcard,
    Variable(Symbol),
    Literal(Literal),
    Unit,
    /// Two parts or more.
    Tuple(List<PatternId>),
    List(List<PatternId>),
    /// `a :: b :: tail`, with one head or more.
    Cons {
        heads: List<PatternId>,
        tail: PatternId,
    },
    Record(List<NameId>),
    Constructor {
        name: Qualified,
        name_span: Span,
        arguments: List<PatternId>,
    },
    Alias {
        pattern: PatternId,
        name: Name,
    },
}

/// The value of a literal pattern: `16` equals `0x10`. As in the compiler, an escape in a string equals any other
/// escape for the same character, but not that character written plainly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Int(u64),
    Char(u32),
    String(Symbol),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

/// Parentheses around a type leave no node, and are not part of its span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeKind {
    Variable(Symbol),
    Unit,
    Named {
        name: Qualified,
        name_span: Span,
        arguments: List<TypeId>,
    },
    /// `a -> b -> result`, with one parameter or more.
    Function {
        parameters: List<TypeId>,
        result: TypeId,
    },
    /// Two parts or more.
    Tuple(List<TypeId>),
    Record {
        extension: Option<NameId>,
        fields: List<NameId>,
        types: List<TypeId>,
    },
}

macro_rules! nodes {
    ($($id:ident => $node:ident in $table:ident,)*) => {$(
        id!(pub $id);

        impl Index<$id> for Declaration {
            type Output = $node;

            #[inline]
            fn index(&self, id: $id) -> &$node {
                &self.tree.$table[id]
            }
        }

        impl Index<List<$id>> for Declaration {
            type Output = [$node];

            #[inline]
            fn index(&self, list: List<$id>) -> &[$node] {
                list.run.of(self.tree.$table.rows())
            }
        }
    )*};
}

nodes! {
    ExprId => Expr in exprs,
    PatternId => Pattern in patterns,
    TypeId => Type in types,
    NameId => Name in names,
    BindingId => Binding in bindings,
}

/// Siblings, which stand next to each other in their table. `declaration[list]` is the slice of their nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct List<I> {
    run: Run,
    id: PhantomData<fn(I)>,
}

impl<I> Default for List<I> {
    fn default() -> Self {
        Run::default().into()
    }
}

impl<I> From<Run> for List<I> {
    #[inline]
    fn from(run: Run) -> Self {
        List { run, id: PhantomData }
    }
}

impl<I: Id> List<I> {
    #[inline]
    pub fn len(self) -> usize {
        self.run.len as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.run.len == 0
    }

    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone {
        self.run.range().map(I::new)
    }

    pub fn contains(self, id: I) -> bool {
        self.run.range().contains(&id.index())
    }

    /// The first with the second, the third with the fourth, and so on.
    #[inline]
    pub fn pairs(self) -> impl DoubleEndedIterator<Item = (I, I)> + ExactSizeIterator + Clone {
        self.run.range().step_by(2).map(|index| (I::new(index), I::new(index + 1)))
    }
}

impl std::fmt::Display for Qualified {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.qualifier {
            Some(qualifier) => write!(formatter, "{qualifier}.{}", self.name),
            None => write!(formatter, "{}", self.name),
        }
    }
}
