//! A top-level declaration or command: what depends on its tokens alone, and what also depends on the names it uses.

use std::sync::Arc;

use super::ast::{Expression, NodeId, Tree};
use super::infer::{Assumed, Inferred, infer};
use super::lexer::Token;
use super::link::{Links, Recursion, RecursionId, link};
use super::matching::{Matched, tym};
use super::parser;
use super::problem::{DYNAMIC_TYPE, Problem, STILL_UNKNOWN, UNBOUNDED_TYPE, brief};
use super::system::System;
use super::types::Type;
use crate::base::diagnostic::codes::UNDEFINED;
use crate::base::symbol::Symbol;
use crate::base::tokens::Place;

pub struct Statement {
    syntax: Result<Syntax, Problem>,
    /// The names that it declares.
    pub names: Vec<(Symbol, Place)>,
    /// Each use of a name from outside.
    pub uses: Vec<(Symbol, Place)>,
    /// `None` until it is first checked.
    pub outcome: Option<Outcome>,
}

struct Syntax {
    tree: Tree,
    links: Links,
}

#[derive(Default)]
pub struct Outcome {
    pub assumed: Assumed,
    /// The type of each of [`Statement::names`].
    pub types: Vec<Type>,
    pub approximations: Vec<Approximation>,
    pub matched: Matched,
    /// How many times a node was typed.
    pub work: usize,
}

/// A step of a recursive name's type up the lattice.
pub struct Approximation {
    pub name: Place,
    pub round: usize,
    pub to: Type,
    pub raised_by: Vec<Place>,
}

impl Statement {
    pub fn new(tokens: &[Token], system: &System) -> Statement {
        let syntax = parser::parse(tokens, &system.order)
            .map(|tree| Syntax { links: link(&tree, &system.order), tree });
        let (names, uses) = match &syntax {
            Ok(syntax) => (syntax.placed(&syntax.links.declared), syntax.placed(&syntax.links.free)),
            Err(_) => (parser::salvage(tokens), Vec::new()),
        };
        Statement { syntax, names, uses, outcome: None }
    }

    pub fn check(&self, assumed: Assumed, system: &Arc<System>) -> Outcome {
        match &self.syntax {
            Ok(syntax) => syntax.check(assumed, system),
            Err(problem) => Outcome {
                types: vec![Type::Unknown; self.names.len()],
                matched: Matched { problems: vec![problem.clone()], ..Matched::default() },
                ..Outcome::default()
            },
        }
    }

    /// Each use of one of its own names, which only `rec` allows.
    pub fn recursive_uses(&self) -> Vec<(Symbol, Place)> {
        let Ok(syntax @ Syntax { tree, links }) = &self.syntax else { return Vec::new() };
        let is_own = |declaration: &NodeId| {
            let first = syntax.place(*declaration).first;
            self.names.binary_search_by_key(&first, |(_, place)| place.first).is_ok()
        };
        let uses = tree.nodes.ids().filter(|node| links.declarations.get(node).is_some_and(is_own));
        uses.map(|node| (syntax.name(node), syntax.place(node))).collect()
    }

    /// The last name declared at or before `place`, or else the first. A command has none.
    pub fn owner(&self, place: Place) -> Option<Symbol> {
        let before = self.names.partition_point(|(_, declared)| declared.first <= place.first);
        self.names.get(before.saturating_sub(1)).map(|&(name, _)| name)
    }

    /// Each name that it declares, with its place and type.
    pub fn typed_names(&self) -> impl Iterator<Item = (Symbol, Place, &Type)> {
        let types = self.outcome.iter().flat_map(|outcome| &outcome.types);
        self.names.iter().zip(types).map(|(&(name, place), found)| (name, place, found))
    }
}

