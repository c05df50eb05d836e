//! A scratch copy of a project, which the benchmark may edit and the compiler may fill with its cache.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tempfile::TempDir;

use super::generated;

pub struct Project {
    pub name: String,
    /// What `retyck check` is given: the folder or, if there is no `elm.json`, the module that imports all others.
    pub target: PathBuf,
    /// Every module in the source folders, by path.
    pub modules: Vec<Module>,
    /// `elm make` wants an application's modules listed, and finds a package's by itself.
    pub is_application: bool,
    folder: TempDir,
}

pub struct Module {
    pub name: String,
    pub path: PathBuf,
    pub text: String,
}

impl Project {
    pub fn copied(original: &Path) -> Project {
        let manifest = fs::read_to_string(original.join("elm.json"))
            .unwrap_or_else(|error| panic!("{} has no elm.json to read: {error}", original.display()));
        let mut manifest: Value = serde_json::from_str(&manifest).expect("elm.json is JSON");
        let name = original.canonicalize().unwrap().file_name().unwrap().to_string_lossy().into_owned();
        let mut project = Project::empty(name, manifest["type"] == "application");
        match manifest.get_mut("source-directories").and_then(Value::as_array_mut) {
            None => project.copy(&original.join("src"), ""),
            // They may lie outside the project, so the copy gathers them in one.
            Some(folders) => {
                for folder in std::mem::replace(folders, vec![json!("src")]) {
                    project.copy(&original.join(folder.as_str().expect("a source folder is a string")), "");
                }
            }
        }
        project.modules.sort_by(|left, right| left.path.cmp(&right.path));
        fs::write(project.folder().join("elm.json"), manifest.to_string()).unwrap();
        project
    }

    /// Without a compiler there may be no packages either, so the project then relies on the built-in elm/core.
    pub fn generated(lines: usize, compiler_version: Option<&str>) -> Project {
        let mut project = Project::empty(format!("generated-{lines}"), true);
        generated::project(lines).into_iter().for_each(|(name, text)| project.add(name, text));
        match compiler_version {
            None => project.target = project.folder().join("src/Main.elm"),
            Some(version) => {
                let manifest = json!({
                    "type": "application",
                    "source-directories": ["src"],
                    "elm-version": version,
                    "dependencies": {"direct": {"elm/core": "1.0.5", "elm/json": "1.1.4"}, "indirect": {}},
                    "test-dependencies": {"direct": {}, "indirect": {}},
                });
                fs::write(project.folder().join("elm.json"), manifest.to_string()).unwrap();
            }
        }
        project
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn lines(&self) -> usize {
        self.modules.iter().map(|module| module.text.lines().count()).sum()
    }

    fn empty(name: String, is_application: bool) -> Project {
        let folder = TempDir::new().unwrap();
        Project { name, target: folder.path().to_owned(), modules: Vec::new(), is_application, folder }
    }

    /// Adds the modules below `folder`, whose names start with `prefix`.
    fn copy(&mut self, folder: &Path, prefix: &str) {
        for entry in fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display())) {
            let path = entry.unwrap().path();
            let name = path.file_name().unwrap().to_string_lossy();
            match name.strip_suffix(".elm") {
                _ if !name.starts_with(char::is_uppercase) => {}
                Some(stem) => self.add(format!("{prefix}{stem}"), fs::read_to_string(&path).unwrap()),
                None if path.is_dir() => self.copy(&path, &format!("{prefix}{name}.")),
                None => {}
            }
        }
    }

    fn add(&mut self, name: String, text: String) {
        let path = self.folder().join(format!("src/{}.elm", name.replace('.', "/")));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, &text).unwrap();
        self.modules.push(Module { name, path, text });
    }
}
