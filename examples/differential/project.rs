//! The files of a project that the compiler and retyck both check.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::Outcome;
use crate::tokens::{Role, declarations, tokens};

pub struct Project {
    pub name: String,
    pub folder: PathBuf,
    pub is_application: bool,
    pub source_folders: Vec<PathBuf>,
    /// By their paths from `folder`.
    pub modules: BTreeMap<PathBuf, String>,
}

impl Project {
    pub fn read(folder: &Path) -> Outcome<Project> {
        let folder = folder.canonicalize()?;
        let manifest: Value = serde_json::from_str(&fs::read_to_string(folder.join("elm.json"))?)?;
        let is_application = manifest["type"] == "application";
        let folders =
            if is_application { strings(&manifest["source-directories"]) } else { vec!["src".into()] };
        let source_folders: Vec<PathBuf> = folders.iter().map(PathBuf::from).collect();
        if source_folders.iter().any(|source| source.is_absolute() || source.iter().any(|part| part == ".."))
        {
            return Err("a source folder lies outside the project, so a copy would not work".into());
        }
        let path_of = |module: &str| Path::new("src").join(module.replace('.', "/")).with_extension("elm");
        let mut pending: Vec<PathBuf> =
            strings(&manifest["exposed-modules"]).iter().map(|name| path_of(name)).collect();
        for source in source_folders.iter().filter(|_| is_application) {
            let is_module = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "elm");
            pending.extend(files_below(&folder, source)?.into_iter().filter(is_module));
        }
        let mut modules = BTreeMap::new();
        while let Some(path) = pending.pop() {
            if !modules.contains_key(&path) && folder.join(&path).is_file() {
                let text = fs::read_to_string(folder.join(&path))?.replace("\r\n", "\n");
                let tokens = tokens(&text);
                let imports =
                    declarations(&tokens).into_iter().filter(|declaration| declaration.role == Role::Import);
                pending.extend(imports.filter_map(|import| Some(path_of(import.tokens.get(1)?.text))));
                modules.insert(path, text);
            }
        }
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Project { name, folder, is_application, source_folders, modules })
    }
}

/// Every string within `value`.
fn strings(value: &Value) -> Vec<String> {
    match value {
        Value::String(string) => vec![string.clone()],
        Value::Array(items) => items.iter().flat_map(strings).collect(),
        Value::Object(fields) => fields.values().flat_map(strings).collect(),
        _ => Vec::new(),
    }
}

/// The files below `root/inside` that a module's name could lead to, by their paths from `root`.
pub fn files_below(root: &Path, inside: &Path) -> Outcome<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(root.join(inside))? {
        let name = entry?.file_name();
        let path: PathBuf = inside.join(&name).iter().filter(|part| *part != ".").collect();
        if name.to_string_lossy().starts_with(char::is_uppercase) {
            if root.join(&path).is_dir() { files.extend(files_below(root, &path)?) } else { files.push(path) }
        }
    }
    Ok(files)
}
