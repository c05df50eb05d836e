//! Hext's TYM, with Type, Settype and Uptype. It runs once, when the types are stable, and so inserts each transfer
//! and resolves each operator once.

use super::ast::{Command, Definition, Expression, Literal, NodeId, Operator, Tree};
use super::constants;
use super::infer::Inferred;
use super::link::{Form, Links};
use super::problem::{
    DYNAMIC_TYPE, LOSSY_TRANSFER, MISUSED, NO_COMMON_TYPE, NO_TRANSFER, Problem, Site, brief,
};
use super::system::{System, Transfer};
use super::types::{Kind, Type};
use crate::base::diagnostic::codes::LIMIT;
use crate::base::limits;
use crate::base::tokens::Place;
use crate::base::wording::contrasted;

#[derive(Debug, Default)]
pub struct Matched {
    /// Inner ones come before those around them.
    pub transfers: Vec<Inserted>,
    /// Each operator's token, and the type at which it works.
    pub operators: Vec<(usize, Type)>,
    pub problems: Vec<Problem>,
}

#[derive(Debug)]
pub struct Inserted {
    pub place: Place,
    pub from: Type,
    pub to: Type,
    pub transfer: Transfer,
    /// The constant that stands in `place` once the transfer has been carried out.
    pub folded: Option<String>,
}

/// Why an expression must have a type.
#[derive(Clone, Copy)]
enum Need {
    Condition,
    /// It is assigned to this target.
    Assignment(NodeId),
    /// It is passed to this function, routine or array.
    Argument(NodeId),
    /// It is the operand of an operator or of a written transfer.
    Operand,
    /// The type is a join that it took part in, or its own type in another shape.
    Join,
}

pub fn tym(tree: &Tree, links: &Links, inferred: &Inferred, system: &System) -> Matched {
    let mut matcher = Matcher { tree, links, inferred, system, matched: Matched::default() };
    matcher.command(&tree.root);
    matcher.matched
}

struct Matcher<'a> {
    tree: &'a Tree,
    links: &'a Links,
    inferred: &'a Inferred,
    system: &'a System,
    matched: Matched,
}

impl<'a> Matcher<'a> {
    fn command(&mut self, command: &Command) {
        match command {
            Command::Declaration { definitions, .. } => {
                for definition in definitions {
                    match definition {
                        Definition::Given(_) => {}
                        Definition::Value { names, value } => self.settype(*names, *value),
                        Definition::Function { name, body, .. } => {
                            self.settype(*name, *body);
                            self.require_within_limits(*name);
                        }
                        Definition::Routine { body, .. } => self.command(body),
                    }
                }
            }
            Command::Assignment { target, value } => {
                let required = self.type_of(*target);
                let required = if self.is_assignable(*target) { required } else { &Type::Unknown };
                self.uptype(*value, required, Need::Assignment(*target));
            }
            Command::If { condition, then } => {
                self.condition(*condition);
                self.command(then);
            }
            Command::Result { value, .. } => _ = self.type_of(*value),
            Command::Call { callee, argument } => self.application(*callee, *argument, true),
            Command::Block(commands) => commands.iter().for_each(|command| self.command(command)),
        }
    }

    /// Settype. The rules have given the names their types; what is left is to fit the right-hand side to them.
    fn settype(&mut self, names: NodeId, value: NodeId) {
        let found = self.type_of(value);
        match &self.links.forms[names] {
            Form::Recursive(recursion) => {
                self.bring(value, &self.inferred.approximations[*recursion], Need::Join)
            }
            Form::Spread(shape) if self.system.spread(found, shape).is_none() => {
                let message =
                    format!("these names do not have the shape of their value, which is {}", brief(found));
                let problem = Problem::new(NO_TRANSFER, self.place(names), message);
                self.report(problem.with_label(self.place(value), format!("this is {}", brief(found))));
            }
            Form::Spread(_) => self.bring(value, &self.inferred.types[names], Need::Join),
            _ => {}
        }
    }

