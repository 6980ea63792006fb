//! What one snapshot entails and another does not.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashSet;

use super::{Name, Place, Snapshot};
use crate::owl::vocabulary::Term;

/// The inferences that differ between two versions of an ontology.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diff {
    /// What the new version entails, and the old one does not.
    pub gained: Changes,
    /// What the old version entails, and the new one does not.
    pub lost: Changes,
}

/// What one version entails and the other does not, as sorted IRIs. Only direct links are listed:
/// every other difference follows from these and from what the two versions share.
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
}

impl Diff {
    /// Whether the two versions have the same hierarchy and types.
    pub fn is_empty(&self) -> bool {
        self.gained.is_empty() && self.lost.is_empty()
    }
}

impl Changes {
    /// The number of entries in all four lists.
    pub fn len(&self) -> usize {
        let Self {
            unsatisfiable,
            equivalences,
            subsumptions,
            types,
        } = self;
        unsatisfiable.len() + equivalences.len() + subsumptions.len() + types.len()
    }

    /// Whether all four lists are empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl Snapshot {
    /// What changed on the way from this version to `new`. A link that only became indirect is not
    /// lost, and neither is one from a class that became unsatisfiable.
    pub fn diff(&self, new: &Self) -> Diff {
        Diff {
            gained: new.beyond(self),
            lost: self.beyond(new),
        }
    }

    fn beyond(&self, other: &Self) -> Changes {
        let mut changes = Changes::default();
        let mut groups = BTreeMap::<&Name, Vec<&Name>>::new();
        for (class, place) in &self.classes {
            match place {
                Place::Equals(head) => groups.entry(head).or_insert(vec![head]).push(class),
                Place::Unsatisfiable if other.head(class) != Term::Nothing.iri() => {
                    changes.unsatisfiable.push(class.to_string());
                }
                _ => {}
            }
        }
        for (head, group) in &groups {
            if group.iter().any(|it| other.head(it) != other.head(head)) {
                let group = group.iter().map(|member| member.to_string());
                changes.equivalences.push(group.collect());
            }
        }
        let members = |head| groups.get(head).cloned().unwrap_or(vec![head]);
        for (head, place) in &self.classes {
            let Place::Below(parents) = place else {
                continue;
            };
            for sub in members(head) {
                let start = [other.head(sub)];
                let supers = parents.iter().flat_map(members);
                let new = supers.filter(|sup| !other.leads_up(&start, sup));
                (changes.subsumptions).extend(new.map(|sup| (sub.to_string(), sup.to_string())));
            }
        }
        for (individual, types) in &self.individuals {
            let start = other.individuals.get(individual).into_iter().flatten();
            let start = Vec::from_iter(start.map(|class| &**class));
            let types = types.iter().flat_map(members);
            let new = types.filter(|class| !other.leads_up(&start, class));
            (changes.types).extend(new.map(|class| (individual.to_string(), class.to_string())));
        }
        changes.equivalences.iter_mut().for_each(|it| it.sort());
        changes.equivalences.sort_unstable();
        changes.subsumptions.sort_unstable();
        changes.types.sort_unstable();
        changes
    }

    /// The head of the group of any class; `owl:Nothing` for an unsatisfiable one.
    fn head<'a>(&'a self, class: &'a str) -> &'a str {
        match self.classes.get(class) {
            Some(Place::Unsatisfiable) => Term::Nothing.iri(),
            Some(Place::Equals(head)) => head,
            _ => class,
        }
    }

    /// Whether `class` holds of whatever is in the groups with these heads.
    fn leads_up(&self, heads: &[&str], class: &str) -> bool {
        let goal = self.head(class);
        if goal == Term::Thing.iri() || heads.contains(&Term::Nothing.iri()) {
            return true;
        }
        let mut pending = VecDeque::from_iter(heads.iter().copied());
        let mut seen = FxHashSet::default();
        while let Some(head) = pending.pop_front() {
            if head == goal {
                return true;
            }
            let parents = self.classes.get(head).map_or(&[][..], Place::heads);
            pending.extend(parents.iter().map(|it| &**it).filter(|&it| seen.insert(it)));
        }
        false
    }
}
