//! The classes below an expression `C`, with as few tests as can be.
//!
//! A class is *in* if it is below `C`, and *out* if not. What is in passes down the taxonomy and what
//! is out passes up, so one test can decide many classes. Before any test, a class is out if it lacks
//! a superclass of `C` or if its model shows that it is, and in if the told restrictions say so.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::models::Models;
use super::overlay::{Tester, Tests};
use super::told::Told;
use crate::dl::{Atom, Class, Concept, Table};
use crate::monitor::{Monitor, Phase, Stop};
use crate::services::Hierarchy;
use crate::tableau::Knowledge;

/// Whether a class lies below the expression: refuted, not yet known, or proved.
const OUT: u8 = 0;
const OPEN: u8 = 1;
const IN: u8 = 2;

/// What bounds the subclasses of any expression without a test.
#[derive(Debug)]
pub(super) struct Bounds {
    told: Told,
    models: Option<Models>,
    /// By class, those whose sole parent it is.
    heirs: Table<Class>,
    /// By class, the first class without a sole parent on the way up.
    sources: Vec<Class>,
}

impl Bounds {
    pub fn new(
        knowledge: &Knowledge,
        classes: &Hierarchy,
        monitor: &Monitor,
    ) -> Result<Self, Stop> {
        monitor.enter(Phase::Preparing, 0);
        let sole_parents = &knowledge.rules.form.sole_parents;
        let all = || (0..sole_parents.len()).map(Class::at);
        let heirs = all().filter_map(|it| Some((sole_parents[it.index()]?.index(), it)));
        let heirs = Table::of(sole_parents.len(), heirs);
        let mut sources = Vec::from_iter(all());
        for source in all().filter(|it| sole_parents[it.index()].is_none()) {
            bequeath(&heirs, source, &mut sources, |_| true);
        }
        Ok(Self {
            told: Told::new(&knowledge.rules, classes),
            models: Models::new(knowledge),
            heirs,
            sources,
        })
    }

    /// The satisfiable groups below `concept` or equivalent to it, in order. `outside` is an atom
    /// below its complement, and `parents` are its most specific superclasses.
    pub fn subclasses(
        &self,
        tests: &Tests,
        classes: &Hierarchy,
        concept: Concept,
        outside: Atom,
        parents: &[Class],
    ) -> Result<Vec<Class>, Stop> {
        let search = Search {
            classes,
            outside,
            verdicts: self.sources.iter().map(|_| OUT.into()).collect(),
            sources: self.sources_beside(&tests.embedding.classes),
        };
        let candidates = common_descendants(classes, parents, self.sources.len());
        let told = self.told.below(tests, concept)?;
        let refuter = self.models.as_ref().map(|it| it.refuter(tests, concept));
        let refuter = refuter.transpose()?;
        let is_refuted = |group: Class| {
            (refuter.as_ref()).is_some_and(|refutes| refutes(search.sources[group.index()]))
        };
        for &group in &candidates {
            if told[group.index()] {
                debug_assert!(
                    !is_refuted(group),
                    "the lower bound lies within the upper one"
                );
                search.set(group, IN);
            } else if !is_refuted(group) {
                search.set(group, OPEN);
            }
        }
        let is_open = |&group: &Class| search.get(group) == OPEN;
        let has_child = |group, verdict| {
            let mut children = classes.children(group).iter();
            children.any(|&child| search.get(child) == verdict)
        };
        for group in candidates.iter().copied().filter(is_open) {
            if has_child(group, OUT) {
                search.spread(group, OUT);
            }
        }
        // Most classes are out, and a leaf that is out decides the most.
        let mut open = Vec::from_iter(candidates.iter().copied().filter(is_open));
        open.sort_by_cached_key(|&group| has_child(group, OPEN));
        tests.monitor.enter(Phase::Classifying, open.len());
        tests.run(open.len(), |tester, job| search.climb(tester, open[job]))?;
        let found = candidates.into_iter().filter(|&it| search.get(it) == IN);
        let mut found = Vec::from_iter(found);
        found.sort_unstable();
        Ok(found)
    }

