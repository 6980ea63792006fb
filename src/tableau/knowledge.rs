//! What all tests on one knowledge base share, across threads.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::cache::Cache;
use super::joins::Joins;
use super::node::Blocker;
use super::swrl::RuleBook;
use super::thresholds::Thresholds;
use crate::checker::Checker;
use crate::datatypes::Ranges;
use crate::dl::{Atom, Extent, Index};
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
    pub saturation: Option<Arc<Saturation>>,
    pub blocking: Blocking,
    /// Clashes yield lemmas and carry over by symmetry. Property tests check both by turning it off.
    pub learns: bool,
    /// With it every model is checked.
    pub checker: Option<Checker>,
    pub thresholds: Thresholds,
    pub swrl: RuleBook,
    joins: OnceLock<Joins>,
    cache: Arc<Cache>,
    /// How many models of the ABox have been found.
    models: Arc<AtomicU32>,
}

impl Knowledge {
    pub fn new(
        rules: Index,
        ranges: Ranges,
        saturation: Option<Saturation>,
        blocking: Blocking,
    ) -> Self {
        Self {
            rules,
            ranges,
            saturation: saturation.map(Arc::new),
            blocking,
            learns: true,
            checker: None,
            thresholds: Thresholds::default(),
            swrl: RuleBook::default(),
            joins: OnceLock::new(),
            cache: Arc::default(),
            models: Arc::default(),
        }
    }

    /// A copy for [`Self::append`], which can use every model of this one. It has no checker, and
    /// there must be no SWRL rules.
    pub fn fork(&self) -> Self {
        Self {
            rules: self.rules.clone(),
            ranges: self.ranges.clone(),
            saturation: self.saturation.clone(),
            checker: None,
            swrl: RuleBook::default(),
            joins: self.joins().clone().into(),
            cache: Arc::new(Cache::above(&self.cache)),
            models: Arc::clone(&self.models),
            ..*self
        }
    }

    /// Takes in the guarded rules that a fork's normal form has gained since `old`, its extent when it
    /// was made, and forgets all that was found with earlier such rules.
    pub fn append(&mut self, old: Extent) {
        self.rules.append(old);
        if let Some(joins) = self.joins.get_mut() {
            joins.set_appended(&self.rules, old);
        }
        self.cache = Arc::new(self.cache.emptied());
    }

    pub(super) fn joins(&self) -> &Joins {
        self.joins
            .get_or_init(|| Joins::new(&self.rules, self.thresholds.long_row))
    }

    pub(super) fn cache(&self) -> Option<&Cache> {
        self.saturation.as_ref().map(|_| &*self.cache)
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
