//! Projects and an `ELM_HOME` held in memory.

use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::{Imported, Project, Role, builtin};
use crate::base::error::Error;
use crate::base::files::{Disk, Overlay};
use crate::base::source::{Source, Span};
use crate::base::symbol::Symbol;
use crate::lang::Options;
use crate::lang::elm::syntax::{Depth, Dialect, parse};

const ANY: &str = "1.0.0 <= v < 9.0.0";

struct World {
    files: Overlay,
    options: Options,
}

fn library(name: &str, exposed: &[&str], mut dependencies: Value) -> Value {
    if name != "elm/core" {
        dependencies["elm/core"] = ANY.into();
    }
    json!({ "type": "package", "name": name, "elm-version": "0.19.0 <= v < 0.20.0",
        "exposed-modules": exposed, "dependencies": dependencies })
}

fn application(mut direct: Value, indirect: Value) -> Value {
    direct["elm/core"] = "1.0.5".into();
    json!({ "type": "application", "elm-version": "0.19.1", "source-directories": ["src", "./lib"],
        "dependencies": { "direct": direct, "indirect": indirect },
        "test-dependencies": { "direct": { "an/expect": "1.0.0" }, "indirect": {} } })
}

impl World {
    fn new(manifest: Value, files: &[&str]) -> World {
        let options = Options { elm_home: Some("/nowhere/home".into()), ..Options::default() };
        let mut world = World { files: Overlay::new(Arc::new(Disk)), options };
        world.write("shop/elm.json", manifest);
        files.iter().for_each(|file| world.write(&format!("shop/{file}"), ""));
        world.install("0.19.1", "elm/core", "1.0.5", &["Basics"], json!({}));
        world.install("0.19.2", "an/expect", "1.0.0", &["Expect"], json!({}));
        world.install("0.19.3", "a/text", "1.0.0", &["Text"], json!({}));
        world.install("0.19.1", "a/text", "2.0.0", &["Text"], json!({}));
        world.install(
            "0.19.1",
            "a/page",
            "1.0.0",
            &["Page", "Shared"],
            json!({ "a/text": "1.0.0 <= v < 2.0.0" }),
        );
        world.install("0.19.1", "other/page", "1.0.0", &["Page"], json!({}));
        world
    }

    fn write(&mut self, path: &str, text: impl ToString) {
        self.files.set(&Path::new("/nowhere").join(path), Some(text.to_string()));
    }

    fn install(&mut self, compiler: &str, name: &str, version: &str, exposed: &[&str], dependencies: Value) {
        let folder = format!("home/{compiler}/packages/{name}/{version}");
        self.write(&format!("{folder}/elm.json"), library(name, exposed, dependencies));
        exposed
            .iter()
            .chain(&["Hidden"])
            .for_each(|module| self.write(&format!("{folder}/src/{module}.elm"), ""));
    }

    fn load(&self, path: &str) -> Result<Project, Error> {
        super::Outline::load(&self.files, &Path::new("/nowhere").join(path), &self.options)?
            .complete(&self.files)
    }

    fn roots(&self, path: &str) -> Vec<String> {
        let roots = self.load(path).unwrap().roots(&self.files).unwrap();
        let problems = roots.diagnostics.iter().map(|diagnostic| diagnostic.title.unwrap().to_owned());
        roots.modules.iter().map(|module| module.name.to_string()).chain(problems).collect()
    }

    /// The file that `import module` means in the first package with this role, or the message.
    fn import(&self, path: &str, from: Role, module: &str) -> String {
        let project = self.load(path).unwrap();
        let (from, _) = project.packages.iter().find(|(_, package)| package.role == from).unwrap();
        match project.resolve(&self.files, from, Symbol::new(module)) {
            Imported::Module(file) => file.path.display().to_string(),
            Imported::Kernel => "kernel".into(),
            Imported::Unknown => "unknown".into(),
            Imported::Unresolved(reason) => {
                reason.diagnostic(Source::new("", "").at(Span::default())).message
            }
        }
    }
}

