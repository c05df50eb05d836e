//! What a name means in a module. A scope holds only what the module's own header says, and asks the imported
//! modules each time, so a change in one of them leaves no stale copy here.

use std::sync::{Arc, LazyLock};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Declared, Module, ModuleId, Namespace, World};
use crate::base::spelling;
use crate::base::symbol::Symbol;
use crate::lang::elm::project::{Package, Unresolved};
use crate::lang::elm::syntax::ast::{Exposed, Exposing, Header, Import, Qualified};
use crate::lang::elm::syntax::{self, Depth, Dialect};
use crate::rules::schema::Lookup;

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
    /// Kernel code, a file that was refused for its size, or perhaps a module of a folder or package that is missing.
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
#[derive(Default)]
pub struct Scope {
    pub destinations: Vec<Destination>,
    prefixes: FxHashMap<Symbol, Places>,
    /// The prefixes that an `as` gives.
    aliases: FxHashSet<Symbol>,
    /// The imports that expose everything.
    open: Places,
    /// The imports whose lists are broken.
    vague: Places,
    /// Whether an import is so broken that not even its module is known.
    lacks_import: bool,
    /// The prefixes of the imports that lead nowhere, and so may be misspelt.
    unfound: Vec<Symbol>,
    listed: FxHashMap<(Namespace, Symbol), Places>,
    /// The types that are listed, and so may bring constructors: each with its import, and whether it has `(..)`.
    listed_types: Vec<(u32, Symbol, bool)>,
    pub allows_kernel: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Brought {
    All,
    Unknown,
    Name(Namespace, Symbol),
    Constructors(Symbol),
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
        scope.lacks_import = header.lacks_import;
        scope.prefixes.reserve(scope.destinations.len());
        for (import, place) in imports_of(header, package.is_core()).zip(0..) {
            scope.prefixes.entry(import.alias.unwrap_or(import.module).symbol).or_default().push(place);
            if import.alias.is_none()
                && matches!(scope.destinations[place as usize], Destination::Unresolved(_))
            {
                scope.unfound.push(import.module.symbol);
            }
            scope.aliases.extend(import.alias.map(|alias| alias.symbol));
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

    /// Whether a broken import may have been meant to bring any name.
    fn is_vague(&self) -> bool {
        self.lacks_import || !self.vague.is_empty()
    }

    pub fn is_alias(&self, prefix: Symbol) -> bool {
        self.aliases.contains(&prefix)
    }

    /// The prefixes under which `other` imports something else, with `None` if it brings other names without one.
    pub fn differences(&self, other: &Scope) -> Vec<Option<Symbol>> {
        let imported = |scope: &Scope, prefix: Symbol| -> (Vec<Option<ModuleId>>, bool) {
            let places = scope.prefixes.get(&prefix).into_iter().flatten();
            (places.map(|&place| scope.module(place)).collect(), scope.is_alias(prefix))
        };
        let added = other.prefixes.keys().filter(|prefix| !self.prefixes.contains_key(prefix));
        let prefixes = self.prefixes.keys().chain(added).copied();
        let mut found: Vec<Option<Symbol>> =
            prefixes.filter(|&prefix| imported(self, prefix) != imported(other, prefix)).map(Some).collect();
        if self.unqualified() != other.unqualified()
            || self.lacks_import != other.lacks_import
            || self.unfound != other.unfound
        {
            found.push(None);
        }
        found
    }

    /// What the imports bring without a prefix, in their order, and from where.
    fn unqualified(&self) -> Vec<(Brought, Option<ModuleId>)> {
        let open = self.open.iter().map(|&place| (place, Brought::All));
        let vague = self.vague.iter().map(|&place| (place, Brought::Unknown));
        let listed = self.listed.iter().flat_map(|(&(namespace, name), places)| {
            places.iter().map(move |&place| (place, Brought::Name(namespace, name)))
        });
        let with_dots = self.listed_types.iter().filter(|listed| listed.2);
        let constructors = with_dots.map(|&(place, name, _)| (place, Brought::Constructors(name)));
        let mut all: Vec<(u32, Brought)> = open.chain(vague).chain(listed).chain(constructors).collect();
        all.sort_unstable();
        all.into_iter().map(|(place, brought)| (brought, self.module(place))).collect()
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

    /// The modules that can offer a name under `prefix`, or without one.
    pub fn sources(&self, prefix: Option<Symbol>) -> impl Iterator<Item = ModuleId> {
        let mut places: Vec<u32> = match prefix {
            Some(prefix) => self.prefixes.get(&prefix).into_iter().flatten().copied().collect(),
            None => self.open.iter().chain(self.listed.values().flatten()).copied().collect(),
        };
        places.sort_unstable();
        places.dedup();
        places.into_iter().filter_map(|place| self.module(place))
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

impl World<'_> {
    /// A value, a constructor or a type. What the module declares itself hides any import.
    #[inline]
    pub fn find(self, module: &Module, namespace: Namespace, name: Qualified) -> Found {
        let Some(prefix) = name.qualifier else {
            return match self.entry(module, namespace, name.name) {
                Some(entry) if entry.is_declared => entry.declared.map_or(Found::Unknown, Found::Declared),
                // It is exposed but not declared, which is reported there.
                Some(_) => match self.find_imported(module, namespace, name.name) {
                    Found::Missing => Found::Unknown,
                    found => found,
                },
                None => self.find_imported(module, namespace, name.name),
            };
        };
        self.note(Lookup::Imports(module.id, Some(prefix)));
        let mut offers = Offers::default();
        for &import in module.scope.prefixes.get(&prefix).into_iter().flatten() {
            self.offer(module, import, namespace, name.name, &mut offers);
        }
        // A broken import may have been meant to give this prefix.
        if offers.found.is_empty() && !module.scope.has_prefix(prefix) {
            self.note(Lookup::Imports(module.id, None));
            let unfound = module.scope.unfound.iter().map(|name| name.as_str());
            offers.in_doubt |=
                module.scope.is_vague() || spelling::nearest(prefix.as_str(), unfound).is_some();
        }
        offers.verdict()
    }

    /// A module cannot use the operators that it declares.
    pub fn find_operator(self, module: &Module, operator: Symbol) -> Found {
        self.find_imported(module, Namespace::Value, operator)
    }

    fn find_imported(self, module: &Module, namespace: Namespace, name: Symbol) -> Found {
        self.note(Lookup::Imports(module.id, None));
        let scope = &module.scope;
        let mut offers = Offers::default();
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
        offers.in_doubt |= !listed.is_empty() || scope.is_vague();
        offers.verdict()
    }

    #[inline]
    fn offer(self, module: &Module, import: u32, namespace: Namespace, name: Symbol, offers: &mut Offers) {
        match module.scope.module(import) {
            Some(id) => {
                let entry = self.exposed(&self.front.modules[id], namespace, name);
                offers.found.extend(entry.map(|entry| (import, id, entry.declared)));
            }
            None => offers.in_doubt = true,
        }
    }

    /// A constructor comes with its type: with `Type(..)`, or with the bare name of a record's alias.
    fn offer_constructor(self, module: &Module, name: Symbol, offers: &mut Offers) {
        for &(import, listed, has_dots) in &module.scope.listed_types {
            if !has_dots && listed != name {
                continue;
            }
            let exporter = module.scope.module(import).map(|id| &self.front.modules[id]);
            let owner =
                exporter.and_then(|exporter| self.exposed(exporter, Namespace::Type, listed)?.declared);
            let (Some(exporter), Some(owner)) = (exporter, owner) else {
                offers.in_doubt = true;
                continue;
            };
            let Some(entry) = self.exposed(exporter, Namespace::Value, name) else { continue };
            match entry.declared {
                Some(declared) if declared.unit == owner.unit && (has_dots || self.is_alias(owner)) => {
                    offers.found.push((import, exporter.id, Some(declared)));
                }
                Some(_) => {}
                None => offers.in_doubt = true,
            }
        }
    }
}
