//! Lists the pages of `docs/errors/` for `retyck explain`, so that adding a page needs no Rust.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=docs/errors");
    let mut codes = Vec::new();
    for entry in fs::read_dir("docs/errors")? {
        codes.extend(entry?.file_name().to_string_lossy().strip_suffix(".md").map(str::to_owned));
    }
    codes.sort();
    let row = |code| {
        format!(r#"("{code}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/errors/{code}.md"))),"#)
    };
    let out = env::var_os("OUT_DIR").expect("cargo sets it");
    fs::write(Path::new(&out).join("pages.rs"), format!("[{}]", codes.iter().map(row).collect::<String>()))
}
