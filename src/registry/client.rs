//! HTTP with what a download needs: proxies, the system's certificates, a bound on silence and on size, and retries.

use std::io::{self, Read};
use std::path::Path;
use std::sync::mpsc::{self, SyncSender};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{env, fmt, thread};

use ureq::http::StatusCode;
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Proxy, ProxyProtocol};

/// How long to wait before each further attempt.
const PAUSES: [Duration; 2] = [Duration::from_millis(250), Duration::from_millis(1_000)];

/// The longest that one request may take, however steadily its answer trickles in.
const LONGEST: Duration = Duration::from_secs(30 * 60);

#[derive(Clone, Copy)]
pub enum Method {
    Get,
    Post,
}

/// Why something could not be had, in a clause.
pub enum Fault {
    /// Trying again would not help.
    Final(String),
    /// The server is busy, or its answer was cut off.
    Passing(String),
    Unreachable(String),
    Stalled(String),
}

impl Fault {
    pub fn is_of_network(&self) -> bool {
        matches!(self, Fault::Unreachable(_) | Fault::Stalled(_))
    }

    /// A stall has cost a whole wait already.
    fn retries(&self) -> usize {
        match self {
            Fault::Final(_) => 0,
            Fault::Stalled(_) => 1,
            Fault::Passing(_) | Fault::Unreachable(_) => PAUSES.len(),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Fault::Final(cause) | Fault::Passing(cause) | Fault::Unreachable(cause) | Fault::Stalled(cause)) =
            self;
        formatter.write_str(cause)
    }
}

pub struct Client {
    patience: Duration,
    /// Each scheme has its own proxy.
    http: OnceLock<Result<Agent, String>>,
    https: OnceLock<Result<Agent, String>>,
}

/// A piece of an answer. An empty one is its end.
type Piece = Result<Vec<u8>, Fault>;

impl Client {
    pub fn new(patience: Duration) -> Client {
        Client { patience, http: OnceLock::new(), https: OnceLock::new() }
    }

    /// The body of a successful answer, which may have at most `limit` bytes.
    pub fn fetch(&self, method: Method, url: &str, limit: usize) -> Result<Vec<u8>, Fault> {
        let agent = match url.split_once("://") {
            Some(("http", _)) => self.http.get_or_init(|| agent("http")),
            Some(("https", _)) => self.https.get_or_init(|| agent("https")),
            _ => return Err(Fault::Final(format!("{url} does not start with https:// or http://"))),
        };
        let agent = agent.as_ref().map_err(|cause| Fault::Final(cause.clone()))?;
        let mut retries = 0;
        loop {
            match self.attempt(agent, method, url, limit) {
                Err(fault) if retries < fault.retries() => thread::sleep(PAUSES[retries]),
                outcome => return outcome,
            }
            retries += 1;
        }
    }

    /// The agent can bound only the time of a whole answer, which would cut a slow line off. So another thread reads,
    /// and this one gives it up when it falls silent.
    fn attempt(&self, agent: &Agent, method: Method, url: &str, limit: usize) -> Result<Vec<u8>, Fault> {
        let (sender, pieces) = mpsc::sync_channel(16);
        let request = (agent.clone(), url.to_owned());
        thread::spawn(move || {
            let end = relay(&request.0, method, &request.1, &sender);
            _ = sender.send(end.map(|()| Vec::new()));
        });
        let mut body = Vec::new();
        loop {
            let piece = pieces.recv_timeout(self.patience).map_err(|_| {
                let seconds = self.patience.as_secs();
                Fault::Stalled(format!(
                    "{url} timed out, having sent nothing for {seconds} s; --timeout allows longer"
                ))
            })??;
            if piece.is_empty() {
                return Ok(body);
            }
            if body.len() + piece.len() > limit {
                return Err(Fault::Final(format!("{url} is larger than {} MiB, the limit", limit >> 20)));
            }
            body.extend(piece);
        }
    }
}

