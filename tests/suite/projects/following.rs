//! `--watch` and the server come to equal a fresh check, whatever happens on disk.

use std::collections::BTreeSet;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::changes::{Changes, lay_out};
use super::*;
use crate::lsp::client::Client;

/// A running `check --watch --format=json`.
struct Watch {
    process: Child,
    seen: Arc<Mutex<Seen>>,
}

#[derive(Default)]
struct Seen {
    /// The programs of the last whole round.
    round: Option<Vec<Value>>,
    notes: String,
}

impl Watch {
    fn start(mut command: Command) -> Watch {
        let (reader, writer) = std::io::pipe().unwrap();
        let process = command
            .args(["--watch", "--format=json"])
            .stderr(writer.try_clone().unwrap())
            .stdout(writer)
            .spawn()
            .unwrap();
        let seen = Arc::new(Mutex::new(Seen::default()));
        let shared = Arc::clone(&seen);
        std::thread::spawn(move || {
            let mut round = Vec::new();
            for line in BufReader::new(reader).lines().map_while(Result::ok) {
                match serde_json::from_str(&line) {
                    Ok(program) => round.push(program),
                    Err(_) if line.contains(" ms: ") => {
                        shared.lock().unwrap().round = Some(std::mem::take(&mut round))
                    }
                    Err(_) => shared.lock().unwrap().notes += &line,
                }
            }
        });
        Watch { process, seen }
    }

    fn results(&self) -> Option<Vec<Value>> {
        self.seen.lock().unwrap().round.clone().map(without_causes)
    }

    fn await_codes(&self, wanted: &[&str]) {
        let codes = |programs: Vec<Value>| -> Vec<String> {
            let all = programs.iter().flat_map(|program| items(&program["diagnostics"]));
            all.map(|one| text(&one["code"]).to_owned()).collect()
        };
        let wanted = Some(wanted.iter().map(|&code| code.to_owned()).collect());
        await_equal(|| self.results().map(codes), &wanted, "");
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

/// A round also tells which edits brought an error, of which a fresh check knows nothing.
fn without_causes(mut programs: Vec<Value>) -> Vec<Value> {
    for program in &mut programs {
        let diagnostics = items(&program["diagnostics"]).iter();
        let kept = |one: &Value| json!({ "file": one["file"], "line": one["line"], "code": one["code"], "message": one["message"], "notes": one["notes"] });
        *program =
            json!({ "path": program["path"], "diagnostics": diagnostics.map(kept).collect::<Value>() });
    }
    programs
}

#[track_caller]
fn await_equal<T: PartialEq + std::fmt::Debug>(mut now: impl FnMut() -> T, wanted: &T, context: &str) {
    let start = Instant::now();
    while now() != *wanted && start.elapsed() < Duration::from_secs(60) {
        std::thread::sleep(Duration::from_millis(5));
    }
    assert_eq!(now(), *wanted, "{context}");
}

/// An error by its real file, its line, its code and its message.
type Fault = (PathBuf, u64, String, String);

fn fault(file: &Path, line: u64, code: &str, message: &str) -> Fault {
    let beside = || Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?));
    let real = file.canonicalize().ok().or_else(beside).unwrap_or_else(|| file.to_owned());
    // An editor shows which file cannot be checked, so there the message does not give its path.
    let message = if code == "cannot-check" { message.split_once(": ").unwrap().1 } else { message };
    (real, line, code.to_owned(), message.lines().next().unwrap().to_owned())
}

/// The server has nothing to say of a folder that holds no project.
fn faults_of_projects(programs: &[Value]) -> BTreeSet<Fault> {
    let all = programs
        .iter()
        .filter(|program| program["language"] == "elm")
        .flat_map(|program| items(&program["diagnostics"]));
    all.map(|one| {
        fault(
            Path::new(text(&one["file"])),
            one["line"].as_u64().unwrap(),
            text(&one["code"]),
            text(&one["message"]),
        )
    })
    .collect()
}

fn published(client: &mut Client) -> BTreeSet<Fault> {
    // A request does not make the server look at the disk. Its answer only marks how far to read.
    client.request("workspace/symbol", json!({ "query": "?" }));
    let all = client.diagnostics.iter().flat_map(|(uri, list)| list.iter().map(move |one| (uri, one)));
    let told = |(uri, one): (&String, &Value)| {
        let line = one["range"]["start"]["line"].as_u64().unwrap() + 1;
        fault(
            Path::new(uri.strip_prefix("file://").unwrap()),
            line,
            text(&one["code"]),
            text(&one["message"]),
        )
    };
    all.map(told).collect()
}

