//! The inventory of an Elm program: its declarations and its packages, with every name resolved.

use std::sync::Arc;

use super::project::{Package, Project, Role};
use super::syntax::ast::{self, Associativity, Declaration, DeclarationKind, TypeKind};
use super::world::{Found, Module, Namespace, UnitId, World};
use super::{Checked, known, print, syntax};
use crate::analysis::Meaning;
use crate::analysis::inventory::{
    Dependency, Exposure, Fingerprint, Form, Inventory, Item, Key, Mention, Variant,
};
use crate::analysis::type_tree::TypeTree;
use crate::base::source::{Source, Span};
use crate::base::step;
use crate::base::symbol::Symbol;
use crate::engine::DefId;
use crate::lang::printing::{Budget, VariableNames};
use crate::pipeline::{Declaration as _, Place};
use crate::types::{Head, Node, Scheme, TypeId};

pub fn take(checked: Checked<'_>) -> Option<Inventory> {
    let world = checked.context;
    let project = world.front.project.as_ref()?;
    let mut inventory = Inventory::default();
    let mut modules: Vec<&Module> = world.front.all_modules().collect();
    modules.sort_by_key(|module| (module.name(), module.file.package));
    for module in modules {
        let reader = Reader { checked, world, project, module };
        let items = if module.is_own { &mut inventory.own } else { &mut inventory.borrowed };
        items.extend(world.contents(module.id).map(|(unit, _)| reader.item(unit)));
    }
    for package in project.packages.rows() {
        let modules = package.exposed_modules().iter().copied().collect();
        if let (Some(version), Some(manifest)) = (package.version(), &world.front.manifest) {
            let entry = manifest.at(entry(manifest, package).unwrap_or_default());
            inventory
                .packages
                .insert(package.name, Dependency { version: version.to_owned(), modules, entry });
        } else if package.role == Role::Own && package.name != Symbol::EMPTY && !project.is_partial() {
            inventory.published = Some(modules);
        }
    }
    Some(inventory)
}

/// The place of `"author/name": "1.0.0"`.
fn entry(manifest: &Arc<Source>, package: &Package) -> Option<Span> {
    let text = manifest.text();
    let key = format!("\"{}\"", package.name);
    text.match_indices(&key).find_map(|(start, _)| {
        let value =
            text[start + key.len()..].trim_start().strip_prefix(':')?.trim_start().strip_prefix('"')?;
        Some(Span::new(start, text.len() - value.split_once('"')?.1.len()))
    })
}

/// Reads the declarations of one module.
struct Reader<'a> {
    checked: Checked<'a>,
    world: World<'a>,
    project: &'a Project,
    module: &'a Module,
}

