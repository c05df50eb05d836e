//! Unification of records, which are rows: some fields, and perhaps a variable for the others.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use super::arena::{Arena, Head, Kind, Node, Part, TypeId, Variable};
use super::scheme::Scheme;
use super::unify::{Clash, Unifier};
use crate::base::id::{Id, Run};
use crate::base::limits;
use crate::base::symbol::Symbol;

type Fields = SmallVec<[Part; 8]>;

/// A record that is inferred from its uses grows by a row for each field. A chain longer than this is shortened.
const LONGEST_CHAIN: usize = 16;

/// With more fields than this, a record is searched by halves, and is not copied to say what is left of it.
const WIDE: usize = 64;

/// The type of a field that is there only to hide an inner one. It never leaves a store.
const ABSENT: Head = Head::Named(Symbol::EMPTY, Kind::ANY);

fn find(fields: &[Part], label: Symbol) -> Option<TypeId> {
    // Equality is a comparison of numbers, and order one of texts, so a scan wins on all but wide records.
    if fields.len() <= WIDE {
        return fields.iter().find(|field| field.label == label).map(|field| field.ty);
    }
    fields.binary_search_by_key(&label, |field| field.label).ok().map(|index| fields[index].ty)
}

impl Unifier<'_> {
    /// All the fields of `record`, sorted, and what stands for the others. An outer field hides an inner one.
    pub fn flatten(&mut self, record: TypeId) -> (Fields, Option<TypeId>) {
        let mut fields = Fields::new();
        let mut rest = Some(record);
        let mut rows = 0;
        while let Some(row) = rest {
            let row = self.store.resolve(row);
            match self.store.node(row) {
                Node::Applied { head: Head::Record, parts, .. } => {
                    let (more, next) = self.store.fields(parts);
                    fields.extend_from_slice(more);
                    rest = next;
                    rows += 1;
                }
                Node::Applied { head: Head::Alias(alias), parts, .. } => {
                    rest = Some(self.expand(alias, parts))
                }
                _ => {
                    rest = Some(row);
                    break;
                }
            }
        }
        if rows > 1 {
            let count = fields.len();
            fields.sort_by_key(|field| field.label);
            fields.dedup_by_key(|field| field.label);
            if fields.len() < count {
                self.depends_on_order = true;
                fields.retain(|field| !self.is_absent(field.ty));
            }
        }
        (fields, rest)
    }

    pub(super) fn unify_records(&mut self, expected: TypeId, inferred: TypeId) -> Result<(), Clash> {
        let (left, left_rest) = self.flatten(expected);
        let (right, right_rest) = self.flatten(inferred);
        let mut only_left = Fields::new();
        let mut only_right = Fields::new();
        let mut common = SmallVec::<[(TypeId, TypeId); 8]>::new();
        let mut left = &left[..];
        let mut right = &right[..];
        while let ([first, left_after @ ..], [other, right_after @ ..]) = (left, right) {
            match first.label.cmp(&other.label) {
                Ordering::Equal => {
                    common.push((first.ty, other.ty));
                    left = left_after;
                    right = right_after;
                }
                Ordering::Less => {
                    only_left.push(*first);
                    left = left_after;
                }
                Ordering::Greater => {
                    only_right.push(*other);
                    right = right_after;
                }
            }
        }
        only_left.extend_from_slice(left);
        only_right.extend_from_slice(right);

        match (left_rest, right_rest) {
            (None, None) if only_left.is_empty() && only_right.is_empty() => {}
            (Some(rest), _) if only_left.is_empty() => self.fill(rest, only_right, right_rest)?,
            (_, Some(rest)) if only_right.is_empty() => self.fill(rest, only_left, left_rest)?,
            // One variable cannot stand for two different sets of fields.
            (Some(left_rest), Some(right_rest)) if left_rest != right_rest => {
                let others = Some(self.store.variable(Kind::ANY));
                self.fill(left_rest, only_right, others)?;
                self.fill(right_rest, only_left, others)?;
            }
            _ => return Err(Clash::Mismatch),
        }
        common.into_iter().try_for_each(|(expected, inferred)| self.unify(expected, inferred))
    }

    fn is_absent(&self, ty: TypeId) -> bool {
        matches!(self.store.node(ty), Node::Applied { head: ABSENT, .. })
    }

    /// Whether `ty` is a closed record without variables, or an alias of one, with very many fields.
    #[inline]
    pub(super) fn is_wide(&self, ty: Node) -> bool {
        let (types, ty): (&Arena, _) = match ty {
            Node::Applied { head: Head::Alias(alias), ground: true, .. } => {
                let body = &self.aliases[alias].body;
                (body, body.node(body.root()))
            }
            Node::Applied { head: Head::Record, ground: true, .. } => (self.store, ty),
            _ => return false,
        };
        matches!(ty, Node::Applied { head: Head::Record, parts, .. }
            if parts.len as usize > WIDE && types.fields(parts).1.is_none())
    }

    /// Whether the record of `parts` is a few fields, and an unbound variable for the others.
    #[inline]
    pub(super) fn is_narrow(&self, parts: Run) -> bool {
        let is_free = |rest| matches!(self.store.node(rest), Node::Variable(Variable { binding: None, .. }));
        parts.len as usize <= WIDE && self.store.fields(parts).1.is_some_and(is_free)
    }

    /// Costs only the fields of `narrow`: its others are the wide record itself, with those fields hidden.
    pub(super) fn unify_with_wide(&mut self, narrow: Run, wide: TypeId) -> Result<(), Clash> {
        let parts = Fields::from_slice(self.store.parts(narrow));
        let rest = parts[0].ty;
        let fields = &parts[1..];
        self.depends_on_order = true;
        let absent = self.store.constant(ABSENT);
        let hidden = fields.iter().map(|&field| Part { ty: absent, ..field });
        let others = self.store.record(hidden, Some(wide));
        self.unify(rest, others)?;
        fields.iter().try_for_each(|field| self.unify_field(wide, field.label, field.ty))
    }

    /// Makes `rest` stand for `fields`, which are sorted, and `others`.
    fn fill(&mut self, rest: TypeId, fields: Fields, others: Option<TypeId>) -> Result<(), Clash> {
        let row = match others {
            Some(others) if fields.is_empty() => others,
            _ => self.store.apply(Head::Record, others.map(Part::from).into_iter().chain(fields)),
        };
        self.unify(rest, row)
    }

    /// The field of `row`, which is `{ others | label : field }`.
    fn only_field(&mut self, row: TypeId) -> Part {
        let row = self.store.resolve(row);
        match self.store.node(row) {
            Node::Applied { parts, .. } => self.store.fields(parts).0[0],
            _ => unreachable!("phase one has made it a row"),
        }
    }

    /// Unifies the one field of `row` with that of `record`.
    pub fn unify_field_of(&mut self, row: TypeId, record: TypeId) -> Result<(), Clash> {
        let Part { label, ty } = self.only_field(row);
        self.unify_field(record, label, ty)
    }

    /// Unifies the one field of `row` with that of a fresh instance of `scheme`, and copies no other if it can.
    pub fn unify_field_of_instance(&mut self, row: TypeId, scheme: &Scheme) -> Result<(), Clash> {
        let Part { label, ty } = self.only_field(row);
        if self.store.nodes.len() > limits::STORE_NODES {
            return Err(Clash::TooLarge);
        }
        if let Node::Applied { head: Head::Record, parts, .. } = scheme.node(scheme.root())
            && let Some(found) = find(scheme.fields(parts).0, label)
        {
            // Parts come before their wholes, so the copies of later nodes need no room.
            return self.unify_part(ty, scheme, found, &mut smallvec![None; found.index() + 1]);
        }
        let instance = scheme.instantiate(None, self.store);
        self.unify_field(instance, label, ty)
    }

    /// Unifies `record` with `{ others | label : field }`, without spelling out the others.
    pub fn unify_field(&mut self, mut record: TypeId, label: Symbol, field: TypeId) -> Result<(), Clash> {
        let first = record;
        let mut rows = 0;
        loop {
            rows += 1;
            record = self.store.resolve(record);
            match self.store.node(record) {
                Node::Applied { head: Head::Record, parts, .. } => {
                    let (fields, rest) = self.store.fields(parts);
                    match find(fields, label) {
                        Some(found) if self.is_absent(found) => return Err(Clash::Mismatch),
                        Some(found) => return self.unify(field, found),
                        None => record = rest.ok_or(Clash::Mismatch)?,
                    }
                }
                Node::Applied { head: Head::Alias(alias), parts: arguments, .. } => {
                    let body = &self.aliases[alias].body;
                    if let Node::Applied { head: Head::Record, parts, .. } = body.node(body.root())
                        && let Some(found) = find(body.fields(parts).0, label)
                    {
                        let mut copies =
                            body.substitution(self.store.parts(arguments).iter().map(|part| part.ty));
                        let found = body.copy(found, self.store, &mut copies);
                        return self.unify(field, found);
                    }
                    record = self.expand(alias, arguments);
                }
                Node::Variable(variable) => {
                    let others = self.store.variable(Kind::ANY);
                    let row = self.store.apply(Head::Record, [others.into(), Part { label, ty: field }]);
                    self.bind(record, variable, row)?;
                    // A shortcut past a binding would outlive its retraction, and hide who relied on it.
                    if rows > LONGEST_CHAIN && !self.store.notes_reads() {
                        self.shorten(first);
                    }
                    return Ok(());
                }
                Node::Rigid { .. } | Node::Applied { .. } => return Err(Clash::Mismatch),
            }
        }
    }

    /// Merges the last rows of `record` for as long as the row before them has no more fields than they do together.
    /// As in a binary counter, n fields then lie in about log n rows, and each is copied about log n times.
    fn shorten(&mut self, record: TypeId) {
        let mut rows = Vec::new();
        let mut next = Some(record);
        while let Some(holder) = next {
            let (holder, row) = self.last_binding(holder);
            let Node::Applied { head: Head::Record, parts, .. } = self.store.node(row) else { break };
            let (fields, rest) = self.store.fields(parts);
            rows.push((holder, fields.len()));
            next = rest;
        }
        let Some((_, mut merged)) = rows.pop() else { return };
        let joining = rows.into_iter().rev().take_while(|&(_, width)| {
            merged += width;
            2 * width <= merged
        });
        if let Some((holder, _)) = joining.last()
            && let Node::Variable(variable) = self.store.node(holder)
        {
            let (fields, rest) = self.flatten(holder);
            let row = self.store.apply(Head::Record, rest.map(Part::from).into_iter().chain(fields));
            self.store.set(holder, variable, Variable { binding: Some(row), ..variable });
        }
    }

    /// The last variable on the way from `ty`, and what it is bound to. All that share the type pass through that one.
    fn last_binding(&self, mut ty: TypeId) -> (TypeId, TypeId) {
        let mut holder = ty;
        while let Node::Variable(Variable { binding: Some(next), .. }) = self.store.node(ty) {
            holder = ty;
            ty = next;
        }
        (holder, ty)
    }
}
