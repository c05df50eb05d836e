//! Prints types as they would be written in a given module.

use rustc_hash::FxHashMap;

use super::syntax::ast::Qualified;
use super::world::{Found, Module, Namespace, World};
use super::{Checked, known};
use crate::base::symbol::Symbol;
use crate::base::wording::ELIDED;
use crate::engine::DefId;
use crate::engine::term::Term;
use crate::lang::printing::{Budget, Position, VariableNames};
use crate::types::{Arena, Head, Node, Part, TypeId};

pub struct Printer<'a> {
    world: World<'a>,
    context: &'a Module,
    types: &'a Arena,
    names: VariableNames,
    spellings: FxHashMap<Symbol, String>,
    budget: Budget,
    text: String,
}

impl<'a> Printer<'a> {
    pub fn new(world: World<'a>, context: &'a Module, types: &'a Arena) -> Printer<'a> {
        Printer {
            world,
            context,
            types,
            names: VariableNames::new(types),
            spellings: FxHashMap::default(),
            budget: Budget::default(),
            text: String::new(),
        }
    }

    pub fn print(&mut self, ty: TypeId) -> String {
        self.budget = Budget::default();
        self.ty(ty, Position::Alone);
        std::mem::take(&mut self.text)
    }

    /// Gives their modules to types that would otherwise read alike, and their packages if that is not enough.
    pub fn telling_apart(mut self) -> Printer<'a> {
        let name_of = |node: &Node| match *node {
            Node::Applied { head: Head::Named(name, _), .. } => Some(name),
            Node::Applied { head: Head::Alias(alias), .. } => Some(self.world.aliases[alias].name),
            _ => None,
        };
        for name in self.types.nodes().iter().filter_map(name_of).filter(|name| name.as_str() != known::TUPLE)
        {
            self.spellings.entry(name).or_insert_with(|| spelling(self.world, self.context, name));
        }
        let longer: [fn(&str) -> &str; 2] = [|name| name.rsplit(':').next().unwrap_or(name), |name| name];
        for lengthen in longer {
            let mut all: Vec<(&Symbol, &mut String)> = self.spellings.iter_mut().collect();
            all.sort_unstable_by(|left, right| left.1.cmp(&right.1));
            for alike in all.chunk_by_mut(|left, right| left.1 == right.1).filter(|alike| alike.len() > 1) {
                for (name, spelling) in alike {
                    **spelling = lengthen(name.as_str()).to_owned();
                }
            }
        }
        self
    }

    fn ty(&mut self, ty: TypeId, position: Position) {
        let (head, run) = match self.types.node(ty) {
            _ if !self.budget.spend() => return self.text.push('…'),
            Node::Rigid { name, .. } => return self.text.push_str(name.as_str()),
            Node::Variable(variable) => {
                let stem = known::word_for(variable.kind);
                return self.text.push_str(self.names.of(ty, variable.kind, stem));
            }
            Node::Applied { head, parts, .. } => (head, parts),
        };
        let parts = self.types.parts(run);
        match head {
            Head::Arrow => self.bracketed(position > Position::Alone, |this| {
                this.ty(parts[0].ty, Position::BeforeArrow);
                this.text.push_str(" -> ");
                this.ty(parts[1].ty, Position::Alone);
            }),
            Head::Record if parts.is_empty() => self.text.push_str("{}"),
            Head::Record => {
                let (fields, rest) = self.types.fields(run);
                self.text.push_str("{ ");
                if let Some(rest) = rest {
                    self.ty(rest, Position::Argument);
                    self.text.push_str(if fields.is_empty() { " |" } else { " | " });
                }
                self.listed(fields);
                self.text.push_str(" }");
            }
            Head::Named(name, _) if name.as_str() == known::TUPLE => {
                self.text.push_str("( ");
                self.listed(parts);
                self.text.push_str(" )");
            }
            Head::Named(name, _) => self.named(name, parts, position),
            Head::Alias(alias) => self.named(self.world.aliases[alias].name, parts, position),
        }
    }

    fn named(&mut self, name: Symbol, arguments: &[Part], position: Position) {
        self.bracketed(position == Position::Argument && !arguments.is_empty(), |this| {
            let world = this.world;
            let context = this.context;
            this.text.push_str(this.spellings.entry(name).or_insert_with(|| spelling(world, context, name)));
            for argument in arguments {
                this.text.push(' ');
                this.ty(argument.ty, Position::Argument);
            }
        });
    }

    fn listed(&mut self, parts: &[Part]) {
        for (index, part) in parts.iter().enumerate() {
            self.text.push_str(if index > 0 { ", " } else { "" });
            if part.label != Symbol::EMPTY && part.label.as_str() != ELIDED {
                self.text.extend([part.label.as_str(), " : "]);
            }
            self.ty(part.ty, Position::Alone);
        }
    }

    fn bracketed(&mut self, is_needed: bool, inside: impl FnOnce(&mut Self)) {
        self.text.push_str(if is_needed { "(" } else { "" });
        inside(self);
        self.text.push_str(if is_needed { ")" } else { "" });
    }
}

/// The type of `def`. An annotated definition shows its annotation, with the variables named as they are there.
pub fn written_type(checked: Checked<'_>, def: DefId) -> Option<String> {
    let annotated = checked.body(def).and_then(|body| match body.terms[body.bindings.last()?.pattern] {
        Term::Annotated { ty, .. } => Some(checked.print_one(def, &body.types, ty)),
        _ => None,
    });
    annotated.or_else(|| checked.type_text(def.into()))
}

/// The shortest name that means the type `full_name` in `context`, or else its module's name and its own.
pub fn spelling(world: World<'_>, context: &Module, full_name: Symbol) -> String {
    let (home, bare) = known::split(full_name);
    let is_meant =
        match world.find(context, Namespace::Type, Qualified { qualifier: None, name: Symbol::new(bare) }) {
            Found::Declared(declared) => world.home_of(declared.unit).as_str() == home,
            _ => {
                [known::LIST, known::UNIT, ELIDED].contains(&full_name.as_str())
                    || context.home.as_str() == home
            }
        };
    if is_meant {
        return bare.to_owned();
    }
    let prefixes = context.scope.prefixes();
    let prefix = prefixes.iter().rev().find(|(_, module)| world.home(*module).as_str() == home);
    format!(
        "{}.{bare}",
        prefix.map_or_else(|| home.rsplit(':').next().unwrap_or(home), |(prefix, _)| prefix.as_str())
    )
}
