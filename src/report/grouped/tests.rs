//! Grouping, on diagnostics that are built by hand.

use super::*;
use crate::base::diagnostic::{Ground, codes};
use crate::base::source::{Source, Span};
use crate::report::page::Look;

/// One error for each entry, on a line of its own, that turns on the names in that entry. Only `Name` is declared.
fn errors(grounds: &[&str]) -> Vec<Diagnostic> {
    let declaration = Source::new("Name.elm", "module Name\n\ntype alias Name =\n\tInt\u{1b}\r\n");
    let uses = Source::new("Main.elm", "x\n".repeat(grounds.len()));
    let ground = |name: &str| Ground {
        name: name.to_owned(),
        location: (name == "Name").then(|| declaration.at(Span::new(32, 35))),
    };
    let error = |(index, names): (usize, &&str)| Diagnostic {
        turns_on: names.split_whitespace().map(ground).collect(),
        ..Diagnostic::error(
            codes::MISMATCH,
            uses.at(Span::new(2 * index, 2 * index + 1)),
            format!("#{index}."),
        )
    };
    grounds.iter().enumerate().map(error).collect()
}

fn unmarked(errors: &[Diagnostic]) -> Vec<Marked<'_>> {
    errors.iter().map(|error| (error, None)).collect()
}

fn shown(marked: Vec<Marked>, verbose: bool) -> String {
    let mut page = Page::new(Look { colour: false, verbose });
    diagnostics(&mut page, Paths::RELATIVE, marked);
    page.into_string()
}

fn sizes(grounds: &[&str]) -> String {
    let errors = errors(grounds);
    let (groups, others) = partition(&unmarked(&errors));
    let groups = groups.iter().map(|group| format!("{} {}, ", group.name, group.members.len()));
    format!("{}others {}", groups.collect::<String>(), others.len())
}

#[test]
fn the_most_shared_declaration_takes_its_errors_first() {
    assert_eq!(sizes(&["f A", "f A", "f A", "g A", "A", "g", "g", "g", ""]), "A 5, g 3, others 1");
    // Without the errors that `A` takes, `b` has fewer than `c`, and `d` too few.
    assert_eq!(
        sizes(&["A b", "A b", "A b d", "A d", "A", "A", "b", "b", "c d", "c", "c"]),
        "A 6, c 3, others 2"
    );
    assert_eq!(sizes(&["z a", "z a", "z a"]), "z 3, others 0");
    assert_eq!(sizes(&["a a", "a a"]), "others 2");
}

#[test]
fn a_small_report_is_drawn_as_it_is() {
    let errors = errors(&["Name"; SMALL_REPORT]);
    let mut page = Page::new(Look::default());
    human::diagnostics(&mut page, Paths::RELATIVE, unmarked(&errors));
    assert_eq!(shown(unmarked(&errors), false), page.into_string());
}

#[test]
fn a_group_has_a_heading_a_few_drawings_and_a_list() {
    let errors = errors(&[["Name"; 20].as_slice(), &["gone"; 3], &[""]].concat());
    let shown = shown(unmarked(&errors), false);
    let heading =
        "── 20 errors turn on `Name`, at Name.elm:4:2\n3 │ type alias Name =\n4 │     Int\\u{1b}\n\n";
    assert!(shown.starts_with(heading), "{shown}");
    assert_eq!(shown.matches("┌─").count(), 3 + 1 + 1);
    for part in [
        "Main.elm:13:1: error[mismatch] #12.\n… and 7 more errors in 1 file.\n",
        "── 3 errors turn on `gone`, which is missing\n",
        "── 1 other error\n",
        "Not shown: 7 of 24.",
    ] {
        assert!(shown.contains(part), "{part}\n{shown}");
    }
}

#[test]
fn any_number_of_groups_is_short_and_each_error_is_shown_or_counted() {
    for size in [1, 2, 3, 50, 3000] {
        let names: Vec<String> = (0..3000).map(|index| format!("n{}", index / size)).collect();
        let errors = errors(&names.iter().map(String::as_str).collect::<Vec<_>>());
        let folded = shown(unmarked(&errors), false);
        assert!(folded.lines().count() < 250, "{size}: {folded}");
        let left_out = 3000 - folded.matches(" #").count();
        assert!(folded.contains(&format!("Not shown: {left_out} of 3000.")), "{size}: {folded}");
        let whole = shown(unmarked(&errors), true);
        assert_eq!((whole.matches("┌─").count(), whole.contains("Not shown")), (3000, false));
    }
}

#[test]
fn new_errors_and_syntax_errors_are_the_last_to_be_left_out() {
    let mut errors = errors(&[""; 300]);
    errors[0].severity = Severity::Warning;
    errors[250].code = codes::SYNTAX;
    let mut marked = unmarked(&errors);
    marked[299].1 = Some(&[]);
    let shown = shown(marked, false);
    let headlines: Vec<&str> = shown.lines().filter(|line| line.contains(" #")).take(3).collect();
    assert_eq!(headlines, ["error[mismatch]: #299.", "error[syntax]: #250.", "error[mismatch]: #1."]);
    assert!(shown.contains("… and 179 more errors and 1 more warning in 1 file."));
}
