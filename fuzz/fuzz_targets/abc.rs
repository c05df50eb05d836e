//! Any text as a program in ABC.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| retyck_fuzz::program("Main.abc", text));
