//! Tells whether anything that was read from disk may have changed, for the price of one system call.
//!
//! Linux queues an inotify event before the write that causes it returns, so an empty queue proves that no watched file
//! has changed. Where there is no such proof (another system, a network file system, no watches left), the answer is
//! always "it may have", and each request takes the stamp of each file that it uses.
//!
//! The proof needs the queue to be read by the thread that answers. The crate `notify` reads it on a thread of its own,
//! so a request would have to write a marker file and wait for that event, which adds about a quarter to a hover.

#[cfg(target_os = "linux")]
mod linux;

#[cfg(target_os = "linux")]
pub use linux::Watcher;

#[cfg(not(target_os = "linux"))]
#[derive(Default)]
pub struct Watcher;

#[cfg(not(target_os = "linux"))]
impl Watcher {
    pub fn watch(&mut self, _: &std::path::Path) {}

    pub fn take_changes(&mut self) -> bool {
        true
    }

    pub fn is_watching(&self) -> bool {
        false
    }
}
