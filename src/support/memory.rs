//! Large buffers that the program can do without.

use std::{cell::Cell, io};

thread_local! {
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is ready for its allocation to fail. Any other failure ends the program.
pub fn may_fail() -> bool {
    MAY_FAIL.get()
}

/// An empty buffer with room for this many bytes.
pub fn try_buffer(bytes: usize) -> io::Result<Vec<u8>> {
    let mut buffer = Vec::new();
    MAY_FAIL.set(true);
    let reserved = buffer.try_reserve_exact(bytes);
    MAY_FAIL.set(false);
    reserved.map(|()| buffer).map_err(|_| {
        let cause = format!("out of memory: it needs {} MB more", bytes.div_ceil(1_000_000));
        io::Error::new(io::ErrorKind::OutOfMemory, cause)
    })
}
