//! Random programs with dead and live code of each kind planted in them. `unused` must find exactly the dead.
//!
//! A program is made of the pieces in `planted.txt`, spread over modules that import each other in random ways. A piece
//! is alive by construction: a live one is called by `main` or by another live one, and no live one calls a dead one.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use fastrand::Rng;
use rayon::prelude::*;
use serde_json::json;

use super::random::{FOLDER, HOME, application};
use crate::analysis::usage::Sort;
use crate::base::files::Overlay;
use crate::base::threads;
use crate::lang::Options;
use crate::lang::testing::share;
use crate::session::Session;
use crate::unused::{self, Settings, Unused, fix};

const QUICK_PROGRAMS: usize = 60;
const MODULES: [&str; 4] = ["Main", "One", "Two.Deep", "Three"];

const KEPT: &str = "module Kept exposing (..)
keep : a -> a
keep x = if List.length [ x ] == 1 then x else x
same : a -> a -> Bool
same x y = alike [ x ] [ y ]
alike : List b -> List b -> Bool
alike x y = x == y
configure : { r | theirs : Int } -> Int
configure _ = 0
";

#[test]
fn exactly_the_planted_dead_code_is_found_and_fixing_leaves_the_live() {
    let seeds = 0..share(QUICK_PROGRAMS) as u64;
    let found: Vec<BTreeSet<String>> = threads::run(|| seeds.into_par_iter().map(run).collect());
    let kinds: BTreeSet<&str> = found.iter().flatten().filter_map(|found| found.split(' ').next()).collect();
    assert_eq!(kinds.len(), 11, "only these kinds were planted: {kinds:?}");
}

struct Piece {
    module: usize,
    is_alive: bool,
    /// What is dead in it if it is alive, and its text.
    dead: String,
    text: String,
    callees: Vec<usize>,
}

fn pieces(random: &mut Rng) -> Vec<Piece> {
    let templates: Vec<&str> = include_str!("planted.txt").split("\n===").skip(1).collect();
    let mut pieces: Vec<Piece> = Vec::new();
    for number in 0..random.usize(2..16) {
        let template = templates[random.usize(..templates.len())].replace('%', &number.to_string());
        let (dead, text) = template.split_once('\n').unwrap();
        let caller = random.usize(..=number).checked_sub(1).filter(|_| random.u8(..8) > 0);
        let module = if number == 0 {
            0
        } else {
            random.usize(caller.map_or(0, |caller| pieces[caller].module)..MODULES.len())
        };
        let is_alive = caller.map_or(number == 0, |caller| pieces[caller].is_alive);
        caller.into_iter().for_each(|caller| pieces[caller].callees.push(number));
        pieces.push(Piece {
            module,
            is_alive,
            dead: dead.to_owned(),
            text: text.to_owned(),
            callees: Vec::new(),
        });
    }
    for _ in 0..pieces.len() {
        let [caller, callee] = [(); 2].map(|()| random.usize(..pieces.len()));
        if pieces[caller].module <= pieces[callee].module
            && (pieces[callee].is_alive || !pieces[caller].is_alive)
        {
            pieces[caller].callees.push(callee);
        }
    }
    pieces
}

/// The text of module number `own`. What is dead in it is added to `dead`.
fn module(own: usize, pieces: &[Piece], random: &mut Rng, dead: &mut BTreeSet<String>) -> String {
    let members = || pieces.iter().enumerate().filter(|(_, piece)| piece.module == own);
    let mut found = Vec::new();
    let mut spellings: BTreeMap<usize, String> =
        members().map(|(number, _)| (number, format!("g{number}"))).collect();
    let mut imports = String::new();
    for (other, name) in MODULES.iter().enumerate().skip(own + 1) {
        let called = |only_alive: bool| -> BTreeSet<usize> {
            let callers = members().filter(|(_, piece)| piece.is_alive || !only_alive);
            callers
                .flat_map(|(_, piece)| &piece.callees)
                .copied()
                .filter(|&callee| pieces[callee].module == other)
                .collect()
        };
        let (all, alive) = (called(false), called(true));
        if all.is_empty() {
            continue;
        }
        let names: Vec<String> = all.iter().map(|number| format!("g{number}")).collect();
        let idle_names = all.difference(&alive).map(|number| format!("{name}.g{number}")).collect();
        let (clause, prefix, idle_parts) = match random.u8(..5) {
            0 => (String::new(), format!("{name}."), vec![]),
            1 => (format!(" as M{other} exposing (..)"), format!("M{other}."), vec![format!("{name}.(..)")]),
            2 => (" exposing (..)".to_owned(), String::new(), vec![]),
            3 => (format!(" as M{other} exposing (..)"), String::new(), vec![format!("{name}.M{other}")]),
            _ => (format!(" exposing ({})", names.join(", ")), String::new(), idle_names),
        };
        imports += &format!("import {name}{clause}\n");
        spellings.extend(all.iter().map(|&number| (number, format!("{prefix}g{number}"))));
        let idle = if alive.is_empty() { vec![format!("{name}.{name}")] } else { idle_parts };
        found.extend(idle.iter().map(|part| format!("import {part}")));
    }
    if members().any(|(_, piece)| piece.text.contains("Kept.")) {
        imports += "import Kept\n";
        if !members().any(|(_, piece)| piece.is_alive && piece.text.contains("Kept.")) {
            found.push("import Kept.Kept".to_owned());
        }
    }

    let mut exposed = Vec::from_iter((own == 0).then(|| "main".to_owned()));
    let mut body = String::new();
    for (number, piece) in members() {
        let callers = || pieces.iter().filter(|other| other.module != own && other.callees.contains(&number));
        if callers().next().is_some() || random.u8(..4) == 0 {
            exposed.push(format!("g{number}"));
            if piece.is_alive && !callers().any(|caller| caller.is_alive) {
                found.push(format!("export g{number}"));
            }
        }
        let calls: String =
            piece.callees.iter().map(|callee| format!(" + {} 1", spellings[callee])).collect();
        body += &format!("\n\n{}\n", piece.text.trim().replace('@', &calls));
        match piece.is_alive {
            true => found.extend(
                piece.dead.split(',').map(|found| found.trim().to_owned()).filter(|found| !found.is_empty()),
            ),
            false => found.extend(piece.text.lines().filter_map(declared_by)),
        }
    }
    if own == 0 {
        body += "\n\nmain : Program () Int ()\nmain =\n    Platform.worker { init = \\_ -> ( g0 1, Cmd.none ), \
            update = \\_ model -> ( model, Cmd.none ), subscriptions = \\_ -> Sub.none }\n";
    }
    if !members().any(|(_, piece)| piece.is_alive) {
        found = vec![format!("module {}", MODULES[own])];
    }
    dead.extend(found.into_iter().map(|found| format!("{found} in {}", MODULES[own])));
    let exposed = if exposed.is_empty() { "..".to_owned() } else { exposed.join(", ") };
    format!("module {} exposing ({exposed})\n\n{imports}{body}", MODULES[own])
}

