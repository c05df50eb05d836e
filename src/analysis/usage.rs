//! What uses what in a program: the facts from which dead code is derived, and the edits that remove it.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::files::Files;
use crate::base::id::{Id, Table};
use crate::base::source::{Location, Source, Span};
use crate::base::symbol::Symbol;
use crate::rules::provider::among;
use crate::rules::schema::{self, Audience, Facts, Found, Item, ItemId, Pattern, UnitId};

/// What a language has to be told before it can give a [`Usage`].
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The files of the version that was checked.
    pub files: &'a dyn Files,
    pub entries: &'a [EntryPoint],
    /// If so, types are not to be trusted, and nothing is said of fields.
    pub has_errors: bool,
}

/// Something that is used from outside the program: `Module.name`, `name`, or `Module` for all that it exposes.
/// A `*` stands for any text.
#[derive(Clone, Debug)]
pub struct EntryPoint(pub String);

impl EntryPoint {
    pub fn names_module(&self, module: Symbol) -> bool {
        fits(&self.0, module.as_str())
    }

    pub fn names(&self, module: Option<Symbol>, name: &str) -> bool {
        self.0 == name || fits(&self.0, &module.map_or(name.to_owned(), |module| format!("{module}.{name}")))
    }
}

fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inside = text.strip_prefix(start).and_then(|text| text.strip_suffix(end));
    inside.is_some_and(|inside| {
        middle.split('*').try_fold(inside, |text, part| Some(text.split_once(part)?.1)).is_some()
    })
}

/// An item as a person would point at it.
#[derive(Clone)]
pub struct Declared {
    pub item: Item,
    pub outer: Item,
    pub sort: Sort,
    /// Its name. For an argument it is the type, and for an import of everything the `(..)`.
    pub location: Location,
    /// The whole of it, in the same file.
    pub extent: Span,
    /// What it is a part of, where its name alone says too little: a type, a constructor or an imported module.
    pub of: Option<Symbol>,
    /// The top-level declaration that it is or is in, and its module.
    pub definition: Option<Symbol>,
    pub module: Option<Symbol>,
}

impl Declared {
    pub fn new(item: Item, outer: Item, sort: Sort, location: Location) -> Declared {
        Declared {
            item,
            outer,
            sort,
            extent: location.span,
            location,
            of: None,
            definition: None,
            module: None,
        }
    }

