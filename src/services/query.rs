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
}

impl Services<'_> {
    /// Names `concept` with a fresh class, and classifies; `None` if the knowledge base is inconsistent.
    pub fn place(&self, concept: Concept) -> Result<Option<Placement>, Stop> {
        let mut kb = self.kb.clone();
        let query = kb.define(concept);
        self.ask(&kb, |session| {
            if !session.is_consistent()? {
                return Ok(None);
            }
            let hierarchy = session.classify()?;
            let members = |groups: &[Class]| {
                let members = groups
                    .iter()
                    .flat_map(|&group| hierarchy.equivalents(group));
                let mut members = Vec::from_iter(members.copied().filter(|&class| class != query));
                members.sort_unstable();
                members
            };
            let mut placement = Placement {
                satisfiable: hierarchy.representative(query) != Class::NOTHING,
                equivalents: members(&[query]),
                ..Placement::default()
            };
            if !placement.satisfiable {
                let all = [hierarchy.descendants(Class::THING), vec![Class::THING]].concat();
                let leaves = Vec::from_iter(
                    all.iter()
                        .copied()
                        .filter(|&group| hierarchy.children(group).is_empty()),
                );
                placement.superclasses = [members(&leaves), members(&all)];
                return Ok(Some(placement));
            }
            let children = hierarchy.children(query);
            placement.superclasses = [
                members(hierarchy.parents(query)),
                members(&hierarchy.ancestors(query)),
            ];
            placement.subclasses = [members(children), members(&hierarchy.descendants(query))];
            if kb.named.contains(&true) {
                let types = session.types(&[children, &[query]].concat())?;
                for (index, types) in types
                    .iter()
                    .enumerate()
                    .filter(|(index, types)| kb.named[*index] && !types.is_empty())
                {
                    placement.instances[0]
                        .extend((types.len() == 1).then_some(Individual::at(index)));
                    placement.instances[1].push(Individual::at(index));
                }
            }
            Ok(Some(placement))
        })
    }
}
