//! Any text as a program in Levy's modules.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| retyck_fuzz::program("Main.levy", text));
