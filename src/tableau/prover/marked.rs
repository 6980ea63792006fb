//! Reading the classes of all the elements of a model that have some atom, a *marker*.
//!
//! No witness has a marker or an atom that leads to one, as long as those atoms are fresh and these
//! tests cache nothing. So a marked node is expanded, or blocked by a node that is marked too, and the
//! marked nodes show all the classes that marked elements have.

use super::{Prover, Reading, Test, read};
use crate::dl::Atom;
use crate::monitor::Stop;
use crate::tableau::graph::Claim;
use crate::tableau::node::{Blocker, NodeId};
use crate::tableau::search::{Outcome, Relief, Tableau};

impl Prover<'_> {
    /// For an element with the atoms `has`, if there can be one: for each of the sorted `markers`, the
    /// classes of the elements with it; and last its own. A class is certain if one of them has it and
    /// the marker without a choice.
    pub fn ask_marked(
        &mut self,
        has: &[Atom],
        markers: &[Atom],
        relief: Relief,
    ) -> Result<Option<Vec<Reading>>, Stop> {
        let mut ask = |tableau: &mut Tableau| {
            let test = Test {
                has,
                ..Test::default()
            };
            tableau.caches = false;
            let ending = tableau.ask(test, relief);
            tableau.caches = true;
            let (outcome, x) = ending?;
            let readings = (outcome == Outcome::Model).then(|| tableau.read_marked(markers, x));
            Ok((outcome != Outcome::BaseInTheWay).then_some(readings))
        };
        match self.first().map(&mut ask).transpose()?.flatten() {
            Some(readings) => Ok(readings),
            None => ask(self.reopened()).map(Option::flatten),
        }
    }
}

impl Tableau<'_> {
    fn read_marked(&self, markers: &[Atom], root: NodeId) -> Vec<Reading> {
        let (graph, class_count) = (&self.graph, self.knowledge.rules.form.class_count);
        let mut readings = vec![Reading::default(); markers.len()];
        for fact in (self.base.mark.facts..graph.fact_count()).map(|it| graph.fact(it)) {
            if let Claim::Has(x, atom) = fact.claim
                && let Ok(at) = markers.binary_search(&atom)
                && graph.is_alive(x)
            {
                let blocker = graph[x].status.blocker;
                debug_assert!(!matches!(
                    blocker,
                    Blocker::Saturated(_) | Blocker::Cached(_)
                ));
                let (own, all) = (read(graph, class_count, x), &mut readings[at]);
                all.possible.extend(own.possible);
                match fact.level {
                    0 => all.certain.extend(own.certain),
                    _ => all.possible.extend(own.certain),
                }
            }
        }
        for Reading { certain, possible } in &mut readings {
            for list in [&mut *certain, &mut *possible] {
                list.sort_unstable();
                list.dedup();
            }
            possible.retain(|class| certain.binary_search(class).is_err());
        }
        readings.push(read(graph, class_count, root));
        readings
    }
}
