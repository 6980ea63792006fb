//! What is known of the subsumers of a class or a link.

use crate::dl::{Class, Concept, Concepts, Role};

/// `∃role.class`, or the class itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Member {
    pub role: Option<Role>,
    pub class: Class,
}

impl Member {
    pub fn link(role: Role, class: Class) -> Self {
        let role = Some(role);
        Self { role, class }
    }

    pub fn concept(self, concepts: &mut Concepts) -> Concept {
        let class = concepts.class(self.class);
        self.role.map_or(class, |role| concepts.some(role, class))
    }
}

impl From<Class> for Member {
    fn from(class: Class) -> Self {
        Self { role: None, class }
    }
}

/// Invariant: both lists are sorted, and every subsumer is in exactly one.
#[derive(Clone, Debug)]
pub(super) struct Bounds {
    pub certain: Vec<Member>,
    pub doubts: Vec<Member>,
}

impl Bounds {
    /// `doubts` may repeat what is `certain`.
    pub fn new(mut certain: Vec<Member>, mut doubts: Vec<Member>) -> Self {
        for list in [&mut certain, &mut doubts] {
            // This sort merges runs, of which there are few.
            list.sort();
            list.dedup();
        }
        doubts.retain(|it| certain.binary_search(it).is_err());
        Self { certain, doubts }
    }

    pub fn exact(certain: Vec<Member>) -> Self {
        Self::new(certain, Vec::new())
    }

    /// Those of one of its subsumers.
    pub fn above(&self, subsumer: Member) -> Self {
        Self::new(vec![subsumer], [&self.certain[..], &self.doubts].concat())
    }

    /// Without what is not above `lower`, which is below its owner.
    pub fn within(mut self, lower: &Self) -> Self {
        let is_possible = |it: &Member| {
            lower.certain.binary_search(it).is_ok() || lower.doubts.binary_search(it).is_ok()
        };
        self.certain.retain(is_possible);
        self.doubts.retain(is_possible);
        self
    }

    /// Takes in other bounds, which need to be right only about the doubts.
    pub fn narrow(&mut self, other: &Self) {
        let proved = (self.doubts).extract_if(.., |it| other.certain.binary_search(it).is_ok());
        self.certain.extend(proved);
        self.certain.sort();
        (self.doubts).retain(|it| other.doubts.binary_search(it).is_ok());
    }
}
