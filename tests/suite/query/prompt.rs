//! The prompt, on a terminal that `script` provides.

use std::io::{Read, Write};
use std::process::Stdio;

use super::SHOP;
use crate::support::{Scratch, is_installed, shell};

/// What the terminal shows after each of `inputs`, up to the next prompt. Keys are sent only once that has come.
fn typing(scratch: &Scratch, inputs: &[&str]) -> Vec<String> {
    let mut command =
        shell(scratch.path(), "timeout 120 script -qec 'retyck query a.glide --color never' /dev/null");
    command.env("TERM", "xterm").env("XDG_STATE_HOME", scratch.path());
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut keys = child.stdin.take().unwrap();
    let mut screen = std::io::BufReader::new(child.stdout.take().unwrap()).bytes().map(Result::unwrap);
    // A line editor turns bracketed paste on each time that it starts to read.
    let mut until_prompt = || {
        let mut shown = Vec::new();
        while !shown.ends_with(b"\x1b[?2004h") {
            shown.push(
                screen.next().unwrap_or_else(|| panic!("it ended after {}", String::from_utf8_lossy(&shown))),
            );
        }
        String::from_utf8(shown).unwrap().replace('\r', "")
    };
    until_prompt();
    let mut answers = Vec::new();
    for input in inputs {
        write!(keys, "{input}\r").unwrap();
        answers.push(until_prompt());
    }
    write!(keys, ":quit\r").unwrap();
    assert!(child.wait().unwrap().success());
    answers
}

#[test]
fn rules_stay_mistakes_do_not_and_tab_and_history_work() {
    if !is_installed("script") || !is_installed("timeout") {
        return;
    }
    let scratch = Scratch::new(&[("a.glide", SHOP)]);
    let dialogue = [
        ("arc(A, B) :-", ""),
        ("depe\tdefi\tA, on: B).", ""),
        ("bad(X) :- ark(X, _).", "did you mean `arc`?"),
        ("user(A) :- arc(A, \"price\").", ""),
        ("user(Who)", "Who\nprices\n1 row.\n"),
        (
            ":explain user(\"prices\")",
            "user(\"prices\")  by line 3\n└─ arc(\"prices\", \"price\")  by line 1\n",
        ),
        (":explain-not user(\"label\")", "fails  arc(\"label\", \"price\")"),
        (":forget arc", "Forgot 2 rules."),
        ("user(Who)", "there is no relation `user`"),
        ("?- program(definitions: N).", "N\n4\n"),
    ];
    for (shown, (input, wanted)) in typing(&scratch, &dialogue.map(|(input, _)| input)).iter().zip(dialogue) {
        assert!(
            shown.contains(wanted) && (!wanted.is_empty() || !shown.contains("error")),
            "{input}: {shown}"
        );
    }
    // Twice the arrow up: past `:quit`, to the last question of the time before.
    assert!(typing(&scratch, &["\x1b[A\x1b[A"])[0].contains("N\n4\n"));
}