/// The finding for the top-level declaration that starts on `line`, if one does.
fn declared_by(line: &str) -> Option<String> {
    match line.split(' ').collect::<Vec<_>>()[..] {
        ["type", "alias", name, ..] | ["type", name, ..] => Some(format!("type {name}")),
        [name, ..] if !name.is_empty() => Some(format!("definition {name}")),
        _ => None,
    }
}

/// An application that also depends on a package with the module `Kept`.
fn project() -> Overlay {
    let mut files = application();
    let folder = Path::new(HOME).join("0.19.1/packages/some/kept/1.0.0");
    let package = json!({ "type": "package", "name": "some/kept", "elm-version": "0.19.0 <= v < 0.20.0",
        "exposed-modules": ["Kept"], "dependencies": { "elm/core": "1.0.0 <= v < 2.0.0" } });
    let own = json!({ "type": "application", "elm-version": "0.19.1", "source-directories": ["."],
        "dependencies": { "direct": { "elm/core": "1.0.5", "some/kept": "1.0.0" }, "indirect": {} } });
    files.set(&folder.join("elm.json"), Some(package.to_string()));
    files.set(&folder.join("src/Kept.elm"), Some(KEPT.to_owned()));
    files.set(&Path::new(FOLDER).join("elm.json"), Some(own.to_string()));
    files
}

fn findings(unused: &Unused<'_>) -> BTreeSet<String> {
    let finding = unused.dead().map(|found| {
        let kind = unused::code_of(found.sort).name.trim_start_matches("unused-");
        let of = found.of.map_or(String::new(), |of| format!("{of}."));
        format!(
            "{kind} {of}{} in {}",
            found.name(),
            found.module.map_or("elm.json", |module| module.as_str())
        )
    });
    finding.collect()
}

fn run(seed: u64) -> BTreeSet<String> {
    let mut random = Rng::with_seed(seed);
    let pieces = pieces(&mut random);
    let (mut files, mut dead, mut program) = (project(), BTreeSet::new(), format!("seed {seed}\n"));
    for own in (0..MODULES.len()).filter(|&own| pieces.iter().any(|piece| piece.module == own)) {
        let text = module(own, &pieces, &mut random, &mut dead);
        program += &text;
        files.set(&Path::new(FOLDER).join(MODULES[own].replace('.', "/") + ".elm"), Some(text));
    }
    if !pieces.iter().any(|piece| piece.is_alive && piece.text.contains("Kept.")) {
        dead.insert("dependency some/kept in elm.json".to_owned());
    }
    let options = unused::checking(&Options { elm_home: Some(HOME.into()), ..Options::default() });
    let (session, settings) =
        (Session::open(files, Path::new(FOLDER), &options).unwrap(), Settings::default());
    assert_eq!(session.diagnostics(), [], "{program}");
    let found = findings(&Unused::of(&session, &settings).unwrap());
    assert_eq!(Vec::from_iter(found.symmetric_difference(&dead)), [""; 0], "{program}\nfound: {found:?}");

    let fixed = fix::all(session, &options, &settings, &|_| true).unwrap();
    let after = Unused::of(&fixed.session, &settings).unwrap();
    let left: Vec<_> =
        after.dead().filter(|found| found.sort != Sort::HandedOn).map(|found| &found.location).collect();
    assert!(left.is_empty() && after.errors.is_empty(), "{program}\nleft: {left:?}");
    let defined: BTreeSet<String> =
        fixed.session.analysis().definitions().into_iter().map(|found| found.name.name).collect();
    for (number, piece) in pieces.iter().enumerate() {
        assert_eq!(defined.contains(&format!("g{number}")), piece.is_alive, "g{number} of {program}");
    }
    found
}
