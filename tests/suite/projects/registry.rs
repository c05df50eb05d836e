//! A mock of Elm's registry on loopback, which can be told to misbehave. It also serves as a proxy to itself.

use std::collections::{BTreeMap, VecDeque};
use std::io::{BufRead, BufReader, Cursor, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};
use zip::write::SimpleFileOptions;

#[derive(Clone, Copy)]
pub enum Mishap {
    Status(u16),
    /// Half of the body comes, and then the connection closes.
    CutOff,
    /// Half of the body comes, and then nothing.
    Stall,
}

#[derive(Default)]
struct State {
    bodies: BTreeMap<String, Vec<u8>>,
    versions: BTreeMap<String, Vec<String>>,
    /// What befalls the next requests for a path.
    mishaps: BTreeMap<String, VecDeque<Mishap>>,
    requests: Vec<String>,
}

pub struct Registry {
    pub url: String,
    state: Arc<Mutex<State>>,
}

/// A zip of `files`, in which a text that starts with `->` makes a link.
pub fn zipped(files: &[(String, String)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default();
    zip.add_directory("top/", options).unwrap();
    for (name, text) in files {
        if let Some(target) = text.strip_prefix("->") {
            zip.add_symlink(name, target, options).unwrap();
        } else {
            zip.start_file(name, options).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}

impl Registry {
    pub fn start() -> Registry {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let registry =
            Registry { url: format!("http://{}", listener.local_addr().unwrap()), state: Arc::default() };
        let state = Arc::clone(&registry.state);
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let state = Arc::clone(&state);
                std::thread::spawn(move || serve(&stream, &state));
            }
        });
        registry
    }

    /// Lists a release. Its zip is at `/zips/NAME/VERSION`, behind a redirect.
    pub fn publish(&self, version: &str, manifest: &Value, zip: Vec<u8>) {
        let name = manifest["name"].as_str().unwrap();
        let release = format!("{name}/{version}");
        let hash = sha1_smol::Sha1::from(&zip).digest().to_string();
        let endpoint = json!({ "url": format!("{}/moved/zips/{release}", self.url), "hash": hash });
        self.put(&format!("/packages/{release}/endpoint.json"), endpoint.to_string().into());
        self.put(&format!("/packages/{release}/elm.json"), manifest.to_string().into());
        self.put(&format!("/zips/{release}"), zip);
        let mut state = self.state.lock().unwrap();
        state.versions.entry(name.to_owned()).or_default().push(version.to_owned());
        let listing = json!(state.versions).to_string();
        state.bodies.insert("/all-packages".to_owned(), listing.into());
    }

    pub fn put(&self, path: &str, body: Vec<u8>) {
        self.state.lock().unwrap().bodies.insert(path.to_owned(), body);
    }

    pub fn plan(&self, path: &str, mishaps: &[Mishap]) {
        self.state.lock().unwrap().mishaps.insert(path.to_owned(), mishaps.iter().copied().collect());
    }

    /// How many requests so far, such as `GET /zips/a/b/1.0.0`, start with `start`.
    pub fn asked(&self, start: &str) -> usize {
        self.state.lock().unwrap().requests.iter().filter(|request| request.starts_with(start)).count()
    }
}

fn serve(mut stream: &TcpStream, state: &Mutex<State>) -> std::io::Result<()> {
    let mut reader = BufReader::new(stream);
    let head: Vec<String> =
        reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let [method, path, _] = head.first().map_or(Vec::new(), |line| line.split(' ').collect())[..] else {
        return Ok(());
    };
    let (mishap, body) = {
        let mut state = state.lock().unwrap();
        state.requests.push(format!("{method} {path}"));
        let body =
            state.bodies.get(path).filter(|_| (method == "POST") == (path == "/all-packages")).cloned();
        (state.mishaps.get_mut(path).and_then(VecDeque::pop_front), body)
    };
    if method == "CONNECT" {
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
        return serve(stream, state);
    }
    let mut answer = |status: u16, more: &str, length: usize| {
        write!(
            stream,
            "HTTP/1.1 {status} Status\r\nConnection: close\r\n{more}Content-Length: {length}\r\n\r\n"
        )
    };
    match (mishap, body, path.strip_prefix("/moved")) {
        (Some(Mishap::Status(status)), ..) => answer(status, "", 0),
        (_, _, Some(there)) => answer(302, &format!("Location: {there}\r\n"), 0),
        (_, None, _) => answer(404, "", 0),
        (mishap, Some(body), _) => {
            answer(200, "", body.len())?;
            stream.write_all(&body[..if mishap.is_some() { body.len() / 2 } else { body.len() }])?;
            // Closing with a request half read would reset the connection, so the client is left to close it.
            if !matches!(mishap, Some(Mishap::CutOff)) {
                reader.read_to_end(&mut Vec::new())?;
            }
            Ok(())
        }
    }
}
