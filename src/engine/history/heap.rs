//! Has glibc give a history's memory back to the system.
//!
//! Each run has a thread of its own, and glibc keeps what a thread freed for that thread's arena. A window that had
//! filled a few histories would hold the memory of them all.

#![expect(unsafe_code, reason = "no kept crate wraps these two calls")]

use nix::libc;

/// Dropping it gives back whatever is free by then.
pub struct Lease(());

impl Lease {
    pub fn new() -> Lease {
        // Left alone, glibc raises this, and the growing rings of frames then leave gaps.
        const OWN_MAPPING_BYTES: i32 = 2 << 20;
        // Setting that also freezes how much freed memory is kept at hand, which would be too little for drawing.
        const KEPT_BYTES: i32 = 4 << 20;
        for (setting, bytes) in [(libc::M_MMAP_THRESHOLD, OWN_MAPPING_BYTES), (libc::M_TRIM_THRESHOLD, KEPT_BYTES)] {
            // SAFETY: it takes no pointers, and only sets a number that the allocator reads.
            unsafe { libc::mallopt(setting, bytes) };
        }
        Lease(())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        // SAFETY: it takes no pointers, and locks the allocator.
        unsafe { libc::malloc_trim(0) };
    }
}
