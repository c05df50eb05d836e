//! The programs that a query is about, each with its older version if there is one.

use std::collections::BTreeMap;

use super::Arguments;
use crate::base::diagnostic::{Class, Severity};
use crate::base::error::Error;
use crate::base::files::{Disk, Overlay};
use crate::base::wording::counted;
use crate::cli::batch::Batch;
use crate::cli::output::Failure;
use crate::cli::since::Since;
use crate::disk::find::{self, Found};
use crate::engine::Keep;
use crate::lang::{LANGUAGES, Language, Options, language_of};
use crate::query::Mistake;
use crate::session::Session;

pub struct Programs<'a> {
    pub batch: Batch,
    arguments: &'a Arguments,
    since: Option<Since>,
}

impl Programs<'_> {
    pub fn find(arguments: &Arguments) -> Result<Programs<'_>, Failure> {
        let batch = Batch::new(|| find::programs(&arguments.paths));
        let programs = Programs { batch, arguments, since: arguments.since.clone().map(Since::new) };
        if let Some(first) = programs.batch.first().filter(|_| programs.batch.only().is_none()) {
            if arguments.from.is_some() {
                let message = "--from compares two versions of one program; for a corpus, use --since";
                return Err(Failure::Usage(message.to_owned()));
            }
            // A mistyped revision is one mistake, not one for each program.
            if let Some(since) = &programs.since {
                since.ends(&first.path)?;
            }
        }
        Ok(programs)
    }

    /// Those that any of the programs is in. If none is in any, that is an error.
    pub fn languages(&self) -> Result<Vec<&'static Language>, Error> {
        let each: Vec<_> = self.batch.programs.iter().map(language).collect();
        let is_used = |language: &&Language| each.iter().flatten().any(|used| used.name == language.name);
        let languages: Vec<_> = LANGUAGES.iter().filter(is_used).collect();
        match each.into_iter().find_map(Result::err) {
            Some(error) if languages.is_empty() => Err(error),
            _ => Ok(languages),
        }
    }

    pub fn open(&self, found: &Found, needs_journal: bool) -> Result<Session, Error> {
        let Arguments { from, scope, .. } = self.arguments;
        language(found)?;
        let journal = Options { keep: Keep::Journal, ..scope.incremental() };
        let (mut session, newer) = match (from, &self.since) {
            (Some(old), _) => {
                (Session::open(Overlay::on_disk(), &find::program_at(old), &journal)?, Overlay::on_disk())
            }
            (_, Some(since)) => {
                let ends = since.ends(&found.path)?;
                (ends.open_older(&found.path, &journal)?, ends.newer())
            }
            _ => {
                let options = if needs_journal { journal } else { scope.once() };
                return Session::open(Overlay::on_disk(), &found.path, &options);
            }
        };
        session.move_to(newer, &found.path);
        session.apply()?;
        Ok(session)
    }
}

pub fn language(found: &Found) -> Result<&'static Language, Error> {
    found.error.clone().map_or_else(|| language_of(&Disk, &found.path), Err)
}

/// What `check` gives for each of `languages`, unless it fails for all. Then the mistake that is furthest into the
/// query is told, since that is for the language that the query suits best.
pub fn for_each_language<T>(
    languages: &[&'static Language],
    check: impl Fn(&'static Language) -> Result<T, Mistake>,
) -> Result<BTreeMap<&'static str, Result<T, Mistake>>, Mistake> {
    let checked: BTreeMap<_, _> =
        languages.iter().map(|&language| (language.name, check(language))).collect();
    let mistakes: Option<Vec<&Mistake>> = checked.values().map(|result| result.as_ref().err()).collect();
    match mistakes.and_then(|all| all.into_iter().max_by_key(|mistake| mistake.location.span)) {
        Some(furthest) => Err(furthest.clone()),
        None => Ok(checked),
    }
}

/// A warning, if the program has errors that can cost it facts. One of types leaves all names and constraints in place.
pub fn caveat(session: &Session) -> Option<String> {
    let batches = session.analysis().batches();
    let errors = batches.iter().flat_map(|batch| batch.iter()).filter(|one| one.severity == Severity::Error);
    let errors = errors.filter(|one| !matches!(one.code.class, Class::Type | Class::Pattern)).count();
    (errors > 0).then(|| {
        format!("facts may be missing because of {}, which `retyck check` shows", counted(errors, "error"))
    })
}
