//! Any text as interface files, which are read and linked.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| retyck::fuzzing::link(text));
