//! Goals written out again, with the values of their variables in place.

use super::rules::*;
use crate::analysis::relation::{Value, Values};

pub struct Notation<'a> {
    pub query: &'a Query,
    pub values: &'a Values,
    pub rule: &'a Rule,
    pub bindings: &'a [Value],
    /// The other variables are written by their names.
    pub bound: &'a Bound<'a>,
}

impl Notation<'_> {
    pub fn goals(&self, goals: &[Goal]) -> String {
        goals.iter().map(|goal| self.goal(goal)).collect::<Vec<_>>().join(", ")
    }

    pub fn goal(&self, goal: &Goal) -> String {
        match &goal.kind {
            GoalKind::Holds(atom) => self.atom(atom),
            GoalKind::Not(atom) => format!("not {}", self.atom(atom)),
            GoalKind::Compare(left, comparison, right) => {
                format!(
                    "{} {} {}",
                    self.expression(left, 0),
                    comparison.spelling(),
                    self.expression(right, 0)
                )
            }
            GoalKind::Match(Match { is_negated, test, text, pattern, .. }) => {
                let not = if *is_negated { "not " } else { "" };
                format!("{not}{}({})", test.spelling(), self.terms(&[*text, *pattern]))
            }
            GoalKind::Aggregate(Aggregate { result, function, terms, body, .. }) => {
                let result = self.term(Term::Variable(*result));
                format!(
                    "{result} = {} {{ {} : {} }}",
                    function.spelling(),
                    self.terms(terms),
                    self.goals(body)
                )
            }
        }
    }

    pub fn atom(&self, atom: &Atom) -> String {
        let relation = &self.query.relations[atom.relation];
        let arguments = match relation {
            Relation::Derived { .. } => self.terms(&atom.terms),
            Relation::Selected(Selection { schema, columns, .. }) => {
                let mut own = atom.terms.iter().copied();
                let named = columns.iter().filter_map(|&(column, fixed)| {
                    let term = fixed.map(Term::Constant).or_else(|| own.next())?;
                    Some(format!("{}: {}", schema.columns[column].name, self.term(term)))
                });
                named.collect::<Vec<_>>().join(", ")
            }
        };
        if arguments.is_empty() {
            relation.name().to_owned()
        } else {
            format!("{}({arguments})", relation.name())
        }
    }

    /// In brackets if its operator is no tighter than `looser`.
    fn expression(&self, expression: &Expression, looser: u8) -> String {
        match expression {
            Expression::Term(term) => self.term(*term),
            Expression::Operation(left, operator, right) => {
                let own = operator.precedence();
                let text = format!(
                    "{} {} {}",
                    self.expression(left, own - 1),
                    operator.spelling(),
                    self.expression(right, own)
                );
                if own > looser { text } else { format!("({text})") }
            }
        }
    }

    fn terms(&self, terms: &[Term]) -> String {
        terms.iter().map(|&term| self.term(term)).collect::<Vec<_>>().join(", ")
    }

    fn term(&self, term: Term) -> String {
        match term {
            Term::Variable(variable) if !self.bound.has(variable) => {
                self.rule.variables[variable].place.text().to_owned()
            }
            _ => literal(self.values, term.value(self.bindings)),
        }
    }
}

/// `value` as a query would have it.
pub fn literal(values: &Values, value: Value) -> String {
    let text = values.text(value);
    if value.as_number().is_some() {
        return text.into_owned();
    }
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\t', "\\t")
    )
}
