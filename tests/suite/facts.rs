//! `facts`: the constraints as the paper prints them, the errors, and what each name means.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::corpus;
use crate::support::{Scratch, files_below, items, read, retyck, root, text};

/// The rows of each relation, the row of column names first.
pub struct Facts(BTreeMap<String, Vec<Vec<String>>>);

impl Facts {
    pub fn export(scratch: &Scratch, arguments: &str) -> Facts {
        let ran = scratch.run(&format!("facts {arguments} --out facts"));
        assert_eq!(ran.status, 0, "{ran:#?}");
        let relations = files_below(&scratch.path().join("facts")).into_iter().map(|file| {
            let rows = read(&file).lines().map(|row| row.split('\t').map(unescaped).collect()).collect();
            (file.file_stem().unwrap().to_str().unwrap().to_owned(), rows)
        });
        Facts(relations.collect())
    }

    /// The `columns` of each row of `relation`. Their names are separated by spaces.
    pub fn select(&self, relation: &str, columns: &str) -> Vec<Vec<&str>> {
        let (names, rows) = self.0[relation].split_first().unwrap();
        let place = |wanted| names.iter().position(|name| name == wanted).unwrap();
        let places: Vec<usize> = columns.split(' ').map(place).collect();
        rows.iter().map(|row| places.iter().map(|&place| row[place].as_str()).collect()).collect()
    }

    /// The same with the cells of a row joined by ` | `, sorted.
    fn lines(&self, relation: &str, columns: &str) -> Vec<String> {
        let mut lines: Vec<String> =
            self.select(relation, columns).iter().map(|row| row.join(" | ")).collect();
        lines.sort();
        lines
    }
}

/// Without the backslash that keeps a spreadsheet from taking a cell for a formula.
fn unescaped(cell: &str) -> String {
    cell.strip_prefix('\\')
        .filter(|rest| rest.starts_with(['=', '+', '-', '@', '"']))
        .unwrap_or(cell)
        .to_owned()
}

#[test]
fn the_constraints_of_the_papers_example_are_its_table() {
    let scratch = Scratch::new(&[("a.glide", "Define def -> g (f 2) + h")]);
    let facts = Facts::export(&scratch, "a.glide");
    assert_eq!(
        facts.lines("constraint", "atom expected inferred phase reason position"),
        [
            "+ | @c -> @b -> @a | num -> num -> num | 1 | function | ",
            "2 | @e | num | 1 | argument | 1",
            "f | @e -> @d |  | 2 | function | ",
            "g | @d -> @c |  | 2 | function | ",
            "h | @b |  | 2 | argument | 2",
        ]
    );
}

#[test]
fn every_error_of_the_corpus_is_a_row_of_error_and_each_conflict_lies_within_its_supports() {
    let is_on_the_engine =
        |case: &&corpus::Case| ["corpus/elm", "corpus/glide"].iter().any(|own| case.path.starts_with(own));
    corpus::cases().par_iter().filter(is_on_the_engine).for_each(|case| {
        let path = root().join(&case.path);
        let checked = retyck(root(), ["check", "--format=json", path.to_str().unwrap()]).json();
        let told = |found: &serde_json::Value| {
            format!("{} | {} | {}", text(&found["code"]), found["line"], found["column"])
        };
        let mut told: Vec<String> = items(&checked["diagnostics"]).iter().map(told).collect();
        told.sort();
        let facts = Facts::export(&Scratch::new(&[]), path.to_str().unwrap());
        assert_eq!(told, facts.lines("error", "code line column"), "{}", case.path.display());

        let (supports, conflicts) =
            (facts.select("supports", "constraint support"), facts.select("conflict", "constraint part"));
        assert!(conflicts.iter().all(|row| supports.contains(row)), "{}", case.path.display());
        for row in facts.select("error", "code constraint culprit").iter().filter(|row| row[0] == "mismatch")
        {
            assert!(
                conflicts.iter().any(|conflict| conflict[0] == row[1] && ["", conflict[1]].contains(&row[2])),
                "{}: {row:?}",
                case.path.display()
            );
        }
    });
}

#[test]
fn every_sort_of_name_has_a_meaning_and_a_failed_lookup_is_kept() {
    let shapes = "module Shapes exposing (Shape(..))\ntype Shape a = Box a\n";
    let main = "module Main exposing (..)\nimport Shapes as S\nf : { x : a } -> S.Shape a\nf r = S.Box r.x\ng = typo\n";
    let facts = Facts::export(&Scratch::new(&[("Main.elm", main), ("Shapes.elm", shapes)]), "Main.elm");
    let occurrences = facts.lines("occurrence", "name sort meaning role");
    for wanted in [
        "S | module-alias | Main/S | declared",
        "S.Box | constructor | Shapes.Box | read",
        "S.Shape | type | Shapes.Shape | read",
        "Shapes | module | Shapes | imported",
        "f | value | Main.f | annotated",
        "x | field | x | read",
        "r | local | Main.f/r/",
        "a | type-variable | Main.f/a/",
    ] {
        assert!(occurrences.iter().any(|line| line.starts_with(wanted)), "no {wanted} in {occurrences:#?}");
    }
    assert!(
        facts.lines("looked_up", "unit name scope sort").contains(&"Main.g | typo | Main | value".to_owned())
    );
}
