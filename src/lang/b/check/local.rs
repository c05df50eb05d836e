//! The local requirement of one line (section 4.1), and the external requirement that a call of a unit takes on.

use std::fmt;
use std::sync::Arc;

use crate::base::limits;
use crate::base::symbol::Symbol;
use crate::lang::b::syntax::{self, Key, Operation, Variable};
use crate::lang::b::types::{Atom, Cell, Failure, Label, Polytype, Scratch};

/// The variables of a unit that its callers supply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interface {
    pub unit: Key,
    pub parameters: u32,
    /// Those that it shares or inherits, in order.
    pub shared: Vec<Symbol>,
}

impl Interface {
    /// The parameters, then the result of a function, then the shared variables.
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        let formals = (0..self.formals() as u32).map(|index| Variable::Formal(self.unit, index));
        formals.chain(self.shared.iter().copied().map(Variable::Shared))
    }

    fn formals(&self) -> usize {
        self.parameters as usize + usize::from(self.unit.sort.has_result())
    }
}

/// An external requirement: one type for each variable of an interface.
#[derive(Debug, PartialEq, Eq)]
pub struct Requirement {
    pub interface: Interface,
    pub polytype: Polytype,
}

impl Requirement {
    pub fn new(interface: Interface, internal: &Label) -> Requirement {
        Requirement { polytype: internal.project(interface.variables()), interface }
    }

    pub fn with_polytype(&self, polytype: Polytype) -> Arc<Requirement> {
        Arc::new(Requirement { interface: self.interface.clone(), polytype })
    }

    /// The equations of a call whose operands and result are `actuals`. The shared variables come first, so that a
    /// clash between one of them and an operand is blamed on what the user wrote.
    pub fn bind(&self, scratch: &mut Scratch, actuals: &[(Subject, Cell)]) -> Vec<(Subject, Cell, Cell)> {
        let copy = scratch.store.instantiate(&self.polytype);
        let (formals, shared) = copy.split_at(self.interface.formals());
        let shared = self.interface.shared.iter().zip(shared).map(|(&name, &expected)| {
            (Subject::Shared(name), expected, scratch.variable(Variable::Shared(name)))
        });
        let operands = actuals.iter().zip(formals);
        shared.chain(operands.map(|(&(subject, actual), &formal)| (subject, formal, actual))).collect()
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let types = self.polytype.texts();
        let (formals, shared) = types.split_at(self.interface.formals());
        let (parameters, result) = formals.split_at(self.interface.parameters as usize);
        let own = joined([parameters.join(", "), result.concat()], " -> ");
        let shared = self.interface.shared.iter().zip(shared).map(|(name, text)| format!("{name}: {text}"));
        let shared = joined(shared, ", ");
        let whole = if shared.is_empty() { own } else { joined([own, format!("shared {shared}")], "; ") };
        formatter.write_str(if whole.is_empty() { "()" } else { &whole })
    }
}

fn joined(texts: impl IntoIterator<Item = String>, separator: &str) -> String {
    texts.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join(separator)
}

/// How a call is read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Callee {
    /// It requires nothing.
    Withdrawn,
    /// It takes on a fresh copy of the requirement.
    Polymorphic(Arc<Requirement>),
    /// Its operands have the very types of the unit's parameters, as in the overstringent variant of section 5.3.
    Monomorphic,
}

/// All that a line's local requirement depends on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leaf {
    pub operations: Arc<[Operation]>,
    /// One for each call among them.
    pub callees: Vec<Callee>,
}

/// What an equation is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The expression that this operation completes.
    Operand(usize),
    Shared(Symbol),
}

#[derive(Clone, Copy)]
pub struct Equation {
    pub operation: usize,
    pub subject: Subject,
    pub expected: Cell,
    pub inferred: Cell,
}

/// A withdrawn call, which an iteration can take up.
pub struct Site {
    /// Its place among the calls of its line.
    pub ordinal: usize,
    pub operation: usize,
    pub unit: Key,
    pub actuals: Vec<(Subject, Cell)>,
}

impl Leaf {
    pub fn new(operations: &Arc<[Operation]>, callee: impl Fn(Key) -> Callee) -> Leaf {
        let callees = syntax::calls(operations).map(|(_, unit)| callee(unit)).collect();
        Leaf { operations: Arc::clone(operations), callees }
    }

