//! Turns the signals that would kill the process into a request to stop, so that unfinished files
//! are removed.

use std::sync::atomic::{AtomicBool, Ordering};

static REQUESTED: AtomicBool = AtomicBool::new(false);

pub fn watch() {
    // Past a limit on file size, a write now fails as on a full disk.
    #[cfg(unix)]
    ignore(libc::SIGXFSZ);
    #[cfg(unix)]
    let under_nohup = ignore(libc::SIGHUP);
    // Without the handler the outputs are as safe, and a hidden partial file may stay behind.
    let _ = ctrlc::set_handler(|| REQUESTED.store(true, Ordering::Relaxed));
    #[cfg(unix)]
    if under_nohup {
        ignore(libc::SIGHUP);
    }
}

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Returns whether the signal was ignored already.
#[cfg(unix)]
fn ignore(signal: libc::c_int) -> bool {
    // SAFETY: `SIG_IGN` installs no code, so nothing runs in the context of a signal.
    unsafe { libc::signal(signal, libc::SIG_IGN) == libc::SIG_IGN }
}
