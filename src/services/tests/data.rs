//! Data restrictions and keys, checked against a knowledge base that has neither.
//!
//! Each random knowledge base gets a *twin* in which data properties are roles, the integers 0 to
//! 2 are individuals, and all other values are elements of which there can be any number. A key
//! becomes one assertion for each pair of named individuals.

use fastrand::Rng;

use crate::datatypes::{Facet, Ranges};
use crate::dl::{Axiom, Class, Concept, DataProperty, DataRange, Individual, KnowledgeBase, Role};
use crate::services::{Engine, Session, Settings};

const INTEGER: &str = "http://www.w3.org/2001/XMLSchema#integer";
const VALUES: usize = 3;
const CLASSES: u32 = 6;
/// The last of them is anonymous.
const INDIVIDUALS: u32 = 4;

/// The first role is transitive, and the second lies below it.
const ROLES: [Role; 3] = [Role(4), Role(6), Role(8)];
/// Each data property, with its role in the twin.
const PROPERTIES: [(DataProperty, Role); 3] = [
    (DataProperty(2), Role(10)),
    (DataProperty(3), Role(12)),
    (DataProperty(4), Role(14)),
];
/// In the twin, it leads from each named individual to each other.
const PEER: Role = Role(16);

/// Something in the knowledge base, and the concept for it in the twin.
type Both<T> = (T, Concept);

struct Twins {
    rng: Rng,
    kb: KnowledgeBase,
    ranges: Ranges,
    twin: KnowledgeBase,
    /// What is no data value in the twin.
    object: Concept,
    has_nominals: bool,
    has_facets: bool,
}

fn value_individual(value: usize) -> Individual {
    Individual(INDIVIDUALS + value as u32)
}

impl Twins {
    fn new(seed: u64) -> Self {
        let mut kb = KnowledgeBase {
            role_count: 18,
            data_property_count: 5,
            ..KnowledgeBase::default()
        };
        (0..CLASSES).for_each(|_| _ = kb.concepts.new_class());
        (1..=INDIVIDUALS).for_each(|number| _ = kb.new_individual(number < INDIVIDUALS));
        kb.axioms
            .push(Axiom::SubRole([ROLES[0]; 2].into(), ROLES[0]));
        kb.axioms.push(Axiom::SubRole([ROLES[1]].into(), ROLES[0]));
        let mut twin = kb.clone();
        let object = twin.concepts.new_class();
        let object = twin.concepts.class(object);
        let values: Box<[_]> = (0..VALUES).map(|_| twin.new_individual(false)).collect();
        twin.axioms
            .extend(values.iter().map(|&value| Axiom::Instance(value, !object)));
        twin.axioms.push(Axiom::Different(values));
        twin.axioms
            .extend((0..INDIVIDUALS).map(|one| Axiom::Instance(Individual(one), object)));
        for class in classes() {
            twin.axioms
                .push(Axiom::SubClass(twin.concepts.class(class), object));
        }
        let ends = ROLES
            .iter()
            .flat_map(|&role| [(role, object), (role.inverse(), object)]);
        for (role, end) in ends.chain(PROPERTIES.map(|(_, role)| (role, !object))) {
            twin.axioms
                .push(Axiom::SubClass(Concept::TOP, twin.concepts.all(role, end)));
        }
        let mut rng = Rng::with_seed(seed);
        Self {
            has_nominals: rng.u8(..3) == 0,
            has_facets: rng.bool(),
            rng,
            kb,
            ranges: Ranges::default(),
            twin,
            object,
        }
    }

    fn pick<T: Copy, const N: usize>(&mut self, items: [T; N]) -> T {
        items[self.rng.usize(..N)]
    }

    fn individual(&mut self) -> Individual {
        Individual(self.rng.u32(..INDIVIDUALS))
    }

    fn role(&mut self) -> Role {
        let role = self.pick(ROLES);
        self.pick([role, role, role.inverse()])
    }

    fn value(&mut self, value: usize) -> Both<DataRange> {
        (
            self.ranges.literal(&value.to_string(), INTEGER).unwrap(),
            self.twin.concepts.nominal(value_individual(value)),
        )
    }

