//! Values that an individual must have, and that nothing names.
//!
//! A rule sees only known values, so a graph is a model only if a watched individual needs no others.
//! While one does, the search chooses a value: the individual has it, or else it has not. Among few
//! values that is complete. Among many it tries some, since any that fits gives a true model, and then
//! leaves the test undecided.

use crate::dl::{DataProperty, DataRange, DataRestriction, Gap};
use crate::monitor::Stop;
use crate::tableau::data::Values;
use crate::tableau::graph::Graph;
use crate::tableau::node::NodeId;
use crate::tableau::swrl::RuleBook;

/// How many of a great many values are tried on one individual. Each failure may cost a whole search.
const TRIES: usize = 16;

impl Values<'_, '_> {
    /// Chooses a value of `x` for the rules to see, and says whether it had to.
    pub fn choose_watched_value(&mut self, x: NodeId, book: &RuleBook) -> Result<bool, Stop> {
        for watch in &self.rules.form.swrl.watches {
            let gap = Gap::UnknownValue(watch.property);
            if !self.graph[x].is_alive()
                || !self.graph[x].has(watch.atom)
                || book.is_survey && book.has_gap(&watch.rule, gap)
            {
                continue;
            }
            let restrictions = self.data_restrictions(x);
            let chosen = self.graph.keys.chosen(x);
            let is_try = |&(it, fact): &(DataRestriction, _)| {
                matches!(it, DataRestriction::AtMost(..)) || self.graph.reasons(fact).is_empty()
            };
            let tries = chosen.filter(is_try).count();
            let Some(further) = self
                .solver
                .further_value(&restrictions, watch.property, tries)?
            else {
                continue;
            };
            let may_try = further.is_one_of_few || !book.is_survey && tries < TRIES;
            let Some(value) = further.value.filter(|_| may_try) else {
                let stop = book.note(&watch.rule, gap);
                if book.is_survey {
                    continue;
                }
                return Err(stop);
            };
            self.stats.value_choices += 1;
            self.graph.open_level();
            self.graph.add_value(x, further.property, value, &[]);
            return Ok(true);
        }
        Ok(false)
    }
}

impl Graph {
    /// The values that the search has given `x`, each with whether it rests on no choice.
    pub fn found_values(&self, x: NodeId) -> impl Iterator<Item = (DataProperty, DataRange, bool)> {
        self.keys
            .chosen(x)
            .filter_map(|(restriction, fact)| match restriction {
                DataRestriction::AtLeast(_, property, value) => {
                    Some((property, value, self.is_certain(fact)))
                }
                DataRestriction::AtMost(..) => None,
            })
    }
}
