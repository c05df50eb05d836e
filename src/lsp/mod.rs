//! The language server: one loop over a closed set of events.
//!
//! An edit only changes a buffer. Programs are checked when nothing else is waiting, or when a request needs them, so
//! a burst of edits costs one check. Diagnostics that a waiting edit has already outdated are never sent.

mod actions;
mod baseline;
mod documents;
mod download;
mod fading;
mod formatting;
#[cfg(feature = "fuzzing")]
pub mod fuzzing;
mod navigation;
mod outline;
mod parent;
mod publish;
mod queries;
mod rename;
mod service;
mod standing;
mod text;
mod transport;
mod twins;
mod uri;
mod why;
mod workspace;

use std::collections::VecDeque;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::Value;

use crate::lang::Options;
use crate::registry::Settings;
use download::Downloads;
use service::Service;
use transport::{Client, Refusal};

enum Event {
    Message(Message),
    /// Something that is no message, with its id if it has one.
    Malformed(Value, Refusal),
    /// Something may have changed on disk.
    Disk,
    /// A search for dead code has ended.
    Faded(fading::Findings),
    /// A download has ended, with this to tell.
    Downloaded(Result<String, String>),
    /// Standard input is closed, or the editor has gone.
    End,
}

enum Phase {
    Uninitialized(Box<Options>),
    Serving(Box<Service>),
    ShutDown,
}

struct Server {
    phase: Phase,
    client: Client,
    events: Receiver<Event>,
    sender: Sender<Event>,
    /// The events that have arrived, so that one can be seen to be cancelled or outdated by a later one.
    queue: VecDeque<Event>,
    /// Whether to look at the disk at intervals, instead of having the system watch it.
    polls: bool,
    /// Without it, nothing can be downloaded.
    registry: Option<Settings>,
}

/// Serves on standard input and output until told to exit. Returns whether it had been shut down first.
pub fn serve(options: Options, editor: Option<u32>, polls: bool, registry: Settings) -> io::Result<bool> {
    let mut server = Server { polls, registry: Some(registry), ..Server::new(options) };
    if let Some(process) = editor {
        parent::end_with(process, server.sender.clone());
    }
    transport::listen(server.sender.clone())?;
    loop {
        match server.next() {
            Event::Message(Message::Notification(exit)) if exit.method == "exit" => break,
            Event::End => break,
            event => server.handle(event),
        }
        server.client.flush()?;
    }
    Ok(matches!(server.phase, Phase::ShutDown))
}

impl Server {
    fn new(options: Options) -> Server {
        let (sender, events) = mpsc::channel();
        let phase = Phase::Uninitialized(Box::new(options));
        Server {
            phase,
            client: Client::default(),
            events,
            sender,
            queue: VecDeque::new(),
            polls: false,
            registry: None,
        }
    }

    /// Brings the diagnostics up to date whenever it would have to wait.
    fn next(&mut self) -> Event {
        self.queue.extend(self.events.try_iter());
        if self.queue.is_empty() {
            _ = self.contained(Server::catch_up);
            if self.client.flush().is_err() {
                return Event::End;
            }
        }
        self.queue.pop_front().or_else(|| self.wait()).unwrap_or(Event::End)
    }

    /// The next event. If there is a pause before it, a search for dead code starts.
    fn wait(&mut self) -> Option<Event> {
        if let Phase::Serving(service) = &mut self.phase
            && let Some(fading) = &mut service.fading
            && let Some(pause) = fading.pause()
        {
            match self.events.recv_timeout(pause) {
                Ok(event) => return Some(event),
                Err(_) => fading.start(&service.workspace),
            }
        }
        self.events.recv().ok()
    }

