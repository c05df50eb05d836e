//! From `initialize` to `shutdown`: what the two sides can do, and which message goes where.

use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

use clap::ValueEnum;
use lsp_server::ErrorCode;
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, DidSaveTextDocumentParams, TextDocumentIdentifier,
};
use serde_json::{Value, json};

use super::actions::COMMANDS;
use super::documents::Documents;
use super::download::Downloads;
use super::fading::Fading;
use super::publish::Published;
use super::text::Unit;
use super::transport::{Client, Refusal, field, parameters};
use super::workspace::Workspace;
use super::{Event, outline, parent, uri};
use crate::base::files::absolute;
use crate::disk::watch::Watcher;
use crate::lang::language_of_file;
use crate::lang::{LANGUAGES, Options, Strategy};

pub struct Service {
    pub workspace: Workspace,
    pub published: Published,
    /// How elm-format last failed, which the user has been told.
    pub formatter_failure: Option<std::io::ErrorKind>,
    /// `None` if dead code is not to be faded.
    pub fading: Option<Fading>,
    pub downloads: Downloads,
    /// The editor's, as it sent them. They are read where they matter, so one of an unknown form costs nothing.
    capabilities: Value,
}

const WATCHES_FILES: &str = "/workspace/didChangeWatchedFiles/dynamicRegistration";

impl Service {
    pub fn start(
        params: &Value,
        options: &Options,
        polls: bool,
        events: Sender<Event>,
        downloads: Downloads,
    ) -> Result<Service, Refusal> {
        let capabilities = params["capabilities"].clone();
        let offered = capabilities["general"]["positionEncodings"].as_array();
        let is_offered = |unit: &Unit| offered.is_some_and(|names| names.contains(&unit.name().into()));
        let documents = Documents::new(Unit::ALL.into_iter().find(is_offered).unwrap_or(Unit::Utf16));
        let options =
            Options { strategy: strategy(&params["initializationOptions"]["strategy"])?, ..options.clone() };
        let fading = Fading::new(params, &options, events.clone())?;
        if let Some(process) = params["processId"].as_u64().and_then(|id| id.try_into().ok()) {
            parent::end_with(process, events.clone());
        }
        let watcher = Watcher::new(polls, move || _ = events.send(Event::Disk));
        let mut workspace = Workspace::new(documents, &options, watcher);
        for folder in folders(params) {
            workspace.set_folder(folder, true);
        }
        Ok(Service {
            workspace,
            published: Published::default(),
            formatter_failure: None,
            fading,
            downloads,
            capabilities,
        })
    }

    /// What the editor says at this JSON pointer; null if nothing.
    pub fn capability(&self, pointer: &str) -> &Value {
        self.capabilities.pointer(pointer).unwrap_or(&Value::Null)
    }

    pub fn can(&self, capability: &str) -> bool {
        !matches!(self.capability(capability), Value::Null | Value::Bool(false))
    }

    /// Whether the editor speaks of `topic` and leaves out `capability`. One that says nothing is given everything.
    pub fn lacks(&self, topic: &str, capability: &str) -> bool {
        self.can(topic) && !self.can(&format!("{topic}/{capability}"))
    }

    /// The result of `initialize`.
    pub fn introduction(&self) -> Value {
        json!({
            "serverInfo": { "name": "retyck", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": self.workspace.documents.unit.name(),
                "textDocumentSync": {
                    "openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL, "save": true,
                },
                "hoverProvider": true,
                "inlayHintProvider": true,
                "definitionProvider": true,
                "typeDefinitionProvider": true,
                "referencesProvider": true,
                "documentHighlightProvider": true,
                "callHierarchyProvider": true,
                "signatureHelpProvider": { "triggerCharacters": [" "] },
                "foldingRangeProvider": true,
                "selectionRangeProvider": true,
                "semanticTokensProvider": { "legend": outline::legend(), "full": true },
                "renameProvider": { "prepareProvider": true },
                "documentFormattingProvider": true,
                "documentSymbolProvider": true,
                "workspaceSymbolProvider": true,
                "completionProvider": { "triggerCharacters": ["."] },
                "codeActionProvider": true,
                "executeCommandProvider": { "commands": COMMANDS },
                "workspace": {
                    "workspaceFolders": { "supported": true, "changeNotifications": true },
                    "fileOperations": { "willRename": { "filters": [{ "pattern": { "glob": "**/*.elm" } }] } },
                },
            },
        })
    }

