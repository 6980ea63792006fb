//! Lazy unfolding of definitions that Horn rules cannot recognise (Horrocks and Tobies 2000,
//! "Reasoning with axioms: theory and practice").
//!
//! For `A ≡ C` with such a `C`, the half `C ⊑ A` is a choice on every node that might be a `C`.
//! Instead, every other axiom that tests for `A` is made to test for `C` as well, and `C ⊑ A` is
//! applied only on observed nodes. A graph then gives a model by reading `A` as `C`, which is
//! well founded because lazy definitions have no cycle.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Normaliser, slot};
use crate::dl::{Axiom, Class, Concept, Meaning, Shape};

/// How many lazy definitions may lie within one another. It bounds the size of the rewriting.
const MAX_HEIGHT: usize = 12;
/// How many classes are searched for an asserted superclass that a definition makes redundant.
const MAX_TOLD: usize = 256;

#[derive(Default)]
pub(super) struct Definitions {
    /// Definitions that could be lazy, and are not yet decided.
    candidates: FxHashMap<Class, Concept>,
    /// Candidates being decided, each within the one before.
    open: Vec<Class>,
    /// The lazy definitions, with their heights.
    lazy: FxHashMap<Class, (Concept, usize)>,
    exposed: Vec<Option<Concept>>,
}

