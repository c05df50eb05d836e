//! Fetching packages, always from a mock on loopback, and choosing their versions.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::registry::{Mishap, Registry, zipped};
use super::{application, assert_says, command_in, machine, package, with_tests, write_module};
use crate::lsp::client::{Client, range};
use crate::support::{Ran, Scratch, files_below, items, text};

const ZIP: &str = "/zips/a/text/1.0.0";

/// A machine that has only elm/core and the test runner, a registry that has `a/text`, and an application that needs it.
struct World {
    scratch: Scratch,
    registry: Registry,
}

/// The files of a release with the one module `Text`, and some that are not to be kept.
fn files(manifest: &Value) -> Vec<(String, String)> {
    let module = format!("module Text exposing (..)\nword = ()\n{}", "-- Padding.\n".repeat(500));
    let files = [
        ("elm.json", &*manifest.to_string()),
        ("src/Text.elm", &module),
        ("LICENSE", "Free"),
        ("tests/T.elm", ""),
        ("examples/src", "->../src"),
    ]
    .map(|(name, text)| (format!("top/{name}"), text.to_owned()));
    files.into()
}

fn text_package() -> Value {
    package("a/text", &["Text"], &[])
}

impl World {
    fn new() -> World {
        let world = World { scratch: machine(), registry: Registry::start() };
        world.scratch.write("app/elm.json", application(&["src"], &["a/text"]).to_string());
        write_module(&world.scratch, "app/src", "Main", "import Text\nword = Text.word");
        world.publish("1.0.0", &text_package());
        world
    }

    fn publish(&self, version: &str, manifest: &Value) {
        self.registry.publish(version, manifest, zipped(&files(manifest)));
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command =
            command_in(&self.scratch, "app", &format!("{arguments} --registry {}", self.registry.url));
        for name in ["http_proxy", "https_proxy", "all_proxy", "no_proxy"] {
            command.env_remove(name).env_remove(name.to_uppercase());
        }
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        Ran::from(&mut self.command(arguments))
    }

    /// The files on the shelf, apart from those that the machine came with.
    fn shelf(&self) -> Vec<String> {
        let shelf = self.scratch.path().join("home/0.19.1/packages");
        let files = files_below(&shelf)
            .into_iter()
            .map(|file| file.strip_prefix(&shelf).unwrap().display().to_string());
        files
            .map(|file| file.replace('\\', "/"))
            .filter(|file| !file.starts_with("elm/core") && !file.starts_with("elm-explorations"))
            .collect()
    }

    fn releases(&self) -> Vec<String> {
        self.shelf().iter().filter_map(|file| file.strip_suffix("/src/Text.elm")).map(String::from).collect()
    }

    /// `ran` failed for `cause` and left nothing, and with a sound registry the next run succeeds.
    #[track_caller]
    fn assert_recovers(&self, ran: &Ran, cause: &str) {
        assert_eq!((ran.status, self.shelf()), (2, Vec::new()), "{ran:?}");
        assert_says(&ran.stderr, &["a/text 1.0.0", cause]);
        self.publish("1.0.0", &text_package());
        assert_eq!(self.run("check --download").status, 0);
    }
}

#[test]
fn a_fresh_clone_is_checked_in_one_command_and_nothing_else_uses_the_network() {
    let world = World::new();
    assert_says(&world.run("check").stderr, &["a/text 1.0.0", "`retyck download`"]);
    assert_eq!(world.registry.asked(""), 0);
    let example = crate::manual::example("download");
    let [check, download] = [0, 1]
        .map(|line| example.lines().nth(line).unwrap().split('#').next().unwrap().replace("retyck ", ""));
    let ran = world.run(&check);
    assert!(
        ran.status == 0 && ran.stdout.contains("no errors") && ran.stderr.contains("Downloaded 1 package"),
        "{ran:?}"
    );
    assert_eq!(world.shelf(), ["a/text/1.0.0/LICENSE", "a/text/1.0.0/elm.json", "a/text/1.0.0/src/Text.elm"]);
    let asked = world.registry.asked("");
    assert_eq!(world.run(&download).stdout, "No package is missing.\n");
    assert_eq!((world.registry.asked(""), world.registry.asked("POST")), (asked, 0));
}

#[test]
fn test_dependencies_come_when_they_are_asked_for() {
    let world = World::new();
    let mut manifest = application(&["src"], &["a/text"]);
    manifest["test-dependencies"]["direct"]["a/expect"] = "1.0.0".into();
    world.scratch.write("app/elm.json", manifest.to_string());
    world.publish("1.0.0", &package("a/expect", &["Text"], &[]));
    assert!(world.run("download").stdout.starts_with("a/text 1.0.0\nDownloaded 1 package"));
    assert!(world.run("download --tests").stdout.starts_with("a/expect 1.0.0\nDownloaded 1 package"));
}

