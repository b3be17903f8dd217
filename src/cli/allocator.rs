//! Running out of memory is a failure like any other: a message and status 1, where Rust would abort.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
    io::{self, Write},
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

use crate::{
    platform::{self, disk::unfinished},
    support::memory,
};

/// The system's allocator, except in what happens when it fails.
pub struct Allocator;

// SAFETY: every call goes to `System` with the same arguments, and its result is returned as it is.
#[allow(unsafe_code, reason = "stable Rust has no other way to act on a failed allocation")]
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, layout, new_size) }, new_size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() && !memory::may_fail() {
        give_up(bytes);
    }
    block
}

/// It neither allocates nor unwinds.
#[cold]
fn give_up(bytes: usize) -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    thread_local! {
        static IS_THIS_THREAD: Cell<bool> = const { Cell::new(false) };
    }
    if !IS_ENDING.swap(true, Relaxed) {
        IS_THIS_THREAD.set(true);
        unfinished::abandon_all();
        let advice = "allow the program more, or choose a smaller --size, --width, --jobs or input file";
        writeln!(io::stderr(), "error: out of memory, with {bytes} more bytes needed; {advice}").ok();
    } else if !IS_THIS_THREAD.get() {
        // Time for the first thread to finish its message and end the process.
        platform::sleep(Duration::from_secs(5));
    }
    std::process::exit(1)
}