    /// Type: analyses an expression, inserting transfers inside it and resolving its operators.
    fn type_of(&mut self, node: NodeId) -> &'a Type {
        let place = self.place(node);
        match &self.tree.nodes[node].expression {
            Expression::Name(_) => {}
            Expression::Constant(constant) => {
                let own = self.system.order.of_literal(constant.literal, constant.text.as_str());
                if let Some(written) = &constant.written {
                    self.written_transfer(place, &own, written);
                }
            }
            Expression::Structure(components) => {
                for &component in components {
                    self.type_of(component);
                }
                self.require_within_limits(node);
            }
            Expression::Conditional { condition, arms } => {
                self.condition(*condition);
                for &arm in arms {
                    self.type_of(arm);
                }
            }
            Expression::ValueOf(block) => self.command(block),
            Expression::Application { callee, argument } => self.application(*callee, *argument, false),
            Expression::Negation(operand) => _ = self.operand(Operator::Subtract, *operand),
            Expression::Operation { operator, resolved: Some(resolved), token, operands } => {
                if !self.system.admits(*operator, resolved) {
                    let message = format!("this operator has no form for {resolved}");
                    self.report(Problem::new(MISUSED, Place::new(token - 1, *token), message));
                }
                for &operand in operands {
                    self.uptype(operand, resolved, Need::Operand);
                }
            }
            Expression::Operation { operator, resolved: None, token, operands } => {
                self.operation(node, *operator, *token, *operands);
            }
            Expression::Transfer { from, to, operand } => {
                self.uptype(*operand, from, Need::Operand);
                self.written_transfer(place, from, to);
            }
        }
        if let Form::Choice(arms) = &self.links.forms[node] {
            self.choice(node, arms);
        }
        &self.inferred.types[node]
    }

    /// `node` is a structure or a function, whose type is `unknown` only if it would be too large.
    fn require_within_limits(&mut self, node: NodeId) {
        if self.inferred.types[node] == Type::Unknown {
            let size = limits::TYPE_NODES;
            let depth = limits::NESTING;
            let message = format!("a type may have {size} parts and nest {depth} deep at most");
            self.report(Problem::new(LIMIT, self.place(node), message));
        }
    }

    /// Uptype: analyses an expression and then gives it the required type.
    fn uptype(&mut self, node: NodeId, required: &Type, need: Need) {
        self.type_of(node);
        self.bring(node, required, need);
    }

    fn condition(&mut self, node: NodeId) {
        self.uptype(node, &self.system.order.least(Literal::Truth), Need::Condition);
    }

    fn choice(&mut self, node: NodeId, arms: &[NodeId]) {
        let types = &self.inferred.types;
        let fits = |join: &&Type| {
            let plain =
                |&arm: &NodeId| self.system.transfer(&types[arm], join).is_some_and(|how| !how.further);
            arms.iter().all(plain)
        };
        match self.inferred.joins[node].as_ref().filter(fits) {
            Some(join) => {
                self.forbid_general(node, join, arms);
                for &arm in arms {
                    self.bring(arm, join, Need::Join);
                }
            }
            None => {
                let problem =
                    Problem::new(NO_COMMON_TYPE, self.place(node), "these values have no common type");
                let note = "a function, routine or array joins only with one of exactly its own type";
                self.report(self.with_types_of(problem, arms).with_note(note));
            }
        }
    }

    fn operation(&mut self, node: NodeId, operator: Operator, token: usize, operands: [NodeId; 2]) {
        let admitted = operands.map(|operand| self.operand(operator, operand));
        let Some(join) = self.inferred.joins[node].as_ref().filter(|_| admitted == [true; 2]) else { return };
        let [left, right] = operands.map(|operand| &self.inferred.types[operand]);
        let is_number = |operand| self.system.admits(Operator::Add, operand);
        if *join == Type::General && left != join && right != join && !(is_number(left) && is_number(right)) {
            let [left, right] = contrasted(left, right);
            let message = format!("{left} cannot be compared with {right}");
            return self.report(
                self.with_types_of(Problem::new(NO_COMMON_TYPE, self.place(node), message), &operands),
            );
        }
        if *join != Type::Unknown {
            self.forbid_general(node, join, &operands);
            for operand in operands {
                self.bring(operand, join, Need::Operand);
            }
            self.matched.operators.push((token, join.clone()));
        }
    }

    fn operand(&mut self, operator: Operator, node: NodeId) -> bool {
        let found = self.type_of(node);
        let admitted = self.system.admits(operator, found);
        if !admitted {
            let wanted = if operator == Operator::Equal { "a basic type" } else { "a number" };
            let message = format!("the operator needs {wanted}, but this is {}", brief(found));
            self.report(self.with_declaration(Problem::new(NO_TRANSFER, self.place(node), message), node));
        }
        admitted
    }

    fn application(&mut self, callee: NodeId, argument: Option<NodeId>, is_command: bool) {
        let found = self.type_of(callee);
        if let Some(argument) = argument {
            self.type_of(argument);
        }
        let complaint = match (found.parts(), argument) {
            _ if *found == Type::Unknown => return,
            (None | Some((Kind::Structure, _)), _) => "which is not a function, a routine or an array",
            (Some((Kind::Routine, _)), _) if !is_command => "and a routine gives no value",
            (Some((Kind::Function | Kind::Array, _)), _) if is_command => {
                "but only a routine can be a command"
            }
            (Some((_, parts)), Some(argument)) => {
                return self.bring(argument, &parts[0], Need::Argument(callee));
            }
            (Some((_, [Type::Nil, ..])), None) => return,
            (Some(_), None) => "so it needs an argument",
        };
        let message = format!("{} is {}, {complaint}", self.subject(callee), brief(found));
        self.report(self.with_declaration(Problem::new(MISUSED, self.place(callee), message), callee));
    }

    fn is_assignable(&mut self, target: NodeId) -> bool {
        match &self.tree.nodes[target].expression {
            Expression::Name(_) => true,
            Expression::Structure(targets) => targets.iter().all(|&target| self.is_assignable(target)),
            Expression::Application { callee, .. }
                if !matches!(self.inferred.types[*callee].parts(), Some((Kind::Function, _))) =>
            {
                true
            }
            _ => {
                let message = "only a variable or an element of an array can be assigned to";
                self.report(Problem::new(MISUSED, self.place(target), message));
                false
            }
        }
    }

    /// The last step of Uptype: inserts a transfer if one is needed.
    fn bring(&mut self, node: NodeId, to: &Type, need: Need) {
        let from = &self.inferred.types[node];
        let place = self.place(node);
        if from == to {
            return;
        }
        // Going into a written structure lets its constants be folded, and blames only the part at fault.
        if let (Expression::Structure(parts), Some(targets)) =
            (&self.tree.nodes[node].expression, to.components())
            && from.is_compatible(to)
        {
            return parts.iter().zip(targets).for_each(|(&part, target)| self.bring(part, target, need));
        }
        let Some(transfer) = self.allowed_transfer(from, to) else {
            let message = match need {
                Need::Argument(callee) if *to == Type::Nil => {
                    format!("{} takes no argument", self.subject(callee))
                }
                _ => {
                    let [needed, found] = contrasted(to, from);
                    format!("{} {needed}, but this is {found}", self.demand(need))
                }
            };
            let problem = self.explained(Problem::new(NO_TRANSFER, place, message), from, to);
            return self.report(self.with_need(problem, need));
        };
        if !transfer.changes {
            return;
        }
        let folded = self.fold(node, from, to);
        if (transfer.lossy || transfer.checked) && !folded.as_ref().is_some_and(|(_, folded)| folded.exact) {
            let risk = match &folded {
                Some((_, folded)) => format!("rounds this constant to {}", folded.text),
                None if transfer.lossy => "can lose accuracy".to_owned(),
                None => "is checked at run time and can fail".to_owned(),
            };
            let [source, target] = contrasted(from, to);
            let message = format!("the transfer from {source} to {target} {risk}");
            let problem = Problem::new(LOSSY_TRANSFER, place, message).between(to, from);
            self.report(self.with_need(problem, need));
        }
        let (place, folded) = folded.map_or((place, None), |(place, folded)| (place, Some(folded.text)));
        self.matched.transfers.push(Inserted { place, from: from.clone(), to: to.clone(), transfer, folded });
    }

    fn fold(&self, node: NodeId, from: &Type, to: &Type) -> Option<(Place, constants::Folded)> {
        match &self.tree.nodes[node].expression {
            Expression::Constant(constant) => {
                Some((constant.bare, constants::fold(constant, from, to, self.system)?))
            }
            Expression::Negation(operand) if self.system.admits(Operator::Subtract, to) => {
                self.fold(*operand, from, to)
            }
            _ => None,
        }
    }

    fn allowed_transfer(&self, from: &Type, to: &Type) -> Option<Transfer> {
        self.system
            .transfer(from, to)
            .filter(|how| !how.further || self.system.alternatives.further_transfers)
    }

    /// A transfer that the programmer wrote has only to exist.
    fn written_transfer(&mut self, place: Place, from: &Type, to: &Type) {
        if self.allowed_transfer(from, to).is_none() {
            let [source, target] = contrasted(from, to);
            let message = format!("there is no transfer from {source} to {target}");
            self.report(self.explained(Problem::new(NO_TRANSFER, place, message), from, to));
        }
    }

    /// Reports the join at which `general` first arises, if dynamic types are off.
    fn forbid_general(&mut self, node: NodeId, join: &Type, inputs: &[NodeId]) {
        if self.system.alternatives.no_general
            && join.summary().has_general
            && !inputs.iter().any(|&input| self.inferred.types[input].summary().has_general)
        {
            let message = format!("these values join to {}, and dynamic types are off", brief(join));
            self.report(self.with_types_of(Problem::new(DYNAMIC_TYPE, self.place(node), message), inputs));
        }
    }

    fn explained(&self, problem: Problem, from: &Type, to: &Type) -> Problem {
        let problem = problem.between(to, from);
        let kinds = [from, to].map(|side| side.parts().map(|(kind, _)| kind));
        if self.system.transfer(from, to).is_some() {
            problem.with_note("`--further-transfers` allows transfers of functions, routines and arrays")
        } else if from.class() != to.class() {
            let from = from.class();
            let to = to.class();
            problem.with_note(format!("a value of class {from} cannot stand where class {to} is needed"))
        } else if let (Some((Kind::Array, [source, _])), Some((Kind::Array, [target, _]))) =
            (from.parts(), to.parts())
            && source != target
        {
            problem.with_note("no transfer changes the type of an array's subscripts")
        } else if kinds == [Some(Kind::Structure); 2]
            && !self.system.alternatives.similar
            && !from.is_compatible(to)
            && from.flatten().len() == to.flatten().len()
        {
            problem.with_note("the shapes differ; `--similar` compares structures by their atoms alone")
        } else {
            problem
        }
    }

    fn demand(&self, need: Need) -> String {
        match need {
            Need::Condition => "a condition must be".to_owned(),
            Need::Assignment(_) => "the assignment needs".to_owned(),
            Need::Argument(callee) => format!("{} takes", self.subject(callee)),
            Need::Operand => "the operand must be".to_owned(),
            Need::Join => "the other values make the type".to_owned(),
        }
    }

    fn subject(&self, node: NodeId) -> String {
        match self.tree.nodes[node].expression {
            Expression::Name(name) => format!("`{name}`"),
            _ => "what is applied here".to_owned(),
        }
    }

    fn with_need(&self, problem: Problem, need: Need) -> Problem {
        match need {
            Need::Assignment(node) | Need::Argument(node) => self.with_declaration(problem, node),
            _ => problem,
        }
    }

    /// Points at the declaration of `node`, if it is a name.
    fn with_declaration(&self, mut problem: Problem, node: NodeId) -> Problem {
        if let Expression::Name(name) = self.tree.nodes[node].expression {
            let local = self.links.declarations.get(&node);
            let site = local.map_or(Site::Outside(name), |&declaration| Site::Here(self.place(declaration)));
            problem.labels.push((site, format!("`{name}` is {}", brief(&self.inferred.types[node]))));
        }
        problem
    }

    fn with_types_of(&self, problem: Problem, nodes: &[NodeId]) -> Problem {
        nodes.iter().fold(problem, |problem, &node| {
            problem.with_label(self.place(node), format!("this is {}", brief(&self.inferred.types[node])))
        })
    }

    fn place(&self, node: NodeId) -> Place {
        self.tree.nodes[node].place
    }

    fn report(&mut self, problem: Problem) {
        self.matched.problems.push(problem);
    }
}
