//! The one door to the machine: threads, clocks, files, dialogs, signals and entropy.
//!
//! `clippy.toml` keeps all other code from the standard library's ways there.
#![allow(clippy::disallowed_methods, reason = "this is the module that may call them")]

#[cfg(not(target_family = "wasm"))]
mod board;
#[cfg(feature = "gui")]
pub mod browser;
pub mod clock;
pub mod core_speed;
#[cfg(feature = "gui")]
pub mod dialog;
pub mod disk;
#[cfg(not(target_family = "wasm"))]
pub mod signals;
mod team;
#[cfg(test)]
pub mod testing;
mod threads;
#[cfg(target_family = "wasm")]
pub mod web;
#[cfg(any(test, target_family = "wasm"))]
pub mod wire;
mod work;

pub use team::Team;
pub use threads::{Driver, Latest, Step, Threads, all_cores, panic_text, sleep};
#[cfg(target_family = "wasm")]
pub use web::{Board, Hosted};
pub use work::Work;
#[cfg(not(target_family = "wasm"))]
pub use {board::Board, work::Hosted};

/// Whether this is the build for a web page.
pub const IS_BROWSER: bool = cfg!(target_family = "wasm");

/// From the system, and so different each time.
pub fn entropy() -> u64 {
    cfg_select! {
        target_family = "wasm" => u64::from(web::page::entropy()) << 32 | u64::from(web::page::entropy()),
        // A forked process would repeat the numbers of its parent's generator.
        _ => rand::random::<u64>() ^ crate::support::hash::hash_numbers(&[std::process::id().into()]),
    }
}

/// The memory of a device on which running out of it would end the program without a word.
pub fn scarce_memory_bytes() -> Option<f64> {
    cfg_select! {
        target_family = "wasm" => Some(web::page::memory_bytes()),
        _ => None,
    }
}
