//! A hierarchy of classes or of properties, by IRIs alone.

use std::collections::BTreeMap;

use horned_owl::model::ArcStr as Name;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::api::{Group, Hierarchy};
use crate::owl::Kind;
use crate::owl::vocabulary::Term;

/// The *head* of a group of equivalent entities is the top, or else its least IRI.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Taxonomy {
    pub kind: Kind,
    /// An entity that is missing has no place but directly below the top.
    pub places: BTreeMap<Name, Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Unsatisfiable,
    /// Equivalent to this head.
    Equals(Name),
    /// A head that is directly below these heads, which are in order.
    Below(Vec<Name>),
}

/// The head of each group of a hierarchy.
pub(super) struct Heads<'a> {
    hierarchy: &'a Hierarchy,
    names: Vec<Name>,
}

/// The members of each group of several, by its head.
pub(super) struct Groups<'a>(pub BTreeMap<&'a str, Vec<&'a str>>);

/// What one taxonomy has and another lacks. Each list is sorted.
#[derive(Default)]
pub(super) struct Surplus<'a> {
    pub unsatisfiable: Vec<&'a str>,
    pub equivalences: Vec<Vec<&'a str>>,
    pub inclusions: Vec<(&'a str, &'a str)>,
}

impl<'a> Heads<'a> {
    pub fn new(hierarchy: &'a Hierarchy) -> Self {
        let mut names = vec![hierarchy.top().first().underlying(); hierarchy.size()];
        for group in hierarchy.groups().filter(|group| !group.is_top()) {
            names[group.index()] = group.iris().min().unwrap_or(group.first()).underlying();
        }
        Self { hierarchy, names }
    }

    pub fn of(&self, group: Group) -> &Name {
        &self.names[group.index()]
    }

    /// The heads of the groups, in order, the top left out.
    pub fn of_all<'g>(&self, groups: impl IntoIterator<Item = Group<'g>>) -> Vec<Name> {
        let groups = groups.into_iter().filter(|group| !group.is_top());
        let mut names = Vec::from_iter(groups.map(|it| self.of(it).clone()));
        names.sort_unstable();
        names
    }

    /// Those of the groups between the top and the bottom.
    pub fn proper(&self) -> Vec<Name> {
        self.of_all(self.hierarchy.groups().filter(|it| !it.is_bottom()))
    }

    pub fn taxonomy(&self) -> Taxonomy {
        let mut places = Vec::new();
        for group in self.hierarchy.groups() {
            let (head, is_built_in) = (self.of(group), group.is_top() || group.is_bottom());
            places.extend(group.iris().skip(is_built_in.into()).map(|iri| {
                let place = match **iri == **head {
                    _ if group.is_bottom() => Place::Unsatisfiable,
                    true => Place::Below(self.of_all(group.parents())),
                    false => Place::Equals(head.clone()),
                };
                (iri.underlying(), place)
            }));
        }
        places.retain(|(_, place)| *place != Place::Below(Vec::new()));
        Taxonomy {
            kind: self.hierarchy.kind,
            places: places.into_iter().collect(),
        }
    }
}

impl<'a> Groups<'a> {
    /// From each member that is no head, with its head.
    pub fn new(pairs: impl Iterator<Item = (&'a Name, &'a Name)>) -> Self {
        let mut groups = BTreeMap::<&str, Vec<&str>>::new();
        for (member, head) in pairs {
            groups.entry(head).or_insert(vec![head]).push(member);
        }
        Self(groups)
    }

    pub fn members(&self, head: &'a str) -> Vec<&'a str> {
        self.0.get(head).cloned().unwrap_or(vec![head])
    }

    /// The groups whose members do not all have one head elsewhere, sorted.
    pub fn split_by(&self, head: impl Fn(&'a str) -> &'a str) -> Vec<Vec<&'a str>> {
        let is_split = |group: &&Vec<&'a str>| group.iter().any(|it| head(it) != head(group[0]));
        let mut groups = Vec::from_iter(self.0.values().filter(is_split).cloned());
        groups.iter_mut().for_each(|it| it.sort_unstable());
        groups.sort_unstable();
        groups
    }
}

impl Taxonomy {
    pub fn empty(kind: Kind) -> Self {
        let places = BTreeMap::new();
        Self { kind, places }
    }

