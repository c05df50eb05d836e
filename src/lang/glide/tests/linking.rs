//! A program split over files, each checked alone and then linked, has the types and the errors of the whole.

use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use super::checked;
use super::programs::Editor;
use crate::analysis::Analysis;
use crate::analysis::Definition;
use crate::base::diagnostic::{self, Class, Diagnostic};
use crate::base::files::{Disk, Overlay};
use crate::base::source::{Location, Source};
use crate::base::threads;
use crate::lang::Options;
use crate::lang::glide::SEPARATE;
use crate::lang::glide::declarations::{Parsed, pieces};
use crate::lang::separate::{Company, Interface, Linked};

const QUICK_PROGRAMS: u64 = 300;

fn interface(name: &str, text: &str) -> String {
    let mut files = Overlay::new(Arc::new(Disk));
    files.set(Path::new(name), Some(text.to_owned()));
    (SEPARATE.write)(&files, Path::new(name), &Options::default()).unwrap()
}

fn linked(parts: &[String]) -> Linked {
    let read = |(index, text): (usize, &String)| {
        Interface::read(Path::new("part"), &interface(&index.to_string(), text)).unwrap()
    };
    let interfaces: Vec<Interface> = parts.iter().enumerate().map(read).collect();
    let mut linked = SEPARATE.link.unwrap()(&interfaces, Company::Complete).unwrap();
    linked.diagnostics.extend(interfaces.iter().flat_map(|interface| interface.problems.clone()));
    diagnostic::sort(&mut linked.diagnostics);
    linked
}

/// Compares the link of `parts`, which each end in a line break, with a check of them all. Returns the errors.
fn assert_agrees(parts: &[String]) -> Vec<Diagnostic> {
    let (whole, linked) = (checked(&parts.concat(), &Options::default()), linked(parts));
    let place = |location: &Location| {
        let earlier = &parts[..location.path().to_str().unwrap().parse().unwrap_or(0)];
        (
            location.start().line + earlier.concat().lines().count(),
            location.start().column,
            location.text().to_owned(),
        )
    };
    let errors = |diagnostics: &[Diagnostic]| {
        let shown = |found: &Diagnostic| {
            let Diagnostic { code, message, definition, atom, expected, inferred, .. } = found.clone();
            // Where several minimal conflicts explain an error, which is found depends on the ages of variables.
            let is_explained = !found.labels.is_empty();
            (place(&found.location), code.name, message, definition, atom, expected, inferred, is_explained)
        };
        diagnostics.iter().map(shown).collect::<Vec<_>>()
    };
    let types = |definitions: &[Definition]| {
        definitions
            .iter()
            .map(|found| (place(&found.location), found.type_text.clone(), found.annotated))
            .collect::<Vec<_>>()
    };
    let shown = parts.join("-- next file\n");
    assert_eq!(errors(&linked.diagnostics), errors(&whole.diagnostics()), "{shown}");
    assert_eq!(types(&linked.definitions), types(&whole.definitions()), "{shown}");
    linked.diagnostics
}

/// The items of `text` dealt at random into files, so that even a `Declare` may be parted from its definition.
fn split(text: &str, random: &mut Rng) -> Vec<String> {
    let mut parts = vec![String::new(); random.usize(1..=4)];
    for piece in pieces(&Source::new("", text), &mut Parsed::default()) {
        // Stray text would become part of the item before it, once the files are put together.
        let part = if piece.tokens[0].starts_item() { random.usize(0..parts.len()) } else { 0 };
        parts[part] += &format!("{}\n", piece.text());
    }
    parts
}

/// `text` with each faulty definition replaced by one that fits everywhere, and each other faulty line dropped.
fn without_errors(mut text: String) -> String {
    while let Some(error) = checked(&text, &Options::default()).diagnostics().first() {
        let line = text.lines().nth(error.location.start().line - 1).unwrap();
        let is_mendable = line.starts_with("Define") && error.code.class == Class::Type;
        let mended = error
            .definition
            .as_ref()
            .filter(|_| is_mendable)
            .map(|name| format!("Define {name} -> error []"));
        let mended = mended.unwrap_or_default();
        text = text
            .lines()
            .map(|other| if std::ptr::eq(other, line) { &mended } else { other })
            .collect::<Vec<_>>()
            .join("\n");
    }
    text
}

