//! Huge pages for long runs only.
//!
//! The allocator asks Linux for pages of 2 MB, which make a large ontology a tenth faster. A small one
//! touches a dozen of them and uses little of each, and on a virtual machine a fresh one can take 8 ms.

use std::ffi::OsString;
use std::time::Duration;

use rustix::thread::{disable_transparent_huge_pages, transparent_huge_pages_are_disabled};

const SHORT_RUN: Duration = Duration::from_millis(40);
/// Reading more bytes than this is no short run.
const LARGE_FILE: u64 = 8 << 20;
/// About what gzip achieves on an ontology.
const PACKING: u64 = 20;

/// Uses small pages at first, unless an argument names a large file.
pub(super) fn start_small() {
    if !std::env::args_os().skip(1).any(is_large_file)
        && transparent_huge_pages_are_disabled() == Ok(false)
        && disable_transparent_huge_pages(true).is_ok()
    {
        // Only speed is at stake if this fails.
        let _ = std::thread::Builder::new().spawn(|| {
            std::thread::sleep(SHORT_RUN);
            disable_transparent_huge_pages(false)
        });
    }
}

fn is_large_file(word: OsString) -> bool {
    let is_packed = word.as_encoded_bytes().ends_with(b".gz");
    let least = LARGE_FILE / if is_packed { PACKING } else { 1 };
    std::fs::metadata(word).is_ok_and(|it| it.len() > least)
}
