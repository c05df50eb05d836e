//! Many diagnostics, kept short. Those that turn on one declaration probably have one cause, so they stand under it,
//! and only the first few are drawn.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::page::{Page, Style};
use super::text::Paths;
use super::{human, short};
use crate::base::diagnostic::{Class, Diagnostic, Severity};
use crate::base::source::Location;
use crate::base::step::Edit;
use crate::base::wording::{clipped, counted};

/// A diagnostic, with the edits behind it if it is new.
type Marked<'a> = (&'a Diagnostic, Option<&'a [Edit]>);

/// A report of no more diagnostics than this is drawn as it is.
const SMALL_REPORT: usize = 5;
const SMALLEST_GROUP: usize = 3;

/// How many diagnostics of a list are drawn, and how many more get a line each.
#[derive(Clone, Copy)]
struct Room {
    drawn: usize,
    listed: usize,
}

const UNLIMITED: Room = Room { drawn: usize::MAX, listed: 0 };
const LARGEST_GROUP: Room = Room { drawn: 3, listed: 10 };
const LATER_GROUP: Room = Room { drawn: 1, listed: 5 };
/// For the diagnostics that are in no group.
const AFTER_GROUPS: Room = Room { drawn: 5, listed: 20 };
const WITHOUT_GROUPS: Room = Room { drawn: 20, listed: 100 };

/// How many groups show their diagnostics, and how many more are only named.
const OPEN_GROUPS: usize = 5;
const NAMED_GROUPS: usize = 10;

/// The most characters of a declaration's line that a heading quotes.
const QUOTED_WIDTH: usize = 110;

struct Group<'a> {
    name: &'a str,
    members: Vec<Marked<'a>>,
}

/// Draws `diagnostics` in groups, the largest first. Without `--verbose` the length has a bound, however many there are.
pub fn diagnostics<'a>(page: &mut Page, paths: Paths, diagnostics: impl IntoIterator<Item = Marked<'a>>) {
    let all: Vec<Marked> = diagnostics.into_iter().collect();
    if all.len() <= SMALL_REPORT {
        return human::diagnostics(page, paths, all);
    }
    let (mut groups, others) = partition(&all);
    // What a change broke matters more than what was broken before it.
    groups.sort_by_key(|group| group.members.iter().all(|(_, edits)| edits.is_none()));

    let open = if page.look.verbose { groups.len() } else { groups.len().min(OPEN_GROUPS) };
    let mut left_out = 0;
    for (index, group) in groups[..open].iter().enumerate() {
        page.styled(Style::Strong, format!("── {}", group.title(paths))).end();
        if let Some(place) = group.place() {
            quote(page, place);
        }
        page.end();
        left_out += list(page, paths, &group.members, if index == 0 { LARGEST_GROUP } else { LATER_GROUP });
    }
    left_out += name_groups(page, paths, &groups[open..]);
    if !groups.is_empty() && !others.is_empty() {
        page.styled(Style::Strong, format!("── {}", tally(&others, "other "))).end().end();
    }
    left_out += list(page, paths, &others, if groups.is_empty() { WITHOUT_GROUPS } else { AFTER_GROUPS });
    if left_out > 0 {
        let advice = "--verbose draws them all, and --format short gives each a line";
        page.plain(format!("Not shown: {left_out} of {}. {advice}.", all.len())).end().end();
    }
}

/// The groups, largest first, and the diagnostics that are in none.
///
/// A diagnostic may turn on several declarations. The one that most diagnostics share takes all of its own, and the
/// others are then counted again without those. Of two that are shared alike, the one that is named earlier wins.
fn partition<'a>(all: &[Marked<'a>]) -> (Vec<Group<'a>>, Vec<Marked<'a>>) {
    // For each name, the diagnostics that have it, and where in their lists.
    let mut sharing: BTreeMap<&str, BTreeMap<usize, usize>> = BTreeMap::new();
    for (index, (diagnostic, _)) in all.iter().enumerate() {
        for (position, ground) in diagnostic.turns_on.iter().enumerate() {
            sharing.entry(&ground.name).or_default().entry(index).or_insert(position);
        }
    }
    let rank = |name: &'a str, sharers: &BTreeMap<usize, usize>| {
        (sharers.len(), Reverse(sharers.values().sum::<usize>()), Reverse(name))
    };
    let mut candidates: BinaryHeap<_> = sharing.iter().map(|(name, sharers)| rank(name, sharers)).collect();
    let mut is_taken = vec![false; all.len()];
    let mut groups = Vec::new();
    while let Some((count @ SMALLEST_GROUP.., _, Reverse(name))) = candidates.pop() {
        let sharers = sharing.entry(name).or_default();
        sharers.retain(|&index, _| !is_taken[index]);
        if sharers.len() < count {
            candidates.push(rank(name, sharers));
            continue;
        }
        for &index in sharers.keys() {
            is_taken[index] = true;
        }
        groups.push(Group { name, members: sharers.keys().map(|&index| all[index]).collect() });
    }
    let others = all.iter().zip(is_taken).filter(|(_, is_taken)| !is_taken);
    (groups, others.map(|(&marked, _)| marked).collect())
}

