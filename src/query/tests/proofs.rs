//! Each step of each proof is checked against its rule, and each proof against the least height that one can have.

use std::collections::BTreeMap;

use super::programs::*;
use super::{checked, diamond, elm};
use crate::base::source::Source;
use crate::query::{self, DEFAULT_LIMIT, Demand, Ground, Proof, answer};

#[test]
fn every_step_of_every_proof_follows_by_its_rule_and_no_proof_is_shorter() {
    let mut judge_saw = BTreeMap::new();
    for seed in 0..400 {
        let program = Program::random(seed);
        let model = program.model();
        let heights = least_heights(&program, &model);
        for relation in program.derived() {
            let proofs = program.ask(relation, Demand::Proofs).proofs.unwrap();
            assert_eq!(proofs.len(), model[relation].len());
            for (proof, row) in proofs.iter().zip(&model[relation]) {
                assert_eq!(values(&proof.claim), *row);
                let height =
                    Judge { program: &program, model: &model, saw: &mut judge_saw }.derived(relation, proof);
                assert_eq!(
                    height,
                    Some(heights[&(relation, row.clone())]),
                    "seed {seed}, {}:\n{}",
                    proof.claim,
                    program.text()
                );
            }
        }
    }
    for sort in ["rule", "fact", "not", "test", "aggregate", "witness"] {
        assert!(judge_saw.get(sort) > Some(&50), "{judge_saw:?}");
    }
}

#[test]
fn the_judge_refuses_a_proof_with_a_step_changed() {
    let mut refused = 0;
    for program in (0..40).map(Program::random) {
        let model = program.model();
        for relation in program.derived() {
            for mut proof in program.ask(relation, Demand::Proofs).proofs.unwrap() {
                let is_a_row = |premise: &&mut Proof| {
                    matches!(premise.ground, Ground::Fact(_)) && premise.claim.ends_with("\")")
                };
                let Some(premise) = proof.premises.iter_mut().find(is_a_row) else { continue };
                premise.claim = premise.claim.replace("\")", "z\")");
                let mut judge = Judge { program: &program, model: &model, saw: &mut BTreeMap::new() };
                assert_eq!(judge.derived(relation, &proof), None);
                refused += 1;
            }
        }
    }
    assert!(refused > 20);
}

/// The round in which each row first comes, when all rules are applied to all rows of the rounds before.
fn least_heights(program: &Program, model: &Model) -> BTreeMap<(usize, Vec<Datum>), usize> {
    let mut heights = BTreeMap::new();
    let mut seen = program.given.clone();
    seen.resize(model.len(), Default::default());
    for round in 1.. {
        let before = seen.clone();
        for Rule { head, body, .. } in &program.rules {
            for bindings in solutions(body, Bindings::new(), &before, model) {
                let row: Vec<Datum> = head.terms.iter().map(|term| term.value(&bindings)).collect();
                heights.entry((head.relation, row.clone())).or_insert(round);
                seen[head.relation].insert(row);
            }
        }
        if seen == before {
            break;
        }
    }
    heights
}

/// The arguments of a fact.
fn values(claim: &str) -> Vec<Datum> {
    let arguments = claim.split_once('(').map(|(_, rest)| rest.trim_end_matches(')').split(", "));
    arguments
        .into_iter()
        .flatten()
        .map(|argument| Datum::read(argument.rsplit(' ').next().unwrap()))
        .collect()
}

/// It gives the height of a proof that is right, and `None` for one that is not.
struct Judge<'a> {
    program: &'a Program,
    model: &'a Model,
    /// How many steps of each sort.
    saw: &'a mut BTreeMap<&'static str, usize>,
}

