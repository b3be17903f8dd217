//! Windows only: a double click should open no console, and a terminal should get the output.
//!
//! A program is marked as either a console's or a window's. `cargo build` makes the first kind, which a terminal
//! waits for. The ready builds ship it as `dipolab.com`, which terminals prefer, beside a `dipolab.exe` of the
//! second kind, for double clicks.
#![allow(unsafe_code, reason = "no crate wraps these calls")]

use std::{io, os::windows::io::AsRawHandle};

use windows_sys::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};

fn has_standard_error() -> bool {
    !io::stderr().as_raw_handle().is_null()
}

/// Lets the window's kind of program print in the terminal that it was started from, if any.
pub fn attach() {
    if !has_standard_error() {
        // SAFETY: it takes no pointer, and only fails if there is no such console.
        unsafe { AttachConsole(ATTACH_PARENT_PROCESS) };
    }
}

/// Does `work` for the window. A console that was opened only for us is closed, and with nowhere to print, a
/// failure is shown in a message box.
#[cfg(feature = "gui")]
pub fn for_window(work: impl FnOnce() -> Result<(), super::Failure>) -> Result<(), super::Failure> {
    use std::io::IsTerminal;

    use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};

    let mut processes = [0; 2];
    // SAFETY: the list has room for the two entries that the call may write.
    let is_ours_alone =
        io::stderr().is_terminal() && unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) } == 1;
    if is_ours_alone {
        // SAFETY: it takes no argument, and Rust's standard streams bear a closed console.
        unsafe { FreeConsole() };
    }
    let outcome = work();
    if let Err(super::Failure::Usage(message) | super::Failure::Other(message)) = &outcome
        && (is_ours_alone || !has_standard_error())
    {
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error);
        dialog.set_title("dipolab").set_description(message).show();
    }
    outcome
}