impl<'a> Group<'a> {
    fn title(&self, paths: Paths) -> String {
        let whereabouts = match self.place() {
            Some(place) => format!("at {}", paths.place(place)),
            None => "which is missing".to_owned(),
        };
        format!("{} turn on `{}`, {whereabouts}", tally(&self.members, ""), self.name)
    }

    /// The part of the declaration that most of the members point to.
    fn place(&self) -> Option<&'a Location> {
        let grounds = self.members.iter().flat_map(|(diagnostic, _)| &diagnostic.turns_on);
        let mut votes = BTreeMap::new();
        for place in grounds.filter(|ground| ground.name == self.name).flat_map(|ground| &ground.location) {
            votes.entry((place.path(), place.span)).or_insert((0, place)).0 += 1;
        }
        votes.into_values().min_by_key(|&(count, _)| Reverse(count)).map(|(_, place)| place)
    }
}

/// The line on which `place` starts. If that is indented, the line that opens its declaration comes first.
fn quote(page: &mut Page, place: &Location) {
    let own = place.start().line;
    let lines: Vec<&str> = place.source.text().split('\n').take(own).collect();
    let opening = lines.iter().rposition(|line| line.starts_with(char::is_alphabetic));
    let width = own.to_string().len();
    for number in BTreeSet::from([opening.map_or(own, |index| index + 1), own]) {
        let line = lines[number - 1].trim_end().replace('\t', "    ");
        page.styled(Style::Faint, format!("{number:width$} │ ")).plain(clipped(&line, QUOTED_WIDTH)).end();
    }
}

/// Shows as many of `diagnostics` as there is room for. Returns how many are left out.
fn list(page: &mut Page, paths: Paths, diagnostics: &[Marked], room: Room) -> usize {
    let room = if page.look.verbose { UNLIMITED } else { room };
    if diagnostics.len() <= room.drawn {
        human::diagnostics(page, paths, diagnostics.iter().copied());
        return 0;
    }
    // A syntax error may be behind any of the others.
    let mut by_urgency = diagnostics.to_vec();
    by_urgency.sort_by_key(|(one, edits)| (edits.is_none(), one.severity, one.code.class != Class::Syntax));
    let (drawn, rest) = by_urgency.split_at(room.drawn);
    let (listed, left_out) = rest.split_at(room.listed.min(rest.len()));
    human::diagnostics(page, paths, drawn.iter().copied());
    for &(diagnostic, edits) in listed {
        short::diagnostic(page, paths, diagnostic, edits);
    }
    if !left_out.is_empty() {
        let files: BTreeSet<_> = left_out.iter().map(|(diagnostic, _)| diagnostic.location.path()).collect();
        page.plain(format!("… and {} in {}.", tally(left_out, "more "), counted(files.len(), "file"))).end();
    }
    page.end();
    left_out.len()
}

/// A line for each of the first few `groups`. Returns how many diagnostics they all hold.
fn name_groups(page: &mut Page, paths: Paths, groups: &[Group]) -> usize {
    if groups.is_empty() {
        return 0;
    }
    page.styled(Style::Strong, format!("── {}", counted(groups.len(), "more group"))).end().end();
    let (named, unnamed) = groups.split_at(groups.len().min(NAMED_GROUPS));
    for group in named {
        page.plain(group.title(paths)).end();
    }
    if !unnamed.is_empty() {
        let members: Vec<Marked> = unnamed.iter().flat_map(|group| group.members.iter().copied()).collect();
        page.plain(format!("… and {} in {}.", tally(&members, "more "), counted(unnamed.len(), "group")))
            .end();
    }
    page.end();
    groups.iter().map(|group| group.members.len()).sum()
}

/// "3 more errors and 1 more warning", if `adjective` is "more ".
fn tally(diagnostics: &[Marked], adjective: &str) -> String {
    let mut parts = Vec::new();
    for severity in [Severity::Error, Severity::Warning] {
        let count = diagnostics.iter().filter(|(diagnostic, _)| diagnostic.severity == severity).count();
        if count > 0 {
            parts.push(counted(count, &format!("{adjective}{}", severity.name())));
        }
    }
    parts.join(" and ")
}

#[cfg(test)]
mod tests;
