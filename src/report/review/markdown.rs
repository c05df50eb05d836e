//! The telling of a step as Markdown, for a comment on a pull request. A user's text never becomes markup in it.

use super::Account;
use super::digest::{Digest, Entry};
use crate::base::source::Location;
use crate::report::text::{Paths, printable};
use crate::report::why::marks;

pub fn markdown(account: Account<'_>, verbose: bool) -> String {
    let paths = account.report.paths();
    let digest = Digest::new(account, verbose);
    let alarm = digest.alarm.map(|alarm| format!(" **{}**", inline(&alarm))).unwrap_or_default();
    let mut blocks = vec![inline(&digest.headline) + &alarm];
    blocks.extend(account.step.notes.iter().map(|note| format!("> Note: {}", inline(note))));
    for group in &digest.errors {
        blocks.push(format!("### {}", inline(&group.title)));
        let mut lines = Vec::new();
        for (diagnostic, edits) in &group.shown {
            let place = place(paths, &diagnostic.location);
            lines.push(format!(
                "- {place}: {} ({})",
                inline(&diagnostic.message),
                inline(&marks::summary(edits))
            ));
        }
        lines.extend(group.rest.iter().map(|rest| format!("- {}", inline(rest))));
        blocks.push(lines.join("\n"));
    }
    for section in &digest.sections {
        let mut lines = Vec::new();
        list(&mut lines, paths, &section.entries, 0);
        let title = &section.title;
        let list = lines.join("\n");
        blocks.push(if section.is_minor {
            format!("<details>\n<summary>{title}</summary>\n\n{list}\n\n</details>")
        } else {
            format!("### {title}\n\n{list}")
        });
    }
    blocks.extend(digest.standing.as_deref().map(inline));
    blocks.join("\n\n") + "\n"
}

/// `text`, which is meant for a terminal, as a block that is shown as it is.
pub fn verbatim(text: &str) -> String {
    let fence = "`".repeat(longest_run(text).max(2) + 1);
    format!("{fence}text\n{}\n{fence}\n", text.trim_end())
}

fn list(lines: &mut Vec<String>, paths: Paths, entries: &[Entry], depth: usize) {
    for Entry { words, location, details } in entries {
        let place =
            location.as_ref().map(|location| format!(" ({})", place(paths, location))).unwrap_or_default();
        let (words, colon) = words.strip_suffix(':').map_or((&words[..], ""), |words| (words, ":"));
        lines.push(format!("{}- {}{place}{colon}", "  ".repeat(depth), inline(words)));
        list(lines, paths, details, depth + 1);
    }
}

fn place(paths: Paths, location: &Location) -> String {
    let text = printable(&format!("{}:{}", paths.show(location.path()), location.start().line)).into_owned();
    let fence = "`".repeat(longest_run(&text) + 1);
    let padding = if text.starts_with('`') { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}

fn longest_run(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or(0)
}

/// A sentence in which backticks go round code. If they do not pair off plainly, they are the user's, and all is text.
fn inline(sentence: &str) -> String {
    let sentence = printable(sentence);
    if sentence.matches('`').count() % 2 == 1 || longest_run(&sentence) > 1 {
        return escaped(&sentence);
    }
    let pieces = sentence.split('`').enumerate();
    pieces.map(|(index, piece)| if index % 2 == 1 { format!("`{piece}`") } else { escaped(piece) }).collect()
}

fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '\\' | '`' | '*' | '_' | '[' | ']' | '~' | '|' | '$' => escaped.extend(['\\', character]),
            '<' => escaped += "&lt;",
            '&' => escaped += "&amp;",
            // GitHub finds mentions and references after it has undone the escapes, so these are parted from what follows.
            '@' | '#' => escaped.extend([character, '\u{200B}']),
            _ => escaped.push(character),
        }
    }
    escaped
}
