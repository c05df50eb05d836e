//! The `retyck` command.

/// A cold check spends a quarter of its time on page faults with the system's allocator. This one maps huge pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    retyck::main()
}
