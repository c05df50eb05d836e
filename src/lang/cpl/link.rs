//! Links every identifier to its declaration, and records where each node's type comes from. The result is what the
//! rules in `rules/cpl/types.rs` look up.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ast::{Command, Definition, Expression, Literal, NodeId, Operator, Tree};
use super::order::Order;
use super::problem::{MISUSED, Problem};
use super::types::{Kind, Type};
use crate::base::diagnostic::codes::DUPLICATE;
use crate::base::id::{Table, id};
use crate::base::symbol::Symbol;

id!(
    /// One of the statement's own definitions, or the whole of a command: what a round evaluates or skips.
    pub ClauseId
);
id!(
    /// A function or value under `rec`, at any depth.
    pub RecursionId
);

#[derive(Debug, Default)]
pub struct Links {
    pub forms: Table<NodeId, Form>,
    /// For each node, the nodes whose type comes from its own, and which of their inputs it is.
    pub readers: Table<NodeId, SmallVec<[(NodeId, u32); 1]>>,
    /// For each clause, its nodes that have no inputs.
    pub leaves: Table<ClauseId, Vec<NodeId>>,
    pub recursions: Table<RecursionId, Recursion>,
    pub recursion_of_body: FxHashMap<NodeId, RecursionId>,
    /// The declaration of each identifier that has one within the statement.
    pub declarations: FxHashMap<NodeId, NodeId>,
    /// The other identifiers, in source order.
    pub free: Vec<(Symbol, NodeId)>,
    /// The names that later statements see.
    pub declared: Vec<(Symbol, NodeId)>,
    pub problems: Vec<Problem>,
}

/// Where a node's type comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Known(Type),
    Free(Symbol),
    /// A recursive name, which has the type of the latest approximation.
    Recursive(RecursionId),
    /// A use of a name, or the name that a value is given.
    Same,
    /// Several names, in this shape, that share out a value.
    Spread(Type),
    Component(usize),
    /// A function with this domain, whose input is its body.
    Function(Type),
    Application,
    Negation,
    /// A conditional or a `value of` block, with its arms or results.
    Choice(Arc<[NodeId]>),
    Structure(usize),
    Operation(Operator),
}

impl Form {
    /// How many inputs are joined, if it is a choice, a structure or an operation.
    pub fn inputs(&self) -> usize {
        match self {
            Form::Choice(arms) => arms.len(),
            Form::Structure(width) => *width,
            _ => 2,
        }
    }

    pub fn is_comparison(&self) -> bool {
        matches!(self, Form::Operation(operator) if operator.compares())
    }
}

#[derive(Debug)]
pub struct Recursion {
    pub name: NodeId,
    /// `None` for a value.
    pub domain: Option<Type>,
    pub body: NodeId,
    /// The clauses that mention it, its own among them.
    pub clauses: Vec<ClauseId>,
}

impl Recursion {
    /// The type of the name, given an approximation to the type of the body.
    pub fn type_given(&self, approximation: &Type) -> Type {
        match &self.domain {
            Some(domain) => Type::function(domain.clone(), approximation.clone()).limited(),
            None => approximation.clone(),
        }
    }
}

pub fn link(tree: &Tree, order: &Order) -> Links {
    let mut links = Links {
        forms: tree.nodes.ids().map(|_| Form::Known(Type::Unknown)).collect(),
        readers: tree.nodes.ids().map(|_| SmallVec::new()).collect(),
        ..Links::default()
    };
    let clause = links.leaves.push(Vec::new());
    let mut linker =
        Linker { tree, order, links, clause, scope: FxHashMap::default(), bound: Vec::new(), results: None };
    match &tree.root {
        Command::Declaration { recursive, definitions } => linker.declaration(*recursive, definitions, true),
        command => linker.command(command),
    }
    Links { declared: linker.bound, ..linker.links }
}

struct Linker<'a> {
    tree: &'a Tree,
    order: &'a Order,
    links: Links,
    clause: ClauseId,
    /// The declarations of each name that are in scope, the innermost last, and all of them in order.
    scope: FxHashMap<Symbol, Vec<NodeId>>,
    bound: Vec<(Symbol, NodeId)>,
    /// The results of the enclosing `value of`, if there is one.
    results: Option<Vec<NodeId>>,
}

