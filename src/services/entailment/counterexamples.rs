//! What would refute each kind of axiom.
//!
//! `X` below is a fresh class. Nothing constrains it, so it can be any set, such as the one element
//! at which a path ends. It does the work of a nominal wherever it can, which keeps the question
//! in the logic of the ontology.

use rustc_hash::FxHashMap;

use crate::dl::{Axiom, Concept, DataProperty, DataRange, Individual, KnowledgeBase, Role};
use crate::services::rebuild::Counterexample;

pub(super) struct Reducer<'a> {
    pub kb: &'a mut KnowledgeBase,
    /// Enough values to stand for all in a key.
    values: Vec<DataRange>,
    x: Concept,
    markers: FxHashMap<Individual, Concept>,
    somebody: Option<Individual>,
}

fn pairs<T: Copy>(members: &[T]) -> impl Iterator<Item = (T, T)> {
    (0..members.len())
        .flat_map(move |at| members[..at].iter().map(move |&first| (first, members[at])))
}

impl<'a> Reducer<'a> {
    pub fn new(kb: &'a mut KnowledgeBase, values: Vec<DataRange>) -> Self {
        let x = kb.concepts.new_class();
        let x = kb.concepts.class(x);
        Self {
            kb,
            values,
            x,
            markers: FxHashMap::default(),
            somebody: None,
        }
    }

    fn instance_of(&mut self, conjuncts: impl IntoIterator<Item = Concept>) -> Counterexample {
        let concept = self.kb.concepts.and(conjuncts);
        Counterexample::Instance(self.kb.probe(concept))
    }

    pub fn member(&mut self, individual: Individual, concept: Concept) -> Counterexample {
        Counterexample::Member(individual, self.kb.probe(concept))
    }

    /// A fresh class that holds the individual, and need hold nothing else.
    pub fn marker(&mut self, individual: Individual) -> Concept {
        *self.markers.entry(individual).or_insert_with(|| {
            let class = self.kb.concepts.new_class();
            let marker = self.kb.concepts.class(class);
            self.kb.axioms.push(Axiom::Instance(individual, marker));
            marker
        })
    }

    /// The nominal of a fresh individual, which can be any element.
    fn somebody(&mut self) -> Concept {
        let individual = *self
            .somebody
            .get_or_insert_with(|| self.kb.new_individual(false));
        self.kb.concepts.nominal(individual)
    }

    pub fn axiom(&mut self, axiom: &Axiom) -> Vec<Counterexample> {
        match *axiom {
            Axiom::SubClass(sub, sup) => vec![self.instance_of([sub, !sup])],
            Axiom::Equivalent(a, b) => vec![self.instance_of([a, !b]), self.instance_of([b, !a])],
            Axiom::Disjoint(ref concepts) => self.overlaps(concepts),
            Axiom::SubRole(ref chain, sup) => vec![self.stray_path(chain, &[sup])],
            Axiom::RoleUnion(role, ref members) => vec![self.stray_path(&[role], members)],
            Axiom::Closure { closure, step } => self.closure(closure, step),
            Axiom::DisjointRoles(ref roles) => {
                pairs(roles).map(|(r, s)| self.shared_link(r, s)).collect()
            }
            Axiom::SubData(sub, sup) => stray_value(self.kb, sub, sup).into_iter().collect(),
            Axiom::DisjointData(ref all) => pairs(all)
                .filter_map(|(p, q)| Some(witness(self.kb, &[p, q])?.1))
                .collect(),
            Axiom::Key(concept, ref roles, ref properties) => {
                vec![self.twins(concept, roles, properties)]
            }
            Axiom::Rule(_) => unreachable!("a rule is refused as a conclusion"),
            Axiom::Instance(individual, concept) => vec![self.member(individual, !concept)],
            Axiom::Link(from, role, to) => {
                let marker = self.marker(to);
                let linked = self.kb.concepts.some(role, marker);
                vec![self.member(from, !linked)]
            }
            Axiom::Same(a, b) => {
                let marker = self.marker(b);
                vec![self.member(a, !marker)]
            }
            Axiom::Different(ref individuals) => {
                let nominals =
                    Vec::from_iter(individuals.iter().map(|&one| self.kb.concepts.nominal(one)));
                self.overlaps(&nominals)
            }
        }
    }

    /// `Ci ⊓ (C1 ⊔ … ⊔ Ci-1)` for each `i`. The unions are named, so that their size stays linear.
    fn overlaps(&mut self, concepts: &[Concept]) -> Vec<Counterexample> {
        let mut earlier = concepts.first().copied().unwrap_or(Concept::BOTTOM);
        let overlaps = concepts.iter().skip(1).map(|&concept| {
            let overlap = self.instance_of([concept, earlier]);
            let union = self.kb.concepts.or([concept, earlier]);
            let union = self.kb.probe(union);
            earlier = self.kb.concepts.class(union);
            overlap
        });
        overlaps.collect()
    }

