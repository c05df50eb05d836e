//! The pages of `docs/errors/`, which the build script puts into the binary.

use super::page::{Page, Style};

/// Each code with its page, in the order of the codes.
pub const PAGES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/pages.rs"));

pub fn page(code: &str) -> Option<&'static str> {
    PAGES.iter().find(|(name, _)| name.eq_ignore_ascii_case(code)).map(|(_, page)| *page)
}

pub fn title(page: &str) -> &str {
    page.lines().next().unwrap_or_default().trim_start_matches(['#', ' '])
}

/// A page for a terminal: headings stand out, and examples are indented instead of fenced.
pub fn draw(page: &mut Page, markdown: &str) {
    let mut is_example = false;
    let mut follows_file = false;
    for line in markdown.lines() {
        if let Some(info) = line.strip_prefix("```") {
            is_example = !is_example;
            if is_example {
                let file = info.split_once(" file ").map(|(_, file)| file);
                if let Some(file) =
                    file.or(Some("Main.elm").filter(|_| follows_file && info.starts_with("elm")))
                {
                    page.styled(Style::Faint, format!("  In {file}:")).end();
                }
                follows_file = file.is_some();
            }
        } else if is_example {
            page.plain(format!("    {}", line.replace('\t', "    ")).trim_end()).end();
        } else if line.starts_with('#') {
            page.styled(Style::Strong, title(line)).end();
        } else {
            page.plain(line).end();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use crate::base::diagnostic::codes::SHARED;
    use crate::lang::LANGUAGES;

    #[test]
    fn codes_and_pages_match_one_to_one() {
        let codes = || SHARED.iter().chain(LANGUAGES.iter().flat_map(|language| language.codes));
        let names: BTreeSet<&str> = codes().map(|code| code.name).collect();
        let pages: BTreeSet<&str> = super::PAGES.iter().map(|(name, _)| *name).collect();
        let unmatched: Vec<_> = names.symmetric_difference(&pages).collect();
        assert!(
            unmatched.is_empty(),
            "these are a code without a page, or a page without a code: {unmatched:?}"
        );
        let classed: BTreeSet<_> = codes().map(|code| (code.name, code.class)).collect();
        assert_eq!(classed.len(), names.len(), "two languages give one code different classes");
    }
}
