//! The glide environment, driven by scripts.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use crate::support::{Ran, Scratch, command, read, snapshot};

fn scripted(scratch: &Scratch, script: &str, prepare: impl FnOnce(&mut Command) -> &mut Command) -> Ran {
    scratch.write("script", script);
    let input = fs::File::open(scratch.path().join("script")).unwrap();
    Ran::from(prepare(command(scratch.path()).arg("repl").stdin(input)))
}

fn session(scratch: &Scratch, script: &str) -> Ran {
    scripted(scratch, script, |command| command)
}

fn example(name: &str) -> Scratch {
    Scratch::new(&[(name, &read(format!("examples/glide/{name}")))])
}

fn contents(scratch: &Scratch, name: &str) -> String {
    read(scratch.path().join(name))
}

#[test]
fn eight_queens_is_solved() {
    let ran = session(&example("queens.glide"), "head (queens 8)\nlength (queens 6)\n");
    assert_eq!((ran.status, &*ran.stdout), (0, "[4, 2, 7, 3, 6, 8, 5, 1]\n4\n"));
}

#[test]
fn four_redefinitions_give_the_editor_undo() {
    let edit = "edit \"a one\\na two\\nd\\nu\\nl\"\n";
    let script = format!("{edit}{}{edit}:check\n", read("examples/glide/undo.session"));
    let ran = session(&example("edit.glide"), &script);
    assert!(ran.stdout.starts_with("[\"one\"]\n"), "{ran:#?}");
    assert!(ran.stdout.ends_with("[\"one\", \"two\"]\nChecked 15 definitions: no errors.\n"), "{ran:#?}");
}

#[test]
fn a_session_reads_as_before() {
    let library =
        "Define total -> price * count\nDefine price -> 10\nDefine count -> 3\nDefine unused -> 1 + 'c'\n";
    let script = "\
        :list\nDefine double ->\n    [total, total]\ndouble\n:type map negate\n:cost\nDefine price -> \"ten\"\n:why\n\
        :why count\ndouble\ncount\n:forget price\n:check\n1 +\nDefine count -> (\ncount\n:forget nothing\n:launch\n:type\n:help\n";
    let ran = session(&Scratch::new(&[("shop.glide", library)]), script);
    assert_eq!(ran.status, 1);
    snapshot("repl", "session", &format!("{library}\n{script}"), &ran.stdout);
}

#[test]
fn the_algorithm_decides_what_is_blamed() {
    for (algorithm, atom) in [("g", "atom:     transpose"), ("nikhil", "atom:     42")] {
        let ran =
            scripted(&Scratch::new(&[]), "transpose 42", |command| command.args(["--algorithm", algorithm]));
        assert!(ran.stdout.contains(atom), "{ran:#?}");
    }
}

#[test]
fn saving_puts_each_change_in_its_file_and_keeps_the_rest() {
    let first =
        "\u{FEFF}-- Prices.\r\nDefine price -> 1 -- Each.\r\nDefine old -> 0\r\nDefine broken -> (\r\n";
    let scratch = Scratch::new(&[("a.glide", first), ("b.glide", "Define untouched  ->  2")]);
    let ran =
        session(&scratch, "Define price ->\n  5\n:forget old\nDefine fresh -> price\n:save\n:save\nfresh\n");
    assert!(ran.stdout.ends_with("Saved a.glide.\nSaved session.glide.\nNothing to save.\n5\n"), "{ran:#?}");
    let saved = "\u{FEFF}-- Prices.\r\nDefine price ->\r\n  5 -- Each.\r\nDefine broken -> (\r\n";
    assert_eq!(contents(&scratch, "a.glide"), saved);
    assert_eq!(contents(&scratch, "session.glide"), "Define fresh -> price\n");

    session(&scratch, "Define more -> 3\n:save b.glide\n");
    assert_eq!(contents(&scratch, "b.glide"), "Define untouched  ->  2\nDefine more -> 3\n");
    scratch.write("other/copy.glide", "Define price -> 0 Define kept -> 1");
    session(&scratch, "Define price -> 7\n:save other/copy.glide\n");
    assert_eq!(contents(&scratch, "other/copy.glide"), "Define price -> 7 Define kept -> 1");
    assert_eq!(contents(&scratch, "a.glide"), saved);
}

#[test]
fn a_save_that_fails_loses_nothing() {
    let scratch = Scratch::new(&[]);
    let latin = b"Define price -> 1 -- \xA3";
    scratch.write("a.glide", latin);
    let ran = session(&scratch, "Define price -> 2\n:save\n:save nowhere/b.glide\nprice\n");
    assert_eq!(ran.stdout.matches("was not saved").count(), 2, "{ran:#?}");
    assert!(ran.stdout.ends_with("\n2\n"));
    assert_eq!(fs::read(scratch.path().join("a.glide")).unwrap(), latin);
    assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn an_editor_changes_a_file_or_a_typed_definition() {
    let scratch =
        Scratch::new(&[("a.glide", "Define saved -> 1"), ("new", "Define saved -> 2 Define typed -> 3")]);
    let edited = |script| scripted(&scratch, script, |command| command.env("VISUAL", "cp new")).stdout;
    assert!(edited("Define typed -> 1\n:edit typed\ntyped\n").ends_with("\n3\n"));
    assert_eq!(contents(&scratch, "a.glide"), "Define saved -> 1");
    assert_eq!(edited("saved\n:edit saved\nsaved\n"), "1\n2\n");
}

#[cfg(unix)]
#[test]
fn an_interrupt_stops_an_endless_list_and_the_session_goes_on() {
    let scratch = Scratch::new(&[]);
    let mut child =
        command(scratch.path()).arg("repl").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"Define kept -> 42\niterate id 1\nkept\n").unwrap();
    let (mut output, mut rest) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_until(b',', &mut Vec::new()).unwrap();
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    output.read_to_string(&mut rest).unwrap();
    assert!(rest.ends_with("\nerror: interrupted\n42\n"));
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_value_cannot_command_the_terminal() {
    assert!(!session(&Scratch::new(&[]), "[chr 27]\nerror [chr 27]\n").stdout.contains('\u{1B}'));
}

#[test]
fn what_is_not_glide_is_refused() {
    let scratch = Scratch::new(&[("a.cpl", "")]);
    for (path, complaint) in [("a.cpl", "runs only glide"), ("absent.glide", "does not exist")] {
        let ran = scratch.run(&format!("repl {path}"));
        assert!(ran.status == 2 && ran.stderr.contains(complaint), "{ran:#?}");
    }
}
