//! What one snapshot entails and another does not.

use horned_owl::model as m;

use super::Snapshot;
use crate::api::Axiom;
use crate::owl::vocabulary::Term;
use crate::owl::{self, Kind};

/// The inferences that differ between two versions of an ontology.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diff {
    /// What the new version entails, and the old one does not.
    pub gained: Changes,
    /// What the old version entails, and the new one does not.
    pub lost: Changes,
}

/// What one version entails and the other does not. Only direct links are listed: every other
/// difference follows from these and from what the two versions share.
///
/// The first four lists have sorted IRIs. The others have axioms, and are empty unless both
/// snapshots [have relations](Snapshot::with_relations).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// Classes that can have no instance.
    pub unsatisfiable: Vec<String>,
    /// Groups of equivalent classes, not all of which are equivalent in the other version.
    pub equivalences: Vec<Vec<String>>,
    /// Each class, with a direct superclass.
    pub subsumptions: Vec<(String, String)>,
    /// Each individual, with a direct type.
    pub types: Vec<(String, String)>,
    /// Direct links `A SubClassOf p some B`. One that the other version has only indirectly, through
    /// a property chain or the like, is among them until [`Diff::refine`] has asked its reasoner.
    pub links: Vec<Axiom>,
    /// Direct inclusions and equivalences of properties, and their being transitive or empty.
    pub properties: Vec<Axiom>,
    /// Groups of equal individuals, not all of which are equal in the other version.
    pub same_individuals: Vec<Axiom>,
    /// Property assertions, each by the most specific properties.
    pub assertions: Vec<Axiom>,
    /// After [`Diff::refine`], the stated axioms that are in none of the lists above.
    pub axioms: Vec<Axiom>,
    /// After [`Diff::refine`], what only this version states and no reasoner can be asked about,
    /// such as a rule. The other version may or may not entail it.
    pub undecided: Vec<Axiom>,
}

impl Diff {
    /// Whether the two versions are the same in all that was compared.
    pub fn is_empty(&self) -> bool {
        self.gained.is_empty() && self.lost.is_empty()
    }
}

impl Changes {
    /// The number of entries in all lists.
    pub fn len(&self) -> usize {
        let about_classes = self.unsatisfiable.len() + self.equivalences.len();
        let relations: usize = self.relations().iter().map(|it| it.1.len()).sum();
        about_classes + self.subsumptions.len() + self.types.len() + relations
    }

    /// Whether all lists are empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Each list as axioms, under a heading, in the order of the fields.
    pub fn sections(&self) -> Vec<(&'static str, Vec<Axiom>)> {
        let empty = |it: &String| inclusion(Kind::Class, it, Term::Nothing.iri());
        let same = |all: &Vec<String>| equivalence(Kind::Class, all);
        let below = |it: &(String, String)| inclusion(Kind::Class, &it.0, &it.1);
        let member = |(one, class): &(String, String)| {
            m::ClassAssertion::new(owl::iri(class).into(), owl::iri(one).into()).into()
        };
        let unsatisfiable = self.unsatisfiable.iter().map(empty).collect();
        let equivalences = self.equivalences.iter().map(same).collect();
        let subsumptions = self.subsumptions.iter().map(below).collect();
        let mut sections = vec![
            ("Unsatisfiable classes", unsatisfiable),
            ("Equivalences", equivalences),
            ("Subsumptions", subsumptions),
            ("Types", self.types.iter().map(member).collect()),
        ];
        sections.extend(self.relations().map(|(title, all)| (title, all.to_vec())));
        sections
    }

    /// The last six of [`Self::sections`].
    fn relations(&self) -> [(&'static str, &[Axiom]); 6] {
        [
            ("Direct links", &self.links),
            ("Property axioms", &self.properties),
            ("Same individuals", &self.same_individuals),
            ("Property assertions", &self.assertions),
            ("Stated axioms", &self.axioms),
            ("Undecided statements", &self.undecided),
        ]
    }
}

impl Snapshot {
    /// What changed on the way from this version to `new`. A link that only became indirect is not
    /// lost, and neither is one from a class that became unsatisfiable. Relations are compared if
    /// both have them.
    pub fn diff(&self, new: &Self) -> Diff {
        Diff {
            gained: new.beyond(self),
            lost: self.beyond(new),
        }
    }

    fn beyond(&self, other: &Self) -> Changes {
        let owned = |all: Vec<&str>| Vec::from_iter(all.into_iter().map(String::from));
        let (surplus, groups) = (self.classes.beyond(&other.classes), self.classes.groups());
        let inclusions = surplus.inclusions.into_iter();
        let mut changes = Changes {
            unsatisfiable: owned(surplus.unsatisfiable),
            equivalences: surplus.equivalences.into_iter().map(owned).collect(),
            subsumptions: inclusions.map(|(a, b)| (a.into(), b.into())).collect(),
            ..Changes::default()
        };
        for (individual, types) in &self.individuals {
            let start = other.individuals.get(individual).into_iter().flatten();
            let start = Vec::from_iter(start.map(|class| &**class));
            let types = types.iter().flat_map(|it| groups.members(it));
            let new = types.filter(|class| !other.classes.leads_up(&start, class));
            (changes.types).extend(new.map(|class| (individual.to_string(), class.to_string())));
        }
        changes.types.sort_unstable();
        if let (Some(own), Some(others)) = (&self.relations, &other.relations) {
            own.add_surplus(&groups, others, &other.classes, &mut changes);
        }
        changes
    }
}

pub(super) fn inclusion(kind: Kind, sub: &str, sup: &str) -> Axiom {
    let (sub, sup) = (owl::iri(sub), owl::iri(sup));
    match kind {
        Kind::ObjectProperty => {
            let (sub, sup) = (m::ObjectPropertyExpression::from(sub).into(), sup.into());
            m::SubObjectPropertyOf { sub, sup }.into()
        }
        Kind::DataProperty => {
            let (sub, sup) = (sub.into(), sup.into());
            m::SubDataPropertyOf { sub, sup }.into()
        }
        _ => m::SubClassOf::new(sup.into(), sub.into()).into(),
    }
}

pub(super) fn equivalence(kind: Kind, members: &[impl AsRef<str>]) -> Axiom {
    let all = members.iter().map(|it| owl::iri(it.as_ref()));
    match kind {
        Kind::ObjectProperty => m::EquivalentObjectProperties(all.map(Into::into).collect()).into(),
        Kind::DataProperty => m::EquivalentDataProperties(all.map(Into::into).collect()).into(),
        Kind::NamedIndividual => m::SameIndividual(all.map(Into::into).collect()).into(),
        _ => m::EquivalentClasses(all.map(Into::into).collect()).into(),
    }
}