/// A release that needs these ranges, which are given by their first and their last major version.
fn needing(name: &str, needs: &[(&str, u8, u8)]) -> Value {
    let mut manifest = package(name, &["Text"], &[]);
    for (need, first, last) in needs {
        manifest["dependencies"][need] = format!("{first}.0.0 <= v < {}.0.0", last + 1).into();
    }
    manifest
}

#[test]
fn a_package_is_solved_as_the_compiler_does_it_from_the_registry_and_then_from_the_shelf() {
    let world = World::new();
    world.publish("1.0.5", &json!({ "type": "package", "name": "elm/core", "elm-version": "0.19.0 <= v < 0.20.0", "exposed-modules": [], "dependencies": {} }));
    // The newest of `b/x` and of `b-c/y` exclude each other. By author `b` comes first, though `-` sorts before `/`.
    world.publish("2.0.0", &needing("b/x", &[("a/text", 1, 1)]));
    world.publish("1.0.0", &needing("b/x", &[]));
    world.publish("1.0.0", &needing("b-c/y", &[]));
    world.publish("2.0.0", &needing("b-c/y", &[("a/text", 2, 2)]));
    world.publish("2.0.0", &text_package());
    let mut too_old = needing("b/x", &[]);
    too_old["elm-version"] = "0.19.0 <= v < 0.19.1".into();
    world.publish("3.0.0", &too_old);
    world.publish("1.0.0", &needing("z/tester", &[("b/x", 1, 1)]));
    let mut own = needing("me/own", &[("b/x", 1, 3), ("b-c/y", 1, 2)]);
    own["exposed-modules"] = json!(["Own"]);
    write_module(&world.scratch, "app/src", "Own", "own = ()");
    world.scratch.write("app/elm.json", own.to_string());
    assert_eq!(world.run("check --download").status, 0);
    assert_eq!(world.releases(), ["a/text/1.0.0", "b/x/2.0.0", "b-c/y/1.0.0"]);

    // A test dependency holds `b/x` back, even when no test is checked.
    own["test-dependencies"]["z/tester"] = super::ANY.into();
    world.scratch.write("app/elm.json", own.to_string());
    let chosen = || {
        let query = ["query", "--format=json", "-e", "?- package(package: P, version: V)."];
        let rows = Ran::from(command_in(&world.scratch, "app", "").args(query)).json()["rows"].take();
        Vec::from_iter(
            items(&rows)
                .iter()
                .filter(|row| row[0] != "me/own")
                .map(|row| format!("{} {}", text(&row[0]), text(&row[1]))),
        )
    };
    assert_eq!(chosen(), ["a/text 1.0.0", "b-c/y 1.0.0", "b/x 2.0.0", "elm/core 1.0.5"]);
    assert_eq!(world.run("download --tests").status, 0);
    assert_eq!(chosen(), ["a/text 2.0.0", "b-c/y 2.0.0", "b/x 1.0.0", "elm/core 1.0.5"]);

    own["dependencies"]["no/such"] = super::ANY.into();
    world.scratch.write("app/elm.json", with_tests(own));
    assert_says(&world.run("download").stderr, &["no published versions fit together", "no/such"]);
}

#[test]
fn what_is_worth_it_is_tried_again_and_the_rest_is_not() {
    let world = World::new();
    world.registry.plan(ZIP, &[Mishap::Status(503), Mishap::CutOff]);
    assert_eq!((world.run("download").status, world.registry.asked("GET /zips")), (0, 3));
    for (mishaps, cause) in [
        (&[Mishap::Status(404)][..], "answered 404"),
        (&[Mishap::Status(500); 3], "answered 500"),
        (&[Mishap::CutOff; 3], "was cut off"),
        (&[Mishap::Stall; 2], "sent nothing for 2 s"),
    ] {
        let world = World::new();
        world.registry.plan(ZIP, mishaps);
        let ran =
            world.run(if matches!(mishaps[0], Mishap::Stall) { "download --timeout 2" } else { "download" });
        assert_eq!(world.registry.asked("GET /zips"), mishaps.len(), "{ran:?}");
        world.assert_recovers(&ran, cause);
    }
}

