//! A real editor: headless Neovim, set up as the manual says and driven by `neovim.lua`.

use std::process::{Command, Stdio};

use super::{MAIN, SHAPES};
use crate::manual::example;
use crate::support::{Scratch, is_installed, root, search_path};

#[test]
fn neovim_opens_edits_hovers_and_applies_a_code_action() {
    if !is_installed("nvim") {
        return;
    }
    let scratch =
        Scratch::new(&[("Main.elm", MAIN), ("Shapes.elm", SHAPES), ("init.lua", &example("neovim"))]);
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "--clean", "-n", "-u", "init.lua"]);
    neovim.args(["-c", "lua dofile(vim.env.SCRIPT)", "-c", "cquit"]);
    neovim.env("SCRIPT", root().join("tests/suite/lsp/neovim.lua")).env("PATH", search_path());
    neovim.envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, scratch.path())));
    let ran = neovim.current_dir(scratch.path()).stdin(Stdio::null()).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    assert_eq!(
        String::from_utf8_lossy(&ran.stdout).lines().collect::<Vec<_>>(),
        [
            "Main.elm has: undefined",
            "why: `Shapes.size` was removed.",
            "hover: List.sum : List number -> number",
            "action: Create `Shapes.size`",
            "cleared"
        ]
    );
}
