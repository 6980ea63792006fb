//! Which axioms keep an ontology out of a profile of OWL 2.

use std::fmt;

use horned_owl::model::Component;
use rustc_hash::FxHashSet;

use super::stack::on_deep_stack;
use super::{Axiom, Error, Ontology, Options, Violation, is_logical};
use crate::owl;
use crate::services::inspect::{self, Chains};

/// A sublanguage of OWL 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OwlProfile {
    /// OWL 2 EL, most of which ELK decides.
    El,
    /// OWL 2 QL.
    Ql,
    /// OWL 2 RL.
    Rl,
    /// OWL 2 DL, which holds those three.
    Dl,
    /// OWL 2 Full, which holds whatever can be read.
    Full,
}

impl fmt::Display for OwlProfile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::El => "OWL 2 EL",
            Self::Ql => "OWL 2 QL",
            Self::Rl => "OWL 2 RL",
            Self::Dl => "OWL 2 DL",
            Self::Full => "OWL 2 Full",
        })
    }
}

impl OwlProfile {
    fn has_grammar_for(self, axiom: &Axiom, chains: &Chains) -> bool {
        match self {
            _ if !owl::is_logical(axiom) => true,
            Self::El => inspect::in_el(axiom, chains),
            Self::Ql => inspect::in_ql(axiom),
            Self::Rl => inspect::in_rl(axiom),
            Self::Dl | Self::Full => true,
        }
    }
}

impl Ontology {
    /// All that keeps the ontology and its imports out of a profile, in the order of the axioms.
    /// As with the OWL API, a rule is no violation of OWL 2 DL.
    pub fn validate_profile(
        &self,
        profile: OwlProfile,
        options: &Options,
    ) -> Result<Vec<Violation>, Error> {
        if profile == OwlProfile::Full {
            return Ok(Vec::new());
        }
        options.run(|| {
            let translation = self.translate(options)?;
            let is_rule = |it: &Axiom| matches!(it.component, Component::Rule(_));
            let refused = translation.violations.iter();
            let refused = refused.filter(|it| !is_rule(self.statement(it.statement).1));
            let mut found = Vec::from_iter(
                refused.map(|it| (it.statement, self.violation(it.statement, &it.refusal))),
            );
            let broken = inspect::broken_restrictions(self.axioms(), &translation).into_iter();
            let broken = broken.filter(|it| it.1 != inspect::RULES_ARE_OUTSIDE);
            found.extend(broken.map(|(number, reason)| (number, self.breach(number, reason))));
            let (chains, mut seen) = (Chains::new(self.axioms()), FxHashSet::default());
            for (number, axiom) in (0..).zip(self.axioms()) {
                if !profile.has_grammar_for(axiom, &chains) && seen.insert(&axiom.component) {
                    let reason = format!("{profile} has no such axiom");
                    found.push((number, self.breach(number, reason)));
                }
            }
            found.sort_by_key(|it| it.0);
            Ok(found.into_iter().map(|it| it.1).collect())
        })
    }

    /// For each of the axioms, whether a reasoner for the profile can make use of it in this
    /// ontology. The annotations for closures and role unions are in no profile.
    pub fn are_in_profile(&self, profile: OwlProfile, axioms: &[&Axiom]) -> Vec<bool> {
        on_deep_stack(|| {
            let chains = Chains::new(self.axioms());
            Vec::from_iter(axioms.iter().map(|axiom| {
                is_logical(axiom) == owl::is_logical(axiom)
                    && profile.has_grammar_for(axiom, &chains)
            }))
        })
    }
}
