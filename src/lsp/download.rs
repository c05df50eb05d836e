//! The action that downloads a project's missing packages. The server goes on answering while it runs.

use std::path::PathBuf;
use std::sync::mpsc::Sender;

use lsp_server::ErrorCode;
use lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command, MessageType};
use serde_json::json;

use super::service::Service;
use super::transport::{Client, Refusal};
use super::{Event, uri};
use crate::base::files::Disk;
use crate::lang::{Options, releases};
use crate::registry::{self, Downloader, Settings};

/// It carries the folder of the project.
pub const DOWNLOAD: &str = "retyck.download";

pub struct Downloads {
    registry: Option<Settings>,
    options: Options,
    events: Sender<Event>,
    is_running: bool,
}

impl Downloads {
    pub fn new(registry: Option<Settings>, options: &Options, events: Sender<Event>) -> Downloads {
        Downloads { registry, options: options.in_workspace(), events, is_running: false }
    }
}

impl Service {
    /// It is offered anywhere in a project that lacks packages, since the `elm.json` that has the error is seldom open.
    pub fn offer_download(&self, params: &CodeActionParams) -> Option<CodeActionOrCommand> {
        let kind = CodeActionKind::QUICKFIX;
        let file = uri::path(&params.text_document.uri)?;
        let mut programs = self.workspace.programs.iter().rev();
        let (folder, served) = programs.find(|(folder, _)| file.starts_with(folder) && **folder != file)?;
        let is_offered = params.context.only.as_ref().is_none_or(|only| only.contains(&kind))
            && (served.session.failure().is_some() || served.fault().is_some())
            && releases::is_lacking(&Disk, folder, &self.downloads.options);
        if !is_offered {
            return None;
        }
        let title = "Download the missing packages".to_owned();
        let command = Command::new(title.clone(), DOWNLOAD.to_owned(), Some(vec![json!(folder.to_str()?)]));
        if self.lacks("/textDocument/codeAction", "codeActionLiteralSupport") {
            return Some(command.into());
        }
        Some(CodeAction { title, kind: Some(kind), command: Some(command), ..CodeAction::default() }.into())
    }

    pub fn start_download(&mut self, folder: PathBuf, client: &mut Client) -> Result<(), Refusal> {
        let Downloads { registry, options, events, is_running } = &mut self.downloads;
        let Some(settings) = registry.clone().filter(|_| self.workspace.programs.contains_key(&folder))
        else {
            return Err(Refusal::new(
                ErrorCode::InvalidParams,
                format!("{} is not a project that is being checked", folder.display()),
            ));
        };
        if std::mem::replace(is_running, true) {
            client.show(MessageType::INFO, "A download is already running.".to_owned());
            return Ok(());
        }
        client.show(MessageType::INFO, format!("Downloading the packages of {}.", folder.display()));
        let (options, events) = (options.clone(), events.clone());
        std::thread::spawn(move || {
            let outcome = Downloader::new(settings).download(&folder, &options, &|_, _| {});
            let outcome = outcome.map(|done| registry::sentence(&done)).map_err(|error| error.to_string());
            _ = events.send(Event::Downloaded(outcome));
        });
        Ok(())
    }

    pub fn end_download(&mut self, outcome: Result<String, String>, client: &mut Client) {
        self.downloads.is_running = false;
        self.workspace.note_disk();
        match outcome {
            Ok(done) => client.show(MessageType::INFO, done),
            Err(failure) => client.show(MessageType::ERROR, failure),
        }
    }
}
