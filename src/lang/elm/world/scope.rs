//! What a name means in a module. A scope holds only what the module's own header says, and asks the imported
//! modules each time, so a change in one of them leaves no stale copy here.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Declared, Module, ModuleId, Namespace, World};
use crate::base::symbol::Symbol;
use crate::lang::elm::project::{Package, Unresolved};
use crate::lang::elm::syntax::ast::{DeclarationKind, Exposed, Exposing, Header, Import, Qualified};
use crate::lang::elm::syntax::{self, Depth, Dialect};

static DEFAULTS: LazyLock<Arc<Header>> = LazyLock::new(|| {
    let imports = "import Basics exposing (..)\nimport List exposing ((::))\nimport Maybe exposing (Maybe(..))\n\
        import Result exposing (Result(..))\nimport String exposing (String)\nimport Char exposing (Char)\n\
        import Tuple\nimport Debug\nimport Platform exposing (Program)\nimport Platform.Cmd as Cmd exposing (Cmd)\n\
        import Platform.Sub as Sub exposing (Sub)\n";
    syntax::parse(imports, Dialect::Package, Depth::Full).header
});

/// The imports of a module, with the default ones first unless it is part of elm/core.
pub fn imports_of(header: &Header, in_core: bool) -> impl Iterator<Item = &Import> {
    DEFAULTS.imports.iter().filter(move |_| !in_core).chain(&header.imports)
}

/// Where an import leads. Through any but `Module`, a name may mean anything.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination<M = ModuleId> {
    Module(M),
    /// The module imports this one in turn. One import of each cycle has the names on the way round, to be reported.
    Cyclic(Vec<Symbol>),
    /// Kernel code, or a file that was refused for its size.
    Opaque,
    Unresolved(Unresolved),
}

impl<M> Destination<M> {
    pub fn map<N>(self, convert: impl FnOnce(M) -> N) -> Destination<N> {
        match self {
            Destination::Module(module) => Destination::Module(convert(module)),
            Destination::Cyclic(way) => Destination::Cyclic(way),
            Destination::Opaque => Destination::Opaque,
            Destination::Unresolved(unresolved) => Destination::Unresolved(unresolved),
        }
    }
}

type Places = SmallVec<[u32; 2]>;

/// Imports are known by their places in [`imports_of`].
#[derive(Default, PartialEq)]
pub struct Scope {
    pub destinations: Vec<Destination>,
    prefixes: FxHashMap<Symbol, Places>,
    /// The imports that expose everything.
    open: Places,
    /// The imports whose lists are broken.
    vague: Places,
    listed: FxHashMap<(Namespace, Symbol), Places>,
    /// The types that are listed, and so may bring constructors: each with its import, and whether it has `(..)`.
    listed_types: Vec<(u32, Symbol, bool)>,
    pub allows_kernel: bool,
}

pub enum Found {
    Declared(Declared),
    /// An error that is reported elsewhere leaves it without a meaning.
    Unknown,
    Missing,
    Ambiguous(Vec<ModuleId>),
}

impl Scope {
    pub fn new(header: &Header, package: &Package, destinations: Vec<Destination>) -> Scope {
        let mut scope =
            Scope { destinations, allows_kernel: package.dialect == Dialect::Kernel, ..Scope::default() };
        scope.prefixes.reserve(scope.destinations.len());
        for (import, place) in imports_of(header, package.is_core()).zip(0..) {
            scope.prefixes.entry(import.alias.unwrap_or(import.module).symbol).or_default().push(place);
            match &import.exposing {
                Exposing::All => scope.open.push(place),
                Exposing::Unknown => scope.vague.push(place),
                Exposing::Listed(listed) => {
                    for &exposed in listed {
                        let (namespace, name) = exposed.name();
                        scope.listed.entry((namespace, name.symbol)).or_default().push(place);
                        if let Exposed::Type { constructors, .. } = exposed {
                            scope.listed_types.push((place, name.symbol, constructors.is_some()));
                        }
                    }
                }
            }
        }
        scope
    }

    pub fn module(&self, import: u32) -> Option<ModuleId> {
        match self.destinations[import as usize] {
            Destination::Module(module) => Some(module),
            _ => None,
        }
    }

    pub fn lists(&self, name: Symbol) -> bool {
        [Namespace::Value, Namespace::Type]
            .iter()
            .any(|&namespace| self.listed.contains_key(&(namespace, name)))
    }

    pub fn sees(&self, module: ModuleId) -> bool {
        self.destinations.contains(&Destination::Module(module))
    }

