//! What the class hierarchy would be without some premises.

use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::dl::Class;
use crate::services::Hierarchy;
use crate::translate::Names;

/// The subsumptions that [`Taxonomies`] keeps, which take 64 MB.
const MOST_KEPT: usize = 1 << 23;

/// A class hierarchy in the numbers of the whole ontology.
#[derive(Default)]
pub(super) struct Taxonomy {
    /// Each satisfiable class with each of its superclasses, in order.
    pub subsumptions: Vec<(Class, Class)>,
    pub unsatisfiable: FxHashSet<Class>,
    /// No axiom had to be left out.
    pub is_complete: bool,
}

impl Taxonomy {
    pub fn new(hierarchy: &Hierarchy, own: &Names, whole: &Names) -> Self {
        let ids = Vec::from_iter(own.classes.iter().map(|it| whole.classes.id(it.1)));
        let mut taxonomy = Self::default();
        for (class, _) in own.classes.iter().skip(2) {
            let (group, sub) = (hierarchy.representative(class), ids[class.index()]);
            if group == Class::NOTHING {
                taxonomy.unsatisfiable.extend(sub);
                continue;
            }
            let above = hierarchy.ancestors(group).into_iter().chain([group]);
            let above = above.flat_map(|it| hierarchy.equivalents(it));
            let above = above.filter(|&&it| it != class && it != Class::THING);
            (taxonomy.subsumptions).extend(above.filter_map(|it| sub.zip(ids[it.index()])));
        }
        taxonomy.subsumptions.sort_unstable();
        taxonomy
    }
}

/// By the sorted premises that were removed. Root causes share axioms, and so their repairs.
#[derive(Default)]
pub(super) struct Taxonomies(Mutex<FxHashMap<Vec<u32>, Arc<Taxonomy>>>);

impl Taxonomies {
    pub fn get(&self, removed: &[u32]) -> Option<Arc<Taxonomy>> {
        self.0.lock().get(removed).cloned()
    }

    pub fn keep(&self, removed: &[u32], taxonomy: &Arc<Taxonomy>) {
        let mut all = self.0.lock();
        if all.values().map(|it| it.subsumptions.len()).sum::<usize>() < MOST_KEPT {
            all.insert(removed.to_vec(), Arc::clone(taxonomy));
        }
    }

    /// The sets without which the class was proved satisfiable.
    pub fn mending(&self, class: Class) -> Vec<Vec<u32>> {
        let all = self.0.lock();
        let mending =
            (all.iter()).filter(|(_, it)| it.is_complete && !it.unsatisfiable.contains(&class));
        mending.map(|(removed, _)| removed.clone()).collect()
    }
}