impl Reader<'_> {
    fn item(&self, unit: UnitId) -> Item {
        let declaration = &self.world.unit(unit).declaration;
        Item {
            key: self.key(unit),
            extent: self.world.extent(unit),
            form: self.form(unit, declaration).unwrap_or(Form::Broken),
            exposure: self.exposure(declaration),
            fingerprint: if self.module.is_own { self.fingerprint(unit) } else { Fingerprint::default() },
        }
    }

    fn key(&self, unit: UnitId) -> Key {
        let module = self.world.module_of(unit);
        let package =
            if module.is_own { Symbol::EMPTY } else { self.project.packages[module.file.package].name };
        let name = self.world.unit(unit).declaration.name();
        Key { package, module: module.name(), name: name.unwrap_or_else(|| Symbol::new(step::HEADER)) }
    }

    fn exposure(&self, declaration: &Declaration) -> Exposure {
        let is_exposed =
            |namespace, name: &ast::Name| self.world.exposed(self.module, namespace, name.symbol).is_some();
        let namespace = if declaration.is_type() { Namespace::Type } else { Namespace::Value };
        if !declaration.name.is_some_and(|name| is_exposed(namespace, &name)) {
            Exposure::Hidden
        } else if matches!(declaration.kind, DeclarationKind::Custom { .. })
            && declaration.values().iter().all(|name| is_exposed(Namespace::Value, name))
        {
            Exposure::WithVariants
        } else {
            Exposure::Exposed
        }
    }

    fn fingerprint(&self, unit: UnitId) -> Fingerprint {
        let world = self.world;
        let locate = |span| world.locate(Place { unit, span }).span;
        let names = world.occurrences(unit).iter().filter_map(|found| {
            let (owner, name) = match found.meaning {
                Meaning::Value(target) => (world.owner(target.def), world.names(target.def).first().copied()),
                Meaning::Type(owner) | Meaning::Operator(owner) => (owner, None),
                _ => return None,
            };
            let item = self.key(owner);
            Some((locate(found.place), Mention { item, variant: name.filter(|&name| name != item.name) }))
        });
        let extent = world.extent(unit);
        let declaration = &world.unit(unit).declaration;
        let start = match (declaration.kind, declaration.name) {
            // A port is all annotation.
            (DeclarationKind::Port { .. }, _) => extent.span.end,
            (DeclarationKind::Value { .. }, Some(name)) => locate(name.span).start,
            _ => extent.span.start,
        };
        Fingerprint::new(&extent, start, names, |text| syntax::tokens(text).collect())
    }

    fn form(&self, unit: UnitId, declaration: &Declaration) -> Option<Form> {
        if declaration.error.is_some() {
            return None;
        }
        let written = |ty| self.written(unit, ty);
        let parameters = declaration.type_parameters().iter().map(|name| name.symbol).collect();
        Some(match declaration.kind {
            DeclarationKind::Value { annotation: Some(annotation), .. } => {
                Form::Value { ty: written(annotation.body), is_annotated: true }
            }
            DeclarationKind::Port { annotation } => {
                Form::Value { ty: written(annotation?), is_annotated: true }
            }
            DeclarationKind::Value { .. } => {
                Form::Value { ty: self.inferred(self.world.unit(unit).value()?)?, is_annotated: false }
            }
            DeclarationKind::Alias { body, .. } => Form::Alias { parameters, body: written(body?) },
            DeclarationKind::Custom { constructors, .. } => {
                let variants =
                    declaration[constructors].iter().filter_map(|constructor| match constructor.kind {
                        TypeKind::Named { name, arguments, .. } => Some(Variant {
                            name: name.name,
                            arguments: arguments.iter().map(written).collect(),
                        }),
                        _ => None,
                    });
                Form::Custom { parameters, variants: variants.collect() }
            }
            DeclarationKind::Infix { associativity, precedence, function } => {
                let function = self.world.declared(self.module, Namespace::Value, function.symbol)?.unit;
                let declaration =
                    Some(&self.world.unit(function).declaration).filter(|found| found.is_value())?;
                let Form::Value { ty, .. } = self.form(function, declaration)? else { return None };
                let side = match associativity {
                    Associativity::Left => "left",
                    Associativity::Right => "right",
                    Associativity::Non => "non",
                };
                Form::Operator { ty, fixity: format!("{side} {precedence}") }
            }
            DeclarationKind::Header { .. } => {
                let header = Some(self.module.header()).filter(|header| header.errors.is_empty())?;
                Form::Header { imports: header.imports.iter().map(|import| import.module.symbol).collect() }
            }
            DeclarationKind::Unknown => return None,
        })
    }

    fn written(&self, unit: UnitId, ty: ast::TypeId) -> TypeTree {
        let declaration = &self.world.unit(unit).declaration;
        self.written_within(declaration, ty, &mut Budget::default()).unwrap_or_else(|| {
            let location = self.world.locate(Place { unit, span: declaration[ty].span });
            TypeTree::Text(syntax::tokens(location.text()).collect::<Vec<_>>().join(" "))
        })
    }

    fn written_within(
        &self,
        declaration: &Declaration,
        ty: ast::TypeId,
        budget: &mut Budget,
    ) -> Option<TypeTree> {
        if !budget.spend() {
            return None;
        }
        let mut each = |types: ast::List<ast::TypeId>| -> Option<Vec<TypeTree>> {
            types.iter().map(|ty| self.written_within(declaration, ty, budget)).collect()
        };
        Some(match declaration[ty].kind {
            TypeKind::Variable(name) => TypeTree::Variable(name),
            TypeKind::Unit => TypeTree::Tuple(Vec::new()),
            TypeKind::Tuple(parts) => TypeTree::Tuple(each(parts)?),
            TypeKind::Named { name, arguments, .. } => {
                let meaning = match self.world.find(self.module, Namespace::Type, name) {
                    Found::Declared(declared) => Some(self.key(declared.unit)),
                    _ => None,
                };
                TypeTree::Named {
                    meaning,
                    written: Symbol::new(&name.to_string()),
                    arguments: each(arguments)?,
                }
            }
            TypeKind::Function { parameters, result } => {
                let parameters = each(parameters)?.into_iter();
                let result = self.written_within(declaration, result, budget)?;
                parameters
                    .rfold(result, |result, parameter| TypeTree::Function(Box::new([parameter, result])))
            }
            TypeKind::Record { extension, fields, types } => TypeTree::Record {
                rest: extension.map(|name| declaration[name].symbol),
                fields: declaration[fields].iter().map(|name| name.symbol).zip(each(types)?).collect(),
            },
        })
    }

    fn inferred(&self, def: DefId) -> Option<TypeTree> {
        let scheme = self.checked.program().scheme(def.into())?;
        let mut unfolder =
            Unfolder { reader: self, scheme, names: VariableNames::new(scheme), budget: Budget::default() };
        unfolder.tree(scheme.root()).or_else(|| self.checked.type_text(def.into()).map(TypeTree::Text))
    }

    /// The type that the engine knows as `full_name`.
    fn named(&self, full_name: Symbol, arguments: Vec<TypeTree>) -> TypeTree {
        if [known::TUPLE, known::UNIT].contains(&full_name.as_str()) {
            return TypeTree::Tuple(arguments);
        }
        let (home, name) = known::split(full_name);
        let meaning =
            home.split_once(':').filter(|_| full_name.as_str() != known::LIST).map(|(package, module)| {
                let is_it = |other: &&Package| !other.is_own() && other.name.as_str() == package;
                let package =
                    self.project.packages.rows().iter().find(is_it).map_or(Symbol::EMPTY, |found| found.name);
                Key { package, module: Symbol::new(module), name: Symbol::new(name) }
            });
        let written = Symbol::new(&print::spelling(self.world, self.module, full_name));
        TypeTree::Named { meaning, written, arguments }
    }
}

