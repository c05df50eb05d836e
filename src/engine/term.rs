//! Core terms: what a front end lowers a definition to. Patterns are terms too, since they are typed alike.
//!
//! A term holds no position and no meaning of a free identifier, so neither can be a reason to repeat phase one.

use std::ops::Range;

use crate::base::graph;
use crate::base::id::{Id, Run, Table, id};
use crate::base::symbol::Symbol;
use crate::rules::schema::Form;
pub use crate::rules::schema::{TermId, UseId};
use crate::types::{Arena, Depth, Head, Scheme, TypeId};

id! {
    /// A name that one [`Body`] binds: a parameter, a local definition, or a name that the body defines.
    pub LocalId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// A literal or a primitive.
    Primitive(&'static Scheme),
    /// A literal whose type is in [`Body::types`].
    Known(TypeId),
    /// Something that constrains nothing: a wildcard, or what is left of a mistake.
    Unknown,
    Free(UseId),
    Local(LocalId),
    /// A field's name, as a child of `Access`, `Record` or `Fields`.
    Label(Symbol),
    /// The function that takes a field from a record.
    Accessor(Symbol),
    Apply {
        function: TermId,
        arguments: Run,
    },
    Infix {
        left: TermId,
        operator: TermId,
        right: TermId,
    },
    Lambda {
        parameters: Run,
        body: TermId,
    },
    /// Conditions and their branches in turn, then the last branch.
    If(Run),
    /// `arms` holds patterns and their branches in turn.
    Case {
        subject: TermId,
        arms: Run,
    },
    /// `bindings` is a run of [`Body::bindings`].
    Let {
        bindings: Run,
        body: TermId,
    },
    Tuple(Run),
    List(Run),
    /// Exactly these fields: labels and values in turn.
    Record(Run),
    /// At least these fields: an update of `record`, or without one a pattern.
    Fields {
        record: Option<TermId>,
        fields: Run,
    },
    Access {
        record: TermId,
        label: TermId,
    },
    /// The pattern that binds a name.
    Bind(LocalId),
    /// A `Bind` with a declared type, which is in [`Body::types`].
    Annotated {
        name: TermId,
        ty: TypeId,
    },
    /// Two patterns for one value.
    Both(TermId, TermId),
    /// In a residue that is a body again: `term`, in a context that expects `ty`.
    Expecting {
        term: TermId,
        ty: TypeId,
    },
    /// In a residue: a use of a local definition that has the type `ty` and is declared at `depth`.
    Instance {
        ty: TypeId,
        depth: Depth,
    },
    /// In a residue: a term that has this type, without its parts.
    Shape(Shape, TypeId),
}

/// The terms that are no atoms but give a constraint of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Lambda,
    Tuple,
    List,
}

impl Term {
    pub fn is_atom(self) -> bool {
        use Term::{Accessor, Free, Known, Label, Local, Primitive};
        matches!(self, Primitive(_) | Known(_) | Free(_) | Local(_) | Label(_) | Accessor(_))
    }

    /// What sort of constraint it gives, if it is a term that can give one.
    pub fn form(self) -> Option<Form> {
        Some(match self {
            Term::Annotated { .. } => Form::Annotation,
            Term::Lambda { .. } | Term::Shape(Shape::Lambda, _) => Form::Lambda,
            Term::Tuple(_) | Term::Shape(Shape::Tuple, _) => Form::Tuple,
            Term::List(_) | Term::Shape(Shape::List, _) => Form::List,
            Term::Record(_) | Term::Fields { .. } => Form::Record,
            Term::Instance { .. } => Form::Atom,
            term if term.is_atom() => Form::Atom,
            _ => return None,
        })
    }
}

/// The types that a language gives to conditions, lists and tuples.
#[derive(Debug, PartialEq, Eq)]
pub struct Vocabulary {
    pub truth: Scheme,
    pub list: Head,
    pub tuple: Head,
    pub unit: Head,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    pub pattern: TermId,
    pub value: TermId,
    /// Whether it is in one recursive group with the binding before it.
    pub joins_previous: bool,
}