impl Judge<'_> {
    fn derived(&mut self, relation: usize, proof: &Proof) -> Option<usize> {
        let Ground::Rule(place) = &proof.ground else { return None };
        let Rule { head, body, order } = &self.program.rules[place.start().line - 1];
        let written: Vec<Goal> = order.iter().map(|&index| body[index].clone()).collect();
        let (bindings, height) = self.goals(&written, &proof.premises, Bindings::new())?;
        (head.relation == relation && proof.claim == substituted(&head.to_string(), &bindings))
            .then_some(height + 1)
    }

    /// The values that `premises` give to the variables of `goals`, and the greatest of their heights.
    fn goals(
        &mut self,
        goals: &[Goal],
        premises: &[Proof],
        mut bindings: Bindings,
    ) -> Option<(Bindings, usize)> {
        require(goals.len() == premises.len())?;
        for (goal, Proof { claim, .. }) in goals.iter().zip(premises) {
            match goal {
                Goal::Holds(Atom { relation, terms }) => {
                    let shown = terms.iter().filter(|term| *relation >= GIVEN.len() || **term != Term::Any);
                    require(shown.zip(values(claim)).all(|(term, value)| term.takes(&value, &mut bindings)))?;
                }
                Goal::Compute(result, ..) | Goal::Aggregate(result, ..) => {
                    require(
                        Term::Variable(*result).takes(&Datum::read(claim.split(' ').next()?), &mut bindings),
                    )?;
                }
                Goal::Not(_) | Goal::Compare(..) => {}
            }
        }
        let heights = goals.iter().zip(premises).map(|(goal, premise)| self.goal(goal, premise, &bindings));
        let height = heights.collect::<Option<Vec<usize>>>()?.into_iter().max().unwrap_or(0);
        Some((bindings, height))
    }

    fn goal(&mut self, goal: &Goal, proof: &Proof, bindings: &Bindings) -> Option<usize> {
        let sort = match (goal, &proof.ground) {
            (Goal::Holds(atom), Ground::Rule(_)) => {
                *self.saw.entry("rule").or_default() += 1;
                return self.derived(atom.relation, proof);
            }
            (Goal::Holds(atom), Ground::Fact(_)) if atom.relation < GIVEN.len() => "fact",
            (Goal::Not(_), Ground::Absence) => "not",
            (Goal::Compare(..) | Goal::Compute(..), Ground::Test) => "test",
            (Goal::Aggregate(result, "min" | "max", terms, body), Ground::Aggregate) => {
                let (inner, _) = self.goals(body, &proof.premises, bindings.clone())?;
                require(terms[0].value(&inner) == bindings[result])?;
                "witness"
            }
            (Goal::Aggregate(..), Ground::Aggregate) => "aggregate",
            _ => return None,
        };
        *self.saw.entry(sort).or_default() += 1;
        require(proof.claim == substituted(&goal.to_string(), bindings))?;
        require(!solutions(std::slice::from_ref(goal), bindings.clone(), self.model, self.model).is_empty())?;
        Some(0)
    }
}

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

/// `text` with values in place of the variables that have any.
fn substituted(text: &str, bindings: &Bindings) -> String {
    let word = |word: &str| {
        let name = word.trim_end_matches(|last: char| !last.is_alphanumeric());
        let value = name.strip_prefix('V').and_then(|number| bindings.get(&number.parse().ok()?));
        value.map_or_else(|| word.to_owned(), |value| word.replacen(name, &value.to_string(), 1))
    };
    text.split_inclusive(|next: char| !next.is_alphanumeric()).map(word).collect()
}

fn verdict(rules: &str, fact: &str, facts: &dyn Fn(&mut crate::analysis::Rows<'_>)) -> query::Answer {
    let mut script = query::parse(&Source::new("query", rules)).unwrap();
    script.extend(query::parse_fact(&Source::new("fact", fact)).unwrap());
    answer(&query::check(&script, elm()).unwrap(), facts, Demand::Verdict, DEFAULT_LIMIT).unwrap()
}

#[test]
fn a_fact_that_does_not_hold_is_refuted_for_just_the_rules_whose_heads_fit() {
    for program in (0..200).map(Program::random) {
        let model = program.model();
        for relation in program.derived() {
            let row: Vec<Datum> =
                [0, 1, 0][..program.arities[relation]].iter().copied().map(Datum::Number).collect();
            let fact = Atom { relation, terms: row.iter().cloned().map(Term::Constant).collect() };
            let refutation =
                verdict(&program.text(), &fact.to_string(), &|rows| program.fill(rows)).refutation;
            let fits = |line: &usize| {
                let head = &program.rules[line - 1].head;
                let mut bindings = Bindings::new();
                head.relation == relation
                    && head.terms.iter().zip(&row).all(|(term, value)| term.takes(value, &mut bindings))
            };
            let lines = refutation
                .map(|found| found.attempts.iter().map(|attempt| attempt.rule.start().line).collect());
            let fitting: Vec<usize> = (1..=program.rules.len()).filter(fits).collect();
            assert_eq!(
                lines,
                (!model[relation].contains(&row)).then_some(fitting),
                "{fact}:\n{}",
                program.text()
            );
        }
    }
}

#[test]
fn the_goal_that_fails_is_the_first_that_no_choice_of_values_gets_past() {
    let rules = r#"odd(A) :- B != "b", depends(definition: A, on: B), depends(definition: B, on: C), not depends(on: C)."#;
    let refutation = verdict(rules, r#"odd("a")"#, &diamond).refutation.unwrap();
    let attempt = &refutation.attempts[0];
    let held =
        [r#"depends(definition: "a", on: "c")"#, r#""c" != "b""#, r#"depends(definition: "c", on: "d")"#];
    assert_eq!(attempt.held, held);
    assert_eq!(attempt.failed, r#"not depends(on: "d")"#);
}

#[test]
fn a_proof_that_doubles_at_each_level_meets_a_limit() {
    let query = checked("p(0). p(N + 1) :- p(N), p(N), N < 60. ?- p(60).").unwrap();
    let mistake = answer(&query, &diamond, Demand::Proofs, DEFAULT_LIMIT).err().unwrap();
    assert_eq!(mistake.message, "the proofs have more than 1000000 steps in all");
}
