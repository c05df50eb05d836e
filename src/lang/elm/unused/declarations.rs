//! What one module declares, and what each of its declarations needs.

use rustc_hash::FxHashSet;

use super::imports::{Imports, Written};
use super::roots::is_test;
use crate::analysis::usage::{Declared, Rows, Sort};
use crate::base::source::Span;
use crate::base::symbol::Symbol;
use crate::engine::term::Term;
use crate::lang::elm::Checked;
use crate::lang::elm::fields::Fields;
use crate::lang::elm::project::Project;
use crate::lang::elm::syntax::ast::{self, Declaration, DeclarationKind, Exposing, List, TypeKind};
use crate::lang::elm::world::{Found, Module, Namespace, Unit, World};
use crate::pipeline::Place;
use crate::pipeline::usage::{self, Mention};
use crate::rules::schema::{Audience, DefId, Holder, Item, Site, UnitId};

/// Without `fields`, nothing is known of what reads fields and arguments, so none is declared.
pub fn rows<'a>(
    checked: Checked<'a>,
    project: &Project,
    module: &'a Module,
    fields: Option<&'a Fields>,
) -> Rows {
    let world = checked.context;
    let mut rows = Rows::default();
    let header = module.header();
    let outer = if is_test(project, module) { Item::Tests } else { Item::Program };
    let location = module.text.source.at(header.name.map_or(header.keywords, |name| name.span));
    rows.declared.push(Declared {
        module: Some(module.name()),
        ..Declared::new(Item::Module(module.id), outer, Sort::Module, location)
    });
    let imports = Imports::new(world, module, &mut rows);
    let mut declarations =
        Declarations { checked, module, fields, imports, spelt: FxHashSet::default(), rows };
    declarations.exports();
    for (id, unit) in world.contents(module.id) {
        declarations.unit(id, unit);
    }
    declarations.rows
}

/// The item that a declaration is.
pub fn item_of(id: UnitId, unit: &Unit) -> Item {
    match unit.defs.first() {
        Some(&(_, def)) if !unit.declaration.is_type() => Item::Value(def.into()),
        _ => Item::Type(id),
    }
}

/// The written arguments of each constructor of a custom type.
pub fn constructors(declaration: &Declaration) -> impl Iterator<Item = (&ast::Type, List<ast::TypeId>)> {
    let listed = match declaration.kind {
        DeclarationKind::Custom { constructors, .. } => &declaration[constructors],
        _ => &[],
    };
    listed.iter().filter_map(|constructor| match constructor.kind {
        TypeKind::Named { arguments, .. } => Some((constructor, arguments)),
        _ => None,
    })
}

/// A type needs one constructor even if that is never made, as a phantom type's is not. And one that takes a `Never`
/// is not meant to be made.
fn can_be_dead(world: World<'_>, constructor: DefId) -> bool {
    let unit = world.unit(world.owner(constructor));
    if !unit.is_own || unit.defs.len() < 2 {
        return false;
    }
    let is_never =
        |ty: &ast::Type| matches!(ty.kind, TypeKind::Named { name, .. } if name.name.as_str() == "Never");
    let own = constructors(&unit.declaration).zip(&unit.defs).find(|(_, (_, def))| *def == constructor);
    own.is_some_and(|((_, arguments), _)| !unit.declaration[arguments].iter().any(is_never))
}

struct Declarations<'a> {
    checked: Checked<'a>,
    module: &'a Module,
    fields: Option<&'a Fields>,
    imports: Imports<'a>,
    /// The values from other modules that each owner in the definition at hand has named, and how.
    spelt: FxHashSet<(Item, DefId, &'a str)>,
    rows: Rows,
}

impl<'a> Declarations<'a> {
    fn declared(&self, unit: UnitId, item: Item, outer: Item, sort: Sort, span: Span) -> Declared {
        let world = self.checked.context;
        Declared {
            definition: world.unit(unit).declaration.name.map(|name| name.symbol),
            module: Some(self.module.name()),
            ..Declared::new(item, outer, sort, world.locate(Place { unit, span }))
        }
    }

