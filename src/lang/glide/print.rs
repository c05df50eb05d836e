//! Prints types with the fewest brackets, and variables as `@a`, `@b`, ... in order of appearance.

use super::primitives::VOCABULARY;
use crate::lang::printing::{Budget, Position, VariableNames};
use crate::types::{Arena, Head, Kind, Node, TypeId};

pub fn print(types: &Arena, roots: &[TypeId]) -> Vec<String> {
    let mut printer =
        Printer { types, names: VariableNames::new(types), budget: Budget::default(), text: String::new() };
    let print = |&root: &TypeId| {
        printer.budget = Budget::default();
        printer.ty(root, Position::Alone);
        std::mem::take(&mut printer.text)
    };
    roots.iter().map(print).collect()
}

struct Printer<'a> {
    types: &'a Arena,
    names: VariableNames,
    budget: Budget,
    text: String,
}

impl Printer<'_> {
    fn ty(&mut self, ty: TypeId, position: Position) {
        let (head, parts) = match self.types.node(ty) {
            _ if !self.budget.spend() => return self.text.push('…'),
            Node::Variable(_) => return self.text.extend(["@", self.names.of(ty, Kind::ANY, None)]),
            Node::Rigid { name, .. } => return self.text.extend(["@", name.as_str()]),
            Node::Applied { head, parts, .. } => (head, self.types.parts(parts)),
        };
        let (open, close) = match head {
            _ if head == VOCABULARY.list => ("[", "]"),
            _ if head == VOCABULARY.tuple => ("(", ")"),
            Head::Arrow if position > Position::Alone => ("(", ")"),
            Head::Named(..) if position == Position::Argument && !parts.is_empty() => ("(", ")"),
            _ => ("", ""),
        };
        self.text.push_str(open);
        match head {
            Head::Arrow => {
                self.ty(parts[0].ty, Position::BeforeArrow);
                self.text.push_str(" -> ");
                self.ty(parts[1].ty, Position::Alone);
            }
            Head::Named(name, _) if head != VOCABULARY.list && head != VOCABULARY.tuple => {
                self.text.push_str(name.as_str());
                for part in parts {
                    self.text.push(' ');
                    self.ty(part.ty, Position::Argument);
                }
            }
            _ => {
                for (index, part) in parts.iter().enumerate() {
                    self.text.push_str(if index > 0 { ", " } else { "" });
                    self.ty(part.ty, Position::Alone);
                }
            }
        }
        self.text.push_str(close);
    }
}
