//! The parts of a [`WhyNot`], which tells why something does not follow.

use std::fmt;

use super::summary::summary;
use super::{Explainer, claims};
use crate::api::{Axiom, ClassExpression, Error};
pub use crate::checker::Extent;
use crate::owl::Iri;
pub use crate::services::explanation::why_not::Cause;
use crate::services::explanation::why_not::{self, Example, cause};

/// What keeps axioms from following.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WhyNot {
    /// The first inclusion or class assertion that the axioms imply and the ontology does not. Keys,
    /// closures, unions, data properties' axioms and some characteristics have no such form.
    pub failed: Option<Axiom>,
    /// The conjuncts of its superclass, or of that class's definitions. One that fails is followed
    /// by the parts of its own definitions.
    pub parts: Vec<Part>,
    /// A model of the ontology in which `failed` is false, unless the checker was given none.
    pub counterexample: Option<Counterexample>,
    /// The usual causes that apply. Each is enough by itself.
    pub hints: Vec<Hint>,
}

/// A conjunct of a superclass.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// The conjunct.
    pub class: ClassExpression,
    /// 0, or one more than the depth of the part whose definition it is from.
    pub depth: usize,
    /// Whether it follows for the subclass or individual.
    pub follows: bool,
}

/// Axioms with which the question follows. The reasoner has proved that, and that with them the
/// ontology keeps a model and no class of the question's module loses its instances.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hint {
    /// What to add; none of them can be left out.
    pub axioms: Vec<Axiom>,
    /// There are several only where no one cause is enough.
    pub causes: Vec<Cause>,
}

/// A model that the checker behind [`Options::verify`](crate::Options::verify) has passed. The
/// classes and properties that it does not name are empty in it, and its data values are not shown.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The first element in words, such as "a Salad that also has something that is no Plant".
    pub summary: String,
    /// The first breaks the question, and the nearest to it come next.
    pub elements: Vec<Element>,
    /// Those that the property axioms imply are left out.
    pub edges: Vec<Edge>,
    /// Whether this is all of the model.
    pub extent: Extent,
}

/// A thing in a [`Counterexample`]. Its fields hold IRIs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Element {
    /// The named individuals that it is.
    pub individuals: Vec<String>,
    /// Its classes, but for `owl:Thing`.
    pub classes: Vec<String>,
    /// Those of them that no other is stated to be below.
    pub types: Vec<String>,
    /// The classes that it has to lack for the question to fail.
    pub lacks: Vec<String>,
}

/// A link between two of [`Counterexample::elements`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// The index of one element.
    pub from: usize,
    /// The IRI of an object property.
    pub property: String,
    /// The index of the other.
    pub to: usize,
    /// It leads to a fresh copy of `to` and of all that hangs below it. A finite model has none.
    pub copy: bool,
    /// The property runs from the copy to `from`. Never set without `copy`.
    pub inverse: bool,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::MissingOnly => "a missing `only`",
            Self::PrimitiveClass => "a class that is primitive, not defined",
            Self::NotDisjoint => "classes not stated disjoint",
            Self::NotDifferent => "individuals not stated different",
            Self::TransitiveForClosure => "a transitive property where a closure is meant",
        })
    }
}

impl Explainer<'_> {
    /// What keeps `axioms` from following all together; `None` if they do follow.
    ///
    /// ```
    /// let ontology = glaux::Ontology::load("ontologies/cafe.omn")?;
    /// let question = ontology.parse_axioms("MilkTea SubClassOf BlackCoffee")?;
    /// let why_not = glaux::Explainer::new(&ontology)?.why_not(&question)?.unwrap();
    /// assert_eq!(why_not.counterexample.unwrap().summary, "a MilkTea that 'has ingredient' no Coffee");
    /// # Ok::<(), glaux::Error>(())
    /// ```
    pub fn why_not(&self, axioms: &[Axiom]) -> Result<Option<WhyNot>, Error> {
        self.admit(axioms)?;
        self.argue(|arguer| Ok(arguer.why_not(&claims(axioms))?.map(|it| self.worded(it))))
    }

    fn worded(&self, found: why_not::WhyNot) -> WhyNot {
        let lexicon = self.ontology().lexicon();
        let parts = found.parts.into_iter().map(|it| Part {
            class: it.class,
            depth: it.depth,
            follows: it.follows,
        });
        let hints = found.hints.into_iter().map(|axioms| {
            let mut causes = Vec::from_iter(axioms.iter().map(cause));
            causes.dedup();
            let axioms = axioms.into_iter().map(Axiom::from).collect();
            Hint { axioms, causes }
        });
        let example = found.example.zip(found.failed.as_ref());
        WhyNot {
            counterexample: example.map(|((part, example), failed)| {
                Counterexample::new(summary(lexicon, &failed.subject, &part, &example), example)
            }),
            failed: found.failed.map(|it| it.axiom().into()),
            parts: parts.collect(),
            hints: hints.collect(),
        }
    }
}

impl Counterexample {
    fn new(summary: String, example: Example) -> Self {
        let iris = |all: Vec<Iri>| all.iter().map(String::from).collect();
        let elements = example.elements.into_iter().map(|it| Element {
            individuals: iris(it.individuals),
            classes: iris(it.classes),
            types: iris(it.types),
            lacks: iris(it.lacks),
        });
        let edges = example.edges.iter().map(|(edge, property)| Edge {
            from: edge.from,
            property: property.into(),
            to: edge.to,
            copy: edge.is_copy,
            inverse: edge.role.is_inverse(),
        });
        Self {
            summary,
            elements: elements.collect(),
            edges: edges.collect(),
            extent: example.extent,
        }
    }
}
