//! The dipolab program.

// For a double click on Windows; see `cli/console.rs`.
#![cfg_attr(without_console, windows_subsystem = "windows")]

#[global_allocator]
static ALLOCATOR: dipolab::cli::Allocator = dipolab::cli::Allocator;

fn main() -> std::process::ExitCode {
    dipolab::cli::main()
}
