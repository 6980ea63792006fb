//! The two forms of `remove` that a base release needs: of imports, and of others' axioms.

use horned_owl::model::{
    self as m, AnnotationSubject, Atom, ClassExpression as Ce, Component as C, Individual,
    ObjectPropertyExpression as Ope, SubObjectPropertyExpression as Sub,
};

use super::merge::is_axiom;
use super::{Bare, Effect, Pipeline, Tally};
use crate::api::{ClassExpression, Error};
use crate::owl::{self, Iri, axiom_signature};

impl Pipeline {
    /// Drops the import declarations, and with them all that was imported.
    pub fn remove_imports(&mut self) -> Result<Tally, Error> {
        self.step(|this| {
            let own = this.ontology.own_axioms().iter();
            let stays = Vec::from_iter(own.map(|it| !matches!(it.component, C::Import(_))));
            let removed = this.keep(Effect::SameModels, &stays);
            if this.ontology.documents.len() > 1 {
                this.edit(Effect::OtherModels).documents_mut().truncate(1);
            }
            Ok(Tally { added: 0, removed })
        })
    }

    /// Removes the own axioms none of whose *subjects* has an IRI that starts with one of `bases`.
    /// The subjects are what an axiom is about, such as the left side of an inclusion.
    pub fn remove_external(&mut self, bases: &[String]) -> Result<Tally, Error> {
        self.step(|this| {
            let is_own = |iri: &Iri| bases.iter().any(|base| iri.starts_with(base));
            let own = this.ontology.own_axioms().iter();
            let stays = own.map(|it| !is_axiom(it) || is_about(&it.component, &is_own));
            let removed = this.keep(Effect::OtherModels, &Vec::from_iter(stays));
            Ok(Tally { added: 0, removed })
        })
    }
}

/// Whether one of the axiom's subjects is sought.
fn is_about(axiom: &Bare, is_sought: &dyn Fn(&Iri) -> bool) -> bool {
    let mentions = |axiom: &Bare| {
        let mut found = false;
        axiom_signature(axiom, &mut |_, iri| found |= is_sought(iri));
        found
    };
    let class = |it: &ClassExpression| match it {
        Ce::Class(class) => is_sought(&class.0),
        _ => mentions(&m::EquivalentClasses(vec![it.clone()]).into()),
    };
    let role =
        |(Ope::ObjectProperty(it) | Ope::InverseObjectProperty(it)): &Ope<_>| is_sought(&it.0);
    let individual = |it: &Individual<_>| matches!(it, Individual::Named(it) if is_sought(&it.0));
    let is_named = |it: &&ClassExpression| matches!(it, Ce::Class(_));
    match axiom {
        C::SubClassOf(it) => class(&it.sub),
        C::EquivalentClasses(all) if all.0.iter().any(|it| is_named(&it)) => {
            all.0.iter().filter(is_named).any(class)
        }
        C::DisjointUnion(it) => is_sought(&it.0.0),
        C::HasKey(it) => class(&it.ce),
        C::SubObjectPropertyOf(it) => match &it.sub {
            Sub::ObjectPropertyExpression(sub) => role(sub),
            Sub::ObjectPropertyChain(_) => mentions(axiom),
        },
        C::ObjectPropertyDomain(it) => role(&it.ope),
        C::ObjectPropertyRange(it) => role(&it.ope),
        C::SubDataPropertyOf(it) => is_sought(&it.sub.0),
        C::DataPropertyDomain(it) => is_sought(&it.dp.0),
        C::DataPropertyRange(it) => is_sought(&it.dp.0),
        C::DatatypeDefinition(it) => is_sought(&it.kind.0),
        C::ClassAssertion(it) => individual(&it.i),
        C::ObjectPropertyAssertion(it) => individual(&it.from),
        C::NegativeObjectPropertyAssertion(it) => individual(&it.from),
        C::DataPropertyAssertion(it) => individual(&it.from),
        C::NegativeDataPropertyAssertion(it) => individual(&it.from),
        C::AnnotationAssertion(it) => {
            matches!(&it.subject, AnnotationSubject::IRI(iri) if is_sought(iri))
        }
        C::SubAnnotationPropertyOf(it) => is_sought(&it.sub.0),
        C::AnnotationPropertyDomain(it) => is_sought(&it.ap.0),
        C::AnnotationPropertyRange(it) => is_sought(&it.ap.0),
        C::Rule(rule) => rule.head.iter().any(|atom| match atom {
            Atom::ClassAtom { pred, .. } => class(pred),
            Atom::ObjectPropertyAtom { pred, .. } => role(pred),
            Atom::DataPropertyAtom { pred, .. } => is_sought(&pred.0),
            _ => false,
        }),
        // Equivalences, disjointness and characteristics are about all that they mention.
        _ => owl::declared(axiom).map_or_else(|| mentions(axiom), |(_, iri)| is_sought(iri)),
    }
}