    pub fn name(&self) -> &str {
        match (self.sort, self.module) {
            (Sort::Module, Some(module)) => module.as_str(),
            _ => self.location.text(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Module,
    Dependency,
    Import,
    ImportAlias,
    ImportedAll,
    Imported,
    ImportedConstructors,
    Export,
    Type,
    Definition,
    Constructor,
    /// With its position.
    Argument(u32),
    Field,
    Parameter,
    /// A parameter that a recursive call hands on in its own place.
    HandedOn,
    /// What a `let` defines.
    Local,
    /// A name in the pattern of a branch or of a `let`.
    Binder,
}

impl Sort {
    pub fn is_part_of_import(self) -> bool {
        use Sort::{Import, ImportAlias, Imported, ImportedAll, ImportedConstructors};
        matches!(self, Import | ImportAlias | ImportedAll | Imported | ImportedConstructors)
    }
}

/// The rows that one part of a program gives. The relations are those of the schema.
#[derive(Default)]
pub struct Rows {
    pub declared: Vec<Declared>,
    pub nameless: Vec<(Item, Item)>,
    pub roots: Vec<(Item, Audience)>,
    pub needs: Vec<(Item, Item)>,
    pub needs_if: Vec<(Item, Item, Item)>,
    /// The places that have to change if the item goes, besides its declaration and the code that needs it.
    pub places: Vec<(Item, UnitId, Span)>,
    /// The items that must stay even if they are dead, since code that was not checked may depend on them.
    pub fixed: Vec<Item>,
}

/// All the rows of one version of a program. Its items mean nothing after an edit.
#[derive(Default)]
pub struct Usage {
    pub declared: Vec<Declared>,
    /// The item and the outer item of each of those.
    pub declared_ids: Vec<(ItemId, ItemId)>,
    pub nameless: Vec<(ItemId, ItemId)>,
    pub roots: Vec<(Item, Audience)>,
    pub places: FxHashMap<Item, Vec<(UnitId, Span)>>,
    pub fixed: FxHashSet<Item>,
    /// Whether there are tests that were not checked, of which only the words are known.
    pub has_unchecked_tests: bool,
    /// Sentences for the reader, about what was assumed.
    pub notes: Vec<String>,
    items: IndexSet<Item, FxBuildHasher>,
    needs: Lists<ItemId>,
    needs_if: Lists<(ItemId, ItemId)>,
}

impl Usage {
    pub fn add(&mut self, mut rows: Rows) {
        for found in &rows.declared {
            let ids = (self.number(found.item), self.number(found.outer));
            self.declared_ids.push(ids);
        }
        self.declared.append(&mut rows.declared);
        self.roots.append(&mut rows.roots);
        self.fixed.extend(rows.fixed);
        for (code, outer) in rows.nameless {
            let ids = (self.number(code), self.number(outer));
            self.nameless.push(ids);
        }
        for run in rows.needs.chunk_by(|left, right| left.0 == right.0) {
            let user = self.number(run[0].0);
            for &(_, used) in run {
                let used = self.number(used);
                self.needs.push(user, used);
            }
        }
        for (user, guard, used) in rows.needs_if {
            let [user, guard, used] = [user, guard, used].map(|item| self.number(item));
            self.needs_if.push(user, (guard, used));
        }
        for (item, unit, span) in rows.places {
            self.places.entry(item).or_default().push((unit, span));
        }
    }

    fn number(&mut self, item: Item) -> ItemId {
        ItemId::new(self.items.insert_full(item).0)
    }

    /// `None` for an item that no row has, other than as a root.
    pub fn id(&self, item: Item) -> Option<ItemId> {
        self.items.get_index_of(&item).map(ItemId::new)
    }

    pub fn item(&self, id: ItemId) -> Item {
        self.items[id.index()]
    }

    pub fn places_of(&self, item: Item) -> &[(UnitId, Span)] {
        self.places.get(&item).map_or(&[], Vec::as_slice)
    }
}

/// A list for each item, all linked within one vector. Most are short, and a vector for each would cost more than the rules.
struct Lists<T> {
    lasts: Table<ItemId, Option<u32>>,
    links: Vec<(T, Option<u32>)>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { lasts: Table::default(), links: Vec::new() }
    }
}

impl<T: Copy> Lists<T> {
    fn push(&mut self, item: ItemId, value: T) {
        self.lasts.grow_to(item.index() + 1);
        let before = self.lasts[item].replace(self.links.len() as u32);
        self.links.push((value, before));
    }

    /// Each value of `item`, or of all items.
    fn each(&self, item: Option<ItemId>, mut found: impl FnMut(ItemId, T)) {
        for item in among(item, self.lasts.ids()) {
            let mut next = self.lasts.rows().get(item.index()).copied().flatten();
            while let Some((value, before)) = next.map(|link| self.links[link as usize]) {
                found(item, value);
                next = before;
            }
        }
    }
}

impl Facts<schema::needs> for Usage {
    fn find(&self, (user, _): Pattern<schema::needs>, found: Found<'_, schema::needs>) {
        self.needs.each(user, |user, used| found((user, used)));
    }
}

impl Facts<schema::needs_if> for Usage {
    fn find(&self, (user, ..): Pattern<schema::needs_if>, found: Found<'_, schema::needs_if>) {
        self.needs_if.each(user, |user, (guard, used)| found((user, guard, used)));
    }
}

/// How to take some items out of a program's text.
#[derive(Default)]
pub struct Removal {
    /// Each text replaces what is at its place. Those of one file are in order, and do not overlap.
    pub edits: Vec<(Location, String)>,
    pub deleted: Vec<Arc<Source>>,
    /// The items that cannot be taken out. Unless there are none, the rest is of no use.
    pub stuck: Vec<Item>,
}

#[cfg(test)]
mod tests {
    use super::fits;

    #[test]
    fn a_star_stands_for_any_text() {
        assert!(fits("Pages.*", "Pages.Home.Top") && fits("*.page", "A.page") && fits("A*b*c", "Abbc"));
        assert!(!fits("Pages.*", "Pages") && !fits("A*A", "A") && !fits("A*b*c", "Ac") && !fits("A", "AB"));
    }
}
