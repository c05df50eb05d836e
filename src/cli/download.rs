//! `download`, and `check --download`: fetches the Elm packages that are missing.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::Status;
use super::output::{Failure, Output};
use crate::base::error::Error;
use crate::base::files::Disk;
use crate::disk::find::{self, Found};
use crate::disk::workspace;
use crate::lang::Options;
use crate::lang::releases::{self, Missing, Version};
use crate::registry::{self, Downloader, Settings};

const PUBLIC_REGISTRY: &str = "https://package.elm-lang.org";

const EXAMPLES: &str = "\
Examples:
  retyck download            What the Elm project around this folder lacks
  retyck download --tests    With what its tests need
  retyck check --download    The same, and then check";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Elm projects, or folders of them [default: the project around this folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also fetch the test dependencies
    #[arg(long)]
    tests: bool,
    /// Fetch for every project at or below each PATH, with its tests
    #[arg(long)]
    workspace: bool,
    /// Where Elm packages are [default: $ELM_HOME, else ~/.elm]
    #[arg(long, value_name = "FOLDER")]
    elm_home: Option<PathBuf>,
    #[command(flatten)]
    downloading: Downloading,
}

// The flags that say how packages are fetched. As a doc comment, this would open the help of each command that has them.
#[derive(Args)]
pub struct Downloading {
    /// Where packages are fetched from [default: $RETYCK_REGISTRY, else Elm's own]
    #[arg(long, value_name = "URL", help_heading = "Downloading")]
    registry: Option<String>,
    /// Give up on a server that sends nothing for this long
    #[arg(long, value_name = "SECONDS", default_value = "20", help_heading = "Downloading")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    timeout: u16,
    /// The Elm compiler whose folder gets the packages [default: the project's, or the newest that has a folder]
    #[arg(long, value_name = "VERSION", value_parser = compiler, help_heading = "Downloading")]
    compiler: Option<Version>,
}

fn compiler(written: &str) -> Result<Version, &'static str> {
    let is_known = |version: &Version| matches!(version.0, [0, 19, 1..=3]);
    Version::parse(written).filter(is_known).ok_or("expected 0.19.1, 0.19.2 or 0.19.3")
}

impl Downloading {
    pub fn settings(&self) -> Settings {
        let variable = || std::env::var("RETYCK_REGISTRY").ok().filter(|url| !url.is_empty());
        Settings {
            url: self.registry.clone().or_else(variable).unwrap_or_else(|| PUBLIC_REGISTRY.to_owned()),
            patience: Duration::from_secs(self.timeout.into()),
            compiler: self.compiler,
        }
    }

    /// Fetches what the Elm projects among `programs` lack, and speaks only on standard error. Returns whether it could.
    pub fn before_check(&self, programs: &[Found], options: &Options, output: &Output) -> bool {
        let downloader = Downloader::new(self.settings());
        let mut has_all = true;
        for found in projects(programs) {
            match download(&downloader, &found.path, &workspace::options(&Disk, found, options)) {
                Ok(done) if done.releases.is_empty() => {}
                Ok(done) => output.remark(|page| _ = page.plain(registry::sentence(&done)).end()),
                Err(error) => {
                    output.complain(&error.into());
                    has_all = false;
                }
            }
        }
        has_all
    }
}

pub fn run(arguments: Arguments, output: &Output) -> Result<Status, Failure> {
    let Arguments { paths, tests, workspace: is_workspace, elm_home, downloading } = arguments;
    let paths = find::or_default(&paths);
    let programs = workspace::programs(&Disk, &paths, is_workspace);
    if let Some(error) = programs.iter().filter(|found| found.named).find_map(|found| found.error.clone()) {
        return Err(error.into());
    }
    if projects(&programs).next().is_none() {
        return Err(
            Error::new(&paths[0], "holds no Elm project; a project is a folder with an elm.json").into()
        );
    }
    let options = Options { tests, elm_home, ..Options::default() };
    let downloader = Downloader::new(downloading.settings());
    let mut status = Status::Clean;
    for found in projects(&programs) {
        match download(&downloader, &found.path, &workspace::options(&Disk, found, &options)) {
            Ok(done) => output.write(&output.drawn(|page| {
                for release in &done.releases {
                    page.plain(release.to_string()).end();
                }
                if projects(&programs).nth(1).is_some() {
                    page.plain(format!("{}: ", done.manifest.display()));
                }
                page.plain(registry::sentence(&done)).end();
            }))?,
            Err(error) => status = output.complain(&error.into()),
        }
    }
    Ok(status)
}

fn projects(programs: &[Found]) -> impl Iterator<Item = &Found> {
    let all = programs.iter().flat_map(|found| std::iter::once(found).chain(&found.relatives));
    all.filter(|found| releases::project_of(&Disk, &found.path).is_some())
}

/// With a bar, which draws on standard error, and only if that is a terminal.
fn download(downloader: &Downloader, path: &Path, options: &Options) -> Result<Missing, Error> {
    let style =
        ProgressStyle::with_template("Downloading {bar:30} {pos} of {len}").expect("the template is valid");
    let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
    downloader.download(path, options, &|done, all| {
        bar.set_length(all as u64);
        bar.set_position(done as u64);
    })
}
