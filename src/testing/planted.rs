//! Random knowledge bases that are built around a model.
//!
//! The checker catches a model that is none. These catch the opposite fault, a refutation of what has
//! a model. A small interpretation is drawn first, and then axioms that it barely meets: numbers are
//! the counts that it has, and a disjunct is added only for an element that needs it. A search has to
//! go through many clashes to find it, and any lemma or rewriting that says too much can lose it.

use fastrand::Rng;

use crate::dl::{Axiom, Class, Concept, Individual, KnowledgeBase, Role};

/// A set of elements.
type Set = u8;
const MAX_ELEMENTS: usize = 6;
/// By element, its successors.
type Relation = [Set; MAX_ELEMENTS];
/// A concept, and its instances.
type Evaluated = (Concept, Set);

/// A knowledge base in SROIQ, and one of its models.
pub(crate) struct Planted {
    pub kb: KnowledgeBase,
    /// By class, its instances.
    classes: Vec<Set>,
    /// By individual, its element.
    individuals: Vec<usize>,
}

impl Planted {
    /// The same seed gives the same knowledge base.
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let size = rng.usize(3..=MAX_ELEMENTS);
        let mut generator = Generator {
            planted: Self {
                kb: KnowledgeBase::default(),
                classes: vec![(1 << size) - 1, 0],
                individuals: Vec::new(),
            },
            has_nominals: rng.bool(),
            rng,
            size,
            roles: Vec::new(),
            simple: 0,
        };
        generator.signature();
        generator.inclusions();
        generator.descriptions();
        generator.planted
    }

    pub fn includes(&self, sub: Class, sup: Class) -> bool {
        self.classes[sub.index()] & !self.classes[sup.index()] == 0
    }

    pub fn has(&self, individual: Individual, class: Class) -> bool {
        contains(
            self.classes[class.index()],
            self.individuals[individual.index()],
        )
    }
}

fn contains(set: Set, x: usize) -> bool {
    set >> x & 1 == 1
}

fn set_of(holds: impl Fn(usize) -> bool) -> Set {
    (0..MAX_ELEMENTS).fold(0, |set, x| set | Set::from(holds(x)) << x)
}

fn inverse(pairs: Relation) -> Relation {
    std::array::from_fn(|y| set_of(|x| contains(pairs[x], y)))
}

fn union(one: Relation, other: Relation) -> Relation {
    std::array::from_fn(|x| one[x] | other[x])
}

fn compose(first: Relation, second: Relation) -> Relation {
    let back = inverse(second);
    first.map(|middles| set_of(|z| middles & back[z] != 0))
}

struct Generator {
    rng: Rng,
    planted: Planted,
    size: usize,
    has_nominals: bool,
    roles: Vec<(Role, Relation)>,
    /// How many of the first roles may be counted.
    simple: usize,
}

impl Generator {
    fn signature(&mut self) {
        for _ in 0..3 {
            let instances = self.set();
            self.planted.kb.concepts.new_class();
            self.planted.classes.push(instances);
        }
        for _ in 0..if self.rng.u8(..4) == 0 { 0 } else { 3 } {
            let element = self.element();
            self.planted.kb.new_individual(true);
            self.planted.individuals.push(element);
        }
        for _ in 0..self.rng.usize(1..=2) {
            let mut pairs = Relation::default();
            let is_sparse = self.rng.bool();
            for successors in &mut pairs[..self.size] {
                *successors = self.set() & if is_sparse { self.set() } else { Set::MAX };
            }
            self.new_role(pairs);
        }
        let ((one, first), (other, second)) = (self.role(usize::MAX), self.role(usize::MAX));
        if one != other && (0..self.size).all(|x| first[x] & second[x] == 0) {
            self.add(Axiom::DisjointRoles([one, other].into()));
        }
        if self.rng.bool() {
            let both = self.new_role(union(first, second));
            self.add(Axiom::SubRole([one].into(), both));
            self.add(Axiom::SubRole([other].into(), both));
        }
        self.simple = self.roles.len();
        if self.rng.u8(..3) == 0 {
            let paths = (0..self.size).fold(first, |paths, _| union(paths, compose(paths, second)));
            let path = self.new_role(paths);
            self.add(Axiom::SubRole([one].into(), path));
            self.add(Axiom::SubRole([path, other].into(), path));
        }
    }

