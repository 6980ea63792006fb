//! A class expression's place in the taxonomy, and its instances.

use rustc_hash::FxHashSet;

use super::{Hierarchy, Services, Stop};
use crate::dl::{Class, Concept, Individual};

/// Classes and individuals in order. The direct ones come first in each pair.
#[derive(Default)]
pub(crate) struct Placement {
    pub satisfiable: bool,
    pub equivalents: Vec<Class>,
    pub superclasses: [Vec<Class>; 2],
    pub subclasses: [Vec<Class>; 2],
    pub instances: [Vec<Individual>; 2],
}

/// What a [`Placement`] must have beside the superclasses. Without its subclasses, the equivalents
/// of an expression may be among its superclasses instead, and any instance may count as direct.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub subclasses: bool,
    pub instances: bool,
}

/// The hierarchy of the classes, with the individuals in it.
#[derive(Clone, Copy)]
pub(crate) struct Taxonomy<'a> {
    pub classes: &'a Hierarchy,
    /// By individual, the groups that it is in, in order. It may be empty if no instances are wanted.
    pub types: &'a [Vec<Class>],
    /// By individual, whether it has a name.
    pub named: &'a [bool],
}

impl Hierarchy {
    /// The representatives of the groups strictly above that of `class`, in order.
    pub fn ancestors(&self, class: Class) -> Vec<Class> {
        self.reached(class, Self::parents)
    }

    /// The representatives of the satisfiable groups strictly below that of `class`, in order.
    pub fn descendants(&self, class: Class) -> Vec<Class> {
        self.reached(class, Self::children)
    }

    fn reached(&self, start: Class, next: fn(&Self, Class) -> &[Class]) -> Vec<Class> {
        let (mut pending, mut seen) = (vec![start], FxHashSet::default());
        while let Some(class) = pending.pop() {
            pending.extend(
                next(self, class)
                    .iter()
                    .filter(|&&other| seen.insert(other)),
            );
        }
        let mut reached = Vec::from_iter(seen);
        reached.sort_unstable();
        reached
    }

    /// The classes of these groups, in order.
    pub(super) fn members(&self, groups: &[Class]) -> Vec<Class> {
        let members = groups.iter().flat_map(|&group| self.equivalents(group));
        let mut members = Vec::from_iter(members.copied());
        members.sort_unstable();
        members
    }
}

impl<'a> Taxonomy<'a> {
    /// The named individuals, each with its groups.
    pub(super) fn individuals(self) -> impl Iterator<Item = (Individual, &'a [Class])> {
        let types = self.types.iter().enumerate();
        let named = types.filter(move |(index, _)| self.named[*index]);
        named.map(|(index, types)| (Individual::at(index), &types[..]))
    }

    /// The place of one of its own classes.
    pub fn place(self, class: Class, wanted: Wanted) -> Placement {
        let (classes, group) = (self.classes, self.classes.representative(class));
        let mut placement = Placement {
            satisfiable: group != Class::NOTHING,
            equivalents: classes.members(&[group]),
            ..Placement::default()
        };
        if !placement.satisfiable {
            let all = [classes.descendants(Class::THING), vec![Class::THING]].concat();
            let leaves = all.iter().filter(|&&it| classes.children(it).is_empty());
            let leaves = Vec::from_iter(leaves.copied());
            placement.superclasses = [classes.members(&leaves), classes.members(&all)];
            return placement;
        }
        let (parents, children) = (classes.parents(group), classes.children(group));
        placement.superclasses = [parents, &classes.ancestors(group)].map(|it| classes.members(it));
        if wanted.subclasses {
            placement.subclasses =
                [children, &classes.descendants(group)].map(|it| classes.members(it));
        }
        for (individual, types) in self.individuals().take_while(|_| wanted.instances) {
            if types.binary_search(&group).is_ok() {
                let is_direct = types.iter().all(|it| children.binary_search(it).is_err());
                placement.instances[0].extend(is_direct.then_some(individual));
                placement.instances[1].push(individual);
            }
        }
        placement
    }
}

impl Services<'_> {
    /// Names `concept` with a fresh class, and classifies; `None` if the knowledge base is inconsistent.
    pub fn place(&self, concept: Concept, wanted: Wanted) -> Result<Option<Placement>, Stop> {
        let mut kb = self.kb.clone();
        let query = kb.define(concept);
        self.ask(&kb, |session| {
            if !session.is_consistent()? {
                return Ok(None);
            }
            let classes = &session.classify()?;
            let group = classes.representative(query);
            let mut types = Vec::new();
            if wanted.instances && group != Class::NOTHING && kb.named.contains(&true) {
                types = session.types(&[classes.children(group), &[group]].concat())?;
            }
            let (types, named) = (&types[..], &kb.named[..]);
            let taxonomy = Taxonomy {
                classes,
                types,
                named,
            };
            let mut placement = taxonomy.place(query, wanted);
            let [direct, all] = &mut placement.superclasses;
            for list in [direct, all, &mut placement.equivalents] {
                list.retain(|&class| class != query);
            }
            Ok(Some(placement))
        })
    }
}
