//! What follows about the named individuals.

use std::fmt;
use std::sync::Arc;

use horned_owl::model::{self as m, ArcStr, Component, Literal};

use super::{Group, Hierarchy};
use crate::dl::{Class, DataProperty, DataRange, Individual, Role, Table};
use crate::owl::Iri;
use crate::translate::Translation;

type Bare = Component<ArcStr>;

/// The named individuals, and which are equal. Each has a *place*, which is its identifier.
pub(super) struct Individuals {
    pub(super) translation: Arc<Translation>,
    pub(super) named: Vec<Individual>,
    /// By place, the least individual that it equals.
    pub(super) least: Vec<Individual>,
    /// By least individual, those that equal it.
    pub(super) equals: Table<Individual>,
}

impl Individuals {
    fn iri(&self, individual: Individual) -> &Iri {
        match self.translation.names.individuals.name(individual) {
            Some(m::Individual::Named(named)) => named,
            _ => unreachable!("only named individuals are listed"),
        }
    }

    fn place(&self, iri: &str) -> Option<usize> {
        let index = self.translation.names.individuals.id(iri)?.index();
        self.translation.kb.named[index].then_some(index)
    }
}

/// The types of the named individuals, and which of them are the same. An IRI that names no
/// individual of the ontology has no types and no equals.
pub struct Realization {
    pub(super) individuals: Arc<Individuals>,
    pub(super) hierarchy: Hierarchy,
    /// By place, the representatives of its types, in order.
    pub(super) types: Vec<Vec<Class>>,
}

/// The entailed property assertions about the named individuals, the stated ones among them.
pub struct PropertyAssertions {
    pub(super) individuals: Arc<Individuals>,
    /// Both by least individual.
    pub(super) links: Vec<Vec<(Role, Individual)>>,
    pub(super) values: Vec<Vec<(DataProperty, DataRange)>>,
    /// A literal for each value that no document wrote.
    pub(super) computed: rustc_hash::FxHashMap<DataRange, Literal<ArcStr>>,
}

impl Realization {
    /// The IRIs of the named individuals.
    pub fn individuals(&self) -> impl ExactSizeIterator<Item = &str> {
        self.iris().map(|(_, iri)| &**iri)
    }

    /// All the classes that the individual must be in.
    pub fn types(&self, individual: &str) -> Vec<Group<'_>> {
        self.individuals
            .place(individual)
            .map_or(Vec::new(), |at| self.groups_at(at, true))
    }

    /// The most specific of its types.
    pub fn direct_types(&self, individual: &str) -> Vec<Group<'_>> {
        self.individuals
            .place(individual)
            .map_or(Vec::new(), |at| self.groups_at(at, false))
    }

    /// The other named individuals that it must be the same as.
    pub fn same_as(&self, individual: &str) -> Vec<&str> {
        let equals = self
            .individuals
            .place(individual)
            .into_iter()
            .flat_map(|at| self.same_at(at));
        equals
            .map(|iri| &**iri)
            .filter(|&iri| iri != individual)
            .collect()
    }

    /// `None` if the ontology lacks the individual or the class.
    pub(super) fn has_type(&self, individual: &str, class: &str) -> Option<bool> {
        let group = Class::at(self.hierarchy.group(class)?.index());
        let types = &self.types[self.individuals.place(individual)?];
        Some(types.binary_search(&group).is_ok())
    }

    /// `None` if the ontology lacks one of the individuals.
    pub(super) fn are_same(&self, one: &str, other: &str) -> Option<bool> {
        let least = |iri| Some(self.individuals.least[self.individuals.place(iri)?]);
        Some(least(one)? == least(other)?)
    }

    pub(crate) fn iris(&self) -> impl ExactSizeIterator<Item = (usize, &Iri)> {
        self.individuals
            .named
            .iter()
            .map(|&one| (one.index(), self.individuals.iri(one)))
    }

    pub(crate) fn groups_at(&self, at: usize, indirect: bool) -> Vec<Group<'_>> {
        let types = &self.types[at];
        let mut is_shown = vec![true; types.len()];
        for parent in types
            .iter()
            .filter(|_| !indirect)
            .flat_map(|&class| self.hierarchy.inner.parents(class))
        {
            types
                .binary_search(parent)
                .into_iter()
                .for_each(|index| is_shown[index] = false);
        }
        let shown = types.iter().zip(is_shown).filter(|(_, is_shown)| *is_shown);
        shown
            .map(|(&class, _)| self.hierarchy.group_of(class))
            .collect()
    }

    /// The individual's types, as axioms.
    pub(crate) fn types_at(&self, at: usize, indirect: bool) -> impl Iterator<Item = Bare> {
        let iri = self.individuals.iri(Individual::at(at));
        let types = (self.groups_at(at, indirect).into_iter()).flat_map(Group::iris);
        types.map(move |class| m::ClassAssertion::new(class.clone().into(), iri.into()).into())
    }

    /// The axiom that the individual and its equals are the same, if it is the first of several.
    pub(crate) fn equality_at(&self, at: usize) -> Option<Bare> {
        let (same, own) = (self.same_at(at), self.individuals.iri(Individual::at(at)));
        let is_first = same.len() > 1 && same.clone().next() == Some(own);
        is_first.then(|| m::SameIndividual(same.map(Into::into).collect()).into())
    }

    /// Itself and its equals.
    pub(crate) fn same_at(&self, at: usize) -> impl ExactSizeIterator<Item = &Iri> + Clone {
        let Individuals { least, equals, .. } = &*self.individuals;
        equals
            .row(least[at].index())
            .iter()
            .map(|&one| self.individuals.iri(one))
    }
}

