//! The rows of a question, in order, and the place that each is about.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Mistake;
use super::evaluate::{Database, Facts, RowId, Table};
use super::notation::literal;
use super::proof::{Proof, Prover};
use super::refutation::{Refutation, refute};
use super::rules::{GoalKind, Query, Relation, Term};
use crate::analysis::relation::{Kind, Value, Values};
use crate::base::source::{Location, Position, Span};
use crate::base::spelling;

/// What is wanted of a question.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    Rows,
    Proofs,
    /// The question is a fact: its proof if it holds, and otherwise why it does not.
    Verdict,
}

pub struct Answer {
    /// The names of the variables that were asked for.
    pub columns: Vec<String>,
    /// Sorted and distinct. A question without variables has one empty row if it holds.
    pub rows: Vec<Box<[Value]>>,
    pub values: Values,
    /// One for each row, if they were asked for.
    pub proofs: Option<Vec<Proof>>,
    pub refutation: Option<Refutation>,
    /// Why there may be no rows.
    pub notes: Vec<String>,
    /// What each column holds, if it is from a column of one of retyck's relations.
    kinds: Vec<Option<Kind>>,
}

/// Answers `query` from `facts`, unless it would derive more than `limit` rows.
pub fn answer(query: &Query, facts: Facts<'_>, demand: Demand, limit: u32) -> Result<Answer, Mistake> {
    let mut database = Database::new(query, facts, limit, demand != Demand::Rows)?;
    let question = query.question();
    let rows = sorted(&database.tables[question.head.relation], &database.values);
    let mut proofs = None;
    let mut refutation = None;
    if demand == Demand::Verdict && rows.is_empty() {
        refutation = Some(refute(query, &mut database)?);
    } else if demand != Demand::Rows {
        let mut prover = Prover::new(query, &mut database)?;
        proofs = Some(rows.iter().map(|row| prover.prove(row)).collect::<Result<_, _>>()?);
    }
    Ok(Answer {
        columns: query.columns(),
        notes: if rows.is_empty() { unmet_parameters(query, &database) } else { Vec::new() },
        kinds: kinds(query).swap_remove(question.head.relation),
        rows,
        values: database.values,
        proofs,
        refutation,
    })
}

impl Answer {
    /// What `row` is about, and the columns that say so: its first place, or else a file with a line and perhaps a column.
    pub fn place(&self, row: &[Value]) -> Option<(Location, Vec<usize>)> {
        if let Some(column) = row.iter().position(|value| value.is_place()) {
            return Some((self.values.location(row[column])?, vec![column]));
        }
        let [file, line, column] = [Kind::File, Kind::Line, Kind::Column]
            .map(|kind| self.kinds.iter().position(|&own| own == Some(kind)));
        let number = |column: usize| usize::try_from(row[column].as_number()?).ok();
        let source = self.values.source(row[file?])?;
        let start =
            source.offset(Position { line: number(line?)?, column: column.map_or(Some(1), number)? })?;
        // Only its start is known, so it is taken to be the name there, or without a column the whole line.
        let text = source.text()[start..].lines().next().unwrap_or_default();
        let span = match column {
            Some(_) => {
                let name = text
                    .find(|next: char| !next.is_alphanumeric() && !"_.".contains(next))
                    .unwrap_or(text.len());
                Span::new(start, start + name.max(text.chars().next().map_or(0, char::len_utf8)))
            }
            None => Span::new(start + text.len() - text.trim_start().len(), start + text.len()),
        };
        Some((source.at(span), [file, line, column].into_iter().flatten().collect()))
    }
}

/// Comparing texts is slow, so the values are put in order once, and rows go by their ranks.
fn sorted(table: &Table, values: &Values) -> Vec<Box<[Value]>> {
    let mut ranked: IndexSet<Value, FxBuildHasher> = table.rows().flatten().copied().collect();
    ranked.sort_unstable_by(|&left, &right| values.compare(left, right));
    let ranks: Vec<usize> = table.rows().flatten().filter_map(|value| ranked.get_index_of(value)).collect();
    let mut order: Vec<RowId> = (0..table.len()).collect();
    order.sort_unstable_by_key(|&row| &ranks[row as usize * table.arity()..][..table.arity()]);
    order.into_iter().map(|row| table.row(row).into()).collect()
}

/// For each column of each relation, the kind of the first column of retyck's that its values are copied from.
fn kinds(query: &Query) -> Vec<Vec<Option<Kind>>> {
    let of_relation = |relation: &Relation| match relation {
        Relation::Derived { arity, .. } => vec![None; *arity],
        Relation::Selected(selection) => {
            selection.own_columns().map(|column| Some(selection.schema.columns[column].kind)).collect()
        }
    };
    let mut kinds: Vec<Vec<Option<Kind>>> = query.relations.iter().map(of_relation).collect();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for rule in &query.rules {
            for (column, head) in
                rule.head.terms.iter().enumerate().filter(|(_, term)| matches!(term, Term::Variable(_)))
            {
                let copied = rule.body.iter().find_map(|goal| match &goal.kind {
                    GoalKind::Holds(atom) => {
                        kinds[atom.relation][atom.terms.iter().position(|term| term == head)?]
                    }
                    _ => None,
                });
                let own = &mut kinds[rule.head.relation][column];
                if own.is_none() && copied.is_some() {
                    *own = copied;
                    has_grown = true;
                }
            }
        }
    }
    kinds
}

/// A sentence for each parameter that no fact has where the query looks for it, since that is most often a slip.
fn unmet_parameters(query: &Query, database: &Database) -> Vec<String> {
    let mut is_met: FxHashMap<&str, bool> = FxHashMap::default();
    for (name, _, relation) in &query.sought {
        *is_met.entry(name).or_default() |= database.tables[*relation].len() > 0;
    }
    let mut notes = Vec::new();
    for (name, value, _) in
        query.sought.iter().filter(|(name, ..)| is_met.remove(name.as_str()) == Some(false))
    {
        let values = &database.values;
        let text = values.text(*value);
        let meant = spelling::nearest(&text, values.texts().filter(|other| *other != text));
        let guess = meant.map(|meant| format!("; did you mean \"{meant}\"?")).unwrap_or_default();
        notes.push(format!("nothing was found for {name} = {}{guess}", literal(values, *value)));
    }
    notes
}
