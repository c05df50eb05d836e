//! Opens a program, edits it, and prints what the edit broke and why. Run it with `cargo run --example edit`.

use retyck::{Error, Program};

fn main() -> Result<(), Error> {
    let mut program = Program::from_text("shop.glide", "Define price -> 10\nDefine total -> price * 3\n")?;
    for definition in program.definitions() {
        println!("{} : {}", definition.name(), definition.type_text());
    }

    program.edit("shop.glide", "Define price -> \"ten\"\nDefine total -> price * 3\n")?;
    for obsolete in program.why().obsolete() {
        println!(
            "`{}` in {} was checked again: {}",
            obsolete.atom(),
            obsolete.definition(),
            obsolete.reason()
        );
    }
    for diagnostic in program.diagnostics() {
        println!("{diagnostic}");
    }
    Ok(())
}
