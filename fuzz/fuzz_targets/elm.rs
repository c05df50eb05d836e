//! Any text as a program in Elm.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| retyck_fuzz::program("Main.elm", text));
