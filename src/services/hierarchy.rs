//! The taxonomy: groups of equivalent classes, and the direct inclusions between them.

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::dl::{Atom, Class, Table};

/// The least number of classes that a thread takes at a time.
pub(super) const BATCH: usize = 2048;
const UNSATISFIABLE: u32 = u32::MAX;

/// A group is known by its representative, which is its least class: `owl:Thing` for the top
/// group, and `owl:Nothing` for the unsatisfiable classes. That group has no parents and is no
/// group's child.
#[derive(Clone, Debug)]
pub(crate) struct Hierarchy {
    representatives: Vec<Class>,
    members: Table<Class>,
    parents: Table<Class>,
    /// Writing the taxonomy as OWL needs none.
    children: OnceLock<Table<Class>>,
}

impl Hierarchy {
    /// `subsumers` is asked about the classes without a sole parent. It gives all their subsumers in
    /// order, themselves and `⊤` included, or something with `⊥` in it. Other atoms may follow.
    pub(super) fn new<'a>(
        sole_parents: &[Option<Class>],
        subsumers: impl Fn(Class) -> &'a [Atom] + Sync,
    ) -> Self {
        let order = Order::new(sole_parents, subsumers);
        let count = sole_parents.len();
        let classes = || (0..count).into_par_iter().with_min_len(BATCH);
        let representatives: Vec<Class> = classes()
            .map(|class| order.representative(Class::at(class)))
            .collect();
        let members = || {
            let members =
                (0..count).map(|class| (representatives[class].index(), Class::at(class)));
            Table::of(count, members)
        };
        let parents = || {
            let start = || (Table::default(), FixedBitSet::with_capacity(count));
            let parts = classes().fold(start, |(mut part, mut covered), class| {
                part.push_row(&order.direct_parents(
                    Class::at(class),
                    &representatives,
                    &mut covered,
                ));
                (part, covered)
            });
            let parts = parts.map(|(part, covered)| {
                debug_assert!(covered.is_clear(), "subsumption is transitive");
                part
            });
            Table::concat(&parts.collect::<Vec<_>>())
        };
        let (members, parents) = rayon::join(members, parents);
        Self {
            representatives,
            members,
            parents,
            children: OnceLock::new(),
        }
    }

    pub fn representative(&self, class: Class) -> Class {
        self.representatives[class.index()]
    }

    /// The group of `class`, in order, itself included.
    pub fn equivalents(&self, class: Class) -> &[Class] {
        self.members.row(self.representative(class).index())
    }

    /// The representatives of the groups directly above that of `class`, in order.
    pub fn parents(&self, class: Class) -> &[Class] {
        self.parents.row(self.representative(class).index())
    }

    /// The representatives of the groups directly below that of `class`, in order.
    pub fn children(&self, class: Class) -> &[Class] {
        let children = self.children.get_or_init(|| {
            let count = self.representatives.len();
            let links = (0..count).flat_map(|sub| {
                let parents = self.parents.row(sub).iter();
                parents.map(move |parent| (parent.index(), Class::at(sub)))
            });
            Table::of(count, links)
        });
        children.row(self.representative(class).index())
    }
}

/// Subsumption, with each class's number of subsumers. A class has more than any strict
/// superclass, and as many as any equivalent class.
struct Order<'a> {
    sole_parents: &'a [Option<Class>],
    /// Empty for a class with a sole parent.
    subsumers: Vec<&'a [Atom]>,
    /// By class, the first class without a sole parent on the way up.
    sources: Vec<Class>,
    sizes: Vec<u32>,
}

