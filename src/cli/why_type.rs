//! `why --at` with no versions: why the code at a place has its type.

use clap::ColorChoice;

use super::Status;
use super::output::{Failure, Output};
use super::why::Format;
use crate::base::diagnostic::Class;
use crate::base::source::Span;
use crate::report::explanation::{self, figure, json};
use crate::report::review::markdown;
use crate::report::text::Paths;
use crate::report::why::spot::Spot;
use crate::report::why::{dot, svg};
use crate::session::Session;

pub fn run(program: Session, spot: &Spot, format: Format, output: &Output) -> Result<Status, Failure> {
    let analysis = program.analysis();
    let language = program.language.name;
    let Some(why) = analysis.why() else {
        let message = format!(
            "with no versions, --at is for glide and Elm; for {language}, give OLD and NEW or --since"
        );
        return Err(Failure::Usage(message));
    };
    let sources = analysis.sources();
    let Some(mut range) = spot.locate(&sources) else {
        let is_read = Spot { line: 1, column: None, end: None, ..spot.clone() }.locate(&sources).is_some();
        return Err(Failure::Usage(match is_read {
            true => format!("{spot} is past the end of its line, or of the file"),
            false => format!("{} is empty, or is no part of the program", spot.file.display()),
        }));
    };
    if spot.end.is_none() {
        range.span = Span { end: range.span.start, ..range.span };
    }
    let Some(found) = why.explanation(&range) else {
        let is_broken = analysis.diagnostics().iter().any(|error| {
            error.code.class == Class::Syntax
                && error.location.path() == range.path()
                && why.holder(&error.location).is_some_and(|holder| why.holder(&range) == Some(holder))
        });
        return Err(Failure::Usage(match is_broken {
            true => format!("the declaration at {spot} has a syntax error, so nothing in it has a type"),
            false => format!("no expression, pattern or definition is at {spot}"),
        }));
    };
    let paths = Paths::like(program.path());
    let drawn = || figure::figure(paths, &found, output.look.verbose);
    output.write(&match format {
        Format::Human => output.drawn(|page| explanation::story(page, paths, &found)),
        Format::Markdown => {
            let plain = Output::new(ColorChoice::Never, output.look.verbose);
            markdown::verbatim(&plain.drawn(|page| explanation::story(page, paths, &found)))
        }
        Format::Short => output.drawn(|page| explanation::short(page, paths, &found)),
        Format::Json => json::line(program.path(), language, &found),
        Format::Dot => dot::with_legend(&drawn(), figure::LEGEND),
        Format::Svg => svg::with_legend(&drawn(), figure::LEGEND),
    })?;
    // The process is about to end, and the system frees memory faster than destructors do.
    std::mem::forget(program);
    Ok(Status::Clean)
}
