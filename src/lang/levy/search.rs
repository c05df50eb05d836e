//! Chooses one candidate for each import so that all of them unify: prune, split, then backtrack within a budget.
//!
//! The problem is NP-complete, and the paper gives no method for it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::prune::{Import, pruned};
use super::terms::Terms;
use super::types::{Type, View};
use crate::base::graph;
use crate::types::TypeId;

/// A type with more parts than this is not worth comparing while pruning, and counts as open.
const COMPARED: usize = 64;

#[derive(Default)]
pub struct Search<'a> {
    pub terms: Terms,
    pub goals: Vec<Goal<'a>>,
    /// How many unifications have been tried, and how many may be.
    pub tries: usize,
    pub limit: usize,
}

pub struct Goal<'a> {
    pub wanted: TypeId,
    /// Those with a concrete view come first.
    pub candidates: Vec<(TypeId, View<'a>)>,
}

/// A goal, and the candidates that are left to it.
#[derive(Clone)]
pub struct Domain {
    pub goal: usize,
    pub candidates: Vec<usize>,
}

/// Goals with their candidates, in the order of the goals.
pub type Solution = Vec<(usize, usize)>;

pub struct OutOfBudget;

impl Search<'_> {
    pub fn domain(&self, goal: usize) -> Domain {
        Domain { goal, candidates: (0..self.goals[goal].candidates.len()).collect() }
    }

    /// Up to `most` solutions for each independent part of `domains`, or `None` if some part has none. The store is
    /// left as it was.
    pub fn solve(
        &mut self,
        domains: Vec<Domain>,
        most: usize,
    ) -> Result<Option<Vec<Vec<Solution>>>, OutOfBudget> {
        let mark = self.terms.store.mark();
        let solved = self.prune(domains).and_then(|domains| self.solve_pruned(domains, most));
        self.terms.store.undo(mark);
        solved
    }

    pub fn is_abstract(&self, goal: usize, candidate: usize) -> bool {
        self.goals[goal].candidates[candidate].1 == View::Abstract
    }

    /// Unifies a goal with one of its candidates, or changes nothing.
    pub fn bind(&mut self, goal: usize, candidate: usize) -> bool {
        let (offered, view) = self.goals[goal].candidates[candidate];
        self.terms.attempt(self.goals[goal].wanted, offered, view)
    }

    /// With two-part types, an unknown is what the first goal to meet it makes it, so the order is part of the problem.
    fn is_ordered(&self) -> bool {
        self.terms.has_two_parts
    }

    fn attempt(&mut self, goal: usize, candidate: usize) -> Result<bool, OutOfBudget> {
        self.tries += 1;
        if self.tries > self.limit { Err(OutOfBudget) } else { Ok(self.bind(goal, candidate)) }
    }

    fn open_in(&self, Domain { goal, candidates }: &Domain) -> Vec<TypeId> {
        let goal = &self.goals[*goal];
        self.terms
            .open_in(candidates.iter().map(|&candidate| goal.candidates[candidate].0).chain([goal.wanted]))
    }

    /// The domains that mention each variable that is still unbound.
    fn watchers(&self, domains: &[Domain]) -> Watchers {
        let mut watchers = Watchers::default();
        for (index, domain) in domains.iter().enumerate() {
            for variable in self.open_in(domain) {
                watchers.entry(variable).or_default().push(index);
            }
        }
        watchers
    }

    fn prune(&mut self, mut domains: Vec<Domain>) -> Result<Vec<Domain>, OutOfBudget> {
        let mut shared: Vec<(TypeId, Vec<usize>)> = self.watchers(&domains).into_iter().collect();
        shared.retain(|(_, users)| users.len() > 1 && !self.is_ordered());
        shared.sort_unstable();
        let mut imports: Vec<Import> =
            domains.iter().map(|_| Import { unknowns: Vec::new(), fitting: Vec::new() }).collect();
        for (unknown, (_, users)) in shared.iter().enumerate() {
            for &user in users {
                imports[user].unknowns.push(unknown);
            }
        }
        let mut numbers: FxHashMap<Type, usize> = FxHashMap::default();
        for (Import { unknowns, fitting }, domain) in imports.iter_mut().zip(&domains) {
            // A goal with no candidate takes no unification, but many could be looked at again and again.
            if domain.candidates.is_empty() {
                self.limit =
                    self.limit.checked_sub(1).filter(|&limit| limit >= self.tries).ok_or(OutOfBudget)?;
            }
            for &candidate in &domain.candidates {
                let mark = self.terms.store.mark();
                if self.attempt(domain.goal, candidate)? {
                    let number = |&unknown: &usize| {
                        let ty =
                            self.terms.read_at_most(shared[unknown].0, COMPARED).filter(Type::is_ground)?;
                        let next = numbers.len();
                        Some(*numbers.entry(ty).or_insert(next))
                    };
                    fitting.push((candidate, unknowns.iter().map(number).collect()));
                    self.terms.store.undo(mark);
                }
            }
        }
        for (domain, alive) in domains.iter_mut().zip(pruned(&imports)) {
            domain.candidates = alive;
        }
        Ok(domains)
    }

    fn solve_pruned(
        &mut self,
        domains: Vec<Domain>,
        most: usize,
    ) -> Result<Option<Vec<Vec<Solution>>>, OutOfBudget> {
        if domains.iter().any(|domain| domain.candidates.is_empty()) {
            return Ok(None);
        }
        // An unknown that a forced choice fixes no longer ties its other users together.
        let (forced, open): (Vec<Domain>, Vec<Domain>) =
            domains.into_iter().partition(|domain| domain.candidates.len() == 1 && !self.is_ordered());
        let forced: Solution = forced.iter().map(|domain| (domain.goal, domain.candidates[0])).collect();
        for &(goal, candidate) in &forced {
            if !self.attempt(goal, candidate)? {
                return Ok(None);
            }
        }
        let mut parts = connected(open.len(), self.watchers(&open).into_values());
        parts.sort_by_key(Vec::len);
        let mut solved = vec![vec![forced]];
        for part in parts {
            let domains: Vec<Domain> = part.into_iter().map(|index| open[index].clone()).collect();
            let watchers = self.watchers(&domains);
            let mut backtrack = Backtrack {
                search: self,
                domains,
                waiting: BTreeSet::new(),
                chosen: Vec::new(),
                found: Vec::new(),
                most,
            };
            backtrack.waiting = (0..backtrack.domains.len()).map(|index| backtrack.turn(index)).collect();
            backtrack.extend(&watchers)?;
            if backtrack.found.is_empty() {
                return Ok(None);
            }
            solved.push(backtrack.found);
        }
        Ok(Some(solved))
    }
}