    /// `∃R1.….∃Rn.X ⊓ ∀T1.¬X ⊓ … ⊓ ∀Tm.¬X`
    fn stray_path(&mut self, chain: &[Role], supers: &[Role]) -> Counterexample {
        let mut path = self.x;
        for &link in chain.iter().rev() {
            // Naming each level keeps the concept shallow, however long the chain is.
            let linked = self.kb.concepts.some(link, path);
            let level = self.kb.probe(linked);
            path = self.kb.concepts.class(level);
        }
        let concepts = &mut self.kb.concepts;
        let missed = Vec::from_iter(supers.iter().map(|&sup| concepts.all(sup, !self.x)));
        self.instance_of(missed.into_iter().chain([path]))
    }

    /// `P = R⁺` fails if `R ⋢ P`, if `P` is not transitive, or if `∃P.X ⊓ ∀R.Y` has an instance,
    /// where `Y ⊑ ¬X ⊓ ∀R.Y`.
    fn closure(&mut self, closure: Role, step: Role) -> Vec<Counterexample> {
        let y = self.kb.probe(!self.x);
        let y = self.kb.concepts.class(y);
        let (onward, jump) = (
            self.kb.concepts.all(step, y),
            self.kb.concepts.some(closure, self.x),
        );
        self.kb.axioms.push(Axiom::SubClass(y, onward));
        vec![
            self.stray_path(&[step], &[closure]),
            self.stray_path(&[closure, closure], &[closure]),
            self.instance_of([jump, onward]),
        ]
    }

    /// `∃R.{b} ⊓ ∃S.{b}`
    fn shared_link(&mut self, r: Role, s: Role) -> Counterexample {
        let b = self.somebody();
        let links = [r, s].map(|role| self.kb.concepts.some(role, b));
        self.instance_of(links)
    }

    /// `∃R.X ⊓ ∃R.¬X`
    pub fn functional(&mut self, role: Role) -> Vec<Counterexample> {
        let links = [self.x, !self.x].map(|end| self.kb.concepts.some(role, end));
        vec![self.instance_of(links)]
    }

    /// `X ⊓ ∀R.¬X`
    pub fn reflexive(&mut self, role: Role) -> Vec<Counterexample> {
        let away = self.kb.concepts.all(role, !self.x);
        vec![self.instance_of([self.x, away])]
    }

    /// `{b} ⊓ ∃R.{b}`
    pub fn irreflexive(&mut self, role: Role) -> Vec<Counterexample> {
        let b = self.somebody();
        let back = self.kb.concepts.some(role, b);
        vec![self.instance_of([b, back])]
    }

    /// Two different named instances of `concept` that share a named or data value of each property.
    ///
    /// Values that no range tells apart are interchangeable, so a few of each sort stand for all:
    /// `a : ⊔v (∃p.{v} ⊓ ∀twin.∃p.{v})`, where the fresh role `twin` links `a` to `b`.
    fn twins(
        &mut self,
        concept: Concept,
        roles: &[Role],
        properties: &[DataProperty],
    ) -> Counterexample {
        let [a, b] = [(); 2].map(|()| self.kb.new_individual(true));
        let twin = self.kb.new_role();
        let mut axioms = vec![
            Axiom::Different([a, b].into()),
            Axiom::Instance(a, concept),
            Axiom::Instance(b, concept),
            Axiom::Link(a, twin, b),
        ];
        for &role in roles {
            let shared = self.kb.new_individual(true);
            axioms.extend([a, b].map(|from| Axiom::Link(from, role, shared)));
        }
        let concepts = &mut self.kb.concepts;
        for &property in properties
            .iter()
            .filter(|&&property| property != DataProperty::TOP)
        {
            let choices = Vec::from_iter(self.values.iter().map(|&value| {
                let own = concepts.data_at_least(1, property, value);
                let other = concepts.all(twin, own);
                concepts.and([own, other])
            }));
            axioms.push(Axiom::Instance(a, concepts.or(choices)));
        }
        Counterexample::Model(axioms)
    }
}

/// A value of a fresh property that is below each of `supers`, unless one is the bottom property.
fn witness(
    kb: &mut KnowledgeBase,
    supers: &[DataProperty],
) -> Option<(DataProperty, Counterexample)> {
    if supers.contains(&DataProperty::BOTTOM) {
        return None;
    }
    let witness = kb.new_data_property();
    let supers = supers.iter().filter(|&&sup| sup != DataProperty::TOP);
    kb.axioms
        .extend(supers.map(|&sup| Axiom::SubData(witness, sup)));
    let some = kb.concepts.data_at_least(1, witness, DataRange::ALL);
    Some((witness, Counterexample::Instance(kb.probe(some))))
}

/// A value of a fresh property that is below `sub` and disjoint from `sup`.
pub(in crate::services) fn stray_value(
    kb: &mut KnowledgeBase,
    sub: DataProperty,
    sup: DataProperty,
) -> Option<Counterexample> {
    if sup == DataProperty::TOP || sub == sup {
        return None;
    }
    let (witness, counterexample) = witness(kb, &[sub])?;
    if sup != DataProperty::BOTTOM {
        kb.axioms.push(Axiom::DisjointData([witness, sup].into()));
    }
    Some(counterexample)
}
