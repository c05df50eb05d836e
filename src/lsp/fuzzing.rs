//! The server's loop on given bytes instead of standard input, for the target in `fuzz/`.

use lsp_server::Message;

use super::{Event, Server, transport};
use crate::lang::Options;

/// Handles every frame of `input`, and throws the answers away.
pub fn serve(mut input: &[u8]) {
    let mut server = Server::new(Options::incremental());
    while let Ok(Some(event)) = transport::read(&mut input) {
        // Shutting down leaks the server's state on purpose, which a process that goes on cannot afford.
        if matches!(&event, Event::Message(Message::Request(request)) if request.method == "shutdown") {
            return;
        }
        server.handle(event);
        _ = server.catch_up();
    }
}