#[test]
fn random_programs_split_at_random_link_to_the_types_and_errors_of_the_whole() {
    let programs = std::env::var("RETYCK_EDITS").map_or(QUICK_PROGRAMS, |edits| edits.parse().unwrap());
    let run = |seed: u64| {
        let (mut editor, mut random) = (Editor::new(seed), Rng::with_seed(seed));
        (0..seed % 12).for_each(|_| editor.edit());
        let text = if seed.is_multiple_of(3) { without_errors(editor.text()) } else { editor.text() };
        assert_agrees(&split(&text, &mut random))
    };
    let results: Vec<Vec<Diagnostic>> = threads::run(|| (0..programs).into_par_iter().map(run).collect());
    let with =
        |class| results.iter().filter(|errors| errors.iter().any(|error| error.code.class == class)).count();
    let counts =
        [results.iter().filter(|errors| errors.is_empty()).count(), with(Class::Type), with(Class::Name)];
    println!("sound, with a type error, with a name error: {counts:?}");
    assert!(counts.iter().all(|&count| count > 0));
}

#[test]
fn the_imports_list_is_what_phase_one_leaves() {
    let text = interface("a.glide", "Define total xs -> sum (map price xs) + 1");
    let entries: Vec<&str> = text
        .lines()
        .take_while(|line| *line != "workings")
        .filter_map(|line| Some(line.split_once("  at ")?.0.trim()))
        .collect();
    let imports = ["import sum : @b -> num", "import map : @c -> @a -> @b", "import price : @c"];
    assert_eq!(entries, [&["define total", "export total : @a -> num"], &imports[..]].concat());
}

#[test]
fn another_file_can_hide_a_primitive_close_a_cycle_or_declare_a_constructor() {
    let parts = [
        "Define code -> ord 1 + length 2\nDefine even n -> n = 0 || odd (n - 1)\nDefine size (Leaf x) (Node l) (True y) -> x\n",
        "Define ord n -> n Define length n -> n\nDefine odd n -> n ~= 0 && even (n - 1)\nData tree @a = Leaf @a | Node num num\n",
        "stray Define (a, Leaf b) -> (1, 2 Define code -> a Declare b :: [nothing] Declare lonely :: num Type t = (\n",
    ];
    assert_eq!(assert_agrees(&[parts[0], parts[1]].map(String::from)).len(), 2);
    assert_eq!(assert_agrees(&[parts[2], parts[1], parts[0]].map(String::from)).len(), 8);
}

#[test]
fn an_annotation_in_another_file_comes_before_the_body() {
    let errors = assert_agrees(&["Define one -> 1\n".to_owned(), "Declare one :: bool\n".to_owned()]);
    assert_eq!(errors.iter().map(|error| error.location.text()).collect::<Vec<_>>(), ["1"]);
}

#[test]
fn an_error_is_explained_by_a_literal_that_phase_one_had_solved() {
    let errors =
        assert_agrees(&["Define wrong -> even 'c'\n".to_owned(), "Define even n -> n % 2 = 0\n".to_owned()]);
    assert_eq!(errors[0].labels.iter().map(|label| label.location.text()).collect::<Vec<_>>(), ["'c'"]);
}

#[test]
fn a_sound_definition_is_linked_from_its_residue_alone() {
    let text = interface("a.glide", "Define total xs -> sum xs + 1");
    let (lists, workings) = text.split_once("workings\n").unwrap();
    let emptied = format!("{lists}workings\n{}", &workings[workings.find("line 1").unwrap()..]);
    let interfaces = [Interface::read(Path::new("a"), &emptied).unwrap()];
    assert_eq!(
        SEPARATE.link.unwrap()(&interfaces, Company::Complete).unwrap().definitions[0].type_text,
        "[num] -> num"
    );
}

#[test]
fn a_type_that_doubles_forty_times_is_written_as_the_graph_that_it_is() {
    let parameters: String = (0..=40).map(|index| format!(" x{index}")).collect();
    let doublings: Vec<String> = (0..40).map(|index| format!("x{index} = (x{0}, x{0})", index + 1)).collect();
    let text = format!("Define f{parameters} -> [{}]\n", doublings.join(", "));
    assert!(interface("a.glide", &text).len() < 30_000);
    assert!(threads::run(|| assert_agrees(&[text, "Define g -> f\n".to_owned()])).is_empty());
}
