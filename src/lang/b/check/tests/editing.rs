//! Sections 5.1 to 5.3: what is reported and computed while a unit is being edited.

use super::{SHOW, checked, checked_with, obsolete};
use crate::lang::Strategy;

const HOLDING_BACK: [Strategy; 3] = [Strategy::HeldBack, Strategy::Weak, Strategy::Overstringent];

#[test]
fn edits_in_textual_order_report_nothing_on_the_way() {
    let [start, half, done] = [("1", "a+1"), ("'x'", "a+1"), ("'x'", "a^a")]
        .map(|(first, second)| format!("HOW'TO M: / PUT {first} IN a / PUT {second} IN a"));
    for strategy in HOLDING_BACK {
        let mut program = checked_with(strategy, false, &start);
        for text in [&half, &done] {
            program.edit(text);
            assert_eq!(program.errors(), [], "{strategy:?}");
        }
        let mut stopped = checked_with(strategy, false, &start);
        stopped.edit(&half);
        stopped.finish(&half);
        assert_eq!(stopped.errors(), [("mismatch", 3)], "{strategy:?}");
    }
}

#[test]
fn a_clash_with_the_text_above_is_reported_at_once() {
    for strategy in HOLDING_BACK {
        let mut program = checked_with(strategy, false, "HOW'TO M: / PUT 1 IN a / PUT a+1 IN a");
        program.edit("HOW'TO M: / PUT 1 IN a / PUT a^a IN a");
        assert_eq!(program.errors(), [("mismatch", 3)], "{strategy:?}");
    }
}

#[test]
fn calls_are_withdrawn_until_the_editing_ends() {
    let text = |value, other| {
        format!("HOW'TO U x: / PUT {value} IN x // HOW'TO P x: / U x / WRITE x+1 // HOW'TO Q: / {other}")
    };
    let mut program = checked_with(Strategy::HeldBack, false, &text("1", "PASS"));
    assert_eq!(obsolete(&program.edit(&text("{}", "PASS"))), ["withdrawn P:U"]);
    assert_eq!(obsolete(&program.edit(&text("'a'", "PASS"))), [""; 0]);
    assert_eq!(program.errors(), []);
    // Turning to another unit ends the editing too.
    let step = program.edit(&text("'a'", "QUIT"));
    assert_eq!((obsolete(&step), program.errors()), (vec!["withdrawn P:U".into()], vec![("mismatch", 5)]));
    assert_eq!(step.edits[step.obsolete[0].causes.edits[0]].definition.name, "U");
}

#[test]
fn a_new_call_is_checked_under_every_strategy() {
    let [before, after] = ["", " / SHOW 1 AT 2"].map(|call| format!("{SHOW} // HOW'TO M: / WRITE 1{call}"));
    for strategy in HOLDING_BACK {
        let mut program = checked_with(strategy, false, &before);
        program.edit(&after);
        assert_eq!(
            program.errors().is_empty(),
            strategy == Strategy::Weak,
            "only the weak one ignores calls"
        );
        program.finish(&after);
        assert_eq!(program.errors(), [("mismatch", 5)], "{strategy:?}");
    }
}

#[test]
fn the_weak_strategy_skips_the_end_when_nothing_has_changed() {
    let text = |line| format!("{SHOW} // HOW'TO M t AND n: / PUT 1 IN n / SHOW t AT n / {line}");
    let mut program = checked_with(Strategy::Weak, false, &text("PASS"));
    assert_eq!(program.edit(&text("WRITE n+1")).work.phase_one, 1);
    assert_eq!(program.finish(&text("WRITE n+1")).work, Default::default());
    program.edit(&text("INSERT n IN t[n]"));
    program.finish(&text("INSERT n IN t[n]"));
    assert_eq!(program.type_of("M"), "table(num, list(num)), num");
}

#[test]
fn the_overstringent_strategy_postpones_the_rounds_until_it_is_violated() {
    let text = |body| format!("HOW'TO U x: / WRITE x // HOW'TO P x: / {body} // HOW'TO Q x: / P x");
    let mut program = checked_with(Strategy::Overstringent, false, &text("U x"));
    program.edit(&text("U x / PUT 1 IN x"));
    assert_eq!((program.rows("investigate"), program.type_of("Q")), (vec![], "a".into()));
    // Using `U` at two types is too much for the filter, but no error.
    let step = program.edit(&text("U x / PUT 1 IN x / U 'a'"));
    assert_eq!((obsolete(&step), program.errors()), (vec!["redefined Q:P".into()], vec![]));
    assert_eq!(program.type_of("Q"), "num");
}

#[test]
fn a_recursive_group_restarts_only_if_what_it_starts_from_has_changed() {
    let text = |line| format!("HOW'TO P x: / PUT 1 IN x / {line} / Q x // HOW'TO Q x: / P x");
    let mut program = checked(&text("PASS"));
    assert_eq!(obsolete(&program.edit(&text("WRITE x+1"))), [""; 0]);
    assert_eq!(obsolete(&program.edit(&text("PUT x IN y"))), ["restarted Q:P"]);
}