    fn catch_up(&mut self) -> Result<(), Refusal> {
        if let Phase::Serving(service) = &mut self.phase {
            if let Some(fading) = service.fading.as_mut().filter(|_| service.workspace.has_news) {
                fading.note_change();
            }
            service.workspace.refresh();
            self.queue.extend(self.events.try_iter());
            if waiting(&self.queue, "textDocument/didChange").next().is_none() {
                service.publish(&mut self.client);
            }
        }
        Ok(())
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Message(Message::Request(request)) => self.respond(request),
            Event::Message(Message::Notification(notification)) => {
                if let Err(refusal) = self.contained(|server| server.take(notification)) {
                    self.client.log(&refusal.message);
                }
            }
            Event::Malformed(id, refusal) => self.client.refuse(id, refusal),
            Event::Disk => {
                if let Phase::Serving(service) = &mut self.phase {
                    service.workspace.note_disk();
                }
            }
            Event::Faded(findings) => {
                if let Phase::Serving(service) = &mut self.phase
                    && let Some(fading) = &mut service.fading
                {
                    service.workspace.news.extend(fading.finish(findings));
                }
            }
            Event::Downloaded(outcome) => {
                if let Phase::Serving(service) = &mut self.phase {
                    service.end_download(outcome, &mut self.client);
                }
            }
            // Nothing waits for the answers to what the server asks.
            Event::Message(Message::Response(_)) | Event::End => {}
        }
    }

    fn respond(&mut self, request: Request) {
        let id = request.id.clone();
        let answer = self.contained(|server| server.answer(request));
        self.client.send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err(Refusal { code, message }) => Response::new_err(id, code as i32, message),
        });
    }

    /// A panic costs `work` and what the checkers remember, but no buffer.
    fn contained<T>(&mut self, work: impl FnOnce(&mut Server) -> Result<T, Refusal>) -> Result<T, Refusal> {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|_| {
            if let Phase::Serving(service) = &mut self.phase {
                service.workspace.restart();
            }
            Err(Refusal::new(
                ErrorCode::InternalError,
                "retyck failed on this message; that is a bug in retyck",
            ))
        })
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Result<Value, Refusal> {
        let is_cancelled = |queue: &VecDeque<Event>| {
            let id = serde_json::json!(id);
            waiting(queue, "$/cancelRequest").any(|cancellation| cancellation.params["id"] == id)
        };
        if !is_cancelled(&self.queue) {
            self.catch_up()?;
        }
        match (&mut self.phase, method.as_str()) {
            (Phase::Uninitialized(options), "initialize") => {
                let downloads = Downloads::new(self.registry.clone(), options, self.sender.clone());
                let service = Service::start(&params, options, self.polls, self.sender.clone(), downloads)?;
                let result = service.introduction();
                self.phase = Phase::Serving(Box::new(service));
                Ok(result)
            }
            (Phase::Uninitialized(_), _) => {
                Err(Refusal::new(ErrorCode::ServerNotInitialized, "the first request must be `initialize`"))
            }
            (Phase::ShutDown, _) => {
                Err(Refusal::new(ErrorCode::InvalidRequest, "the server has been shut down"))
            }
            (_, "initialize") => {
                Err(Refusal::new(ErrorCode::InvalidRequest, "the server is initialized already"))
            }
            (_, "shutdown") => {
                // The process is about to end, and the system frees memory faster than destructors do.
                std::mem::forget(std::mem::replace(&mut self.phase, Phase::ShutDown));
                Ok(Value::Null)
            }
            _ if is_cancelled(&self.queue) => Err(Refusal::new(ErrorCode::RequestCanceled, "cancelled")),
            (Phase::Serving(service), method) => service.answer(method, params, &mut self.client),
        }
    }

    fn take(&mut self, Notification { method, params }: Notification) -> Result<(), Refusal> {
        match &mut self.phase {
            Phase::Serving(service) => service.take(&method, params, &mut self.client),
            _ => Ok(()),
        }
    }
}

fn waiting<'a>(queue: &'a VecDeque<Event>, method: &'a str) -> impl Iterator<Item = &'a Notification> {
    queue.iter().filter_map(move |event| match event {
        Event::Message(Message::Notification(notification)) if notification.method == method => {
            Some(notification)
        }
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_panic_costs_one_request_and_no_buffer() {
        let mut server = Server::new(Options::incremental());
        let ask = |server: &mut Server, method: &str| {
            server.answer(Request::new(0.into(), method.to_owned(), json!({ "query": "" }))).ok().unwrap()
        };
        ask(&mut server, "initialize");
        let uri = uri::of(&std::env::temp_dir().join("retyck-unsaved/a.glide"));
        let document = json!({ "uri": uri, "languageId": "", "version": 1, "text": "Define kept -> 1" });
        let opening =
            Notification::new("textDocument/didOpen".to_owned(), json!({ "textDocument": document }));
        server.handle(Event::Message(opening.into()));
        let refusal = server.contained::<()>(|_| panic!("a bug")).unwrap_err();
        assert!(matches!(refusal.code, ErrorCode::InternalError));
        assert_eq!(ask(&mut server, "workspace/symbol")[0]["name"], "kept");
    }
}
