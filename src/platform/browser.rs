//! Showing an address in a web browser.

use std::io;

/// It blocks for a moment, so call it off the window's thread.
#[cfg(not(target_family = "wasm"))]
pub fn open(address: &str) -> io::Result<()> {
    // A launcher that is still running by then has become the browser.
    open::that_detached_with_timeout(address, std::time::Duration::from_secs(2))
}

#[cfg(target_family = "wasm")]
pub fn open(address: &str) -> io::Result<()> {
    super::web::page::open_tab(address).then_some(()).ok_or_else(|| io::Error::other("new tabs are blocked"))
}
