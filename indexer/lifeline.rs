//! Ties a process to the program that started it, by a pipe on standard input. That closes however the program ends.

use crate::output::COULD_NOT_RUN;

/// Ends this process once the language server has let go. Each child holds a lifeline of its own, and follows.
pub fn hold_in_background() {
    // The editor's own requests come first.
    #[cfg(unix)]
    // SAFETY: it takes and gives plain integers.
    unsafe {
        libc::nice(10)
    };
    hold();
}

/// Ends this process once standard input closes.
pub fn hold() {
    on_close(|| std::process::exit(COULD_NOT_RUN.into()));
}

pub fn on_close(action: impl FnOnce() + Send + 'static) {
    std::thread::spawn(|| {
        let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
        action();
    });
}
