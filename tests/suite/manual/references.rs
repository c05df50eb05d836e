//! The pages, files, tests, flags and relations that the manual names exist, and it leaves none out.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{code_below, pages};
use crate::support::{assert_none, files_below, items, read, retyck, root, text};

/// A page without its fenced blocks.
fn prose(page: &Path) -> String {
    read(page).split("\n```").step_by(2).collect()
}

fn links(page: &Path) -> Vec<String> {
    prose(page).split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0.to_owned())).collect()
}

/// The anchor that GitHub gives each heading.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|next: char| !next.is_alphanumeric() && next != '-', "")
    };
    prose(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut complaints = Vec::new();
    for page in pages() {
        for link in links(&page).iter().filter(|link| !link.starts_with("https://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = root().join(if file.is_empty() { page.clone() } else { page.with_file_name(file) });
            if !target.exists() || !(anchor.is_empty() || anchors(&target).iter().any(|own| own == anchor)) {
                complaints.push(format!("{}: {link} leads nowhere", page.display()));
            }
        }
    }
    assert_none(complaints);
}

#[test]
fn the_readme_links_to_every_page() {
    let linked: Vec<PathBuf> = links(Path::new("README.md")).iter().map(PathBuf::from).collect();
    let topics = pages().into_iter().filter(|page| page.parent() == Some(Path::new("docs")));
    let unlinked = topics.filter(|page| !linked.contains(page));
    assert_none(unlinked.map(|page| format!("{} is not in the README", page.display())));
}

#[test]
fn the_rust_files_and_the_tests_that_a_page_names_exist() {
    let folders = ["src", "rules", "tests", "benches", "examples"];
    let files: Vec<PathBuf> = folders.iter().flat_map(|folder| files_below(&root().join(folder))).collect();
    let code = folders.map(code_below).concat();
    let is_gone = |span: &&str| {
        let name = span.rsplit("::").next().unwrap();
        // Only a test's name is a whole sentence.
        let is_test = name.matches('_').count() >= 3
            && name.chars().all(|next| matches!(next, 'a'..='z' | '0'..='9' | '_'));
        (is_test && !code.contains(&format!("fn {name}(")))
            || (span.ends_with(".rs") && !files.iter().any(|file| file.ends_with(span)))
    };
    let mut complaints = Vec::new();
    for page in pages() {
        let prose = prose(&page);
        let gone = prose.lines().flat_map(|line| line.split('`').skip(1).step_by(2)).filter(is_gone);
        complaints.extend(gone.map(|span| format!("{}: there is no `{span}`", page.display())));
    }
    assert_none(complaints);
}

/// The long flags in `text`.
fn flags(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(|next: char| !next.is_alphanumeric() && next != '-');
    words.filter(|word| word.starts_with("--") && !word.ends_with('-')).map(str::to_owned)
}

#[test]
fn the_page_on_the_command_line_names_exactly_the_flags_that_there_are() {
    // A script of completions has every flag of every command, and no prose.
    let real: BTreeSet<String> = flags(&retyck(root(), ["completions", "bash"]).stdout).collect();
    let named: BTreeSet<String> = flags(&read("docs/cli.md")).collect();
    assert!(real.contains("--since"));
    let missing = real.difference(&named).map(|flag| format!("{flag} is not in docs/cli.md"));
    assert_none(missing.chain(named.difference(&real).map(|flag| format!("no command takes {flag}"))));
}

/// `page` with the table of each topic of relations as the schema has it. It is the first under a heading of that title.
pub fn with_relations(page: &str) -> String {
    const HEADER: &str = "| Relation | Says |\n|---|---|\n";
    let mut page = page.to_owned();
    let relations = retyck(root(), ["query", "--relations", "--format=json"]).json_lines();
    for topic in relations.chunk_by(|left, right| left["topic"] == right["topic"]) {
        let row = |relation: &Value| {
            let columns: Vec<&str> = items(&relation["columns"]).iter().map(text).collect();
            format!(
                "| `{}({})` | {} |\n",
                text(&relation["name"]),
                columns.join(", "),
                text(&relation["says"])
            )
        };
        let heading = format!("### {}\n", text(&topic[0]["topic"]));
        let heading = page.find(&heading).unwrap_or_else(|| panic!("the page has no {heading}"));
        let start = heading + page[heading..].find(HEADER).unwrap() + HEADER.len();
        let old: usize =
            page[start..].split_inclusive('\n').take_while(|line| line.starts_with('|')).map(str::len).sum();
        page.replace_range(start..start + old, &topic.iter().map(row).collect::<String>());
    }
    page
}
