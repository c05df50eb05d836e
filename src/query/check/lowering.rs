//! Resolves the names of one rule, and flattens it. An argument that is more than a variable or a constant gets a
//! variable to stand for it, and a goal that gives that its value: `far(A, D + 1)` becomes `far(A, V), V = D + 1`.

use regex_lite::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::relations::Relations;
use crate::base::source::Location;
use crate::query::rules::*;
use crate::query::syntax::{self, Form, Literal, Script, stretch};
use crate::query::{Mistake, mistake};

pub struct Lowering<'a, 'script> {
    script: &'script Script,
    relations: &'a mut Relations<'script>,
    variables: Vec<Variable>,
    named: FxHashMap<&'script str, VariableId>,
    /// The goals so far, of the rule or of the aggregate at hand.
    goals: Vec<Goal>,
    is_in_aggregate: bool,
}

impl<'a, 'script> Lowering<'a, 'script> {
    pub fn new(script: &'script Script, relations: &'a mut Relations<'script>) -> Self {
        let named = FxHashMap::default();
        Lowering {
            script,
            relations,
            variables: Vec::new(),
            named,
            goals: Vec::new(),
            is_in_aggregate: false,
        }
    }

    pub fn rule(mut self, rule: &'script syntax::Rule) -> Result<Rule, Mistake> {
        let relation = self.relations.derived(&rule.head)?.expect("each head has been entered");
        let terms = rule.head.arguments.iter().map(|argument| self.term(&argument.value));
        let head = Atom { relation, terms: terms.collect::<Result<_, _>>()? };
        // A proof reads better with the sums of the head after the goals that they are made from.
        let of_head = std::mem::take(&mut self.goals);
        rule.body.iter().try_for_each(|goal| self.goal(goal))?;
        self.goals.extend(of_head);
        Ok(self.finish(head, &rule.place))
    }

    /// A question is a rule whose head has its variables, except those that start with `_`.
    pub fn question(mut self, question: &'script syntax::Question) -> Result<Rule, Mistake> {
        question.body.iter().try_for_each(|goal| self.goal(goal))?;
        let outer: FxHashSet<VariableId> = self.goals.iter().flat_map(Goal::variables).collect();
        let is_asked = |id: &VariableId| {
            let Variable { place, origin } = &self.variables[*id];
            *origin == Origin::Named && !place.text().starts_with('_') && outer.contains(id)
        };
        let mut asked: Vec<VariableId> = (0..self.variables.len()).filter(is_asked).collect();
        asked.sort_by_key(|&id| self.variables[id].place.span);
        let relation = self.relations.add(Relation::Derived { name: "?-".to_owned(), arity: asked.len() });
        Ok(self.finish(
            Atom { relation, terms: asked.into_iter().map(Term::Variable).collect() },
            &question.place,
        ))
    }

    /// Only now is it known which variables an aggregate shares with the rest of its rule.
    fn finish(mut self, head: Atom, place: &Location) -> Rule {
        let outer: FxHashSet<VariableId> =
            self.goals.iter().flat_map(Goal::variables).chain(variables_in(&head.terms)).collect();
        for goal in &mut self.goals {
            if let GoalKind::Aggregate(aggregate) = &mut goal.kind {
                aggregate.shared =
                    aggregate.variables().filter(|variable| outer.contains(variable)).collect();
                aggregate.shared.sort_unstable();
                aggregate.shared.dedup();
            }
        }
        Rule { head, body: self.goals, variables: self.variables, place: place.clone() }
    }

    fn goal(&mut self, goal: &'script syntax::Goal) -> Result<(), Mistake> {
        let (kind, place) = match goal {
            syntax::Goal::Holds(atom) => (self.atom(atom, false)?, atom.place.clone()),
            syntax::Goal::Not(atom, place) => (self.atom(atom, true)?, place.clone()),
            syntax::Goal::Compare(left, comparison, right) => {
                let kind = match (&left.form, comparison, &right.form) {
                    (Form::Variable, Comparison::Equal, Form::Aggregate { function, terms, body }) => {
                        let result = self.named(&left.place);
                        self.aggregate(result, *function, terms, body, &right.place)?
                    }
                    _ => GoalKind::Compare(self.expression(left)?, *comparison, self.expression(right)?),
                };
                (kind, stretch(&left.place, &right.place))
            }
        };
        self.goals.push(Goal { kind, place });
        Ok(())
    }

    fn atom(&mut self, atom: &'script syntax::Atom, is_negated: bool) -> Result<GoalKind, Mistake> {
        let lowered = match (self.relations.derived(atom)?, TextTest::spelled(atom.name.text())) {
            (Some(relation), _) => {
                let terms = atom.arguments.iter().map(|argument| self.argument(&argument.value));
                Atom { relation, terms: terms.collect::<Result<_, _>>()? }
            }
            (None, Some(test)) => return self.text_test(test, atom, is_negated),
            (None, None) => self.selection(atom)?,
        };
        Ok(if is_negated { GoalKind::Not(lowered) } else { GoalKind::Holds(lowered) })
    }

    fn selection(&mut self, atom: &'script syntax::Atom) -> Result<Atom, Mistake> {
        let (mut selection, columns) = self.relations.given(atom)?;
        let mut terms = Vec::new();
        let mut parameters = Vec::new();
        for (syntax::Argument { value, .. }, column) in atom.arguments.iter().zip(columns) {
            if let Some(literal) = self.literal(value)? {
                let fixed =
                    self.relations.value_in(selection.schema.columns[column].kind, literal, &value.place)?;
                selection.columns.push((column, Some(fixed)));
                if matches!(value.form, Form::Parameter) {
                    parameters.push((value.place.text()[1..].to_owned(), fixed));
                }
            } else if !matches!(value.form, Form::Wildcard) {
                selection.columns.push((column, None));
                terms.push(self.term(value)?);
            }
        }
        let relation = self.relations.select(selection);
        self.relations.sought.extend(parameters.into_iter().map(|(name, value)| (name, value, relation)));
        Ok(Atom { relation, terms })
    }

