//! What the names of relations and columns mean.
//!
//! A goal whose columns are named is about one of retyck's relations, and any other is about one of the query's own.
//! So a query may use any name for itself, and a relation that retyck gains later cannot break it.

use rustc_hash::FxHashMap;

use crate::analysis::relation::{Kind, Schema, Topic, Value, Values};
use crate::base::source::Location;
use crate::base::spelling;
use crate::base::wording::{counted, listed};
use crate::lang::{LANGUAGES, Language};
use crate::query::rules::{Relation, RelationId, Selection, TextTest};
use crate::query::syntax::{Atom, Literal, Script};
use crate::query::{Mistake, mistake};
use crate::session::facts::topics;

pub struct Relations<'a> {
    language: &'static Language,
    pub all: Vec<Relation>,
    pub values: Values,
    pub sought: Vec<(String, Value, RelationId)>,
    /// The query's own, each with its first head.
    derived: FxHashMap<&'a str, (RelationId, &'a Atom)>,
    selected: FxHashMap<(&'static str, Columns), RelationId>,
}

type Columns = Vec<(usize, Option<Value>)>;

impl<'a> Relations<'a> {
    /// With those that the heads of `script` define.
    pub fn new(script: &'a Script, language: &'static Language) -> Result<Relations<'a>, Mistake> {
        let mut all = Vec::new();
        let mut derived = FxHashMap::default();
        for rule in &script.rules {
            let head = &rule.head;
            if let Some(column) = head.arguments.iter().find_map(|argument| argument.column.as_ref()) {
                let note = match rule.body.is_empty() {
                    true => "to ask for these rows, write `?-` before them",
                    false => "only retyck's relations have named columns, and a rule cannot add to those",
                };
                return Err(mistake(column, "the head of a rule names no columns").with_note(note).into());
            }
            derived.entry(head.name.text()).or_insert_with(|| {
                all.push(Relation::Derived {
                    name: head.name.text().to_owned(),
                    arity: head.arguments.len(),
                });
                (all.len() - 1, head)
            });
        }
        let values = Values::default();
        Ok(Relations { language, all, values, sought: Vec::new(), derived, selected: FxHashMap::default() })
    }

    pub fn add(&mut self, relation: Relation) -> RelationId {
        self.all.push(relation);
        self.all.len() - 1
    }

    /// The query's own relation that `atom` is about, if it is about one.
    pub fn derived(&self, atom: &Atom) -> Result<Option<RelationId>, Mistake> {
        let names_columns = atom.arguments.iter().any(|argument| argument.column.is_some());
        let Some(&(id, first)) = self.derived.get(atom.name.text()).filter(|_| !names_columns) else {
            return Ok(None);
        };
        if first.arguments.len() != atom.arguments.len() {
            let takes = counted(first.arguments.len(), "argument");
            let message =
                format!("`{}` takes {takes}, but has {} here", atom.name.text(), atom.arguments.len());
            let mistake =
                mistake(&atom.place, message).with_label(first.place.clone(), "it is first defined here");
            return Err(mistake.with_note("write `_` for a value that does not matter").into());
        }
        Ok(Some(id))
    }

    /// All rows of the relation of retyck's that `atom` is about, and the column of each argument.
    pub fn given(&self, atom: &Atom) -> Result<(Selection, Vec<usize>), Mistake> {
        let (topic, schema) =
            find(self.language, atom.name.text()).ok_or_else(|| self.unknown(&atom.name))?;
        let mut columns = Vec::new();
        for argument in &atom.arguments {
            let name = argument.column.as_ref().ok_or_else(|| unnamed(schema, &argument.value.place))?;
            let column = schema.column_names().position(|own| own == name.text());
            let column = column.ok_or_else(|| unknown_column(schema, name))?;
            if columns.contains(&column) {
                let mistake = mistake(name, format!("the column `{}` is named twice", name.text()));
                return Err(mistake
                    .with_note("name it once, and compare its variable in another goal")
                    .into());
            }
            columns.push(column);
        }
        Ok((Selection { schema, needs_journal: topic.needs_journal, columns: Vec::new() }, columns))
    }

    /// Goals that select alike share one relation.
    pub fn select(&mut self, selection: Selection) -> RelationId {
        *self.selected.entry((selection.schema.name, selection.columns.clone())).or_insert_with(|| {
            self.all.push(Relation::Selected(selection));
            self.all.len() - 1
        })
    }

    pub fn value(&mut self, literal: &Literal) -> Value {
        match literal {
            Literal::Number(number) => Value::number(*number).expect("the lexer has seen to its size"),
            Literal::Text(text) => self.values.of_text(text),
        }
    }

    /// `literal`, which is written at `place`, as a column of `kind` would hold it: `phase: "1"` means `phase: 1`.
    pub fn value_in(&mut self, kind: Kind, literal: &Literal, place: &Location) -> Result<Value, Mistake> {
        match literal {
            _ if kind == Kind::Place => {
                let mistake = mistake(place, "a place cannot be written down");
                Err(mistake
                    .with_note("use the columns `file`, `line` and `column`, or match it as text")
                    .into())
            }
            Literal::Number(number) if !kind.is_number() => Ok(self.values.of_text(&number.to_string())),
            Literal::Text(text) if kind.is_number() && !text.is_empty() => {
                Value::parse(text).ok_or_else(|| {
                    let mistake = mistake(place, "this column holds numbers");
                    mistake
                        .with_note("write a number, or `\"\"` for the rows to which it does not apply")
                        .into()
                })
            }
            _ => Ok(self.value(literal)),
        }
    }

    fn unknown(&self, name: &Location) -> Mistake {
        let written = name.text();
        if self.derived.contains_key(written) {
            let mistake = mistake(
                name,
                format!("`{written}` is the query's own relation, whose columns have no names"),
            );
            return mistake.with_note("give its arguments in order").into();
        }
        let others = LANGUAGES.iter().filter(|language| find(language, written).is_some());
        let others = listed(others.map(|language| language.name.to_owned()), usize::MAX);
        if !others.is_empty() {
            let message = format!("`{written}` is a relation of {others}, but not of {}", self.language.name);
            return mistake(name, message)
                .with_note("`retyck query PATH --relations` lists those of a program")
                .into();
        }
        let given = topics(self.language).flat_map(|topic| topic.relations).map(|schema| schema.name);
        let tests = TextTest::ALL.iter().map(|test| test.spelling());
        let mut mistake = mistake(name, format!("there is no relation `{written}`"));
        match spelling::nearest(
            written,
            self.derived.keys().copied().chain(given.chain(tests).map(|name| -> &str { name })),
        ) {
            Some(meant) => mistake.suggest(meant),
            None => mistake.notes.push("define it with a rule, or see `retyck query --relations`".to_owned()),
        }
        mistake.into()
    }
}

pub fn find(language: &Language, name: &str) -> Option<(&'static Topic, &'static Schema)> {
    topics(language)
        .find_map(|topic| Some((topic, topic.relations.iter().find(|schema| schema.name == name)?)))
}

fn its_columns(schema: &Schema) -> String {
    format!("its columns are {}", listed(schema.column_names().map(|name| format!("`{name}`")), usize::MAX))
}

fn unnamed(schema: &Schema, argument: &Location) -> Mistake {
    let example = format!("name those that you want, as in `{}({}: X)`", schema.name, schema.columns[0].name);
    let mistake = mistake(argument, format!("an argument of `{}` needs the name of its column", schema.name));
    mistake.with_note(example).with_note(its_columns(schema)).into()
}

fn unknown_column(schema: &Schema, name: &Location) -> Mistake {
    let mut mistake = mistake(name, format!("`{}` has no column `{}`", schema.name, name.text()));
    if let Some(meant) = spelling::nearest(name.text(), schema.column_names()) {
        mistake.suggest(meant);
    }
    mistake.with_note(its_columns(schema)).into()
}