#[test]
fn a_zip_that_is_not_the_published_one_or_is_unsound_is_refused() {
    let world = World::new();
    world.registry.put(ZIP, zipped(&[]));
    world.assert_recovers(&world.run("check --download"), "but the registry says");

    let sound = files(&text_package());
    let with = |name: &str, text: &str| zipped(&[&sound[..], &[(name.to_owned(), text.to_owned())]].concat());
    for (zip, cause) in [
        (zipped(&sound)[..200].to_vec(), "its zip cannot be read"),
        (with("top/src/../../../Escaped.elm", ""), "leaves the package's folder"),
        (with("top/src/..\\Escaped.elm", ""), "leaves the package's folder"),
        (with("/Escaped.elm", ""), "leaves the package's folder"),
        (with("top/src/Link.elm", "->../LICENSE"), "has the link"),
        (with("top/src/Huge.elm", &" ".repeat(64 << 20)), "larger than the limit"),
        (zipped(&sound[1..]), "has no elm.json"),
        (zipped(&sound[..1]), "has no src folder"),
    ] {
        let world = World::new();
        world.registry.publish("1.0.0", &text_package(), zip);
        let ran = world.run("download");
        assert!(files_below(world.scratch.path()).iter().all(|file| !file.ends_with("Escaped.elm")));
        world.assert_recovers(&ran, cause);
    }
}

#[test]
#[cfg(unix)]
fn a_file_that_cannot_be_written_leaves_nothing_behind() {
    let world = World::new();
    let script = format!(
        "trap '' XFSZ; ulimit -f 1; retyck download --elm-home ../home --registry {}",
        world.registry.url
    );
    let ran = Ran::from(&mut crate::support::shell(&world.scratch.path().join("app"), &script));
    world.assert_recovers(&ran, "src/Text.elm cannot be written");
}

#[test]
fn runs_that_race_all_succeed_even_where_the_compiler_has_left_a_manifest() {
    for has_manifest in [false, true] {
        let world = World::new();
        if has_manifest {
            world.scratch.write("home/0.19.1/packages/a/text/1.0.0/elm.json", "{");
        }
        let spawn = |_| {
            world.command("check --download").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
        };
        let runs: Vec<_> = (0..6).map(spawn).collect();
        let statuses: Vec<_> = runs.into_iter().map(|mut run| run.wait().unwrap().code()).collect();
        assert_eq!((statuses, world.shelf().len()), (vec![Some(0); 6], 3));
    }
}

#[test]
fn the_proxy_variables_are_honoured() {
    let world = World::new();
    let run = |variables: &[(&str, &str)]| {
        _ = std::fs::remove_dir_all(world.scratch.path().join("home/0.19.1/packages/a"));
        Ran::from(world.command("download").envs(variables.iter().copied()))
    };
    let proxy = &*world.registry.url;
    assert_eq!(run(&[("HTTPS_PROXY", proxy)]).status, 0);
    assert_eq!(run(&[("http_proxy", proxy), ("NO_PROXY", "example, 127.0.0.1")]).status, 0);
    assert_eq!(world.registry.asked("CONNECT"), 0);
    assert_eq!(run(&[("http_proxy", proxy)]).status, 0);
    assert!(world.registry.asked("CONNECT") > 0);
    assert_says(
        &run(&[("all_proxy", &proxy.replace("http", "socks5"))]).stderr,
        &["all_proxy is not the URL of an HTTP proxy"],
    );
}

#[test]
fn the_server_offers_the_download_and_then_checks() {
    let world = World::new();
    let root = world.scratch.path().join("app");
    let mut command = command_in(&world.scratch, "app", "");
    command.env("RETYCK_REGISTRY", &world.registry.url).env("no_proxy", "*");
    let mut editor = Client::spawn(command, &root);
    editor.initialize(json!({ "capabilities": {} }));
    editor.open("src/Main.elm", "module Main exposing (..)\nimport Text\nword = Text.wrong\n");
    let params = json!({ "textDocument": { "uri": editor.uri("src/Main.elm") }, "range": range([(0, 0), (0, 0)]), "context": { "diagnostics": [] } });
    let offered = editor.request("textDocument/codeAction", params.clone());
    assert_eq!((text(&offered[0]["title"]), world.registry.asked("")), ("Download the missing packages", 0));
    editor.request("workspace/executeCommand", offered[0]["command"].clone());
    editor.until(|message| {
        items(&message["params"]["diagnostics"])
            .iter()
            .any(|one| text(&one["message"]).contains("Text.wrong"))
    });
    assert!(!editor.request("textDocument/codeAction", params).to_string().contains("Download"));
}
