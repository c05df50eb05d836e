//! How a declaration's type changed, in clauses such as "`feedPage` is now `page`".

use std::collections::{BTreeMap, BTreeSet};

use super::Versions;
use super::equality::{Variables, is_same};
use crate::analysis::inventory::{Form, Item, Key, Variant};
use crate::analysis::type_tree::TypeTree;
use crate::base::symbol::Symbol;
use crate::base::wording::{clipped, contrasted_within, listed};

/// The most characters of a type that a clause quotes.
const WIDTH: usize = 90;

/// Longer lists of arguments are not aligned.
const ALIGNED: usize = 64;

type Field = (Symbol, TypeTree);

/// There are none if the two are the same to their users, or if either does not parse.
pub fn clauses(versions: &Versions<'_>, old: &Item, new: &Item) -> Vec<String> {
    let [before, after] = [old, new].map(parameters);
    let mut teller = Teller {
        versions,
        variables: Variables::Parameters(before, after),
        way: Vec::new(),
        clauses: Vec::new(),
    };
    match (&old.form, &new.form) {
        (Form::Value { ty: was, .. }, Form::Value { ty: is, .. }) => teller.signature(was, is),
        (Form::Operator { ty: was, fixity: had }, Form::Operator { ty: is, fixity: has }) => {
            teller.signature(was, is);
            if had != has {
                teller.say(format!("it was `infix {had}` and is now `infix {has}`"));
            }
        }
        (Form::Alias { body: was, .. }, Form::Alias { body: is, .. }) => {
            teller.parameters(before, after);
            teller.compare(was, is);
            teller.constructor_order(was, is);
        }
        (Form::Custom { variants: had, .. }, Form::Custom { variants: has, .. }) => {
            teller.parameters(before, after);
            teller.variants(old.key, had, has);
        }
        (Form::Alias { .. }, Form::Custom { .. }) => {
            teller.say("it was an alias and is now a custom type".to_owned())
        }
        (Form::Custom { .. }, Form::Alias { body, .. }) => {
            teller.say(format!("it was a custom type and is now an alias of {}", quoted(body)));
        }
        _ => {}
    }
    teller.clauses
}

/// For two types that are the same to their users, the parts that are put another way, as by an alias.
pub fn respellings(versions: &Versions<'_>, old: &TypeTree, new: &TypeTree) -> BTreeSet<String> {
    let is_named = |ty: &TypeTree| matches!(ty, TypeTree::Named { .. });
    if (is_named(old) || is_named(new)) && !versions.has_same_head(old, new) {
        return [format!("{} for {}", quoted(new), quoted(old))].into();
    }
    let [before, after] = [old, new].map(|ty| match ty {
        TypeTree::Record { fields, .. } => {
            fields.iter().map(|(label, ty)| (label, ty)).collect::<BTreeMap<_, _>>().into_values().collect()
        }
        _ => ty.children(),
    });
    before.into_iter().zip(after).flat_map(|(old, new)| respellings(versions, old, new)).collect()
}

/// The constructors of `new` that `old` had under no name.
pub fn new_variants(versions: &Versions<'_>, old: &Item, new: &Item) -> Vec<Symbol> {
    let (Form::Custom { variants: had, .. }, Form::Custom { variants: has, .. }) = (&old.form, &new.form)
    else {
        return Vec::new();
    };
    let had: BTreeSet<Symbol> =
        had.iter().map(|variant| versions.renames.of_variant(old.key, variant.name)).collect();
    has.iter().map(|variant| variant.name).filter(|name| !had.contains(name)).collect()
}

/// The fields of an alias that have other labels now, each with its old label and its new.
pub fn relabelled(versions: &Versions<'_>, old: &Item, new: &Item) -> Vec<[Symbol; 2]> {
    let [Some(had), Some(has)] = [old, new].map(|item| match &item.form {
        Form::Alias { body: TypeTree::Record { fields, .. }, .. } => Some(fields),
        _ => None,
    }) else {
        return Vec::new();
    };
    let variables = Variables::Parameters(parameters(old), parameters(new));
    let renamed = renamed_fields(had, has, |was, is| is_same(versions, variables, was, is));
    renamed.into_iter().map(|(place, heir)| [had[place].0, has[heir].0]).collect()
}

