//! The items of a module's imports, and which of them a name comes through.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::analysis::usage::{Declared, Rows, Sort};
use crate::base::id::Id;
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::lang::elm::syntax::ast::{Exposed, Exposing, Import};
use crate::lang::elm::world::{Module, ModuleId, World};
use crate::rules::schema::{Audience, Item};

pub struct Imports<'a> {
    module: &'a Module,
    /// The positions of the imports of each module.
    by_module: FxHashMap<ModuleId, SmallVec<[u32; 1]>>,
}

/// A name from another module, as it is written.
#[derive(Clone, Copy)]
pub enum Written<'a> {
    /// With this prefix.
    Qualified(&'a str),
    /// A value or an operator.
    Value(&'a str),
    /// A type, or the constructor of a record's alias.
    Type(Symbol),
    ConstructorOf(Symbol),
}

impl<'a> Imports<'a> {
    /// Also declares the imports and their parts.
    pub fn new(world: World<'_>, module: &'a Module, rows: &mut Rows) -> Imports<'a> {
        let mut imports = Imports { module, by_module: FxHashMap::default() };
        let written = &module.header().imports;
        let defaults = (module.scope.destinations.len() - written.len()) as u32;
        for (import, index) in written.iter().zip(0..) {
            let Some(imported) = module.scope.module(defaults + index).map(|id| world.module(id)) else {
                continue;
            };
            imports.by_module.entry(imported.id).or_default().push(index);
            imports.declare(world, import, index, imported, rows);
        }
        imports
    }

    fn declare(&self, world: World<'_>, import: &Import, index: u32, imported: &Module, rows: &mut Rows) {
        let id = self.module.id;
        let whole = Item::Import(id, index);
        let mut declare = |item, outer, sort, span, extent| {
            rows.needs.push((item, outer));
            rows.declared.push(Declared {
                extent,
                of: Some(import.module.symbol),
                module: Some(self.module.name()),
                ..Declared::new(item, outer, sort, self.module.text.source.at(span))
            });
        };
        declare(whole, Item::Module(id), Sort::Import, import.module.span, import.span);
        // Without its alias the import would go by the module's name, which another import may have taken.
        if let Some(alias) = import.alias.filter(|_| !self.module.scope.has_prefix(import.module.symbol)) {
            declare(Item::ImportAlias(id, index), whole, Sort::ImportAlias, alias.span, alias.span);
        }
        let mut exports = Vec::new();
        match &import.exposing {
            Exposing::All => {
                let after_name = import.alias.unwrap_or(import.module).span.end as usize;
                let text = &self.module.text.source.text()[..import.span.end as usize];
                let span = Span::new(
                    text[after_name..].rfind('(').map_or(after_name, |at| after_name + at),
                    text.len(),
                );
                declare(Item::ImportedAll(id, index), whole, Sort::ImportedAll, span, span);
            }
            Exposing::Listed(listed) => {
                for (&exposed, position) in listed.iter().zip(0..) {
                    let (namespace, name) = exposed.name();
                    let item = Item::Imported(id, index, position);
                    declare(item, whole, Sort::Imported, name.span, name.span);
                    if let Exposed::Type { constructors: Some(dots), .. } = exposed {
                        let constructors = Item::ImportedConstructors(id, index, position);
                        declare(constructors, item, Sort::ImportedConstructors, name.span, dots);
                    }
                    let declared =
                        world.declared(imported, namespace, name.symbol).filter(|_| imported.is_own);
                    exports.extend(declared.map(|declared| (item, Item::Export(declared.unit))));
                }
            }
            Exposing::Unknown => rows.roots.push((whole, Audience::Program)),
        }
        rows.needs.append(&mut exports);
        let package = Item::Dependency(imported.file.package.index() as u32);
        rows.needs.push((whole, if imported.is_own { Item::Module(imported.id) } else { package }));
    }

    /// Whether the module `home` is imported, other than by default.
    pub fn has(&self, home: ModuleId) -> bool {
        self.by_module.contains_key(&home)
    }

    /// Notes that `user` names something of the module `home`. If several imports could bring it, it needs them all.
    pub fn note(&self, user: Item, home: ModuleId, written: Written<'_>, rows: &mut Rows) {
        let id = self.module.id;
        for &index in self.by_module.get(&home).into_iter().flatten() {
            let import = &self.module.header().imports[index as usize];
            let needed = match (written, &import.exposing) {
                (Written::Qualified(prefix), _) => match import.alias {
                    Some(alias) if alias.symbol.as_str() == prefix => {
                        rows.needs.push((user, Item::ImportAlias(id, index)));
                        Some(Item::Import(id, index))
                    }
                    None if import.module.symbol.as_str() == prefix => Some(Item::Import(id, index)),
                    _ => None,
                },
                (_, Exposing::Listed(listed)) => {
                    let position = listed.iter().position(|&exposed| brings(exposed, written));
                    position.map(|position| match written {
                        Written::ConstructorOf(_) => Item::ImportedConstructors(id, index, position as u32),
                        _ => Item::Imported(id, index, position as u32),
                    })
                }
                _ => Some(Item::ImportedAll(id, index)),
            };
            rows.needs.extend(needed.map(|needed| (user, needed)));
        }
    }
}

fn brings(exposed: Exposed, written: Written<'_>) -> bool {
    match (exposed, written) {
        (Exposed::Value(name) | Exposed::Operator(name), Written::Value(text)) => {
            name.symbol.as_str() == text
        }
        (Exposed::Type { name, .. }, Written::Type(wanted)) => name.symbol == wanted,
        (Exposed::Type { name, constructors: Some(_) }, Written::ConstructorOf(wanted)) => {
            name.symbol == wanted
        }
        _ => false,
    }
}
