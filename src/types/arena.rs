//! The nodes that types are made of.

use super::scheme::AliasId;
use super::store::ConstraintId;
use crate::base::id::{Run, Table, id};
use crate::base::symbol::Symbol;

id! {
    /// A node of one [`Arena`]. A greater id is a younger node.
    pub TypeId
}

/// How many local definitions enclose a place. A top-level body is at depth 0.
pub type Depth = u16;

/// The anchor of a variable that no parameter leads to.
pub const UNANCHORED: Depth = Depth::MAX;

/// What a variable demands of the type that it stands for, or what a type constructor can serve as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(u8);

impl Kind {
    pub const ANY: Kind = Kind(0);
    pub const COMPARABLE: Kind = Kind(1);
    pub const APPENDABLE: Kind = Kind(2);
    pub const COMPAPPEND: Kind = Kind(1 | 2);
    pub const NUMBER: Kind = Kind(1 | 4);

    pub fn serves_as(self, demand: Kind) -> bool {
        self.0 & demand.0 == demand.0
    }

    /// The kind that demands both, if any type has it.
    pub fn meet(self, other: Kind) -> Option<Kind> {
        let both = Kind(self.0 | other.0);
        (!(both.serves_as(Kind::NUMBER) && both.serves_as(Kind::APPENDABLE))).then_some(both)
    }

    /// What this kind demands of a constructor's arguments: a list is comparable only if its items are.
    pub fn of_arguments(self) -> Kind {
        Kind(self.0 & Kind::COMPARABLE.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// A function: its parts are the parameter and the result.
    Arrow,
    /// A type constructor, known by a name that is unique in the program.
    Named(Symbol, Kind),
    /// An alias applied to its arguments. It keeps its name until unification has to look inside.
    Alias(AliasId),
    /// A row. Its parts are sorted by label, and a first part without a label stands for the other fields.
    Record,
}

/// An argument of a type constructor, or a field of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    pub label: Symbol,
    pub ty: TypeId,
}

impl From<TypeId> for Part {
    fn from(ty: TypeId) -> Part {
        Part { label: Symbol::EMPTY, ty }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub kind: Kind,
    /// The least depth of a parameter, or of a definition being inferred, that is known to lead here. The variable
    /// is non-generic in every local definition declared at that depth or deeper.
    pub anchor: Depth,
    pub binding: Option<TypeId>,
    /// The constraint that made the binding and can take it back. Bindings of phase one have none.
    pub owner: Option<ConstraintId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Variable(Variable),
    /// A variable of an annotation, which equals only itself. `anchor` is the depth of the annotated body.
    Rigid {
        name: Symbol,
        kind: Kind,
        anchor: Depth,
    },
    /// `ground` says that no variable, rigid or not, lies below, so walks can stop here.
    Applied {
        head: Head,
        parts: Run,
        ground: bool,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arena {
    pub nodes: Table<TypeId, Node>,
    pub parts: Vec<Part>,
}

impl Arena {
    pub fn with_capacity(nodes: usize) -> Arena {
        Arena { nodes: Vec::with_capacity(nodes).into(), parts: Vec::with_capacity(nodes) }
    }

    /// A copy in which every id means the same, with room for `more` nodes.
    pub fn with_room(&self, more: usize) -> Arena {
        let mut nodes = Vec::with_capacity(self.nodes.len() + more);
        let mut parts = Vec::with_capacity(self.parts.len() + more);
        nodes.extend_from_slice(self.nodes.rows());
        parts.extend_from_slice(&self.parts);
        Arena { nodes: nodes.into(), parts }
    }

    #[inline]
    pub fn node(&self, ty: TypeId) -> Node {
        self.nodes[ty]
    }

    /// Whether `ty` is a variable that demands nothing. It follows no binding.
    pub fn is_anything(&self, ty: TypeId) -> bool {
        matches!(self.node(ty), Node::Variable(Variable { kind: Kind::ANY, .. }))
    }

    #[inline]
    pub fn parts(&self, parts: Run) -> &[Part] {
        parts.of(&self.parts)
    }

    /// A record's fields, and the type that stands for the others unless it is closed.
    #[inline]
    pub fn fields(&self, parts: Run) -> (&[Part], Option<TypeId>) {
        match self.parts(parts) {
            [rest, fields @ ..] if rest.label == Symbol::EMPTY => (fields, Some(rest.ty)),
            fields => (fields, None),
        }
    }

    pub fn nodes(&self) -> &[Node] {
        self.nodes.rows()
    }

    #[inline]
    pub fn variable(&mut self, kind: Kind) -> TypeId {
        self.nodes.push(Node::Variable(Variable { kind, anchor: UNANCHORED, binding: None, owner: None }))
    }

    pub fn rigid(&mut self, name: Symbol, kind: Kind) -> TypeId {
        self.nodes.push(Node::Rigid { name, kind, anchor: UNANCHORED })
    }

    #[inline]
    pub fn apply(&mut self, head: Head, parts: impl IntoIterator<Item = impl Into<Part>>) -> TypeId {
        let parts = Run::append(&mut self.parts, parts.into_iter().map(Into::into));
        let ground = self
            .parts(parts)
            .iter()
            .all(|part| matches!(self.nodes[part.ty], Node::Applied { ground: true, .. }));
        self.nodes.push(Node::Applied { head, parts, ground })
    }

    pub fn constant(&mut self, head: Head) -> TypeId {
        self.apply(head, None::<Part>)
    }

    #[inline]
    pub fn arrow(&mut self, parameter: TypeId, result: TypeId) -> TypeId {
        self.apply(Head::Arrow, [parameter, result])
    }

    #[inline]
    pub fn function(
        &mut self,
        parameters: impl DoubleEndedIterator<Item = TypeId>,
        result: TypeId,
    ) -> TypeId {
        parameters.rfold(result, |result, parameter| self.arrow(parameter, result))
    }

    /// A record of `fields`, in any order. Of two with one label, the first counts.
    pub fn record(&mut self, fields: impl IntoIterator<Item = Part>, rest: Option<TypeId>) -> TypeId {
        let mut parts: smallvec::SmallVec<[Part; 8]> =
            rest.map(Part::from).into_iter().chain(fields).collect();
        parts.sort_by_key(|part| part.label);
        parts.dedup_by_key(|part| part.label);
        self.apply(Head::Record, parts)
    }
}
