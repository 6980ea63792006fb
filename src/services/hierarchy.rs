//! The taxonomy: groups of equivalent classes, and the direct inclusions between them.

use rayon::prelude::*;
use smallvec::SmallVec;

use crate::dl::{Atom, Class, Table};

/// The least number of classes that a thread takes at a time.
const BATCH: usize = 2048;
const UNSATISFIABLE: u32 = u32::MAX;

/// A group is known by its representative, which is its least class: `owl:Thing` for the top
/// group, and `owl:Nothing` for the unsatisfiable classes. That group has no parents and is no
/// group's child.
#[derive(Clone, Debug)]
pub(crate) struct Hierarchy {
    representatives: Vec<Class>,
    members: Table<Class>,
    parents: Table<Class>,
    children: Table<Class>,
}

impl Hierarchy {
    /// `subsumers` is asked about the classes without a sole parent. It gives all their subsumers,
    /// themselves and `⊤` included, or something with `⊥` in it; atoms that are no classes are ignored.
    pub(super) fn new<'a>(
        sole_parents: &[Option<Class>],
        subsumers: impl Fn(Class) -> &'a [Atom] + Sync,
    ) -> Self {
        let order = Order::new(sole_parents, subsumers);
        let count = sole_parents.len();
        let classes = || {
            (0..count)
                .into_par_iter()
                .with_min_len(BATCH)
                .map(Class::at)
        };
        let representatives: Vec<Class> =
            classes().map(|class| order.representative(class)).collect();
        let direct = classes().map_init(
            || vec![Class::THING; count],
            |covered, class| order.direct_parents(class, &representatives, covered),
        );
        let direct: Vec<_> = direct.collect();
        let links = || {
            (0..count).flat_map(|sub| {
                direct[sub]
                    .iter()
                    .map(move |&parent| (Class::at(sub), parent))
            })
        };
        let upwards = || {
            let members =
                (0..count).map(|class| (representatives[class].index(), Class::at(class)));
            let parents = links().map(|(sub, parent)| (sub.index(), parent));
            (
                Table::new(count, &Vec::from_iter(members)),
                Table::new(count, &Vec::from_iter(parents)),
            )
        };
        let downwards = || {
            Table::new(
                count,
                &Vec::from_iter(links().map(|(sub, parent)| (parent.index(), sub))),
            )
        };
        let ((members, parents), children) = rayon::join(upwards, downwards);
        Self {
            representatives,
            members,
            parents,
            children,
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
        self.children.row(self.representative(class).index())
    }
}

/// Subsumption, with each class's number of subsumers. A class has more than any strict
/// superclass, and as many as any equivalent class.
struct Order<'a, F> {
    sole_parents: &'a [Option<Class>],
    subsumers: F,
    /// By class, the first class without a sole parent on the way up.
    sources: Vec<Class>,
    sizes: Vec<u32>,
}

impl<'a, 'b, F: Fn(Class) -> &'b [Atom] + Sync> Order<'a, F> {
    fn new(sole_parents: &'a [Option<Class>], subsumers: F) -> Self {
        let count = sole_parents.len();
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
        let measure = |class: Class| match sole_parents[class.index()] {
            Some(_) => (0, false),
            None if (order.subsumers)(class).contains(&Atom::BOTTOM) => (UNSATISFIABLE, false),
            None => order
                .listed(class)
                .fold((0, false), |(size, loops), above| {
                    (
                        size + 1,
                        loops || (above != class && order.sources[above.index()] == class),
                    )
                }),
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

    fn listed(&self, source: Class) -> impl Iterator<Item = Class> + use<'b, F> {
        let count = self.sole_parents.len();
        (self.subsumers)(source)
            .iter()
            .filter(move |atom| atom.index() < count)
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
    /// it. `covered` is scratch space, in which the class itself is the stamp.
    fn direct_parents(
        &self,
        class: Class,
        representatives: &[Class],
        covered: &mut [Class],
    ) -> SmallVec<[Class; 4]> {
        let mut direct = SmallVec::new();
        if representatives[class.index()] != class || class <= Class::NOTHING {
            return direct;
        }
        if let Some(parent) = self.heir_of(class) {
            return smallvec::smallvec![representatives[parent.index()]];
        }
        let above = self.listed(self.sources[class.index()]);
        let mut above: SmallVec<[Class; 64]> = above
            .filter(|&c| c != class && representatives[c.index()] == c)
            .collect();
        above.sort_unstable_by_key(|c| std::cmp::Reverse(self.sizes[c.index()]));
        for mut next in above {
            if covered[next.index()] == class {
                continue;
            }
            direct.push(next);
            while let Some(parent) = self
                .heir_of(next)
                .filter(|_| covered[next.index()] != class)
            {
                covered[next.index()] = class;
                next = parent;
            }
            if covered[next.index()] != class {
                self.listed(self.sources[next.index()])
                    .for_each(|c| covered[c.index()] = class);
            }
        }
        direct.sort_unstable();
        direct
    }
}
