//! Ties this process, and the compilers that it starts, to the program that started it.

/// Ends them all once standard input closes, which it does however the other program ends.
/// On Unix that program must have made this process the leader of a group.
pub fn hold() {
    // The work is in the background: the editor's own requests come first.
    #[cfg(unix)]
    // SAFETY: it takes and gives plain integers.
    unsafe {
        libc::nice(10)
    };
    std::thread::spawn(|| {
        let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
        let id = std::process::id();
        #[cfg(unix)]
        // SAFETY: it takes and gives plain integers.
        unsafe {
            libc::killpg(id as libc::pid_t, libc::SIGKILL)
        };
        #[cfg(windows)]
        let _ = std::process::Command::new("taskkill").args(["/T", "/F", "/PID", &id.to_string()]).output();
        std::process::exit(2);
    });
}