impl Linker<'_> {
    fn command(&mut self, command: &Command) {
        match command {
            Command::Declaration { recursive, definitions } => {
                self.declaration(*recursive, definitions, false)
            }
            Command::Assignment { target, value } => self.expressions([target, value]),
            Command::If { condition, then } => {
                self.expression(*condition);
                self.scoped(&[], |linker| linker.command(then));
            }
            Command::Result { keyword, value } => {
                self.expression(*value);
                match &mut self.results {
                    Some(results) => results.push(*value),
                    None => self.links.problems.push(Problem::new(
                        MISUSED,
                        *keyword,
                        "`result is` has no `value of` block around it to give a value to",
                    )),
                }
            }
            Command::Call { callee, argument } => self.expressions([callee].into_iter().chain(argument)),
            Command::Block(commands) => {
                self.scoped(&[], |linker| commands.iter().for_each(|command| linker.command(command)));
            }
        }
    }

    fn declaration(&mut self, recursive: bool, definitions: &[Definition], top_level: bool) {
        let mut names = Vec::new();
        let mut clauses = Vec::new();
        for definition in definitions {
            if top_level {
                self.clause = self.links.leaves.push(Vec::new());
            }
            clauses.push(self.clause);
            self.heading(definition, recursive, &mut names);
        }
        if recursive {
            self.bind(&names);
        }
        for (definition, clause) in definitions.iter().zip(clauses) {
            self.clause = clause;
            match definition {
                Definition::Given(_) => {}
                Definition::Value { value, .. } => self.expression(*value),
                Definition::Function { parameters, body, .. } => {
                    self.scoped(parameters, |linker| linker.expression(*body));
                }
                Definition::Routine { parameters, body, .. } => {
                    let outer = self.results.take();
                    self.scoped(parameters, |linker| linker.command(body));
                    self.results = outer;
                }
            }
        }
        if !recursive {
            self.bind(&names);
        }
    }

    /// Says where the types of a definition's names come from, and adds them to `names`.
    fn heading(&mut self, definition: &Definition, recursive: bool, names: &mut Vec<NodeId>) {
        let domain = |parameters: &[(NodeId, Type)]| {
            Type::domain(parameters.iter().map(|(_, declared)| declared.clone()).collect())
        };
        let (name, domain, body) = match definition {
            Definition::Given(given) => return names.extend(self.with_written_types(given)),
            Definition::Routine { name, parameters, .. } => {
                let routine = Type::compound(Kind::Routine, vec![domain(parameters)]);
                return names.extend(self.with_written_types(&[(*name, routine)]));
            }
            Definition::Value { names, value } => (*names, None, *value),
            Definition::Function { name, parameters, body } => (*name, Some(domain(parameters)), *body),
        };
        let shape = self.shape(name, names);
        if recursive {
            let recursion = self.links.recursions.push(Recursion { name, domain, body, clauses: Vec::new() });
            self.links.recursion_of_body.insert(body, recursion);
            self.define(name, Form::Recursive(recursion), &[]);
        } else if let Some(domain) = domain {
            self.define(name, Form::Function(domain), &[body]);
        } else {
            self.define(name, if shape == Type::Unknown { Form::Same } else { Form::Spread(shape) }, &[body]);
        }
    }

    fn shape(&mut self, node: NodeId, names: &mut Vec<NodeId>) -> Type {
        let Expression::Structure(components) = &self.tree.nodes[node].expression else {
            names.push(node);
            return Type::Unknown;
        };
        Type::structure(components.iter().enumerate().map(|(index, &component)| {
            self.define(component, Form::Component(index), &[node]);
            self.shape(component, names)
        }))
    }

    fn with_written_types(&mut self, names: &[(NodeId, Type)]) -> Vec<NodeId> {
        for (name, written) in names {
            self.define(*name, Form::Known(written.clone()), &[]);
        }
        names.iter().map(|(name, _)| *name).collect()
    }

    fn expressions<'n>(&mut self, nodes: impl IntoIterator<Item = &'n NodeId>) {
        for &node in nodes {
            self.expression(node);
        }
    }

    fn expression(&mut self, node: NodeId) {
        match &self.tree.nodes[node].expression {
            Expression::Constant(constant) => {
                let own = || self.order.of_literal(constant.literal, constant.text.as_str());
                self.define(node, Form::Known(constant.written.clone().unwrap_or_else(own)), &[]);
            }
            Expression::Name(name) => self.identifier(node, *name),
            Expression::Structure(components) => {
                self.expressions(components);
                self.define(node, Form::Structure(components.len()), components);
            }
            Expression::Conditional { condition, arms } => {
                self.expressions([condition].into_iter().chain(arms));
                self.define(node, Form::Choice(arms[..].into()), arms);
            }
            Expression::Application { callee, argument } => {
                self.expressions([callee].into_iter().chain(argument));
                self.define(node, Form::Application, &[*callee]);
            }
            Expression::ValueOf(block) => {
                let outer = self.results.replace(Vec::new());
                self.command(block);
                let results = std::mem::replace(&mut self.results, outer).unwrap_or_default();
                if results.is_empty() {
                    let message = "this `value of` block has no `result is`, so it has no value";
                    self.links.problems.push(Problem::new(MISUSED, self.tree.nodes[node].place, message));
                    self.define(node, Form::Known(Type::Unknown), &[]);
                } else {
                    self.define(node, Form::Choice(results[..].into()), &results);
                }
            }
            Expression::Negation(operand) => {
                self.expression(*operand);
                self.define(node, Form::Negation, &[*operand]);
            }
            Expression::Operation { operator, resolved, operands, .. } => {
                self.expressions(operands);
                match resolved {
                    None => self.define(node, Form::Operation(*operator), operands),
                    Some(_) if operator.compares() => {
                        self.define(node, Form::Known(self.order.least(Literal::Truth)), &[]);
                    }
                    Some(resolved) => self.define(node, Form::Known(resolved.clone()), &[]),
                }
            }
            Expression::Transfer { to, operand, .. } => {
                self.expression(*operand);
                self.define(node, Form::Known(to.clone()), &[]);
            }
        }
    }

    fn identifier(&mut self, node: NodeId, name: Symbol) {
        let Some(&declaration) = self.scope.get(&name).and_then(|declarations| declarations.last()) else {
            self.links.free.push((name, node));
            return self.define(node, Form::Free(name), &[]);
        };
        self.links.declarations.insert(node, declaration);
        match &self.links.forms[declaration] {
            // A copy of the form keeps this clause independent of the one that declares the name.
            form @ (Form::Known(_) | Form::Recursive(_)) => self.define(node, form.clone(), &[]),
            _ => self.define(node, Form::Same, &[declaration]),
        }
    }

    fn define(&mut self, node: NodeId, form: Form, inputs: &[NodeId]) {
        if let Form::Recursive(recursion) = form {
            self.links.recursions[recursion].clauses.push(self.clause);
        }
        if inputs.is_empty() {
            self.links.leaves[self.clause].push(node);
        }
        for (index, &input) in (0..).zip(inputs) {
            self.links.readers[input].push((node, index));
        }
        self.links.forms[node] = form;
    }

    /// Brings names that are declared together into scope.
    fn bind(&mut self, names: &[NodeId]) {
        let mut seen = FxHashMap::default();
        for &node in names {
            let Expression::Name(name) = self.tree.nodes[node].expression else { continue };
            let place = self.tree.nodes[node].place;
            if let Some(first) = seen.insert(name, place) {
                let problem = Problem::new(DUPLICATE, place, format!("`{name}` is declared twice at once"));
                self.links.problems.push(problem.with_label(first, "it is also declared here"));
            } else {
                self.scope.entry(name).or_default().push(node);
                self.bound.push((name, node));
            }
        }
    }

    fn scoped(&mut self, parameters: &[(NodeId, Type)], inside: impl FnOnce(&mut Self)) {
        let outer = self.bound.len();
        let parameters = self.with_written_types(parameters);
        self.bind(&parameters);
        inside(self);
        for (name, _) in self.bound.drain(outer..) {
            self.scope.entry(name).or_default().pop();
        }
    }
}
