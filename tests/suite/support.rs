//! What the tests share: running the binary, scratch folders, and snapshots.

use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

/// It is no URL, so a test that names no registry of its own cannot reach the network.
const NO_REGISTRY: &str = "none";

/// The top of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Every file below `folder`, sorted.
pub fn files_below(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() { files.extend(files_below(&path)) } else { files.push(path) }
    }
    files.sort();
    files
}

pub fn read(path: impl AsRef<Path>) -> String {
    let path = root().join(path);
    let bytes = fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The binary, to be run in `folder`, away from whatever Elm packages this machine has.
pub fn command(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_retyck"));
    command.current_dir(folder).env("ELM_HOME", root().join("corpus/no-elm-home")).env_remove("NO_COLOR");
    command.env("RETYCK_REGISTRY", NO_REGISTRY);
    command
}

/// A shell that runs `script` as [`command`] would run the binary, which it knows as `retyck`.
#[cfg(unix)]
pub fn shell(folder: &Path, script: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.current_dir(folder).args(["-c", script]).env_clear();
    shell.env("PATH", search_path()).env("ELM_HOME", root().join("corpus/no-elm-home"));
    shell.env("RETYCK_REGISTRY", NO_REGISTRY);
    shell
}

/// `PATH`, with the binary's folder first.
pub fn search_path() -> OsString {
    let own = Path::new(env!("CARGO_BIN_EXE_retyck")).parent().unwrap().to_owned();
    let others = env::var_os("PATH").unwrap_or_default();
    env::join_paths([own].into_iter().chain(env::split_paths(&others))).unwrap()
}

/// Whether `program` can be run. If not, it says that a test is skipped for lack of it.
pub fn is_installed(program: &str) -> bool {
    let is_installed = Command::new(program).arg("--version").output().is_ok();
    if !is_installed {
        // The test harness would hide what `eprintln!` prints.
        _ = writeln!(io::stderr(), "skipped a test: `{program}` is not installed");
    }
    is_installed
}

/// Runs the binary in `folder`.
pub fn retyck<Argument: AsRef<OsStr>>(folder: &Path, arguments: impl IntoIterator<Item = Argument>) -> Ran {
    Ran::from(command(folder).args(arguments))
}

/// How a run of the binary ended.
#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<&mut Command> for Ran {
    fn from(command: &mut Command) -> Ran {
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stderr.contains("panicked"), "{command:?}: {stderr}");
        let status = output.status.code().unwrap_or_else(|| panic!("{command:?} was killed: {stderr}"));
        Ran { status, stdout, stderr }
    }
}

impl Ran {
    /// Each line of standard output as JSON.
    pub fn json_lines(&self) -> Vec<Value> {
        let parse = |line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {self:#?}"));
        self.stdout.lines().map(parse).collect()
    }

    /// The only line of standard output as JSON.
    pub fn json(&self) -> Value {
        let [line] = self.json_lines().try_into().unwrap_or_else(|_| panic!("not one line: {self:#?}"));
        line
    }
}

/// The items of a JSON array; none if the field is absent.
pub fn items(array: &Value) -> &[Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}

/// A JSON string; empty if it is null.
pub fn text(string: &Value) -> &str {
    string.as_str().unwrap_or_default()
}

/// A folder that is removed when the test ends.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new(files: &[(&str, &str)]) -> Scratch {
        let scratch = Scratch(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| scratch.write(name, text));
        scratch
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Copies in every file below `folder`.
    pub fn copy(&self, folder: &Path) {
        for file in files_below(folder).iter().filter(|file| file.is_file()) {
            self.write(file.strip_prefix(folder).unwrap().to_str().unwrap(), fs::read(file).unwrap());
        }
    }

    /// Runs the binary here, on arguments separated by spaces.
    pub fn run(&self, arguments: &str) -> Ran {
        retyck(self.path(), arguments.split(' '))
    }
}

/// Compares `output`, under the `source` that gave it, with `snapshots/FOLDER/NAME.snap`.
pub fn snapshot(folder: &str, name: &str, source: &str, output: &str) {
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path(root().join("snapshots").join(folder));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let text = format!("{}\n\n{}\n\n{}", source.trim_end(), "═".repeat(40), output.trim_end());
    settings.bind(|| insta::assert_snapshot!(name, text));
}

/// Fails with every complaint at once, so that one run shows all that is wrong.
pub fn assert_none(complaints: impl IntoIterator<Item = String>) {
    let complaints: Vec<String> = complaints.into_iter().collect();
    assert!(complaints.is_empty(), "{} complaints:\n{}", complaints.len(), complaints.join("\n"));
}

/// The info string and the text of each fenced block of a Markdown page.
pub fn fenced_blocks(markdown: &str) -> Vec<(&str, String)> {
    let (mut blocks, mut lines) = (Vec::new(), markdown.lines());
    while let Some(info) = lines.find_map(|line| line.strip_prefix("```")) {
        let body = lines.by_ref().take_while(|line| *line != "```");
        blocks.push((info, body.flat_map(|line| [line, "\n"]).collect()));
    }
    blocks
}

/// `first`, and then `next` again and again, with `#` counting from 1 and `%` one behind.
pub fn stepped(first: &str, next: &str, times: usize) -> String {
    let step = |step: usize| next.replace('#', &(step + 1).to_string()).replace('%', &step.to_string());
    first.to_owned() + &(0..times).map(step).collect::<String>()
}
