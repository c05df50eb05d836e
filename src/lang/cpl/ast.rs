//! The tree of one top-level statement. Places are token numbers within the statement, so moving it changes nothing.

use super::types::Type;
use crate::base::id::{Table, id};
use crate::base::symbol::Symbol;
use crate::base::tokens::Place;

id!(
    /// An expression, or a name where it is declared.
    pub NodeId
);

#[derive(Debug)]
pub struct Tree {
    pub nodes: Table<NodeId, Node>,
    pub root: Command,
    /// Where the type `general` is written.
    pub generals: Vec<Place>,
}

#[derive(Debug)]
pub struct Node {
    pub expression: Expression,
    pub place: Place,
}

#[derive(Debug)]
pub enum Expression {
    Constant(Constant),
    Name(Symbol),
    Structure(Vec<NodeId>),
    Conditional {
        condition: NodeId,
        arms: [NodeId; 2],
    },
    Application {
        callee: NodeId,
        argument: Option<NodeId>,
    },
    ValueOf(Box<Command>),
    Negation(NodeId),
    /// `resolved` is the type in `real+`; `token` is the operator's own.
    Operation {
        operator: Operator,
        resolved: Option<Type>,
        token: usize,
        operands: [NodeId; 2],
    },
    Transfer {
        from: Type,
        to: Type,
        operand: NodeId,
    },
}

#[derive(Debug)]
pub struct Constant {
    pub literal: Literal,
    pub text: Symbol,
    /// The type in `index 1`.
    pub written: Option<Type>,
    /// Its place without any brackets around it.
    pub bare: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Whole,
    Decimal,
    Truth,
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Equal,
    Less,
    Greater,
}

impl Operator {
    pub fn compares(self) -> bool {
        matches!(self, Operator::Equal | Operator::Less | Operator::Greater)
    }

    /// Whether whole operands can give a fraction, as in `2 ** i`.
    pub fn makes_fractions(self) -> bool {
        matches!(self, Operator::Divide | Operator::Power)
    }
}

#[derive(Debug)]
pub enum Command {
    /// The definitions that `and` joins.
    Declaration {
        recursive: bool,
        definitions: Vec<Definition>,
    },
    Assignment {
        target: NodeId,
        value: NodeId,
    },
    If {
        condition: NodeId,
        then: Box<Command>,
    },
    Result {
        keyword: Place,
        value: NodeId,
    },
    Call {
        callee: NodeId,
        argument: Option<NodeId>,
    },
    Block(Vec<Command>),
}

#[derive(Debug)]
pub enum Definition {
    Given(Vec<(NodeId, Type)>),
    /// `names` is a name, or a structure of them.
    Value {
        names: NodeId,
        value: NodeId,
    },
    Function {
        name: NodeId,
        parameters: Vec<(NodeId, Type)>,
        body: NodeId,
    },
    Routine {
        name: NodeId,
        parameters: Vec<(NodeId, Type)>,
        body: Command,
    },
}
