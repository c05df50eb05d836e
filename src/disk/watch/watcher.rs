//! Has the system report on the places that matter, and looks at intervals if it will not.
//!
//! Folders are watched and never files, because many editors save by renaming a new file over the old one.

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use notify::event::ModifyKind;
use notify::{ErrorKind, Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use rustc_hash::FxHashMap;

use super::Footprint;
use super::places::Places;

const POLL: Duration = Duration::from_millis(500);

pub struct Watcher {
    /// Linux has only watches on single folders, and they are cheap. On macOS and Windows each watch is dear, and one
    /// can cover a tree.
    pub(super) watches_trees: bool,
    /// A user has only so many watches, and the editor needs some too.
    pub(super) most_watches: usize,
    system: Option<RecommendedWatcher>,
    watched: FxHashMap<PathBuf, RecursiveMode>,
    shared: Arc<Shared>,
    is_polling: bool,
    /// Whether the system has been left out of it from the start.
    only_polls: bool,
}

struct Shared {
    wake: Box<dyn Fn() + Send + Sync>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    places: Places,
    /// Whether a watched folder has come, gone, moved or got other permissions. A watch stays with the folder and not with its path.
    has_lost_hold: bool,
    /// Why the system can no longer be relied on.
    trouble: Option<String>,
}

impl Watcher {
    /// `wake` is called, on any thread, whenever the footprints should be looked at and then followed again.
    pub fn new(only_polls: bool, wake: impl Fn() + Send + Sync + 'static) -> Watcher {
        let mut watcher = Watcher {
            watches_trees: cfg!(any(target_os = "macos", windows)),
            most_watches: 8_000,
            system: None,
            watched: FxHashMap::default(),
            shared: Arc::new(Shared { wake: Box::new(wake), state: Mutex::default() }),
            is_polling: false,
            only_polls,
        };
        if only_polls {
            watcher.start_polling();
        }
        watcher
    }

    /// Watches the places of `footprints`, and no others. If not all can be, the first are served first. Returns what
    /// the user should be told, the first time that watching does not do.
    pub fn follow<'a>(&mut self, footprints: impl IntoIterator<Item = &'a Footprint>) -> Option<String> {
        if self.only_polls {
            return None;
        }
        let places = Places::of(footprints);
        let mut state = self.shared.state();
        let has_lost_hold = std::mem::take(&mut state.has_lost_hold);
        let mut trouble = state.trouble.take();
        let watches = (has_lost_hold || places != state.places).then(|| places.watches(self.watches_trees));
        state.places = places;
        drop(state);
        if let Some(watches) = watches {
            if has_lost_hold {
                self.system = None;
                self.watched.clear();
            }
            trouble = self.watch(watches).err().or(trouble);
            // Something may have happened in a place before it was watched.
            self.wake();
        }
        let trouble = trouble.filter(|_| !self.is_polling)?;
        self.start_polling();
        Some(format!("{trouble}, so retyck now also looks for changes twice a second"))
    }

    pub fn wake(&self) {
        (self.shared.wake)();
    }

    fn watch(&mut self, mut watches: Vec<(PathBuf, RecursiveMode)>) -> Result<(), String> {
        let failed = |error: notify::Error| format!("watching the disk failed ({error})");
        let mut outcome = Ok(());
        if watches.len() > self.most_watches {
            outcome = Err(format!("{} folders are too many to watch", watches.len()));
            watches.truncate(self.most_watches);
        }
        let wanted: FxHashMap<PathBuf, RecursiveMode> = watches.iter().cloned().collect();
        if wanted == self.watched {
            return outcome;
        }
        let shared = Arc::clone(&self.shared);
        let system = match &mut self.system {
            Some(system) => system,
            none => {
                none.insert(notify::recommended_watcher(move |event| shared.hear(event)).map_err(failed)?)
            }
        };
        // On macOS each change to the watches restarts the stream of events, unless they are made together.
        let mut paths = system.paths_mut();
        for (folder, _) in self.watched.extract_if(|folder, mode| wanted.get(folder) != Some(mode)) {
            _ = paths.remove(&folder);
        }
        watches.retain(|(folder, _)| !self.watched.contains_key(folder));
        for (folder, mode) in watches {
            match paths.add(&folder, mode) {
                Ok(()) => _ = self.watched.insert(folder, mode),
                Err(error) => match cause(&error) {
                    // It has just gone, and the places are about to be worked out again.
                    io::ErrorKind::NotFound => self.shared.state().has_lost_hold = true,
                    // A check cannot look into it either, and the folder around it will tell when that changes.
                    io::ErrorKind::PermissionDenied => {}
                    _ => outcome = outcome.and(Err(failed(error))),
                },
            }
        }
        paths.commit().map_err(failed).and(outcome)
    }

    fn start_polling(&mut self) {
        self.is_polling = true;
        let shared = Arc::downgrade(&self.shared);
        std::thread::spawn(move || {
            std::thread::sleep(POLL);
            while let Some(alive) = shared.upgrade() {
                (alive.wake)();
                drop(alive);
                std::thread::sleep(POLL);
            }
        });
    }

    #[cfg(test)]
    pub(super) fn hear(&self, event: notify::Result<Event>) {
        self.shared.hear(event);
    }
}

fn cause(error: &notify::Error) -> io::ErrorKind {
    match &error.kind {
        ErrorKind::PathNotFound => io::ErrorKind::NotFound,
        ErrorKind::Io(error) => error.kind(),
        _ => io::ErrorKind::Other,
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn hear(&self, event: notify::Result<Event>) {
        match event {
            // Checking reads files, which must not look like a reason to check.
            Ok(Event { kind: EventKind::Access(_), .. }) => return,
            Ok(event) if event.need_rescan() => {
                self.distrust("the system lost track of changes on disk".to_owned())
            }
            Err(error) => self.distrust(format!("watching the disk failed ({error})")),
            Ok(Event { kind, paths, .. }) => {
                let comes_or_goes =
                    !matches!(kind, EventKind::Modify(kind) if !matches!(kind, ModifyKind::Name(_)));
                let mut state = self.state();
                if !paths.iter().any(|path| state.places.is_concerned(path, comes_or_goes)) {
                    return;
                }
                let may_open = matches!(kind, EventKind::Modify(ModifyKind::Metadata(_)));
                state.has_lost_hold |=
                    (comes_or_goes || may_open) && paths.iter().any(|path| state.places.is_folder(path));
            }
        }
        (self.wake)();
    }

    fn distrust(&self, trouble: String) {
        let mut state = self.state();
        state.has_lost_hold = true;
        state.trouble = Some(trouble);
    }
}
