//! Keeps glibc's heap small. With a file of 20,000 lines open, its defaults would add a fifth to the server's peak.

/// A block of this size is mapped on its own, and so goes back to the system when it is freed.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
const OWN_MAPPING_BYTES: i32 = 256 << 10;

/// Left to itself, glibc keeps a heap for each thread, and holds on to large blocks once one has been freed.
pub fn keep_small() {
    // SAFETY: it takes no pointer, and no other thread runs yet.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
        libc::mallopt(libc::M_MMAP_THRESHOLD, OWN_MAPPING_BYTES);
        // Its lists of small blocks are merged again for each large one, which costs more than they spare.
        libc::mallopt(libc::M_MXFAST, 0);
    }
}

/// Gives back the free pages in the middle of the heap.
pub fn trim() {
    // SAFETY: it takes no pointer.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}
