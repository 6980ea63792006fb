//! What keeps a consistent ontology from release.

use std::collections::BTreeSet;

use horned_owl::model::{ClassExpression, Component, EquivalentClasses};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Equivalences;
use crate::api::explanation::links_nothing;
use crate::api::{Axiom, Error, Explainer, Gate, Hierarchy, Ontology, Reasoner};
use crate::owl::{self, Iri, Kind, signature};
use crate::services::explanation::emptiness;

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
        Ok(forbidden(
            self.ontology(),
            hierarchy,
            allowed,
            1,
            &|_, _| true,
        ))
    }
}

/// All that fails a gate, each list sorted.
#[derive(Clone, Debug, Default)]
pub(in crate::api) struct Failures {
    pub classes: Vec<String>,
    pub properties: Vec<String>,
    pub pairs: Vec<(String, String)>,
}

impl Failures {
    /// Fails at the first gate with a failure that is not `known`; `None` knows all.
    pub fn find(
        ontology: &Ontology,
        reasoner: &Reasoner,
        empty_properties: impl FnOnce() -> Result<Vec<String>, Error>,
        allowed: Equivalences,
        known: Option<&BTreeSet<String>>,
    ) -> Result<Self, Error> {
        let is_new = |iri: &String| known.is_some_and(|known| !known.contains(iri));
        let gate = |all: &[String], kind: fn(Vec<String>) -> Gate| {
            let new = Vec::from_iter(all.iter().filter(|it| is_new(it)).cloned());
            if new.is_empty() {
                Ok(())
            } else {
                Err(kind(new))
            }
        };
        let hierarchy = reasoner.classify()?;
        let mut classes = Vec::from_iter(hierarchy.unsatisfiable().map(String::from));
        classes.sort_unstable();
        gate(&classes, Gate::UnsatisfiableClasses)?;
        let properties = empty_properties()?;
        gate(&properties, Gate::UnsatisfiableProperties)?;
        let new = forbidden(ontology, hierarchy, allowed, 1, &|one, other| {
            is_new(&one.to_string()) || is_new(&other.to_string())
        });
        if !new.is_empty() {
            return Err(Gate::Equivalences(new).into());
        }
        Ok(Self {
            classes,
            properties,
            pairs: forbidden(ontology, hierarchy, allowed, usize::MAX, &|_, _| true),
        })
    }

    pub fn iris(&self) -> BTreeSet<String> {
        let pairs = self.pairs.iter().flat_map(|(one, other)| [one, other]);
        let all = self.classes.iter().chain(&self.properties).chain(pairs);
        all.cloned().collect()
    }
}

/// Pairs of equivalent, satisfiable classes that are not allowed and that count: at `most` so many
/// for each class of the first document.
fn forbidden(
    ontology: &Ontology,
    hierarchy: &Hierarchy,
    allowed: Equivalences,
    most: usize,
    counts: &dyn Fn(&Iri, &Iri) -> bool,
) -> Vec<(String, String)> {
    let groups = hierarchy.groups().filter(|it| !it.is_bottom());
    let groups = Vec::from_iter(groups.filter(|it| it.iris().len() > 1));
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
            let is_partner = |it: &&Iri| *it != class && !is_stated(class, it) && counts(class, it);
            let partners = members.iter().copied().filter(is_partner).take(most);
            pairs.extend(partners.map(|it| (it.min(class).into(), it.max(class).into())));
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
