//! Missing and redundant patterns, after Maranget, "Warnings for pattern matching" (2007).
//!
//! One search answers both questions. It splits the values by the constructor at one position, again and again, until
//! the first remaining row matches everything, which shows that row to be useful, or no row remains, which shows a
//! missing case. Rows are sparse, and a branch is left as soon as it can show nothing new.

#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::mem::{Discriminant, discriminant};
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::syntax::ast::Literal;
use crate::base::symbol::Symbol;

/// How many missing cases are listed.
pub const LISTED: usize = 64;

/// The steps that one `case` may take: the problem is NP-hard, but real programs take a few for each pattern.
pub const BUDGET: usize = 20_000_000;

/// With no more rows than this, values are split from left to right, which is how people expect missing cases listed.
const MANY_ROWS: usize = 64;

/// A pattern, as far as it decides what matches. A variable or a record is `Any`, and an alias is what it names.
#[derive(Clone, Debug)]
pub enum Pattern {
    Any,
    Literal(Literal),
    /// `index` is into [`Union::constructors`].
    Constructor {
        union: Arc<Union>,
        index: usize,
        arguments: Vec<Pattern>,
    },
}

/// A type whose values are built by a known set of constructors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Union {
    /// The module that declares it. With `name`, this tells types apart.
    pub home: Symbol,
    pub name: Symbol,
    /// The name of each, and its number of arguments.
    pub constructors: Vec<(Symbol, usize)>,
}

const NIL: usize = 0;
const CONS: usize = 1;

/// Lists and tuples have no home.
fn built_in(name: &str, arities: &[usize]) -> Arc<Union> {
    let constructors = arities.iter().map(|&arity| (Symbol::EMPTY, arity)).collect();
    Arc::new(Union { home: Symbol::EMPTY, name: Symbol::new(name), constructors })
}

static LIST: LazyLock<Arc<Union>> = LazyLock::new(|| built_in("[]", &[0, 2]));

impl Pattern {
    /// With no parts, this is `()`.
    pub fn tuple(parts: Vec<Pattern>) -> Pattern {
        Pattern::Constructor { union: built_in("()", &[parts.len()]), index: 0, arguments: parts }
    }

