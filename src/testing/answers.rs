//! A hierarchy as a set of pairs, which is how tests compare answers.

use std::collections::BTreeSet;

use crate::dl::{Class, KnowledgeBase};
use crate::services::Hierarchy;

pub(crate) type Subsumptions = BTreeSet<(Class, Class)>;

pub(crate) fn classes(kb: &KnowledgeBase) -> Vec<Class> {
    (0..kb.concepts.class_count()).map(Class::at).collect()
}

pub(crate) fn subsumptions(kb: &KnowledgeBase, hierarchy: &Hierarchy) -> Subsumptions {
    let pairs = classes(kb)
        .into_iter()
        .flat_map(|sub| classes(kb).into_iter().map(move |sup| (sub, sup)));
    pairs
        .filter(|&(sub, sup)| is_below(hierarchy, sub, sup))
        .collect()
}

fn is_below(hierarchy: &Hierarchy, sub: Class, sup: Class) -> bool {
    let mut parents = hierarchy.parents(sub).iter();
    [Class::NOTHING, hierarchy.representative(sup)].contains(&hierarchy.representative(sub))
        || parents.any(|&parent| is_below(hierarchy, parent, sup))
}
