//! Which occurrences of a label are the same field, by type.
//!
//! Records are structural, so two labels are one field if their records have one type, or if a polymorphic function or
//! an extensible alias leads from one record to the other. Renaming or removing all the occurrences of one field leaves
//! a program well typed. `User.name` and `Pet.name` are two fields, until some `{ r | name : String }` is used for both.
//!
//! The same walk tells what the values of each type hold, which is what `==` reads of them.

mod demand;
mod shapes;
mod survey;
mod tracer;
mod view;

use rustc_hash::{FxHashMap, FxHashSet};

use self::demand::Demand;
use self::shapes::{Key, Shapes};
use self::survey::Surveyed;
use self::tracer::Common;
pub use self::tracer::{Content, Holding};
use super::Checked;
use super::world::{Module, TypeMeaning};
use crate::analysis::Role;
use crate::base::id::Table;
use crate::base::source::Span;
use crate::rules::schema::{DefId, FieldId, TermId, UnitId};
use crate::types::Head;

/// One occurrence of a label. It is `Declared` in the definition of a type, and `Annotated` in any other type.
#[derive(Clone, Copy)]
pub struct Mention {
    pub unit: UnitId,
    pub span: Span,
    pub role: Role,
    /// `None` in a type.
    pub term: Option<TermId>,
}

/// The fields that the program's own text mentions.
pub struct Fields {
    /// The occurrences of each, by module.
    pub mentions: Table<FieldId, Vec<Mention>>,
    pub holdings: Vec<Holding<FieldId>>,
    by_term: FxHashMap<(UnitId, TermId), FieldId>,
}

impl Fields {
    /// The program must have no errors. `outward` are the values whose signatures are wanted as holders. It is `None` if
    /// the types are too large to follow.
    pub fn of(checked: Checked<'_>, outward: &FxHashSet<DefId>) -> Option<Fields> {
        let world = checked.context;
        let mut modules: Vec<&Module> = world.modules().collect();
        modules.sort_by_key(|module| (module.file.package, module.name()));
        let common = common(checked, &modules);
        let surveyed =
            checked.each(&modules, |checked, module| survey::survey(checked, &common, module, outward));
        let surveyed: Vec<Surveyed> = surveyed.into_iter().collect::<Option<_>>()?;

        let mut classes = Classes::default();
        for &(left, right) in
            surveyed.iter().flat_map(|module| &module.ties).chain(&common.shapes.into_ties())
        {
            classes.join(left, right);
        }
        let mut fields =
            Fields { mentions: Table::default(), holdings: Vec::new(), by_term: FxHashMap::default() };
        let mut ids: FxHashMap<Key, FieldId> = FxHashMap::default();
        for &(mention, key) in surveyed.iter().flat_map(|module| &module.mentions) {
            let id = *ids.entry(classes.find(key)).or_insert_with(|| fields.mentions.push(Vec::new()));
            fields.mentions[id].push(mention);
            fields.by_term.extend(mention.term.map(|term| ((mention.unit, term), id)));
        }
        for &Holding { holder, content, within } in surveyed.iter().flat_map(|module| &module.holdings) {
            let content = match content {
                Content::Field(key) => ids.get(&classes.find(key)).map(|&id| Content::Field(id)),
                Content::Inner(inner) => Some(Content::Inner(inner)),
            };
            fields.holdings.extend(content.map(|content| Holding { holder, content, within }));
        }
        Some(fields)
    }

    /// The field that a label or an accessor of `unit` means.
    pub fn at(&self, unit: UnitId, term: TermId) -> Option<FieldId> {
        self.by_term.get(&(unit, term)).copied()
    }
}

fn common<'a>(checked: Checked<'a>, modules: &[&Module]) -> Common<'a> {
    let world = checked.context;
    let mut common = Common {
        aliases: world.aliases,
        shapes: Shapes::default(),
        demand: Demand::new(checked, modules),
        customs: FxHashMap::default(),
        own_aliases: FxHashSet::default(),
    };
    for unit in checked.own_units() {
        match world.unit(unit).meaning {
            TypeMeaning::Custom { head: Head::Named(name, _), .. } => _ = common.customs.insert(name, unit),
            TypeMeaning::Alias { id, .. } => _ = common.own_aliases.insert(id),
            _ => {}
        }
    }
    common
}

/// A union-find. A key that has no parent stands for its class.
#[derive(Default)]
struct Classes {
    parents: FxHashMap<Key, Key>,
}

impl Classes {
    fn find(&mut self, mut key: Key) -> Key {
        while let Some(&parent) = self.parents.get(&key) {
            let Some(&further) = self.parents.get(&parent) else { return parent };
            self.parents.insert(key, further);
            key = further;
        }
        key
    }

    fn join(&mut self, left: Key, right: Key) {
        let (left, right) = (self.find(left), self.find(right));
        if left != right {
            self.parents.insert(left, right);
        }
    }
}
