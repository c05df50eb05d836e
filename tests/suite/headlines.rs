//! However long the types are, a headline of B, CPL or Levy is short, whole, and shows where they differ.

use crate::support::{Scratch, items, text};

/// The messages for `source`, in which `LONG` stands for `part` forty times over.
fn headlines(file: &str, source: &str, part: &str) -> Vec<String> {
    let scratch = Scratch::new(&[(file, &source.replace("LONG", &part.repeat(40)))]);
    let result = scratch.run(&format!("check --format=json {file}")).json();
    let found = items(&result["diagnostics"]).iter().map(|one| text(&one["message"]).to_owned());
    found.inspect(|message| assert!(message.chars().count() <= 200, "{message}")).collect()
}

/// Each headline has the pieces of its pattern in order, and ends with the last.
fn assert_match(headlines: &[String], patterns: &[&str]) {
    assert_eq!(headlines.len(), patterns.len(), "{headlines:#?}");
    for (headline, pattern) in headlines.iter().zip(patterns) {
        let rest =
            pattern.split('~').try_fold(headline.as_str(), |rest, piece| Some(rest.split_once(piece)?.1));
        let ending = pattern.rsplit('~').next().unwrap();
        assert!(rest.is_some() && headline.ends_with(ending), "{headline}\nis not like\n{pattern}");
    }
}

#[test]
fn in_b() {
    let source = "HOW'TO A:\n PUT (LONG 1) IN a\n PUT (LONG 'x') IN a\nHOW'TO C x:\n PUT (LONG x) IN x\n";
    let patterns = ["needs `…~num)` here, but~text)`", "so a type would contain itself"];
    assert_match(&headlines("a.b", source, "1, "), &patterns);
    assert_match(&headlines("a.b", "WRITE LONG\n", "abcdefgh"), &["`abcdefgh~…"]);
}

#[test]
fn in_cpl() {
    let source = "given p : (LONG real); given q : (LONG Boolean); given r : (LONG integer)
        p := q
        r := p
        let c = p = q
        let t = (LONG real)-to-(LONG Boolean)[p]
        let n = p + 1
        let u = p[1]";
    let patterns = [
        "real), but this is …~Boolean)",
        "real) to …~integer) can lose accuracy",
        "",
        "",
        "real) to …~Boolean)",
        "the operator needs~…",
        "`p` is (real~",
    ];
    assert_match(&headlines("a.cpl", source, "real, "), &patterns);
}

#[test]
fn in_levy() {
    let source = "module A uses B {
          import v : LONG char;
          import one : LONG char -> int;
          import two : LONG real -> int;
          import two : LONG ?a -> int;
          import none : LONG int;
          import two : LONG ?b -> int; import three : LONG ?b -> int;
          import open : LONG int -> ?c;
          import m : LONG Matrix{Dense};
          var w : LONG char; generic(w)
        }
        module B {
          var v : LONG int; var m : LONG Matrix{LONG int};
          export one : LONG int -> int;
          export two : LONG int -> int; export two : LONG char -> int;
          export three : LONG real -> int; export three : LONG void -> int;
          export open : \\t. LONG int -> LONG t;
          proc generic<t>(x : t) : int = one(x)
        }";
    let patterns = [
        "int, but …~char is expected here",
        "int -> int` does not unify with `one : …~char -> int`",
        "unifies with none of `B.two~` or 1 more",
        "is ambiguous: it could mean `B.two~` or 1 more",
        "which is needed as int~…",
        "no choice of exports lets~hold together",
        "nothing fixes all the types of the instance~`",
        "is used with Matrix{Dense} here",
        "in an instance, ~char -> int`",
    ];
    assert_match(&headlines("a.levy", source, "int * "), &patterns);
}
