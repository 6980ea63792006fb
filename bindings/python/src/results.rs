//! Hierarchies and types. They stay in Rust, and Python gets only the part that it asks for.

use glaux::horned_owl::model::Literal;
use glaux::{Group, PropertyAssertions};
use pyo3::prelude::*;

use crate::call::Fault;

/// A literal's text, with its datatype or its language.
pub type Value = (String, Option<String>, Option<String>);

pub fn values(
    assertions: &PropertyAssertions,
    subject: &str,
) -> impl Iterator<Item = (String, Value)> {
    assertions
        .values(subject)
        .into_iter()
        .map(|(property, value)| {
            let (datatype, language) = match value {
                Literal::Simple { .. } => (None, None),
                Literal::Language { lang, .. } => (None, Some(lang.clone())),
                Literal::Datatype { datatype_iri, .. } => (Some(datatype_iri.to_string()), None),
            };
            (
                property.to_owned(),
                (value.literal().clone(), datatype, language),
            )
        })
}

fn members<'a>(groups: impl IntoIterator<Item = Group<'a>>) -> Vec<&'a str> {
    groups.into_iter().flat_map(Group::members).collect()
}

#[pyclass(frozen, module = "glaux_owl._native")]
pub struct Hierarchy(pub glaux::Hierarchy);

#[pymethods]
impl Hierarchy {
    fn size(&self) -> usize {
        self.0.size()
    }

    /// Each group's members, the top and the bottom first, and the first member of each of its parents.
    fn groups(&self) -> Vec<(Vec<&str>, Vec<&str>)> {
        let groups = self.0.groups().map(|group| {
            let parents = group.parents().filter_map(|it| it.members().next());
            (members([group]), parents.collect())
        });
        groups.collect()
    }

    fn ends(&self) -> (Vec<&str>, Vec<&str>) {
        (members([self.0.top()]), members([self.0.bottom()]))
    }

    /// `None` here and below means that the hierarchy lacks the IRI.
    fn group(&self, iri: &str) -> Option<Vec<&str>> {
        Some(members([self.0.group(iri)?]))
    }

    fn above(&self, iri: &str, direct: bool) -> Option<Vec<&str>> {
        let group = self.0.group(iri)?;
        Some(if direct {
            members(group.parents())
        } else {
            members(group.ancestors())
        })
    }

    fn below(&self, iri: &str, direct: bool) -> Option<Vec<&str>> {
        let group = self.0.group(iri)?;
        Some(if direct {
            members(group.children())
        } else {
            members(group.descendants())
        })
    }

    fn is_below(&self, sub: &str, sup: &str) -> bool {
        self.0.is_below(sub, sup)
    }
}

/// A reasoner that has realized.
#[pyclass(frozen, module = "glaux_owl._native")]
pub struct Realization(glaux::Reasoner);

impl Realization {
    pub fn new(reasoner: glaux::Reasoner) -> Result<Self, Fault> {
        reasoner.realize()?;
        Ok(Self(reasoner))
    }

    fn get(&self) -> &glaux::Realization {
        self.0
            .realize()
            .expect("a result is kept, whatever becomes of the monitor")
    }
}

#[pymethods]
impl Realization {
    fn individuals(&self) -> Vec<&str> {
        self.get().individuals().collect()
    }

    fn types(&self, iri: &str, direct: bool) -> Vec<&str> {
        members(if direct {
            self.get().direct_types(iri)
        } else {
            self.get().types(iri)
        })
    }

    fn same_as(&self, iri: &str) -> Vec<&str> {
        self.get().same_as(iri)
    }
}
