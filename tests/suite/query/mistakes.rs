//! Each mistake in a query is drawn, with what to do about it.

use super::{SHOP, ask};
use crate::support::{Scratch, snapshot};

const MISTAKES: &str = r#"?- definition(definition: D) depends(on: D).
?- definition(definition: D, type: 'num').
?- definition(definition: price).
?- definition(definition: "price).
?- definition(definition: D), D == "a".
?- definition(definition: D), !depends(on: D).
?- definition(definition: D
definition(definition: D).
used(D) :- depends(on: D).
?- program(path: P). ?- program(path: Q).
?- defintion(definition: D).
?- calls(unit: U).
?- definition(tipe: T).
?- definition(D, T).
?- definition(name: A, name: B).
?- depends(line: "two").
?- depends(place: "a.glide:1:1").
used(D) :- depends(on: D). ?- used(A, B).
used(D) :- depends(on: D). ?- used(name: A).
used(Definition) :- depends(on: Defintion). ?- used(A).
used(_) :- depends(on: D). ?- used(A).
?- definition(definition: D), not depends(definition: U, on: D).
?- Next = N + 1.
?- N = count { U : depends(definition: U, on: D) }, D != "a".
?- N = count : { depends(on: D) }.
?- N = mean { L : depends(line: L) }.
?- N = max { M : M = count { D : depends(on: D) } }.
a(D) :- depends(on: D), not b(D). b(D) :- c(D). c(D) :- a(D). ?- a(D).
n(N) :- N = count { M : n(M) }. ?- n(N).
?- definition(name: N), matches(N, "(").
?- definition(name: N), contains(N).
?- definition(name: $name).
n(0). n(N + 1) :- n(N). ?- n(N).
"#;

#[test]
fn each_mistake_is_drawn_on_standard_error_with_a_suggestion() {
    let scratch = Scratch::new(&[("a.glide", SHOP)]);
    let drawn = MISTAKES.lines().map(|query| {
        let ran = ask(&scratch, query, "a.glide --limit 1000");
        assert_eq!((ran.status, ran.stdout.as_str()), (2, ""), "{query}");
        ran.stderr
    });
    snapshot("query", "mistakes", SHOP, &drawn.collect::<String>());
}

#[test]
fn arguments_that_make_no_sense_are_refused() {
    let scratch = Scratch::new(&[("a.glide", SHOP), ("b.glide", SHOP)]);
    for (arguments, words) in [
        ("a.glide --named dependants", "did you mean `dependents`?"),
        ("a.glide --named dependents --set nme=a", "did you mean `name`?"),
        ("a.glide --named dependents --set name", "expected NAME=VALUE"),
        ("a.glide --file gone.dl", "gone.dl"),
        ("a.glide --named impact --explain-not top(A,1,2)", "a fact has only values in it"),
        (". --named impact --format svg", "a picture is of one program"),
        (". --named impact --from a.glide", "for a corpus, use --since"),
    ] {
        let ran = scratch.run(&format!("query {arguments}"));
        assert!(ran.status == 2 && ran.stderr.contains(words), "{arguments}: {ran:?}");
    }
}