    fn text_test(
        &mut self,
        test: TextTest,
        atom: &'script syntax::Atom,
        is_negated: bool,
    ) -> Result<GoalKind, Mistake> {
        let [
            syntax::Argument { column: None, value: text },
            syntax::Argument { column: None, value: written },
        ] = &atom.arguments[..]
        else {
            let mistake = mistake(&atom.place, format!("`{}` takes a text and a pattern", test.spelling()));
            return Err(mistake
                .with_note(format!("write it as in `{}(Name, \"view\")`", test.spelling()))
                .into());
        };
        let text = self.term(text)?;
        let pattern = self.term(written)?;
        let regex = match (test, pattern) {
            (TextTest::Matches, Term::Constant(value)) => {
                Some(Regex::new(&self.relations.values.text(value)).map_err(|error| {
                    mistake(&written.place, "this is no regular expression").with_note(error.to_string())
                })?)
            }
            (TextTest::Matches, Term::Variable(_)) => {
                let mistake = mistake(&written.place, "a regular expression must be a text or a parameter");
                return Err(mistake
                    .with_note("`contains`, `starts_with` and `ends_with` take a variable too")
                    .into());
            }
            _ => None,
        };
        Ok(GoalKind::Match(Match { is_negated, test, text, pattern, regex }))
    }

    fn aggregate(
        &mut self,
        result: VariableId,
        function: Function,
        terms: &'script [syntax::Expression],
        body: &'script [syntax::Goal],
        place: &Location,
    ) -> Result<GoalKind, Mistake> {
        if self.is_in_aggregate {
            let mistake = mistake(place, "an aggregate cannot stand within another");
            return Err(mistake.with_note("give it a rule of its own").into());
        }
        let outer = std::mem::take(&mut self.goals);
        self.is_in_aggregate = true;
        let terms = terms.iter().map(|term| self.term(term)).collect::<Result<_, _>>()?;
        body.iter().try_for_each(|goal| self.goal(goal))?;
        self.is_in_aggregate = false;
        let body = std::mem::replace(&mut self.goals, outer);
        Ok(GoalKind::Aggregate(Aggregate { result, function, terms, body, shared: Vec::new() }))
    }

    /// An argument of a relation in a goal, which is the one place for a `_`.
    fn argument(&mut self, value: &'script syntax::Expression) -> Result<Term, Mistake> {
        match value.form {
            Form::Wildcard => Ok(Term::Variable(self.variable(&value.place, Origin::Wildcard))),
            _ => self.term(value),
        }
    }

    fn term(&mut self, value: &'script syntax::Expression) -> Result<Term, Mistake> {
        let expression = self.expression(value)?;
        if let Expression::Term(term) = expression {
            return Ok(term);
        }
        let term = Term::Variable(self.variable(&value.place, Origin::Expression));
        let kind = GoalKind::Compare(Expression::Term(term), Comparison::Equal, expression);
        self.goals.push(Goal { kind, place: value.place.clone() });
        Ok(term)
    }

    fn expression(&mut self, value: &'script syntax::Expression) -> Result<Expression, Mistake> {
        let place = &value.place;
        let term = match &value.form {
            Form::Variable => Term::Variable(self.named(place)),
            Form::Literal(literal) => Term::Constant(self.relations.value(literal)),
            Form::Parameter => Term::Constant(self.relations.value(self.setting(place)?)),
            Form::Wildcard => {
                let mistake = mistake(place, "`_` has no value to give here");
                return Err(mistake.with_note("write a variable that another goal binds").into());
            }
            Form::Operation(left, operator, right) => {
                return Ok(Expression::Operation(
                    self.expression(left)?.into(),
                    *operator,
                    self.expression(right)?.into(),
                ));
            }
            Form::Aggregate { function, terms, body } => {
                let result = self.variable(place, Origin::Expression);
                let kind = self.aggregate(result, *function, terms, body, place)?;
                self.goals.push(Goal { kind, place: place.clone() });
                Term::Variable(result)
            }
        };
        Ok(Expression::Term(term))
    }

    /// What `value` stands for, if it is a constant.
    fn literal(&self, value: &'script syntax::Expression) -> Result<Option<&'script Literal>, Mistake> {
        match &value.form {
            Form::Literal(literal) => Ok(Some(literal)),
            Form::Parameter => self.setting(&value.place).map(Some),
            _ => Ok(None),
        }
    }

    fn setting(&self, parameter: &Location) -> Result<&'script Literal, Mistake> {
        let name = &parameter.text()[1..];
        self.script.setting(name).ok_or_else(|| {
            let mistake = mistake(parameter, format!("the parameter `{name}` has no value"));
            mistake
                .with_note(format!(
                    "give it one with `--set {name}=VALUE`, or in the query with `${name} = \"VALUE\".`"
                ))
                .into()
        })
    }

    fn named(&mut self, name: &'script Location) -> VariableId {
        if let Some(&variable) = self.named.get(name.text()) {
            return variable;
        }
        self.named.insert(name.text(), self.variables.len());
        self.variable(name, Origin::Named)
    }

    fn variable(&mut self, place: &Location, origin: Origin) -> VariableId {
        self.variables.push(Variable { place: place.clone(), origin });
        self.variables.len() - 1
    }
}
