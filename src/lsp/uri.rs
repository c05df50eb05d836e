//! `file:` URIs and the paths that they stand for.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use serde_json::Value;

use crate::base::files::absolute;
use crate::report::uri::{self, percent_encoded};

/// `None` unless it names a file that this machine can open.
pub fn path(uri: &Uri) -> Option<PathBuf> {
    if !uri.scheme()?.as_str().eq_ignore_ascii_case("file") {
        return None;
    }
    let host = uri.authority().map(|authority| authority.as_str()).filter(|&host| host != "localhost");
    let path = path_on(host.unwrap_or_default(), uri.path().as_estr().decode().into_bytes().into_owned())?;
    path.is_absolute().then(|| absolute(&path))
}

#[cfg(unix)]
fn path_on(host: &str, path: Vec<u8>) -> Option<PathBuf> {
    use std::os::unix::ffi::OsStringExt;
    host.is_empty().then(|| std::ffi::OsString::from_vec(path).into())
}

#[cfg(windows)]
fn path_on(host: &str, path: Vec<u8>) -> Option<PathBuf> {
    // The host of WSL is `wsl$`, which some editors escape.
    Some(uri::windows_path(&host.replace("%24", "$"), &String::from_utf8(path).ok()?).into())
}

/// `None` for the made-up path of a library that is built in.
pub fn of(path: &Path) -> Option<Uri> {
    uri::of(&path.is_absolute().then(|| absolute(path))?).parse().ok()
}

/// Some editors leave brackets, spaces or letters outside ASCII as they are, which makes no URI. This escapes them.
pub fn escape_all(params: &mut Value) {
    match params {
        Value::Array(items) => items.iter_mut().for_each(escape_all),
        Value::Object(fields) => fields.iter_mut().for_each(|(name, value)| match value {
            Value::String(uri) if name == "uri" => {
                *uri = percent_encoded(uri.as_bytes(), b"-._~/:@!$&'()*+,;=%")
            }
            value => escape_all(value),
        }),
        _ => {}
    }
}
