//! Shortens two types that differ by leaving out what they agree on.
//!
//! Two records of thirty fields become `{ count : Int, … }` and `{ count : Maybe Int, … }`. A sketch is a type like any
//! other, with `…` as one more name, so the usual printer prints it.

use super::comparison::{Comparison, Pair, Record};
use super::outline::Outline;
use crate::base::symbol::Symbol;
use crate::base::wording::ELIDED;
use crate::base::wording::{clipped, contrasted_within};
use crate::lang::elm::known;
use crate::types::{Head, Node, Part, TypeId};

/// How much of a type is kept.
#[derive(Clone, Copy)]
struct Detail {
    /// How many levels of a part that is the same in both types, and of one that has no counterpart.
    same: usize,
    different: usize,
    /// How many fields of a record.
    fields: usize,
}

/// They are tried in this order, until the two types are short enough.
const DETAILS: [Detail; 3] = [
    Detail { same: 3, different: 5, fields: 4 },
    Detail { same: 2, different: 4, fields: 3 },
    Detail { same: 1, different: 3, fields: 2 },
];

/// These leave so little that a somewhat longer sentence is the lesser evil. They are for types that pass their width
/// by more than the slack.
const LAST_RESORTS: [Detail; 3] = [
    Detail { same: 1, different: 3, fields: 0 },
    Detail { same: 0, different: 2, fields: 2 },
    Detail { same: 0, different: 1, fields: 1 },
];
const SLACK: usize = 48;

/// Each detail, with the width past which it is used.
fn details(width: usize) -> impl Iterator<Item = (Detail, usize)> {
    DETAILS
        .map(|detail| (detail, width))
        .into_iter()
        .chain(LAST_RESORTS.map(|detail| (detail, width + SLACK)))
}

/// A type is a shared graph, and as a tree it can be exponentially larger. No sketch has more parts than this.
const PARTS: usize = 200;

/// Two types in print.
#[derive(Clone, Default)]
pub struct Printed {
    pub found: String,
    pub needed: String,
}

impl Printed {
    pub fn width(&self) -> usize {
        self.found.chars().count() + self.needed.chars().count()
    }
}

impl Comparison<'_> {
    /// Both types in full, with one name for each variable. A type that is too large to copy comes out as `…`.
    pub fn print(&mut self, pair: Pair, outline: &Outline<'_>) -> Printed {
        let mut roots = [pair.found, pair.needed];
        let Some(types) = self.export(&mut roots) else {
            return Printed { found: ELIDED.to_owned(), needed: ELIDED.to_owned() };
        };
        let mut printer = outline.printer(&types).telling_apart();
        Printed { found: printer.print(roots[0]), needed: printer.print(roots[1]) }
    }

    /// Both types in about `width` characters together, if that leaves enough to see how they differ.
    pub fn contrast(&mut self, pair: Pair, width: usize, outline: &Outline<'_>) -> Printed {
        let printed = self.print(pair, outline);
        self.shorten(printed, pair, width, outline)
    }

    /// The same, given that `pair` in full is `printed`.
    pub fn shorten(
        &mut self,
        mut printed: Printed,
        pair: Pair,
        width: usize,
        outline: &Outline<'_>,
    ) -> Printed {
        for (detail, width) in details(width) {
            if printed.width() <= width {
                break;
            }
            let sketch = Sketcher { types: self, detail, parts_left: PARTS }.pair(pair);
            let shorter = self.print(sketch, outline);
            if shorter.found != shorter.needed && shorter.width() < printed.width() {
                printed = shorter;
            }
        }
        if printed.width() <= width + SLACK {
            return printed;
        }
        let [found, needed] = contrasted_within([printed.found, printed.needed], (width + SLACK) / 2);
        Printed { found, needed }
    }

    /// One type in about `width` characters.
    pub fn brief(&mut self, ty: TypeId, width: usize, outline: &Outline<'_>) -> String {
        let mut printed = self.print(Pair { needed: ty, found: ty }, outline).found;
        for (detail, width) in details(width) {
            if printed.chars().count() <= width {
                break;
            }
            let sketch = Sketcher { types: self, detail, parts_left: PARTS }.one(ty, detail.different);
            printed = self.print(Pair { needed: sketch, found: sketch }, outline).found;
        }
        clipped(&printed, width + SLACK).into_owned()
    }
}

struct Sketcher<'a, 'b> {
    types: &'a mut Comparison<'b>,
    detail: Detail,
    parts_left: usize,
}

