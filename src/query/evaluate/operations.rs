//! Arithmetic, comparisons and tests of text. What makes no sense, such as adding a text, is no error: the goal fails.

use super::{Database, Stop};
use crate::analysis::relation::Value;
use crate::query::rules::{Comparison, Expression, Match, Operator, TextTest};

/// So many bytes of text count as one row, or as one step of work.
const BYTES_OF_A_ROW: usize = 32;

impl Database {
    pub(super) fn value(
        &mut self,
        expression: &Expression,
        bindings: &[Value],
    ) -> Result<Option<Value>, Stop> {
        let (left, operator, right) = match expression {
            Expression::Term(term) => return Ok(Some(term.value(bindings))),
            Expression::Operation(left, operator, right) => (left, *operator, right),
        };
        self.budget.work(1)?;
        let Some((left, right)) = self.value(left, bindings)?.zip(self.value(right, bindings)?) else {
            return Ok(None);
        };
        let number = match (operator, left.as_number().zip(right.as_number())) {
            (Operator::Join, _) => return self.joined(left, right).map(Some),
            (_, None) | (Operator::Divide, Some((_, 0))) => return Ok(None),
            (Operator::Add, Some((left, right))) => left.checked_add(right),
            (Operator::Subtract, Some((left, right))) => left.checked_sub(right),
            (Operator::Multiply, Some((left, right))) => left.checked_mul(right),
            (Operator::Divide, Some((left, right))) => left.checked_div(right),
        };
        number.and_then(Value::number).map(Some).ok_or(Stop::Overflow)
    }

    fn joined(&mut self, left: Value, right: Value) -> Result<Value, Stop> {
        let text = [self.values.text(left), self.values.text(right)].concat();
        let weight = 1 + text.len() / BYTES_OF_A_ROW;
        self.budget.work(weight)?;
        let known = self.values.texts().len();
        let value = self.values.of_text(&text);
        if self.values.texts().len() > known {
            self.budget.keep(weight)?;
        }
        Ok(value)
    }

    /// Values of different kinds are unequal, and neither is the less. So an empty cell is not greater than 1.
    pub(super) fn compares(
        &mut self,
        left: &Expression,
        comparison: Comparison,
        right: &Expression,
        bindings: &[Value],
    ) -> Result<bool, Stop> {
        let Some((left, right)) = self.value(left, bindings)?.zip(self.value(right, bindings)?) else {
            return Ok(false);
        };
        let order = || self.values.compare(left, right);
        Ok(match comparison {
            Comparison::Equal => left == right,
            Comparison::Unequal => left != right,
            _ if !left.is_like(right) => false,
            Comparison::Less => order().is_lt(),
            Comparison::AtMost => order().is_le(),
            Comparison::Greater => order().is_gt(),
            Comparison::AtLeast => order().is_ge(),
        })
    }

    pub(super) fn matches(&mut self, test: &Match, bindings: &[Value]) -> Result<bool, Stop> {
        let text = self.values.text(test.text.value(bindings));
        let pattern = self.values.text(test.pattern.value(bindings));
        // A regular expression can look at each byte once for each of its own.
        let passes = if test.regex.is_some() { pattern.len() } else { 1 };
        self.budget.work(text.len().saturating_mul(passes) / BYTES_OF_A_ROW)?;
        let holds = match test.test {
            TextTest::Contains => text.contains(&*pattern),
            TextTest::StartsWith => text.starts_with(&*pattern),
            TextTest::EndsWith => text.ends_with(&*pattern),
            TextTest::Matches => test.regex.as_ref().is_some_and(|regex| regex.is_match(&text)),
        };
        Ok(holds != test.is_negated)
    }
}
