//! `why --if` and `why --without` say what making the edit would.

use std::path::{Path, PathBuf};
use std::{env, fs};

use serde_json::Value;

use crate::support::{Ran, Scratch, items, retyck, root, text};

const MAIN: &str = "module Main exposing (..)

import Shop exposing (Size(..))


{-| Twice the price.
-}
double item =
    Shop.price item * 2


label =
    String.fromInt (double { cost = 1, size = Small })


price =
    Large
";

const SHOP: &str = "module Shop exposing (Item, Size(..), price)


type Size
    = Small
    | Large


type alias Item =
    { cost : Int, size : Size }


price : Item -> Int
price item =
    item.cost
";

const GLIDE: &str =
    "Declare price :: num\nDefine other -> 1\nDefine price -> 1\nDefine total -> price + other\n";

fn shop() -> Scratch {
    Scratch::new(&[("Main.elm", MAIN), ("Shop.elm", SHOP), ("a.glide", GLIDE)])
}

fn why(scratch: &Scratch, arguments: &[&str]) -> Ran {
    retyck(scratch.path(), ["why"].iter().chain(arguments))
}

#[test]
fn errors_come_at_the_lines_of_the_real_files_and_no_file_is_touched() {
    let scratch = shop();
    for (arguments, expected) in [
        (
            &["Main.elm", "--if", "Shop.price : Item -> Float"][..],
            &["Main.elm:13 mismatch", "Shop.elm:15 mismatch"][..],
        ),
        (
            &["Main.elm", "--if", "double : Shop.Item -> Float"],
            &["Main.elm:9 mismatch", "Main.elm:13 mismatch"],
        ),
        (
            &["Main.elm", "--if", "double item =\n    let\n        a = 'a'\n    in\n    a"],
            &["Main.elm:13 mismatch"],
        ),
        (&["Main.elm", "--if", "type alias Item = { cost : Int }"], &["Main.elm:13 mismatch"]),
        (&["Main.elm", "--if", "Shop.price : Item -> Int\nShop.price _ = 0"], &[]),
        (&["Main.elm", "--without", "double"], &["Main.elm:13 undefined"]),
        (&["Main.elm", "--without", "Shop.price"], &["Main.elm:9 undefined"]),
        (&["Main.elm", "--without", "Shop.price", "--without", "Item"], &["Main.elm:9 undefined"]),
        (&["Main.elm", "--without", "Small"], &["Main.elm:13 undefined"]),
        (&["Main.elm", "--without", "Large", "--without", "label"], &["Main.elm:17 undefined"]),
        (&["a.glide", "--if", "price : bool"], &["a.glide:3 mismatch", "a.glide:4 mismatch"]),
        (&["a.glide", "--if", "other :: [num]"], &["a.glide:2 mismatch", "a.glide:4 mismatch"]),
        (&["a.glide", "--if", "Define other -> True"], &["a.glide:4 mismatch"]),
        (&["a.glide", "--without", "price"], &["a.glide:4 undefined"]),
    ] {
        let ran = why(&scratch, &[arguments, &["--format=json"]].concat());
        let answer = ran.json();
        let place =
            |error: &Value| format!("{}:{} {}", text(&error["file"]), error["line"], text(&error["code"]));
        assert_eq!(
            items(&answer["diagnostics"]).iter().map(place).collect::<Vec<_>>(),
            expected,
            "{arguments:?}"
        );
        assert_eq!((ran.status, items(&answer["new_errors"]).len()), (0, expected.len()));
    }
    for (file, text) in [("Main.elm", MAIN), ("Shop.elm", SHOP), ("a.glide", GLIDE)] {
        assert_eq!(fs::read_to_string(scratch.path().join(file)).unwrap(), text);
    }
}

#[test]
fn a_question_about_one_place_goes_by_the_real_lines_too() {
    let answer =
        why(&shop(), &["Main.elm", "--without", "double", "--at", "Main.elm:13:21", "--format=json"]).json();
    let [redone] = items(&answer["obsolete"]) else { panic!("{answer}") };
    assert_eq!((text(&redone["atom"]), &redone["line"]), ("double", &Value::from(13)));
}

#[test]
fn what_cannot_be_supposed_is_refused_with_the_cause() {
    let scratch = shop();
    for (arguments, cause) in [
        (&["Main.elm", "--without", "price"][..], "`Main.price` and `Shop.price`; say which"),
        (&["Main.elm", "--without", "List.map"], "declares no `List.map`"),
        (&["Main.elm", "--if", "double : Int ->"], "syntax error"),
        (&["Main.elm", "--if", "double x = (x"], "syntax error"),
        (&["Main.elm", "--if", "double"], "syntax error"),
        (&["Main.elm", "--if", ""], "neither `NAME : TYPE` nor a declaration"),
        (&["Main.elm", "--if", "Small : Int"], "is a constructor"),
        (&["Main.elm", "--if", "double : Int", "--without", "double"], "supposed twice"),
        (&["Main.elm", "Main.elm", "--without", "double"], "takes one program"),
        (&["a.glide", "--if", "price : num ->"], "syntax error"),
        (&["a.glide", "--if", "1 + 1"], "neither `NAME : TYPE` nor a declaration"),
        (&["a.glide", "--if", "Define new -> 1"], "declares no `new`"),
    ] {
        let ran = why(&scratch, arguments);
        assert!(ran.status == 2 && ran.stderr.contains(cause), "{arguments:?}: {ran:?}");
    }
}

