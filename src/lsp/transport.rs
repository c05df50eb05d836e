//! Frames on standard input and output. `lsp-server`'s own reader stops at the first bad frame, and trusts any
//! length, so reading is done here: after a bad frame it looks for the next header.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message, Notification, Request};
use lsp_types::{LogMessageParams, MessageType, ShowMessageParams};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Event, uri};
use crate::base::limits;

/// Room for the largest file, even if every character of it is escaped.
const MESSAGE_BYTES: u64 = 8 * limits::FILE_BYTES as u64;

/// Why a message gets no result.
pub struct Refusal {
    pub code: ErrorCode,
    pub message: String,
}

impl Refusal {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Refusal {
        Refusal { code, message: message.into() }
    }
}

pub fn parameters<Parameters: DeserializeOwned>(mut params: Value) -> Result<Parameters, Refusal> {
    uri::escape_all(&mut params);
    serde_json::from_value(params).map_err(|error| Refusal::new(ErrorCode::InvalidParams, error.to_string()))
}

/// The one parameter that matters of a request that has others.
pub fn field<Field: DeserializeOwned>(mut params: Value, name: &str) -> Result<Field, Refusal> {
    parameters(params.get_mut(name).map(Value::take).unwrap_or_default())
}

/// Sends what arrives on standard input to `events`, from a thread of its own.
pub fn listen(events: Sender<Event>) -> io::Result<()> {
    let listen = move || {
        let mut input = io::stdin().lock();
        while let Ok(Some(event)) = read(&mut input) {
            _ = events.send(event);
        }
        _ = events.send(Event::End);
    };
    std::thread::Builder::new().name("input".to_owned()).spawn(listen).map(drop)
}

pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Event>> {
    const NAME: &[u8] = b"content-length:";
    let malformed =
        |message| Some(Event::Malformed(Value::Null, Refusal::new(ErrorCode::ParseError, message)));
    let mut length = None;
    let mut bytes = Vec::new();
    loop {
        bytes.clear();
        if input.by_ref().take(MESSAGE_BYTES).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(None);
        }
        bytes.make_ascii_lowercase();
        // The rest of a frame whose length was wrong may stand before the name.
        match memchr::memmem::rfind(&bytes, NAME) {
            Some(at) => {
                length = Some(String::from_utf8_lossy(&bytes[at + NAME.len()..]).trim().parse::<u64>())
            }
            None if length.is_some() && bytes.trim_ascii().is_empty() => break,
            None => {}
        }
    }
    let Some(Ok(length @ ..=MESSAGE_BYTES)) = length else {
        return Ok(malformed(format!("Content-Length must be a number up to {MESSAGE_BYTES}")));
    };
    bytes.clear();
    input.by_ref().take(length).read_to_end(&mut bytes)?;
    Ok(match serde_json::from_str(&String::from_utf8_lossy(&bytes)) {
        Ok(value) => Some(message(value)),
        Err(error) => malformed(format!("the message is not JSON: {error}")),
    })
}

fn message(value: Value) -> Event {
    let is_call = value.get("method").is_some();
    let message = match (is_call, value.get("id")) {
        (true, Some(_)) => Deserialize::deserialize(&value).map(Message::Request),
        (true, None) => Deserialize::deserialize(&value).map(Message::Notification),
        (false, _) => Deserialize::deserialize(&value).map(Message::Response),
    };
    message.map(Event::Message).unwrap_or_else(|error| {
        let id = value.get("id").filter(|id| id.is_string() || id.is_number()).cloned().unwrap_or_default();
        Event::Malformed(id, Refusal::new(ErrorCode::InvalidRequest, format!("this is no request: {error}")))
    })
}

/// The editor's end. What is sent is held until [`Client::flush`], so only that can fail.
#[derive(Default)]
pub struct Client {
    unsent: Vec<u8>,
    /// How many requests the server has made.
    asked: i32,
}

impl Client {
    pub fn send(&mut self, message: impl Into<Message>) {
        // Writing to memory cannot fail.
        _ = message.into().write(&mut self.unsent);
    }

    pub fn notify(&mut self, method: &str, params: impl Serialize) {
        self.send(Notification::new(method.to_owned(), params));
    }

    pub fn ask(&mut self, method: &str, params: Value) {
        self.asked = self.asked.wrapping_add(1);
        self.send(Request::new(self.asked.into(), method.to_owned(), params));
    }

    /// Answers something whose `id`, which may be null, no [`Message`] can hold.
    pub fn refuse(&mut self, id: Value, Refusal { code, message }: Refusal) {
        let text =
            json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } });
        let text = text.to_string();
        _ = write!(self.unsent, "Content-Length: {}\r\n\r\n{text}", text.len());
    }

    pub fn show(&mut self, typ: MessageType, message: String) {
        self.notify("window/showMessage", ShowMessageParams { typ, message });
    }

    pub fn log(&mut self, message: &str) {
        self.notify(
            "window/logMessage",
            LogMessageParams { typ: MessageType::ERROR, message: message.to_owned() },
        );
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let mut output = io::stdout().lock();
        output.write_all(&std::mem::take(&mut self.unsent)).and_then(|()| output.flush())
    }
}
