//! The edits that take dead items out of the text. Nearly all are deletions, so what stays keeps its layout.

mod branches;
mod cutter;
mod expressions;
mod header;
mod patterns;
mod top_level;
mod types;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use self::cutter::Cutter;
use super::declarations::item_of;
use super::{dependencies, records};
use crate::analysis::usage::{Declared, Removal, Sort, Usage};
use crate::base::id::Id;
use crate::base::source::Span;
use crate::lang::elm::Checked;
use crate::lang::elm::project::PackageId;
use crate::lang::elm::syntax::ast::Declaration;
use crate::lang::elm::world::{Module, ModuleId, World};
use crate::rules::schema::{DefId, Item, UnitId};

pub fn removal(checked: Checked<'_>, usage: &Usage, dead: &[&Declared]) -> Removal {
    let world = checked.context;
    let mut plan = Plan {
        world,
        usage,
        gone: dead.iter().map(|declared| declared.item).collect(),
        modules: BTreeMap::new(),
    };
    let mut removal = Removal::default();
    let mut packages = Vec::new();
    for declared in dead {
        match declared.item {
            _ if declared.sort == Sort::HandedOn => removal.stuck.push(declared.item),
            Item::Module(_) | Item::Unreached(_) => removal.deleted.push(declared.location.source.clone()),
            Item::Dependency(id) => packages.push((PackageId::new(id as usize), declared)),
            Item::Local(site) => _ = plan.marks(world.owner(site.def)).names.insert(checked.place(site).span),
            item => plan.add(item),
        }
    }
    for (&id, units) in plan.modules.iter().filter(|(id, _)| !plan.gone.contains(&Item::Module(**id))) {
        let module = world.module(id);
        let mut cutter = Cutter::new(module.text.source.text());
        header::cut(world, module, &plan.gone, &mut cutter, &mut removal.stuck);
        top_level::cut(world, module, &plan.gone, &mut cutter);
        for (&unit, marks) in
            units.iter().filter(|(unit, _)| !plan.gone.contains(&item_of(**unit, world.unit(**unit))))
        {
            let mut editor = Editor {
                world,
                module,
                unit,
                declaration: &world.unit(unit).declaration,
                origin: world.item(unit).map_or(0, |item| item.origin),
                gone: &plan.gone,
                marks,
                cutter: &mut cutter,
                stuck: &mut removal.stuck,
            };
            editor.cut_types();
            editor.cut_patterns();
            editor.cut_expressions();
        }
        removal
            .edits
            .extend(cutter.finish().into_iter().map(|(span, text)| (module.text.source.at(span), text)));
    }
    if let (Some(project), Some((_, first))) = (&world.front.project, packages.first()) {
        let source = &first.location.source;
        let ids: Vec<PackageId> = packages.iter().map(|&(id, _)| id).collect();
        let mut edits = dependencies::removal(project, source, &ids).unwrap_or_default();
        edits.sort();
        if edits.is_empty() {
            removal.stuck.extend(packages.iter().map(|(_, declared)| declared.item));
        }
        removal.edits.extend(edits.into_iter().map(|(span, text)| (source.at(span), text)));
    }
    removal
}

/// Which declarations have to change, and where.
struct Plan<'a> {
    world: World<'a>,
    usage: &'a Usage,
    gone: FxHashSet<Item>,
    modules: BTreeMap<ModuleId, BTreeMap<UnitId, Marks>>,
}

/// What is to go from one declaration, by the places of names.
#[derive(Default)]
struct Marks {
    /// Locals, and the labels of fields.
    names: FxHashSet<Span>,
    /// For a use of a constructor, the positions of the arguments that go, each with the item that it goes for.
    arguments: FxHashMap<Span, BTreeSet<(usize, Item)>>,
    /// Whether it names a constructor of a type that loses one.
    loses_branches: bool,
}

impl Plan<'_> {
    fn marks(&mut self, unit: UnitId) -> &mut Marks {
        self.modules.entry(self.world.scope_of(unit)).or_default().entry(unit).or_default()
    }

    fn add(&mut self, item: Item) {
        let (world, usage) = (self.world, self.usage);
        match item {
            Item::Import(id, _)
            | Item::ImportAlias(id, _)
            | Item::ImportedAll(id, _)
            | Item::Imported(id, ..)
            | Item::ImportedConstructors(id, ..) => _ = self.modules.entry(id).or_default(),
            Item::Export(unit) | Item::Type(unit) => _ = self.marks(unit),
            Item::Value(target) => {
                let unit = world.owner(target.def);
                self.marks(unit);
                for &(_, sibling) in &world.unit(unit).defs {
                    for &(user, _) in usage.places_of(Item::Value(sibling.into())) {
                        self.marks(user).loses_branches = true;
                    }
                }
            }
            Item::Argument(constructor, position) => {
                self.marks(world.owner(constructor));
                self.drop_argument(constructor, position as usize, item);
            }
            Item::Field(_) => {
                for &(unit, span) in usage.places_of(item) {
                    self.marks(unit).names.insert(span);
                    if let Some((constructor, position)) = records::position_in_constructor(world, unit, span)
                    {
                        self.drop_argument(constructor, position, item);
                    }
                }
            }
            _ => {}
        }
    }

    fn drop_argument(&mut self, constructor: DefId, position: usize, item: Item) {
        for &(unit, span) in self.usage.places_of(Item::Value(constructor.into())) {
            self.marks(unit).arguments.entry(span).or_default().insert((position, item));
        }
    }
}

/// Makes the cuts within one declaration that stays.
struct Editor<'a, 'c> {
    world: World<'a>,
    module: &'a Module,
    unit: UnitId,
    declaration: &'a Declaration,
    origin: u32,
    gone: &'a FxHashSet<Item>,
    marks: &'a Marks,
    cutter: &'c mut Cutter<'a>,
    stuck: &'c mut Vec<Item>,
}

impl Editor<'_, '_> {
    /// A span of the declaration as one of the file.
    fn at(&self, span: Span) -> Span {
        span.after(self.origin)
    }

    fn is_marked(&self, name: Span) -> bool {
        self.marks.names.contains(&name)
    }

    /// Cuts the arguments that go from a use of a constructor. Returns whether it had some and has none left.
    fn cut_arguments(&mut self, constructor: Span, arguments: &[Span]) -> bool {
        let Some(dropped) = self.marks.arguments.get(&constructor) else { return false };
        let goes = |index: usize| dropped.iter().any(|&(position, _)| position == index);
        self.cutter.cut_arguments(self.at(constructor), arguments, goes);
        !arguments.is_empty() && (0..arguments.len()).all(goes)
    }
}
