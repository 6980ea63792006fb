//! The bindings under which a rule's body holds, given the tuple for one of its premises.
//!
//! Each step takes the premise with the fewest tuples that fit the variables bound so far. So no plan
//! is needed, and a node with many edges is walked only if nothing narrower is at hand. A filter runs
//! as soon as its inputs are bound.

use smallvec::{SmallVec, smallvec};

use super::store::{ANY, List};
use crate::datatypes::{Evaluator, Ranges, Unevaluable};
use crate::dl::{Argument, DataRange, Filter, HornRule, Premise, Program, Relation};
use crate::monitor::Monitor;
use crate::tableau::graph::Graph;
use crate::tableau::node::{FactId, NodeId, Reasons};

/// By variable: a node, a value or the number of an individual; [`ANY`] if it is not bound.
type Bindings = SmallVec<[u32; 8]>;

#[derive(Clone, Debug)]
pub(super) struct Match {
    pub rule: usize,
    pub bindings: Bindings,
    /// By premise, its fact.
    pub reasons: Reasons,
}

pub(super) enum Halt {
    Interrupted,
    /// An inventive rule has computed a value that is too long to be fed back.
    Overgrown,
    Unevaluable(Unevaluable),
}

pub(super) struct Join<'t> {
    program: &'t Program,
    rule: &'t HornRule,
    graph: &'t Graph,
    ranges: &'t mut Ranges,
    evaluator: &'t mut Evaluator,
    monitor: &'t Monitor,
    /// The match so far. A premise that is not yet taken has [`ANY`] for its fact.
    partial: Match,
    has_run: SmallVec<[bool; 16]>,
    found: Vec<Match>,
}

impl<'t> Join<'t> {
    pub fn new(
        program: &'t Program,
        number: usize,
        graph: &'t Graph,
        ranges: &'t mut Ranges,
        evaluator: &'t mut Evaluator,
        monitor: &'t Monitor,
    ) -> Self {
        let rule = &program.rules[number];
        let partial = Match {
            rule: number,
            bindings: smallvec![ANY; rule.variable_count],
            reasons: smallvec![ANY; rule.premises.len()],
        };
        let has_run = smallvec![false; rule.filters.len()];
        Self {
            program,
            rule,
            graph,
            ranges,
            evaluator,
            monitor,
            partial,
            has_run,
            found: Vec::new(),
        }
    }

    /// The matches in which the premise at `place` has this tuple.
    pub fn matches(
        mut self,
        place: usize,
        terms: [u32; 2],
        fact: FactId,
    ) -> Result<Vec<Match>, Halt> {
        self.take(place, terms, fact)?;
        Ok(self.found)
    }

    /// Goes on with this tuple for a premise, which it fits in the variables that are bound.
    fn take(&mut self, place: usize, terms: [u32; 2], fact: FactId) -> Result<(), Halt> {
        let Premise {
            relation,
            first,
            second,
        } = self.rule.premises[place];
        let is_edge = matches!(
            self.program.relations[relation as usize],
            Relation::Edges(_)
        );
        let is_alive = |term: u32| self.graph.is_alive(NodeId(term));
        if !is_alive(terms[0])
            || is_edge && (!is_alive(terms[1]) || second == Some(first) && terms[0] != terms[1])
        {
            return Ok(());
        }
        let before = self.known_terms(place);
        self.assign(place, terms, fact);
        self.extend()?;
        self.assign(place, before, ANY);
        Ok(())
    }

    fn assign(&mut self, place: usize, terms: [u32; 2], fact: FactId) {
        let Premise { first, second, .. } = self.rule.premises[place];
        (self.partial.bindings[first], self.partial.reasons[place]) = (terms[0], fact);
        if let Some(second) = second {
            self.partial.bindings[second] = terms[1];
        }
    }

    fn known_terms(&self, place: usize) -> [u32; 2] {
        let (Premise { first, second, .. }, bindings) =
            (self.rule.premises[place], &self.partial.bindings);
        [
            bindings[first],
            second.map_or(ANY, |second| bindings[second]),
        ]
    }

    fn extend(&mut self) -> Result<(), Halt> {
        let (rule, store) = (self.rule, &self.graph.swrl);
        let mut narrowest: Option<(usize, List)> = None;
        for place in (0..rule.premises.len()).filter(|&place| self.partial.reasons[place] == ANY) {
            let Some(list) = store.list(rule.premises[place].relation, self.known_terms(place))
            else {
                return Ok(());
            };
            if narrowest.is_none_or(|(_, other)| list.len < other.len) {
                narrowest = Some((place, list));
            }
            if list.len == 1 {
                break;
            }
        }
        // A premise with one tuple costs less than a filter, and may spare it.
        if narrowest.is_none_or(|(_, list)| list.len > 1)
            && let Some(index) = (0..rule.filters.len()).find(|&index| self.is_ready(index))
        {
            self.has_run[index] = true;
            self.filter(&rule.filters[index])?;
            self.has_run[index] = false;
            return Ok(());
        }
        let Some((place, list)) = narrowest else {
            self.found.push(self.partial.clone());
            return Ok(());
        };
        if list.len > 1 {
            self.monitor.check().map_err(|_| Halt::Interrupted)?;
        }
        store
            .tuples(list)
            .try_for_each(|(terms, fact)| self.take(place, terms, fact))
    }

    fn is_ready(&self, index: usize) -> bool {
        let is_open = |argument: &Argument| matches!(*argument, Argument::Input(it) if self.partial.bindings[it] == ANY);
        !self.has_run[index] && !self.rule.filters[index].arguments.iter().any(is_open)
    }

    /// Goes on with each solution of the filter.
    fn filter(&mut self, filter: &Filter) -> Result<(), Halt> {
        let value = |variable: usize| DataRange(self.partial.bindings[variable]);
        let solutions =
            (self.evaluator.apply(self.ranges, filter, value)).map_err(Halt::Unevaluable)?;
        for solution in solutions {
            if self.rule.is_inventive
                && solution
                    .iter()
                    .any(|&(_, value)| self.ranges.is_overgrown(value))
            {
                return Err(Halt::Overgrown);
            }
            solution
                .iter()
                .for_each(|&(it, value)| self.partial.bindings[it] = value.0);
            self.extend()?;
            solution
                .iter()
                .for_each(|&(it, _)| self.partial.bindings[it] = ANY);
        }
        Ok(())
    }
}