impl Syntax {
    fn check(&self, assumed: Assumed, system: &Arc<System>) -> Outcome {
        let Syntax { tree, links } = self;
        let inferred = infer(links, &assumed, system);
        let mut matched = match inferred.unbounded {
            Some(recursion) => {
                Matched { problems: vec![self.unbounded(recursion, &inferred)], ..Matched::default() }
            }
            None => tym(tree, links, &inferred, system),
        };
        let problems = &mut matched.problems;
        problems.extend(links.problems.iter().cloned());
        let undefined = links.free.iter().filter(|(name, _)| !assumed.contains_key(name));
        problems.extend(undefined.map(|&(name, node)| self.undefined(name, node)));
        if system.alternatives.no_general {
            let message = "`general` is a dynamic type, and dynamic types are off";
            problems.extend(tree.generals.first().map(|&place| Problem::new(DYNAMIC_TYPE, place, message)));
        }
        if !problems.iter().any(Problem::is_error) {
            problems.extend(self.unsettled(&assumed, &inferred, system));
        }
        let exported = |&(_, node): &(Symbol, NodeId)| match inferred.unbounded {
            Some(_) => Type::Unknown,
            None => inferred.types[node].clone(),
        };
        let approximations = inferred.rises.iter().map(|rise| {
            let recursion = &links.recursions[rise.recursion];
            Approximation {
                name: self.place(recursion.name),
                round: rise.round,
                to: recursion.type_given(&rise.to),
                raised_by: rise.by.iter().map(|&node| self.place(node)).collect(),
            }
        });
        Outcome {
            assumed,
            types: links.declared.iter().map(exported).collect(),
            approximations: approximations.collect(),
            matched,
            work: inferred.work,
        }
    }

    fn undefined(&self, name: Symbol, node: NodeId) -> Problem {
        let problem =
            Problem::new(UNDEFINED, self.place(node), format!("`{name}` is not declared before this"));
        match self.links.declared.iter().find(|(declared, _)| *declared == name) {
            Some(&(_, own)) => problem.with_label(self.place(own), "this is in scope here only after `rec`"),
            None => problem,
        }
    }

    fn unbounded(&self, recursion: RecursionId, inferred: &Inferred) -> Problem {
        let rises = || inferred.rises.iter().filter(|rise| rise.recursion == recursion);
        let first: Vec<String> = rises().take(3).map(|rise| brief(&rise.to)).collect();
        let name = self.links.recursions[recursion].name;
        let message = format!("the type of `{}` grows without bound", self.name(name));
        let problem = Problem::new(UNBOUNDED_TYPE, self.place(name), message)
            .with_note(format!("its approximations are {}, and so on", first.join(", then ")));
        let culprits = rises().next_back().into_iter().flat_map(|rise| &rise.by);
        culprits
            .fold(problem, |problem, &node| problem.with_label(self.place(node), "this raises it every time"))
    }

    /// Reports a recursive name that ends at `unknown`, or at a forbidden `general`, unless it took that from a name
    /// outside, which has had its own report.
    fn unsettled(&self, assumed: &Assumed, inferred: &Inferred, system: &System) -> Option<Problem> {
        let first_with = |has: fn(&Type) -> bool| {
            let mut recursions = self.links.recursions.iter().filter(|_| !assumed.values().any(has));
            let (_, Recursion { name, .. }) =
                recursions.find(|(id, _)| has(&inferred.approximations[*id]))?;
            Some((self.place(*name), self.name(*name), brief(&inferred.types[*name])))
        };
        if let Some((place, name, found)) = first_with(|found| found.summary().has_unknown) {
            let message = format!("the type of `{name}` is still {found} when the approximations end");
            let note = "some result of a recursive definition must not depend on the recursion";
            return Some(Problem::new(STILL_UNKNOWN, place, message).with_note(note));
        }
        let (place, name, found) =
            first_with(|found| found.summary().has_general).filter(|_| system.alternatives.no_general)?;
        let message = format!("the type of `{name}` rises to {found}, and dynamic types are off");
        Some(Problem::new(DYNAMIC_TYPE, place, message))
    }

    fn name(&self, node: NodeId) -> Symbol {
        match self.tree.nodes[node].expression {
            Expression::Name(name) => name,
            _ => Symbol::EMPTY,
        }
    }

    fn place(&self, node: NodeId) -> Place {
        self.tree.nodes[node].place
    }

    fn placed(&self, names: &[(Symbol, NodeId)]) -> Vec<(Symbol, Place)> {
        names.iter().map(|&(name, node)| (name, self.place(node))).collect()
    }
}
