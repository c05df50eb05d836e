//! The `retyck` command.

fn main() -> std::process::ExitCode {
    retyck::main()
}
