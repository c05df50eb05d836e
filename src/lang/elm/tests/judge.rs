//! The Elm compiler as an outside judge of the random programs, if `RETYCK_ELM` names one and `RETYCK_ELM_JSON` the
//! `elm.json` of an application that it can build.

use std::process::Command;
use std::{env, fs};

use super::programs::MODULES;

/// Whether the compiler accepts `Main` among these `texts` of [`MODULES`], and what it says. `None` if there is none.
pub fn verdict(texts: &[Option<String>]) -> Option<(bool, String)> {
    let (elm, manifest) = (env::var_os("RETYCK_ELM")?, env::var_os("RETYCK_ELM_JSON")?);
    let project = tempfile::tempdir().unwrap();
    fs::copy(manifest, project.path().join("elm.json")).unwrap();
    for (module, text) in MODULES.iter().zip(texts) {
        let path = project.path().join(format!("src/{}.elm", module.replace('.', "/")));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        text.iter().for_each(|text| fs::write(&path, text).unwrap());
    }
    let mut make = Command::new(elm);
    let made =
        make.args(["make", "src/Main.elm", "--output=/dev/null"]).current_dir(&project).output().unwrap();
    Some((made.status.success(), String::from_utf8_lossy(&made.stderr).into_owned()))
}
