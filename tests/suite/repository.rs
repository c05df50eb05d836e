//! The shape of the repository: layers point one way, every file says what it is for, and the map is complete.

use std::path::{Path, PathBuf};

use crate::support::{assert_none, files_below, read, root};

/// Each top-level module may use those of the layers before its own.
const LAYERS: [&[&str]; 14] = [
    &["base"],
    &["types"],
    &["rules"],
    &["engine"],
    &["analysis"],
    &["pipeline"],
    &["lang"],
    &["session"],
    &["ide", "query", "review", "unused"],
    &["report"],
    &["disk", "registry"],
    &["cases", "lsp", "repl"],
    &["api"],
    &["cli"],
];

/// The Rust files below `folder`, from the top of the repository.
fn rust_files(folder: &str) -> Vec<PathBuf> {
    let files = files_below(&root().join(folder)).into_iter();
    let files = files.filter(|file| file.extension().is_some_and(|extension| extension == "rs"));
    files.map(|file| file.strip_prefix(root()).unwrap().to_owned()).collect()
}

/// `["lang", "elm", "parser"]` for `src/lang/elm/parser.rs` or `src/lang/elm/parser/mod.rs`.
fn module_of(file: &Path) -> Vec<String> {
    let path = file.with_extension("");
    path.iter().skip(1).filter(|part| *part != "mod").map(|part| part.to_str().unwrap().to_owned()).collect()
}

/// The modules that the paths in `source` name, where they start with `crate::` or `super::`.
fn named_modules(module: &[String], source: &str) -> Vec<Vec<String>> {
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    // Tests may reach up for a program to work on.
    let code = code.take_while(|line| !line.ends_with("mod tests {"));
    let words =
        code.flat_map(|line| line.split(|next: char| !(next.is_alphanumeric() || "_:".contains(next))));
    let paths = words.filter(|word| word.starts_with("crate::") || word.starts_with("super::"));
    let resolve = |path: &str| {
        path.split("::").fold(module.to_vec(), |mut named, part| {
            match part {
                "crate" => named.clear(),
                "super" => _ = named.pop(),
                part => named.push(part.to_owned()),
            }
            named
        })
    };
    paths.map(resolve).collect()
}

fn is_allowed(user: &[String], used: &[String]) -> bool {
    let layer = |module: &[String]| LAYERS.iter().position(|layer| layer.contains(&module[0].as_str()));
    let language = |module: &[String]| {
        let folder = module.get(1).filter(|folder| module[0] == "lang" && !folder.is_empty())?;
        root().join("src/lang").join(folder).is_dir().then(|| folder.clone())
    };
    let is_other_language = language(user).zip(language(used)).is_some_and(|(user, used)| user != used);
    let is_below = layer(used).zip(layer(user)).is_some_and(|(used, user)| used < user);
    (user[0] == used[0] || is_below) && !is_other_language
}

#[test]
fn imports_point_one_way_and_no_language_uses_another() {
    let mut complaints = Vec::new();
    for file in rust_files("src") {
        let module = module_of(&file);
        if matches!(module[0].as_str(), "lib" | "main") || module.iter().any(|part| part == "tests") {
            continue;
        }
        let wrong =
            named_modules(&module, &read(&file)).into_iter().filter(|used| !is_allowed(&module, used));
        complaints.extend(wrong.map(|used| format!("{} uses {}", file.display(), used.join("::"))));
    }
    assert_none(complaints);
}

#[test]
fn an_import_that_points_up_is_noticed_however_it_is_spelt() {
    let module = module_of(Path::new("src/base/source.rs"));
    let source = "use super::files::Disk;\nuse super::super::report::Report;\nfn f() { crate::cli::main() }";
    let verdicts: Vec<bool> =
        named_modules(&module, source).iter().map(|used| is_allowed(&module, used)).collect();
    assert_eq!(verdicts, [true, false, false]);
}

#[test]
fn a_rule_file_knows_only_its_schema() {
    let mut complaints = Vec::new();
    for file in rust_files("rules").into_iter().filter(|file| read(file).contains("\nrules! {")) {
        let named = named_modules(&["rules".to_owned(), "file".to_owned()], &read(&file));
        assert!(!named.is_empty());
        let others =
            named.into_iter().filter(|path| !path.starts_with(&["rules", "schema"].map(String::from)));
        complaints.extend(others.map(|path| format!("{} uses {}", file.display(), path.join("::"))));
    }
    assert_none(complaints);
}

#[test]
fn the_rule_in_the_readme_is_one_that_runs() {
    let words = |text: String| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words(read("rules/closure.rs")).contains(&words(crate::manual::example("rule"))));
}

#[test]
fn every_file_opens_with_its_purpose() {
    let folders = ["src", "rules", "tests", "benches", "examples", "fuzz/src", "fuzz/fuzz_targets"]
        .into_iter()
        .filter(|folder| root().join(folder).is_dir());
    let silent = folders
        .flat_map(rust_files)
        .chain(["build.rs".into()])
        .filter(|file| !read(file).starts_with("//! "));
    assert_none(silent.map(|file| format!("{} does not open with a `//!` line", file.display())));
}

/// `cargo install --git` searches the whole repository, and refuses it if a second package has binaries.
#[test]
fn the_fuzz_targets_are_no_binaries() {
    assert!(!read("fuzz/Cargo.toml").contains("[[bin]]"));
}

/// The page names each module of `src/`, each language and each file of rules, in backticks and by any end of its path.
#[test]
fn every_module_is_on_the_architecture_page() {
    let page = read("docs/architecture.md");
    let named: Vec<&str> =
        page.split('`').skip(1).step_by(2).flat_map(|span| span.split(['/', ':'])).collect();
    let is_named = |name: &str| named.iter().any(|written| written.trim_end_matches(".rs") == name);
    let mut missing = Vec::new();
    for file in rust_files("src").into_iter().chain(rust_files("rules")) {
        let module = module_of(&file);
        if module.is_empty() {
            continue;
        }
        let depth = if module[0] == "lang" { 2 } else { 1 };
        let unnamed = module
            .iter()
            .take(depth)
            .filter(|name| !matches!(name.as_str(), "lib" | "main") && !is_named(name));
        missing.extend(unnamed.map(|name| format!("`{name}` is not on docs/architecture.md")));
    }
    missing.dedup();
    assert_none(missing);
}