/// A field is renamed if one of its type has come in its very place, or is the only one to have come. Returns the old
/// place of each, with its new.
fn renamed_fields(
    old: &[Field],
    new: &[Field],
    is_same: impl Fn(&TypeTree, &TypeTree) -> bool,
) -> BTreeMap<usize, usize> {
    let [gone, come] = [only_in(old, new), only_in(new, old)];
    let heir = |place: usize| match (&gone[..], &come[..]) {
        ([_], &[only]) => Some(only),
        _ => Some(place).filter(|place| old.len() == new.len() && come.binary_search(place).is_ok()),
    };
    let pairs = gone.iter().filter_map(|&place| Some((place, heir(place)?)));
    pairs.filter(|&(place, heir)| is_same(&old[place].1, &new[heir].1)).collect()
}

/// The places of the `own` fields whose labels are not among those of `other`.
fn only_in(own: &[Field], other: &[Field]) -> Vec<usize> {
    let labels: BTreeSet<Symbol> = other.iter().map(|(label, _)| *label).collect();
    (0..own.len()).filter(|&place| !labels.contains(&own[place].0)).collect()
}

/// The two meanings of the first name that is spelt as it was, but means another type.
pub fn told_apart(versions: &Versions<'_>, old: &TypeTree, new: &TypeTree) -> Option<[String; 2]> {
    old.parts().zip(new.parts()).find_map(|parts| match parts {
        (TypeTree::Named { meaning: Some(was), written, .. }, TypeTree::Named { meaning: Some(is), .. })
            if versions.renames.of(*was) != *is =>
        {
            let full = |key: &Key| match key.package {
                package if package != Symbol::EMPTY && was.module == is.module => {
                    format!("{key} of {package}")
                }
                _ => key.to_string(),
            };
            let is_whole = old.children().is_empty();
            Some([was, is].map(|key| {
                if is_whole { full(key) } else { format!("{old}, where {written} is {}", full(key)) }
            }))
        }
        _ => None,
    })
}

fn parameters(item: &Item) -> &[Symbol] {
    match &item.form {
        Form::Alias { parameters, .. } | Form::Custom { parameters, .. } => parameters,
        _ => &[],
    }
}

fn quoted(text: impl ToString) -> String {
    format!("`{}`", clipped(&text.to_string(), WIDTH))
}

struct Teller<'a> {
    versions: &'a Versions<'a>,
    variables: Variables<'a>,
    /// The parts that lead from the whole type to the one at hand, such as "argument 1" and "`name`".
    way: Vec<String>,
    clauses: Vec<String>,
}

