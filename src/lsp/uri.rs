//! `file:` URIs and the paths that they stand for.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use serde_json::Value;

use crate::base::files::absolute;
use crate::report::text::{percent_encoded, uri_path};

/// `None` unless it names a file of this machine.
pub fn path(uri: &Uri) -> Option<PathBuf> {
    let is_local = uri.authority().is_none_or(|authority| ["", "localhost"].contains(&authority.as_str()));
    if !uri.scheme()?.as_str().eq_ignore_ascii_case("file") || !is_local {
        return None;
    }
    let bytes = uri.path().as_estr().decode().into_bytes().into_owned();
    #[cfg(unix)]
    let path = PathBuf::from(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes));
    #[cfg(not(unix))]
    let path = PathBuf::from(String::from_utf8(bytes).ok()?.trim_start_matches('/'));
    path.is_absolute().then(|| absolute(&path))
}

/// `None` for the made-up path of a library that is built in.
pub fn of(path: &Path) -> Option<Uri> {
    let path = path.is_absolute().then(|| absolute(path))?;
    format!("file:///{}", uri_path(&path).trim_start_matches('/')).parse().ok()
}

/// Some editors leave brackets, spaces or letters outside ASCII as they are, which makes no URI. This escapes them.
pub fn escape_all(params: &mut Value) {
    match params {
        Value::Array(items) => items.iter_mut().for_each(escape_all),
        Value::Object(fields) => fields.iter_mut().for_each(|(name, value)| match value {
            Value::String(uri) if name == "uri" => {
                *uri = percent_encoded(uri.bytes(), b"-._~/:@!$&'()*+,;=%")
            }
            value => escape_all(value),
        }),
        _ => {}
    }
}
