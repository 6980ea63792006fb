//! Links that are read off the saturation are those that a definition for each would give.

use std::collections::BTreeSet;

use parking_lot::Mutex;

use super::Way;
use crate::datatypes::Ranges;
use crate::dl::{Axiom, Class, KnowledgeBase, Role};
use crate::services::{Hierarchy, Services, Settings, Stats, Vocabulary};
use crate::testing::{Features, anatomy_kb, foundry_kb, functional_syntax, random_kb};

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

/// Says whether there was something to compare.
fn compare(kb: &KnowledgeBase, stats: &Mutex<Stats>) -> bool {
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
    let services = Services {
        kb,
        ranges: &Ranges::default(),
        settings: &Settings::default(),
        stats,
    };
    let wanted = Vocabulary {
        roles: &roles,
        fillers: &fillers.collect(),
    };
    let found = services.ask(kb, |it| {
        (it.is_consistent()?)
            .then(|| services.classify_with_links(it, &it.classify()?, wanted))
            .transpose()
    });
    let Some((links, taxonomy)) = found.unwrap() else {
        return false;
    };
    assert_eq!(
        order(&taxonomy, count, &links),
        order(&expected, count, &all),
        "{}",
        functional_syntax(kb)
    );
    true
}

#[test]
fn links_of_anatomies_are_read() {
    let stats = Mutex::default();
    let kbs = (0..600).map(anatomy_kb).chain((0..60).map(foundry_kb));
    let compared = kbs.filter(|kb| compare(kb, &stats));
    assert!(compared.count() >= 500);
    assert!(stats.lock().links_read > 5000);
}

#[test]
fn a_second_saturation_refutes_the_links_that_the_first_chose() {
    let mut kb = KnowledgeBase::default();
    let role = kb.new_role();
    let [part, whole, left, right, other] = [(); 5].map(|()| {
        let class = kb.concepts.new_class();
        kb.concepts.class(class)
    });
    let (link, either) = (kb.concepts.some(role, whole), kb.concepts.or([left, right]));
    let inclusions = [(part, link), (whole, either), (left, !other)];
    (kb.axioms).extend(inclusions.map(|(sub, sup)| Axiom::SubClass(sub, sup)));
    let stats = Mutex::default();
    assert!(compare(&kb, &stats));
    // The one test is that of the whole's own subsumers.
    assert_eq!(stats.lock().tests, 1);
}

#[test]
fn links_are_right_in_sroiq() {
    let (kb, stats) = (|it| random_kb(it, Features::sroiq(it)), Mutex::default());
    assert!((0..200).filter(|&it| compare(&kb(it), &stats)).count() >= 100);
}
