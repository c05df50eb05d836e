//! What git knows: which revisions a name means, and which files it ignores. Nothing here writes to a repository.

use std::path::{Component, Path, PathBuf};
use std::process::{Command, Stdio};

use crate::base::error::Error;

/// How many links one path may lead through, as on Linux.
const LINKS: usize = 40;

/// The top of the working tree that `path` is in.
pub fn top(path: &Path) -> Option<PathBuf> {
    resolved(path, |link| link.read_link().ok())
        .ancestors()
        .find(|folder| folder.join(".git").exists())
        .map(Path::to_owned)
}

/// The files and folders below `folder` that git ignores, each path starting with `folder`. None without git.
pub fn ignored(folder: &Path) -> Vec<PathBuf> {
    let listed =
        output(folder, &["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"]);
    let listed = listed.unwrap_or_default();
    // If git ignores `folder` itself, it says `./`. Whoever names such a folder wants what is in it.
    records(&listed).filter(|&name| name != b"./").map(|name| folder.join(path_from(name))).collect()
}

/// The ids of the older revision that `written` means, and of the newer if it is a range. As in `git diff`, `A...B`
/// starts where the two parted, and an end that is left out is `HEAD`.
pub fn revisions(top: &Path, written: &str) -> Result<(String, Option<String>), Error> {
    // A search such as `:/wait...` is one revision, whatever dots it has.
    let whole = id(top, written);
    let Some((first, rest)) =
        written.split_once("..").filter(|_| whole.is_err() && !written.starts_with(':'))
    else {
        return Ok((whole?, None));
    };
    let last = rest.strip_prefix('.').unwrap_or(rest);
    let [older, newer] = [first, last].map(|end| id(top, if end.is_empty() { "HEAD" } else { end }));
    let (older, newer) = (older?, newer?);
    if last == rest {
        return Ok((older, Some(newer)));
    }
    let base = line(top, &["merge-base", &older, &newer]).map_err(|_| {
        Error::new(top, format!("cannot find where the two ends of `{written}` parted{}", shallow_hint(top)))
    })?;
    Ok((base, Some(newer)))
}

fn id(top: &Path, revision: &str) -> Result<String, Error> {
    if revision.starts_with('-') {
        return Err(Error::new(top, format!("`{revision}` is not a git revision: none starts with `-`")));
    }
    // Git takes any forty hexadecimal digits for an id, so it must be asked whether it has the object too.
    let found = line(top, &["rev-parse", "--verify", revision])
        .and_then(|id| line(top, &["rev-parse", "--verify", &format!("{id}^{{tree}}")]).map(|_| id));
    found.map_err(|reason| {
        Error::new(top, format!("cannot find the revision `{revision}`: {reason}{}", shallow_hint(top)))
    })
}

fn shallow_hint(top: &Path) -> &'static str {
    match line(top, &["rev-parse", "--is-shallow-repository"]).as_deref() {
        Ok("true") => {
            "; this is a shallow clone, so run `git fetch --unshallow`, or in GitHub Actions check out with `fetch-depth: 0`"
        }
        _ => "",
    }
}

/// `path` from the root, with each link replaced by its `target`.
pub(super) fn resolved(path: &Path, target: impl Fn(&Path) -> Option<PathBuf>) -> PathBuf {
    let mut rest = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
    let mut real = PathBuf::new();
    let mut links = 0;
    loop {
        let mut parts = rest.components();
        let Some(part) = parts.next() else { return real };
        let mut next = parts.as_path().to_owned();
        match part {
            Component::CurDir => {}
            Component::ParentDir => _ = real.pop(),
            _ => {
                real.push(part);
                if let Some(target) = target(&real).filter(|_| links < LINKS) {
                    links += 1;
                    real.pop();
                    next = target.join(next);
                }
            }
        }
        rest = next;
    }
}

pub(super) fn git(folder: &Path) -> Command {
    let mut git = Command::new("git");
    // A repository under test must not name a program for git to run.
    git.args(["-c", "core.fsmonitor=false"]).current_dir(Path::new(".").join(folder)).stdin(Stdio::null());
    // Inside a hook these point at the hook's repository, from the hook's folder.
    git.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
    git
}

/// What git prints, or its reason for failing.
pub(super) fn output(folder: &Path, arguments: &[&str]) -> Result<Vec<u8>, String> {
    let output = git(folder).args(arguments).output().map_err(|error| format!("cannot run git: {error}"))?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    Err(format!(
        "git says \"{}\"",
        complaint.lines().next().unwrap_or_default().trim_start_matches("fatal: ")
    ))
}

fn line(folder: &Path, arguments: &[&str]) -> Result<String, String> {
    Ok(String::from_utf8_lossy(&output(folder, arguments)?).trim().to_owned())
}

pub(super) fn records(listing: &[u8]) -> impl Iterator<Item = &[u8]> {
    listing.split(|&byte| byte == 0).filter(|record| !record.is_empty())
}

#[cfg(unix)]
pub(super) fn path_from(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
pub(super) fn path_from(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}
