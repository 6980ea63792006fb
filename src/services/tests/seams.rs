//! Knowledge bases in which blocks, cached models and lemmas stop holding: every model passes the
//! checker, and the answers are those of a search without the shortcuts.

use std::ops::Range;

use super::{Compared, Way, compare};
use crate::testing::seam_kb;

pub(super) fn run(seeds: Range<u64>) -> Compared {
    compare(seeds, seam_kb, |seed| [Way::usual(seed), Way::plain()])
}

#[test]
fn shortcuts_hold_at_the_seams() {
    let Compared { count, stats } = run(0..2000);
    assert!(count >= 1990);
    let shortcuts = [
        stats.a_blocks,
        stats.c_blocks,
        stats.cache_hits,
        stats.saturation_hits,
    ];
    assert!(shortcuts.iter().all(|&uses| uses > 100) && stats.nominal_introductions > 100);
    assert!(stats.checked_models > 20_000 && 2 * stats.evaluated_models > stats.checked_models);
}
