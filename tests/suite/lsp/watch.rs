//! `check --watch`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use super::{MAIN, SHAPES};
use crate::manual::example;
use crate::support::{Scratch, command};

struct Watch(Child, Receiver<String>);

impl Watch {
    fn start(scratch: &Scratch, path: &str) -> Watch {
        Watch::with(scratch, ["check", "--watch", "--format=short", path])
    }

    fn with(scratch: &Scratch, arguments: [&str; 4]) -> Watch {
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

#[test]
fn a_checkout_of_hundreds_of_files_is_followed() {
    let scratch = Scratch::new(&[("Main.elm", "module Main exposing (..)\nvalue = 1\n")]);
    let git = |arguments: &str| {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=t", "-c", "user.email=t@example.org", "-c", "commit.gpgsign=false"]);
        assert!(
            git.args(arguments.split(' ')).current_dir(scratch.path()).output().unwrap().status.success()
        );
    };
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
