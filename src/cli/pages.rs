//! Huge pages for long runs only.
//!
//! The allocator asks Linux for pages of 2 MB, which make a large ontology a tenth faster. A small one
//! touches a dozen of them and uses little of each, and on a virtual machine a fresh one can take 8 ms.

use std::time::Duration;

use rustix::thread::{disable_transparent_huge_pages, transparent_huge_pages_are_disabled};

const SHORT_RUN: Duration = Duration::from_millis(40);

pub(super) fn start_small() {
    if transparent_huge_pages_are_disabled() == Ok(false)
        && disable_transparent_huge_pages(true).is_ok()
    {
        // Only speed is at stake if this fails.
        let _ = std::thread::Builder::new().spawn(|| {
            std::thread::sleep(SHORT_RUN);
            disable_transparent_huge_pages(false)
        });
    }
}
