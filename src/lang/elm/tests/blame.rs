//! Random edits, several to a step. Taking back those that an error is blamed on must remove it.

use super::programs::MODULES;
use super::random::{FOLDER, HOME, application, path_of, versions};
use crate::base::threads;
use crate::lang::Options;
use crate::lang::testing::share;
use crate::session::Session;
use crate::session::tests::blames::Blames;

const EDITS_PER_STEP: usize = 4;

#[test]
fn taking_back_the_blamed_edits_removes_the_error() {
    let options = Options { elm_home: Some(HOME.into()), ..Options::incremental() };
    let mut blames = Blames::default();
    for seed in 0..share(125).div_ceil(25) as u64 {
        let mut versions = versions(seed).into_iter().step_by(EDITS_PER_STEP);
        let mut files = application();
        for (module, text) in MODULES.iter().zip(versions.next().unwrap()) {
            files.set(&path_of(module), text);
        }
        threads::run(|| {
            let mut session = Session::open(files, FOLDER.as_ref(), &options).unwrap();
            for texts in versions {
                for (module, text) in MODULES.iter().zip(texts) {
                    session.edit(&path_of(module), text);
                }
                blames.judge(&mut session, &options);
            }
        });
    }
    blames.assert_telling();
}