/// Sends on the answer as it comes, until it ends or nobody listens.
fn relay(agent: &Agent, method: Method, url: &str, pieces: &SyncSender<Piece>) -> Result<(), Fault> {
    let answer = match method {
        Method::Get => agent.get(url).call(),
        Method::Post => agent.post(url).send_empty(),
    };
    let answer = answer.map_err(|error| unanswered(agent, url, error))?;
    let status = answer.status();
    if !status.is_success() {
        let may_pass = status.is_server_error()
            || [StatusCode::REQUEST_TIMEOUT, StatusCode::TOO_MANY_REQUESTS].contains(&status);
        let cause = format!("{url} answered {status}");
        return Err(if may_pass { Fault::Passing(cause) } else { Fault::Final(cause) });
    }
    let mut body = answer.into_body().into_reader();
    let mut buffer = vec![0; 64 << 10];
    loop {
        let length = body
            .read(&mut buffer)
            .map_err(|error| Fault::Passing(format!("the answer from {url} was cut off: {error}")))?;
        if length == 0 || pieces.send(Ok(buffer[..length].to_vec())).is_err() {
            return Ok(());
        }
    }
}

fn unanswered(agent: &Agent, url: &str, error: ureq::Error) -> Fault {
    let proxy = agent.config().proxy().filter(|proxy| !url.parse().is_ok_and(|uri| proxy.is_no_proxy(&uri)));
    let through = proxy
        .map(|proxy| format!(" through the proxy {}:{}", proxy.host(), proxy.port()))
        .unwrap_or_default();
    let cause = |error: &dyn fmt::Display| format!("cannot reach {url}{through}: {error}");
    match error {
        // This is how a certificate that is not trusted is reported.
        ureq::Error::Io(error) if error.kind() == io::ErrorKind::InvalidData => Fault::Final(cause(&error)),
        ureq::Error::Io(error) => Fault::Unreachable(cause(&error)),
        ureq::Error::Timeout(_) | ureq::Error::HostNotFound | ureq::Error::ConnectionFailed => {
            Fault::Unreachable(cause(&error))
        }
        _ => Fault::Final(cause(&error)),
    }
}

fn agent(scheme: &str) -> Result<Agent, String> {
    // The first variable is the one that the Elm compiler reads.
    let roots = match env::var_os("SYSTEM_CERTIFICATE_PATH") {
        Some(folder) => rustls_native_certs::load_certs_from_paths(None, Some(Path::new(&folder))),
        None => rustls_native_certs::load_native_certs(),
    };
    if roots.certs.is_empty() && scheme == "https" {
        return Err(
            "this system trusts no certificates; install ca-certificates, or set SSL_CERT_FILE".to_owned()
        );
    }
    let roots = RootCerts::from(roots.certs.iter().map(|root| Certificate::from_der(root).to_owned()));
    #[allow(
        deprecated,
        reason = "it lacks only post-quantum key exchange, and the provider that has it is a long C build"
    )]
    let cryptography = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder().root_certs(roots).unversioned_rustls_crypto_provider(cryptography).build();
    let config = Agent::config_builder()
        .user_agent(concat!("retyck/", env!("CARGO_PKG_VERSION")))
        .http_status_as_error(false)
        .timeout_global(Some(LONGEST))
        .proxy(proxy(scheme)?)
        .tls_config(tls);
    Ok(config.build().into())
}

/// The proxy that the environment names for `scheme`.
fn proxy(scheme: &str) -> Result<Option<Proxy>, String> {
    let variable = |name: &str| {
        let mut names = [name.to_owned(), name.to_uppercase()].into_iter();
        names.find_map(|name| {
            env::var(&name).ok().filter(|value| !value.is_empty()).map(|value| (name, value))
        })
    };
    let Some((name, url)) = variable(&format!("{scheme}_proxy")).or_else(|| variable("all_proxy")) else {
        return Ok(None);
    };
    // The value is not quoted, since it may hold a password.
    let refusal = || format!("{name} is not the URL of an HTTP proxy");
    let is_http = |proxy: &Proxy| matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https);
    let named = Proxy::new(&url).ok().filter(is_http).ok_or_else(refusal)?;
    let mut proxy = Proxy::builder(named.protocol()).host(named.host()).port(named.port());
    if let Some(username) = named.username() {
        proxy = proxy.username(username);
    }
    if let Some(password) = named.password() {
        proxy = proxy.password(password);
    }
    let (_, exempt) = variable("no_proxy").unwrap_or_default();
    for host in
        exempt.split(',').map(|host| host.trim().trim_start_matches('.')).filter(|host| !host.is_empty())
    {
        proxy = proxy.no_proxy(host).no_proxy(&format!(".{host}"));
    }
    proxy.build().map(Some).map_err(|_| refusal())
}