    fn exports(&mut self) {
        let world = self.checked.context;
        let Exposing::Listed(listed) = &self.module.header().exposing else { return };
        for (namespace, name) in listed.iter().map(|exposed| exposed.name()) {
            let Some(found) = world.declared(self.module, namespace, name.symbol) else { continue };
            let outer = item_of(found.unit, world.unit(found.unit));
            self.rows.declared.push(Declared {
                module: Some(self.module.name()),
                ..Declared::new(
                    Item::Export(found.unit),
                    outer,
                    Sort::Export,
                    self.module.text.source.at(name.span),
                )
            });
        }
    }

    fn unit(&mut self, id: UnitId, unit: &Unit) {
        let world = self.checked.context;
        let declaration = &*unit.declaration;
        let item = item_of(id, unit);
        let module = Item::Module(self.module.id);
        self.rows.needs.extend([(Item::Export(id), item), (item, module)]);
        if self.module.header().exposing == Exposing::All {
            self.rows.nameless.push((Item::Export(id), item));
        }
        // Who owns each stretch in which types are written. The others belong to the declaration.
        let mut owners = Vec::new();
        match (declaration.kind, declaration.name) {
            (DeclarationKind::Alias { .. } | DeclarationKind::Custom { .. }, Some(name)) => {
                let declared = self.declared(id, item, module, Sort::Type, name.span);
                self.rows.declared.push(Declared { extent: world.extent(id).span, ..declared });
                for &(_, def) in &unit.defs {
                    self.rows.needs.push((Item::Value(def.into()), item));
                    self.rows.nameless.push((Item::Value(def.into()), item));
                }
                owners = self.constructors(id, unit);
            }
            (DeclarationKind::Value { .. } | DeclarationKind::Port { .. }, Some(_)) => {
                let def = unit.defs[0].1;
                self.rows.declared.extend(usage::declared_value(self.checked, def.into(), module));
                owners = self.body(id, def);
            }
            (DeclarationKind::Infix { function, .. }, _) => {
                let def = world
                    .declared(self.module, Namespace::Value, function.symbol)
                    .and_then(|found| found.def);
                self.rows.roots.extend(def.map(|def| (Item::Value(def.into()), Audience::Program)));
            }
            // That of an effect module uses the functions of its manager.
            (DeclarationKind::Header { .. }, _) if !unit.defs.is_empty() => {
                self.rows.needs.push((module, item));
                usage::walk(self.checked, unit.defs[0].1, &|_| false, &mut self.rows);
            }
            _ => {}
        }
        self.types(id, item, &owners);
    }

    fn constructors(&mut self, id: UnitId, unit: &Unit) -> Vec<(Span, Item)> {
        let world = self.checked.context;
        let declaration = &*unit.declaration;
        let mut owners = Vec::new();
        for (((written, arguments), name), &(_, def)) in
            constructors(declaration).zip(declaration.values()).zip(&unit.defs)
        {
            let made = Item::Value(def.into());
            if can_be_dead(world, def) {
                let declared = self.declared(id, made, Item::Type(id), Sort::Constructor, name.span);
                let extent = world.locate(Place { unit: id, span: written.span }).span;
                self.rows.declared.push(Declared { extent, ..declared });
                owners.push((written.span, made));
            }
            for (argument, index) in declaration[arguments].iter().zip(0..).filter(|_| self.fields.is_some())
            {
                let read = Item::Argument(def, index);
                let declared = self.declared(id, read, made, Sort::Argument(index), argument.span);
                self.rows.declared.push(Declared { of: Some(name.symbol), ..declared });
                self.rows.needs.push((Item::Contents(Holder::Custom(id)), read));
            }
        }
        owners
    }

