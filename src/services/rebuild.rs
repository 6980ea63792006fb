//! What the services that extend a knowledge base with fresh names have in common.

use parking_lot::Mutex;

use super::{Session, Settings, Stats, Stop};
use crate::datatypes::Ranges;
use crate::dl::{Axiom, Class, Individual, KnowledgeBase};

/// A knowledge base to ask about, with how to reason and where to count the work.
#[derive(Clone, Copy)]
pub(crate) struct Services<'a> {
    pub kb: &'a KnowledgeBase,
    pub ranges: &'a Ranges,
    pub settings: &'a Settings,
    pub stats: &'a Mutex<Stats>,
}

/// Something whose existence would refute a claim.
pub(super) enum Counterexample {
    /// A model in which the class has an instance.
    Instance(Class),
    /// A model in which the individual is in the class.
    Member(Individual, Class),
    /// A model of these axioms too.
    Model(Vec<Axiom>),
}

impl Counterexample {
    fn class(&self) -> Option<Class> {
        match *self {
            Self::Instance(class) | Self::Member(_, class) => Some(class),
            Self::Model(_) => None,
        }
    }
}

impl Services<'_> {
    /// Opens a session on an extension of the knowledge base, for one use.
    pub(super) fn ask<T>(
        &self,
        kb: &KnowledgeBase,
        question: impl FnOnce(&Session) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let session = Session::new(kb, self.ranges, self.settings)?;
        let answer = question(&session);
        self.stats.lock().combine(&session.stats());
        answer
    }

    /// For each list, whether `kb` allows any of it; `None` if `kb` is inconsistent. If the settings
    /// limit the saturation to some subjects, the classes of the lists count among those.
    pub(super) fn allows_any(
        &self,
        kb: &KnowledgeBase,
        lists: &[&[Counterexample]],
    ) -> Result<Option<Vec<bool>>, Stop> {
        let mut settings = self.settings.clone();
        if let Some(subjects) = &mut settings.focus.subjects {
            subjects.extend(
                lists
                    .iter()
                    .copied()
                    .flatten()
                    .filter_map(Counterexample::class),
            );
        }
        let settings = &settings;
        Services { settings, ..*self }.ask(kb, |session| {
            let Some(model) = session.model()? else {
                return Ok(None);
            };
            let allowed = Mutex::new(vec![false; lists.len()]);
            self.settings
                .monitor
                .enter(crate::Phase::Entailing, lists.len());
            session.with_provers(model, lists.len(), |prover, job| {
                for counterexample in lists[job] {
                    self.settings.monitor.check()?;
                    let is_allowed = match *counterexample {
                        Counterexample::Instance(class) => {
                            session.is_satisfiable_by(prover, class)?
                        }
                        Counterexample::Member(individual, class) => {
                            session.admits(prover, individual, class)?
                        }
                        Counterexample::Model(ref axioms) => {
                            let mut kb = kb.clone();
                            kb.axioms.extend_from_slice(axioms);
                            self.ask(&kb, Session::is_consistent)?
                        }
                    };
                    if is_allowed {
                        allowed.lock()[job] = true;
                        break;
                    }
                }
                Ok(())
            })?;
            Ok(Some(allowed.into_inner()))
        })
    }
}
