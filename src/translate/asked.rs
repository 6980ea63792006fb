//! Axioms that are asked about, and not asserted.
//!
//! A question may be about any property, simple or not, as long as no class expression in it counts
//! a property that is not simple.

use horned_owl::model::{self as owl, AnnotationSubject, AnnotationValue, ArcStr, Component};

use super::{Refusal, SimpleUse, Translation};
use crate::dl::{Axiom, Role};

/// Part of what a statement says.
pub(crate) enum Asked {
    Axiom(Axiom),
    Functional(Role),
    Reflexive(Role),
    Irreflexive(Role),
    /// One annotation: the first role is below a union that has the second among its members.
    UnionMember(Role, Role),
}

/// Whether the statement says something that may or may not follow.
pub(crate) fn is_claim(statement: &crate::owl::Statement) -> bool {
    match &statement.component {
        Component::AnnotationAssertion(it) => it.ann.ap.starts_with(crate::owl::vocabulary::GLAUX),
        _ => crate::owl::is_logical(statement),
    }
}

impl Translation {
    /// What the statement says; nothing if it is not logical. No axiom is added.
    pub fn claims(&mut self, component: &Component<ArcStr>) -> Result<Vec<Asked>, Refusal> {
        let asked = match component {
            Component::FunctionalObjectProperty(it) => Asked::Functional(self.role(&it.0)),
            Component::InverseFunctionalObjectProperty(it) => {
                Asked::Functional(self.role(&it.0).inverse())
            }
            Component::ReflexiveObjectProperty(it) => Asked::Reflexive(self.role(&it.0)),
            Component::IrreflexiveObjectProperty(it) => Asked::Irreflexive(self.role(&it.0)),
            Component::AnnotationAssertion(it) => return self.extension(it),
            Component::Rule(_) => {
                return Err(Refusal::Unaskable(
                    "a rule can be a premise, but not a conclusion",
                ));
            }
            _ => return self.axioms_of(component),
        };
        Ok(vec![asked])
    }

    fn axioms_of(&mut self, component: &Component<ArcStr>) -> Result<Vec<Asked>, Refusal> {
        let asserted = self.kb.axioms.len();
        let translated = self.statement(u32::MAX, component);
        let axioms = self.kb.axioms.split_off(asserted);
        let mut uses = std::mem::take(&mut self.simple_uses);
        uses.retain(|(_, how)| !matches!(how, SimpleUse::Disjoint | SimpleUse::Asymmetric));
        translated.and(self.require_simple(&uses))?;
        Ok(axioms.into_iter().map(Asked::Axiom).collect())
    }

    fn extension(
        &mut self,
        assertion: &owl::AnnotationAssertion<ArcStr>,
    ) -> Result<Vec<Asked>, Refusal> {
        let term = match assertion.ann.ap.strip_prefix(crate::owl::vocabulary::GLAUX) {
            None => return Ok(Vec::new()),
            Some(term) => term,
        };
        let (
            AnnotationSubject::IRI(subject),
            AnnotationValue::IRI(value),
            "transitiveClosureOf" | "subPropertyOfUnionOf",
        ) = (&assertion.subject, &assertion.ann.av, term)
        else {
            return Err(Refusal::Unaskable(
                "it is not a closure or a union of object properties",
            ));
        };
        let (subject, value) = (self.property(&subject.into()), self.property(&value.into()));
        Ok(vec![match term {
            "transitiveClosureOf" => Asked::Axiom(Axiom::Closure {
                closure: subject,
                step: value,
            }),
            _ => Asked::UnionMember(subject, value),
        }])
    }
}
