//! Shortcuts for taxon constraints: `∃R.T ⊑ ∀R.T`, for each `T` of a tree of classes.
//!
//! `R`, "in taxon", goes along most other roles. A part of a human learns `∀R.Human`, sends that down
//! every path to a taxon, and only then hears from there that it is in a human, a mammal and a
//! vertebrate. Each piece of news sets off another wave. These clauses give a node its whole lineage
//! at once. For each state `q` of the two automata, and `T ⊑ U`:
//!
//! ```text
//! q(T) ⊑ q(U)                  both for the marker of ∃R.T and for ∀R.T
//! ∀R.T ⊓ q(U) ⊑ q(T)           for the marker's accepting states
//! ```
//!
//! They say nothing new. In any model, let a marker's state hold where some run from its class ends,
//! and a universal's where all runs end in its class. Then the first is plain, and in the second the
//! run from a `U` shows an `R`-neighbour, which must be a `T`. The clauses for closures and unions may
//! need the states read in another way, so with those nothing is added.

use rustc_hash::FxHashMap;

use super::told::Told;
use super::universals::{Forall, States};
use crate::dl::{Atom, NormalForm, Role};

/// The states of the markers and universals that have a class at their far end.
#[derive(Default)]
pub(super) struct Lineages {
    markers: FxHashMap<(Role, Atom), (Forall, States)>,
    universals: Vec<(Forall, States)>,
}

impl Lineages {
    pub fn note(&mut self, form: &NormalForm, forall: Forall, states: States) {
        if forall.owns_filler && forall.source.index() < form.class_count {
            let key = (forall.role.inverse(), forall.source);
            self.markers.insert(key, (forall, states));
        } else if forall.filler.index() < form.class_count {
            self.universals.push((forall, states));
        }
    }

    pub fn add_shortcuts(self, form: &mut NormalForm) {
        let pairs = self.universals.iter().filter_map(|(forall, all)| {
            let (marker, some) = self.markers.get(&(forall.role, forall.filler))?;
            Some((marker.filler, forall, [some, all]))
        });
        let mut pairs = Vec::from_iter(pairs);
        if pairs.len() < 2 {
            return;
        }
        let told = Told::new(form);
        pairs.retain(|(marker, forall, _)| told.parents(*marker).contains(&forall.source));
        let by_class = pairs.iter().map(|it| ((it.1.role, it.1.filler), it));
        let by_class = FxHashMap::from_iter(by_class);
        for (_, forall, [some, all]) in &pairs {
            let above = told.subsumers(forall.filler).into_iter().skip(1);
            let above = Vec::from_iter(above.filter_map(|it| by_class.get(&(forall.role, it))));
            let (Some((_, parent, theirs)), Some((_, _, [root, _]))) =
                (above.first(), above.last())
            else {
                continue;
            };
            let own = some.iter().chain(all.iter());
            for (sub, sup) in own.zip(theirs.iter().copied().flatten()) {
                // A source may stand for more than its universal.
                if sup.0 != parent.source && sup.0.index() >= form.class_count {
                    form.add_clause(&[sub.0], &[sup.0]);
                }
            }
            for (own, root) in some.iter().zip(root.iter()).filter(|it| it.0.1) {
                form.add_clause(&[all[0].0, root.0], &[own.0]);
            }
        }
    }
}
