//! Why something is alive: the shortest chain of uses that leads to it from a root.

use rustc_hash::FxHashMap;

use super::kept::Reason;
use super::{MARKER, Unused, wording};
use crate::analysis::usage::{Declared, Sort};
use crate::base::source::Location;
use crate::rules::lifelines::Lifelines;
use crate::rules::schema::{Audience, Holder, Item, rows};

pub struct Lifeline {
    pub location: Location,
    /// One line that says whether it is alive.
    pub verdict: String,
    pub is_alive: bool,
    /// From the root down to it. A step that happens in a library has no place.
    pub steps: Vec<(Option<Location>, String)>,
}

/// The lifeline of each thing that `written` names. A local is meant only if nothing else is.
pub fn of(unused: &Unused<'_>, written: &str) -> Vec<Lifeline> {
    let is_local = |found: &&Declared| matches!(found.item, Item::Local(_));
    let (locals, mut named): (Vec<&Declared>, Vec<&Declared>) =
        unused.usage.declared.iter().filter(|found| answers_to(found, written)).partition(is_local);
    if named.is_empty() {
        named = locals;
    }
    named.sort_by_key(|found| (found.location.path(), found.location.span));
    let usage = &unused.usage;
    let alive: FxHashMap<Item, Audience> =
        unused.liveness().alive.into_iter().map(|(id, audience)| (usage.item(id), audience.0)).collect();
    let [for_tests, for_program] = [Audience::Tests, Audience::Program].map(|audience| {
        let living = || alive.iter().filter(|(_, own)| **own >= audience).map(|(&item, _)| item);
        let mut rules = Lifelines::over(usage);
        rules.root = unused.roots().into_iter().filter(|root| root.1 >= audience).collect();
        rules.living = rows(living().filter_map(|item| usage.id(item)));
        rules.contents =
            rows(living().filter(|item| matches!(item, Item::Contents(_))).filter_map(|item| usage.id(item)));
        rules.run();
        let steps = rules
            .kept_by
            .into_iter()
            .filter_map(|(id, chain)| Some((usage.item(id), usage.item(chain.0.0.1?))));
        steps.collect::<FxHashMap<Item, Item>>()
    });
    let lifeline = |found: &Declared| {
        let (subject, verb) = (wording::subject(found), wording::verb(found.sort));
        let (verdict, kept_by) = match alive.get(&found.item) {
            Some(Audience::Program) => (format!("{subject} is alive"), Some(&for_program)),
            Some(Audience::Tests) => (format!("{subject} is {verb} only by tests"), Some(&for_tests)),
            None => (format!("{subject} is dead: it is not {verb} by any live code"), None),
        };
        let steps = kept_by.map_or_else(Vec::new, |kept_by| steps(unused, found.item, kept_by));
        Lifeline { location: found.location.clone(), verdict, is_alive: kept_by.is_some(), steps }
    };
    named.into_iter().map(lifeline).collect()
}

/// Whether `written` is its name, with or without its module and what it is in. An argument goes by its constructor.
fn answers_to(found: &Declared, written: &str) -> bool {
    let name = match (found.sort, found.of) {
        (sort, _) if sort == Sort::Export || sort.is_part_of_import() => return false,
        (Sort::Argument(_), Some(constructor)) => constructor.as_str(),
        _ => found.name(),
    };
    let Some(prefix) = written.strip_suffix(name) else { return false };
    let [module, within] =
        [found.module, found.definition].map(|name| name.map_or(String::new(), |name| format!("{name}.")));
    ["", &module, &within, &(module.clone() + &within)].contains(&prefix)
}

fn steps(
    unused: &Unused<'_>,
    item: Item,
    kept_by: &FxHashMap<Item, Item>,
) -> Vec<(Option<Location>, String)> {
    let declared = |item: Item| unused.usage.declared.iter().find(|found| found.item == item);
    let mut chain: Vec<Item> = std::iter::successors(Some(item), |item| kept_by.get(item).copied()).collect();
    chain.reverse();
    let mut steps = Vec::new();
    let mut is_whole = false;
    for (index, &item) in chain.iter().enumerate() {
        let before = index.checked_sub(1).map(|before| chain[before]);
        match (item, declared(item)) {
            (Item::Contents(Holder::Signature(def)), _) => {
                let value = declared(Item::Value(def.into()));
                let subject = value.map_or("a constructor".to_owned(), wording::subject);
                steps.push((
                    value.map(|found| found.location.clone()),
                    format!("the type of {subject} is seen from outside"),
                ));
                is_whole = true;
            }
            (Item::Contents(_), _) if !is_whole => {
                let text = match before {
                    None => "a type that has it is exposed",
                    Some(Item::Program) => "a package's type names it",
                    Some(Item::Tests | Item::Unreached(_)) => "its type is made or matched there",
                    Some(_) => "which has a whole value compared or shown",
                };
                steps.push((None, text.to_owned()));
                is_whole = true;
            }
            (Item::Tests, _) => {
                steps.push((None, "a test that was not checked has the name in it".to_owned()))
            }
            (_, Some(found)) if found.sort != Sort::Export || index == 0 => {
                let subject = wording::subject(found);
                let text = match (before, found.sort) {
                    (None, _) => format!("{subject} {}", why_root(unused, item)),
                    (Some(Item::Program), _) => format!("a package's type names {subject}"),
                    _ if is_whole => format!("which has {subject} in it"),
                    (_, Sort::Module) => format!("which is in or imports {subject}"),
                    (_, Sort::Constructor) => format!("which makes {subject}"),
                    (_, Sort::Field) => format!("which reads {subject}"),
                    _ => format!("which uses {subject}"),
                };
                steps.push((Some(found.location.clone()), text));
            }
            _ => {}
        }
    }
    steps
}

fn why_root(unused: &Unused<'_>, item: Item) -> String {
    let is_entry = unused.usage.roots.iter().any(|&(root, _)| root == item);
    match unused.kept.iter().find(|&&(kept, _)| kept == item && !is_entry) {
        None => "is an entry point".to_owned(),
        Some((_, Reason::Excluded)) => "is in a file that is left out".to_owned(),
        Some((_, Reason::Comment)) => format!("is kept by a `{MARKER}` comment"),
        Some((_, Reason::Error)) => "is in doubt because of an error".to_owned(),
    }
}
