//! The commands that describe retyck itself: `explain`, `completions` and `man`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use super::output::{Failure, Output};
use super::{CommandLine, Status};
use crate::base::diagnostic::{Code, codes::SHARED};
use crate::lang::LANGUAGES;
use crate::report::error_pages::{self, PAGES};
use crate::report::page::Style;

#[derive(Args)]
#[command(after_help = "Examples:\n  retyck explain mismatch\n  retyck explain             List every code")]
pub struct Explain {
    /// The code in an error's brackets, as in error[mismatch]
    code: Option<String>,
}

pub fn explain(Explain { code }: Explain, output: &Output) -> Result<Status, Failure> {
    let text = match code {
        Some(code) => {
            let unknown =
                || Failure::Usage(format!("there is no error code `{code}`; `retyck explain` lists them"));
            let bare = code.split_once('[').map_or(&*code, |(_, inside)| inside.trim_end_matches([']', ':']));
            let markdown = error_pages::page(bare).ok_or_else(unknown)?;
            output.drawn(|page| error_pages::draw(page, markdown))
        }
        None => output.drawn(|page| {
            let width = PAGES.iter().map(|(code, _)| code.len()).max().unwrap_or(0);
            let own = LANGUAGES.iter().map(|language| (language.name, language.codes));
            for (heading, codes) in
                [("any language", SHARED)].into_iter().chain(own).filter(|(_, codes)| !codes.is_empty())
            {
                page.styled(Style::Strong, format!("In {heading}:")).end();
                for Code { name, .. } in codes {
                    page.plain(format!("  {name:width$}  "))
                        .plain(error_pages::page(name).map_or("", error_pages::title))
                        .end();
                }
            }
        }),
    };
    output.write(&text).map(|()| Status::Clean)
}

#[derive(Args)]
#[command(
    after_help = "Example:\n  retyck completions bash > ~/.local/share/bash-completion/completions/retyck"
)]
pub struct Completions {
    /// The shell to complete for
    shell: Shell,
}

pub fn completions(Completions { shell }: Completions, output: &Output) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "retyck", &mut script);
    output.write(&String::from_utf8_lossy(&script)).map(|()| Status::Clean)
}

#[derive(Args)]
#[command(
    after_help = "Examples:\n  retyck man > ~/.local/share/man/man1/retyck.1\n  retyck man why | man -l -"
)]
pub struct Manual {
    /// The command whose page to print [default: retyck itself]
    command: Option<String>,
}

pub fn man(Manual { command }: Manual, output: &Output) -> Result<Status, Failure> {
    let mut whole = CommandLine::command().disable_help_subcommand(true);
    whole.build();
    let subject = match command {
        Some(name) => {
            whole.find_subcommand(&name).ok_or(Failure::Usage(format!("there is no command `{name}`")))?
        }
        None => &whole,
    };
    let mut roff = Vec::new();
    Man::new(subject.clone())
        .source(whole.render_version().trim_end())
        .render(&mut roff)
        .map_err(Failure::Output)?;
    output.write(&String::from_utf8_lossy(&roff)).map(|()| Status::Clean)
}
