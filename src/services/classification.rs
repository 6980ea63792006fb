//! Finding every class's subsumers (Glimm, Horrocks, Motik, Shearer and Stoilos 2012, "A novel
//! approach to ontology classification").
//!
//! The saturation answers for the classes that it settled. For each other class, one model splits
//! the classes three ways: those derived without a choice are *known* subsumers, those absent are
//! not subsumers, and only the few that are left, the *possible* ones, need more tests.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::hierarchy::BATCH;
use super::{Hierarchy, Session};
use crate::dl::{Atom, Class};
use crate::monitor::{Phase, Stop};
use crate::tableau::{Model, Prover, Reading, Test};

type Tested = [OnceLock<Box<[Atom]>>];

impl Session {
    /// If the knowledge base is inconsistent, every class is equivalent to `owl:Nothing`.
    pub fn classify(&self) -> Result<Hierarchy, Stop> {
        let form = &self.knowledge.rules.form;
        let Some(model) = self.model()? else {
            return Ok(Hierarchy::new(&form.sole_parents, |_| &[Atom::BOTTOM]));
        };
        let classes = (0..form.class_count).into_par_iter().with_min_len(BATCH);
        let classes = classes.map(Class::at);
        self.test_all(
            model,
            classes.filter(|it| form.sole_parents[it.index()].is_none()),
        )?;
        Ok(Hierarchy::new(&form.sole_parents, |it| self.label(it)))
    }

    /// The subsumers of some satisfiable classes, each among its own.
    pub(super) fn subsumers(&self, classes: &[Class]) -> Result<Vec<Vec<Class>>, Stop> {
        let rules = &self.knowledge.rules;
        let answering = |&class: &Class| rules.form.source(class);
        let mut roots = Vec::from_iter(classes.iter().map(answering));
        roots.sort_unstable();
        roots.dedup();
        if let Some(model) = self.model()? {
            self.test_all(model, roots.into_par_iter())?;
        }
        let above = |class: &Class| {
            let atoms = self.label(answering(class)).iter();
            let named = atoms
                .filter(|&&it| rules.is_class(it))
                .map(|it| Class(it.0));
            named.chain(rules.form.heirs(*class)).collect()
        };
        Ok(classes.par_iter().map(above).collect())
    }

    /// Tests those of these classes whose subsumers the saturation does not know. None has a sole parent.
    fn test_all(
        &self,
        model: &Model,
        classes: impl ParallelIterator<Item = Class>,
    ) -> Result<(), Stop> {
        let mut open: Vec<Class> = classes.filter(|&it| !self.is_exact(it)).collect();
        // General classes go first, so that what is proved of them is known of their subclasses.
        open.sort_by_cached_key(|&class| self.specificity(class));
        self.monitor.enter(Phase::Classifying, open.len());
        if open.is_empty() {
            return Ok(());
        }
        let slots = self.knowledge.rules.form.class_count;
        let tested = self.tested.get_or_init(|| vec![OnceLock::new(); slots]);
        self.with_provers(model, open.len(), |prover, index| {
            let class = open[index];
            self.monitor.take_up_class(class.0);
            let subsumers = self.test(prover, class, tested)?;
            let subsumers = subsumers.unwrap_or_else(|| vec![Class::NOTHING]);
            tested[class.index()].get_or_init(|| subsumers.into_iter().map(Class::atom).collect());
            Ok(())
        })
    }

    /// Atoms that follow from a class: after [`Self::test_all`], all its subsumers. Sorted.
    fn label(&self, class: Class) -> &[Atom] {
        let tested = self.tested.get().and_then(|it| it[class.index()].get());
        let label = tested.or_else(|| Some(&self.saturated(class)?.label));
        label.map_or(&[], |atoms| atoms)
    }

    fn is_exact(&self, class: Class) -> bool {
        let saturation = self.knowledge.saturation.as_ref();
        saturation.is_some_and(|s| {
            s.of(class.atom())
                .is_some_and(|context| s.is_exact(&self.knowledge.rules, context))
        })
    }

    /// The classes that the saturation's model of `class` owes to choices, if it shows them all. That
    /// model then spares the first test.
    fn chosen_classes(&self, class: Class) -> Option<Vec<Class>> {
        let (rules, saturation) = (&self.knowledge.rules, self.knowledge.saturation.as_ref()?);
        let possible = saturation.possible_classes(rules, saturation.of(class.atom())?)?;
        Some(possible.map(|atom| Class(atom.0)).collect())
    }

    pub(super) fn specificity(&self, class: Class) -> usize {
        self.saturated(class)
            .map_or(0, |witness| witness.label.len())
    }

    /// The subsumers of `class`, or `None` if it is unsatisfiable.
    fn test(
        &self,
        prover: &mut Prover,
        class: Class,
        tested: &Tested,
    ) -> Result<Option<Vec<Class>>, Stop> {
        let saturated = self
            .saturated(class)
            .map_or(&[][..], |witness| &witness.label);
        let mut known: Vec<Class> = saturated.iter().map(|atom| Class(atom.0)).collect();
        known.retain(|other| other.index() < tested.len());
        let assumptions = |known: &[Class]| -> Vec<Atom> {
            [class]
                .iter()
                .chain(known)
                .map(|class| class.atom())
                .collect()
        };
        inherit(&mut known, tested);
        let first = Test {
            has: &assumptions(&known),
            ..Test::default()
        };
        let reading = match self.chosen_classes(class) {
            Some(possible) => Some(Reading {
                certain: known,
                possible,
            }),
            None => self.ask(prover, first)?,
        };
        let Some(Reading {
            certain: mut known,
            mut possible,
        }) = reading
        else {
            return Ok(None);
        };

        // Avoiding a general class avoids its subclasses too.
        possible.sort_by_cached_key(|&other| self.specificity(other));
        let mut is_stuck = false;
        while !possible.is_empty() {
            inherit(&mut known, tested);
            possible.retain(|other| known.binary_search(other).is_err());
            let Some(&next) = possible.first() else { break };
            // One search that avoids them all usually proves or refutes most of them.
            let lacks = is_stuck.then_some(next);
            let before = possible.len();
            match self.ask(
                prover,
                Test {
                    has: &assumptions(&known),
                    lacks,
                    avoids: &possible,
                    extras: &[],
                },
            )? {
                None if is_stuck => known.push(possible.remove(0)),
                None => return Ok(None),
                Some(reading) => {
                    if !is_stuck {
                        known.extend(&reading.certain);
                        possible.retain(|other| reading.certain.binary_search(other).is_err());
                    }
                    possible.retain(|&other| reading.has(other));
                }
            }
            is_stuck = possible.len() == before;
        }
        known.sort_unstable();
        known.dedup();
        Ok(Some(known))
    }
}

/// Adds the subsumers established for any of `known`, and sorts it.
pub(super) fn inherit(known: &mut Vec<Class>, tested: &Tested) {
    known.sort_unstable();
    let lists = known
        .iter()
        .filter_map(|class| tested.get(class.index())?.get());
    let inherited = lists.flat_map(|atoms| atoms.iter().map(|atom| Class(atom.0)));
    let new: Vec<Class> = inherited
        .filter(|class| known.binary_search(class).is_err())
        .collect();
    known.extend(new);
    known.sort_unstable();
    known.dedup();
}
