//! The inferred hierarchy of classes or properties.

mod axioms;

use std::fmt;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use crate::dl::{Class, DataProperty, Role};
use crate::owl::{Iri, Kind};
use crate::services;
use crate::translate::Translation;

/// Classes or properties in [`Group`]s of equivalent ones, with the direct inclusions between groups.
///
/// Its order is that in which the ontology first mentions things, and so is the same on every run.
#[derive(Clone)]
pub struct Hierarchy {
    /// Its "classes" stand for entities of this kind.
    pub(super) inner: Arc<services::Hierarchy>,
    pub(super) kind: Kind,
    translation: Arc<Translation>,
    stated_links: Arc<[(Iri, Iri)]>,
    told: Arc<OnceLock<FxHashSet<(usize, usize)>>>,
}

/// Equivalent classes or properties.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    hierarchy: &'a Hierarchy,
    representative: Class,
}

impl Hierarchy {
    pub(super) fn new(
        inner: services::Hierarchy,
        kind: Kind,
        translation: &Arc<Translation>,
        stated_links: &Arc<[(Iri, Iri)]>,
    ) -> Self {
        Self {
            inner: Arc::new(inner),
            kind,
            translation: Arc::clone(translation),
            stated_links: Arc::clone(stated_links),
            told: Arc::default(),
        }
    }

    /// The group of `owl:Thing`, or of the top property.
    pub fn top(&self) -> Group<'_> {
        self.group_of(Class::THING)
    }

    /// The group of `owl:Nothing`, or of the bottom property. It is nobody's child, and has no parents.
    pub fn bottom(&self) -> Group<'_> {
        self.group_of(Class::NOTHING)
    }

    /// Every group, starting with the top and the bottom.
    pub fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        let members = (0..self.size()).map(Class::at);
        members
            .filter(|&id| self.inner.representative(id) == id)
            .map(|id| self.group_of(id))
    }

    /// The group of an IRI, if the ontology has such a class or property.
    pub fn group(&self, iri: &str) -> Option<Group<'_>> {
        let names = &self.translation.names;
        let id = match self.kind {
            Kind::ObjectProperty => names.roles.id(iri)?.0 / 2,
            Kind::DataProperty => names.data_properties.id(iri)?.0,
            _ => names.classes.id(iri)?.0,
        };
        Some(self.group_of(Class(id)))
    }

    /// Whether `sub` is included in `sup`, directly or not. Equivalents are below each other.
    pub fn is_below(&self, sub: &str, sup: &str) -> bool {
        match (self.group(sub), self.group(sup)) {
            (Some(sub), Some(sup)) if sub.ancestors().any(|above| above == sup) || sub == sup => {
                true
            }
            (lower, upper) => {
                sub == sup
                    || lower.is_some_and(Group::is_bottom)
                    || upper.is_some_and(Group::is_top)
            }
        }
    }

    /// The IRIs of the classes that can have no instance, or of the properties that can link nothing.
    pub fn unsatisfiable(&self) -> impl Iterator<Item = &str> {
        self.bottom().members().skip(1)
    }

    /// The number of members, the top and bottom among them.
    pub fn size(&self) -> usize {
        let kb = &self.translation.kb;
        match self.kind {
            Kind::ObjectProperty => kb.role_count / 2,
            Kind::DataProperty => kb.data_property_count,
            _ => kb.concepts.class_count(),
        }
    }

    pub(super) fn group_of(&self, id: Class) -> Group<'_> {
        Group {
            hierarchy: self,
            representative: self.inner.representative(id),
        }
    }

    fn iri(&self, id: Class) -> &Iri {
        let names = &self.translation.names;
        let name = match self.kind {
            Kind::ObjectProperty => names.roles.name(Role(2 * id.0)),
            Kind::DataProperty => names.data_properties.name(DataProperty(id.0)),
            _ => names.classes.name(id),
        };
        name.expect("translating an ontology makes no fresh names")
    }
}

impl<'a> Group<'a> {
    /// The members' IRIs. In the top and bottom groups, the built-in one comes first.
    pub fn members(self) -> impl ExactSizeIterator<Item = &'a str> {
        self.iris().map(|iri| &**iri)
    }

    /// The groups directly above.
    pub fn parents(self) -> impl ExactSizeIterator<Item = Group<'a>> {
        self.hierarchy
            .inner
            .parents(self.representative)
            .iter()
            .map(|&id| self.hierarchy.group_of(id))
    }

    /// The groups directly below, never the bottom.
    pub fn children(self) -> impl ExactSizeIterator<Item = Group<'a>> {
        self.hierarchy
            .inner
            .children(self.representative)
            .iter()
            .map(|&id| self.hierarchy.group_of(id))
    }

    /// The parents, their parents, and so on.
    pub fn ancestors(self) -> impl ExactSizeIterator<Item = Group<'a>> {
        self.hierarchy
            .inner
            .ancestors(self.representative)
            .into_iter()
            .map(|id| self.hierarchy.group_of(id))
    }

    /// The children, their children, and so on.
    pub fn descendants(self) -> impl ExactSizeIterator<Item = Group<'a>> {
        self.hierarchy
            .inner
            .descendants(self.representative)
            .into_iter()
            .map(|id| self.hierarchy.group_of(id))
    }

    /// Whether its members hold of everything.
    pub fn is_top(self) -> bool {
        self.representative == Class::THING
    }

    /// Whether its members are unsatisfiable.
    pub fn is_bottom(self) -> bool {
        self.representative == Class::NOTHING
    }

    pub(crate) fn iris(self) -> impl ExactSizeIterator<Item = &'a Iri> {
        self.hierarchy
            .inner
            .equivalents(self.representative)
            .iter()
            .map(|&id| self.hierarchy.iri(id))
    }

    pub(crate) fn first(self) -> &'a Iri {
        self.hierarchy.iri(self.representative)
    }

    /// A number below [`Hierarchy::size`] that no other group has.
    pub fn index(self) -> usize {
        self.representative.index()
    }
}

/// Groups of different hierarchies are never equal.
impl PartialEq for Group<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.representative == other.representative
            && Arc::ptr_eq(&self.hierarchy.inner, &other.hierarchy.inner)
    }
}

impl Eq for Group<'_> {}

impl fmt::Debug for Group<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.members()).finish()
    }
}

impl fmt::Debug for Hierarchy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entries(
                self.groups()
                    .map(|group| (group, Vec::from_iter(group.parents()))),
            )
            .finish()
    }
}
