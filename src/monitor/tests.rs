use super::{Monitor, Phase};

#[test]
fn a_phase_that_outlasts_its_count_has_no_total() {
    let monitor = Monitor::default();
    monitor.enter(Phase::Saturating, 3);
    monitor.advance(2);
    assert_eq!(monitor.progress(), (2, 3));
    monitor.advance(1);
    assert_eq!(monitor.progress(), (3, 0));
}
