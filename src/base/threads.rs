//! The threads on which all checking runs. Their stacks are deep enough for any input within the stated limits.

use std::sync::LazyLock;

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Only the pages that a thread touches cost memory.
const STACK_BYTES: usize = 512 << 20;

/// Fewer declarations or groups than this are not worth waking another thread for.
pub const PARALLEL_FROM: usize = 16;

static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let start = |threads, stack| ThreadPoolBuilder::new().num_threads(threads).stack_size(stack).build().ok();
    match memory_cap() {
        // Zero asks for one on each core.
        None => start(0, STACK_BYTES).or_else(|| start(1, STACK_BYTES)),
        // A cap counts the whole of each stack, touched or not, so stacks get a third of it and threads are fewer.
        Some(cap) => {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            start((cap / 3 / STACK_BYTES).clamp(1, cores), STACK_BYTES.min(cap / 3))
        }
    }
});

/// The limit that `ulimit -v` or `ulimit -d` has set, in bytes, on a system that tells.
fn memory_cap() -> Option<usize> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let caps = limits
        .lines()
        .filter_map(|line| line.strip_prefix("Max address space").or(line.strip_prefix("Max data size")));
    caps.filter_map(|columns| columns.split_whitespace().next()?.parse().ok()).min()
}

/// Runs `work` on the pool, or right here if the system refuses to start threads.
pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match &*POOL {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// One more thread, for work that must never keep the pool busy. `None` if the system refuses it.
pub fn aside() -> Option<ThreadPool> {
    let stack = memory_cap().map_or(STACK_BYTES, |cap| STACK_BYTES.min(cap / 6));
    ThreadPoolBuilder::new().num_threads(1).stack_size(stack).build().ok()
}

/// Whether this is one of several threads of the pool.
pub fn are_several() -> bool {
    rayon::current_thread_index().is_some() && rayon::current_num_threads() > 1
}

/// How many of `items` a thread should take at once. Longer runs leave the others waiting for it at the end.
pub fn longest_run(items: usize) -> usize {
    (items / 128).clamp(1, 32)
}
