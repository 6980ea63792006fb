//! `reason` as a step: a [`Release`] takes the place of the ontology's own document.

use std::collections::BTreeSet;

use super::{Effect, Pipeline, Tally};
use crate::api::release::gates::Failures;
use crate::api::{Contents, Equivalences, Error, Release, ReleaseOptions};

impl Pipeline {
    /// Checks the gates and states the inferences, as [`Release::new`] does.
    pub fn reason(&mut self, wanted: &ReleaseOptions) -> Result<Tally, Error> {
        self.step(|this| {
            let accepted = this.pass_gates(wanted.equivalences, &wanted.known_failures)?;
            let reasoner = this.reasoner()?;
            let release = Release::past_gates(&this.ontology, &reasoner, wanted, accepted)?;
            let tally = Tally {
                added: release.count_new(),
                removed: release.removed.len(),
            };
            let (stays, added) = release.into_edit();
            let is_whole = wanted.contents == Contents::Everything;
            this.keep(Effect::SameModels, &stays);
            this.own_mut(Effect::SameModels).extend(added);
            if !is_whole {
                this.edit(Effect::OtherModels).documents_mut().truncate(1);
            }
            Ok(tally)
        })
    }

    /// The sorted IRIs of all that fails a gate: the unsatisfiable classes and object properties,
    /// and the classes of the equivalences that are not `allowed`. As
    /// [`ReleaseOptions::known_failures`], they let the ontology pass.
    pub fn failures(&mut self, allowed: Equivalences) -> Result<BTreeSet<String>, Error> {
        self.step(|this| Ok(this.find_failures(allowed, None)?.iris()))
    }

    /// Gives the failures, all of which are `known` or were accepted by an earlier step.
    pub(super) fn pass_gates(
        &mut self,
        allowed: Equivalences,
        known: &BTreeSet<String>,
    ) -> Result<Failures, Error> {
        let known = known | &self.accepted;
        let failures = self.find_failures(allowed, Some(&known))?;
        self.accepted.extend(failures.iris());
        Ok(failures)
    }

    fn find_failures(
        &mut self,
        allowed: Equivalences,
        known: Option<&BTreeSet<String>>,
    ) -> Result<Failures, Error> {
        let reasoner = self.reasoner()?;
        let explainer = match self.empty_properties {
            None => Some(self.explainer()?),
            Some(_) => None,
        };
        let cache = &mut self.empty_properties;
        let empty_properties = || {
            if let Some(explainer) = explainer {
                let found = explainer.unsatisfiable_properties()?;
                *cache = Some(found.into_iter().map(String::from).collect());
            }
            Ok(cache.clone().unwrap_or_default())
        };
        Failures::find(&self.ontology, &reasoner, empty_properties, allowed, known)
    }
}
