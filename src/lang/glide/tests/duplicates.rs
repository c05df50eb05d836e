//! A name that is defined twice leads to the first definition.

use super::{checked, edit, incremental};
use crate::analysis::Analysis;

/// The line of each error, and the lines of its labels.
fn lines(glide: &dyn Analysis) -> Vec<(usize, Vec<usize>)> {
    let errors = glide.diagnostics().into_iter();
    errors
        .map(|error| {
            let labels = error.labels.iter().map(|label| label.location.start().line);
            (error.location.start().line, labels.collect())
        })
        .collect()
}

#[test]
fn a_repeated_value_type_constructor_or_declare_has_a_label_on_the_first() {
    for text in [
        "Define a -> 1\nDefine (b, a) -> (2, 3)",
        "Type t = num\nData t = T",
        "Data s = Same\nData t = Same",
        "Declare a :: num\nDeclare a :: num Define a -> 1",
    ] {
        assert_eq!(lines(&checked(text, &incremental())), [(2, vec![1])], "{text}");
    }
}

#[test]
fn a_name_of_glides_own_has_no_first_definition_to_show() {
    let text = "Type num = bool\nType num = char\nData truth = True";
    assert_eq!(lines(&checked(text, &incremental())), [(1, vec![]), (2, vec![]), (3, vec![])]);
}

#[test]
fn the_label_follows_the_first_definition_when_only_that_moves() {
    let mut glide = checked("Define a -> 1\n\nDefine a -> 2", &incremental());
    edit(&mut glide, "\nDefine a -> 1\nDefine a -> 2");
    assert_eq!(lines(&glide), [(3, vec![2])]);
}
