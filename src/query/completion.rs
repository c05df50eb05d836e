//! What could be written next in a query.

use super::check::find_relation;
use super::syntax::{Function, Script, TextTest, is_in_name};
use crate::lang::Language;
use crate::session::facts::topics;

/// Where the last word of `before` starts, and the texts that could replace it: columns between the brackets of one of
/// retyck's relations, and relations elsewhere. `script` has the rules so far.
pub fn completions(before: &str, script: &Script, languages: &[&Language]) -> (usize, Vec<String>) {
    let start = before.trim_end_matches(is_in_name).len();
    let mut found: Vec<String> = match surroundings(&before[..start]) {
        Surroundings::Text => Vec::new(),
        Surroundings::Arguments(open) => columns(&before[..open], &before[open..start], languages),
        Surroundings::Goals => {
            let given =
                languages.iter().flat_map(|language| topics(language)).flat_map(|topic| topic.relations);
            let own = script.rules.iter().map(|rule| rule.head.name.text());
            let names =
                given.map(|schema| schema.name).chain(TextTest::ALL.iter().map(|test| test.spelling()));
            let names = own.chain(names.map(|name| -> &str { name })).map(|name| format!("{name}("));
            names.chain(Function::ALL.iter().map(|function| format!("{} {{", function.spelling()))).collect()
        }
    };
    found.retain(|text| text.starts_with(&before[start..]));
    found.sort();
    found.dedup();
    (start, found)
}

enum Surroundings {
    Goals,
    /// After the bracket at this offset.
    Arguments(usize),
    /// Within quotes, or a comment.
    Text,
}

fn surroundings(before: &str) -> Surroundings {
    let mut open = Vec::new();
    let mut characters = before.char_indices();
    while let Some((offset, character)) = characters.next() {
        match character {
            '(' => open.push(offset),
            ')' => _ = open.pop(),
            '"' | '%' => {
                let closer = if character == '"' { '"' } else { '\n' };
                loop {
                    match characters.next() {
                        None => return Surroundings::Text,
                        Some((_, '\\')) if closer == '"' => _ = characters.next(),
                        Some((_, next)) if next == closer => break,
                        Some(_) => {}
                    }
                }
            }
            _ => {}
        }
    }
    open.last().map_or(Surroundings::Goals, |&offset| Surroundings::Arguments(offset))
}

/// The columns that `arguments` lacks, of the relation whose name `before` ends with.
fn columns(before: &str, arguments: &str, languages: &[&Language]) -> Vec<String> {
    if !arguments.trim_end().ends_with(['(', ',']) {
        return Vec::new();
    }
    let name = &before[before.trim_end_matches(is_in_name).len()..];
    let named: Vec<&str> =
        arguments.split(['(', ',']).filter_map(|argument| Some(argument.split_once(':')?.0.trim())).collect();
    let schemas = languages.iter().filter_map(|language| find_relation(language, name));
    let columns = schemas.flat_map(|(_, schema)| schema.column_names());
    columns.filter(|column| !named.contains(column)).map(|column| format!("{column}: ")).collect()
}
