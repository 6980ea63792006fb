//! The invariants that the module's head lists, checked in debug builds.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::network::{Arrears, ContextId, Network};
use crate::dl::{Atom, Index};

/// Larger networks are checked at evenly spread contexts, which keeps a debug build usable.
const MAX_CHECKED: usize = 2048;

pub(super) fn check(rules: &Index, network: &Network) {
    let ids = (0..network.count()).into_par_iter();
    ids.step_by(network.count().div_ceil(MAX_CHECKED).max(1))
        .for_each(|id| check_context(rules, network, id as ContextId));
}

fn check_context(rules: &Index, network: &Network, id: ContextId) {
    let context = network.context(id).lock();
    if context.is_dormant {
        return;
    }
    assert!(!context.is_scheduled && !context.is_listed && context.inbox.is_empty());
    let label = FxHashSet::from_iter(context.label.iter().copied());
    assert_eq!(label.len(), context.label.len(), "an atom is there twice");
    assert!(network.core(id).iter().all(|atom| label.contains(atom)));
    if label.contains(&Atom::BOTTOM) {
        return;
    }
    for &atom in &label {
        assert!(rules.implications(atom).iter().all(|it| label.contains(it)));
        for clause in rules.watched_clauses(atom).map(|it| rules.clause(it)) {
            let fires = clause.head.len() < 2 && clause.body.iter().all(|it| label.contains(it));
            assert!(!fires || clause.head.iter().any(|it| label.contains(it)));
        }
    }
    let is_reviewed = !context.is_open && context.arrears == Arrears::None;
    let links = context.links.clone();
    drop(context);
    for link in links {
        let target = network.context(link.target).lock();
        let hypotheses = target.hypotheses.iter().flat_map(|it| &it.admitted);
        let own = FxHashSet::from_iter(target.label.iter().copied());
        let admitted = FxHashSet::from_iter(hypotheses.map(|it| it.0));
        assert!(own.contains(&rules.bound(link.at_least).filler));
        assert!(!own.contains(&Atom::BOTTOM), "⊥ has not come up");
        for role in network.edges.roles(link.edge) {
            let mut up = own.iter().flat_map(|&it| rules.sent(it, role.inverse()));
            assert!(up.all(|atom| label.contains(&atom)));
            let mut down = label.iter().flat_map(|&it| rules.sent(it, role));
            assert!(!is_reviewed || down.all(|it| own.contains(&it) || admitted.contains(&it)));
        }
    }
}
