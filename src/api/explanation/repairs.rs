//! What to remove so that something no longer follows.

use super::{Explainer, Premise, claims};
use crate::api::{Axiom, Error};
use crate::services::explanation::Goal;

/// Axioms without which a fault is gone, and of which none can stay. The reasoner has proved both.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// What to remove, wherever it is stated.
    pub premises: Vec<Premise>,
    /// What it costs the taxonomy: the subsumptions, direct or not, that hold of a satisfiable class
    /// now or after another of the repairs that were considered, and not after this one.
    pub lost: usize,
    /// The number of unsatisfiable classes that it makes satisfiable.
    pub mended: usize,
}

impl Explainer<'_> {
    /// Up to `max` ways to keep `axioms` from following all together; none if they do not follow,
    /// or hold in every ontology. Repairs within the ontology's own document come first, and then
    /// those that lose least. Ranking one takes a classification, so in a large ontology only those
    /// that look best are considered.
    ///
    /// ```
    /// let ontology = glaux::Ontology::load("ontologies/cafe.omn")?;
    /// let explainer = glaux::Explainer::new(&ontology)?;
    /// let fault = explainer.root_causes(1)?[0].axiom();
    /// let best = &explainer.repairs(&[fault], 1)?[0];
    /// assert_eq!((best.premises.len(), best.mended), (1, 1));
    /// # Ok::<(), glaux::Error>(())
    /// ```
    pub fn repairs(&self, axioms: &[Axiom], max: usize) -> Result<Vec<Repair>, Error> {
        self.admit(axioms)?;
        self.repair(Some(&claims(axioms)), max)
    }

    /// Like [`Self::repairs`], for the ways to give the ontology a model.
    pub fn repair_inconsistency(&self, max: usize) -> Result<Vec<Repair>, Error> {
        self.repair(None, max)
    }

    fn repair(&self, goal: Goal, max: usize) -> Result<Vec<Repair>, Error> {
        let before = match self.reasoner.classify() {
            Err(Error::Inconsistent) => None,
            hierarchy => Some(&*hierarchy?.inner),
        };
        self.argue(|arguer| {
            let own = self.ontology().own_axioms().len();
            let repairs = arguer.repairs(goal, max, own, before)?.into_iter();
            let premise = |it| self.premise(arguer, it, None);
            Ok(Vec::from_iter(repairs.map(|it| Repair {
                premises: it.premises.into_iter().map(premise).collect(),
                lost: it.lost,
                mended: it.mended,
            })))
        })
    }
}