type Watchers = FxHashMap<TypeId, Vec<usize>>;

/// The parts of `0..count` that `ties` hold together, each ascending, in the order of their first members.
pub fn connected(count: usize, ties: impl Iterator<Item = Vec<usize>>) -> Vec<Vec<usize>> {
    let mut arcs = vec![Vec::new(); count];
    for tie in ties {
        for pair in tie.windows(2) {
            arcs[pair[0]].push(pair[1]);
            arcs[pair[1]].push(pair[0]);
        }
    }
    graph::components(count, |node| arcs[node].iter().copied())
}

/// The search through one part. After each choice it drops the candidates that the new bindings rule out.
struct Backtrack<'a, 'b> {
    search: &'a mut Search<'b>,
    domains: Vec<Domain>,
    /// The [`Backtrack::turn`] of each domain that has no choice yet.
    waiting: BTreeSet<(usize, usize)>,
    chosen: Solution,
    found: Vec<Solution>,
    most: usize,
}

impl Backtrack<'_, '_> {
    /// The domain with the fewest candidates goes first.
    fn turn(&self, index: usize) -> (usize, usize) {
        (if self.search.is_ordered() { 0 } else { self.domains[index].candidates.len() }, index)
    }

    fn extend(&mut self, watchers: &Watchers) -> Result<(), OutOfBudget> {
        let Some(turn @ (_, index)) = self.waiting.pop_first() else {
            let mut solution = self.chosen.clone();
            solution.sort_unstable();
            self.found.push(solution);
            return Ok(());
        };
        let Domain { goal, candidates } = self.domains[index].clone();
        let before = self.found.len();
        let mut matched_concretely = false;
        for candidate in candidates {
            let is_abstract = self.search.is_abstract(goal, candidate);
            if self.found.len() == self.most || (is_abstract && matched_concretely) {
                break;
            }
            let mark = self.search.terms.store.mark();
            if !self.search.attempt(goal, candidate)? {
                continue;
            }
            let bound = self.search.terms.store.bound_since(mark);
            let touched: BTreeSet<usize> =
                bound.filter_map(|(variable, _)| watchers.get(&variable)).flatten().copied().collect();
            let mut narrowed = Vec::new();
            if self.narrow(touched, &mut narrowed)? {
                self.chosen.push((goal, candidate));
                self.extend(watchers)?;
                self.chosen.pop();
            }
            for (index, candidates) in narrowed {
                self.replace(index, candidates);
            }
            self.search.terms.store.undo(mark);
            matched_concretely |= !is_abstract && self.found.len() > before;
        }
        self.waiting.insert(turn);
        Ok(())
    }

    /// Returns whether every waiting domain among `touched` still has a candidate. `narrowed` gets what they had.
    fn narrow(
        &mut self,
        touched: BTreeSet<usize>,
        narrowed: &mut Vec<(usize, Vec<usize>)>,
    ) -> Result<bool, OutOfBudget> {
        for index in touched {
            if !self.waiting.contains(&self.turn(index)) {
                continue;
            }
            let mut kept = Vec::new();
            for &candidate in &self.domains[index].candidates {
                let mark = self.search.terms.store.mark();
                if self.search.attempt(self.domains[index].goal, candidate)? {
                    kept.push(candidate);
                }
                self.search.terms.store.undo(mark);
            }
            if kept.is_empty() {
                return Ok(false);
            }
            narrowed.push((index, self.replace(index, kept)));
        }
        Ok(true)
    }

    fn replace(&mut self, index: usize, candidates: Vec<usize>) -> Vec<usize> {
        self.waiting.remove(&self.turn(index));
        let before = std::mem::replace(&mut self.domains[index].candidates, candidates);
        self.waiting.insert(self.turn(index));
        before
    }
}