impl<'a> Order<'a> {
    /// Counts the listed subsumers, and gives a class with a sole parent one more than that parent.
    fn new<'b: 'a>(
        sole_parents: &'a [Option<Class>],
        subsumers: impl Fn(Class) -> &'b [Atom] + Sync,
    ) -> Self {
        let count = sole_parents.len();
        let lists = sole_parents.par_iter().enumerate().with_min_len(BATCH);
        let lists = lists.map(|(class, parent)| {
            let atoms = parent.map_or_else(|| subsumers(Class::at(class)), |_| &[]);
            debug_assert!(atoms.is_sorted());
            &atoms[..atoms.partition_point(|atom| atom.index() < count)]
        });
        let subsumers: Vec<&[Atom]> = lists.collect();
        let mut sources: Vec<Class> = (0..count).map(Class::at).collect();
        // The classes with a sole parent, each after that parent.
        let mut heirs = Vec::new();
        for mut class in (0..count).map(Class::at) {
            let first = heirs.len();
            while let Some(parent) =
                sole_parents[class.index()].filter(|_| sources[class.index()] == class)
            {
                heirs.push((class, parent));
                class = parent;
            }
            heirs[first..].reverse();
            heirs[first..]
                .iter()
                .for_each(|(heir, _)| sources[heir.index()] = sources[class.index()]);
        }
        let mut order = Self {
            sole_parents,
            subsumers,
            sources,
            sizes: Vec::new(),
        };
        let measure = |class: Class| {
            let list = order.subsumers[class.index()];
            if list.iter().take(2).any(|&atom| atom == Atom::BOTTOM) {
                return (UNSATISFIABLE, false);
            }
            let is_heir = |above: Class| above != class && order.sources[above.index()] == class;
            (list.len() as u32, order.listed(class).any(is_heir))
        };
        let measures = (0..count)
            .into_par_iter()
            .with_min_len(BATCH)
            .map(|class| measure(Class::at(class)));
        let (mut sizes, loops): (Vec<u32>, Vec<bool>) = measures.unzip();
        // An heir that subsumes its own source is equivalent to it.
        for source in (0..count).filter(|&class| loops[class]).map(Class::at) {
            for heir in order
                .listed(source)
                .filter(|heir| order.sources[heir.index()] == source)
            {
                sizes[heir.index()] = sizes[source.index()];
            }
        }
        for (heir, parent) in heirs {
            if sizes[heir.index()] == 0 {
                sizes[heir.index()] = sizes[parent.index()].saturating_add(1);
            }
        }
        order.sizes = sizes;
        order
    }

    fn listed(&self, source: Class) -> impl Iterator<Item = Class> + use<'a> {
        self.subsumers[source.index()]
            .iter()
            .map(|atom| Class(atom.0))
    }

    /// The sole parent of a class that lies strictly below its source.
    fn heir_of(&self, class: Class) -> Option<Class> {
        let is_below = self.sizes[class.index()] > self.sizes[self.sources[class.index()].index()];
        self.sole_parents[class.index()].filter(|_| is_below)
    }

    fn representative(&self, class: Class) -> Class {
        let size = self.sizes[class.index()];
        if size == UNSATISFIABLE {
            return Class::NOTHING;
        }
        if self.heir_of(class).is_some() {
            return class;
        }
        let equivalents = self
            .listed(self.sources[class.index()])
            .filter(|c| self.sizes[c.index()] == size);
        equivalents.min().unwrap_or(class)
    }

    /// Takes the subsumers from the most specific on; each is direct unless an earlier one covers
    /// it. `covered` is scratch space, and is left empty.
    fn direct_parents(
        &self,
        class: Class,
        representatives: &[Class],
        covered: &mut FixedBitSet,
    ) -> SmallVec<[Class; 4]> {
        let mut direct = SmallVec::new();
        if representatives[class.index()] != class || class <= Class::NOTHING {
            return direct;
        }
        if let Some(parent) = self.heir_of(class) {
            return smallvec::smallvec![representatives[parent.index()]];
        }
        let all = || self.listed(self.sources[class.index()]);
        let above = all().filter(|&c| c != class && representatives[c.index()] == c);
        let mut above: SmallVec<[(u32, Class); 64]> =
            above.map(|c| (self.sizes[c.index()], c)).collect();
        above.sort_unstable();
        for &(_, mut next) in above.iter().rev() {
            if covered[next.index()] {
                continue;
            }
            direct.push(next);
            while let Some(parent) = self.heir_of(next).filter(|_| !covered[next.index()]) {
                covered.insert(next.index());
                next = parent;
            }
            if !covered[next.index()] {
                self.listed(self.sources[next.index()])
                    .for_each(|c| covered.insert(c.index()));
            }
        }
        all().for_each(|c| covered.remove(c.index()));

        direct.sort_unstable();
        direct
    }
}
