//! From a knowledge base to its [`NormalForm`], by rewriting that keeps every entailment.
//!
//! The aim is that a rule fires only on nodes that it can concern: inclusions are absorbed
//! (`absorption`), definitions that would need a choice everywhere are applied only where classes
//! are read (`definitions`), and chains become automata (`universals`).
//!
//! Invariants:
//! - A concept gets at most one atom *below* it, whose bearers are its instances, and one *above*
//!   it, which all its instances have. Heads use the first and bodies the second, so a clause never
//!   says more than its axiom.
//! - Each concept is rewritten once, and split at most once for an axiom. So the normal form is
//!   polynomial, but for role automata and for unions, each of which has a limit.
//! - The result has the shape that `invariants` lists.

mod absorption;
mod data;
mod definitions;
mod enumerations;
mod goals;
mod guarded;
mod invariants;
mod jumps;
mod keys;
mod lineages;
mod modules;
mod paths;
mod sampling;
mod swrl;
mod told;
mod unions;
mod universals;

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

pub(crate) use self::guarded::{Embedding, Guards, Rewriting, Unguarded};
pub(crate) use self::modules::{Modules, Signature};
pub(crate) use self::unions::MAX_PICKS;

use self::definitions::Definitions;
use self::sampling::Samples;
use self::universals::Forall;
use crate::datatypes::Ranges;
use crate::dl::{
    Atom, Axiom, Concept, Concepts, DataProperties, Individual, KnowledgeBase, Meaning, NormalForm,
    Role, Shape,
};
use crate::monitor::{Monitor, Stop};

/// Up to this many concepts are made disjoint pair by pair. That is 120 clauses, and a list of
/// 65,000 classes needs four digits of this base.
const RADIX: usize = 16;

/// The normal form of `kb`, whose chains must be regular and whose counted roles must be simple.
/// A union with more than `max_picks` picks of reasons is left to the elimination engine.
pub(crate) fn prepare(
    kb: &KnowledgeBase,
    ranges: &Ranges,
    max_picks: usize,
    monitor: &Monitor,
) -> Result<NormalForm, Stop> {
    let mut normaliser = Normaliser::new(kb, ranges);
    normaliser.choose_lazy_definitions();
    for (index, axiom) in kb.axioms.iter().enumerate() {
        if index % 4096 == 0 {
            monitor.check()?;
        }
        normaliser.axiom(axiom);
    }
    normaliser.add_common_links();
    normaliser.compile_keys();
    normaliser.compile_rules();
    normaliser.compile_data(monitor)?;
    normaliser.add_complement_clashes();
    normaliser.compile_universals(max_picks, monitor)?;
    let Normaliser {
        mut form, tested, ..
    } = normaliser;
    form.sole_parents = told::sole_parents(&form, &tested);
    told::add_common_subsumers(&mut form, monitor)?;
    form.inert = form.find_inert();
    debug_assert_eq!(invariants::broken(&form), None);
    Ok(form)
}

struct Normaliser<'a> {
    kb: &'a KnowledgeBase,
    ranges: &'a Ranges,
    concepts: Cow<'a, Concepts>,
    form: NormalForm,
    definitions: Definitions,
    samples: Samples,
    /// By concept: an atom below it.
    below: Vec<Option<Atom>>,
    /// By concept: an atom above it.
    above: Vec<Option<Atom>>,
    /// By concept: whether the atom above it is equivalent to it.
    absorbable: Vec<Option<bool>>,
    /// By concept: whether the atom above it is other than `⊤`.
    triggered: Vec<Option<bool>>,
    /// By concept: how late it comes among disjuncts.
    costs: Vec<Option<absorption::Cost>>,
    /// The atom for `∃R.A`, by `R` and `A`.
    markers: FxHashMap<(Role, Atom), Atom>,
    /// The universals that wait for the role automata, which need all the edge roles first.
    foralls: Vec<Forall>,
    data_tests: Vec<data::DataTest>,
    /// The classes whose presence triggers more than inclusions in other classes.
    tested: FixedBitSet,
}

impl<'a> Normaliser<'a> {
    fn new(kb: &'a KnowledgeBase, ranges: &'a Ranges) -> Self {
        let class_count = kb.concepts.class_count();
        let mut form = NormalForm {
            class_count,
            meanings: vec![Meaning::Plain; class_count + 1],
            observer: Atom::at(class_count),
            data_properties: DataProperties::new(kb.data_property_count, &kb.axioms),
            ..NormalForm::default()
        };
        form.assertions.individual_count = kb.named.len();
        Self {
            kb,
            ranges,
            concepts: Cow::Borrowed(&kb.concepts),
            form,
            definitions: Definitions::default(),
            samples: Samples::default(),
            below: Vec::new(),
            above: Vec::new(),
            absorbable: Vec::new(),
            triggered: Vec::new(),
            costs: Vec::new(),
            markers: FxHashMap::default(),
            foralls: Vec::new(),
            data_tests: Vec::new(),
            tested: FixedBitSet::with_capacity(class_count),
        }
    }