    /// Each prefix that can qualify a name, with a module that it stands for. They come in the order of the imports.
    pub fn prefixes(&self) -> Vec<(Symbol, ModuleId)> {
        let mut all: Vec<(u32, Symbol)> = self
            .prefixes
            .iter()
            .flat_map(|(&prefix, places)| places.iter().map(move |&place| (place, prefix)))
            .collect();
        all.sort_unstable();
        all.into_iter().filter_map(|(place, prefix)| Some((prefix, self.module(place)?))).collect()
    }

    pub fn has_prefix(&self, prefix: Symbol) -> bool {
        self.prefixes.contains_key(&prefix)
    }
}

/// The imports that offer a name, as they are gathered.
#[derive(Default)]
struct Offers {
    found: SmallVec<[(u32, ModuleId, Option<Declared>); 2]>,
    /// Whether something broken might have offered it.
    in_doubt: bool,
}

impl Offers {
    fn verdict(&self) -> Found {
        match self.found[..] {
            [] if self.in_doubt => Found::Unknown,
            [] => Found::Missing,
            [(_, module, declared), ref others @ ..] if others.iter().all(|other| other.1 == module) => {
                declared.map_or(Found::Unknown, Found::Declared)
            }
            _ => Found::Ambiguous(self.found.iter().map(|offer| offer.1).collect()),
        }
    }
}

impl World {
    /// A value, a constructor or a type. What the module declares itself hides any import.
    #[inline]
    pub fn find(&self, module: &Module, namespace: Namespace, name: Qualified) -> Found {
        let Some(prefix) = name.qualifier else {
            return match module.names.names(namespace).get(&name.name) {
                Some(entry) if entry.is_declared => entry.declared.map_or(Found::Unknown, Found::Declared),
                // It is exposed but not declared, which is reported there.
                Some(_) => match self.find_imported(module, namespace, name.name) {
                    Found::Missing => Found::Unknown,
                    found => found,
                },
                None => self.find_imported(module, namespace, name.name),
            };
        };
        let mut offers = Offers::default();
        for &import in module.scope.prefixes.get(&prefix).into_iter().flatten() {
            self.offer(module, import, namespace, name.name, &mut offers);
        }
        offers.in_doubt |=
            offers.found.is_empty() && !module.scope.has_prefix(prefix) && !module.scope.vague.is_empty();
        offers.verdict()
    }

    /// A module cannot use the operators that it declares.
    pub fn find_operator(&self, module: &Module, operator: Symbol) -> Found {
        self.find_imported(module, Namespace::Value, operator)
    }

    fn find_imported(&self, module: &Module, namespace: Namespace, name: Symbol) -> Found {
        let (scope, mut offers) = (&module.scope, Offers::default());
        let listed = scope.listed.get(&(namespace, name)).map_or(&[][..], |listed| listed);
        scope
            .open
            .iter()
            .chain(listed)
            .for_each(|&import| self.offer(module, import, namespace, name, &mut offers));
        let initial = name.as_str().chars().next().unwrap_or_default();
        if namespace == Namespace::Value && initial.is_uppercase() {
            self.offer_constructor(module, name, &mut offers);
        } else if let Some(&last) =
            listed.last().filter(|_| namespace == Namespace::Type || !initial.is_alphabetic())
        {
            // Listing a type or an operator overrides the imports before it.
            offers.found.retain(|offer| offer.0 >= last);
        }
        offers.in_doubt |= !listed.is_empty() || !scope.vague.is_empty();
        offers.verdict()
    }

    #[inline]
    fn offer(&self, module: &Module, import: u32, namespace: Namespace, name: Symbol, offers: &mut Offers) {
        match module.scope.module(import) {
            Some(id) => {
                let entry = self.modules[id].names.exposed(namespace, name);
                offers.found.extend(entry.map(|entry| (import, id, entry.declared)));
            }
            None => offers.in_doubt = true,
        }
    }

    /// A constructor comes with its type: with `Type(..)`, or with the bare name of a record's alias.
    fn offer_constructor(&self, module: &Module, name: Symbol, offers: &mut Offers) {
        for &(import, listed, has_dots) in &module.scope.listed_types {
            if !has_dots && listed != name {
                continue;
            }
            let exporter = module.scope.module(import).map(|id| (id, &self.modules[id].names));
            let owner = exporter.and_then(|(_, names)| names.exposed(Namespace::Type, listed)?.declared);
            let (Some((id, names)), Some(owner)) = (exporter, owner) else {
                offers.in_doubt = true;
                continue;
            };
            let Some(entry) = names.exposed(Namespace::Value, name) else { continue };
            let is_alias =
                || matches!(self.units[owner.unit].declaration.kind, DeclarationKind::Alias { .. });
            match entry.declared {
                Some(declared) if declared.unit == owner.unit && (has_dots || is_alias()) => {
                    offers.found.push((import, id, Some(declared)));
                }
                Some(_) => {}
                None => offers.in_doubt = true,
            }
        }
    }
}
