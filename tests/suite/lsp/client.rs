//! Just enough of an editor to drive `retyck lsp`. The benchmarks use it too.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// A function of 30 lines that needs no import, and so can be typed into any module.
pub const FUNCTION: &str = "tally : List Int -> ( Int, String )
tally xs =
    let
        add n acc =
            if n > 0 then
                { acc | up = acc.up + n }

            else
                { acc | off = n :: acc.off }

        sums =
            List.foldl add { up = 0, off = [] } xs

        word =
            case sums.off of
                [] ->
                    \"none\"

                [ one ] ->
                    String.fromInt one

                _ ->
                    \"many\"
    in
    ( sums.up
    , word
        |> String.toUpper
        |> (\\w -> w ++ \"!\")
        |> String.trim
    )
";

pub struct Client {
    pub server: Child,
    pub root: PathBuf,
    /// By URI, the last that were published.
    pub diagnostics: BTreeMap<String, Vec<Value>>,
    messages: Receiver<Value>,
    /// The last number that was used as an id or a version.
    serial: i64,
}

impl Client {
    /// `command` runs the binary. Nothing is sent yet.
    pub fn spawn(mut command: Command, root: &Path) -> Client {
        let mut server = command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 && output.read_line(&mut header).unwrap() > 0 {
                let length = header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
                let mut body = vec![0; length];
                output.read_exact(&mut body).unwrap();
                _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        Client { server, root: root.to_owned(), diagnostics: BTreeMap::new(), messages, serial: 0 }
    }

    pub fn initialize(&mut self, mut params: Value) -> Value {
        params["rootUri"] = self.uri("").into();
        let result = self.request("initialize", params);
        self.notify("initialized", json!({}));
        result
    }

    pub fn uri(&self, file: impl AsRef<Path>) -> String {
        let escaped = |byte: u8| match byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        format!("file://{}", self.root.join(file).to_str().unwrap().bytes().map(escaped).collect::<String>())
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(&frame(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string()));
    }

    /// The next message that `is_wanted`. Diagnostics are noted on the way.
    pub fn until(&mut self, mut is_wanted: impl FnMut(&Value) -> bool) -> Value {
        loop {
            let message = self.messages.recv_timeout(PATIENCE).expect("a message from the server");
            if let (Some(uri), Some(list)) =
                (message["params"]["uri"].as_str(), message["params"]["diagnostics"].as_array())
            {
                self.diagnostics.insert(uri.to_owned(), list.clone());
            }
            if is_wanted(&message) {
                return message;
            }
        }
    }

    /// The whole response.
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.serial += 1;
        let id = self.serial;
        self.write(&frame(
            json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string(),
        ));
        self.until(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.call(method, params);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    /// Sends a notification about a new version of `file`, and waits for the diagnostics of that version.
    fn revise(&mut self, method: &str, file: &Path, mut params: Value) {
        self.serial += 1;
        let version = self.serial;
        params["textDocument"]["uri"] = self.uri(file).into();
        params["textDocument"]["version"] = version.into();
        self.notify(method, params);
        self.until(|message| message["params"]["version"] == version);
    }

    pub fn open(&mut self, file: impl AsRef<Path>, text: &str) {
        self.revise(
            "textDocument/didOpen",
            file.as_ref(),
            json!({ "textDocument": { "languageId": "", "text": text } }),
        );
    }

    /// Replaces the range from one line and column to another.
    pub fn replace(&mut self, file: impl AsRef<Path>, ends: [(usize, usize); 2], text: &str) {
        let params = json!({ "contentChanges": [{ "range": range(ends), "text": text }] });
        self.revise("textDocument/didChange", file.as_ref(), params);
    }

    /// Fails unless what has been published is what `fresh` holds. Columns must count characters.
    pub fn assert_agrees(&self, fresh: &[retyck::Diagnostic], text: &str) {
        let published = self.diagnostics.iter().flat_map(|(uri, list)| {
            list.iter().map(move |one| {
                let message = one["message"].as_str().unwrap().lines().next().unwrap();
                format!("{uri} {} {} {message}", one["range"], one["code"])
            })
        });
        let expected = fresh.iter().map(|one| {
            let ends = [one.place().start(), one.place().end()].map(|(line, column)| (line - 1, column - 1));
            format!("{} {} {:?} {}", self.uri(one.place().file()), range(ends), one.code(), one.message())
        });
        let tail: Vec<&str> = text.lines().rev().take(3).collect();
        assert_eq!(published.collect::<BTreeSet<_>>(), expected.collect::<BTreeSet<_>>(), "after {tail:?}");
    }

    /// The server's resident memory in KiB, on a system that tells.
    pub fn memory(&self) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).ok()?;
        status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.split_whitespace().next()?.parse().ok()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

pub fn frame(body: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes(), body.as_ref()].concat()
}

pub fn range(ends: [(usize, usize); 2]) -> Value {
    let [start, end] = ends.map(|(line, character)| json!({ "line": line, "character": character }));
    json!({ "start": start, "end": end })
}

/// The line, and the column in characters, at which `text` ends.
pub fn end_of(text: &str) -> (usize, usize) {
    (text.matches('\n').count(), text.rsplit('\n').next().unwrap().chars().count())
}

/// Makes at least `count` edits to the open `file`, which end at its starting `text`. Each round makes a few, at
/// random places and with pieces of the text itself, and then takes them back.
pub fn churn(
    client: &mut Client,
    file: &Path,
    text: &str,
    count: usize,
    mut after: impl FnMut(&Client, &str),
) {
    let (mut random, mut now, mut made) = (fastrand::Rng::with_seed(6), text.to_owned(), 0);
    let piece = |random: &mut fastrand::Rng, text: &str, longest: usize| {
        let start = (0..=random.usize(..=text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap();
        start..start + text[start..].chars().take(random.usize(..=longest)).map(char::len_utf8).sum::<usize>()
    };
    let mut edit = |now: &mut String, old: std::ops::Range<usize>, new: &str| {
        client.replace(file, [end_of(&now[..old.start]), end_of(&now[..old.end])], new);
        let undo = (old.start..old.start + new.len(), now[old.clone()].to_owned());
        now.replace_range(old, new);
        after(client, now);
        undo
    };
    while made < count {
        let mut undos = Vec::new();
        for _ in 0..random.usize(1..=3) {
            let longest = [1, 1, 6, 60][random.usize(..4)];
            let (old, new) = (piece(&mut random, &now, longest), piece(&mut random, text, longest));
            undos.push(edit(&mut now, old, &text[new]));
        }
        made += 2 * undos.len();
        undos.into_iter().rev().for_each(|(old, new)| _ = edit(&mut now, old, &new));
    }
}