impl Teller<'_> {
    fn is_same(&self, old: &TypeTree, new: &TypeTree) -> bool {
        is_same(self.versions, self.variables, old, new)
    }

    /// Says something about what is within the part at hand.
    fn say(&mut self, clause: String) {
        let within =
            if self.way.is_empty() { String::new() } else { format!("in {}, ", self.way.join(", ")) };
        self.clauses.push(within + &clause);
    }

    fn within(&mut self, part: String, tell: impl FnOnce(&mut Self)) {
        self.way.push(part);
        tell(self);
        self.way.pop();
    }

    fn signature(&mut self, old: &TypeTree, new: &TypeTree) {
        if !is_same(self.versions, Variables::Renamed, old, new) {
            self.compare(old, new);
        }
    }

    fn parameters(&mut self, old: &[Symbol], new: &[Symbol]) {
        if old.len() != new.len() {
            let [had, has] = [old, new].map(|names| match names {
                [] => "none".to_owned(),
                _ => quoted(Vec::from_iter(names.iter().map(|name| name.as_str())).join(" ")),
            });
            self.say(format!("its type parameters were {had} and are now {has}"));
        }
    }

    fn compare(&mut self, old: &TypeTree, new: &TypeTree) {
        if self.is_same(old, new) {
            return;
        }
        let is_record = |ty: &TypeTree| matches!(ty, TypeTree::Record { .. });
        match (old, new) {
            (TypeTree::Record { rest, fields }, TypeTree::Record { rest: now, fields: has }) => {
                let told = self.clauses.len();
                self.fields(fields, has);
                match (rest, now) {
                    (None, Some(_)) => self.say("it may now have other fields too".to_owned()),
                    (Some(_), None) => self.say("it may no longer have other fields".to_owned()),
                    _ if self.clauses.len() == told => self.replaced(old, new),
                    _ => {}
                }
            }
            (TypeTree::Function(_), _) | (_, TypeTree::Function(_)) => self.function(old, new),
            // A record in a list is told by its fields, which the whole of it would hide.
            (TypeTree::Named { arguments: had, .. }, TypeTree::Named { arguments: has, written, .. })
                if self.versions.has_same_head(old, new) && had.len() == has.len() =>
            {
                match had.iter().zip(has).filter(|(had, has)| !self.is_same(had, has)).collect::<Vec<_>>()[..]
                {
                    [(had, has)] if had.parts().any(is_record) && has.parts().any(is_record) => {
                        self.within(format!("within `{written}`"), |teller| teller.compare(had, has));
                    }
                    _ => self.replaced(old, new),
                }
            }
            _ => self.replaced(old, new),
        }
    }

    /// Quotes both versions of the part at hand.
    fn replaced(&mut self, old: &TypeTree, new: &TypeTree) {
        let mut texts = [old, new].map(ToString::to_string);
        if texts[0] == texts[1] {
            texts = told_apart(self.versions, old, new).unwrap_or(texts);
        }
        if texts[0] == texts[1]
            && matches!(self.variables, Variables::Parameters(before, after) if before != after)
        {
            return self.say(format!("the variables of {} stand for other type parameters", quoted(new)));
        }
        // Only a comparison that gave up leaves nothing to show.
        if texts[0] != texts[1] {
            let [was, is] = contrasted_within(texts, WIDTH);
            let outer = self.way.len().saturating_sub(1);
            let part = self.way.split_off(outer);
            let subject = part.first().map_or("it", |part| part.trim_start_matches("within "));
            let subject = if part.first().is_some_and(|part| part != subject) {
                format!("the argument of {subject}")
            } else {
                subject.to_owned()
            };
            self.say(format!("{subject} was `{was}` and is now `{is}`"));
            self.way.extend(part);
        }
    }

    fn fields(&mut self, old: &[Field], new: &[Field]) {
        let had = BTreeMap::from_iter(old.iter().map(|(label, ty)| (*label, ty)));
        let [mut gone, mut come] = [only_in(old, new), only_in(new, old)];
        let renamed = renamed_fields(old, new, |was, is| self.is_same(was, is));
        for (&place, &heir) in &renamed {
            self.say(format!("`{}` is now `{}`", old[place].0, new[heir].0));
        }
        let heirs: BTreeSet<usize> = renamed.values().copied().collect();
        gone.retain(|place| !renamed.contains_key(place));
        come.retain(|place| !heirs.contains(place));
        self.gone("field", gone.iter().map(|&place| old[place].0).collect());
        for (label, ty) in come.into_iter().map(|place| &new[place]) {
            self.say(format!("the field {} is new", quoted(format_args!("{label} : {ty}"))));
        }
        for (label, ty) in new {
            if let Some(was) = had.get(label) {
                self.within(format!("`{label}`"), |teller| teller.compare(was, ty));
            }
        }
    }

    fn gone(&mut self, noun: &str, names: Vec<Symbol>) {
        let all = listed(names.iter().map(|name| format!("`{name}`")), usize::MAX);
        match names.len() {
            0 => {}
            1 => self.say(format!("the {noun} {all} is gone")),
            _ => self.say(format!("the {noun}s {all} are gone")),
        }
    }

    /// The alias of a record is also a function, which takes the fields in the order in which they are written.
    fn constructor_order(&mut self, old: &TypeTree, new: &TypeTree) {
        if let (TypeTree::Record { rest: None, fields: had }, TypeTree::Record { rest: None, fields: has }) =
            (old, new)
        {
            let [before, after] = [(had, has), (has, had)].map(|(own, other)| {
                let others: BTreeSet<Symbol> = other.iter().map(|(label, _)| *label).collect();
                Vec::from_iter(own.iter().map(|(label, _)| *label).filter(|label| others.contains(label)))
            });
            if before != after {
                self.say(
                    "its fields are in another order, and so are the arguments of its constructor".to_owned(),
                );
            }
        }
    }

    fn function(&mut self, old: &TypeTree, new: &TypeTree) {
        let [(took, gave), (takes, gives)] = [old, new].map(TypeTree::uncurried);
        if took.len() != takes.len() && (took.is_empty() || takes.is_empty()) && !self.is_same(gave, gives) {
            return self.replaced(old, new);
        }
        self.arguments(&took, &takes);
        self.within("the result".to_owned(), |teller| teller.compare(gave, gives));
    }

    fn arguments(&mut self, old: &[&TypeTree], new: &[&TypeTree]) {
        let kept = self.kept(old, new);
        if old.len() == new.len() && kept.len() < old.len() && self.is_shuffled(old, new) {
            let order = listed(new.iter().map(quoted), usize::MAX);
            return self.say(format!("the arguments now come in the order {order}"));
        }
        // Between two arguments that stayed, as many as before were changed; otherwise they went and came.
        let mut next = (0, 0);
        for (before, after) in kept.into_iter().chain([(old.len(), new.len())]) {
            let (gone, come) = (next.0..before, next.1..after);
            if gone.len() == come.len() {
                for (was, is) in gone.zip(come) {
                    self.within(format!("argument {}", is + 1), |teller| teller.compare(old[was], new[is]));
                }
            } else {
                for place in gone {
                    self.say(format!("what was argument {}, {}, is gone", place + 1, quoted(old[place])));
                }
                for place in come {
                    self.say(format!("argument {}, {}, is new", place + 1, quoted(new[place])));
                }
            }
            next = (before + 1, after + 1);
        }
    }

    /// The places of a longest sequence of arguments that both lists have in one order.
    fn kept(&self, old: &[&TypeTree], new: &[&TypeTree]) -> Vec<(usize, usize)> {
        let in_place = || {
            (0..old.len()).filter(|&place| self.is_same(old[place], new[place])).map(|place| (place, place))
        };
        if old.len().max(new.len()) > ALIGNED {
            return if old.len() == new.len() { in_place().collect() } else { Vec::new() };
        }
        // `longest[i][j]` is for the first `i` of the old arguments and the first `j` of the new.
        let mut longest = vec![vec![Vec::new(); new.len() + 1]; old.len() + 1];
        for (i, was) in old.iter().enumerate() {
            for (j, is) in new.iter().enumerate() {
                let mut best =
                    std::cmp::max_by_key(&longest[i][j + 1], &longest[i + 1][j], |kept| kept.len()).clone();
                if longest[i][j].len() >= best.len() && self.is_same(was, is) {
                    best = [&longest[i][j][..], &[(i, j)]].concat();
                }
                longest[i + 1][j + 1] = best;
            }
        }
        let best = std::mem::take(&mut longest[old.len()][new.len()]);
        if old.len() == new.len() && in_place().count() == best.len() { in_place().collect() } else { best }
    }

    fn is_shuffled(&self, old: &[&TypeTree], new: &[&TypeTree]) -> bool {
        let mut left = new.to_vec();
        old.len() <= ALIGNED
            && old.iter().all(|was| {
                left.iter().position(|is| self.is_same(was, is)).map(|place| left.remove(place)).is_some()
            })
    }

    fn variants(&mut self, key: Key, old: &[Variant], new: &[Variant]) {
        let renames = &self.versions.renames;
        let had: BTreeMap<Symbol, &Variant> =
            old.iter().map(|variant| (renames.of_variant(key, variant.name), variant)).collect();
        let has: BTreeSet<Symbol> = new.iter().map(|variant| variant.name).collect();
        self.gone(
            "variant",
            old.iter()
                .map(|variant| variant.name)
                .filter(|&name| !has.contains(&renames.of_variant(key, name)))
                .collect(),
        );
        for Variant { name, arguments } in new {
            let Some(was) = had.get(name) else {
                let words = [name.to_string()].into_iter().chain(arguments.iter().map(TypeTree::as_argument));
                self.say(format!("the variant {} is new", quoted(Vec::from_iter(words).join(" "))));
                continue;
            };
            // A constructor that is named as its type is, is renamed with it.
            if was.name != *name && (was.name, *name) != (key.name, renames.of(key).name) {
                self.say(format!("`{}` is now `{name}`", was.name));
            }
            let [took, takes] = [&was.arguments, arguments].map(Vec::from_iter);
            self.within(format!("`{name}`"), |teller| teller.arguments(&took, &takes));
        }
    }
}
