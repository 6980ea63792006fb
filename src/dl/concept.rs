//! Interned concepts.
//!
//! Negation is a bit, so `C ⊔ D` is `¬(¬C ⊓ ¬D)`, `∀R.C` is `¬≥1 R.¬C` and `≤n R.C` is
//! `¬≥(n+1) R.C`. The constructors flatten, sort and simplify, so that equal concepts mostly get
//! equal identifiers (Horrocks 2003, "Implementation and optimization techniques").

use std::hash::BuildHasher;
use std::ops::Not;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Class, DataProperty, DataRange, Individual, Role};

/// A [`Shape`] or its complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Concept(u32);

impl Concept {
    pub const TOP: Self = Self(0);
    pub const BOTTOM: Self = Self(1);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// A dense index, different for a concept and its complement.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Concept {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The outermost constructor of a concept that is not negated.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Top,
    /// Never `owl:Thing` or `owl:Nothing`.
    Class(Class),
    Nominal(Individual),
    /// Two or more conjuncts, sorted, none of them a conjunction.
    And(Box<[Concept]>),
    /// `≥n R.C`, with `n ≥ 1`.
    AtLeast(u32, Role, Concept),
    HasSelf(Role),
    /// `≥n p.D`, with `n ≥ 1`.
    DataAtLeast(u32, DataProperty, DataRange),
}

/// The table of concepts. Invariant: a concept's parts have smaller indices than it has.
#[derive(Clone, Debug)]
pub(crate) struct Concepts {
    shapes: Vec<Shape>,
    by_shape: HashTable<u32>,
    by_class: Vec<Concept>,
}

impl Default for Concepts {
    fn default() -> Self {
        Self {
            shapes: vec![Shape::Top],
            by_shape: HashTable::new(),
            by_class: vec![Concept::TOP, Concept::BOTTOM],
        }
    }
}

impl Concepts {
    /// One more than the largest [`Concept::index`].
    pub fn bound(&self) -> usize {
        2 * self.shapes.len()
    }

    /// The shape of `concept`, or of its complement if it is negated.
    pub fn shape(&self, concept: Concept) -> &Shape {
        &self.shapes[concept.index() / 2]
    }

    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.shapes.iter()
    }

    /// The class that `concept` is, if it is one.
    pub fn as_class(&self, concept: Concept) -> Option<Class> {
        match (self.shape(concept), concept.is_negated()) {
            (Shape::Top, false) => Some(Class::THING),
            (Shape::Top, true) => Some(Class::NOTHING),
            (&Shape::Class(class), false) => Some(class),
            _ => None,
        }
    }

    /// The number of classes, `owl:Thing` and `owl:Nothing` included.
    pub fn class_count(&self) -> usize {
        self.by_class.len()
    }

    pub fn new_class(&mut self) -> Class {
        let class = Class::at(self.by_class.len());
        self.by_class.push(Concept(self.bound() as u32));
        self.shapes.push(Shape::Class(class));
        class
    }

    pub fn class(&self, class: Class) -> Concept {
        self.by_class[class.index()]
    }

    pub fn nominal(&mut self, individual: Individual) -> Concept {
        self.intern(Shape::Nominal(individual))
    }

    pub fn and(&mut self, conjuncts: impl IntoIterator<Item = Concept>) -> Concept {
        let mut flat = Vec::new();
        for conjunct in conjuncts {
            match self.shape(conjunct) {
                Shape::And(parts) if !conjunct.is_negated() => flat.extend_from_slice(parts),
                _ if conjunct == Concept::TOP => {}
                _ => flat.push(conjunct),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [] => Concept::TOP,
            [only] => only,
            [Concept::BOTTOM, ..] => Concept::BOTTOM,
            _ if flat.windows(2).any(|pair| pair[0] == !pair[1]) => Concept::BOTTOM,
            _ => self.intern(Shape::And(flat.into())),
        }
    }

    pub fn or(&mut self, disjuncts: impl IntoIterator<Item = Concept>) -> Concept {
        !self.and(disjuncts.into_iter().map(Not::not))
    }

    pub fn at_least(&mut self, n: u32, role: Role, filler: Concept) -> Concept {
        if n == 0 {
            Concept::TOP
        } else if filler == Concept::BOTTOM || role.forward() == Role::BOTTOM {
            Concept::BOTTOM
        } else {
            self.intern(Shape::AtLeast(n, role, filler))
        }
    }

    /// `n` must be below `u32::MAX`; the translator refuses far smaller numbers.
    pub fn at_most(&mut self, n: u32, role: Role, filler: Concept) -> Concept {
        !self.at_least(n + 1, role, filler)
    }

    pub fn some(&mut self, role: Role, filler: Concept) -> Concept {
        self.at_least(1, role, filler)
    }

    pub fn all(&mut self, role: Role, filler: Concept) -> Concept {
        !self.some(role, !filler)
    }

    pub fn has_self(&mut self, role: Role) -> Concept {
        match role.forward() {
            Role::TOP => Concept::TOP,
            Role::BOTTOM => Concept::BOTTOM,
            property => self.intern(Shape::HasSelf(property)),
        }
    }

    pub fn data_at_least(&mut self, n: u32, property: DataProperty, range: DataRange) -> Concept {
        if n == 0 {
            Concept::TOP
        } else if property == DataProperty::BOTTOM {
            Concept::BOTTOM
        } else {
            self.intern(Shape::DataAtLeast(n, property, range))
        }
    }

    fn intern(&mut self, shape: Shape) -> Concept {
        let Self {
            shapes, by_shape, ..
        } = self;
        let hash = FxBuildHasher.hash_one(&shape);
        if let Some(&index) = by_shape.find(hash, |&index| shapes[index as usize] == shape) {
            return Concept(2 * index);
        }
        let index = shapes.len() as u32;
        shapes.push(shape);
        by_shape.insert_unique(hash, index, |&i| {
            FxBuildHasher.hash_one(&shapes[i as usize])
        });
        Concept(2 * index)
    }
}
