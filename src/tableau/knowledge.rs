//! What all tests on one knowledge base share, across threads.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::cache::Cache;
use super::joins::Joins;
use super::node::Blocker;
use super::swrl::RuleBook;
use super::thresholds::Thresholds;
use crate::checker::Checker;
use crate::datatypes::Ranges;
use crate::dl::{Atom, Index};
use crate::monitor::Monitor;
use crate::saturation::{Saturation, Witness};

/// How the tableau decides that a node need not be expanded. Answers never depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blocking {
    /// A-blocks and c-blocks (Horrocks and Sattler 2001), by any earlier node.
    #[default]
    Optimised,
    /// Double blocking by ancestors, the baseline of that paper.
    Pairwise,
}

#[derive(Debug)]
pub(crate) struct Knowledge {
    pub rules: Index,
    pub ranges: Ranges,
    /// With it comes the cache; without it each test stands alone.
    pub saturation: Option<Saturation>,
    pub blocking: Blocking,
    pub monitor: Monitor,
    /// Clashes yield lemmas and carry over by symmetry. Property tests check both by turning it off.
    pub learns: bool,
    /// With it every model is checked.
    pub checker: Option<Checker>,
    pub thresholds: Thresholds,
    pub swrl: RuleBook,
    joins: OnceLock<Joins>,
    cache: Cache,
    /// How many models of the ABox have been found.
    models: AtomicU32,
}

impl Knowledge {
    pub fn new(
        rules: Index,
        ranges: Ranges,
        saturation: Option<Saturation>,
        blocking: Blocking,
        monitor: Monitor,
    ) -> Self {
        Self {
            rules,
            ranges,
            saturation,
            blocking,
            monitor,
            learns: true,
            checker: None,
            thresholds: Thresholds::default(),
            swrl: RuleBook::default(),
            joins: OnceLock::new(),
            cache: Cache::default(),
            models: AtomicU32::new(0),
        }
    }

    pub(super) fn joins(&self) -> &Joins {
        self.joins
            .get_or_init(|| Joins::new(&self.rules, self.thresholds.long_row))
    }

    pub(super) fn cache(&self) -> Option<&Cache> {
        self.saturation.as_ref().map(|_| &self.cache)
    }

    /// A number that no other model of the ABox has.
    pub(super) fn next_serial(&self) -> u32 {
        self.models.fetch_add(1, Relaxed)
    }

    /// The model that stands in for a node, unless another node does.
    pub(super) fn witness(&self, blocker: Blocker) -> Option<&Witness> {
        match blocker {
            Blocker::Saturated(context) => Some(self.saturation.as_ref()?.witness(context)),
            Blocker::Cached(id) => Some(self.cache.witness(id)),
            _ => None,
        }
    }

    /// Puts atoms in the form under which models are filed.
    pub(super) fn normalise_key(&self, anchor: Atom, atoms: &mut Vec<Atom>) {
        match &self.saturation {
            Some(saturation) => saturation.make_key(anchor, atoms),
            None => atoms.sort_unstable(),
        }
    }
}
