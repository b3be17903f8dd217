//! The dipolab program.

fn main() -> std::process::ExitCode {
    dipolab::cli::main()
}