impl Sketcher<'_, '_> {
    fn pair(&mut self, pair: Pair) -> Pair {
        if self.parts_left == 0 || self.types.fits(pair) {
            return self.each(pair, self.detail.same);
        }
        self.parts_left -= 1;
        let [needed, found] = [pair.needed, pair.found].map(|ty| self.types.store.resolve(ty));
        if let (Node::Applied { head, parts: left, .. }, Node::Applied { head: other, parts: right, .. }) =
            (self.types.store.node(needed), self.types.store.node(found))
            && head == other
            && head != Head::Record
            && left.len == right.len
        {
            let parts = self.types.store.parts(left).iter().zip(self.types.store.parts(right));
            let parts: Vec<Pair> =
                parts.map(|(left, right)| Pair { needed: left.ty, found: right.ty }).collect();
            let parts: Vec<Pair> = parts.into_iter().map(|part| self.pair(part)).collect();
            let needed = self.types.store.apply(head, parts.iter().map(|part| part.needed));
            return Pair { needed, found: self.types.store.apply(head, parts.iter().map(|part| part.found)) };
        }
        // An alias keeps its name, but what it stands for decides what is worth showing of the other type.
        let is_alias = [needed, found].map(|ty| self.types.is_alias(ty));
        let expanded = Pair { needed: self.types.top(needed).0, found: self.types.top(found).0 };
        let sketch = match (self.types.record(needed), self.types.record(found)) {
            _ if is_alias == [true, true] => return self.each(pair, self.detail.different),
            (Some(needed), Some(found)) => self.records(&needed, &found),
            _ if is_alias == [false, false] => return self.each(pair, self.detail.different),
            _ => self.pair(expanded),
        };
        Pair {
            needed: if is_alias[0] { self.one(needed, self.detail.different) } else { sketch.needed },
            found: if is_alias[1] { self.one(found, self.detail.different) } else { sketch.found },
        }
    }

    fn each(&mut self, pair: Pair, depth: usize) -> Pair {
        Pair { needed: self.one(pair.needed, depth), found: self.one(pair.found, depth) }
    }

    /// The fields that keep the two records apart.
    fn records(&mut self, needed: &Record, found: &Record) -> Pair {
        let mut kept = [Vec::new(), Vec::new()];
        let room = self.detail.fields.max(1);
        for (kept, (own, other)) in kept.iter_mut().zip([(needed, found), (found, needed)]) {
            let alone =
                own.fields.iter().filter(|field| !other.is_open && other.field(field.label).is_none());
            for field in alone.take(room) {
                kept.push(Part { ty: self.one(field.ty, self.detail.different - 1), ..*field });
            }
        }
        for &Part { label, ty } in &needed.fields {
            let Some(pair) = found.field(label).map(|found| Pair { needed: ty, found }) else { continue };
            if kept.iter().all(|kept| kept.len() < room) && !self.types.fits(pair) {
                let sketch = self.pair(pair);
                kept[0].push(Part { label, ty: sketch.needed });
                kept[1].push(Part { label, ty: sketch.found });
            }
        }
        // A record with nothing to its name but `…` could be any.
        for (kept, own) in kept.iter_mut().zip([needed, found]).filter(|(kept, _)| kept.is_empty()) {
            for field in own.fields.iter().take(self.detail.fields / 2) {
                kept.push(Part { ty: self.one(field.ty, self.detail.same), ..*field });
            }
        }
        let [of_needed, of_found] = kept;
        Pair { needed: self.record(needed, of_needed), found: self.record(found, of_found) }
    }

    fn record(&mut self, whole: &Record, mut kept: Vec<Part>) -> TypeId {
        if kept.len() < whole.fields.len() {
            kept.push(Part { label: Symbol::new(ELIDED), ty: self.elided() });
        }
        self.types.store.record(kept, whole.rest)
    }

    /// The first `depth` levels of `ty`.
    fn one(&mut self, ty: TypeId, depth: usize) -> TypeId {
        let ty = self.types.store.resolve(ty);
        let Node::Applied { head, parts, .. } = self.types.store.node(ty) else { return ty };
        if parts.len == 0 && (depth > 0 || self.detail.different > 1) {
            return ty;
        }
        if depth == 0 || self.parts_left == 0 {
            return self.elided();
        }
        self.parts_left -= 1;
        if let Some(record) = self.types.record(ty).filter(|_| head == Head::Record) {
            let first = record.fields.iter().take(self.detail.fields);
            let kept = first.map(|field| Part { ty: self.one(field.ty, depth - 1), ..*field }).collect();
            return self.record(&record, kept);
        }
        let parts = self.types.store.parts(parts).to_vec();
        // A function's later parameters are no deeper than its first.
        let depth_of = |index| if head == Head::Arrow && index == 1 { depth } else { depth - 1 };
        let parts: Vec<TypeId> =
            parts.iter().enumerate().map(|(index, part)| self.one(part.ty, depth_of(index))).collect();
        self.types.store.apply(head, parts)
    }

    fn elided(&mut self) -> TypeId {
        self.types.store.constant(known::head(ELIDED))
    }
}