    fn fresh(&mut self, meaning: Meaning) -> Atom {
        self.form.add_atom(meaning)
    }

    fn clause(&mut self, body: &[Atom], head: &[Atom]) {
        self.form.add_clause(body, head);
    }

    fn axiom(&mut self, axiom: &Axiom) {
        match *axiom {
            Axiom::SubClass(sub, sup) => self.inclusion(sub, sup),
            Axiom::Equivalent(left, right) => {
                if !self.lazy_definition(left, right) {
                    self.inclusion(left, right);
                    self.inclusion(right, left);
                }
            }
            Axiom::Disjoint(ref concepts) => self.disjoint(concepts),
            Axiom::DisjointRoles(ref roles) => self.form.disjoint_roles.push(roles.clone()),
            Axiom::Instance(individual, concept) => {
                let concept = self.exposed(concept);
                self.instance(individual, concept);
            }
            Axiom::Link(from, role, to) => self.form.assertions.links.push((from, role, to)),
            Axiom::Same(first, second) => self.form.assertions.same.push((first, second)),
            Axiom::Different(ref group) => self.form.assertions.different.push(group.clone()),
            // Read by `compile_universals`.
            Axiom::SubRole(..) => {}
            Axiom::Closure { .. } | Axiom::RoleUnion(..) => {}
            // Read by `DataProperties`, `compile_keys` and `compile_rules`.
            Axiom::SubData(..) | Axiom::DisjointData(_) | Axiom::Key(..) | Axiom::Rule(_) => {}
        }
    }

    fn inclusion(&mut self, sub: Concept, sup: Concept) {
        match (self.concepts.as_class(sub), self.concepts.as_class(sup)) {
            // For a lazily defined class this is redundant, or it would not be lazy.
            (Some(sub), Some(sup)) => self.clause(&[sub.atom()], &[sup.atom()]),
            _ => self.general(&[!sub, sup], &[]),
        }
    }

    /// `⊤ ⊑ ⊔disjuncts ⊔ ⊔atoms`
    fn general(&mut self, disjuncts: &[Concept], atoms: &[Atom]) {
        let exposed: smallvec::SmallVec<[Concept; 2]> = disjuncts
            .iter()
            .map(|&disjunct| self.exposed(disjunct))
            .collect();
        // Where a lazily defined class is present, its consequences need no choice.
        if exposed[..] != *disjuncts && self.is_horn(disjuncts, atoms) {
            self.absorb(&[], disjuncts, atoms);
        }
        self.absorb(&[], &exposed, atoms);
    }

    /// Pairs would be quadratic, so the members of a long list get the digits of their position,
    /// and only the atoms for one digit are made disjoint in pairs.
    fn disjoint(&mut self, concepts: &[Concept]) {
        let (mut numbered, mut paired) = (Vec::new(), Vec::new());
        for &concept in concepts {
            let complement = self.exposed(!concept);
            // Numbering a concept that cannot be absorbed would put a choice on its triggers.
            let is_paired = concepts.len() <= RADIX
                || (paired.len() < RADIX * RADIX && !self.is_absorbable(!complement));
            if is_paired {
                paired.push(concept)
            } else {
                numbered.push(concept)
            }
        }
        for (index, &first) in paired.iter().enumerate() {
            for &second in paired[..index].iter().chain(&numbered) {
                self.general(&[!first, !second], &[]);
            }
        }
        let mut place = 1;
        while place < numbered.len() {
            let base = RADIX.min(numbered.len().div_ceil(place));
            let digits: Vec<Atom> = (0..base).map(|_| self.fresh(Meaning::Plain)).collect();
            for (index, &digit) in digits.iter().enumerate() {
                digits[..index]
                    .iter()
                    .for_each(|&other| self.clause(&[digit, other], &[]));
            }
            for (index, &concept) in numbered.iter().enumerate() {
                self.general(&[!concept], &[digits[index / place % RADIX]]);
            }
            place *= RADIX;
        }
    }

    fn instance(&mut self, individual: Individual, concept: Concept) {
        if !concept.is_negated() {
            match *self.concepts.shape(concept) {
                Shape::And(ref parts) => {
                    return parts
                        .clone()
                        .iter()
                        .for_each(|&part| self.instance(individual, part));
                }
                // An asserted link spares the classes a nominal.
                Shape::AtLeast(1, role, filler) if !filler.is_negated() => {
                    if let Shape::Nominal(other) = *self.concepts.shape(filler) {
                        return self.form.assertions.links.push((individual, role, other));
                    }
                }
                _ => {}
            }
        }
        let atom = self.atom_below(concept);
        self.form.assertions.instances.push((individual, atom));
    }
}

/// The entry for `concept` in a table that grows with the concepts.
fn slot<T>(table: &mut Vec<Option<T>>, concept: Concept) -> &mut Option<T> {
    if table.len() <= concept.index() {
        table.resize_with(concept.index() + 1, || None);
    }
    &mut table[concept.index()]
}