/// In the example, or in each project that `RETYCK_PROJECTS` lists. The edits are made here by lines, with no parser.
#[test]
fn a_random_supposed_edit_gives_the_errors_that_making_it_does() {
    let listed =
        env::var_os("RETYCK_PROJECTS").map(|projects| env::split_paths(&projects).collect::<Vec<_>>());
    let edits = if listed.is_some() { 60 } else { 12 };
    let mut tally = [0, 0];
    for project in listed.unwrap_or_else(|| vec![root().join("examples/elm")]) {
        let scratch = Scratch::new(&[]);
        scratch.copy(&project);
        let program =
            Program { scratch, path: if project.join("elm.json").exists() { "." } else { "Main.elm" } };
        let definitions = items(&program.run(&["types"]).json()["definitions"]).to_vec();
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..edits {
            tally[0] += 1;
            tally[1] += program.compare(random.choice(&definitions).unwrap(), &mut random);
        }
    }
    println!("{} edits, {} errors elsewhere", tally[0], tally[1]);
    assert!(tally[1] > 0);
}

struct Program {
    scratch: Scratch,
    path: &'static str,
}

impl Program {
    fn run(&self, arguments: &[&str]) -> Ran {
        let home =
            env::var("ELM_HOME").ok().filter(|_| self.path == ".").map(|home| format!("--elm-home={home}"));
        retyck(
            self.scratch.path(),
            arguments.iter().copied().chain([self.path, "--format=json"]).chain(home.as_deref()),
        )
    }

    /// Supposes an edit near `definition` and then makes it. Returns how many errors it brings outside its declaration.
    fn compare(&self, definition: &Value, random: &mut fastrand::Rng) -> usize {
        const TYPES: [&str; 5] =
            ["Int", "String -> Bool", "a -> a", "List a -> b -> ( a, b )", "{ x : Int } -> Float"];
        let file = PathBuf::from(text(&definition["file"]));
        let real = fs::read_to_string(self.scratch.path().join(&file)).unwrap();
        let lines: Vec<&str> = real.split_inclusive('\n').collect();
        let starts_declaration =
            |line: &usize| lines[*line].starts_with(|first: char| !first.is_whitespace());
        let ty = random.choice(TYPES).unwrap();

        let mut name = text(&definition["name"]).to_owned();
        let mut head = definition["line"].as_u64().unwrap() as usize - 1;
        let aliases: Vec<usize> =
            (0..lines.len()).filter(|&line| lines[line].starts_with("type alias ")).collect();
        let kind = random.usize(..if aliases.is_empty() { 3 } else { 4 });
        if kind == 3 || lines[head].starts_with("port ") {
            let Some(&alias) = random.choice(&aliases) else { return 0 };
            head = alias;
            name = lines[head].split_whitespace().nth(2).unwrap().to_owned();
        }
        let end = (head + 1..lines.len()).find(starts_declaration).unwrap_or(lines.len());
        let above = (0..head).rev().find(starts_declaration);
        let start = above.filter(|&line| lines[line].starts_with(&format!("{name} :"))).unwrap_or(head);
        let module = text(&definition["module"]);
        let (flag, supposed, replaced, written) = match kind {
            _ if name.starts_with(char::is_uppercase) => {
                let declaration = "type alias # = { only : Int }";
                (
                    "--if",
                    declaration.replace('#', &format!("{module}.{name}")),
                    start..end,
                    declaration.replace('#', &name),
                )
            }
            0 => ("--if", format!("{module}.{name} : {ty}"), start..head, format!("{name} : {ty}")),
            1 => (
                "--if",
                format!("{module}.{name} x =\n    [ x ]"),
                start..end,
                format!("{name} x =\n    [ x ]"),
            ),
            _ => {
                let is_documented = start > 0 && lines[start - 1].trim_end().ends_with("-}");
                let doc =
                    (0..start).rev().find(|&line| lines[line].starts_with("{-")).filter(|_| is_documented);
                ("--without", format!("{module}.{name}"), doc.unwrap_or(start)..end, String::new())
            }
        };

        let answer = self.run(&["why", flag, &supposed]);
        // What looked like an alias may be an example in a comment.
        if answer.stderr.contains("declares no type") {
            return 0;
        }
        let outside = |ran: &Ran| self.errors_outside(ran, module, &name);
        let foretold = outside(&answer);
        let edited =
            format!("{}{written}\n{}", lines[..replaced.start].concat(), lines[replaced.end..].concat());
        let edited = if flag == "--without" { unexposed(&edited, &name) } else { edited };
        self.scratch.write(file.to_str().unwrap(), edited);
        let found = outside(&self.run(&["check"]));
        self.scratch.write(file.to_str().unwrap(), &real);
        assert_eq!(foretold, found, "{flag} {supposed}");
        found.len()
    }

    /// Each error that is not in `name`, with the line that it points at in the files as they now are.
    fn errors_outside(&self, ran: &Ran, module: &str, name: &str) -> Vec<String> {
        let describe = |error: &Value| {
            let source =
                fs::read_to_string(self.scratch.path().join(Path::new(text(&error["file"])))).unwrap();
            let line = source.lines().nth(error["line"].as_u64().unwrap() as usize - 1).unwrap_or_default();
            format!("{} {} {} {line}", error["file"], error["column"], error["message"])
        };
        let answer = ran.json();
        let errors = items(&answer["diagnostics"]).iter();
        errors
            .filter(|error| error["module"] != module || error["definition"] != name)
            .map(describe)
            .collect()
    }
}

/// `text` without `name` in the list of its first line, however many lines that takes.
fn unexposed(text: &str, name: &str) -> String {
    let start = text.find("exposing").and_then(|word| Some(word + text[word..].find('(')? + 1)).unwrap();
    let end = start + text[start..].replace("(..)", "....").find(')').unwrap();
    let kept: Vec<&str> = text[start..end].split(',').filter(|exposed| exposed.trim() != name).collect();
    if kept.is_empty() {
        text.to_owned()
    } else {
        format!("{}{}{}", &text[..start], kept.join(","), &text[end..])
    }
}
