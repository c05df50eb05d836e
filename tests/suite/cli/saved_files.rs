//! Files as people save them give the result of the clean file, or a message that names the cause.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::GOOD;
use crate::corpus::cases;
use crate::support::{Scratch, items, read, retyck, text};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
}

/// Each way of saving `text`, and whether the Elm compiler accepts it.
fn variants(text: &str) -> [(&'static str, Vec<u8>, bool); 8] {
    let crlf = text.replace('\n', "\r\n");
    [
        ("CRLF", crlf.clone().into(), true),
        ("no final newline", text.trim_end().into(), true),
        ("trailing blanks", text.replace('\n', "  \n").into(), true),
        ("blank lines at the end", format!("{text}\n \n\n").into(), true),
        ("CR", text.replace('\n', "\r").into(), false),
        ("a byte-order mark", format!("\u{FEFF}{text}").into(), false),
        ("UTF-16 LE", utf16(&crlf, u16::to_le_bytes), false),
        ("UTF-16 BE", utf16(text, u16::to_be_bytes), false),
    ]
}

#[test]
fn every_language_reads_every_way_of_saving() {
    // Of each language, the longest few cases of one file whose text is well formed.
    let mut samples: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for case in cases().iter().filter(|case| case.files == [case.path.clone()]) {
        let extension = case.path.extension().unwrap().to_str().unwrap().to_owned();
        samples
            .entry(extension)
            .or_default()
            .extend(Some(read(&case.path)).filter(|text| !text.contains(": syntax")));
    }
    samples.par_iter_mut().for_each(|(extension, texts)| {
        texts.sort_by_key(|text| std::cmp::Reverse(text.len()));
        let (scratch, file) = (Scratch::new(&[]), format!("Main.{extension}"));
        let result = |bytes: &[u8]| {
            scratch.write(&file, bytes);
            scratch.run(&format!("types --format=json {file}")).json()
        };
        for source in texts.iter().take(3) {
            let clean = result(source.as_bytes());
            for (variant, bytes, elm_accepts) in variants(source) {
                let found = result(&bytes);
                if extension != "elm" || elm_accepts {
                    assert_eq!(found, clean, "{variant} of:\n{source}");
                } else {
                    assert!(
                        items(&found["diagnostics"]).iter().any(|one| one["code"] == "encoding"),
                        "{variant}: {found}"
                    );
                }
            }
        }
    });
}

#[test]
fn latin_1_is_one_column_a_letter_but_elm_rejects_it() {
    let scratch = Scratch::new(&[]);
    scratch.write("a.glide", b"-- caf\xE9\nDefine a -> (\"\xFC\xDF\", nowhere)\n");
    scratch.write("Main.elm", b"module Main exposing (..)\r\n\r\n-- caf\xE9\r\na = 1\r\n");
    assert!(scratch.run("check --format=short a.glide").stdout.starts_with("a.glide:2:20: error[undefined]"));
    assert!(scratch.run("check --format=short Main.elm").stdout.starts_with("Main.elm:3:7: error[encoding]"));
}

#[test]
fn an_empty_file_is_a_program_except_in_elm() {
    for (extension, status) in [("glide", 0), ("b", 0), ("abc", 0), ("cpl", 0), ("levy", 0), ("elm", 1)] {
        let ran = Scratch::new(&[(&format!("Main.{extension}"), "")]).run("check");
        assert_eq!(ran.status, status, "{extension}: {ran:?}");
    }
}

#[test]
fn names_may_have_spaces_accents_and_upper_case_extensions() {
    let scratch = Scratch::new(&[("my földer/Größe 1.GLIDE", GOOD)]);
    for given in [".", "my földer/Größe 1.GLIDE"] {
        let result = retyck(scratch.path(), ["types", "--format=json", given]).json();
        assert_eq!(
            (text(&result["path"]), items(&result["definitions"]).len()),
            ("my földer/Größe 1.GLIDE", 2)
        );
    }
}

#[test]
fn a_file_over_the_size_limit_is_one_error_and_the_rest_is_checked() {
    let scratch = Scratch::new(&[("small.glide", GOOD)]);
    std::fs::File::create(scratch.path().join("huge.glide")).unwrap().set_len((64 << 20) + 1).unwrap();
    let ran = scratch.run("check huge.glide small.glide --format=json");
    let results = ran.json_lines();
    assert_eq!((ran.status, text(&results[0]["diagnostics"][0]["class"])), (1, "limit"));
    assert_eq!(results[1]["path"], "small.glide");
}

#[test]
fn an_error_about_letters_in_an_unknown_code_page_says_so() {
    let scratch = Scratch::new(&[]);
    scratch.write("a.glide", b"Define a -> \xC1\xE0\xEB\xE8\n");
    assert!(scratch.run("check --format=short").stdout.ends_with("was read as Latin-1; save it as UTF-8)\n"));
}

#[test]
fn a_manifest_is_refused_where_the_elm_compiler_refuses_it() {
    let scratch = crate::make::project(&[("Main", "a = 1")]);
    let manifest = read(scratch.path().join("elm.json"));
    for (variant, bytes, elm_accepts) in
        variants(&manifest).into_iter().filter(|(variant, ..)| *variant != "CR")
    {
        scratch.write("elm.json", bytes);
        let ran = scratch.run("check --elm-home=home");
        let verdict = (ran.status, ran.stderr.contains("which Elm does not accept"));
        assert_eq!(verdict, if elm_accepts { (0, false) } else { (2, true) }, "{variant}: {ran:?}");
    }
}

#[test]
fn a_stray_character_that_cannot_be_seen_is_named() {
    for (file, program) in [
        ("Main.elm", "module Main exposing (..)\nx = \u{200B}1"),
        ("a.glide", "Define x -> \u{200B}1"),
        ("a.b", "PUT \u{200B}1 IN x"),
        ("a.cpl", "let x = \u{200B}1"),
        ("a.levy", "module A { proc f() : \u{200B}int }"),
    ] {
        let ran = Scratch::new(&[(file, program)]).run(&format!("check --format short {file}"));
        assert!(ran.status == 1 && ran.stdout.contains("the character U+200B"), "{}", ran.stdout);
    }
}
