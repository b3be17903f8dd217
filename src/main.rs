//! The dipolab program.

#[global_allocator]
static ALLOCATOR: dipolab::cli::Allocator = dipolab::cli::Allocator;

fn main() -> std::process::ExitCode {
    dipolab::cli::main()
}
