//! The server's loop on given bytes instead of standard input, for the target in `fuzz/`.

use std::collections::VecDeque;
use std::sync::mpsc;

use lsp_server::Message;

use super::{Client, Event, Phase, Server, transport};
use crate::lang::Options;

/// Handles every frame of `input`, and throws the answers away.
pub fn serve(mut input: &[u8]) {
    let (sender, events) = mpsc::channel();
    let phase = Phase::Uninitialized(Box::new(Options { incremental: true, ..Options::default() }));
    let mut server = Server { phase, client: Client::default(), events, sender, queue: VecDeque::new() };
    while let Ok(Some(event)) = transport::read(&mut input) {
        // Shutting down leaks the server's state on purpose, which a process that goes on cannot afford.
        if matches!(&event, Event::Message(Message::Request(request)) if request.method == "shutdown") {
            return;
        }
        server.handle(event);
        _ = server.catch_up();
    }
}