/// A top-level definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Body {
    pub vocabulary: &'static Vocabulary,
    pub terms: Table<TermId, Term>,
    pub children: Vec<TermId>,
    /// The bindings of each `let`, each group after those it uses. The last of all is the definition itself.
    pub bindings: Vec<Binding>,
    /// Its annotations, whose rigid variables are shared as the language's scopes demand.
    pub types: Arena,
    /// The names that it defines are its first locals.
    pub names: usize,
    pub locals: usize,
    /// The term of each free identifier.
    pub uses: Table<UseId, TermId>,
}

/// A binding of a `let` as it was written.
pub struct Draft {
    pub pattern: TermId,
    pub value: TermId,
    /// The locals that it defines. Those of a `let`'s bindings follow one another.
    pub defines: Range<usize>,
    /// The terms that were added while it was lowered.
    pub terms: Range<usize>,
}

impl Body {
    /// An empty body that will define `names` names. `size` is a guess at the number of its terms.
    pub fn new(vocabulary: &'static Vocabulary, names: usize, size: usize) -> Body {
        Body {
            vocabulary,
            terms: Vec::with_capacity(size).into(),
            children: Vec::with_capacity(size / 2),
            bindings: Vec::new(),
            types: Arena::default(),
            names,
            locals: names,
            uses: Vec::with_capacity(size / 3).into(),
        }
    }

    pub fn new_local(&mut self) -> LocalId {
        self.locals += 1;
        LocalId::new(self.locals - 1)
    }

    #[inline]
    pub fn children(&self, run: Run) -> &[TermId] {
        run.of(&self.children)
    }

    /// Each name that it binds, with the term that binds it.
    pub fn binders(&self) -> impl Iterator<Item = (LocalId, TermId)> {
        self.terms.iter().filter_map(|(id, term)| match *term {
            Term::Bind(local) => Some((local, id)),
            _ => None,
        })
    }

    pub fn binder(&self, local: LocalId) -> Option<TermId> {
        self.binders().find(|&(bound, _)| bound == local).map(|(_, binder)| binder)
    }

    /// For each of the bindings of one `let`, the ones that it uses.
    pub fn dependencies(&self, drafts: &[Draft]) -> Vec<Vec<usize>> {
        let defined_by = |term: &Term| {
            let Term::Local(local) = term else { return None };
            let index = drafts.partition_point(|draft| draft.defines.end <= local.index());
            drafts.get(index)?.defines.contains(&local.index()).then_some(index)
        };
        let uses =
            |draft: &Draft| self.terms.rows()[draft.terms.clone()].iter().filter_map(defined_by).collect();
        drafts.iter().map(uses).collect()
    }

    /// Adds the bindings of one `let`. A use of an annotated one needs only the annotation, so it closes no cycle.
    pub fn add_bindings(&mut self, drafts: &[Draft], dependencies: &[Vec<usize>]) -> Run {
        let binding = |index: usize, joins_previous| {
            let Draft { pattern, value, .. } = drafts[index];
            Binding { pattern, value, joins_previous }
        };
        let is_inferred = |used: &usize| !matches!(self.terms[drafts[*used].pattern], Term::Annotated { .. });
        let arcs = |index: usize| dependencies[index].iter().copied().filter(is_inferred);
        if (0..drafts.len()).all(|index| arcs(index).all(|used| used <= index)) {
            return Run::append(&mut self.bindings, (0..drafts.len()).map(|index| binding(index, false)));
        }
        let groups = graph::components(drafts.len(), arcs);
        let ordered = groups.iter().flat_map(|group| group.iter().enumerate());
        Run::append(&mut self.bindings, ordered.map(|(place, &index)| binding(index, place > 0)))
    }

    /// Completes the body with the definition itself.
    pub fn define(&mut self, pattern: TermId, value: TermId) {
        self.bindings.push(Binding { pattern, value, joins_previous: false });
    }
}
