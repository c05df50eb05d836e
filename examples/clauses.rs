//! Shows that every clause in `rules/` matters: with any one taken out, a test of the rules must fail. And
//! that every error goes through the rules: with all of `rules/errors.rs` taken out, none may be reported.
//!
//! It copies the checkout below `target/`, and there ends each clause with a condition that is false when
//! `RETYCK_WITHOUT` names that clause or its file. So the tests are built once, and run once for each clause.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// What the library's tests need in order to build.
const COPIED: [&str; 12] = [
    "Cargo.toml",
    "Cargo.lock",
    "build.rs",
    "benches",
    "corpus",
    "docs",
    "examples",
    "queries",
    "rules",
    "src",
    "tests",
    "README.md",
];

const RULE_TESTS: &[&str] = &["rules::"];
const NO_ERRORS: &[&str] = &["--ignored", "a_check_of_the_corpus_reports_nothing"];

fn main() -> Outcome<ExitCode> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let copy = root.join("target/clauses");
    _ = fs::remove_dir_all(&copy);
    let mut clauses = Vec::new();
    for name in COPIED {
        copy_guarded(root, &copy, Path::new(name), &mut clauses)?;
    }
    let tests = build_tests(&copy, &root.join("target"))?;
    let passes = |filter: &[&str], without: &str| -> Outcome<bool> {
        let mut command = Command::new(&tests);
        command.args(filter).env("RETYCK_WITHOUT", without).env("RUST_BACKTRACE", "0");
        Ok(command.output()?.status.success())
    };
    if clauses.is_empty() || !passes(RULE_TESTS, "nothing")? {
        return Err("the tests of the rules must pass with every clause in place".into());
    }
    if passes(NO_ERRORS, "nothing")? || !passes(NO_ERRORS, "rules/errors.rs:")? {
        return Err("the errors of the corpus must all go when the rules that derive them do".into());
    }
    let mut idle = 0;
    for clause in &clauses {
        if passes(RULE_TESTS, clause)? {
            println!("{clause} no test needs the clause that ends here");
            idle += 1;
        }
    }
    println!("{} of {} clauses are needed by a test.", clauses.len() - idle, clauses.len());
    Ok(if idle == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Copies the file or folder at `path`, and adds the clauses in it to `clauses`.
fn copy_guarded(from: &Path, to: &Path, path: &Path, clauses: &mut Vec<String>) -> Outcome<()> {
    let (original, copy) = (from.join(path), to.join(path));
    if original.is_dir() {
        for entry in fs::read_dir(original)? {
            copy_guarded(from, to, &path.join(entry?.file_name()), clauses)?;
        }
        return Ok(());
    }
    fs::create_dir_all(copy.parent().unwrap_or(to))?;
    if path.starts_with("rules") {
        fs::write(copy, guarded(path, &fs::read_to_string(original)?, clauses))?;
    } else {
        fs::copy(original, copy)?;
    }
    Ok(())
}

/// A clause runs from its arrow to the first line that ends with a semicolon.
fn guarded(path: &Path, text: &str, clauses: &mut Vec<String>) -> String {
    let mut is_in_clause = false;
    let guard = |(index, line): (usize, &str)| {
        let code = line.split("//").next().unwrap_or_default().trim_end();
        is_in_clause |= code.contains("<--");
        let Some(body) = code.strip_suffix(';').filter(|_| is_in_clause) else { return format!("{line}\n") };
        is_in_clause = false;
        let name = format!("{}:{}:", path.display(), index + 1);
        let is_out = format!("std::env::var(\"RETYCK_WITHOUT\").is_ok_and(|out| {name:?}.starts_with(&out))");
        clauses.push(name);
        format!("{body}, if !{is_out};\n")
    };
    text.lines().enumerate().map(guard).collect()
}

/// Returns the executable of the library's tests.
fn build_tests(package: &Path, target: &Path) -> Outcome<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["test", "--lib", "--no-run", "--locked", "--message-format", "json-render-diagnostics"]);
    let output =
        cargo.current_dir(package).env("CARGO_TARGET_DIR", target).stderr(Stdio::inherit()).output()?;
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    let executable =
        messages.flatten().filter_map(|message| message["executable"].as_str().map(PathBuf::from)).last();
    executable.filter(|_| output.status.success()).ok_or_else(|| "the tests did not build".into())
}
