//! An upper bound on the subclasses of an expression, from the saturation's models.
//!
//! If the root of one model of `A` is not in `C`, then `A` is not below `C`. Some model of a settled
//! context maps into its upper tree (`saturation/paths.rs`), and a mapping preserves names, `⊓`, `⊔`
//! and `∃`. So those are evaluated on all the trees at once, and anything else may hold anywhere.

use std::fmt;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::overlay::Tests;
use crate::dl::{Class, Concept, Role, Shape};
use crate::monitor::Stop;
use crate::saturation::{Backwards, Paths, Trees};
use crate::tableau::Knowledge;

pub(super) struct Models {
    backwards: Backwards,
    /// `None` for a role whose automaton is too large.
    paths: Mutex<FxHashMap<Role, Option<Arc<Paths>>>>,
}

impl fmt::Debug for Models {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Models")
    }
}

impl Models {
    /// `None` if there is no saturation.
    pub fn new(knowledge: &Knowledge) -> Option<Self> {
        let (rules, saturation) = (&knowledge.rules, knowledge.saturation.as_ref()?);
        // No lazily defined class is read off the trees.
        let trees = Trees::new(rules, saturation, &FixedBitSet::new());
        Some(Self {
            backwards: Backwards::new(trees, rules.form.class_count),
            paths: Mutex::default(),
        })
    }

    /// Tells of a class whether a model shows that it is not below `concept`.
    pub fn refuter(&self, tests: &Tests, concept: Concept) -> Result<impl Fn(Class) -> bool, Stop> {
        let possible = self.possible(tests, concept, true)?;
        Ok(move |class: Class| (self.backwards.root(class.atom())).is_some_and(|id| !possible[id]))
    }

    /// The contexts whose roots, or else any of whose nodes, may be in `concept`.
    fn possible(
        &self,
        tests: &Tests,
        concept: Concept,
        at_root: bool,
    ) -> Result<FixedBitSet, Stop> {
        tests.monitor.check()?;
        let (embedding, mut found) = (tests.embedding, self.backwards.none());
        match (embedding.concepts.shape(concept), concept.is_negated()) {
            // A settled context has no nominal, so no node of its model need be an individual.
            (Shape::Top, true) | (Shape::Nominal(_), false) => {}
            (&Shape::Class(class), false) => {
                match embedding.classes[class.index()].filter(|&it| !tests.rewriting.is_lazy(it)) {
                    Some(class) => found = self.backwards.bearers(class),
                    None => found.insert_range(..),
                }
            }
            (Shape::And(parts), false) => {
                found.insert_range(..);
                for &part in parts {
                    found.intersect_with(&self.possible(tests, part, at_root)?);
                }
            }
            (Shape::And(parts), true) => {
                for &part in parts {
                    found.union_with(&self.possible(tests, !part, at_root)?);
                }
            }
            // ≥n R.C ⊑ ∃R.C
            (&Shape::AtLeast(_, role, filler), false) => {
                let ends = self.possible(tests, filler, false)?;
                match self.paths(tests, embedding.role(role))? {
                    Some(paths) => found = self.backwards.starts(&paths, &ends, at_root),
                    None => found.insert_range(..),
                }
            }
            _ => found.insert_range(..),
        }
        Ok(found)
    }

    fn paths(&self, tests: &Tests, role: Role) -> Result<Option<Arc<Paths>>, Stop> {
        if let Some(known) = self.paths.lock().get(&role) {
            return Ok(known.clone());
        }
        let automaton = tests.rewriting.automaton(role, tests.monitor)?;
        let paths = self.backwards.trees.paths(&automaton).map(Arc::new);
        self.paths.lock().insert(role, paths.clone());
        Ok(paths)
    }
}