    fn range(&mut self, depth: u8) -> Both<DataRange> {
        let (first, last) = (self.rng.usize(..VALUES), self.rng.usize(..VALUES));
        match self.rng.u8(..if depth == 0 { 4 } else { 8 }) {
            0 => (DataRange::ALL, Concept::TOP),
            1 | 2 if self.has_facets => {
                let (first, last) = (first.min(last), first.max(last));
                let mut range = self.ranges.datatype(INTEGER).unwrap();
                for (facet, bound) in [(Facet::MinInclusive, first), (Facet::MaxInclusive, last)] {
                    let literal = self.value(bound).0;
                    range = self.ranges.restrict(range, facet, literal, "").unwrap();
                }
                let members: Vec<_> = (first..=last).map(|value| self.value(value).1).collect();
                (range, self.twin.concepts.or(members))
            }
            1..4 => self.value(first),
            kind => match (kind, self.range(depth - 1), self.range(depth - 1)) {
                (4, a, _) => (!a.0, !a.1),
                (5, a, b) => (
                    self.ranges.intersection([a.0, !b.0]),
                    self.twin.concepts.and([a.1, !b.1]),
                ),
                (_, a, b) => (
                    self.ranges.union([a.0, b.0]),
                    self.twin.concepts.or([a.1, b.1]),
                ),
            },
        }
    }

    fn data_at_least(&mut self, n: u32, range: Both<DataRange>) -> Both<Concept> {
        let (property, role) = self.pick(PROPERTIES);
        (
            self.kb.concepts.data_at_least(n, property, range.0),
            self.twin.concepts.at_least(n, role, range.1),
        )
    }

    fn class(&mut self) -> Both<Concept> {
        let class = Class(2 + self.rng.u32(..CLASSES));
        (
            self.kb.concepts.class(class),
            self.twin.concepts.class(class),
        )
    }

    fn concept(&mut self, depth: u8) -> Both<Concept> {
        let concept = match self.rng.u8(..if depth == 0 { 6 } else { 10 }) {
            0 if self.has_nominals => {
                let individual = self.individual();
                (
                    self.kb.concepts.nominal(individual),
                    self.twin.concepts.nominal(individual),
                )
            }
            0 | 1 => self.class(),
            2..6 => {
                let (n, range) = (self.pick([1, 1, 1, 2]), self.range(1));
                self.data_at_least(n, range)
            }
            6 | 7 => {
                let (role, filler) = (self.role(), self.concept(depth - 1));
                (
                    self.kb.concepts.some(role, filler.0),
                    self.twin.concepts.some(role, filler.1),
                )
            }
            _ => {
                let (a, b) = (self.concept(depth - 1), self.concept(depth - 1));
                (
                    self.kb.concepts.and([a.0, b.0]),
                    self.twin.concepts.and([a.1, b.1]),
                )
            }
        };
        if self.rng.u8(..4) == 0 {
            (!concept.0, !concept.1)
        } else {
            concept
        }
    }

    fn add(&mut self, axiom: Axiom, twin: Axiom) {
        self.kb.axioms.push(axiom);
        self.twin.axioms.push(twin);
    }

    fn add_inclusion(&mut self, sub: Both<Concept>, sup: Both<Concept>) {
        let objects = self.twin.concepts.and([sub.1, self.object]);
        self.add(
            Axiom::SubClass(sub.0, sup.0),
            Axiom::SubClass(objects, sup.1),
        );
    }

    fn add_axiom(&mut self) {
        const TOP: Both<Concept> = (Concept::TOP, Concept::TOP);
        let (class, concept) = (self.class(), self.concept(2));
        let (a, b, role) = (self.individual(), self.individual(), self.role());
        let (p, q) = (self.pick(PROPERTIES), self.pick(PROPERTIES));
        match self.rng.u8(..16) {
            0 | 1 => self.add_inclusion(class, concept),
            2 | 3 => self.add_inclusion(concept, class),
            4 => {
                let objects = self.twin.concepts.and([concept.1, self.object]);
                self.add(
                    Axiom::Equivalent(class.0, concept.0),
                    Axiom::Equivalent(class.1, objects),
                );
            }
            5 => {
                let (allowed, n) = (self.range(1), self.pick([1, 2]));
                let excess = self.data_at_least(
                    n,
                    if n == 1 {
                        (!allowed.0, !allowed.1)
                    } else {
                        allowed
                    },
                );
                self.add_inclusion(TOP, (!excess.0, !excess.1));
            }
            6 => self.add(Axiom::SubData(p.0, q.0), Axiom::SubRole([p.1].into(), q.1)),
            7 if p != q => self.add(
                Axiom::DisjointData([p.0, q.0].into()),
                Axiom::DisjointRoles([p.1, q.1].into()),
            ),
            8 if a != b => self.add(
                Axiom::Different([a, b].into()),
                Axiom::Different([a, b].into()),
            ),
            9 | 10 => self.add(Axiom::Link(a, role, b), Axiom::Link(a, role, b)),
            11 => self.add(Axiom::Instance(a, class.0), Axiom::Instance(a, class.1)),
            12 => self.add(Axiom::Instance(a, concept.0), Axiom::Instance(a, concept.1)),
            _ => {
                let range = self.range(0);
                let has = self.data_at_least(1, range);
                self.add(Axiom::Instance(a, has.0), Axiom::Instance(a, has.1));
            }
        }
    }

