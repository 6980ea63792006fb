//! What all the members of an enumeration are asserted to have.
//!
//! `A ⊑ {a1, …, an}` and `R(ai, b)` for each `i`  ⇒  `A ⊑ ∃R.{b}`
//!
//! The conclusion follows anyway, by `n` cases. Stated, it lets two enumerations clash through a
//! functional property at once, where they would be tried member against member.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Normaliser;
use crate::dl::{Axiom, Concept, Concepts, Individual, Role, Shape};

/// The individuals of `{a1} ⊔ … ⊔ {an}`, for `n > 1`.
fn members(concepts: &Concepts, concept: Concept) -> Option<Vec<Individual>> {
    let (Shape::And(parts), true) = (concepts.shape(concept), concept.is_negated()) else {
        return None;
    };
    let member = |&part: &Concept| match *concepts.shape(part) {
        Shape::Nominal(individual) if part.is_negated() => Some(individual),
        _ => None,
    };
    parts.iter().map(member).collect()
}

impl Normaliser<'_> {
    /// Only links by a role that something limits to one can clash, so only those are added.
    pub(super) fn add_common_links(&mut self) {
        let kb = self.kb;
        let enumerations = kb.axioms.iter().flat_map(|axiom| match *axiom {
            Axiom::SubClass(sub, sup) => [Some((sub, sup)), None],
            Axiom::Equivalent(left, right) => [Some((left, right)), Some((right, left))],
            _ => [None, None],
        });
        let enumerations = enumerations.flatten().filter_map(|(sub, sup)| {
            let members = members(&kb.concepts, sup)?;
            kb.concepts.as_class(sub).map(|_| (sub, members))
        });
        let enumerations = Vec::from_iter(enumerations);
        if enumerations.is_empty() {
            return;
        }
        let limited = FxHashSet::from_iter(kb.concepts.shapes().filter_map(|it| match *it {
            Shape::AtLeast(2, role, _) => Some(role),
            _ => None,
        }));
        let listed = enumerations.iter().flat_map(|it| &it.1);
        let mut links: FxHashMap<Individual, FxHashSet<(Role, Individual)>> =
            listed.map(|&it| (it, FxHashSet::default())).collect();
        for &(from, role, to) in &self.form.assertions.links {
            for (from, role, to) in [(from, role, to), (to, role.inverse(), from)] {
                if let Some(own) = links.get_mut(&from).filter(|_| limited.contains(&role)) {
                    own.insert((role, to));
                }
            }
        }
        for (class, members) in enumerations {
            let is_common = |link: &&_| members.iter().all(|it| links[it].contains(*link));
            for &(role, to) in links[&members[0]].iter().filter(is_common) {
                let concepts = self.concepts.to_mut();
                let filler = concepts.nominal(to);
                let link = concepts.some(role, filler);
                self.inclusion(class, link);
            }
        }
    }
}