    /// For each class, one that is below an expression exactly if it is.
    ///
    /// Any instance of a sole parent can be made an instance of its heir without harm. That changes
    /// no expression that does not name the heir, so the two are in or out together.
    fn sources_beside(&self, named: &[Option<Class>]) -> Vec<Class> {
        let mut sources = self.sources.clone();
        for &class in named.iter().flatten() {
            if self.sources[class.index()] != class {
                bequeath(&self.heirs, class, &mut sources, |heir| {
                    !named.contains(&Some(heir))
                });
            }
        }
        sources
    }
}

/// Makes `source` the source of itself, of its heirs that pass, of theirs, and so on.
fn bequeath(
    heirs: &Table<Class>,
    source: Class,
    sources: &mut [Class],
    passes: impl Fn(Class) -> bool,
) {
    let mut pending: smallvec::SmallVec<[Class; 16]> = smallvec::smallvec![source];
    while let Some(class) = pending.pop() {
        sources[class.index()] = source;
        pending.extend(
            heirs
                .row(class.index())
                .iter()
                .copied()
                .filter(|&it| passes(it)),
        );
    }
}

/// The satisfiable groups that are at or below each of `groups`, of which there is at least one.
fn common_descendants(classes: &Hierarchy, groups: &[Class], bound: usize) -> Vec<Class> {
    // By group, how many of `groups`, from the first on, it is known to be below.
    let mut counts = vec![0; bound];
    let mut last_seen = vec![usize::MAX; bound];
    let mut reached = Vec::new();
    for (round, &group) in groups.iter().enumerate() {
        reached.clear();
        reached.push(group);
        let mut next = 0;
        while let Some(&class) = reached.get(next) {
            next += 1;
            counts[class.index()] += 1;
            for &child in classes.children(class) {
                if std::mem::replace(&mut last_seen[child.index()], round) != round {
                    reached.push(child);
                }
            }
        }
    }
    reached.retain(|class| counts[class.index()] == groups.len());
    reached
}

struct Search<'a> {
    classes: &'a Hierarchy,
    outside: Atom,
    /// By group. Threads share them, and each changes at most once, from [`OPEN`].
    verdicts: Vec<AtomicU8>,
    sources: Vec<Class>,
}

impl Search<'_> {
    fn get(&self, group: Class) -> u8 {
        self.verdicts[group.index()].load(Relaxed)
    }

    fn set(&self, group: Class, verdict: u8) {
        self.verdicts[group.index()].store(verdict, Relaxed);
    }

    /// Decides a group, and the open ones that follow.
    fn spread(&self, group: Class, verdict: u8) {
        let mut pending = vec![group];
        while let Some(group) = pending.pop() {
            if self.get(group) == OPEN {
                self.set(group, verdict);
                pending.extend(match verdict {
                    IN => self.classes.children(group),
                    _ => self.classes.parents(group),
                });
            }
        }
    }

    /// Decides a group and, if it is in, the groups above it: the highest that are in decide the most.
    fn climb(&self, tester: &mut Tester, start: Class) -> Result<(), Stop> {
        let mut pending = vec![start];
        while let Some(group) = pending.pop() {
            if self.get(group) != OPEN {
                continue;
            }
            let source = self.sources[group.index()];
            let source_group = self.classes.representative(source);
            // A ⊑ C exactly if A ⊓ ¬C has no instance.
            let verdict = match self.get(source_group) {
                OPEN if tester.is_satisfiable(&[source.atom(), self.outside])? => OUT,
                OPEN => IN,
                known => known,
            };
            self.spread(source_group, verdict);
            self.spread(group, verdict);
            if verdict == IN {
                pending.extend(self.classes.parents(source_group));
            }
        }
        Ok(())
    }
}
