//! Coverage against a search of all values, its printed patterns, and its cost on large shapes.

use fastrand::Rng;

use super::*;
use crate::base::threads;

fn union(name: &str, constructors: &[(&str, usize)]) -> Arc<Union> {
    let constructors = constructors.iter().map(|&(name, arity)| (Symbol::new(name), arity)).collect();
    Arc::new(Union { home: Symbol::new("Main"), name: Symbol::new(name), constructors })
}

fn built(union: &Arc<Union>, index: usize, arguments: Vec<Pattern>) -> Pattern {
    Pattern::Constructor { union: Arc::clone(union), index, arguments }
}

fn maybe(inner: Option<Pattern>) -> Pattern {
    built(&union("Maybe", &[("Nothing", 0), ("Just", 1)]), inner.iter().len(), inner.into_iter().collect())
}

fn int(value: usize) -> Pattern {
    Pattern::Literal(Literal::Int(value as u64))
}

fn spell(union: &Union, index: usize) -> String {
    union.constructors[index].0.to_string()
}

fn checked(patterns: &[Pattern]) -> Coverage {
    match check(patterns, &spell) {
        Verdict::Checked(coverage) => coverage,
        other => panic!("{other:?}"),
    }
}

#[test]
fn missing_cases_can_be_pasted() {
    use Pattern::Any;
    let missing = |patterns: &[Pattern]| checked(patterns).missing;
    assert_eq!(missing(&[maybe(Some(maybe(None)))]), ["Nothing", "Just (Just _)"]);
    assert_eq!(missing(&[Pattern::list(vec![Any], None)]), ["[]", "_ :: _ :: _"]);
    assert_eq!(
        missing(&[Pattern::list(vec![maybe(None), Any], Some(Any))]),
        ["[]", "Just _ :: _", "[ Nothing ]"]
    );
    assert_eq!(missing(&[maybe(None), maybe(Some(Pattern::list(vec![], None)))]), ["Just (_ :: _)"]);
    assert_eq!(missing(&[Pattern::tuple(vec![Pattern::tuple(vec![]), int(1), Any])]), ["( (), _, _ )"]);
}

#[test]
fn patterns_of_different_types_get_no_verdict() {
    let pair = |left| Pattern::tuple(vec![left, Pattern::Any]);
    for patterns in [
        vec![Pattern::Any, pair(int(1)), pair(maybe(None))],
        vec![int(1), Pattern::Literal(Literal::Char(1))],
        vec![pair(int(1)), Pattern::tuple(vec![])],
        vec![built(&union("Box", &[("Box", 1)]), 0, vec![])],
    ] {
        assert_eq!(check(&patterns, &spell), Verdict::IllTyped);
    }
}

fn matches(pattern: &Pattern, value: &Pattern) -> bool {
    match (pattern, value) {
        (Pattern::Literal(wanted), Pattern::Literal(found)) => wanted == found,
        (
            Pattern::Constructor { index, arguments, .. },
            Pattern::Constructor { index: found, arguments: parts, .. },
        ) => index == found && arguments.iter().zip(parts).all(|(argument, part)| matches(argument, part)),
        _ => true,
    }
}

/// `value` with some of its parts left open. The literal 2 stands for all that no pattern names.
fn blurred(value: &Pattern, random: &mut Rng) -> Pattern {
    match value {
        Pattern::Constructor { union, index, arguments } if arguments.len() == 3 || random.u8(..3) > 0 => {
            built(union, *index, arguments.iter().map(|argument| blurred(argument, random)).collect())
        }
        Pattern::Literal(Literal::Int(0 | 1)) if random.bool() => value.clone(),
        _ => Pattern::Any,
    }
}

