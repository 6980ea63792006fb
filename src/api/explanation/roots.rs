//! The root causes among the unsatisfiable classes.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Explainer, Explanation, Premise};
use crate::api::{Axiom, Error};
use crate::dl::Class;
use crate::services::explanation::{Root, Roots, emptiness};
use crate::{Phase, owl};

/// An unsatisfiable class whose fault is its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RootCause {
    /// Its IRI.
    pub class: String,
    /// No part of the first justification makes another class unsatisfiable.
    pub explanation: Explanation,
    /// The sorted IRIs of the classes that its fault makes unsatisfiable too. Such a class may have
    /// other faults as well.
    pub dependants: Vec<String>,
}

impl RootCause {
    /// The axiom that follows and should not, for [`Explainer::repairs`].
    pub fn axiom(&self) -> Axiom {
        emptiness(&owl::iri(&self.class)).into()
    }
}

/// What a search for root causes found before it ended.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Diagnosis {
    /// Those with the most dependants come first.
    pub roots: Vec<RootCause>,
    /// The sorted IRIs of the unsatisfiable classes that are neither a root nor a dependant yet.
    /// If there are any, the diagnosis is partial.
    pub unexplained: Vec<String>,
    /// What cut the search short, unless the caller did.
    pub error: Option<Error>,
}

/// An axiom in the justifications of several root causes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SharedAxiom {
    /// Nothing is marked in it, since each root may need another part.
    pub premise: Premise,
    /// The number of those roots.
    pub roots: usize,
    /// The number of classes that it helps to break: those roots and their dependants.
    pub classes: usize,
}

impl Diagnosis {
    /// The axioms that several roots share, those that break the most classes first.
    pub fn shared_axioms(&self) -> Vec<SharedAxiom> {
        let (mut places, mut users) = (FxHashMap::default(), Vec::<(&Premise, Vec<_>)>::new());
        for (number, root) in self.roots.iter().enumerate() {
            let justifications = root.explanation.justifications.iter();
            for premise in justifications.flat_map(|it| &it.premises) {
                let place = *places.entry(&premise.text).or_insert(users.len());
                users.extend((place == users.len()).then(|| (premise, Vec::new())));
                if users[place].1.last() != Some(&number) {
                    users[place].1.push(number);
                }
            }
        }
        // Many axioms have the same roots, and a root may have thousands of dependants.
        let mut counts = FxHashMap::default();
        let shared = users.iter().filter(|it| it.1.len() > 1);
        let mut shared = Vec::from_iter(shared.map(|(premise, roots)| {
            let classes = counts.entry(roots).or_insert_with(|| {
                let dependants = roots.iter().flat_map(|&it| &self.roots[it].dependants);
                roots.len() + FxHashSet::from_iter(dependants).len()
            });
            SharedAxiom {
                premise: Premise {
                    gist: None,
                    marked: Vec::new(),
                    ..(*premise).clone()
                },
                roots: roots.len(),
                classes: *classes,
            }
        }));
        shared.sort_by_key(|it| {
            (
                std::cmp::Reverse((it.classes, it.roots)),
                it.premise.imported,
            )
        });
        shared
    }
}

impl Explainer<'_> {
    /// The classes to mend first, each with up to `max` justifications. Every unsatisfiable class
    /// is one of them or a dependant, and those with the most dependants come first.
    pub fn root_causes(&self, max: usize) -> Result<Vec<RootCause>, Error> {
        let diagnosis = self.diagnose(max, |_, _| ControlFlow::Continue(()))?;
        diagnosis.error.map_or(Ok(diagnosis.roots), Err)
    }

    /// One root cause, which is faster to find than all. Its dependants are left out, since they
    /// are known only once every root is.
    pub fn first_root_cause(&self) -> Result<Option<RootCause>, Error> {
        let mut diagnosis = self.diagnose(1, |_, _| ControlFlow::Break(()))?;
        let dependants = Vec::new();
        let root = (diagnosis.roots.pop()).map(|root| RootCause { dependants, ..root });
        diagnosis.error.map_or(Ok(root), Err)
    }

    /// Like [`Self::root_causes`], but shows `found` each root at once, with the dependants that are
    /// known by then and the number of classes that are still unexplained. `found` may end the
    /// search. Once the classes are classified, an error loses nothing: see [`Diagnosis::error`].
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// let ontology = glaux::Ontology::load("ontologies/cafe.omn")?;
    /// let diagnosis = glaux::Explainer::new(&ontology)?.diagnose(1, |root, left| {
    ///     println!("{}, and {left} classes to go", root.class);
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert!(diagnosis.roots.len() == 1 && diagnosis.unexplained.is_empty());
    /// # Ok::<(), glaux::Error>(())
    /// ```
    pub fn diagnose(
        &self,
        max: usize,
        mut found: impl FnMut(&RootCause, usize) -> ControlFlow<()> + Send,
    ) -> Result<Diagnosis, Error> {
        let unsatisfiable = &self.reasoner.classify()?.inner.equivalents(Class::NOTHING)[1..];
        if unsatisfiable.is_empty() {
            return Ok(Diagnosis::default());
        }
        let (mut roots, mut causes) = (Roots::default(), Vec::new());
        let monitor = &self.reasoner.services().settings.monitor;
        let outcome = self.argue(|arguer| {
            monitor.enter(Phase::Explaining, unsatisfiable.len());
            let mut covered = 0;
            arguer.find_roots(unsatisfiable, max, &mut roots, &mut |roots| {
                monitor.advance(roots.covered.len() - covered);
                covered = roots.covered.len();
                let Some(root) = roots.all.get(causes.len()) else {
                    return Ok(ControlFlow::Continue(()));
                };
                let class = self.iris([root.class]).remove(0);
                let goal = [&emptiness(&owl::iri(&class))];
                let cause = RootCause {
                    explanation: self.in_words(arguer, Some(&root.found), Some(&goal))?,
                    dependants: self.iris(roots.dependants(root)),
                    class,
                };
                let flow = found(&cause, unsatisfiable.len() - covered);
                causes.push(cause);
                Ok(flow)
            })
        });
        // An interruption may have come between finding the last root and wording it.
        let mut unexplained = FxHashSet::from_iter(unsatisfiable.iter().copied());
        for (cause, root @ Root { class, .. }) in causes.iter_mut().zip(&roots.all) {
            cause.dependants = self.iris(roots.dependants(root));
            for class in roots.dependants(root).chain([*class]) {
                unexplained.remove(&class);
            }
        }
        causes.sort_by_cached_key(|it| (usize::MAX - it.dependants.len(), it.class.clone()));
        Ok(Diagnosis {
            roots: causes,
            unexplained: self.iris(unexplained),
            error: outcome.err(),
        })
    }

    fn iris(&self, classes: impl IntoIterator<Item = Class>) -> Vec<String> {
        let names = &self.reasoner.translation.names.classes;
        let iris = classes.into_iter().filter_map(|it| names.name(it));
        let mut iris = Vec::from_iter(iris.map(String::from));
        iris.sort_unstable();
        iris
    }
}
