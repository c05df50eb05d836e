//! Any text as a program in glide.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| retyck_fuzz::program("Main.glide", text));
