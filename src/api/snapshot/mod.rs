//! What an ontology entails about its classes and individuals, in a form that can be stored and compared.

mod diff;
mod format;

use std::collections::BTreeMap;

use horned_owl::model::{self as m, ArcStr as Name};
use rustc_hash::FxHashMap;

pub use diff::{Changes, Diff};
pub use format::SnapshotError;

use super::{Axiom, Error, Group, Lexicon, Ontology, Reasoner};
use crate::owl::vocabulary::Term;
use crate::owl::{self, Iri, Kind};

/// The class hierarchy and the individuals' types. It depends on what the ontology entails and on
/// its labels, and not on how either is written.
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
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Snapshot {
    /// A class that is missing has no place but directly below the top.
    classes: BTreeMap<Name, Place>,
    /// The heads of the direct types, in order, the top left out.
    individuals: BTreeMap<Name, Vec<Name>>,
    labels: FxHashMap<Name, String>,
    is_incomplete: bool,
}

/// The *head* of a group of equivalent classes is `owl:Thing`, or else its least IRI.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Place {
    Unsatisfiable,
    /// Equivalent to this head.
    Equals(Name),
    /// A head that is directly below these heads, which are in order.
    Below(Vec<Name>),
}

impl Snapshot {
    /// Classifies and realizes. The ontology, which gives the labels, should be the reasoner's.
    pub fn new(ontology: &Ontology, reasoner: &Reasoner) -> Result<Self, Error> {
        let (hierarchy, realization) = (reasoner.classify()?, reasoner.realize()?);
        let mut heads = vec![hierarchy.top().first(); hierarchy.size()];
        for group in hierarchy.groups().filter(|group| !group.is_top()) {
            heads[group.index()] = group.iris().min().unwrap_or(group.first());
        }
        let above = |groups: &mut dyn Iterator<Item = Group>| {
            let groups = groups.filter(|group| !group.is_top());
            let mut names = Vec::from_iter(groups.map(|it| heads[it.index()].underlying()));
            names.sort_unstable();
            names
        };
        let mut classes = Vec::new();
        for group in hierarchy.groups() {
            let (head, is_built_in) = (heads[group.index()], group.is_top() || group.is_bottom());
            classes.extend(group.iris().skip(is_built_in.into()).map(|iri| {
                let place = match iri == head {
                    _ if group.is_bottom() => Place::Unsatisfiable,
                    true => Place::Below(above(&mut group.parents())),
                    false => Place::Equals(head.underlying()),
                };
                (iri.underlying(), place)
            }));
        }
        classes.retain(|(_, place)| *place != Place::Below(Vec::new()));
        let individuals = realization.iris().map(|(at, iri)| {
            let types = above(&mut realization.groups_at(at, false).into_iter());
            (iri.underlying(), types)
        });
        let mut snapshot = Self {
            classes: classes.into_iter().collect(),
            individuals: individuals.filter(|(_, types)| !types.is_empty()).collect(),
            labels: FxHashMap::default(),
            is_incomplete: !reasoner.is_complete(),
        };
        let lexicon = reasoner.options.run(|| Ok(ontology.lexicon()))?;
        let label = |(_, name): (Kind, &Name)| Some((name.clone(), lexicon.label(name)?.into()));
        snapshot.labels = snapshot.entities().filter_map(label).collect();
        Ok(snapshot)
    }

    /// The label that an entity had, if the snapshot says anything about it.
    pub fn label(&self, iri: &str) -> Option<&str> {
        self.labels.get(iri).map(String::as_str)
    }

    /// Whether nothing logical was left out when it was taken.
    pub fn is_complete(&self) -> bool {
        !self.is_incomplete
    }

    /// Each mention of a class or an individual.
    fn entities(&self) -> impl Iterator<Item = (Kind, &Name)> {
        let above = self.classes.values().flat_map(Place::heads);
        let classes = (self.classes.keys().chain(above)).chain(self.individuals.values().flatten());
        let individuals = self
            .individuals
            .keys()
            .map(|it| (Kind::NamedIndividual, it));
        classes.map(|it| (Kind::Class, it)).chain(individuals)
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

impl Place {
    fn heads(&self) -> &[Name] {
        match self {
            Self::Unsatisfiable => &[],
            Self::Equals(head) => std::slice::from_ref(head),
            Self::Below(heads) => heads,
        }
    }
}
