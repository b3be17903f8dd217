//! The one door to the machine: threads, clocks, files, dialogs, signals and entropy.
//!
//! `clippy.toml` keeps all other code from the standard library's ways there.
#![allow(clippy::disallowed_methods, reason = "this is the module that may call them")]

#[cfg(feature = "gui")]
pub mod browser;
pub mod clock;
pub mod core_speed;
#[cfg(feature = "gui")]
pub mod dialog;
pub mod disk;
pub mod signals;
#[cfg(test)]
pub mod testing;
mod threads;

pub use threads::{Driver, Latest, Step, Threads, all_cores, panic_text, sleep};

/// Whether this is the build for a web page.
pub const IS_BROWSER: bool = cfg!(target_family = "wasm");

/// From the system, and so different each time.
pub fn entropy() -> u64 {
    rand::random()
}
