//! The markers that only CPL's corpus has: `becomes:`, `prints:`, `approximations of NAME:` and `class of NAME:`.

use std::path::Path;

use super::{rows, unchecked};
use crate::analysis::Analysis;
use crate::base::files::{Disk, Files};
use crate::lang::cpl::lexer::without_comment;
use crate::pipeline::{Checker, Version};

#[test]
fn transfers_approximations_and_classes_are_as_marked() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/cpl");
    let folders = Disk.list(&corpus).unwrap().into_iter().filter_map(|(folder, _)| Disk.list(&folder).ok());
    let mut claims = 0;
    for (path, _) in folders.flatten().filter(|(path, _)| path.extension().is_some_and(|end| end == "cpl")) {
        let mut checker = unchecked();
        checker.update(Version { files: &Disk, path: &path, changed: None }).unwrap();
        let printed = checker.with_transfers().unwrap();
        let column = |relation, name: &str, column: usize| {
            let about = rows(&checker, relation).into_iter().filter(|row| row[0] == name);
            let mut cells: Vec<String> = about.map(|row| row[column].clone()).collect();
            cells.dedup();
            cells.join("; ")
        };
        for (line, becomes) in Disk.source(&path).unwrap().text().lines().zip(printed.lines()) {
            let marker = line.split_once("|| ").and_then(|(_, marker)| marker.split_once(": "));
            let Some((marker, claimed)) = marker else { continue };
            let found = match marker.split_once(" of ") {
                Some(("approximations", name)) => column("approximation", name, 2),
                Some(("class", name)) => column("declares", name, 3),
                None if marker == "becomes" => without_comment(becomes).trim().to_owned(),
                None if marker == "prints" => {
                    let mut comments = printed.lines().filter_map(|line| line.rsplit_once("|| "));
                    comments.find(|(_, comment)| *comment == claimed).unwrap_or_default().1.to_owned()
                }
                _ => continue,
            };
            assert_eq!(found, claimed, "in {}:\n{printed}", path.display());
            claims += 1;
        }
    }
    assert!(claims > 40, "only {claims} markers were found");
}
