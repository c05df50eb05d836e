//! The counts of work that the speed of checking Elm rests on, on the programs that the benchmarks time.

#[path = "../../benches/speed/elm/generated.rs"]
mod generated;
#[path = "../../benches/speed/shapes/programs.rs"]
mod shapes;

use std::path::PathBuf;

use retyck::{Options, Program};

use crate::support::{Ran, Scratch, command, read, stepped};
use shapes::{SEEDS, SHAPES};

/// A generated project on disk, kept checked.
struct Project {
    scratch: Scratch,
    files: Vec<String>,
    program: Program,
}

impl Project {
    fn new(lines: usize) -> Project {
        let (scratch, files) = written(lines, |text| text);
        let program = Program::open(scratch.path().join("Main.elm")).unwrap();
        assert_eq!(program.diagnostics(), []);
        Project { scratch, files, program }
    }

    fn path(&self, file: &str) -> PathBuf {
        self.scratch.path().join(file)
    }

    /// Edits the text that `file` has on disk, and returns the work and the number of obsolete constraints.
    fn replace(&mut self, file: &str, old: &str, new: &str) -> ((usize, usize), usize) {
        let text = read(self.path(file));
        assert!(text.contains(old));
        self.program.edit(self.path(file), text.replacen(old, new, 1)).unwrap();
        (self.program.why().work(), self.program.why().obsolete().len())
    }
}

fn written(lines: usize, alter: impl Fn(String) -> String) -> (Scratch, Vec<String>) {
    let scratch = Scratch::new(&[]);
    let write = |(name, text): (String, String)| {
        let file = format!("{}.elm", name.replace('.', "/"));
        scratch.write(&file, alter(text));
        file
    };
    let files = generated::project(lines).into_iter().map(write).collect();
    (scratch, files)
}

fn total((phase_one, phase_two): (usize, usize)) -> usize {
    phase_one + phase_two
}

#[test]
fn a_body_edit_unifies_its_own_atoms_whatever_the_size_of_the_project() {
    for lines in [1_000, 10_000] {
        let mut project = Project::new(lines);
        // `tag`, `events` and `children` are parameters; `Element` and `String.toUpper` are free.
        assert_eq!(project.replace("Shared.elm", "String.toLower", "String.toUpper"), ((3, 2), 0));
        assert_eq!(project.replace("Shared.elm", "String.toLower", "String.toUpper {- so -}"), ((0, 0), 0));
        assert_eq!(project.program.diagnostics(), []);
    }
}

#[test]
fn an_edit_to_a_body_or_to_an_import_list_reads_no_other_module() {
    const EDITED: &str = "Area0/Feature3.elm";
    let mut project = Project::new(2_000);
    let definitions = project.program.definitions().len();
    let others =
        project.files.iter().filter(|file| ![EDITED, "Main.elm", "Area0/Feature2.elm"].contains(&&file[..]));
    others.for_each(|file| std::fs::remove_file(project.path(file)).unwrap());

    project.replace(EDITED, "List.take 20", "List.take 30");
    assert_eq!(project.replace(EDITED, "import Dict", "import Area0.Feature2\nimport Dict").1, 0);
    assert_eq!(project.replace(EDITED, "import Dict", "import Dict"), ((0, 0), 0));
    assert_eq!((project.program.diagnostics(), project.program.definitions().len()), (vec![], definitions));
}

