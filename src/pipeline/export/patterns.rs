//! The branches of each `case`, the constructors that patterns name, and those that only a wildcard takes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Export;
use crate::analysis::relation::{Rows, Topic, or_empty, relations, row};
use crate::engine::term::{Body, Term, TermId};
use crate::engine::{DefId, Site};
use crate::pipeline::front_end::Wording;

pub const PATTERNS: Topic = Topic {
    title: "Patterns",
    needs_journal: false,
    relations: relations! {
        /// The `case` has a branch with this pattern. It is a `wildcard` if the whole pattern is `_` or a name.
        branch(branch, case, definition, position: Number, pattern, wildcard, file, line, column, place);
        /// A pattern names the constructor. `branch` is empty for a parameter, or the pattern of a `let`.
        handles(definition, constructor, branch, file, line, column, place);
        /// No branch of the `case` names the constructor at some position in its patterns, and the `_` or the name at
        /// this place takes it.
        swallows(definition, constructor, branch, file, line, column, place);
    },
};

pub fn fill<F: Wording>(export: &Export<'_, F>, rows: &mut Rows<'_>) {
    let give: fn(&Patterns<'_, F>, &mut Rows<'_>) = match rows.relation() {
        "branch" => |patterns, rows| patterns.branches(rows),
        "handles" => |patterns, rows| patterns.handled(rows),
        "swallows" => |patterns, rows| patterns.swallowed(rows),
        _ => return,
    };
    for &def in &export.own {
        if let Some(body) = export.checked.body(def) {
            give(&Patterns { export, def, body }, rows);
        }
    }
}

/// The patterns of one definition.
struct Patterns<'a, F: Wording> {
    export: &'a Export<'a, F>,
    def: DefId,
    body: &'a Body,
}