impl PropertyAssertions {
    /// The individual's object properties, each with the IRI of a value.
    pub fn objects(&self, individual: &str) -> Vec<(&str, &str)> {
        let links = self
            .individuals
            .place(individual)
            .into_iter()
            .flat_map(|at| self.links_at(at));
        links
            .map(|(property, object)| (&**property, &**object))
            .collect()
    }

    /// The individual's data properties, each with a value.
    pub fn values(&self, individual: &str) -> Vec<(&str, &Literal<ArcStr>)> {
        let values = self
            .individuals
            .place(individual)
            .into_iter()
            .flat_map(|at| self.values_at(at));
        values
            .map(|(property, value)| (&**property, value))
            .collect()
    }

    /// `None` if the ontology lacks one of the three, and for the top property, which is not listed.
    pub(super) fn has_link(&self, from: &str, property: &str, to: &str) -> Option<bool> {
        let individuals = &*self.individuals;
        let role =
            (individuals.translation.names.roles.id(property)).filter(|&it| it != Role::TOP)?;
        let links = &self.links[individuals.least[individuals.place(from)?].index()];
        Some(links.contains(&(role, Individual::at(individuals.place(to)?))))
    }

    pub(crate) fn links_at(&self, at: usize) -> impl Iterator<Item = (&Iri, &Iri)> {
        let Individuals {
            translation, least, ..
        } = &*self.individuals;
        let links = self.links[least[at].index()].iter();
        links.filter_map(|&(role, object)| {
            Some((
                translation.names.roles.name(role)?,
                self.individuals.iri(object),
            ))
        })
    }

    pub(crate) fn values_at(&self, at: usize) -> impl Iterator<Item = (&Iri, &Literal<ArcStr>)> {
        let Individuals {
            translation, least, ..
        } = &*self.individuals;
        let values = self.values[least[at].index()].iter();
        values.filter_map(|&(property, value)| {
            Some((
                translation.names.data_properties.name(property)?,
                translation
                    .spelling(value)
                    .or_else(|| self.computed.get(&value))?,
            ))
        })
    }

    /// Like [`Self::values_at`], with each value's canonical text and datatype if it has those.
    pub(super) fn canonical_values_at(
        &self,
        at: usize,
    ) -> impl Iterator<Item = (&Iri, (String, String))> {
        let Individuals {
            translation, least, ..
        } = &*self.individuals;
        let values = self.values[least[at].index()].iter();
        values.filter_map(|&(property, value)| {
            let written = translation.spelling(value);
            let canonical = written.and_then(|_| translation.ranges.canonical(value));
            let parts = canonical.or_else(|| match written.or(self.computed.get(&value))? {
                Literal::Datatype {
                    literal,
                    datatype_iri,
                } => Some((literal.clone(), datatype_iri.to_string())),
                // Strings, with a language or without, have a canonical form.
                _ => None,
            })?;
            Some((translation.names.data_properties.name(property)?, parts))
        })
    }

    /// The assertions whose subject is the individual.
    pub(crate) fn axioms_at(&self, at: usize) -> impl Iterator<Item = Bare> {
        let from = self.individuals.iri(Individual::at(at));
        let links = self.links_at(at).map(move |(property, to)| {
            m::ObjectPropertyAssertion::new(property.into(), from.into(), to.into()).into()
        });
        links.chain(self.values_at(at).map(move |(property, value)| {
            m::DataPropertyAssertion::new(property.into(), from.into(), value.clone()).into()
        }))
    }

    /// The number of assertions, about all individuals together.
    pub fn count(&self) -> usize {
        let subjects = self
            .individuals
            .named
            .iter()
            .map(|one| self.individuals.least[one.index()].index());
        subjects
            .map(|at| self.links[at].len() + self.values[at].len())
            .sum()
    }
}

impl fmt::Debug for Realization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entries(self.individuals().map(|iri| (iri, self.direct_types(iri))))
            .finish()
    }
}

impl fmt::Debug for PropertyAssertions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let iris = self
            .individuals
            .named
            .iter()
            .map(|&one| &**self.individuals.iri(one));
        f.debug_map()
            .entries(iris.map(|iri| (iri, (self.objects(iri), self.values(iri)))))
            .finish()
    }
}