    pub fn top(&self) -> &'static str {
        match self.kind {
            Kind::ObjectProperty => Term::TopObjectProperty.iri(),
            Kind::DataProperty => Term::TopDataProperty.iri(),
            _ => Term::Thing.iri(),
        }
    }

    pub fn bottom(&self) -> &'static str {
        match self.kind {
            Kind::ObjectProperty => Term::BottomObjectProperty.iri(),
            Kind::DataProperty => Term::BottomDataProperty.iri(),
            _ => Term::Nothing.iri(),
        }
    }

    /// The head of the group of any entity; the bottom for an unsatisfiable one.
    pub fn head<'a>(&'a self, entity: &'a str) -> &'a str {
        match self.places.get(entity) {
            Some(Place::Unsatisfiable) => self.bottom(),
            Some(Place::Equals(head)) => head,
            _ => entity,
        }
    }

    pub fn parents(&self, head: &str) -> impl Iterator<Item = &str> {
        let heads = self.places.get(head).map_or(&[][..], Place::heads);
        heads.iter().map(|it| &**it)
    }

    /// These heads and all above them, but for the top and those that were `seen` before.
    pub fn climb<'a>(
        &'a self,
        mut pending: Vec<&'a str>,
        seen: &mut FxHashSet<&'a str>,
    ) -> impl Iterator<Item = &'a str> {
        pending.retain(|it| seen.insert(it));
        std::iter::from_fn(move || {
            let head = pending.pop()?;
            pending.extend(self.parents(head).filter(|it| seen.insert(it)));
            Some(head)
        })
    }

    /// Whether `entity` holds of whatever is in all the groups with these heads.
    pub fn leads_up(&self, heads: &[&str], entity: &str) -> bool {
        let goal = self.head(entity);
        goal == self.top()
            || heads.contains(&self.bottom())
            || (heads.iter()).any(|it| self.parents(it).any(|parent| parent == goal))
            || (self.climb(heads.to_vec(), &mut FxHashSet::default())).any(|it| it == goal)
    }

    pub fn groups(&self) -> Groups<'_> {
        Groups::new(self.places.iter().filter_map(|(name, place)| match place {
            Place::Equals(head) => Some((name, head)),
            _ => None,
        }))
    }

    /// For each head, the heads directly below it. The top has none.
    pub fn children(&self) -> FxHashMap<&str, Vec<&str>> {
        let mut children = FxHashMap::<&str, Vec<&str>>::default();
        for (name, place) in &self.places {
            if let Place::Below(parents) = place {
                (parents.iter()).for_each(|it| children.entry(it).or_default().push(name));
            }
        }
        children
    }

    /// Each mention of an entity.
    pub fn entities(&self) -> impl Iterator<Item = (Kind, &Name)> {
        let above = self.places.values().flat_map(Place::heads);
        self.places.keys().chain(above).map(|it| (self.kind, it))
    }

    pub fn beyond<'a>(&'a self, other: &'a Self) -> Surplus<'a> {
        let (groups, mut surplus) = (self.groups(), Surplus::default());
        surplus.equivalences = groups.split_by(|it| other.head(it));
        for (head, place) in &self.places {
            match place {
                Place::Unsatisfiable if other.head(head) != self.bottom() => {
                    surplus.unsatisfiable.push(head);
                }
                Place::Below(parents) => {
                    for sub in groups.members(head) {
                        let supers = parents.iter().flat_map(|it| groups.members(it));
                        let new = supers.filter(|sup| !other.leads_up(&[other.head(sub)], sup));
                        surplus.inclusions.extend(new.map(|sup| (sub, sup)));
                    }
                }
                _ => {}
            }
        }
        surplus.inclusions.sort_unstable();
        surplus
    }
}

impl Place {
    pub fn heads(&self) -> &[Name] {
        match self {
            Self::Unsatisfiable => &[],
            Self::Equals(head) => std::slice::from_ref(head),
            Self::Below(heads) => heads,
        }
    }
}
