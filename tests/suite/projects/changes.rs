//! A workspace, and random changes to it on disk of the kinds that editors, git and package managers make.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use super::*;

/// Each module with its folder and its imports. `work/examples/lib` is a link to `work/src`, and `shared` is outside
/// the workspace.
const MODULES: [(&str, &str, &[&str]); 7] = [
    ("work/src", "Shop", &["Shop.Part"]),
    ("work/src", "Shop.Part", &[]),
    ("work/tests", "ShopTest", &["Shop", "Expect"]),
    ("work/examples/src", "Main", &["Shop", "Shared", "Extra"]),
    ("work/more/tool/src", "Tool", &["Shared"]),
    ("shared", "Shared", &["Deep.Down.Here"]),
    ("shared", "Deep.Down.Here", &[]),
];

const FOLDERS: [&str; 11] = [
    "work",
    "work/src",
    "work/src/Shop",
    "work/tests",
    "work/examples",
    "work/examples/lib",
    "work/more",
    "shared",
    "shared/Deep",
    "home/0.19.1/packages/a",
    "home/0.19.1/packages/elm-explorations",
];

/// Each file with its text when nothing is wrong.
fn files() -> Vec<(String, String)> {
    let mut files = vec![
        ("work/elm.json".to_owned(), with_tests(package("a/shop", &["Shop"], &[]))),
        (
            "work/examples/elm.json".to_owned(),
            application(&["src", "lib", "../../shared"], &["a/extra"]).to_string(),
        ),
        ("work/more/tool/elm.json".to_owned(), application(&["src", "../../../shared"], &[]).to_string()),
    ];
    let module = |folder: &str, name: &str, imports: &[&str]| {
        let uses: String = imports.iter().map(|name| format!(", {name}.value")).collect();
        let imports: String = imports.iter().map(|name| format!("import {name}\n")).collect();
        let text = format!("module {name} exposing (..)\n{imports}all = [ (){uses} ]\nvalue = ()\n");
        (format!("{folder}/{}.elm", name.replace('.', "/")), text)
    };
    files.extend(MODULES.map(|(folder, name, imports)| module(folder, name, imports)));
    for (name, exposed) in [("a/extra", "Extra"), ("elm-explorations/test", "Expect")] {
        files.push((format!("{}/elm.json", shelf(name)), package(name, &[exposed], &[]).to_string()));
        files.push(module(&format!("{}/src", shelf(name)), exposed, &[]));
    }
    files
}

pub fn lay_out(scratch: &Scratch) {
    files().iter().for_each(|(path, text)| scratch.write(path, text));
    symlink("../src", scratch.path().join("work/examples/lib")).unwrap();
}

pub struct Changes<'a> {
    top: &'a Path,
    random: fastrand::Rng,
    pub log: Vec<String>,
}

impl Changes<'_> {
    pub fn new(scratch: &Scratch, seed: u64) -> Changes<'_> {
        fs::create_dir(scratch.path().join("away")).unwrap();
        Changes { top: scratch.path(), random: fastrand::Rng::with_seed(seed), log: Vec::new() }
    }

    pub fn make_one(&mut self) {
        let (file, sound) = self.random.choice(files()).unwrap();
        let folder = self.random.choice(FOLDERS).unwrap();
        let (file_path, folder_path) = (self.top.join(&file), self.top.join(folder));
        let away = self.top.join(format!("away/{}", self.log.len()));
        let text = self.variant(&file, sound);
        // Left to chance, most of the workspace would soon be gone, and further changes would tell nothing.
        let is_incomplete = files().iter().any(|(file, _)| !self.top.join(file).exists());
        let kind = if is_incomplete && self.random.bool() { None } else { Some(self.random.u8(..12)) };
        // A change to what has gone fails, which is as good as any other that alters nothing.
        let done = match kind {
            None => {
                self.restore();
                "make all that is missing again".to_owned()
            }
            Some(0..3) => {
                _ = fs::write(&file_path, text);
                format!("write {file} in place")
            }
            Some(3..6) => {
                let draft = file_path.with_extension("tmp");
                _ = fs::write(&draft, text).and_then(|()| fs::rename(&draft, &file_path));
                format!("save {file} by renaming")
            }
            Some(6) => {
                fs::write(&away, text).unwrap();
                _ = fs::remove_file(&file_path).and_then(|()| symlink(&away, &file_path));
                format!("make {file} a link")
            }
            Some(7) => {
                // If it is a link, either that or what it leads to.
                let gone = file_path.canonicalize().ok().filter(|_| self.random.bool()).unwrap_or(file_path);
                _ = fs::remove_file(&gone);
                format!("delete {}", gone.display())
            }
            Some(8) => {
                _ = fs::rename(&folder_path, &away);
                format!("move {folder} away")
            }
            Some(9) => {
                _ = fs::rename(&folder_path, &away).and_then(|()| symlink(&away, &folder_path));
                format!("move {folder} and leave a link")
            }
            Some(10) => {
                _ = fs::remove_dir_all(&folder_path);
                format!("delete {folder}")
            }
            Some(_) => {
                _ = fs::remove_dir_all(&folder_path);
                self.restore();
                format!("delete {folder} and make it again at once")
            }
        };
        self.log.push(done);
    }

    /// A text that gives errors of its own or in its users, or the sound one.
    fn variant(&mut self, file: &str, sound: String) -> String {
        match self.random.u8(..6) {
            0 if file.ends_with(".json") => "{".to_owned(),
            _ if file.ends_with(".json") => sound,
            0 | 1 => sound.replace("value = ()", "value = 'v'"),
            2 => sound,
            _ => format!("{sound}extra = nope{}\n", self.log.len()),
        }
    }

    /// Writes each missing file, one after another as a checkout or a download does, and mends the manifests.
    fn restore(&mut self) {
        for (file, sound) in files() {
            let path = self.top.join(&file);
            let is_manifest = file.ends_with(".json");
            if !path.exists() || (is_manifest && fs::read(&path).unwrap() != sound.as_bytes()) {
                make_way(&path);
                fs::write(path, if is_manifest { sound } else { self.variant(&file, sound) }).unwrap();
            }
        }
        let link = self.top.join("work/examples/lib");
        if !link.exists() {
            make_way(&link);
            symlink(self.top.join("work/src"), link).unwrap();
        }
        // The source folders that start with `..` are found again only once these projects are back in their places.
        for project in ["work", "work/examples", "work/more"].map(|folder| self.top.join(folder)) {
            if project.is_symlink() {
                let real: PathBuf = project.canonicalize().unwrap();
                fs::remove_file(&project).and_then(|()| fs::rename(real, &project)).unwrap();
            }
        }
    }
}

/// Removes the broken links on the way to `path`, and makes the folder that it is in.
fn make_way(path: &Path) {
    for broken in path.ancestors().filter(|step| step.is_symlink() && !step.exists()) {
        fs::remove_file(broken).unwrap();
    }
    fs::create_dir_all(path.parent().unwrap()).unwrap();
}