/// Returns how many of the changes altered what a fresh check says.
fn follow_random_changes(seed: u64, count: usize, flags: &str) -> usize {
    let scratch = machine();
    lay_out(&scratch);
    let top = scratch.path().join("work");
    let whole = format!("check --workspace {}", top.display());
    let commands = [&*whole, "check work/examples"];
    let watches =
        commands.map(|arguments| Watch::start(command_in(&scratch, ".", &format!("{arguments} {flags}"))));
    let mut client = Client::spawn(command_in(&scratch, ".", ""), &top);
    // This editor offers to watch, and then never tells of anything.
    client.initialize(json!({ "capabilities": { "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } } }));
    let mut changes = Changes::new(&scratch, seed);
    let (mut last, mut telling) = (Vec::new(), 0);
    for _ in 0..=count {
        let context = format!("seed {seed}, after:\n{}", changes.log.join("\n"));
        let fresh =
            commands.map(|arguments| run(&scratch, ".", &format!("{arguments} --format=json")).json_lines());
        await_equal(|| published(&mut client), &faults_of_projects(&fresh[0]), &context);
        for (watch, fresh) in watches.iter().zip(fresh.clone()) {
            await_equal(|| watch.results(), &Some(without_causes(fresh)), &context);
        }
        telling += usize::from(last != fresh);
        last = fresh.to_vec();
        changes.make_one();
    }
    for watch in &watches {
        assert_eq!(watch.seen.lock().unwrap().notes, "", "it fell back on polling");
    }
    telling
}

#[test]
fn after_each_random_change_on_disk_watching_and_the_server_equal_a_fresh_check() {
    const RUN: usize = 60;
    let count = std::env::var("RETYCK_EDITS").map_or(2 * RUN, |count| count.parse().unwrap());
    let runs = count.div_ceil(RUN);
    let telling: usize = (0..runs).map(|seed| follow_random_changes(seed as u64, RUN, "")).sum();
    println!("{telling} of {} changes altered the result", runs * RUN);
    assert!(telling > runs * RUN / 2, "only {telling} changes altered the result");
}

#[test]
fn polling_alone_follows_them_too() {
    assert!(follow_random_changes(0, 6, "--poll") > 2);
}

fn small_project(scratch: &Scratch, body: &str) {
    scratch.write("shop/elm.json", application(&["src"], &[]).to_string());
    write_module(scratch, "shop/src", "Main", body);
}

#[test]
fn the_current_folder_may_be_deleted_or_moved_and_made_again() {
    let scratch = machine();
    small_project(&scratch, "one = 1");
    let watch = Watch::start(command_in(&scratch, "shop", "check"));
    watch.await_codes(&[]);
    fs::remove_dir_all(scratch.path().join("shop")).unwrap();
    watch.await_codes(&["cannot-check"]);
    small_project(&scratch, "one = nope");
    watch.await_codes(&["undefined"]);
    fs::rename(scratch.path().join("shop"), scratch.path().join("old")).unwrap();
    small_project(&scratch, "one = (");
    watch.await_codes(&["syntax"]);
    small_project(&scratch, "one = 1");
    watch.await_codes(&[]);
}

#[test]
fn a_folder_above_a_link_is_the_one_above_where_it_leads() {
    let scratch = machine();
    scratch.write("shop/elm.json", application(&["../shared"], &[]).to_string());
    write_module(&scratch, "shared", "Main", "one = 1");
    write_module(&scratch, "far/shared", "Main", "one = nope");
    let watch = Watch::start(command_in(&scratch, ".", "check shop"));
    watch.await_codes(&[]);
    fs::rename(scratch.path().join("shop"), scratch.path().join("far/shop")).unwrap();
    std::os::unix::fs::symlink("far/shop", scratch.path().join("shop")).unwrap();
    watch.await_codes(&["undefined"]);
}

#[test]
fn thousands_of_other_folders_do_not_crowd_out_the_sources() {
    let scratch = machine();
    small_project(&scratch, "one = 1");
    for number in 0..8_000 {
        fs::create_dir_all(scratch.path().join(format!("shop/build/{number}"))).unwrap();
    }
    let [project, workspace] =
        ["check", "check --workspace"].map(|arguments| Watch::start(command_in(&scratch, "shop", arguments)));
    for (body, codes) in [("one = 1", &[][..]), ("one = nope", &["undefined"])] {
        small_project(&scratch, body);
        project.await_codes(codes);
        workspace.await_codes(codes);
    }
    assert_eq!(project.seen.lock().unwrap().notes, "");
    // A workspace is searched, and a project may appear in any of them.
    scratch.write("shop/build/999/elm.json", "{");
    workspace.await_codes(&["undefined", "cannot-check"]);
    if cfg!(target_os = "linux") {
        assert_says(&workspace.seen.lock().unwrap().notes, &["folders are too many to watch"]);
    }
}
