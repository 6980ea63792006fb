//! What keeps a consistent ontology from release.

use horned_owl::model::{ClassExpression, Component, EquivalentClasses};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Equivalences;
use crate::api::explanation::links_nothing;
use crate::api::{Axiom, Error, Explainer, Hierarchy, Ontology, count};
use crate::owl::{self, Iri, Kind, signature};
use crate::services::explanation::emptiness;

/// The check that an ontology failed, with the sorted IRIs of those to blame.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Gate {
    /// These classes can have no instance.
    #[error("the ontology has {}", count(.0.len(), "unsatisfiable class"))]
    UnsatisfiableClasses(Vec<String>),
    /// These object properties can link nothing.
    #[error("the ontology has {}", count(.0.len(), "unsatisfiable property"))]
    UnsatisfiableProperties(Vec<String>),
    /// Each class of the first document that has a forbidden equivalent, paired with one of them.
    #[error("the ontology has {}", count(.0.len(), "forbidden equivalence"))]
    Equivalences(Vec<(String, String)>),
}

impl Gate {
    /// For each class, property or pair, the axiom that follows and should not.
    pub fn axioms(&self) -> Vec<Axiom> {
        match self {
            Self::UnsatisfiableClasses(all) => {
                Vec::from_iter(all.iter().map(|it| emptiness(&owl::iri(it)).into()))
            }
            Self::UnsatisfiableProperties(all) => all.iter().map(|it| links_nothing(it)).collect(),
            Self::Equivalences(pairs) => Vec::from_iter(pairs.iter().map(|(one, other)| {
                EquivalentClasses([one, other].map(|it| owl::iri(it).into()).into()).into()
            })),
        }
    }
}

impl Explainer<'_> {
    /// The pairs of [`Gate::Equivalences`] under this rule. The unsatisfiable classes, which are all
    /// equivalent, count too.
    pub fn forbidden_equivalences(
        &self,
        allowed: Equivalences,
    ) -> Result<Vec<(String, String)>, Error> {
        let hierarchy = self.reasoner().classify()?;
        Ok(forbidden(self.ontology(), hierarchy, allowed))
    }
}

pub(super) fn check(explainer: &Explainer, allowed: Equivalences) -> Result<(), Error> {
    let hierarchy = explainer.reasoner().classify()?;
    let mut classes = Vec::from_iter(hierarchy.unsatisfiable().map(String::from));
    if !classes.is_empty() {
        classes.sort_unstable();
        return Err(Gate::UnsatisfiableClasses(classes).into());
    }
    let properties = explainer.unsatisfiable_properties()?;
    if !properties.is_empty() {
        let properties = properties.into_iter().map(String::from);
        return Err(Gate::UnsatisfiableProperties(properties.collect()).into());
    }
    match forbidden(explainer.ontology(), hierarchy, allowed) {
        pairs if pairs.is_empty() => Ok(()),
        pairs => Err(Gate::Equivalences(pairs).into()),
    }
}

fn forbidden(
    ontology: &Ontology,
    hierarchy: &Hierarchy,
    allowed: Equivalences,
) -> Vec<(String, String)> {
    let groups = Vec::from_iter(hierarchy.groups().filter(|it| it.iris().len() > 1));
    if allowed == Equivalences::All || groups.is_empty() {
        return Vec::new();
    }
    let mut own = FxHashSet::default();
    for statement in &ontology.documents[0].statements {
        signature(statement, &mut |kind, iri| {
            own.extend((kind == Kind::Class).then_some(iri));
        });
    }
    // For each class, the numbers of the equivalence axioms that name it, in order.
    let mut stated = FxHashMap::<&Iri, Vec<usize>>::default();
    for (number, statement) in ontology.axioms().enumerate() {
        if let Component::EquivalentClasses(all) = &statement.component
            && allowed == Equivalences::AssertedOnly
        {
            for operand in &all.0 {
                if let ClassExpression::Class(class) = operand {
                    stated.entry(&class.0).or_default().push(number);
                }
            }
        }
    }
    let is_stated = |one: &Iri, other: &Iri| {
        let lists = stated.get(one).zip(stated.get(other));
        lists.is_some_and(|(ones, others)| ones.iter().any(|it| others.binary_search(it).is_ok()))
    };
    let mut pairs = Vec::new();
    for group in groups {
        let mut members = Vec::from_iter(group.iris());
        members.sort_unstable();
        for &class in members.iter().filter(|&it| own.contains(it)) {
            let partner = (members.iter()).find(|&&it| it != class && !is_stated(class, it));
            pairs.extend(partner.map(|&it| (it.min(class).into(), it.max(class).into())));
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