    /// `a :: b :: tail`, or `[ a, b ]` if there is no tail.
    pub fn list(heads: Vec<Pattern>, tail: Option<Pattern>) -> Pattern {
        let build = |index, arguments| Pattern::Constructor { union: Arc::clone(&LIST), index, arguments };
        heads
            .into_iter()
            .rfold(tail.unwrap_or_else(|| build(NIL, Vec::new())), |tail, head| build(CONS, vec![head, tail]))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Checked(Coverage),
    /// The patterns do not have one type, which is for the type checker to report.
    IllTyped,
    /// The [`BUDGET`] ran out.
    Limit,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    /// Patterns to paste after the last branch, at most [`LISTED`].
    pub missing: Vec<String>,
    /// Whether there are more missing cases than those.
    pub misses_more: bool,
    /// The indexes of the patterns that can never be reached.
    pub redundant: Vec<usize>,
}

/// Checks the patterns of one `case`, or the one pattern of a parameter or a `let`. `spell` gives the name of a
/// type's constructor, by index, as the user would have to write it.
pub fn check(patterns: &[Pattern], spell: &dyn Fn(&Union, usize) -> String) -> Verdict {
    check_within(patterns, spell, BUDGET)
}

fn check_within(patterns: &[Pattern], spell: &dyn Fn(&Union, usize) -> String, budget: usize) -> Verdict {
    let mut columns = Columns::default();
    if !patterns.iter().all(|pattern| columns.accepts(pattern, Column::default())) {
        return Verdict::IllTyped;
    }
    let row = |(index, pattern)| Row {
        index,
        is_in_question: true,
        tests: tests(0, std::slice::from_ref(pattern)).collect(),
    };
    let mut search = Search {
        spell,
        budget,
        is_useful: vec![false; patterns.len()],
        chosen: vec![None],
        missing: Vec::new(),
    };
    if search.explore(patterns.iter().enumerate().map(row).collect(), true).is_none() {
        return Verdict::Limit;
    }
    let Search { mut missing, is_useful, .. } = search;
    let misses_more = missing.len() > LISTED;
    missing.truncate(LISTED);
    let redundant = (0..patterns.len()).filter(|&index| !is_useful[index]).collect();
    Verdict::Checked(Coverage { missing, misses_more, redundant })
}

/// A position in the patterns: its parent's number, the parent's constructor, and which argument of that it is.
type Column = (usize, usize, usize);

#[derive(PartialEq)]
enum Sort {
    Literal(Discriminant<Literal>),
    Union { home: Symbol, name: Symbol, constructors: usize, first_arity: usize },
}

/// The number and the sort of each position seen so far.
#[derive(Default)]
struct Columns(FxHashMap<Column, (usize, Sort)>);

impl Columns {
    /// Whether `pattern` is well formed, and of one sort with those before it in `column`.
    fn accepts(&mut self, pattern: &Pattern, column: Column) -> bool {
        let (sort, index, arguments) = match pattern {
            Pattern::Any => return true,
            Pattern::Literal(literal) => (Sort::Literal(discriminant(literal)), 0, &[][..]),
            Pattern::Constructor { union, index, arguments } => {
                let Union { home, name, ref constructors } = **union;
                if constructors.get(*index).is_none_or(|&(_, arity)| arity != arguments.len()) {
                    return false;
                }
                let sort = Sort::Union {
                    home,
                    name,
                    constructors: constructors.len(),
                    first_arity: constructors[0].1,
                };
                (sort, *index, &arguments[..])
            }
        };
        let number = match self.0.get(&column) {
            Some((_, known)) if *known != sort => return false,
            Some(&(number, _)) => number,
            None => {
                self.0.insert(column, (self.0.len() + 1, sort));
                self.0.len()
            }
        };
        arguments.iter().enumerate().all(|(place, argument)| self.accepts(argument, (number, index, place)))
    }
}

/// An index into [`Search::chosen`].
type Position = usize;

#[derive(Clone)]
struct Row<'a> {
    index: usize,
    /// Not so if another branch of the search settles whether it is useful, and here it only hides later rows.
    is_in_question: bool,
    /// What is left of it that can fail to match.
    tests: SmallVec<[(Position, &'a Pattern); 3]>,
}

fn tests(first: Position, patterns: &[Pattern]) -> impl Iterator<Item = (Position, &Pattern)> {
    (first..).zip(patterns).filter(|(_, pattern)| !matches!(pattern, Pattern::Any))
}

/// Of the positions that the first row tests, the one that most rows do. The other rows go into every branch of a split.
fn most_tested(rows: &[Row<'_>]) -> Position {
    let mut counts: FxHashMap<Position, usize> = FxHashMap::default();
    rows.iter()
        .flat_map(|row| &row.tests)
        .for_each(|&(position, _)| *counts.entry(position).or_default() += 1);
    let positions = rows[0].tests.iter().map(|&(position, _)| position);
    positions.min_by_key(|position| Reverse(counts[position])).expect("the first row can fail to match")
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
    Literal(Literal),
    Constructor(usize),
}

/// The constructor assumed at a position. Its arguments are at consecutive positions.
#[derive(Clone, Copy)]
struct Choice<'a> {
    union: &'a Union,
    index: usize,
    arguments: Position,
}

/// The rows that demand one head at a position, each with its arguments there.
type Group<'a> = Vec<(Row<'a>, &'a [Pattern])>;

/// The rows, parted by what they demand at one position.
#[derive(Default)]
struct Split<'a> {
    union: Option<&'a Union>,
    /// In the order of first appearance.
    groups: Vec<(Head, Group<'a>)>,
    places: FxHashMap<Head, usize>,
    /// The rows that demand nothing there.
    indifferent: Vec<Row<'a>>,
}

impl<'a> Split<'a> {
    fn new(rows: Vec<Row<'a>>, position: Position) -> Self {
        let mut split = Split::default();
        for mut row in rows {
            let place = row.tests.iter().position(|&(at, _)| at == position);
            let (head, arguments) = match place.map(|place| row.tests.remove(place).1) {
                Some(Pattern::Literal(literal)) => (Head::Literal(*literal), &[][..]),
                Some(Pattern::Constructor { union, index, arguments }) => {
                    split.union = Some(union);
                    (Head::Constructor(*index), &arguments[..])
                }
                Some(Pattern::Any) | None => {
                    split.indifferent.push(row);
                    continue;
                }
            };
            let place = *split.places.entry(head).or_insert(split.groups.len());
            if place == split.groups.len() {
                split.groups.push((head, Vec::new()));
            }
            split.groups[place].1.push((row, arguments));
        }
        split
    }
}

struct Search<'a> {
    spell: &'a dyn Fn(&Union, usize) -> String,
    budget: usize,
    is_useful: Vec<bool>,
    /// What the current branch assumes about the value. The whole value is at position 0.
    chosen: Vec<Option<Choice<'a>>>,
    missing: Vec<String>,
}

impl<'a> Search<'a> {
    fn has_room(&self) -> bool {
        self.missing.len() <= LISTED
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(steps)?;
        Some(())
    }

    /// `None` if the budget runs out. `rows` are those that can match what is assumed.
    fn explore(&mut self, mut rows: Vec<Row<'a>>, seeks_missing: bool) -> Option<()> {
        self.spend(1 + rows.iter().map(|row| 1 + row.tests.len()).sum::<usize>())?;
        let catch_all = rows.iter().position(|row| row.tests.is_empty());
        rows.truncate(catch_all.map_or(rows.len(), |place| place + 1));
        let seeks_missing = seeks_missing && catch_all.is_none() && self.has_room();
        while !seeks_missing
            && rows.last().is_some_and(|row| !row.is_in_question || self.is_useful[row.index])
        {
            rows.pop();
        }
        match rows.first().map(|row| (row.index, row.tests.first())) {
            None if seeks_missing => {
                let mut text = String::new();
                self.write(0, Context::Free, &mut text);
                self.missing.push(text);
            }
            None => {}
            Some((index, None)) => self.is_useful[index] = true,
            Some((_, Some(&(first, _)))) => {
                let position = if rows.len() > MANY_ROWS { most_tested(&rows) } else { first };
                self.branch(Split::new(rows, position), position, seeks_missing)?
            }
        }
        Some(())
    }

