//! The desktop's web browser.

use std::{io, time::Duration};

/// A launcher that is still running by then has become the browser.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

/// It blocks for a moment, so call it off the window's thread.
pub fn open(address: &str) -> io::Result<()> {
    open::that_detached_with_timeout(address, LONGEST_WAIT)
}
