//! What a release is to hold.

use std::collections::BTreeSet;

/// Choices for [`Release::new`](super::Release::new). Each is an option of `glaux reason`, with the
/// same default.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReleaseOptions {
    /// The kinds of axiom to infer.
    pub generators: Vec<Generator>,
    /// States indirect superclasses, types and object super-properties too.
    pub include_indirect: bool,
    /// Removes the links to named superclasses that are indirect and have no annotation.
    pub remove_redundant: bool,
    /// What stays of the input.
    pub contents: Contents,
    /// Tags the axioms that the input does not state with `oboInOwl:is_inferred "true"`.
    pub annotate: bool,
    /// Adds nothing that the input or an import states, and nothing about `owl:Thing`.
    pub exclude_duplicates: bool,
    /// Adds a class axiom only if the first document declares one of its classes.
    pub exclude_external: bool,
    /// Adds nothing that mentions `owl:Thing`.
    pub exclude_owl_thing: bool,
    /// The tautologies not to add.
    pub exclude_tautologies: Tautologies,
    /// The equivalences between named classes that pass the gate.
    pub equivalences: Equivalences,
    /// The IRIs of classes and object properties that may fail a gate. Those that do keep their
    /// stated axioms and gain none. A forbidden equivalence passes if both its classes are here.
    pub known_failures: BTreeSet<String>,
    /// Says in `glaux:leftOut` annotations what took no part in reasoning. Those of an earlier run
    /// go in any case.
    pub annotate_left_out: bool,
}

impl Default for ReleaseOptions {
    fn default() -> Self {
        Self {
            generators: vec![Generator::SubClass],
            include_indirect: false,
            remove_redundant: true,
            contents: Contents::Everything,
            annotate: false,
            exclude_duplicates: false,
            exclude_external: false,
            exclude_owl_thing: false,
            exclude_tautologies: Tautologies::None,
            equivalences: Equivalences::All,
            known_failures: BTreeSet::new(),
            annotate_left_out: true,
        }
    }
}

/// What a release holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contents {
    /// The input and the generated axioms.
    Everything,
    /// The generated axioms, under the input's IRI and ontology annotations.
    Inferences,
    /// Those, and the input's annotation assertions.
    InferencesAndAnnotations,
}

/// A set of axioms that hold in every ontology.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tautologies {
    /// No axiom.
    None,
    /// That a class is below `owl:Thing`, or that an individual is in it.
    Structural,
    /// Whatever the empty ontology entails.
    All,
}

/// A set of equivalences between named classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equivalences {
    /// Any.
    All,
    /// Those between members of one `EquivalentClasses` axiom.
    AssertedOnly,
    /// Not one.
    None,
}

/// A kind of axiom to infer. The names are ROBOT's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Generator {
    /// Each class's direct superclasses.
    SubClass,
    /// Each group of equivalent classes.
    EquivalentClass,
    /// Each pair of disjoint classes.
    DisjointClasses,
    /// Which data properties are functional.
    DataPropertyCharacteristic,
    /// Each group of equivalent data properties.
    EquivalentDataProperties,
    /// Each data property's direct super-properties.
    SubDataProperty,
    /// Each individual's direct types.
    ClassAssertion,
    /// What [`Reasoner::property_assertions`](crate::Reasoner::property_assertions) finds.
    PropertyAssertion,
    /// Each group of equivalent object properties and inverses.
    EquivalentObjectProperty,
    /// Each pair of inverse object properties.
    InverseObjectProperties,
    /// Which object properties are functional, symmetric, transitive and so on.
    ObjectPropertyCharacteristic,
    /// Each object property's direct super-properties, inverses among them.
    SubObjectProperty,
    /// Each object property's most specific named ranges.
    ObjectPropertyRange,
    /// Each object property's most specific named domains.
    ObjectPropertyDomain,
    /// Each group of individuals that are the same. ROBOT lacks it.
    SameIndividual,
}

impl Generator {
    /// Every one.
    pub const ALL: &[Self] = &[
        Self::SubClass,
        Self::EquivalentClass,
        Self::DisjointClasses,
        Self::DataPropertyCharacteristic,
        Self::EquivalentDataProperties,
        Self::SubDataProperty,
        Self::ClassAssertion,
        Self::PropertyAssertion,
        Self::EquivalentObjectProperty,
        Self::InverseObjectProperties,
        Self::ObjectPropertyCharacteristic,
        Self::SubObjectProperty,
        Self::ObjectPropertyRange,
        Self::ObjectPropertyDomain,
        Self::SameIndividual,
    ];
}
