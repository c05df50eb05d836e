//! Paths as URIs, and back. It works on their text, so that the forms of Windows are tested on every system.

use std::path::Path;

/// A `file:` URI if `path` is absolute, and otherwise a relative reference.
pub fn of(path: &Path) -> String {
    match cfg!(windows) {
        true => of_windows_path(&path.to_string_lossy()),
        false => {
            let scheme = if path.is_absolute() { "file://" } else { "" };
            scheme.to_owned() + &escaped(path.as_os_str().as_encoded_bytes())
        }
    }
}

fn of_windows_path(path: &str) -> String {
    let path = path.replace('\\', "/");
    // Resolving links gives a path that starts with `\\?\`, which is no part of its name.
    let path = path.replacen("//?/UNC/", "//", 1);
    match path.strip_prefix("//?/").unwrap_or(&path).as_bytes() {
        [drive, b':', rest @ ..] => format!("file:///{}:{}", char::from(*drive), escaped(rest)),
        [b'/', b'/', on_server @ ..] => format!("file://{}", percent_encoded(on_server, b"-._~/$")),
        relative => escaped(relative),
    }
}

/// The Windows path that a `file:` URI means, given its two parts without their escapes.
#[cfg(any(windows, test))]
pub fn windows_path(host: &str, path: &str) -> String {
    let path = path.replace('/', "\\");
    match path.as_bytes() {
        _ if !host.is_empty() => format!(r"\\{host}{path}"),
        // Editors differ on the case of the drive, and one file must have one name.
        [b'\\', drive, b':', ..] => format!("{}{}", char::from(drive.to_ascii_uppercase()), &path[2..]),
        _ => path,
    }
}

fn escaped(path: &[u8]) -> String {
    percent_encoded(path, b"-._~/")
}

/// `bytes` with an escape for each that is not a letter, a digit or `allowed`.
pub fn percent_encoded(bytes: &[u8], allowed: &[u8]) -> String {
    let mut text = String::new();
    for byte in bytes {
        if byte.is_ascii_alphanumeric() || allowed.contains(byte) {
            text.push(char::from(*byte));
        } else {
            text += &format!("%{byte:02X}");
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_windows_path_has_its_drive_in_the_path_and_its_server_as_the_host() {
        for (path, uri) in [
            (r"C:\my shop\Main.elm", "file:///C:/my%20shop/Main.elm"),
            (r"\\?\C:\shop\Main.elm", "file:///C:/shop/Main.elm"),
            (r"\\server\share\Main.elm", "file://server/share/Main.elm"),
            (r"\\?\UNC\server\share\Main.elm", "file://server/share/Main.elm"),
            (r"\\wsl$\Debian\Main.elm", "file://wsl$/Debian/Main.elm"),
            (r"src\Page\Home.elm", "src/Page/Home.elm"),
        ] {
            assert_eq!(of_windows_path(path), uri);
        }
    }

    #[test]
    fn each_form_of_uri_that_editors_send_on_windows_is_a_path() {
        for (host, path, meant) in [
            ("", "/c:/shop/Main.elm", r"C:\shop\Main.elm"),
            ("server", "/share/Main.elm", r"\\server\share\Main.elm"),
            ("wsl.localhost", "/Debian/Main.elm", r"\\wsl.localhost\Debian\Main.elm"),
            ("", "//server/share/Main.elm", r"\\server\share\Main.elm"),
        ] {
            assert_eq!(windows_path(host, path), meant);
        }
    }
}
