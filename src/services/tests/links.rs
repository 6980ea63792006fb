//! Links that are read off the saturation are those that a definition for each would give.

use std::collections::BTreeSet;
use std::time::Duration;

use parking_lot::Mutex;

use super::Way;
use crate::datatypes::Ranges;
use crate::dl::{Axiom, Class, Concept, Concepts, KnowledgeBase, Role};
use crate::services::{Engine, Hierarchy, Kept, Services, Settings, Stats, Vocabulary, Workshop};
use crate::testing::{Features, anatomy_kb, foundry_kb, functional_syntax, random_kb, seam_kb};

/// A class, or a link to it.
type Member = (Option<Role>, Class);

/// Each satisfiable class with each member above it, and each such member with each above that.
fn order(taxonomy: &Hierarchy, count: usize, links: &[(Role, Class)]) -> BTreeSet<[Member; 2]> {
    let member = |class: Class| match class.index().checked_sub(count) {
        Some(at) => (Some(links[at].0), links[at].1),
        None => (None, class),
    };
    let above = |class: Class| {
        let groups = taxonomy.ancestors(class).into_iter().chain([class]);
        groups.flat_map(|group| taxonomy.equivalents(group).iter().copied())
    };
    let classes = (0..count).map(Class::at);
    let subs = classes.filter(|&it| taxonomy.representative(it) != Class::NOTHING);
    let pairs = |sub: Class| above(sub).map(move |sup| [member(sub), member(sup)]);
    subs.flat_map(above).flat_map(pairs).collect()
}

/// The work of four routes: on from the first session; the same under the checker, which leaves the
/// tests to modules; without resuming; and on the tableau alone.
type Work = [Mutex<Stats>; 4];

/// Says whether there was something to compare.
fn compare(kb: &KnowledgeBase, work: &Work) -> bool {
    compare_with(kb, work, Duration::from_secs(3600))
}

fn compare_with(kb: &KnowledgeBase, work: &Work, patience: Duration) -> bool {
    let count = kb.concepts.class_count();
    let roles = Vec::from_iter((4..kb.role_count.min(8)).step_by(2).map(Role::at));
    let fillers = (0..count).filter(|&it| it != Class::NOTHING.index());
    let mut defined = kb.clone();
    let mut all = Vec::new();
    for &role in &roles {
        for filler in fillers.clone().map(Class::at) {
            let link = defined.concepts.some(role, defined.concepts.class(filler));
            defined.define(link);
            all.push((role, filler));
        }
    }
    let expected = Way::usual(0).ask(&defined, |session| session.classify());
    let Some(expected) = expected.filter(|it| it.representative(Class::NOTHING) != Class::THING)
    else {
        return false;
    };
    let wanted = Vocabulary {
        roles: &roles,
        fillers: &fillers.collect(),
    };
    let expected = order(&expected, count, &all);
    for (route, stats) in work.iter().enumerate() {
        let mut settings = Settings::default();
        (settings.focus.is_resumable, settings.verify) = (route < 2, route == 1);
        if route == 3 {
            settings.engine = Engine::Tableau;
        }
        let services = Services {
            kb,
            ranges: &Ranges::default(),
            settings: &settings,
            stats,
        };
        let found = services.ask(kb, |session| {
            let kept = Kept {
                session,
                workshop: &Workshop::default(),
                kb,
                patience,
            };
            (session.is_consistent()?)
                .then(|| services.classify_with_links(kept, &session.classify()?, wanted))
                .transpose()
        });
        let Some((links, taxonomy)) = found.unwrap() else {
            return false;
        };
        let found = order(&taxonomy, count, &links);
        assert_eq!(found, expected, "route {route}\n{}", functional_syntax(kb));
    }
    true
}

/// The work of the first route, on inclusions over five classes and a role. It opens no second session.
fn work_on(
    inclusions: impl Fn(&mut Concepts, Role, [Concept; 5]) -> Vec<(Concept, Concept)>,
) -> Stats {
    let mut kb = KnowledgeBase::default();
    let role = kb.new_role();
    let classes = [(); 5].map(|()| {
        let class = kb.concepts.new_class();
        kb.concepts.class(class)
    });
    let inclusions = inclusions(&mut kb.concepts, role, classes).into_iter();
    (kb.axioms).extend(inclusions.map(|(sub, sup)| Axiom::SubClass(sub, sup)));
    let work = Work::default();
    assert!(compare(&kb, &work));
    let [stats, ..] = work.map(Mutex::into_inner);
    let alone = Way::usual(0).ask(&kb, |session| Ok(session.stats().atoms));
    assert_eq!(Some(stats.atoms), alone);
    stats
}