#[test]
fn edits_to_import_lists_end_as_a_fresh_check_does() {
    const MODULES: [&str; 6] = ["Main", "A", "B", "C", "D", "Absent"];
    let file = |module: usize| format!("imports/{}.elm", MODULES[module]);
    let text = |module: usize, imports: &[usize]| {
        let lines: String = imports.iter().map(|&other| format!("import {}\n", MODULES[other])).collect();
        format!("module {} exposing (..)\n{lines}x = {module}\ny = ( B.x, C.x, D.x )\n", MODULES[module])
    };
    let fresh = |imports: &[Vec<usize>]| {
        let texts = imports.iter().enumerate();
        let options = texts.fold(Options::new(), |options, (at, own)| options.text(file(at), text(at, own)));
        options.open(file(0)).unwrap()
    };
    let edits = std::env::var("RETYCK_EDITS").map_or(200, |count| count.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(7);
    let mut imports = vec![vec![1, 2, 3], vec![2, 4], vec![3], vec![4], vec![]];
    let mut program = fresh(&imports);
    for _ in 0..edits {
        let module = random.usize(..imports.len());
        // Mostly forwards, or nearly every version would have a cycle.
        let least = if random.u8(..8) == 0 { 0 } else { module + 1 };
        let other = random.usize(least..MODULES.len());
        let own = &mut imports[module];
        own.retain(|&kept| kept > module);
        match own.iter().position(|&known| known == other) {
            Some(place) if random.u8(..4) > 0 => _ = own.remove(place),
            _ => own.push(other),
        }
        program.edit(file(module), text(module, own)).unwrap();
        assert_eq!(program.types_json(), fresh(&imports).types_json(), "{imports:?}");
    }
}

#[test]
fn the_work_on_each_shape_is_linear_in_its_size() {
    for shape in SHAPES {
        let [small, large] = [1, 10].map(|factor| {
            let files = shape.files(factor * shape.size.min(20));
            let add = |options: Options, (name, text)| options.text(format!("shape/{name}"), text);
            let options = files.into_iter().fold(Options::new(), add);
            assert_eq!(options.check("shape/Main.elm").unwrap(), [], "{}", shape.name);
            let mut program = options.open("shape/Main.elm").unwrap();
            let cold = total(program.why().work());
            program.edit("shape/Seed.elm", SEEDS[1]).unwrap();
            assert_eq!(program.diagnostics(), [], "{}", shape.name);
            [cold, total(program.why().work())]
        });
        let is_linear = (0..2).all(|step| large[step] <= 11 * small[step]);
        assert!(is_linear && large[0] > small[0], "{}: {small:?}, then {large:?}", shape.name);
    }
}

#[test]
fn a_record_inferred_from_many_uses_has_each_field_once() {
    let labels: Vec<String> = (0..300).map(|field| format!("f{:03}", field * 7 % 300)).collect();
    let uses: Vec<String> = labels.iter().chain(&labels).map(|label| format!("r.{label}")).collect();
    let text = format!("module Main exposing (..)\nall r = [ {}, () ]\n", uses.join(", "));
    let fields: Vec<String> = (0..300).map(|field| format!("f{field:03} : ()")).collect();
    let program = Program::from_text("Main.elm", text).unwrap();
    assert_eq!(program.type_of("all").unwrap(), format!("{{ a | {} }} -> List ()", fields.join(", ")));
}

#[test]
fn what_is_left_of_a_wide_record_lacks_just_the_fields_that_were_taken() {
    let fields = |range: std::ops::Range<usize>| {
        range.map(|n| format!("f{n:02} : Int")).collect::<Vec<_>>().join(", ")
    };
    let text = format!(
        "module Main exposing (..)
type alias Wide = {{ {} }}
wide : Wide
wide = Debug.todo \"\"
without : {{ r | f00 : a }} -> r
without _ = Debug.todo \"\"
rest = without wide
same = [ (\\r -> {{ r | f00 = 1 }}) wide, wide ]
kept = without wide |> .f01
taken = without wide |> .f00
missing = .g wide
wrong = String.length (.f07 wide)
",
        fields(0..80)
    );
    let program = Program::from_text("Main.elm", text).unwrap();
    assert_eq!(program.type_of("rest").unwrap(), format!("{{ {} }}", fields(1..80)));
    assert_eq!(program.type_of("kept").unwrap(), "Int");
    let diagnostics = program.diagnostics();
    let faulty: Vec<&str> = diagnostics.iter().filter_map(|error| error.definition()).collect();
    assert_eq!(faulty, ["taken", "missing", "wrong"]);
}

#[test]
fn a_pipeline_of_setters_gives_back_the_wide_record_that_it_was_given() {
    let text = format!(
        "module Main exposing (..)\ntype alias Wide = {{ {}last : () }}\nwide : Wide\nwide = Debug.todo \"\"\n{}all = wide{}\n",
        stepped("", "f% : Int, ", 80),
        stepped("", "set% r = { r | f% = 1 }\n", 80),
        stepped("", " |> set%", 80),
    );
    let program = Program::from_text("Main.elm", text).unwrap();
    assert_eq!(program.type_of("all").unwrap(), "Wide");
}

#[test]
fn the_output_is_the_same_with_any_number_of_threads() {
    let spoil = |text: String| {
        text.replace("String.trim query", "String.length query").replace("Dict.size", "Dict.sise")
    };
    let (scratch, _) = written(10_000, spoil);
    for format in ["human", "json"] {
        let [one, others @ ..] = ["1", "2", "7"].map(|threads| {
            let arguments = ["types", "Main.elm", "--format", format];
            Ran::from(command(scratch.path()).env("RAYON_NUM_THREADS", threads).args(arguments))
        });
        assert!(one.status == 1 && one.stdout.contains("Dict.sise") && one.stdout.contains("Feature20"));
        assert!(others.iter().all(|other| *other == one));
    }
}
