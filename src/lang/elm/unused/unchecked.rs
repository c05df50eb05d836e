//! The modules that are there but were not checked: the tests, unless they were asked for, and those of a package that
//! nothing leads to. All that is known of one is its words, so it needs whatever they could name.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::usage::{Declared, Request, Rows, Sort};
use crate::base::id::Id;
use crate::base::source::{Source, Span};
use crate::base::symbol::Symbol;
use crate::base::tokens::words;
use crate::lang::elm::Checked;
use crate::lang::elm::fields::Fields;
use crate::lang::elm::project::{PackageId, Project};
use crate::lang::elm::syntax::ast::DeclarationKind;
use crate::lang::elm::world::{Module, Namespace, TypeMeaning, World};
use crate::pipeline::Place;
use crate::rules::schema::{Audience, Holder, Item};

const OWN: PackageId = PackageId::at(0);

/// Returns whether there are tests among them.
pub fn add(
    checked: Checked<'_>,
    project: &Project,
    request: Request<'_>,
    fields: Option<&Fields>,
    rows: &mut Rows,
) -> bool {
    let world = checked.context;
    let Some(manifest) = &project.manifest else { return false };
    let read = |folder| {
        let modules = project.modules_below(request.files, folder).into_iter();
        let unchecked = modules.filter(|file| world.front.own_module_at(&file.path).is_none());
        unchecked
            .filter_map(|file| Some((file.name, request.files.source(&file.path).ok()?)))
            .collect::<Vec<_>>()
    };
    let own = &project.packages[OWN];
    let unreached = if own.name == Symbol::EMPTY { Vec::new() } else { read(&own.folders[0]) };
    let tests_folder = manifest.with_file_name("tests");
    let tests = if project.tests().is_some() { Vec::new() } else { read(&tests_folder) };

    let mut texts: Vec<(Item, &Arc<Source>)> =
        tests.iter().map(|(_, source)| (Item::Tests, source)).collect();
    let mut items = FxHashMap::default();
    for ((name, source), index) in unreached.iter().zip(0..) {
        let item = Item::Unreached(index);
        let start = source.text().find(name.as_str()).unwrap_or(0);
        let location = source.at(Span::new(start, (start + name.as_str().len()).min(source.text().len())));
        rows.declared.push(Declared {
            module: Some(*name),
            ..Declared::new(item, Item::Program, Sort::Module, location)
        });
        if source.text().contains("\nmain ") || request.entries.iter().any(|entry| entry.names_module(*name))
        {
            rows.roots.push((item, Audience::Program));
        }
        items.insert(name.as_str(), item);
        texts.push((item, source));
    }
    let labelled = fields.iter().flat_map(|fields| fields.mentions.iter()).filter(|_| !texts.is_empty());
    let mut labels: FxHashMap<String, Vec<Item>> = FxHashMap::default();
    for (id, mentions) in labelled {
        let label = world.locate(Place { unit: mentions[0].unit, span: mentions[0].span });
        labels.entry(label.text().to_owned()).or_default().push(Item::Field(id));
    }
    let named = checked.each(&texts, |checked, &(user, source)| {
        let mut text = Text { words: words(source.text()).collect(), used: Vec::new(), fixed: Vec::new() };
        text.used.extend(text.words.iter().filter_map(|&word| labels.get(word)).flatten());
        let imports =
            source.text().lines().filter_map(|line| line.strip_prefix("import ")?.split_whitespace().next());
        for name in imports {
            text.used.extend(items.get(name));
            text.import(checked.context, project, Symbol::new(name));
        }
        (user, text.used, text.fixed)
    });
    for (user, used, fixed) in named {
        rows.needs.extend(used.into_iter().map(|used| (user, used)));
        rows.fixed.extend(fixed);
    }
    !tests.is_empty()
}

struct Text<'a> {
    words: FxHashSet<&'a str>,
    used: Vec<Item>,
    fixed: Vec<Item>,
}

impl Text<'_> {
    fn import(&mut self, world: World<'_>, project: &Project, name: Symbol) {
        let packages = project.homes_of(OWN, name).filter(|&package| package != OWN);
        self.used.extend(packages.map(|package| Item::Dependency(package.index() as u32)));
        if let Some(&id) = world.front.by_name.get(&(OWN, name)) {
            self.used.push(Item::Module(id));
            self.declarations(world, world.module(id));
        }
    }

    fn declarations(&mut self, world: World<'_>, module: &Module) {
        for (id, unit) in world.contents(module.id) {
            let is_named = |name: Symbol| self.words.contains(name.as_str());
            let values =
                unit.defs.iter().filter(|&&(name, _)| is_named(name) && is_exposed(world, module, name));
            let mut used: Vec<Item> = values.map(|&(_, def)| Item::Value(def.into())).collect();
            if !used.is_empty() {
                // A constructor is given all its arguments, whether or not it is the alias of a record.
                match unit.meaning {
                    TypeMeaning::Alias { id, .. } => used.push(Item::Contents(Holder::Alias(id))),
                    TypeMeaning::Custom { .. } => used.push(Item::Contents(Holder::Custom(id))),
                    _ => {}
                }
                // Without one of the other constructors, a `_` in a `case` there may match nothing.
                if matches!(unit.declaration.kind, DeclarationKind::Custom { .. }) {
                    self.fixed.extend(unit.defs.iter().map(|&(_, def)| Item::Value(def.into())));
                }
            }
            let name = unit.declaration.name.map(|name| name.symbol).filter(|_| unit.declaration.is_type());
            if !used.is_empty()
                || name.is_some_and(|name| {
                    is_named(name) && world.exposed(module, Namespace::Type, name).is_some()
                })
            {
                used.push(Item::Export(id));
            }
            self.used.append(&mut used);
        }
    }
}

fn is_exposed(world: World<'_>, module: &Module, value: Symbol) -> bool {
    world.exposed(module, Namespace::Value, value).is_some()
}