impl<F: Wording> Patterns<'_, F> {
    fn site(&self, term: TermId) -> Site {
        Site { def: self.def, term }
    }

    /// Each `case`, with the patterns of its branches.
    fn cases(&self) -> impl Iterator<Item = (TermId, impl Iterator<Item = TermId>)> {
        self.body.terms.iter().filter_map(|(case, term)| match *term {
            Term::Case { arms, .. } => Some((case, self.body.children(arms).iter().copied().step_by(2))),
            _ => None,
        })
    }

    fn branches(&self, rows: &mut Rows<'_>) {
        let export = self.export;
        for (case, patterns) in self.cases() {
            for (pattern, position) in patterns.zip(1_usize..) {
                let branch = self.site(pattern);
                let is_wildcard = matches!(self.body.terms[pattern], Term::Unknown | Term::Bind(_));
                row!(
                    rows,
                    [
                        export.id(branch),
                        export.id(self.site(case)),
                        export.name(self.def),
                        position,
                        export.checked.atom(branch),
                        is_wildcard
                    ],
                    export.checked.locate(branch)
                );
            }
        }
    }

    fn handled(&self, rows: &mut Rows<'_>) {
        let export = self.export;
        let parameters = self.body.terms.rows().iter().flat_map(|term| match *term {
            Term::Lambda { parameters, .. } => self.body.children(parameters),
            _ => &[],
        });
        let others = parameters.copied().chain(self.body.bindings.iter().map(|binding| binding.pattern));
        let branches =
            self.cases().flat_map(|(_, patterns)| patterns).map(|pattern| (pattern, Some(pattern)));
        for (pattern, branch) in branches.chain(others.map(|pattern| (pattern, None))) {
            for (name, constructor) in
                self.layout([pattern]).positions.iter().flat_map(|position| &position.named)
            {
                let branch = branch.map(|branch| export.id(self.site(branch)));
                row!(
                    rows,
                    [export.name(self.def), export.name(*constructor), or_empty(branch)],
                    export.checked.locate(self.site(*name))
                );
            }
        }
    }

    /// Take a value that reaches a branch, and put a constructor that no branch names where that branch has a wildcard:
    /// it still gets there. If the wildcard stands for more than that one position, this is sure only of the first one.
    fn swallowed(&self, rows: &mut Rows<'_>) {
        let export = self.export;
        let context = export.checked.context;
        for (_, patterns) in self.cases() {
            let Layout { positions, .. } = self.layout(patterns);
            for position in &positions {
                let Some(&(_, some)) = position.named.first() else { continue };
                let named: FxHashSet<DefId> =
                    position.named.iter().map(|&(_, constructor)| constructor).collect();
                let around = std::iter::successors(Some(position), |inner| Some(&positions[inner.within?]));
                let first =
                    around.filter_map(|outer| outer.wildcards.first()).min_by_key(|wildcard| wildcard.branch);
                let later = position.wildcards.iter().filter(|&wildcard| Some(wildcard) != first);
                for &Wildcard { branch, term } in first.into_iter().chain(later) {
                    let all =
                        context.unit(context.owner(some)).defs.iter().map(|&(_, constructor)| constructor);
                    for constructor in all.filter(|constructor| !named.contains(constructor)) {
                        row!(
                            rows,
                            [export.name(self.def), export.name(constructor), export.id(self.site(branch))],
                            export.checked.locate(self.site(term))
                        );
                    }
                }
            }
        }
    }

    fn layout(&self, patterns: impl IntoIterator<Item = TermId>) -> Layout {
        let mut layout = Layout { positions: vec![Position::default()], parts: FxHashMap::default() };
        for branch in patterns {
            self.lay(branch, branch, 0, &mut layout);
        }
        layout
    }

    /// Adds `pattern`, which stands at `position` in the pattern `branch`.
    fn lay(&self, branch: TermId, pattern: TermId, position: usize, layout: &mut Layout) {
        let constructor = |name| Some(self.export.checked.program().used_at(self.site(name))?.def);
        let lay_parts = |maker, parts: &[TermId], layout: &mut Layout| {
            for (index, &part) in parts.iter().enumerate() {
                self.lay(branch, part, layout.part(position, maker, index), layout);
            }
        };
        match self.body.terms[pattern] {
            Term::Unknown | Term::Bind(_) => {
                layout.positions[position].wildcards.push(Wildcard { branch, term: pattern })
            }
            Term::Free(_) => {
                layout.positions[position].named.extend(constructor(pattern).map(|found| (pattern, found)))
            }
            Term::Apply { function, arguments } => {
                if let Some(found) = constructor(function) {
                    layout.positions[position].named.push((function, found));
                    lay_parts(Maker::Constructor(found), self.body.children(arguments), layout);
                }
            }
            Term::Tuple(parts) => lay_parts(Maker::Tuple, self.body.children(parts), layout),
            Term::Infix { left, right, .. } => lay_parts(Maker::Cons, &[left, right], layout),
            Term::List(items) => {
                let mut rest = position;
                for &item in self.body.children(items) {
                    self.lay(branch, item, layout.part(rest, Maker::Cons, 0), layout);
                    rest = layout.part(rest, Maker::Cons, 1);
                }
            }
            Term::Both(pattern, _) => self.lay(branch, pattern, position, layout),
            _ => {}
        }
    }
}

/// Patterns laid over each other, so that what they say about one part of a value is in one place.
struct Layout {
    /// The first is that of the whole value.
    positions: Vec<Position>,
    parts: FxHashMap<(usize, Maker, usize), usize>,
}

#[derive(Default)]
struct Position {
    within: Option<usize>,
    /// Each constructor that is named here, with the term that names it.
    named: Vec<(TermId, DefId)>,
    wildcards: Vec<Wildcard>,
}

#[derive(PartialEq)]
struct Wildcard {
    /// The whole pattern that it is in. That of a later branch has a greater id.
    branch: TermId,
    term: TermId,
}

/// What a value with parts was made by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Maker {
    Constructor(DefId),
    Tuple,
    Cons,
}

impl Layout {
    /// The position of part number `index` of a value at `whole`.
    fn part(&mut self, whole: usize, maker: Maker, index: usize) -> usize {
        *self.parts.entry((whole, maker, index)).or_insert_with(|| {
            self.positions.push(Position { within: Some(whole), ..Position::default() });
            self.positions.len() - 1
        })
    }
}
