//! Ctrl-C and requests to terminate.

use std::sync::{
    Arc, LazyLock,
    atomic::{AtomicBool, Ordering::SeqCst},
};

use signal_hook::consts::{SIGINT, SIGTERM};

static GOT_CTRL_C: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Set by Ctrl-C or a request to terminate. Hang-ups are left alone, so that `nohup` works.
pub fn watch_for_interrupt(warn: fn(&str)) -> Arc<AtomicBool> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for (signal, flag) in [(SIGINT, &*GOT_CTRL_C), (SIGINT, &interrupted), (SIGTERM, &interrupted)] {
        if let Err(cause) = signal_hook::flag::register(signal, Arc::clone(flag)) {
            warn(&format!("an interruption will end this run without saving it: {cause}"));
        }
    }
    interrupted
}

/// A shell stops its loop or script only for a program that died of the signal, not for any status.
pub fn die_if_ctrl_c() {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    if GOT_CTRL_C.load(SeqCst) {
        if cfg!(windows) {
            std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
        }
        signal_hook::low_level::emulate_default_handler(SIGINT).ok();
    }
}
