//! Any text as the description of a CPL lattice.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let program = "|| options: lattice own\nlet a = 1, 2.5, true\nlet b = 1 + 2.5\n";
    let options = retyck::Options::new().text(retyck_fuzz::unsaved("a.cpl"), program);
    retyck_fuzz::within(&options, "a.cpl", "own", text);
});