    fn add_key(&mut self) {
        let concept = if self.rng.bool() {
            (Concept::TOP, Concept::TOP)
        } else {
            self.concept(1)
        };
        let (role_count, property_count) = self.pick([(0, 1), (0, 1), (0, 2), (1, 0), (1, 1)]);
        let roles: Box<[_]> = (0..role_count).map(|_| self.role()).collect();
        let properties: Vec<_> = (0..property_count).map(|_| self.pick(PROPERTIES)).collect();
        self.kb.axioms.push(Axiom::Key(
            concept.0,
            roles.clone(),
            properties.iter().map(|pair| pair.0).collect(),
        ));

        let named: Vec<_> = (0..INDIVIDUALS - 1).map(Individual).collect();
        let values: Vec<_> = (0..VALUES).map(value_individual).collect();
        let parts: Vec<_> = (roles.iter().map(|&role| (role, &named)))
            .chain(properties.iter().map(|pair| (pair.1, &values)))
            .collect();
        let KnowledgeBase {
            concepts, axioms, ..
        } = &mut self.twin;
        for (&a, &b) in named
            .iter()
            .flat_map(|a| named[..a.index()].iter().map(move |b| (a, b)))
        {
            let is_b = concepts.nominal(b);
            // What `a` is in if both are in `shared`.
            let both = |concepts: &mut crate::dl::Concepts, shared| {
                let peer = concepts.and([is_b, shared]);
                let peer = concepts.some(PEER, peer);
                concepts.and([shared, peer])
            };
            let mut disjuncts = vec![!both(concepts, concept.1), is_b];
            for &(role, fillers) in &parts {
                let shares = fillers.iter().map(|&filler| {
                    let filler = concepts.nominal(filler);
                    let has = concepts.some(role, filler);
                    both(concepts, has)
                });
                let shares: Vec<_> = shares.collect();
                disjuncts.push(!concepts.or(shares));
            }
            axioms.extend([
                Axiom::Link(a, PEER, b),
                Axiom::Instance(a, concepts.or(disjuncts)),
            ]);
        }
    }
}

fn classes() -> Vec<Class> {
    (2..2 + CLASSES).map(Class).collect()
}

/// The types of the individuals and the non-subsumptions between classes; `None` if inconsistent.
fn answers(
    kb: &KnowledgeBase,
    ranges: &Ranges,
    engine: Engine,
) -> Option<(Vec<Vec<Class>>, Vec<bool>)> {
    let mut kb = kb.clone();
    let concepts: Vec<_> = classes()
        .into_iter()
        .map(|class| kb.concepts.class(class))
        .collect();
    let mut probes = Vec::new();
    for (&sub, &sup) in concepts
        .iter()
        .flat_map(|sub| concepts.iter().map(move |sup| (sub, sup)))
    {
        let counterexample = if sub == sup {
            sub
        } else {
            kb.concepts.and([sub, !sup])
        };
        probes.push(kb.probe(counterexample));
    }
    let session = Session::new(
        &kb,
        ranges,
        &Settings {
            engine,
            verify: true,
            ..Settings::default()
        },
    )
    .unwrap();
    // Any number of the knowledge base serves as a seed.
    let session = session.with_thresholds(crate::tableau::Thresholds::drawn(
        kb.concepts.bound() as u64 / 2,
    ));
    session.is_consistent().unwrap().then(|| {
        let mut types = session.types(&classes()).unwrap();
        types.truncate(INDIVIDUALS as usize);
        (
            types,
            probes
                .iter()
                .map(|&probe| session.is_satisfiable(probe).unwrap())
                .collect(),
        )
    })
}

#[test]
fn data_and_keys_agree_with_their_encoding_in_objects() {
    let mut consistent = 0;
    const CASES: u64 = 1_000;
    for seed in 0..CASES {
        let mut twins = Twins::new(seed);
        (0..twins.rng.u8(6..18)).for_each(|_| twins.add_axiom());
        (0..twins.rng.u8(..3)).for_each(|_| twins.add_key());
        let expected = answers(&twins.twin, &Ranges::default(), Engine::Auto);
        for engine in [Engine::Auto, Engine::Tableau] {
            assert_eq!(
                answers(&twins.kb, &twins.ranges, engine),
                expected,
                "seed {seed}, {engine:?}"
            );
        }
        consistent += u64::from(expected.is_some());
    }
    assert!(
        (CASES / 2..CASES * 19 / 20).contains(&consistent),
        "{consistent}"
    );
}
