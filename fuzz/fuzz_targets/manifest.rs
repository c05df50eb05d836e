//! Any text as an `elm.json`.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let options = retyck::Options::new().elm_home(retyck_fuzz::unsaved("home"));
    let options = options.text(retyck_fuzz::unsaved("src/Main.elm"), "module Main exposing (..)\na = 1\n");
    retyck_fuzz::within(&options, "", "elm.json", text);
});