    fn inclusions(&mut self) {
        for _ in 0..self.rng.usize(3..=8) {
            let (x, depth) = (self.element(), self.rng.u8(..2));
            let (sub, mut left) = self.true_of(x, depth);
            let mut disjuncts = Vec::new();
            while left != 0 && disjuncts.len() < 3 {
                let depth = self.rng.u8(1..=2);
                let (disjunct, instances) = self.true_of(left.trailing_zeros() as usize, depth);
                disjuncts.push(disjunct);
                left &= !instances;
            }
            if left == 0 {
                let sup = self.planted.kb.concepts.or(disjuncts);
                self.add(Axiom::SubClass(sub, sup));
            }
        }
        for _ in 0..self.rng.usize(..=2) {
            let x = self.element();
            let (definition, instances) = self.true_of(x, 2);
            self.planted.kb.define(definition);
            self.planted.classes.push(instances);
        }
    }

    /// Assertions, and for each element a class that says much about it.
    fn descriptions(&mut self) {
        let individuals = self.planted.individuals.clone();
        for (a, &x) in (0..).map(Individual).zip(&individuals) {
            let (concept, _) = self.true_of(x, 2);
            self.add(Axiom::Instance(a, concept));
            for (b, &y) in (0..).map(Individual).zip(&individuals) {
                let (role, pairs) = self.role(usize::MAX);
                match self.rng.u8(..4) {
                    0 if contains(pairs[x], y) => self.add(Axiom::Link(a, role, b)),
                    1 if x != y => self.add(Axiom::Different([a, b].into())),
                    _ => {}
                }
            }
        }
        let descriptions = Vec::from_iter((0..self.size).map(|x| {
            let parts = [1, 1, 1, 1, 2, 2].map(|depth| self.true_of(x, depth).0);
            self.planted.kb.concepts.and(parts)
        }));
        for (x, description) in descriptions.into_iter().enumerate() {
            self.planted.kb.probe(description);
            self.planted.classes.push(1 << x);
        }
    }

    /// A concept that `x` is an instance of.
    fn true_of(&mut self, x: usize, depth: u8) -> Evaluated {
        let (concept, instances) = self.concept(x, depth);
        if contains(instances, x) {
            (concept, instances & self.all())
        } else {
            (!concept, !instances & self.all())
        }
    }

    /// A number restriction has the count that `x` has, or one more, and so just holds or just fails.
    fn concept(&mut self, x: usize, depth: u8) -> Evaluated {
        if depth == 0 {
            return self.name();
        }
        let y = self.element();
        let (part, instances) = self.true_of(y, depth - 1);
        let kind = self.rng.u8(..12);
        let (role, pairs) = self.role(if kind < 4 { usize::MAX } else { self.simple });
        let count = |x: usize| (pairs[x] & instances).count_ones();
        let n = match kind {
            0 | 1 => {
                let (other, others) = self.true_of(x, depth - 1);
                let both = self.planted.kb.concepts.and([part, other]);
                return (both, instances & others);
            }
            2 | 3 => 1,
            4 => {
                let has_self = self.planted.kb.concepts.has_self(role);
                return (has_self, set_of(|x| contains(pairs[x], x)));
            }
            5..=7 => count(x).max(1),
            _ => count(x) + 1,
        };
        let at_least = self.planted.kb.concepts.at_least(n, role, part);
        (at_least, set_of(|x| count(x) >= n))
    }

    fn name(&mut self) -> Evaluated {
        let Planted {
            kb,
            classes,
            individuals,
        } = &mut self.planted;
        if self.has_nominals && !individuals.is_empty() && self.rng.u8(..4) == 0 {
            let index = self.rng.usize(..individuals.len());
            let nominal = kb.concepts.nominal(Individual::at(index));
            return (nominal, 1 << individuals[index]);
        }
        let index = self.rng.usize(1..classes.len());
        (kb.concepts.class(Class::at(index)), classes[index])
    }

    /// One of the first `among` roles, or its inverse.
    fn role(&mut self, among: usize) -> (Role, Relation) {
        let (role, pairs) = self.roles[self.rng.usize(..among.min(self.roles.len()))];
        if self.rng.u8(..3) == 0 {
            (role.inverse(), inverse(pairs))
        } else {
            (role, pairs)
        }
    }

    fn new_role(&mut self, pairs: Relation) -> Role {
        let role = self.planted.kb.new_role();
        self.roles.push((role, pairs));
        role
    }

    fn all(&self) -> Set {
        self.planted.classes[Class::THING.index()]
    }

    fn set(&mut self) -> Set {
        self.rng.u8(..) & self.all()
    }

    fn element(&mut self) -> usize {
        self.rng.usize(..self.size)
    }

    fn add(&mut self, axiom: Axiom) {
        self.planted.kb.axioms.push(axiom);
    }
}