    pub fn answer(&mut self, method: &str, mut params: Value, client: &mut Client) -> Result<Value, Refusal> {
        Ok(match method {
            "textDocument/hover" => json!(self.hover(parameters(params)?)),
            "textDocument/inlayHint" => json!(self.hints(parameters(params)?)),
            "textDocument/definition" => json!(self.definition(parameters(params)?)),
            "textDocument/references" => json!(self.references(parameters(params)?)),
            "textDocument/typeDefinition" => json!(self.type_definitions(parameters(params)?)),
            "textDocument/documentHighlight" => json!(self.highlights(parameters(params)?)),
            "textDocument/signatureHelp" => json!(self.signature_help(parameters(params)?)),
            "textDocument/prepareCallHierarchy" => json!(self.callable(parameters(params)?)),
            "callHierarchy/incomingCalls" => json!(self.incoming_calls(&field(params, "item")?)),
            "callHierarchy/outgoingCalls" => json!(self.outgoing_calls(&field(params, "item")?)),
            "textDocument/foldingRange" => json!(self.folds(&field(params, "textDocument")?)),
            "textDocument/selectionRange" => json!(self.selections(parameters(params)?)),
            "textDocument/semanticTokens/full" => {
                json!(self.semantic_tokens(&field(params, "textDocument")?))
            }
            "textDocument/prepareRename" => json!(self.prepare_rename(parameters(params)?)?),
            "textDocument/rename" => json!(self.rename(parameters(params)?, client)?),
            "workspace/willRenameFiles" => json!(self.follow_files(parameters(params)?, client)),
            "textDocument/formatting" => json!(self.format(&field(params, "textDocument")?, client)),
            "textDocument/documentSymbol" => json!(self.document_symbols(parameters(params)?)),
            "workspace/symbol" => json!(self.workspace_symbols(parameters(params)?)),
            "textDocument/completion" => json!(self.completions(parameters(params)?)),
            "textDocument/codeAction" => {
                // They may be any server's, in any form, and are not needed.
                if let Some(diagnostics) = params.pointer_mut("/context/diagnostics") {
                    *diagnostics = json!([]);
                }
                let params: lsp_types::CodeActionParams = parameters(params)?;
                match self.offer_download(&params) {
                    Some(offer) => json!([vec![offer], self.actions(params).unwrap_or_default()].concat()),
                    None => json!(self.actions(params)),
                }
            }
            "retyck/why" => json!(self.why_rechecked(parameters(params)?)),
            "retyck/whyType" => json!(self.why_type(parameters(params)?)),
            "workspace/executeCommand" => json!(self.execute(parameters(params)?, client)?),
            _ => {
                return Err(Refusal::new(
                    ErrorCode::MethodNotFound,
                    format!("retyck does not answer `{method}`"),
                ));
            }
        })
    }

    pub fn take(&mut self, method: &str, params: Value, client: &mut Client) -> Result<(), Refusal> {
        let workspace = &mut self.workspace;
        match method {
            "initialized" => self.register(client),
            "textDocument/didOpen" => {
                let DidOpenTextDocumentParams { text_document } = parameters(params)?;
                if let Some(path) = uri::path(&text_document.uri) {
                    workspace.documents.insert(&path, text_document);
                    workspace.note_buffer(&path);
                }
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document, content_changes } = parameters(params)?;
                let Some(path) = uri::path(&text_document.uri) else { return Ok(()) };
                if !workspace.documents.change(&path, text_document.version, content_changes) {
                    let message = format!("{} was changed, but it is not open", path.display());
                    return Err(Refusal::new(ErrorCode::InvalidParams, message));
                }
                match language_of_file(&path) {
                    Some(_) => workspace.note_edit(&path),
                    None => workspace.note_buffer(&path),
                }
            }
            "textDocument/didSave" => {
                let DidSaveTextDocumentParams { text_document, .. } = parameters(params)?;
                if let Some(path) = uri::path(&text_document.uri) {
                    workspace.note_save(&path);
                }
            }
            "textDocument/didClose" => {
                let DidCloseTextDocumentParams { text_document } = parameters(params)?;
                if let Some(path) = uri::path(&text_document.uri) {
                    workspace.documents.remove(&path);
                    workspace.note_buffer(&path);
                }
            }
            "workspace/didChangeWatchedFiles" => workspace.note_disk(),
            "workspace/didChangeWorkspaceFolders" => {
                let DidChangeWorkspaceFoldersParams { event } = parameters(params)?;
                for (folders, are_present) in [(event.removed, false), (event.added, true)] {
                    let paths = folders.iter().filter_map(|folder| uri::path(&folder.uri));
                    paths.for_each(|path| workspace.set_folder(path, are_present));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Asks the editor to tell of changes on disk too, if it can. It may hear of some that the server cannot.
    fn register(&self, client: &mut Client) {
        const CREATED_OR_DELETED: u8 = 1 | 4;
        if !self.can(WATCHES_FILES) {
            return;
        }
        let extensions: Vec<&str> =
            LANGUAGES.iter().flat_map(|language| language.extensions).copied().collect();
        let watchers = json!([
            { "globPattern": format!("**/*.{{{}}}", extensions.join(",")) },
            { "globPattern": "**/elm.json" },
            // A folder that is moved is reported without its files.
            { "globPattern": "**/*", "kind": CREATED_OR_DELETED },
        ]);
        let method = "workspace/didChangeWatchedFiles";
        let registration =
            json!({ "id": method, "method": method, "registerOptions": { "watchers": watchers } });
        let params = json!({ "registrations": [registration] });
        client.ask("client/registerCapability", params);
    }
}

/// The editor's folders, from the newest of the three ways of giving them that has any.
fn folders(params: &Value) -> Vec<PathBuf> {
    let path = |folder: &Value| {
        parameters(folder.clone()).ok().and_then(|TextDocumentIdentifier { uri }| uri::path(&uri))
    };
    let listed: Vec<PathBuf> =
        params["workspaceFolders"].as_array().into_iter().flatten().filter_map(path).collect();
    if !listed.is_empty() {
        return listed;
    }
    let root = path(&json!({ "uri": params["rootUri"] }));
    Vec::from_iter(root.or_else(|| params["rootPath"].as_str().map(|root| absolute(Path::new(root)))))
}

fn strategy(option: &Value) -> Result<Strategy, Refusal> {
    let named = option.as_str().and_then(|name| Strategy::from_str(name, true).ok());
    named.or(option.is_null().then(Strategy::default)).ok_or_else(|| {
        let known = Strategy::value_variants().iter().filter_map(Strategy::to_possible_value);
        let known: Vec<String> = known.map(|value| value.get_name().to_owned()).collect();
        Refusal::new(
            ErrorCode::InvalidParams,
            format!("`strategy` is {option}, not one of {}", known.join(", ")),
        )
    })
}