    /// The requirement that the call at `operation` takes on.
    pub fn requirement_at(&self, operation: usize) -> Option<Arc<Requirement>> {
        match syntax::calls(&self.operations).zip(&self.callees).find(|(call, _)| call.0 == operation)? {
            (_, Callee::Polymorphic(requirement)) => Some(Arc::clone(requirement)),
            (_, Callee::Withdrawn | Callee::Monomorphic) => None,
        }
    }

    /// Whether the copies that its calls need would exceed the limit on types. It then requires nothing.
    pub fn is_oversized(&self) -> bool {
        let size = |callee: &Callee| match callee {
            Callee::Polymorphic(requirement) => requirement.polytype.size(),
            Callee::Withdrawn | Callee::Monomorphic => 0,
        };
        self.callees.iter().map(size).sum::<usize>() > limits::TYPE_NODES
    }

    /// The local requirement, with the temporaries projected away.
    pub fn label(&self) -> Label {
        match self.refine(Label::Free) {
            (label, Ok(())) => label,
            (_, Err(_)) => Label::Clash,
        }
    }

    /// The meet of `context` and the local requirement as section 3.3 has it: error types mark the clashes, and
    /// one that was there before absorbs whatever it meets without a new failure.
    pub fn refine(&self, context: Label) -> (Label, Result<(), Failure>) {
        let mut scratch = Scratch::over(context);
        self.impose(&mut scratch);
        scratch.finish()
    }

    /// Unifies all its equations, and returns its withdrawn calls.
    pub fn impose(&self, scratch: &mut Scratch) -> Vec<Site> {
        let (equations, sites) = self.equations(scratch);
        for equation in equations {
            scratch.store.unify(equation.expected, equation.inferred);
        }
        sites
    }

    /// Its equations, innermost first, and its withdrawn calls. Nothing is unified yet.
    pub fn equations(&self, scratch: &mut Scratch) -> (Vec<Equation>, Vec<Site>) {
        let mut equations = Vec::new();
        let mut sites = Vec::new();
        let mut stack = Vec::<(Subject, Cell)>::new();
        let mut callees = self.callees.iter().enumerate();
        let operations = if self.is_oversized() { &[] } else { &*self.operations };
        for (index, &operation) in operations.iter().enumerate() {
            let this = Subject::Operand(index);
            let mut equate = |(subject, expected, inferred)| {
                equations.push(Equation { operation: index, subject, expected, inferred });
            };
            let result = match operation {
                Operation::Variable(variable) => Some(scratch.variable(variable)),
                Operation::Compound(fields) => {
                    let fields = stack.drain(stack.len() - fields as usize..).map(|(_, cell)| cell);
                    Some(scratch.store.add(Atom::Compound, fields))
                }
                Operation::Builtin(builtin) => {
                    let formals = scratch.store.instantiate(&builtin.requirement);
                    let actuals = stack.drain(stack.len() - builtin.operands..).zip(&formals);
                    let pairs = actuals.map(|((subject, actual), &formal)| (subject, formal, actual));
                    if builtin.backwards {
                        pairs.rev().for_each(equate)
                    } else {
                        pairs.for_each(equate)
                    }
                    formals.get(builtin.operands).copied()
                }
                Operation::Call { unit, operands } => {
                    let mut actuals = stack.split_off(stack.len() - operands as usize);
                    let result = unit.sort.has_result().then(|| scratch.store.fresh());
                    actuals.extend(result.map(|result| (this, result)));
                    match callees.next().expect("a leaf has a callee for each call") {
                        (ordinal, Callee::Withdrawn) => {
                            sites.push(Site { ordinal, operation: index, unit, actuals })
                        }
                        (_, Callee::Polymorphic(requirement)) => {
                            requirement.bind(scratch, &actuals).into_iter().for_each(equate);
                        }
                        (_, Callee::Monomorphic) => {
                            for (position, (subject, actual)) in (0..).zip(actuals) {
                                equate((subject, scratch.variable(Variable::Formal(unit, position)), actual));
                            }
                        }
                    }
                    result
                }
            };
            stack.extend(result.map(|result| (this, result)));
        }
        (equations, sites)
    }
}
