//! The library's public interface.

use retyck::{Class, Options, Program};

use crate::support::Scratch;

const SHOP: &str = "Define price -> 10\nDefine total -> price * 3\n";

#[test]
fn a_program_on_disk_is_edited_in_memory_and_moved_to_another_version() {
    let scratch = Scratch::new(&[("old.glide", SHOP), ("new.glide", &SHOP.replace("* 3", "> 3"))]);
    let (old, new) = (scratch.path().join("old.glide"), scratch.path().join("new.glide"));
    let mut program = Program::open(&old).unwrap();
    program.edit(&old, SHOP.replace("10", "True")).unwrap();
    let [error] = &program.diagnostics()[..] else { panic!("{:?}", program.diagnostics()) };
    assert_eq!(
        (error.class(), error.definition(), error.place().start()),
        (Class::Type, Some("total"), (2, 17))
    );
    assert_eq!(std::fs::read_to_string(&old).unwrap(), SHOP);

    program.move_to(&new).unwrap();
    assert_eq!(program.type_of("total").unwrap(), "bool");
    assert_eq!(
        program.types_json(),
        crate::support::retyck(scratch.path(), ["types".as_ref(), "--format=json".as_ref(), new.as_os_str()])
            .stdout
    );
}

#[test]
fn after_an_error_a_later_edit_mends_the_program() {
    let mut program = Program::from_text("shop.glide", SHOP).unwrap();
    assert_eq!(program.edit_all([("shop.glide", None)]).unwrap_err().path(), "shop.glide");
    program.edit("./shop.glide", SHOP.replace("10", "20")).unwrap();
    assert_eq!(program.why().edited().collect::<Vec<_>>(), ["price"]);
}

#[test]
fn checking_once_finds_what_opening_does() {
    let options = Options::new().text("shop.glide", SHOP.replace("10", "True"));
    let once = options.check("shop.glide").unwrap();
    assert_eq!((once.len(), &once), (1, &options.open("shop.glide").unwrap().diagnostics()));
}

#[test]
fn the_algorithm_decides_how_much_an_edit_redoes() {
    let text = "Define def -> g (f 2) + h Define f v -> v + 1 Define g v -> v * 2 Define h -> 3";
    let redone = |algorithm| {
        let options = retyck::Options::new().algorithm(algorithm).text("def.glide", text);
        let mut program = options.open("def.glide").unwrap();
        program.edit("def.glide", text.replace("v + 1", "v > 0")).unwrap();
        program.why().obsolete().count()
    };
    assert_eq!(
        [retyck::Algorithm::Nikhil, retyck::Algorithm::A, retyck::Algorithm::G].map(redone),
        [5, 3, 1]
    );
}

#[test]
fn an_error_about_letters_in_an_unknown_code_page_says_so() {
    let scratch = Scratch::new(&[]);
    scratch.write("a.glide", b"Define a -> \xC1\xE0\n");
    let path = scratch.path().join("a.glide");
    for errors in [Options::new().check(&path).unwrap(), Program::open(&path).unwrap().diagnostics()] {
        assert!(errors[0].message().contains("was read as Latin-1"), "{errors:?}");
    }
}
