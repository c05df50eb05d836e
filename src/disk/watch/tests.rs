//! What cannot be brought about through the command: other systems' ways, and a system that fails.

use std::fs;
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use notify::event::Flag;
use notify::{Event, EventKind, RecursiveMode};
use tempfile::TempDir;

use super::places::Places;
use super::{Footprint, Watcher};
use crate::base::files::{Files, real};

/// A folder with `src/F0/A.elm` to `src/F49/A.elm`, and the footprint of one who has read them all.
fn read_tree() -> (TempDir, Footprint) {
    let (top, footprint) = (TempDir::new().unwrap(), Footprint::default());
    for number in 0..50 {
        let folder = top.path().join(format!("src/F{number}"));
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("A.elm"), "old").unwrap();
        footprint.read(&folder.join("A.elm")).unwrap();
    }
    footprint.list(&top.path().join("src")).unwrap();
    (top, footprint)
}

fn watcher() -> (Watcher, Receiver<()>) {
    let (sender, wakings) = mpsc::channel();
    (Watcher::new(false, move || _ = sender.send(())), wakings)
}

#[track_caller]
fn assert_wakes_for(file: &Path, footprint: &Footprint, wakings: &Receiver<()>) {
    wakings.try_iter().for_each(drop);
    fs::write(file, "new").unwrap();
    wakings.recv_timeout(Duration::from_secs(120)).expect("a waking");
    assert_eq!(footprint.take_changes().files, [file]);
}

#[test]
fn where_a_watch_covers_a_tree_there_is_one_for_each_tree_and_one_for_each_folder_above() {
    let (top, footprint) = read_tree();
    let watches = Places::of([&footprint]).watches(true);
    let trees: Vec<_> = watches.iter().filter(|(_, mode)| *mode == RecursiveMode::Recursive).collect();
    assert_eq!(trees, [&(real(&top.path().join("src")), RecursiveMode::Recursive)]);
    assert_eq!(watches.len(), real(top.path()).ancestors().count() + 1);

    let (mut watcher, wakings) = watcher();
    watcher.watches_trees = true;
    assert_eq!(watcher.follow([&footprint]), None);
    assert_wakes_for(&top.path().join("src/F7/A.elm"), &footprint, &wakings);
}

#[test]
fn with_too_many_folders_it_says_so_once_and_polls() {
    let (top, footprint) = read_tree();
    let (mut watcher, wakings) = watcher();
    (watcher.watches_trees, watcher.most_watches) = (false, 1);
    assert!(watcher.follow([&footprint]).unwrap().contains("folders are too many to watch"));
    assert_wakes_for(&top.path().join("src/F7/A.elm"), &footprint, &wakings);
    assert_eq!(watcher.follow([&footprint]), None);
}

#[test]
fn after_an_overflow_or_an_error_it_says_so_and_polls() {
    let overflow = Ok(Event::new(EventKind::Other).set_flag(Flag::Rescan));
    for (event, words) in
        [(overflow, "lost track"), (Err(notify::Error::generic("no room")), "failed (no room)")]
    {
        let (mut watcher, wakings) = watcher();
        watcher.hear(event);
        assert!(watcher.follow([]).unwrap().contains(words));
        wakings.try_iter().for_each(drop);
        wakings.recv_timeout(Duration::from_secs(120)).expect("a waking with nothing watched");
    }
}

#[test]
fn only_what_would_be_answered_otherwise_is_a_change() {
    let (top, footprint) = read_tree();
    let wanted = top.path().join("lib/B.elm");
    footprint.entry(&wanted);
    fs::write(top.path().join("src/notes.txt"), "").unwrap();
    fs::create_dir(top.path().join("lib")).unwrap();
    assert!(footprint.take_changes().is_empty());
    // It was there for one question, so its absence no longer agrees with all that the asker has seen.
    fs::write(&wanted, "").unwrap();
    footprint.entry(&wanted);
    fs::remove_file(&wanted).unwrap();
    assert!(footprint.take_changes().is_layout);
}
