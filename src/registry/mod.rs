//! Downloads Elm packages into the `ELM_HOME` that the compiler shares. Nothing else in retyck uses the network.

mod client;
mod install;
mod unpack;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use self::client::{Client, Fault, Method};
use crate::base::error::Error;
use crate::base::files::Disk;
use crate::base::symbol::Symbol;
use crate::base::wording::counted;
use crate::lang::Options;
use crate::lang::releases::{self, Missing, Registry, Release, Version};

/// How many packages are fetched at once.
const PARALLEL: usize = 8;

/// The largest answers that are taken.
const JSON_BYTES: usize = 64 << 20;
const ZIP_BYTES: usize = 256 << 20;

#[derive(Clone)]
pub struct Settings {
    pub url: String,
    /// How long a server may send nothing.
    pub patience: Duration,
    /// The compiler whose folder gets the packages, if the user has named one.
    pub compiler: Option<Version>,
}

pub struct Downloader {
    settings: Settings,
    client: Client,
    /// The versions of every package. They are asked for at most once.
    listing: OnceLock<Result<BTreeMap<String, Vec<String>>, String>>,
}

/// Where the zip of a release is, and its SHA-1.
#[derive(Deserialize)]
struct Endpoint {
    url: String,
    hash: String,
}

impl Downloader {
    pub fn new(settings: Settings) -> Downloader {
        Downloader { client: Client::new(settings.patience), settings, listing: OnceLock::new() }
    }

    /// Installs what the program at `path` lacks, and returns that. `progress` is told how many are done, of how many.
    /// If some fail, the others stay installed.
    pub fn download(
        &self,
        path: &Path,
        options: &Options,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Missing, Error> {
        let missing = releases::missing(&Disk, path, options, self.settings.compiler, self)?;
        let Missing { manifest, shelf, releases } = &missing;
        if releases.is_empty() {
            return Ok(missing);
        }
        install::prepare(shelf).map_err(|error| Error::unwritable(shelf, &error))?;
        progress(0, releases.len());
        let [next, done] = [0, 0].map(AtomicUsize::new);
        // Once the network itself has failed, each further package would only wait as long again.
        let is_hopeless = AtomicBool::new(false);
        let failures = Mutex::new(BTreeMap::new());
        let work = || {
            while !is_hopeless.load(Ordering::Relaxed)
                && let Some(&release) = releases.get(next.fetch_add(1, Ordering::Relaxed))
            {
                match self.fetch(release, shelf) {
                    Ok(()) => progress(done.fetch_add(1, Ordering::Relaxed) + 1, releases.len()),
                    Err(fault) => {
                        is_hopeless.fetch_or(fault.is_of_network(), Ordering::Relaxed);
                        failures.lock().unwrap_or_else(PoisonError::into_inner).insert(release, fault);
                    }
                }
            }
        };
        // These threads mostly wait, so they are not those of the pool.
        std::thread::scope(|scope| {
            for _ in 0..PARALLEL.min(releases.len()) {
                scope.spawn(work);
            }
        });
        let failures = failures.into_inner().unwrap_or_else(PoisonError::into_inner);
        if failures.is_empty() {
            return Ok(missing);
        }
        let lacking = counted(releases.len() - done.into_inner(), "package");
        let causes: String =
            failures.iter().map(|(release, fault)| format!("\n  {release}: {fault}")).collect();
        Err(Error::new(manifest, format!("{lacking} could not be downloaded{causes}")))
    }

    fn fetch(&self, release: Release, shelf: &Path) -> Result<(), Fault> {
        let Endpoint { url, hash } = self.json(Method::Get, &self.url_of(release, "endpoint.json"))?;
        let zip = self.client.fetch(Method::Get, &url, ZIP_BYTES)?;
        let found = sha1_smol::Sha1::from(&zip).digest().to_string();
        if found != hash {
            return Err(Fault::Final(format!(
                "the zip from {url} has the hash {found}, but the registry says {hash}; it is damaged, or its author has changed it"
            )));
        }
        install::install(&zip, release, shelf).map_err(Fault::Final)
    }

    fn url(&self, path: &str) -> String {
        format!("{}/{path}", self.settings.url.trim_end_matches('/'))
    }

    fn url_of(&self, Release { package, version }: Release, file: &str) -> String {
        self.url(&format!("packages/{package}/{version}/{file}"))
    }

    fn json<T: DeserializeOwned>(&self, method: Method, url: &str) -> Result<T, Fault> {
        serde_json::from_slice(&self.client.fetch(method, url, JSON_BYTES)?)
            .map_err(|error| Fault::Final(format!("{url} did not answer as a registry does: {error}")))
    }
}

impl Registry for Downloader {
    fn versions(&self, package: Symbol) -> Result<Vec<Version>, String> {
        let ask = || self.json(Method::Post, &self.url("all-packages")).map_err(|fault| fault.to_string());
        let listing = self.listing.get_or_init(ask).as_ref().map_err(String::clone)?;
        Ok(listing
            .get(package.as_str())
            .into_iter()
            .flatten()
            .filter_map(|text| Version::parse(text))
            .collect())
    }

    fn manifest(&self, release: Release) -> Result<Vec<u8>, String> {
        self.client
            .fetch(Method::Get, &self.url_of(release, "elm.json"), JSON_BYTES)
            .map_err(|fault| fault.to_string())
    }
}

/// "Downloaded 3 packages into FOLDER."
pub fn sentence(done: &Missing) -> String {
    match done.releases.len() {
        0 => "No package is missing.".to_owned(),
        count => format!("Downloaded {} into {}.", counted(count, "package"), done.shelf.display()),
    }
}