impl Normaliser<'_> {
    /// Decides which definitions are lazy. A candidate is one whose class says no more than it does. This
    /// must come before any axiom is rewritten, since a lazy class is then replaced by its definition.
    pub(super) fn choose_lazy_definitions(&mut self) {
        let kb = self.kb;
        let definitions = kb.axioms.iter().filter_map(|axiom| match *axiom {
            Axiom::Equivalent(left, right) => Some((kb.concepts.as_class(left)?, right)),
            _ => None,
        });
        let definitions: Vec<_> = definitions
            .filter(|&(class, _)| class > Class::NOTHING)
            .collect();
        if definitions
            .iter()
            .all(|&(_, concept)| self.is_absorbable(concept))
        {
            return;
        }
        let mut told: FxHashMap<Class, Vec<Concept>> = FxHashMap::default();
        for axiom in &kb.axioms {
            let halves = match *axiom {
                Axiom::SubClass(sub, sup) => [Some((sub, sup)), None],
                Axiom::Equivalent(left, right) => [Some((left, right)), Some((right, left))],
                _ => continue,
            };
            for (sub, sup) in halves.into_iter().flatten() {
                if let Some(class) = kb.concepts.as_class(sub) {
                    told.entry(class).or_default().push(sup);
                }
            }
        }
        for &(class, concept) in &definitions {
            if kb.concepts.as_class(concept).is_none() && self.says_no_more(&told, class, concept) {
                self.definitions.candidates.insert(class, concept);
            }
        }
        definitions
            .iter()
            .for_each(|&(class, _)| _ = self.decide(class));
        for (class, concept) in definitions {
            if self.is_lazy(class, concept) {
                let complement = self.exposed(!concept);
                self.count_duties(!complement);
            }
        }
    }

    fn is_lazy(&self, class: Class, definition: Concept) -> bool {
        (self.definitions.lazy.get(&class)).is_some_and(|lazy| lazy.0 == definition)
    }

    /// Whether everything told of `class` follows from its definition, or is a disjointness.
    /// Anything else would be a choice wherever the definition might hold, lazy or not.
    fn says_no_more(
        &self,
        told: &FxHashMap<Class, Vec<Concept>>,
        class: Class,
        definition: Concept,
    ) -> bool {
        let is_disjointness =
            |c: Concept| c.is_negated() && matches!(self.concepts.shape(c), Shape::Class(_));
        let mut missing: FxHashSet<Concept> = told[&class]
            .iter()
            .copied()
            .filter(|&c| c != Concept::TOP && !is_disjointness(c))
            .collect();
        let (mut seen, mut stack) = (FxHashSet::default(), vec![definition]);
        while let Some(concept) = stack.pop() {
            if missing.is_empty() || seen.len() > MAX_TOLD || !seen.insert(concept) {
                continue;
            }
            missing.remove(&concept);
            match self.concepts.shape(concept) {
                _ if concept.is_negated() => {}
                Shape::And(parts) => stack.extend(parts),
                Shape::Class(other) if *other != class => {
                    stack.extend(told.get(other).into_iter().flatten());
                }
                _ => {}
            }
        }
        missing.is_empty()
    }

    /// Decides whether `class` is lazy, and gives its height, or 0 if it is not.
    fn decide(&mut self, class: Class) -> usize {
        let definitions = &mut self.definitions;
        if let Some(&(_, height)) = definitions.lazy.get(&class) {
            return height;
        }
        let Some(&concept) = definitions.candidates.get(&class) else {
            return 0;
        };
        if definitions.open.contains(&class) || definitions.open.len() == MAX_HEIGHT {
            definitions.candidates.remove(&class);
            return 0;
        }
        definitions.open.push(class);
        let below = self.height(concept);
        self.definitions.open.pop();
        let is_needed = below > 0 || !self.is_absorbable(concept);
        if self.definitions.candidates.remove(&class).is_some() && is_needed && below < MAX_HEIGHT {
            self.definitions.lazy.insert(class, (concept, below + 1));
            return below + 1;
        }
        0
    }

    fn height(&mut self, concept: Concept) -> usize {
        match self.concepts.shape(concept).clone() {
            Shape::Class(class) => self.decide(class),
            Shape::And(parts) => parts
                .iter()
                .map(|&part| self.height(part))
                .max()
                .unwrap_or(0),
            Shape::AtLeast(_, _, filler) => self.height(filler),
            _ => 0,
        }
    }

    /// Adds the clauses for `left ≡ right` if that is a lazy definition, and says whether it is.
    pub(super) fn lazy_definition(&mut self, left: Concept, right: Concept) -> bool {
        let class = self.concepts.as_class(left);
        let Some(class) = class.filter(|&class| self.is_lazy(class, right)) else {
            return false;
        };
        self.form.lazy_definitions.push((class, right));
        let (definition, complement) = (self.exposed(right), self.exposed(!right));
        let atom = self.atom_above(left);
        self.absorb(&[atom], &[definition], &[]);
        if self.is_absorbable(right) {
            self.absorb(&[], &[!right], &[atom]);
        }
        let mut body = vec![self.form.observer];
        if let Some(sampled) = self.sampled_body(!complement) {
            self.absorb(&sampled, &[complement], &[atom]);
            let doubt = self.fresh(Meaning::Plain);
            self.form.doubts.insert(class, doubt);
            body.push(doubt);
        }
        self.absorb(&body, &[complement], &[atom]);
        true
    }

    /// `concept` with `¬A ⊓ ¬C` for `¬A`, wherever its negation normal form has a lazy `A ≡ C`.
    pub(super) fn exposed(&mut self, concept: Concept) -> Concept {
        if self.definitions.lazy.is_empty() {
            return concept;
        }
        if let Some(exposed) = *slot(&mut self.definitions.exposed, concept) {
            return exposed;
        }
        let negated = concept.is_negated();
        let signed = |part: Concept| if negated { !part } else { part };
        let exposed = match self.concepts.shape(concept).clone() {
            Shape::Class(class) if negated => match self.definitions.lazy.get(&class) {
                Some(&(definition, _)) => {
                    let complement = self.exposed(!definition);
                    self.concepts.to_mut().and([concept, complement])
                }
                None => concept,
            },
            Shape::And(parts) => {
                let new: Vec<_> = parts
                    .iter()
                    .map(|&c| signed(self.exposed(signed(c))))
                    .collect();
                if new[..] == *parts {
                    concept
                } else {
                    signed(self.concepts.to_mut().and(new))
                }
            }
            Shape::AtLeast(n, role, filler) => match signed(self.exposed(signed(filler))) {
                new if new == filler => concept,
                new => signed(self.concepts.to_mut().at_least(n, role, new)),
            },
            _ => concept,
        };
        *slot(&mut self.definitions.exposed, concept).insert(exposed)
    }
}
