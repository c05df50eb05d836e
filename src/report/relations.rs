//! What a query can be about, and the queries that have names.

use serde_json::json;

use super::page::{Page, Style};
use crate::analysis::relation::{Schema, Topic};
use crate::base::source::Source;
use crate::base::wording::listed;
use crate::lang::Language;
use crate::query::{self, Literal, named};
use crate::session::facts::topics;

/// Each topic of `languages` once, with those of them that have it.
fn shared(languages: &[&'static Language]) -> Vec<(&'static Topic, Vec<&'static str>)> {
    let mut found: Vec<(&Topic, Vec<&str>)> = Vec::new();
    for language in languages {
        for topic in topics(language) {
            match found.iter_mut().find(|(known, _)| known.title == topic.title) {
                Some((_, names)) => names.push(language.name),
                None => found.push((topic, vec![language.name])),
            }
        }
    }
    found
}

fn heading(schema: &Schema) -> String {
    format!("{}({})", schema.name, schema.column_names().collect::<Vec<_>>().join(", "))
}

pub fn human(page: &mut Page, languages: &[&'static Language]) {
    for (topic, names) in shared(languages) {
        page.styled(Style::Strong, topic.title);
        if languages.len() > 1 {
            page.styled(
                Style::Faint,
                format!(" (in {})", listed(names.into_iter().map(str::to_owned), usize::MAX)),
            );
        }
        page.end();
        for schema in topic.relations {
            page.plain("  ").plain(heading(schema)).end();
            page.plain("      ").styled(Style::Faint, without_links(schema.says())).end();
        }
        page.end();
    }
}

pub fn short(page: &mut Page, languages: &[&'static Language]) {
    for schema in shared(languages).into_iter().flat_map(|(topic, _)| topic.relations) {
        page.plain(heading(schema)).end();
    }
}

/// A line for each relation.
pub fn json(languages: &[&'static Language]) -> String {
    let mut lines = String::new();
    for (topic, names) in shared(languages) {
        for schema in topic.relations {
            let columns: Vec<&str> = schema.column_names().collect();
            let line = json!({"name": schema.name, "columns": columns, "says": schema.says(), "topic": topic.title, "languages": names});
            lines += &format!("{line}\n");
        }
    }
    lines
}

/// A terminal cannot follow `[text](target)`, so only the text is left.
fn without_links(markdown: &str) -> String {
    let Some((before, rest)) = markdown.split_once("](") else { return markdown.to_owned() };
    let after = rest.split_once(')').map_or("", |(_, after)| after);
    before.replace('[', "") + &without_links(after)
}

/// Each named query as it is called for, and what it finds. A parameter in brackets has that value unless it is set.
pub fn named(page: &mut Page) {
    for one in named::ALL {
        page.styled(Style::Strong, one.name);
        let script = query::parse(&Source::new(one.name, one.text)).expect("a test has read it");
        for name in script.parameter_names() {
            page.plain(match script.setting(name) {
                Some(Literal::Number(number)) => format!(" [--set {name}={number}]"),
                Some(Literal::Text(text)) => format!(" [--set {name}={text}]"),
                None => format!(" --set {name}=…"),
            });
        }
        page.end().plain("    ").plain(named::title(one.text).unwrap_or_default()).end();
    }
}