    fn branch(&mut self, split: Split<'a>, position: Position, mut seeks_missing: bool) -> Option<()> {
        let Split { union, groups, places, mut indifferent } = split;
        if union.is_none_or(|union| groups.len() < union.constructors.len()) {
            // The values that no row names. Whatever the indifferent rows can match or miss, they do so here.
            let known = self.missing.len();
            match union {
                None => self.explore(indifferent.clone(), seeks_missing)?,
                Some(union) => {
                    let unnamed = (0..union.constructors.len())
                        .filter(|&index| !places.contains_key(&Head::Constructor(index)));
                    for index in unnamed {
                        self.assuming(position, Some((union, index)), |search, _| {
                            search.explore(indifferent.clone(), seeks_missing)
                        })?;
                        if self.missing.len() == known || !self.has_room() {
                            break;
                        }
                    }
                }
            }
            // The `_` that stands for other literals covers what is missing under the named ones too.
            seeks_missing &= union.is_some() && self.missing.len() > known;
            indifferent.iter_mut().for_each(|row| row.is_in_question = false);
        }
        let are_in_question = indifferent.iter().any(|row| row.is_in_question);
        for (head, named) in groups {
            let constructor = match head {
                Head::Constructor(index) => union.map(|union| (union, index)),
                Head::Literal(_) => None,
            };
            // Past the last row in question, rows can only matter to missing cases.
            let keeps_later = are_in_question || seeks_missing && self.has_room();
            self.assuming(position, constructor, |search, arguments| {
                search.explore(specialised(named, arguments, &indifferent, keeps_later), seeks_missing)
            })?;
        }
        Some(())
    }

    /// Runs `work` with a constructor assumed at `position`, and gives it the position of the first argument.
    fn assuming(
        &mut self,
        position: Position,
        constructor: Option<(&'a Union, usize)>,
        work: impl FnOnce(&mut Self, Position) -> Option<()>,
    ) -> Option<()> {
        let arguments = self.chosen.len();
        if let Some((union, index)) = constructor {
            self.chosen.resize(arguments + union.constructors[index].1, None);
            self.chosen[position] = Some(Choice { union, index, arguments });
        }
        work(self, arguments)?;
        self.chosen.truncate(arguments);
        self.chosen[position] = None;
        Some(())
    }

    /// Writes what is assumed at `position` as a pattern.
    fn write(&self, position: Position, context: Context, text: &mut String) {
        let Some(Choice { union, index, arguments }) = self.chosen[position] else { return text.push('_') };
        let mut parts: Vec<Position> = (arguments..arguments + union.constructors[index].1).collect();
        let mut last = index;
        while union == &**LIST && last == CONS {
            let Some(tail) = self.chosen[parts[parts.len() - 1]] else { break };
            parts.pop();
            parts.extend((tail.arguments..).take(union.constructors[tail.index].1));
            last = tail.index;
        }
        let name = if union.home == Symbol::EMPTY { String::new() } else { (self.spell)(union, index) };
        let (open, between, close, inner, outer) = match (name.is_empty(), union == &**LIST, parts.is_empty())
        {
            (false, _, true) => return text.push_str(&name),
            (true, _, true) => return text.push_str(union.name.as_str()),
            (false, ..) => (name + " ", " ", "", Context::Argument, Context::Head),
            (true, true, _) if last == CONS => (String::new(), " :: ", "", Context::Head, Context::Free),
            (true, true, _) => ("[ ".into(), ", ", " ]", Context::Free, Context::Argument),
            (true, false, _) => ("( ".into(), ", ", " )", Context::Free, Context::Argument),
        };
        let (before, after) = if context > outer { ("(", ")") } else { ("", "") };
        text.extend([before, &open]);
        for (place, &part) in parts.iter().enumerate() {
            text.push_str(if place > 0 { between } else { "" });
            self.write(part, inner, text);
        }
        text.extend([close, after]);
    }
}

/// Where a pattern is written, from where any will do to where most need parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Context {
    Free,
    /// Before `::`.
    Head,
    Argument,
}

/// The rows of one group, with their arguments at `arguments`, in order among the indifferent ones.
fn specialised<'a>(
    named: Group<'a>,
    arguments: Position,
    indifferent: &[Row<'a>],
    keeps_later: bool,
) -> Vec<Row<'a>> {
    let mut rows = Vec::with_capacity(named.len());
    let mut others = indifferent.iter().peekable();
    for (mut row, patterns) in named {
        rows.extend(std::iter::from_fn(|| others.next_if(|other| other.index < row.index)).cloned());
        row.tests.insert_many(0, tests(arguments, patterns));
        let matches_all = row.tests.is_empty();
        rows.push(row);
        if matches_all {
            return rows;
        }
    }
    rows.extend(others.take_while(|_| keeps_later).cloned());
    rows
}
