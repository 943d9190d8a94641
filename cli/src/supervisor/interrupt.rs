//! Ctrl-C, without a thread. The handlers only touch atomics and make calls that are safe in a signal.

use super::{Cause, GRACE, IS_INTERACTIVE};
use std::ffi::c_int;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// This many presses without an answer end even a session.
const INSISTENT: u8 = 3;

static PRESSES: AtomicU8 = AtomicU8::new(0);

pub fn listen() {
    handle(libc::SIGINT, on_interrupt);
    // A file that may grow no further is then an error like a full disk, and not the end of the process.
    handle(libc::SIGXFSZ, do_nothing);
}

pub fn forget() {
    PRESSES.store(0, Relaxed);
}

/// Without `SA_RESTART`, so that a wait for input ends.
fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: a zeroed `sigaction` has no flags and an empty mask, and each handler here is safe in a signal.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as libc::sighandler_t;
        libc::sigaction(signal, &raw const action, std::ptr::null_mut());
    }
}

extern "C" fn on_interrupt(signal: c_int) {
    Cause::Interrupt.raise();
    match PRESSES.fetch_add(1, Relaxed) + 1 {
        1 if !IS_INTERACTIVE.load(Relaxed) => {
            handle(libc::SIGALRM, force_exit);
            // SAFETY: it only sets a timer.
            unsafe { libc::alarm(GRACE.as_secs() as _) };
        }
        INSISTENT.. => force_exit(signal),
        _ => {}
    }
}

extern "C" fn force_exit(_: c_int) {
    const MESSAGE: &str = "error: interrupted\n";
    // SAFETY: the pointer and length are those of a constant.
    unsafe {
        libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
        libc::_exit(Cause::Interrupt.exit_code().into());
    }
}

extern "C" fn do_nothing(_: c_int) {}
