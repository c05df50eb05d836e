//! `file:` URIs and the paths that they stand for.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use serde_json::Value;

use crate::base::files::absolute;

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
    let bytes = path.as_os_str().as_encoded_bytes().iter();
    let bytes = bytes.map(|&byte| if std::path::is_separator(byte.into()) { b'/' } else { byte });
    let escaped = escaped(bytes, b"-._~/");
    format!("file:///{}", escaped.trim_start_matches('/')).parse().ok()
}

fn escaped(bytes: impl Iterator<Item = u8>, allowed: &[u8]) -> String {
    let mut text = String::new();
    for byte in bytes {
        match byte.is_ascii_alphanumeric() || allowed.contains(&byte) {
            true => text.push(byte.into()),
            false => text += &format!("%{byte:02X}"),
        }
    }
    text
}

/// Some editors leave brackets, spaces or letters outside ASCII as they are, which makes no URI. This escapes them.
pub fn escape_all(params: &mut Value) {
    match params {
        Value::Array(items) => items.iter_mut().for_each(escape_all),
        Value::Object(fields) => fields.iter_mut().for_each(|(name, value)| match value {
            Value::String(uri) if name == "uri" => *uri = escaped(uri.bytes(), b"-._~/:@!$&'()*+,;=%"),
            value => escape_all(value),
        }),
        _ => {}
    }
}
