//! What an ontology entails about its named entities, in a form that can be stored and compared.

mod diff;
mod format;
mod generality;
mod relations;
mod stated;
mod surplus;
mod taxonomy;

use std::collections::BTreeMap;

use horned_owl::model::{self as m, ArcStr as Name};
use rustc_hash::FxHashMap;

pub use diff::{Changes, Diff};
pub use format::SnapshotError;

use self::relations::Relations;
use self::taxonomy::{Heads, Taxonomy};
use super::{Axiom, Error, Lexicon, Ontology, Reasoner};
use crate::owl::vocabulary::Term;
use crate::owl::{self, Iri, Kind};

/// The class hierarchy and the individuals' types, and on request the relations. It depends on what
/// the ontology entails and on its labels, and not on how either is written.
///
/// `to_string` gives the stored form, and `parse` reads that of this and every earlier release.
///
/// ```
/// use glaux::{Ontology, Reasoner, Snapshot};
///
/// let take = |frames: &str| {
///     let ontology = Ontology::parse(format!("Prefix: : <urn:x:> Ontology: {frames}"))?;
///     Snapshot::new(&ontology, &Reasoner::new(&ontology)?)
/// };
/// let stored = take("Class: Cat SubClassOf: Animal")?.to_string();
/// let now = take("Class: Cat SubClassOf: Pet  Class: Pet SubClassOf: Animal")?;
///
/// let diff = stored.parse::<Snapshot>()?.diff(&now);
/// assert_eq!(diff.gained.subsumptions.len(), 2);
/// assert!(diff.lost.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    classes: Taxonomy,
    /// The heads of the direct types, in order, the top left out.
    individuals: BTreeMap<Name, Vec<Name>>,
    relations: Option<Relations>,
    labels: FxHashMap<Name, String>,
    is_incomplete: bool,
}

impl Default for Snapshot {
    fn default() -> Self {
        Self {
            classes: Taxonomy::empty(Kind::Class),
            individuals: BTreeMap::new(),
            relations: None,
            labels: FxHashMap::default(),
            is_incomplete: false,
        }
    }
}

impl Snapshot {
    /// Classifies and realizes. The ontology, which gives the labels, should be the reasoner's.
    pub fn new(ontology: &Ontology, reasoner: &Reasoner) -> Result<Self, Error> {
        Self::take(ontology, reasoner, None)
    }

    /// Like [`Snapshot::new`], and also with each class's direct links `p some B`, the property
    /// hierarchies, the transitive properties, the equal individuals and the property assertions.
    /// Its stored form is format 2.
    pub fn with_relations(ontology: &Ontology, reasoner: &Reasoner) -> Result<Self, Error> {
        Self::take(ontology, reasoner, Some(Relations::new(reasoner)?))
    }

    fn take(
        ontology: &Ontology,
        reasoner: &Reasoner,
        relations: Option<Relations>,
    ) -> Result<Self, Error> {
        let (heads, realization) = (Heads::new(reasoner.classify()?), reasoner.realize()?);
        let individuals = (realization.iris()).map(|(at, iri)| {
            (
                iri.underlying(),
                heads.of_all(realization.groups_at(at, false)),
            )
        });
        let mut snapshot = Self {
            classes: heads.taxonomy(),
            individuals: individuals.filter(|(_, types)| !types.is_empty()).collect(),
            relations,
            labels: FxHashMap::default(),
            is_incomplete: !reasoner.is_complete(),
        };
        let lexicon = reasoner.options.run(|| Ok(ontology.lexicon()))?;
        let label = |(_, name): (Kind, &Name)| Some((name.clone(), lexicon.label(name)?.into()));
        snapshot.labels = snapshot.entities().filter_map(label).collect();
        Ok(snapshot)
    }

    /// Whether it was taken [with relations](Self::with_relations).
    pub fn has_relations(&self) -> bool {
        self.relations.is_some()
    }

    /// The label that an entity had, if the snapshot says anything about it.
    pub fn label(&self, iri: &str) -> Option<&str> {
        self.labels.get(iri).map(String::as_str)
    }

    /// Whether nothing logical was left out when it was taken.
    pub fn is_complete(&self) -> bool {
        !self.is_incomplete
    }

    /// Each mention of an entity.
    fn entities(&self) -> impl Iterator<Item = (Kind, &Name)> {
        let individuals = self.individuals.keys();
        let types = self.individuals.values().flatten();
        (self.classes.entities())
            .chain(individuals.map(|it| (Kind::NamedIndividual, it)))
            .chain(types.map(|it| (Kind::Class, it)))
            .chain(self.relations.iter().flat_map(Relations::entities))
    }

    /// Names for the entities of both snapshots. Where both have a label, that of `self` is shown.
    pub fn lexicon_with(&self, older: &Self) -> Lexicon {
        let mut entities = Vec::from_iter(self.entities().chain(older.entities()));
        entities.sort_unstable();
        entities.dedup();
        let (mut statements, property) = (Vec::<Axiom>::new(), owl::iri(Term::Label.iri()));
        for (kind, name) in entities {
            let iri: Iri = owl::iri(name);
            if let Some(label) = self.label(name).or(older.label(name)) {
                let literal = label.to_owned();
                let ann = m::Annotation {
                    ap: property.clone().into(),
                    av: m::Literal::Simple { literal }.into(),
                    ann: Default::default(),
                };
                statements.push(m::AnnotationAssertion::new((&iri).into(), ann).into());
            }
            statements.push(kind.declaration(iri).into());
        }
        Lexicon::of(&statements)
    }
}