    /// Returns the owner of each annotation.
    fn body(&mut self, unit: UnitId, def: DefId) -> Vec<(Span, Item)> {
        let world = self.checked.context;
        let (Some(body), Some(lowering)) = (self.checked.body(def), world.unit(unit).lowering()) else {
            return Vec::new();
        };
        let origin = world.item(unit).map_or(0, |item| item.origin);
        let text = self.module.text.source.text();
        self.spelt.clear();
        let mut owners = Vec::new();
        for mention in usage::walk(self.checked, def, &|def| can_be_dead(world, def), &mut self.rows) {
            let Mention { term, owner, .. } = mention;
            let span = lowering.spans[term];
            match body.terms[term] {
                Term::Annotated { .. } => owners.push((span, owner)),
                Term::Free(_) => {
                    self.value(Site { def, term }, &mention, span, &text[span.after(origin).range()])
                }
                _ => {
                    let field = self.fields.and_then(|fields| fields.at(unit, term));
                    self.rows.needs.extend(field.map(|field| (owner, Item::Field(field))));
                }
            }
        }
        owners
    }

    /// A value or a constructor, which is written as `text` at `span`.
    fn value(&mut self, site: Site, &Mention { owner, is_pattern, .. }: &Mention, span: Span, text: &'a str) {
        let world = self.checked.context;
        let Some(target) = self.checked.program().used_at(site) else { return };
        let id = world.owner(target.def);
        let unit = world.unit(id);
        if unit.is_own && unit.declaration.is_type() {
            self.rows.places.push((Item::Value(target), world.owner(site.def), span));
            if is_pattern {
                self.rows.needs.push((owner, Item::Type(id)));
            }
        }
        let is_known = unit.scope == self.module.id || !(unit.is_own || self.imports.has(unit.scope));
        if is_known || !self.spelt.insert((owner, target.def, text)) {
            return;
        }
        let type_name = || unit.declaration.name.map_or(Symbol::EMPTY, |name| name.symbol);
        let written = match (text.rsplit_once('.'), unit.declaration.kind) {
            _ if !text.starts_with(char::is_alphabetic) => Written::Value(text.trim_matches(['(', ')'])),
            (Some((prefix, _)), _) => Written::Qualified(prefix),
            (None, DeclarationKind::Custom { .. }) => Written::ConstructorOf(type_name()),
            (None, DeclarationKind::Alias { .. }) => Written::Type(type_name()),
            (None, _) => Written::Value(text),
        };
        self.name(owner, id, written);
    }

    /// Notes what it takes for `user` to name the declaration `unit`.
    fn name(&mut self, user: Item, unit: UnitId, written: Written<'_>) {
        let declared = self.checked.context.unit(unit);
        if declared.scope != self.module.id {
            self.imports.note(user, declared.scope, written, &mut self.rows);
            if declared.is_own {
                self.rows.needs.push((user, Item::Export(unit)));
            }
        }
    }

    /// The types that are named in `unit`.
    fn types(&mut self, unit: UnitId, item: Item, owners: &[(Span, Item)]) {
        let world = self.checked.context;
        let declaration = &*world.unit(unit).declaration;
        let own_constructors = match declaration.kind {
            DeclarationKind::Custom { constructors, .. } => constructors,
            _ => List::default(),
        };
        for (id, written) in declaration.tree.types.iter() {
            let TypeKind::Named { name, name_span, .. } = written.kind else { continue };
            if own_constructors.contains(id) {
                continue;
            }
            let Found::Declared(found) = world.find(self.module, Namespace::Type, name) else { continue };
            let owner =
                owners.iter().find(|(span, _)| span.covers(name_span)).map_or(item, |&(_, owner)| owner);
            let named = world.unit(found.unit);
            if named.is_own {
                self.rows.needs.push((owner, Item::Type(found.unit)));
            }
            // Who can use a declaration should be able to write down its type.
            if named.scope == self.module.id && (owner == item || declaration.is_type()) {
                self.rows.needs_if.push((Item::Export(unit), owner, Item::Export(found.unit)));
            }
            let written =
                name.qualifier.map_or(Written::Type(name.name), |prefix| Written::Qualified(prefix.as_str()));
            self.name(owner, found.unit, written);
        }
    }
}