#[track_caller]
fn assert_says(text: impl ToString, words: &str) {
    assert!(text.to_string().contains(words), "{:?} lacks {words:?}", text.to_string());
}

#[test]
fn an_import_sees_source_folders_and_what_direct_dependencies_expose() {
    let manifest =
        application(json!({ "a/page": "1.0.0", "other/page": "1.0.0" }), json!({ "a/text": "1.0.0" }));
    let world =
        World::new(manifest, &["src/Shared.elm", "src/Twice.elm", "lib/Twice.elm", "lib/Data/Cart.elm"]);
    for (module, words) in [
        ("Data.Cart", "shop/lib/Data/Cart.elm"),
        ("Basics", "core/1.0.5/src/Basics.elm"),
        ("Text", "is in a/text, which is not a direct dependency"),
        ("Hidden", "not found"),
        ("Expect", "not found"),
        ("Page", "both the package a/page and the package other/page"),
        ("Shared", "Shared.elm and the package a/page"),
        ("Twice", "src/Twice.elm and /nowhere/shop/lib/Twice.elm"),
        ("Elm.Kernel.List", "is kernel code"),
    ] {
        assert_says(world.import("shop", Role::Own, module), words);
    }
    assert_says(world.import("shop", Role::Dependency, "Text"), "0.19.3/packages/a/text/1.0.0/src/Text.elm");
    assert_says(world.import("shop", Role::Dependency, "Hidden"), "a/page/1.0.0/src/Hidden.elm");
    assert_eq!(world.roots("shop"), ["Data.Cart", "Shared", "Twice", "MODULE NAME CLASH"]);
}

#[test]
fn only_tests_see_tests_and_their_dependencies() {
    let files = ["src/Main.elm", "lib/notes.elm", "lib/elm-stuff/Made.elm", "tests/MainTest.elm"];
    let mut world = World::new(application(json!({}), json!({})), &files);
    assert_eq!(world.roots("shop"), ["Main"]);
    assert_eq!(world.roots("shop/tests/MainTest.elm"), ["MainTest"]);
    world.options.tests = true;
    assert_eq!(world.roots("shop"), ["Main", "MainTest"]);
    assert_says(world.import("shop", Role::Tests, "Main"), "src/Main.elm");
    assert_says(world.import("shop", Role::Tests, "Expect"), "src/Expect.elm");
    assert_says(world.import("shop", Role::Own, "Expect"), "not a direct dependency");
    assert_says(world.import("shop", Role::Own, "MainTest"), "not found");
}

#[test]
fn tests_can_import_what_the_test_runner_depends_on() {
    let indirect = json!({ "elm/random": "1.0.0", "a/text": "1.0.0" });
    let mut world =
        World::new(application(json!({}), indirect), &["src/Main.elm", "lib/.keep", "tests/Try.elm"]);
    world.install("0.19.1", "elm/random", "1.0.0", &["Random"], json!({}));
    world.options.tests = true;
    assert_says(world.import("shop", Role::Tests, "Random"), "src/Random.elm");
    assert_says(world.import("shop", Role::Own, "Random"), "`elm install elm/random`");
    assert_says(world.import("shop", Role::Tests, "Text"), "`elm-test install a/text`");
}

#[test]
fn a_package_starts_from_what_it_exposes() {
    let mut world = World::new(
        library("elm/shop", &["Shop", "Gone"], json!({})),
        &["src/Shop.elm", "src/Inner.elm", "src/Elm/Kernel/Shop.js"],
    );
    assert_eq!(world.roots("shop"), ["Shop", "MISSING MODULE"]);
    assert_eq!(world.import("shop", Role::Own, "Elm.Kernel.Shop"), "kernel");
    assert_says(world.import("shop", Role::Own, "Elm.Kernel.Other"), "not found");
    world.options.all = true;
    assert_eq!(world.roots("shop"), ["Inner", "Shop", "MISSING MODULE"]);
}