/// Makes a tree of an inferred type, unless that would be too large.
struct Unfolder<'a> {
    reader: &'a Reader<'a>,
    scheme: &'a Scheme,
    names: VariableNames,
    budget: Budget,
}

impl Unfolder<'_> {
    fn tree(&mut self, ty: TypeId) -> Option<TypeTree> {
        let (head, run) = match self.scheme.node(ty) {
            _ if !self.budget.spend() => return None,
            Node::Rigid { name, .. } => return Some(TypeTree::Variable(name)),
            Node::Variable(variable) => {
                let name = self.names.of(ty, variable.kind, known::word_for(variable.kind));
                return Some(TypeTree::Variable(Symbol::new(name)));
            }
            Node::Applied { head, parts, .. } => (head, parts),
        };
        let parts = self.scheme.parts(run);
        let trees: Vec<TypeTree> = parts.iter().map(|part| self.tree(part.ty)).collect::<Option<_>>()?;
        Some(match head {
            Head::Arrow => TypeTree::Function(trees.try_into().ok()?),
            Head::Named(name, _) => self.reader.named(name, trees),
            Head::Alias(alias) => self.reader.named(self.reader.world.aliases[alias].name, trees),
            Head::Record => {
                let mut fields = parts.iter().map(|part| part.label).zip(trees).peekable();
                let rest = match fields.next_if(|(label, _)| *label == Symbol::EMPTY) {
                    Some((_, TypeTree::Variable(rest))) => Some(rest),
                    Some(_) => return None,
                    None => None,
                };
                TypeTree::Record { rest, fields: fields.collect() }
            }
        })
    }
}