#[test]
fn verdicts_equal_those_of_trying_every_value() {
    let optional =
        |inner: Vec<Pattern>| inner.into_iter().map(Some).chain([None]).map(maybe).collect::<Vec<_>>();
    let colour = union("Colour", &[("Red", 0), ("Green", 0), ("Blue", 0)]);
    let colours: Vec<_> = (0..3).map(|index| built(&colour, index, vec![])).collect();
    let mut values = Vec::new();
    for first in optional(colours.clone()) {
        for second in optional((0..3).map(int).collect()) {
            values.extend(
                colours
                    .iter()
                    .map(|third| Pattern::tuple(vec![first.clone(), second.clone(), third.clone()])),
            );
        }
    }
    let (mut random, mut complete) = (Rng::with_seed(1), 0);
    for sample in 0..2_000 {
        let is_long = sample % 10 == 0;
        let count = if is_long { MANY_ROWS + random.usize(1..80) } else { random.usize(1..14) };
        // A row that matches much would leave nothing for the rest of a long `case`.
        let is_narrow = |row: &Pattern| values.iter().filter(|value| matches(row, value)).count() <= 4;
        let rows = std::iter::repeat_with(|| blurred(&values[random.usize(..values.len())], &mut random));
        let rows: Vec<_> = rows.filter(|row| !is_long || is_narrow(row)).take(count).collect();
        let taken: Vec<_> =
            values.iter().map(|value| rows.iter().position(|row| matches(row, value))).collect();
        let unreached: Vec<_> = (0..rows.len()).filter(|&row| !taken.contains(&Some(row))).collect();
        let coverage = checked(&rows);
        assert_eq!(
            (coverage.missing.is_empty(), coverage.redundant),
            (!taken.contains(&None), unreached),
            "{rows:?}"
        );
        complete += usize::from(coverage.missing.is_empty());
    }
    assert!((200..1_800).contains(&complete), "{complete} of the samples were exhaustive");
}

#[test]
fn large_shapes_take_a_few_steps_for_each_branch() {
    const WIDTH: usize = 5_000;
    let wide = union("Wide", &vec![("Case", 0); WIDTH]);
    let case = |index| built(&wide, index, vec![]);
    let pair = |left, right| Pattern::tuple(vec![left, right]);
    let shapes: [&dyn Fn(usize) -> Pattern; 5] = [
        &int,
        &case,
        &|index| pair(case(index), case(index)),
        &|index| {
            if index < WIDTH / 2 { pair(case(index), Pattern::Any) } else { pair(Pattern::Any, case(index)) }
        },
        &|index| {
            if index < WIDTH / 2 { pair(Pattern::Any, case(index)) } else { pair(case(index), Pattern::Any) }
        },
    ];
    for shape in shapes {
        let patterns: Vec<_> = (0..WIDTH - 1).map(shape).chain([Pattern::Any]).collect();
        assert_eq!(check_within(&patterns, &spell, 30 * WIDTH), Verdict::Checked(Coverage::default()));
        let verdict = check_within(&patterns[..WIDTH - 1], &spell, 60 * WIDTH);
        assert!(matches!(verdict, Verdict::Checked(Coverage { missing, .. }) if !missing.is_empty()));
    }
}

#[test]
fn rows_that_name_only_a_later_part_are_not_copied_for_each_constructor_of_an_earlier_one() {
    const WIDTH: usize = 5_000;
    let wide = union("Wide", &vec![("Case", 0); WIDTH]);
    let case = |index| built(&wide, index, vec![]);
    let diagonal = (0..WIDTH).map(|index| Pattern::tuple(vec![case(index); 3]));
    let others = (0..WIDTH).map(|index| Pattern::tuple(vec![Pattern::Any, case(index), Pattern::Any]));
    let patterns: Vec<_> = diagonal.chain(others).collect();
    assert_eq!(check_within(&patterns, &spell, 60 * WIDTH), Verdict::Checked(Coverage::default()));
}

#[test]
fn a_hard_puzzle_ends_at_the_budget() {
    const FLAGS: usize = 60;
    let (flag, row) = (union("Bool", &[("True", 0), ("False", 0)]), union("Row", &[("Row", FLAGS)]));
    let mut random = Rng::with_seed(1);
    let clause = |_| {
        let mut flags = vec![Pattern::Any; FLAGS];
        (0..3).for_each(|_| flags[random.usize(..FLAGS)] = built(&flag, random.usize(..2), vec![]));
        built(&row, 0, flags)
    };
    let patterns: Vec<_> = (0..4 * FLAGS).map(clause).collect();
    assert_eq!(threads::run(|| check_within(&patterns, &spell, 100_000)), Verdict::Limit);
}
