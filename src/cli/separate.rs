//! `interface` and `link`: check each file alone, and then check what they say of themselves against each other.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use rayon::prelude::*;

use super::Status;
use super::output::{Failure, Output};
use crate::analysis::Size;
use crate::base::diagnostic::{self, Severity};
use crate::base::error::Error;
use crate::base::files::{self, Disk, Files};
use crate::base::wording::{counted, listed};
use crate::base::write;
use crate::lang::language_of;
use crate::lang::language_of_file;
use crate::lang::separate::{Company, Interface, Linkage, Linked, Separate};
use crate::lang::{Options, SEPARATE};
use crate::report::page::Page;
use crate::report::text::Paths;
use crate::report::{Report, grouped, human, json, linkage, short};

const EXAMPLES: &str = "\
Examples:
  retyck interface a.levy -o a.iface    The exports and imports lists of each module in a.levy
  retyck interface b.levy -o b.iface
  retyck link a.iface b.iface           Choose an export for every import
  retyck interface src/Cart.elm         What an Elm module needs of each name that it imports";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct InterfaceArguments {
    /// A .levy, .glide or .elm file
    file: PathBuf,
    /// Where to write the interface. Without this it is printed, and errors go to standard error
    #[arg(long, short, value_name = "OUT")]
    out: Option<PathBuf>,
    /// How to print the errors, when the interface goes to a file
    #[arg(long, default_value = "human", requires = "out")]
    format: Format,
    /// Where Elm packages are [default: $ELM_HOME, else ~/.elm]
    #[arg(long, value_name = "FOLDER")]
    elm_home: Option<PathBuf>,
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct LinkArguments {
    /// Interface files of one language. A source file stands for its interface
    #[arg(value_name = "OUT", required = true)]
    files: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, default_value = "human")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// For reading, with excerpts of the source
    Human,
    /// One line each: file:line:column: error[code] message
    Short,
    /// One line of JSON
    Json,
}

pub fn interface(arguments: InterfaceArguments, output: &Output) -> Result<Status, Failure> {
    let InterfaceArguments { file, out, format, elm_home } = arguments;
    let text = interface_of(&file, &Options { elm_home, ..Options::default() })?;
    let (report, _) = checked(&[Interface::read(&file, &text)?], Company::Alone)?;
    let Some(out) = out else {
        output.write(&text)?;
        output.remark(|page| grouped::diagnostics(page, report.paths(), report.marked()));
        return Ok(Status::of(&report));
    };
    save(&out, &text)?;
    let shown = match format {
        Format::Json => json::line(&report, None),
        Format::Short => output.drawn(|page| short::report(page, &report)),
        Format::Human => output.drawn(|page| {
            grouped::diagnostics(page, report.paths(), report.marked());
            summary(page, format!("Wrote {}", Paths::like(&out).show(&out)), &report);
        }),
    };
    output.write(&shown).map(|()| Status::of(&report))
}

pub fn link(LinkArguments { mut files, format }: LinkArguments, output: &Output) -> Result<Status, Failure> {
    let mut seen = rustc_hash::FxHashSet::default();
    files.retain(|file| seen.insert(files::absolute(file)));
    let read = |file: &PathBuf| match language_of_file(file) {
        Some(_) => Interface::read(file, &interface_of(file, &Options::default())?),
        None => Interface::read(file, Disk.source(file)?.text()),
    };
    // Collected in two steps, so that of several bad files the first is the one named.
    let interfaces: Vec<Result<Interface, Error>> = files.par_iter().map(read).collect();
    let (report, units) =
        checked(&interfaces.into_iter().collect::<Result<Vec<_>, _>>()?, Company::Complete)?;
    let shown = match format {
        Format::Json => linkage::json_line(&report, &units),
        Format::Short => output.drawn(|page| short::report(page, &report)),
        Format::Human => output.drawn(|page| {
            if units.is_empty() {
                human::report(page, &report);
            } else {
                linkage::draw(page, &units);
                grouped::diagnostics(page, report.paths(), report.marked());
            }
            summary(page, format!("Linked {}", counted(files.len(), "interface")), &report);
        }),
    };
    output.write(&shown).map(|()| Status::of(&report))
}

fn interface_of(file: &Path, options: &Options) -> Result<String, Error> {
    if file.is_dir() {
        return Err(Error::new(file, "is a folder; an interface is made of one file"));
    }
    (separate(file, language_of(&Disk, file)?.name)?.write)(&Disk, file, options)
}

fn separate(file: &Path, language: &str) -> Result<&'static Separate, Error> {
    SEPARATE.iter().find(|separate| separate.language == language).ok_or_else(|| {
        let known = listed(SEPARATE.iter().map(|separate| separate.language.to_owned()), SEPARATE.len());
        Error::new(file, format!("is in {language}, but only {known} have interfaces"))
    })
}

fn checked(interfaces: &[Interface], company: Company) -> Result<(Report, Vec<Linkage>), Error> {
    let first = &interfaces[0];
    if let Some(other) = interfaces.iter().find(|other| other.language != first.language) {
        let is = &other.language;
        let first_is = &first.language;
        return Err(Error::new(
            &other.path,
            format!("is in {is}, but {} is in {first_is}", first.path.display()),
        ));
    }
    let separate = separate(&first.path, &first.language)?;
    let Linked { mut diagnostics, definitions, units } = match separate.link {
        Some(link) => link(interfaces, company)?,
        None if company == Company::Alone => Linked::default(),
        None => {
            return Err(Error::new(
                &first.path,
                format!("is in {}, which is not linked; use `retyck check`", first.language),
            ));
        }
    };
    diagnostics.extend(interfaces.iter().flat_map(|interface| interface.problems.iter().cloned()));
    diagnostic::sort(&mut diagnostics);
    let report = Report {
        language: Some(separate.language),
        diagnostics,
        size: Size { files: interfaces.len(), definitions: definitions.len() },
        definitions: Some(definitions).filter(|_| company == Company::Complete),
        ..Report::empty(&first.path, None)
    };
    Ok((report, units))
}

fn save(out: &Path, text: &str) -> Result<(), Error> {
    if language_of_file(out).or(language_of_file(&write::destination(out))).is_some() {
        let message = "has the name of a source file; write the interface to another, such as `a.iface`";
        return Err(Error::new(out, message));
    }
    write::whole(out, text)
}

fn summary(page: &mut Page, done: String, report: &Report) {
    page.plain(done).plain(": ").errors(report.count(Severity::Error)).plain(".").end();
}
