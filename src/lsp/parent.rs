//! Ends the server when the editor has died and left its pipes open, as it does if another process has inherited them.

use std::path::Path;
use std::process::Command;
use std::sync::mpsc::Sender;
use std::time::Duration;

use super::Event;

/// Looking is cheap only where the system lists its processes as files.
const INTERVAL: Duration = Duration::from_secs(if cfg!(target_os = "linux") { 1 } else { 10 });

pub fn end_with(process: u32, events: Sender<Event>) {
    // A server in a container cannot see the editor, and must not take that for its death.
    if !is_alive(process) {
        return;
    }
    std::thread::spawn(move || {
        while is_alive(process) {
            std::thread::sleep(INTERVAL);
        }
        _ = events.send(Event::End);
    });
}

fn is_alive(process: u32) -> bool {
    let id = process.to_string();
    if cfg!(target_os = "linux") {
        return Path::new("/proc").join(id).exists();
    }
    let listing = match cfg!(windows) {
        true => Command::new("tasklist").args(["/nh", "/fi", &format!("PID eq {id}")]).output(),
        false => Command::new("ps").args(["-o", "pid=", "-p", &id]).output(),
    };
    listing.is_ok_and(|listing| {
        String::from_utf8_lossy(&listing.stdout).split_whitespace().any(|word| word == id)
    })
}
