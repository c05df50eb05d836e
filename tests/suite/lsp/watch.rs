//! `check --watch`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use super::{MAIN, SHAPES};
use crate::cli::{git, repository};
use crate::manual::example;
use crate::support::{Scratch, command};

struct Watch(Child, Receiver<String>);

impl Watch {
    fn start(scratch: &Scratch, path: &str) -> Watch {
        Watch::with(scratch, ["check", "--watch", "--format=short", path])
    }

    fn with<const COUNT: usize>(scratch: &Scratch, arguments: [&str; COUNT]) -> Watch {
        let mut command = command(scratch.path());
        let mut child = command.args(arguments).stdout(Stdio::piped()).spawn().unwrap();
        let (lines, (sender, receiver)) =
            (BufReader::new(child.stdout.take().unwrap()).lines(), mpsc::channel());
        std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Watch(child, receiver)
    }

    /// The lines of the next round whose last line has `ending`.
    fn round(&self, ending: &str) -> Vec<String> {
        let mut lines = Vec::new();
        loop {
            let line = self.1.recv_timeout(Duration::from_secs(120)).expect(ending);
            lines.push(line.clone());
            match line.contains(" ms: ") {
                true if line.ends_with(ending) => return lines,
                true => lines.clear(),
                false => {}
            }
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn each_save_by_renaming_gives_the_errors_and_what_was_redone() {
    let scratch = Scratch::new(&[("Main.elm", MAIN), ("Shapes.elm", SHAPES)]);
    let watch = Watch::start(&scratch, "Main.elm");
    assert!(watch.round("no errors.")[0].starts_with("Checked 4 definitions in "));
    let untimed = |line: &str| line.rsplit_once(" in ").unwrap().0.to_owned();
    let save = |text: &str| {
        scratch.write("Shapes.tmp", text);
        fs::rename(scratch.path().join("Shapes.tmp"), scratch.path().join("Shapes.elm")).unwrap();
    };
    for _ in 0..2 {
        save(
            &SHAPES.replace("Circle Float", "Circle Float Float").replace("Circle radius", "Circle radius _"),
        );
        let lines = watch.round("1 error.");
        assert!(lines[0].starts_with("Main.elm:11:"), "{lines:?}");
        assert_eq!(untimed(&lines[1]), untimed(&example("round")));
        save(SHAPES);
        watch.round("no errors.");
    }
}

/// Saves `shop.glide` in one step, with these bodies for `price` and `label`.
fn save_shop(scratch: &Scratch, price: &str, label: &str) {
    let text = format!("Define price -> {price}\nDefine total -> price * 3\nDefine label -> {label}\n");
    scratch.write("shop.tmp", text);
    fs::rename(scratch.path().join("shop.tmp"), scratch.path().join("shop.glide")).unwrap();
}

/// What each error of a round says of its causes.
fn causes(round: &[String]) -> Vec<&str> {
    let errors = &round[..round.len() - 1];
    errors.iter().map(|line| line.split_once(" (new since ").map_or("", |(_, causes)| causes)).collect()
}

#[test]
fn an_error_that_a_save_brings_names_the_edit_behind_it() {
    let scratch = Scratch::new(&[]);
    save_shop(&scratch, "10", "1");
    let watch = Watch::start(&scratch, "shop.glide");
    watch.round("no errors.");
    // The second save changes nothing, and so the cause stays.
    for _ in 0..2 {
        save_shop(&scratch, "True", "2");
        assert_eq!(causes(&watch.round("1 error.")), ["`price` was edited)"]);
    }
    save_shop(&scratch, "True", "nope");
    assert_eq!(causes(&watch.round("2 errors.")), ["", "`label` was edited)"]);
}

#[test]
fn with_a_revision_an_error_stays_new_until_it_is_committed() {
    let scratch = repository(&[("other.glide", "Define other -> 1")]);
    save_shop(&scratch, "10", "1");
    let watch = Watch::with(&scratch, ["check", "--watch", "--format=short", "--since=HEAD", "shop.glide"]);
    watch.round("no errors.");
    save_shop(&scratch, "10", "nope");
    watch.round("1 error (1 new).");
    let commit = || ["add .", "commit -m next"].map(|arguments| git(&scratch, arguments));
    commit();
    save_shop(&scratch, "True", "nope");
    assert_eq!(causes(&watch.round("2 errors (1 new).")), ["`price` was edited)", ""]);
    save_shop(&scratch, "True", "1");
    let round = watch.round("1 error (1 new).");
    assert_eq!(causes(&round), ["`price` was edited)"]);
    assert!(round[1].starts_with("Rechecked 1 edited declaration and nothing else"), "{round:?}");
    commit();
    save_shop(&scratch, "False", "1");
    watch.round("1 error (0 new).");
    assert_eq!(scratch.run("check --watch --since=nowhere shop.glide").status, 2);
}

#[test]
fn a_checkout_of_hundreds_of_files_is_followed() {
    let scratch = Scratch::new(&[("Main.elm", "module Main exposing (..)\nvalue = 1\n")]);
    let git = |arguments: &str| _ = git(&scratch, arguments);
    ["init -b few", "add .", "commit -m few", "checkout -b many"].into_iter().for_each(git);
    let names: Vec<String> = (0..300).map(|number| format!("F{}.M{number}", number % 20)).collect();
    for name in &names {
        scratch.write(
            &format!("{}.elm", name.replace('.', "/")),
            format!("module {name} exposing (..)\nvalue = nope\n"),
        );
    }
    let imports: String = names.iter().map(|name| format!("import {name}\n")).collect();
    scratch.write("Main.elm", format!("module Main exposing (..)\n{imports}value = 1\n"));
    ["add .", "commit -m many", "checkout few"].into_iter().for_each(git);

    let watch = Watch::start(&scratch, "Main.elm");
    watch.round("no errors.");
    git("checkout many");
    watch.round(" 300 errors.");
    // The folders that came with the checkout are watched too.
    scratch.write("F7/M7.elm", "module F7.M7 exposing (..)\nvalue = 1\n");
    watch.round(" 299 errors.");
    git("checkout --force few");
    watch.round("no errors.");
}

#[test]
fn programs_that_appear_in_a_folder_are_checked() {
    let scratch = Scratch::new(&[("a.glide", "Define a -> 1")]);
    let watch = Watch::start(&scratch, ".");
    watch.round("no errors.");
    scratch.write("new/b.glide", "Define b -> nope");
    watch.round("1 error.");
    fs::remove_dir_all(scratch.path().join("new")).unwrap();
    watch.round("no errors.");
    assert_eq!(scratch.run("check --watch missing.glide").status, 2);
}

#[test]
fn a_broken_project_gives_the_json_that_it_gives_without_watching() {
    let scratch = Scratch::new(&[("elm.json", "{")]);
    let watch = Watch::with(&scratch, ["types", "--watch", "--format=json", "."]);
    let line = watch.1.recv_timeout(Duration::from_secs(120)).unwrap();
    assert_eq!(line + "\n", scratch.run("types --format=json .").stdout);
}
