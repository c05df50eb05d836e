//! Random edits, several to a step. Taking back those that an error is blamed on must remove it.

use std::path::Path;

use super::incremental;
use super::programs::Editor;
use crate::base::files::Overlay;
use crate::base::threads;
use crate::lang::testing::share;
use crate::session::Session;
use crate::session::tests::blames::Blames;

const STEPS: usize = 5;
const EDITS_PER_STEP: usize = 4;

#[test]
fn taking_back_the_blamed_edits_removes_the_error() {
    let path = Path::new("/nowhere/test.glide");
    let mut blames = Blames::default();
    for seed in 0..share(300).div_ceil(STEPS * EDITS_PER_STEP) {
        let mut editor = Editor::new(seed as u64);
        let mut files = Overlay::on_disk();
        files.set(path, Some(editor.text()));
        threads::run(|| {
            let mut session = Session::open(files, path, &incremental()).unwrap();
            for _ in 0..STEPS {
                for _ in 0..EDITS_PER_STEP {
                    editor.edit();
                }
                session.edit(path, Some(editor.text()));
                blames.judge(&mut session, &incremental());
            }
        });
    }
    blames.assert_telling();
}