#[test]
fn links_of_anatomies_are_read() {
    let work = Work::default();
    let kbs = (0..600).map(anatomy_kb).chain((0..60).map(foundry_kb));
    let compared = kbs.filter(|kb| compare(kb, &work));
    assert!(compared.count() >= 500);
    let [resumed, _, afresh, _] = work.map(Mutex::into_inner);
    assert!(resumed.links_read > 5000 && resumed.kept_questions > 10);
    assert!(resumed.saturation_runs < afresh.saturation_runs);
}

#[test]
fn a_second_saturation_refutes_the_links_that_the_first_chose() {
    let work = work_on(|concepts, role, [part, whole, left, right, other]| {
        let (link, either) = (concepts.some(role, whole), concepts.or([left, right]));
        vec![(part, link), (whole, either), (left, !other)]
    });
    // The one test is that of the whole's own subsumers.
    assert_eq!(work.tests, 1);
}

#[test]
fn a_second_saturation_tells_who_sent_a_guest() {
    let work = work_on(|concepts, role, [sender, other, whole, guest, _]| {
        let (link, sent) = (concepts.some(role, whole), !concepts.some(role, !guest));
        vec![(sender, link), (other, link), (sender, sent)]
    });
    assert_eq!(work.tests, 0);
}

#[test]
fn a_link_that_moved_before_a_choice_is_certain() {
    let work = work_on(|concepts, role, [part, whole, sent, left, right]| {
        let (link, all) = (concepts.some(role, whole), !concepts.some(role, !sent));
        let either = concepts.or([left, right]);
        vec![(part, link), (part, all), (part, either), (left, !right)]
    });
    assert_eq!(work.kept_questions, 0);
}

#[test]
fn a_link_that_follows_by_cases_is_tested_on_the_first_session() {
    let work = work_on(|concepts, role, [part, left, right, whole, _]| {
        let links = [left, right].map(|it| concepts.some(role, it));
        let named = concepts.some(role, whole);
        vec![
            (part, concepts.or(links)),
            (left, whole),
            (right, whole),
            (left, named),
        ]
    });
    assert_eq!(work.kept_questions, 1);
}

#[test]
fn a_role_above_the_top_role_links_to_whatever_exists() {
    let mut kb = KnowledgeBase::default();
    let (any, role) = (kb.new_role(), kb.new_role());
    let [first, second, third] = [(); 3].map(|()| {
        let class = kb.concepts.new_class();
        kb.concepts.class(class)
    });
    let links = [kb.concepts.some(any, second), kb.concepts.some(role, third)];
    kb.axioms.extend([
        Axiom::SubRole([Role::TOP].into(), any),
        Axiom::SubClass(first, links[0]),
        Axiom::SubClass(second, links[1]),
    ]);
    assert!(compare(&kb, &Work::default()));
}

#[test]
#[ignore = "takes minutes"]
fn links_are_right_at_length() {
    // Some counting is too hard for the tableau alone, and must be passed on to a module.
    let (work, patience, mut compared) = (Work::default(), Duration::from_millis(20), 0);
    for seed in 1_000..1_600 {
        let random = [Features::sroiq(seed), Features::crowded(seed)].map(|it| random_kb(seed, it));
        let kbs = [anatomy_kb(seed), foundry_kb(seed), seam_kb(seed)];
        let all = kbs.iter().chain(&random);
        compared += all.filter(|kb| compare_with(kb, &work, patience)).count();
        println!("seed {seed}: {compared} compared");
    }
    assert!(compared > 1_500);
}

#[test]
fn links_are_right_in_sroiq() {
    let (kb, work) = (|it| random_kb(it, Features::sroiq(it)), Work::default());
    assert!((0..200).filter(|&it| compare(&kb(it), &work)).count() >= 100);
}
