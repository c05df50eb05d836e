//! A real editor: headless Neovim, driven by `neovim.lua`.

use std::io::Write;
use std::process::{Command, Stdio};

use super::{MAIN, SHAPES};
use crate::support::{Scratch, root};

#[test]
fn neovim_opens_edits_hovers_and_applies_a_code_action() {
    if Command::new("nvim").arg("--version").output().is_err() {
        // The test harness would hide what `eprintln!` prints.
        return writeln!(std::io::stderr(), "skipped the Neovim test: `nvim` is not installed").unwrap();
    }
    let scratch = Scratch::new(&[("Main.elm", MAIN), ("Shapes.elm", SHAPES)]);
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "--clean", "-n", "-c", "lua dofile(vim.env.SCRIPT)", "-c", "cquit"]);
    neovim
        .env("SCRIPT", root().join("tests/suite/lsp/neovim.lua"))
        .env("RETYCK", env!("CARGO_BIN_EXE_retyck"));
    neovim.envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, scratch.path())));
    let ran = neovim.current_dir(scratch.path()).stdin(Stdio::null()).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    assert_eq!(
        String::from_utf8_lossy(&ran.stdout).lines().collect::<Vec<_>>(),
        [
            "Main.elm has: undefined",
            "hover: List.sum : List number -> number",
            "action: Create `Shapes.size`",
            "cleared"
        ]
    );
}
