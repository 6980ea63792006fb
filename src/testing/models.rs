//! A brute-force search for small models, straight from the semantics of [`Axiom`].
//!
//! An interpretation is filled in bit by bit. A partial one gives each concept and role a lower and
//! an upper bound, and is abandoned once the bounds break an axiom. Data axioms and keys are outside
//! its scope.

#[cfg(test)]
mod tests;

use crate::dl::{Axiom, Concept, KnowledgeBase, Role, Shape};

/// The largest domain.
const MAX: usize = 4;

/// A set of elements.
type Set = u8;
/// Each element's successors.
type Relation = [Set; MAX];

/// The search used up its steps, and so says nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GaveUp;

/// Whether `kb` has a model of at most `size` (up to 4) elements in which `wanted` has an instance.
/// `steps` bounds the partial interpretations that are tried.
pub(crate) fn find_model(
    kb: &KnowledgeBase,
    wanted: Concept,
    size: usize,
    steps: usize,
) -> Result<bool, GaveUp> {
    assert!(size <= MAX);
    let mut outcome = Ok(false);
    let mut steps_left = steps;
    for size in 1..=size {
        let mut search = Search {
            kb,
            wanted,
            size,
            all: (1 << size) - 1,
            steps: steps_left,
            classes: vec![[0, (1 << size) - 1]; kb.concepts.class_count()],
            roles: Vec::new(),
            individuals: Vec::new(),
        };
        let full = search.relation(|_| search.all);
        search.roles = vec![[[0; MAX], full]; kb.role_count / 2];
        search.roles[Role::TOP.index() / 2] = [full; 2];
        search.roles[Role::BOTTOM.index() / 2] = [[0; MAX]; 2];
        outcome = search.place_individuals();
        steps_left = search.steps;
        if outcome != Ok(false) {
            break;
        }
    }
    outcome
}

/// One bit of an interpretation.
#[derive(Clone, Copy)]
enum Bit {
    Class(usize, usize),
    Role(usize, usize, usize),
}

/// Bounds are pairs: what is known to be in, and what may be in.
struct Search<'a> {
    kb: &'a KnowledgeBase,
    /// Holds at element 0.
    wanted: Concept,
    size: usize,
    all: Set,
    steps: usize,
    classes: Vec<[Set; 2]>,
    roles: Vec<[Relation; 2]>,
    individuals: Vec<usize>,
}

