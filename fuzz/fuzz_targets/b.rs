//! Any text as a program in B.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| retyck_fuzz::program("Main.b", text));
