//! The axioms as the tracer reads them: inclusions between concepts, each with its source.
//!
//! A concept on the right of an inclusion is *asserted*, and is taken apart. One on the left is
//! *recognised* from its parts. Only the tables for those two uses are made here.

use fixedbitset::FixedBitSet;

use crate::dl::{Axiom, Concept, Concepts, DataRange, KnowledgeBase, Role, RoleBox, Shape, Table};

/// The index of an axiom of the knowledge base.
pub(super) type Source = u32;

/// What follows once a concept is recognised.
#[derive(Clone, Copy, Debug)]
pub(super) enum Trigger {
    /// `C ⊑ D`: this `D` is asserted.
    Inclusion(Concept, Source),
    /// It is the rarest part of this conjunction.
    Conjunction(Concept),
    /// It is a member of this union.
    Union(Concept),
    /// It is the filler of this existential.
    Existential(Concept),
    /// It has this place among the members of a disjointness.
    Disjoint(u32, Source),
}

/// That whatever is in the first concept is in the second.
pub(in crate::services::explanation) type Aim = (Concept, Concept);

pub(in crate::services::explanation) struct Theory {
    pub(super) concepts: Concepts,
    /// By concept.
    pub(super) triggers: Table<Trigger>,
    pub(super) is_recognised: FixedBitSet,
    /// Those that are recognised for the sake of something other than a definition.
    pub(super) is_urgent: FixedBitSet,
    /// By concept, the number of recognised conjunctions that have it.
    pub(super) popularity: Vec<u32>,
    /// The restrictions that hold of everything: domains, ranges and functionality.
    pub(super) global: Vec<(Concept, Source)>,
    pub(super) individuals: Vec<Concept>,
    pub(super) rbox: RoleBox,
    /// `R1 ∘ … ∘ Rn ⊑ S`
    pub(super) role_inclusions: Vec<(Box<[Role]>, Role, Source)>,
    /// The roles of asserted existentials and loops, and their inverses.
    pub(super) edge_roles: FixedBitSet,
    pub(super) size: usize,
}

struct Reader {
    concepts: Concepts,
    triggers: Vec<(usize, Trigger)>,
    conjunctions: Vec<Concept>,
    is_asserted: FixedBitSet,
    is_recognised: FixedBitSet,
    is_urgent: FixedBitSet,
    global: Vec<(Concept, Source)>,
    edge_roles: FixedBitSet,
}

/// Sets a bit, and says whether it was clear.
fn is_new(set: &mut FixedBitSet, concept: Concept) -> bool {
    set.grow(concept.index() + 1);
    !set.put(concept.index())
}

impl Reader {
    fn include(&mut self, sub: Concept, sup: Concept, source: Source, is_urgent: bool) {
        self.assert(sup);
        if sub == Concept::TOP
            && sup.is_negated()
            && matches!(self.concepts.shape(sup), Shape::AtLeast(..))
        {
            return self.global.push((sup, source));
        }
        self.trigger(sub, Trigger::Inclusion(sup, source));
        self.recognise(sub, is_urgent);
    }

    fn trigger(&mut self, concept: Concept, trigger: Trigger) {
        self.triggers.push((concept.index(), trigger));
    }

    fn disjoint(&mut self, members: &[Concept], source: Source) {
        for (place, &member) in (0..).zip(members) {
            self.trigger(member, Trigger::Disjoint(place, source));
            self.recognise(member, true);
        }
    }

    fn assert(&mut self, concept: Concept) {
        if !is_new(&mut self.is_asserted, concept) {
            return;
        }
        match (self.concepts.shape(concept).clone(), concept.is_negated()) {
            (Shape::And(parts), false) => parts.iter().for_each(|&part| self.assert(part)),
            (Shape::And(parts), true) => parts.iter().for_each(|&part| self.assert(!part)),
            (Shape::AtLeast(_, role, filler), false) => {
                self.edge_roles
                    .extend([role.index(), role.inverse().index()]);
                self.assert(filler);
            }
            (Shape::AtLeast(1, _, filler), true) => self.assert(!filler),
            (Shape::HasSelf(role), false) => {
                self.edge_roles
                    .extend([role.index(), role.inverse().index()]);
            }
            (Shape::DataAtLeast(_, property, _), false) => {
                let any = self.concepts.data_at_least(1, property, DataRange::ALL);
                self.trigger(concept, Trigger::Union(any));
                self.recognise(concept, true);
            }
            (_, true) => self.recognise(!concept, true),
            (_, false) => {}
        }
    }

    fn recognise(&mut self, concept: Concept, is_urgent: bool) {
        let is_first = is_new(&mut self.is_recognised, concept);
        if !(is_urgent && is_new(&mut self.is_urgent, concept) || is_first) {
            return;
        }
        match (self.concepts.shape(concept), concept.is_negated()) {
            (Shape::And(parts), false) => {
                self.conjunctions.extend(is_first.then_some(concept));
                (parts.clone().iter()).for_each(|&part| self.recognise(part, is_urgent));
            }
            (Shape::And(parts), true) => {
                for part in parts.clone() {
                    if is_first {
                        self.trigger(!part, Trigger::Union(concept));
                    }
                    self.recognise(!part, is_urgent);
                }
            }
            (&Shape::AtLeast(1, _, filler), false) => {
                if is_first {
                    self.trigger(filler, Trigger::Existential(concept));
                }
                self.recognise(filler, is_urgent);
            }
            _ => {}
        }
    }

