//! The Elm compiler as judge. It works on a copy of the project, and its answers can be kept on disk.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use tempfile::TempDir;

use crate::project::{Project, files_below};
use crate::{Arguments, Outcome};

/// Part of the name of each file of answers.
const FORMAT: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Answer {
    Accepted,
    Rejected(Vec<Problem>),
    TimedOut,
    Crashed(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Problem {
    pub title: String,
    /// From the project's folder. `None` for a problem of the whole project.
    pub file: Option<PathBuf>,
    pub line: usize,
    pub message: String,
}

pub struct Compiler<'a> {
    arguments: &'a Arguments,
    project: &'a Project,
    /// Of the project before any mutation.
    fingerprint: u64,
    known: HashMap<u64, Answer>,
    record: Option<File>,
    copy: Option<TempDir>,
}

/// FNV-1a, which unlike the standard library's hash is the same in every build.
fn hash<'a>(start: u64, files: impl IntoIterator<Item = (&'a Path, &'a str)>) -> u64 {
    let bytes = files
        .into_iter()
        .flat_map(|(path, text)| path.as_os_str().as_encoded_bytes().iter().chain(text.as_bytes()));
    bytes.fold(start, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3))
}

impl<'a> Compiler<'a> {
    pub fn new(arguments: &'a Arguments, project: &'a Project) -> Outcome<Self> {
        let modules = project.modules.iter().map(|(path, text)| (path.as_path(), text.as_str()));
        let fingerprint = hash(0xCBF2_9CE4_8422_2325, modules);
        let mut compiler =
            Compiler { arguments, project, fingerprint, known: HashMap::new(), record: None, copy: None };
        if let Some(folder) = &arguments.cache {
            let version =
                String::from_utf8(Command::new(&arguments.compiler).arg("--version").output()?.stdout)?;
            let path = folder.join(format!("{}.elm-{}.v{FORMAT}.jsonl", project.name, version.trim()));
            fs::create_dir_all(folder)?;
            compiler.record = Some(File::options().create(true).append(true).open(&path)?);
            compiler.known = fs::read_to_string(path)?
                .lines()
                .filter_map(|line| serde_json::from_str(line).ok())
                .collect();
        }
        Ok(compiler)
    }

    /// The answer for the project with one file's text replaced, or as it is.
    pub fn judge(&mut self, change: Option<(&Path, &str)>) -> Outcome<Answer> {
        let key = hash(self.fingerprint, change);
        if let Some(answer) = self.known.get(&key) {
            return Ok(answer.clone());
        }
        let folder = self.copy()?;
        change.map(|(path, text)| fs::write(folder.join(path), text)).transpose()?;
        let answer = self.run_with_retries(&folder)?;
        change.map(|(path, _)| fs::write(folder.join(path), &self.project.modules[path])).transpose()?;
        if let Some(record) = &mut self.record {
            record.write_all((serde_json::to_string(&(key, &answer))? + "\n").as_bytes())?;
        }
        Ok(answer)
    }

    fn copy(&mut self) -> Outcome<PathBuf> {
        let copy = match self.copy.take() {
            Some(copy) => copy,
            None => {
                let (copy, Project { folder, source_folders, modules, .. }) = (TempDir::new()?, self.project);
                fs::copy(folder.join("elm.json"), copy.path().join("elm.json"))?;
                for source in source_folders {
                    fs::create_dir_all(copy.path().join(source))?;
                    for path in files_below(folder, source)? {
                        let bytes = modules
                            .get(&path)
                            .map_or_else(|| fs::read(folder.join(&path)), |text| Ok(text.clone().into()))?;
                        fs::create_dir_all(copy.path().join(path.parent().unwrap_or(source)))?;
                        fs::write(copy.path().join(path), bytes)?;
                    }
                }
                copy
            }
        };
        Ok(self.copy.insert(copy).path().canonicalize()?)
    }

    /// Now and then the compiler trips over its own lock.
    fn run_with_retries(&self, folder: &Path) -> Outcome<Answer> {
        let mut answer = self.run(folder)?;
        for _ in 0..5 {
            match &answer {
                Answer::Crashed(output) if output.contains("resource busy") => answer = self.run(folder)?,
                _ => break,
            }
        }
        if matches!(answer, Answer::TimedOut | Answer::Crashed(_)) {
            // It may have left its cache half written.
            _ = fs::remove_dir_all(folder.join("elm-stuff"));
        }
        Ok(answer)
    }

    fn run(&self, folder: &Path) -> Outcome<Answer> {
        let report = folder.join("report.txt");
        let mut command = Command::new(&self.arguments.compiler);
        command
            .current_dir(folder)
            .arg("make")
            .args(self.project.modules.keys().filter(|_| self.project.is_application));
        command
            .args(["--output=/dev/null", "--report=json"])
            .envs(self.arguments.elm_home.iter().map(|home| ("ELM_HOME", home)));
        let mut child =
            command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(File::create(&report)?).spawn()?;
        let deadline = Instant::now() + Duration::from_secs(self.arguments.timeout);
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            if Instant::now() > deadline {
                child.kill()?;
                child.wait()?;
                return Ok(Answer::TimedOut);
            }
            std::thread::sleep(Duration::from_millis(4));
        };
        if status.success() {
            return Ok(Answer::Accepted);
        }
        // Messages can hold raw control characters, which JSON does not allow.
        let output = String::from_utf8_lossy(&fs::read(report)?).replace(char::is_control, " ");
        Ok(serde_json::from_str(&output)
            .map_or(Answer::Crashed(output), |json| Answer::Rejected(problems(&json, folder))))
    }
}

fn problems(report: &Value, folder: &Path) -> Vec<Problem> {
    fn items(array: &Value) -> impl Iterator<Item = &Value> {
        array.as_array().into_iter().flatten()
    }
    let problem = |json: &Value, path: Option<&str>| Problem {
        title: json["title"].as_str().unwrap_or_default().to_owned(),
        file: path.map(Path::new).map(|path| path.strip_prefix(folder).unwrap_or(path).to_owned()),
        line: json["region"]["start"]["line"].as_u64().unwrap_or_default() as usize,
        message: items(&json["message"])
            .filter_map(|piece| piece.as_str().or(piece["string"].as_str()))
            .collect(),
    };
    if report["type"] == "error" {
        return vec![problem(report, None)];
    }
    let of_file = |file: &Value| {
        items(&file["problems"]).map(|json| problem(json, file["path"].as_str())).collect::<Vec<_>>()
    };
    items(&report["errors"]).flat_map(of_file).collect()
}