#[test]
fn ranges_get_the_newest_installed_versions_that_fit_together() {
    let text = |dependencies| {
        let mut world = World::new(library("a/shop", &[], dependencies), &[]);
        // The compiler leaves this behind for a version that it considered and did not download.
        world.write("home/0.19.1/packages/a/text/3.0.0/elm.json", library("a/text", &["Text"], json!({})));
        world.load("shop").map_or_else(|error| error.to_string(), |_| world.import("shop", Role::Own, "Text"))
    };
    assert_says(text(json!({ "a/text": ANY })), "a/text/2.0.0/src");
    assert_says(text(json!({ "a/text": ANY, "a/page": ANY })), "a/text/1.0.0/src");
    assert_says(
        text(json!({ "a/text": "2.0.0 <= v < 3.0.0", "a/page": ANY })),
        "no installed versions fit together",
    );
    assert_says(
        text(json!({ "a/text": "3.0.0 <= v < 4.0.0" })),
        "not installed in /nowhere/home (only 2.0.0, 1.0.0)",
    );
}

#[test]
fn a_bad_manifest_is_named_with_the_cause() {
    let with = |field: &str, value: Value| {
        let mut manifest = application(json!({}), json!({}));
        manifest[field] = value;
        manifest
    };
    for (manifest, words) in [
        (json!([]), "has no field `type`"),
        (with("elm-version", json!("0.18.0")), "retyck reads Elm 0.19"),
        (with("source-directories", json!([])), "`source-directories` must be a list"),
        (with("source-directories", json!(["source"])), "\"source\" in `source-directories` is not a folder"),
        (with("source-directories", json!(["src", "./src"])), "twice"),
        (with("dependencies", json!({ "direct": {}, "indirect": {} })), "lacks elm/core"),
        (application(json!({ "../up": "1.0.0" }), json!({})), "not a package's name"),
        (application(json!({ "a/text": "1.0" }), json!({})), "gives a/text as \"1.0\""),
        (application(json!({ "a/gone": "1.0.0" }), json!({})), "needs a/gone 1.0.0, which is not installed"),
        (application(json!({ "a/page": "1.0.0" }), json!({})), "does not list a/text, which a/page needs"),
        (
            application(json!({ "a/page": "1.0.0" }), json!({ "a/text": "2.0.0" })),
            "lists a/text 2.0.0, but a/page needs",
        ),
        (library("a/shop", &["lower"], json!({})), "not a module's name"),
    ] {
        let error = World::new(manifest, &["src/Main.elm", "lib/Other.elm"]).load("shop").unwrap_err();
        assert_eq!(error.path(), Path::new("/nowhere/shop/elm.json"));
        assert_says(error, words);
    }
}

#[test]
fn a_file_belongs_to_the_nearest_project_or_else_stands_alone() {
    let mut world =
        World::new(application(json!({}), json!({})), &["src/Data/Cart.elm", "lib/Other.elm", "try.elm"]);
    world.write("alone/Main.elm", "");
    world.write("alone/Data/Cart.elm", "");
    assert_eq!(world.roots("shop/src/Data/Cart.elm"), ["Data.Cart"]);
    assert_says(world.import("shop/try.elm", Role::Own, "Other"), "lib/Other.elm");
    assert_eq!(world.roots("alone/Main.elm"), ["Main"]);
    assert_says(world.import("alone/Main.elm", Role::Own, "Data.Cart"), "alone/Data/Cart.elm");
    assert_says(world.import("alone/Main.elm", Role::Own, "Dict"), builtin::FOLDER);
    assert_says(world.import("alone/Main.elm", Role::Builtin, "Platform.Cmd"), builtin::FOLDER);
}

#[test]
fn every_built_in_module_parses_under_its_own_name() {
    assert_eq!(builtin::modules().count(), 17);
    for (name, text) in builtin::modules() {
        let module = parse(text, Dialect::Kernel, Depth::Signatures);
        assert_eq!(module.diagnostics(&Source::new(name, text)).collect::<Vec<_>>(), []);
        assert_eq!(module.header.name.unwrap().symbol.as_str(), name);
    }
}