    /// Assertions become inclusions of nominals. What is passed over is left to the plain search.
    fn axiom(&mut self, axiom: &Axiom, source: Source) {
        match *axiom {
            Axiom::SubClass(sub, sup) => self.include(sub, sup, source, true),
            Axiom::Equivalent(class, definition) => {
                self.include(class, definition, source, true);
                self.include(definition, class, source, false);
            }
            Axiom::Disjoint(ref members) => self.disjoint(members, source),
            Axiom::Instance(a, concept) => {
                let a = self.concepts.nominal(a);
                self.include(a, concept, source, true);
            }
            Axiom::Link(a, role, b) => {
                let [a, b] = [a, b].map(|it| self.concepts.nominal(it));
                for (from, role, to) in [(a, role, b), (b, role.inverse(), a)] {
                    let link = self.concepts.some(role, to);
                    self.include(from, link, source, true);
                }
            }
            Axiom::Same(a, b) => {
                let [a, b] = [a, b].map(|it| self.concepts.nominal(it));
                self.include(a, b, source, true);
                self.include(b, a, source, true);
            }
            Axiom::Different(ref all) => {
                let members = Vec::from_iter(all.iter().map(|&it| self.concepts.nominal(it)));
                self.disjoint(&members, source);
            }
            _ => {}
        }
    }
}

impl Theory {
    /// `concepts` are those of `kb`, with the aims' own. An aim between names need not be listed.
    pub fn new(kb: &KnowledgeBase, concepts: Concepts, aims: &[Aim]) -> Self {
        let set = || FixedBitSet::with_capacity(concepts.bound());
        let mut reader = Reader {
            triggers: Vec::with_capacity(2 * kb.axioms.len()),
            conjunctions: Vec::new(),
            is_asserted: set(),
            is_recognised: set(),
            is_urgent: set(),
            global: Vec::new(),
            edge_roles: FixedBitSet::with_capacity(kb.role_count),
            concepts,
        };
        let mut role_inclusions = Vec::new();
        for (source, axiom) in (0..).zip(&kb.axioms) {
            match *axiom {
                Axiom::SubRole(ref chain, sup) => {
                    role_inclusions.push((chain.clone(), sup, source));
                }
                Axiom::Closure { closure, step } => {
                    role_inclusions.push(([step].into(), closure, source));
                }
                _ => reader.axiom(axiom, source),
            }
        }
        for &(sub, sup) in aims {
            reader.assert(sub);
            reader.recognise(sup, true);
        }
        let individuals = (0..kb.named.len()).map(crate::dl::Individual::at);
        let individuals = individuals.map(|it| reader.concepts.nominal(it)).collect();
        let concepts = &reader.concepts;
        let mut popularity = vec![0; concepts.bound()];
        for &conjunction in &reader.conjunctions {
            (parts(concepts, conjunction).iter()).for_each(|part| popularity[part.index()] += 1);
        }
        for &conjunction in &reader.conjunctions {
            let rarest = rarest(parts(concepts, conjunction), &popularity);
            (reader.triggers).push((rarest.index(), Trigger::Conjunction(conjunction)));
        }
        Self {
            triggers: Table::new(concepts.bound(), &reader.triggers),
            concepts: reader.concepts,
            is_recognised: reader.is_recognised,
            is_urgent: reader.is_urgent,
            popularity,
            global: reader.global,
            individuals,
            rbox: RoleBox::new(kb.role_count, &kb.axioms),
            role_inclusions,
            edge_roles: reader.edge_roles,
            size: kb.axioms.len(),
        }
    }

    /// The role axioms that can help to show that a path of `edges` implies `role`: those whose
    /// left side can be made of the edges, and whose right side leads on to the role.
    pub(super) fn role_sources(&self, role: Role, edges: &[Role]) -> Vec<Source> {
        let both_ways = self
            .role_inclusions
            .iter()
            .flat_map(|(chain, sup, source)| {
                let back = chain.iter().map(|link| link.inverse());
                [
                    (chain.to_vec(), *sup, *source),
                    (back.collect(), sup.inverse(), *source),
                ]
            });
        let (mut rest, mut usable) = (Vec::from_iter(both_ways), Vec::new());
        let mut made = edges.to_vec();
        loop {
            let known = usable.len();
            usable.extend(rest.extract_if(.., |it| it.0.iter().all(|link| made.contains(link))));
            if usable.len() == known {
                break;
            }
            made.extend(usable[known..].iter().map(|it| it.1));
        }
        let (mut wanted, mut sources) = (vec![role], Vec::new());
        while let Some(role) = wanted.pop() {
            for (chain, _, source) in usable.extract_if(.., |it| it.1 == role) {
                wanted.extend(chain);
                sources.push(source);
            }
        }
        sources
    }
}

/// Those of a conjunction; of a union, their complements.
pub(super) fn parts(concepts: &Concepts, concept: Concept) -> &[Concept] {
    match concepts.shape(concept) {
        Shape::And(parts) => parts,
        _ => &[],
    }
}

/// A conjunction is looked at only where this part is, so a genus of thousands of definitions costs nothing.
pub(super) fn rarest(parts: &[Concept], popularity: &[u32]) -> Concept {
    let rarest = parts.iter().min_by_key(|part| popularity[part.index()]);
    rarest.copied().unwrap_or(Concept::TOP)
}