impl Search<'_> {
    fn place_individuals(&mut self) -> Result<bool, GaveUp> {
        if self.individuals.len() == self.kb.named.len() {
            return self.fill(&self.kb.axioms.iter().collect::<Vec<_>>());
        }
        // Unused elements other than 0 are interchangeable.
        let first_unused = self.individuals.iter().max().map_or(1, |last| last + 1);
        for element in 0..self.size.min(first_unused + 1) {
            self.individuals.push(element);
            if self.place_individuals()? {
                return Ok(true);
            }
            self.individuals.pop();
        }
        Ok(false)
    }

    fn fill(&mut self, axioms: &[&Axiom]) -> Result<bool, GaveUp> {
        self.steps = self.steps.checked_sub(1).ok_or(GaveUp)?;
        if self.concept(self.wanted)[1] & 1 == 0 {
            return Ok(false);
        }
        let mut open = Vec::new();
        for &axiom in axioms {
            match self.axiom(axiom) {
                [_, false] => return Ok(false),
                [false, true] => open.push(axiom),
                [true, true] => {}
            }
        }
        let mut bits = (self.concept_bit(self.wanted, 1).into_iter())
            .chain(open.iter().filter_map(|axiom| self.axiom_bit(axiom)));
        let Some(bit) = bits.next() else {
            assert!(open.is_empty(), "an open axiom has an open bit");
            return Ok(true);
        };
        for value in [false, true] {
            self.flip(bit, value);
            if self.fill(&open)? {
                return Ok(true);
            }
            self.flip(bit, value);
        }
        Ok(false)
    }

    /// Sets an open bit to `value`, or opens it again.
    fn flip(&mut self, bit: Bit, value: bool) {
        let bound = usize::from(!value);
        match bit {
            Bit::Class(class, x) => self.classes[class][bound] ^= 1 << x,
            Bit::Role(property, x, y) => self.roles[property][bound][x] ^= 1 << y,
        }
    }

    /// Whether the axiom must hold, and whether it may.
    fn axiom(&self, axiom: &Axiom) -> [bool; 2] {
        let both = |holds: &dyn Fn(usize, usize) -> bool| [holds(0, 1), holds(1, 0)];
        let within = |sub: Relation, sup: Relation| (0..MAX).all(|x| sub[x] & !sup[x] == 0);
        let element = |a: &crate::dl::Individual| self.individuals[a.index()];
        match axiom {
            &Axiom::SubClass(sub, sup) => {
                let (sub, sup) = (self.concept(sub), self.concept(sup));
                both(&|this, other| sub[other] & !sup[this] == 0)
            }
            &Axiom::Equivalent(c, d) => {
                let (c, d) = (self.concept(c), self.concept(d));
                both(&|this, other| (c[other] & !d[this]) | (d[other] & !c[this]) == 0)
            }
            Axiom::Disjoint(concepts) => both(&|_, other| {
                pairwise(concepts, |&c, &d| {
                    self.concept(c)[other] & self.concept(d)[other] == 0
                })
            }),
            Axiom::SubRole(chain, sup) => both(&|this, other| {
                let links = chain.iter().map(|&role| self.role(role)[other]);
                let path = links.reduce(|path, link| self.compose(path, link));
                within(path.expect("a chain has a link"), self.role(*sup)[this])
            }),
            Axiom::DisjointRoles(roles) => both(&|_, other| {
                pairwise(roles, |&r, &s| {
                    (0..MAX).all(|x| self.role(r)[other][x] & self.role(s)[other][x] == 0)
                })
            }),
            &Axiom::Closure { closure, step } => {
                let (closure, paths) = (self.role(closure), self.role(step).map(|r| self.plus(r)));
                both(&|this, other| {
                    within(closure[other], paths[this]) && within(paths[other], closure[this])
                })
            }
            Axiom::RoleUnion(union, members) => both(&|this, other| {
                let any = |x: usize| members.iter().fold(0, |s, &m| s | self.role(m)[this][x]);
                within(self.role(*union)[other], self.relation(any))
            }),
            Axiom::Instance(a, c) => self.concept(*c).map(|set| set >> element(a) & 1 == 1),
            Axiom::Link(a, role, b) => self
                .role(*role)
                .map(|pairs| pairs[element(a)] >> element(b) & 1 == 1),
            Axiom::Same(a, b) => [element(a) == element(b); 2],
            Axiom::Different(all) => [pairwise(all, |a, b| element(a) != element(b)); 2],
            Axiom::SubData(..) | Axiom::DisjointData(_) | Axiom::Key(..) | Axiom::Rule(_) => {
                panic!("outside the scope of the model search: {axiom:?}")
            }
        }
    }

    fn concept(&self, concept: Concept) -> [Set; 2] {
        let [lower, upper] = match self.kb.concepts.shape(concept) {
            Shape::Top => [self.all; 2],
            Shape::Class(class) => self.classes[class.index()],
            Shape::Nominal(a) => [1 << self.individuals[a.index()]; 2],
            Shape::And(parts) => parts.iter().fold([self.all; 2], |[lower, upper], &part| {
                let part = self.concept(part);
                [lower & part[0], upper & part[1]]
            }),
            &Shape::AtLeast(n, role, filler) => {
                let (role, filler) = (self.role(role), self.concept(filler));
                [0, 1].map(|i| self.set(|x| (role[i][x] & filler[i]).count_ones() >= n))
            }
            &Shape::HasSelf(role) => self.role(role).map(|r| self.set(|x| r[x] >> x & 1 == 1)),
            Shape::DataAtLeast(..) => panic!("data is outside the scope of the model search"),
        };
        if concept.is_negated() {
            [self.all & !upper, self.all & !lower]
        } else {
            [lower, upper]
        }
    }

    fn role(&self, role: Role) -> [Relation; 2] {
        let bounds = self.roles[role.index() / 2];
        if role.is_inverse() {
            bounds.map(|pairs| self.relation(|x| self.set(|y| pairs[y] >> x & 1 == 1)))
        } else {
            bounds
        }
    }

    /// An open bit on which the truth of `axiom` may depend.
    fn axiom_bit(&self, axiom: &Axiom) -> Option<Bit> {
        let of_concepts = |all: &[Concept]| all.iter().find_map(|&c| self.concept_bit(c, self.all));
        let of_roles = |all: &[Role]| {
            all.iter()
                .find_map(|&r| self.role_bit(r, self.all, self.all))
        };
        match axiom {
            &Axiom::SubClass(c, d) => {
                let open = self.concept(c)[1] & !self.concept(d)[0];
                let first = open & open.wrapping_neg();
                self.concept_bit(c, first).or(self.concept_bit(d, first))
            }
            &Axiom::Equivalent(c, d) => of_concepts(&[d, c]),
            Axiom::Disjoint(concepts) => of_concepts(concepts),
            Axiom::SubRole(roles, role) => of_roles(roles).or(of_roles(&[*role])),
            Axiom::RoleUnion(role, roles) => of_roles(&[*role]).or(of_roles(roles)),
            Axiom::DisjointRoles(roles) => of_roles(roles),
            &Axiom::Closure { closure, step } => of_roles(&[step, closure]),
            Axiom::Instance(a, c) => self.concept_bit(*c, 1 << self.individuals[a.index()]),
            Axiom::Link(a, role, b) => {
                let [a, b] = [a, b].map(|end| 1 << self.individuals[end.index()]);
                self.role_bit(*role, a, b)
            }
            _ => None,
        }
    }

    /// An open bit that bears on `concept` at one of the elements `at` where it is undecided.
    fn concept_bit(&self, concept: Concept, at: Set) -> Option<Bit> {
        let [lower, upper] = self.concept(concept);
        let open = at & upper & !lower;
        let x = (open != 0).then(|| open.trailing_zeros() as usize)?;
        match self.kb.concepts.shape(concept) {
            Shape::Class(class) => Some(Bit::Class(class.index(), x)),
            Shape::And(parts) => parts.iter().find_map(|&p| self.concept_bit(p, 1 << x)),
            &Shape::AtLeast(_, role, filler) => self
                .role_bit(role, 1 << x, self.concept(filler)[1])
                .or_else(|| self.concept_bit(filler, self.role(role)[1][x])),
            &Shape::HasSelf(role) => self.role_bit(role, 1 << x, 1 << x),
            _ => None,
        }
    }

    fn role_bit(&self, role: Role, from: Set, to: Set) -> Option<Bit> {
        let [lower, upper] = self.role(role);
        let open = |x: usize| to & upper[x] & !lower[x];
        let x = (0..self.size).find(|&x| from >> x & 1 == 1 && open(x) != 0)?;
        let y = open(x).trailing_zeros() as usize;
        let (x, y) = if role.is_inverse() { (y, x) } else { (x, y) };
        Some(Bit::Role(role.index() / 2, x, y))
    }

    fn set(&self, holds: impl Fn(usize) -> bool) -> Set {
        (0..self.size).fold(0, |set, x| set | Set::from(holds(x)) << x)
    }

    fn relation(&self, successors: impl Fn(usize) -> Set) -> Relation {
        std::array::from_fn(|x| if x < self.size { successors(x) } else { 0 })
    }

    fn compose(&self, first: Relation, second: Relation) -> Relation {
        self.relation(|x| {
            let middles = (0..self.size).filter(|y| first[x] >> y & 1 == 1);
            middles.fold(0, |ends, y| ends | second[y])
        })
    }

    fn plus(&self, step: Relation) -> Relation {
        (1..self.size).fold(step, |paths, _| {
            let longer = self.compose(paths, step);
            self.relation(|x| paths[x] | longer[x])
        })
    }
}

fn pairwise<T>(items: &[T], apart: impl Fn(&T, &T) -> bool) -> bool {
    (0..items.len()).all(|i| items[..i].iter().all(|other| apart(&items[i], other)))
}
