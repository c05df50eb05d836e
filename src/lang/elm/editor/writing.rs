//! Types that are to be pasted into a module, and so may mention only what that module can name.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::base::symbol::Symbol;
use crate::lang::elm::known;
use crate::lang::elm::print::{self, Printer};
use crate::lang::elm::syntax::ast::Qualified;
use crate::lang::elm::world::{Found, Module, Namespace, World};
use crate::types::{Arena, Head, Kind, Node, Part, TypeId};

/// Builds the most particular type of which each of several samples is an instance, from what `module` can name.
pub struct Writer<'a> {
    world: World<'a>,
    module: &'a Module,
    may_import: bool,
    samples: Vec<Arena>,
    /// By the part of each sample, so that parts which are alike in every sample stay alike.
    built: FxHashMap<Vec<TypeId>, TypeId>,
    pub types: Arena,
    /// The modules that must be imported for it.
    pub imports: BTreeSet<Symbol>,
    /// Whether a variable had to stand for a type that cannot be named.
    pub is_looser: bool,
}

impl<'a> Writer<'a> {
    pub fn new(world: World<'a>, module: &'a Module, may_import: bool, samples: Vec<Arena>) -> Writer<'a> {
        let (built, types, imports) = Default::default();
        Writer { world, module, may_import, samples, built, types, imports, is_looser: false }
    }

    /// `roots` has one type of each sample.
    pub fn build(&mut self, roots: Vec<TypeId>) -> TypeId {
        if let Some(&built) = self.built.get(&roots) {
            return built;
        }
        let nodes: Vec<Node> = self.samples.iter().zip(&roots).map(|(types, &ty)| types.node(ty)).collect();
        let built = match self.common_parts(&nodes) {
            Some((head, parts)) if self.can_name(head) => {
                let part = |index: usize| Part {
                    label: parts[0][index].label,
                    ty: self.build(parts.iter().map(|parts| parts[index].ty).collect()),
                };
                let parts: Vec<Part> = (0..parts[0].len()).map(part).collect();
                self.types.apply(head, parts)
            }
            Some((Head::Alias(alias), parts)) => {
                let body = &self.world.aliases[alias].body;
                let expand = |(types, parts): (&mut Arena, Vec<Part>)| {
                    body.instantiate(parts.iter().map(|part| part.ty), types)
                };
                let expanded = self.samples.iter_mut().zip(parts).map(expand).collect();
                self.build(expanded)
            }
            common => {
                self.is_looser |= common.is_some();
                let kind_of = |node: &Node| match *node {
                    Node::Variable(variable) => variable.kind,
                    Node::Rigid { kind, .. } => kind,
                    Node::Applied { head: Head::Named(_, Kind::NUMBER), .. } => Kind::NUMBER,
                    Node::Applied { .. } => Kind::ANY,
                };
                let kinds = nodes
                    .iter()
                    .map(kind_of)
                    .reduce(|left, right| if left == right { left } else { Kind::ANY });
                self.types.variable(kinds.unwrap_or(Kind::ANY))
            }
        };
        self.built.insert(roots, built);
        built
    }

    /// The head of `nodes` and the parts of each, if they agree in head and labels.
    fn common_parts(&self, nodes: &[Node]) -> Option<(Head, Vec<Vec<Part>>)> {
        let Node::Applied { head, .. } = *nodes.first()? else { return None };
        let parts_of = |(node, types): (&Node, &Arena)| match *node {
            Node::Applied { head: own, parts, .. } if own == head => Some(types.parts(parts).to_vec()),
            _ => None,
        };
        let parts: Vec<Vec<Part>> = nodes.iter().zip(&self.samples).map(parts_of).collect::<Option<_>>()?;
        let is_alike =
            |own: &Vec<Part>| own.iter().map(|part| part.label).eq(parts[0].iter().map(|part| part.label));
        parts.iter().all(is_alike).then_some((head, parts))
    }

    fn can_name(&mut self, head: Head) -> bool {
        let world = self.world;
        let full_name = match head {
            Head::Arrow | Head::Record => return true,
            Head::Named(name, _) if [known::LIST, known::TUPLE, known::UNIT].contains(&name.as_str()) => {
                return true;
            }
            Head::Named(name, _) => name,
            Head::Alias(alias) => world.aliases[alias].name,
        };
        let (home, bare) = known::split(full_name);
        let spelt = print::spelling(world, self.module, full_name);
        let qualifier = spelt.rsplit_once('.').map(|(qualifier, _)| Symbol::new(qualifier));
        let name = Qualified { qualifier, name: Symbol::new(bare) };
        match world.find(self.module, Namespace::Type, name) {
            Found::Declared(declared) => world.home_of(declared.unit).as_str() == home,
            Found::Missing if self.may_import => {
                let mut modules = world.front.all_modules();
                let owner = modules.find(|other| other.home.as_str() == home).filter(|owner| {
                    world.exposed(owner, Namespace::Type, name.name).is_some()
                        && world.can_import(self.module, owner.name())
                });
                self.imports.extend(owner.map(Module::name));
                owner.is_some()
            }
            _ => false,
        }
    }

    /// `None` if the type is too long to print in full.
    pub fn text(&self, ty: TypeId) -> Option<String> {
        Some(Printer::new(self.world, self.module, &self.types).print(ty)).filter(|text| !text.contains('…'))
    }
}
