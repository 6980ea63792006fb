//! Absorption: turning inclusions into clauses that fire only where they can matter.
//!
//! Follows Hudek and Weddell 2006 (binary absorption) and Steigmiller, Glimm and Liebig 2014
//! (partial absorption). In `⊤ ⊑ D1 ⊔ … ⊔ Dn`, each `¬Di` that Horn rules can recognise moves to
//! the body. Where they can recognise only a weaker concept, that goes to the body as a trigger
//! and `Di` stays in the head. `∃R.A` is recognised by a marker that `A` sends along `R⁻`.
//!
//! For example, `A ⊓ ∃R.B ⊓ ∀S.C ⊑ D` becomes `B ⊑ ∀R⁻.X` and `A ⊓ X ⊑ ∃S.¬C ⊔ D`: the choice is
//! made only on nodes that have `A` and an `R`-neighbour in `B`.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::universals::Forall;
use super::{Normaliser, slot};
use crate::dl::{Atom, Bound, Concept, Individual, Meaning, Role, Shape};

type Atoms = SmallVec<[Atom; 4]>;
type Disjuncts = SmallVec<[Concept; 4]>;

/// What choosing a disjunct adds to a model, least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cost {
    Nothing,
    /// A universal or an at-most restriction, which binds only the neighbours that are there.
    Restriction,
    Successor,
    Successors,
    /// Each class in a label is a possible subsumer, which takes a test to refute.
    Class,
    /// A nominal draws in the ABox.
    Merge,
}

impl Normaliser<'_> {
    /// Adds clauses for `⊓body ⊑ ⊔disjuncts ⊔ ⊔atoms`.
    pub(super) fn absorb(&mut self, body: &[Atom], disjuncts: &[Concept], atoms: &[Atom]) {
        self.absorb_part(body, disjuncts, atoms, None);
    }

    /// Moves all that it can from the head to the body, and gives the rest their atoms.
    ///
    /// Where the disjuncts are a part of a conjunction that was split, `split` has the conjunctions
    /// within that one that were split too. Concepts share their parts, so splitting one of these
    /// again could take exponentially many clauses. It gets an atom instead.
    fn absorb_part(
        &mut self,
        body: &[Atom],
        disjuncts: &[Concept],
        atoms: &[Atom],
        mut split: Option<&mut FxHashSet<Concept>>,
    ) {
        let disjuncts = self.flattened(disjuncts);
        if disjuncts.contains(&Concept::TOP) {
            return;
        }
        if let ([], &[only], []) = (body, &disjuncts[..], atoms)
            && let (&Shape::AtLeast(1, role, filler), true) =
                (self.concepts.shape(only), only.is_negated())
        {
            return self.range(role, !filler);
        }
        if atoms.is_empty() && self.absorb_data_limit(body, &disjuncts) {
            return;
        }
        // B ⊑ ¬C ⊔ D  ⇒  B ⊓ C ⊑ D, if Horn rules recognise C
        let mut body = Atoms::from(body);
        let mut kept = Disjuncts::new();
        for disjunct in disjuncts {
            if self.is_absorbable(!disjunct) {
                self.triggers(!disjunct, &mut body);
            } else {
                kept.push(disjunct);
            }
        }
        // B ⊑ (C ⊓ D) ⊔ E  ⇒  B ⊑ C ⊔ E and B ⊑ D ⊔ E. That doubles a choice, so it is done only if
        // there is no E, or no B: then C and D may each give a trigger where the whole has none.
        let mut conjunctions = kept.iter().copied().filter(|&it| self.is_conjunction(it));
        if let (Some(conjunction), None) = (conjunctions.next(), conjunctions.next())
            && (kept.len() == 1 && atoms.is_empty() || body.is_empty())
            && split.as_mut().is_none_or(|split| split.insert(conjunction))
            && let Shape::And(parts) = self.concepts.shape(conjunction).clone()
        {
            kept.retain(|other| *other != conjunction);
            let mut atoms = Atoms::from(atoms);
            atoms.extend(kept.iter().map(|&other| self.atom_below(other)));
            if !kept.is_empty() && parts.iter().any(|&part| !self.is_triggered(!part)) {
                kept.iter()
                    .for_each(|&other| self.triggers(!other, &mut body));
            }
            let mut first = FxHashSet::default();
            let split = split.unwrap_or(&mut first);
            return (parts.iter())
                .for_each(|&part| self.absorb_part(&body, &[part], &atoms, Some(split)));
        }
        // B ⊑ ¬C ⊔ D  ⇒  B ⊓ T ⊑ ¬C ⊔ D, if C ⊑ T. A Horn clause with a body gains nothing by it.
        if kept.len() + atoms.len() > 1 || body.is_empty() {
            kept.iter()
                .for_each(|&disjunct| self.triggers(!disjunct, &mut body));
        }
        kept.sort_by_key(|&disjunct| self.cost(disjunct));
        let mut head: Atoms = kept
            .iter()
            .map(|&disjunct| self.atom_below(disjunct))
            .collect();
        head.extend_from_slice(atoms);
        self.clause(&body, &head);
    }

    /// `⊤ ⊑ ∀R.C`
    fn range(&mut self, role: Role, filler: Concept) {
        if role.forward() == Role::TOP {
            return self.absorb(&[], &[filler], &[]);
        }
        let filler = self.atom_below(filler);
        self.foralls.push(Forall {
            source: Atom::TOP,
            role,
            filler,
            owns_filler: false,
        });
    }

    /// The same disjunction, with no disjunction and no `⊥` among its disjuncts.
    fn flattened(&self, disjuncts: &[Concept]) -> Disjuncts {
        let mut flat = Disjuncts::new();
        for &disjunct in disjuncts {
            match self.concepts.shape(disjunct) {
                Shape::And(parts) if disjunct.is_negated() => {
                    flat.extend(parts.iter().map(|&c| !c))
                }
                _ if disjunct == Concept::BOTTOM => {}
                _ => flat.push(disjunct),
            }
        }
        flat
    }

    fn is_conjunction(&self, concept: Concept) -> bool {
        matches!(self.concepts.shape(concept), Shape::And(_)) && !concept.is_negated()
    }

    /// Whether the disjunction becomes a clause with at most one head.
    pub(super) fn is_horn(&mut self, disjuncts: &[Concept], atoms: &[Atom]) -> bool {
        let flat = self.flattened(disjuncts);
        flat.iter()
            .filter(|&&disjunct| !self.is_absorbable(!disjunct))
            .count()
            + atoms.len()
            <= 1
    }

    /// A conjunction costs what its dearest part does, and a disjunction what its cheapest does.
    fn cost(&mut self, disjunct: Concept) -> Cost {
        if let Some(known) = *slot(&mut self.costs, disjunct) {
            return known;
        }
        let cost = match (self.concepts.shape(disjunct).clone(), disjunct.is_negated()) {
            (Shape::And(parts), false) => {
                (parts.iter()).fold(Cost::Nothing, |most, &part| most.max(self.cost(part)))
            }
            (Shape::And(parts), true) => {
                (parts.iter()).fold(Cost::Merge, |least, &part| least.min(self.cost(!part)))
            }
            (Shape::AtLeast(..), true) => Cost::Restriction,
            (_, true) | (Shape::Top, _) => Cost::Nothing,
            (Shape::AtLeast(1, ..) | Shape::HasSelf(_) | Shape::DataAtLeast(..), _) => {
                Cost::Successor
            }
            (Shape::AtLeast(..), _) => Cost::Successors,
            (Shape::Class(_), _) => Cost::Class,
            (Shape::Nominal(_), _) => Cost::Merge,
        };
        *slot(&mut self.costs, disjunct).insert(cost)
    }

    /// Whether [`Self::atom_above`] recognises exactly this concept.
    pub(super) fn is_absorbable(&mut self, concept: Concept) -> bool {
        if let Some(known) = *slot(&mut self.absorbable, concept) {
            return known;
        }
        let absorbable = match (self.concepts.shape(concept).clone(), concept.is_negated()) {
            (Shape::Top, _) => true,
            (Shape::And(parts), false) => parts.iter().all(|&part| self.is_absorbable(part)),
            (Shape::And(parts), true) => parts.iter().all(|&part| self.is_absorbable(!part)),
            (_, true) => false,
            (Shape::Class(_) | Shape::Nominal(_) | Shape::HasSelf(_), _) => true,
            (Shape::AtLeast(n, _, filler), _) => n == 1 && self.is_absorbable(filler),
            (Shape::DataAtLeast(n, ..), _) => n == 1,
        };
        *slot(&mut self.absorbable, concept).insert(absorbable)
    }

    /// Whether [`Self::atom_above`] gives more than `⊤` for this concept.
    pub(super) fn is_triggered(&mut self, concept: Concept) -> bool {
        let negated = concept.is_negated();
        let parts = match self.concepts.shape(concept) {
            Shape::And(parts) => parts,
            Shape::Top => return negated,
            _ => return !negated,
        };
        if let Some(known) = *slot(&mut self.triggered, concept) {
            return known;
        }
        let mut parts = parts.clone().into_iter();
        let triggered = match negated {
            false => parts.any(|part| self.is_triggered(part)),
            true => parts.all(|part| self.is_triggered(!part)),
        };
        *slot(&mut self.triggered, concept).insert(triggered)
    }

    /// Adds to `body` atoms that every instance of `concept` has.
    pub(super) fn triggers(&mut self, concept: Concept, body: &mut Atoms) {
        match self.concepts.shape(concept) {
            Shape::And(parts) if !concept.is_negated() => {
                parts
                    .clone()
                    .iter()
                    .for_each(|&part| self.triggers(part, body));
            }
            _ => body.extend(Some(self.atom_above(concept)).filter(|&atom| atom != Atom::TOP)),
        }
    }

    /// An atom that every instance of `concept` has, with Horn rules that derive it. What they
    /// cannot recognise is weakened: `≥n R.C` to `∃R.C`, and a complement to `⊤`.
    pub(super) fn atom_above(&mut self, concept: Concept) -> Atom {
        if let Some(class) = self.concepts.as_class(concept) {
            self.tested.insert(class.index());
            return class.atom();
        }
        if let Some(atom) = *slot(&mut self.above, concept) {
            return atom;
        }
        let atom = match (self.concepts.shape(concept).clone(), concept.is_negated()) {
            _ if !self.is_triggered(concept) => Atom::TOP,
            (Shape::And(_), false) => self.any_of(&[concept]),
            (Shape::And(parts), true) => {
                self.any_of(&parts.iter().map(|&c| !c).collect::<Vec<_>>())
            }
            (Shape::Nominal(individual), _) => self.name(individual),
            (Shape::AtLeast(_, role, filler), _) => {
                let source = self.atom_above(filler);
                self.marker(role, source)
            }
            (Shape::HasSelf(role), _) => {
                let atom = self.fresh(Meaning::Plain);
                self.form.loop_triggers.push((role, atom));
                atom
            }
            (Shape::DataAtLeast(n, property, range), _) => self.data_trigger(n, property, range),
            (Shape::Top | Shape::Class(_), _) => Atom::TOP,
        };
        *slot(&mut self.above, concept).insert(atom)
    }

    /// An atom `X` with `C ⊑ X` for each of these concepts `C`.
    fn any_of(&mut self, concepts: &[Concept]) -> Atom {
        let atom = self.fresh(Meaning::Plain);
        for &concept in concepts {
            let mut body = Atoms::new();
            self.triggers(concept, &mut body);
            if let ([_], &[only]) = (concepts, &body[..]) {
                return only;
            }
            self.clause(&body, &[atom]);
        }
        atom
    }

    /// The atom `X` with `source ⊑ ∀R⁻.X`, which is to say `∃R.source ⊑ X`.
    pub(super) fn marker(&mut self, role: Role, source: Atom) -> Atom {
        if let Some(&marker) = self.markers.get(&(role, source)) {
            return marker;
        }
        let filler = self.fresh(Meaning::Plain);
        self.foralls.push(Forall {
            source,
            role: role.inverse(),
            filler,
            owns_filler: true,
        });
        self.markers.insert((role, source), filler);
        filler
    }

    /// An atom asserted of the individual. It stays plain, and so keeps the ABox out of tests on
    /// classes, until some head derives it.
    pub(super) fn name(&mut self, individual: Individual) -> Atom {
        let atom = self.fresh(Meaning::Plain);
        self.form.assertions.instances.push((individual, atom));
        atom
    }

    /// An atom whose every bearer is an instance of `concept`.
    ///
    /// `X ⊑ ∀R.C` goes forwards, as a universal, only if Horn rules cannot recognise `¬C`. Otherwise
    /// it is absorbed as `X ⊓ ∃R.¬C ⊑ ⊥`, which sends nothing to a successor.
    pub(super) fn atom_below(&mut self, concept: Concept) -> Atom {
        if let Some(class) = self.concepts.as_class(concept) {
            return class.atom();
        }
        if let Some(atom) = *slot(&mut self.below, concept) {
            return atom;
        }
        let atom = match (self.concepts.shape(concept).clone(), concept.is_negated()) {
            (Shape::Nominal(individual), false) => {
                let atom = self.atom_above(concept);
                self.form.meanings[atom.index()] = Meaning::Nominal(individual);
                atom
            }
            (Shape::HasSelf(role), false) => self.fresh(Meaning::Loop(role)),
            (Shape::AtLeast(n, role, filler), false) => {
                let filler = self.atom_below(filler);
                self.fresh(Meaning::AtLeast(Bound { n, role, filler }))
            }
            (Shape::AtLeast(n @ 2.., role, filler), true) => self.at_most(n - 1, role, filler),
            (Shape::AtLeast(_, role, filler), true) if !self.is_absorbable(filler) => {
                let (source, filler) = (self.fresh(Meaning::Plain), self.atom_below(!filler));
                self.foralls.push(Forall {
                    source,
                    role,
                    filler,
                    owns_filler: false,
                });
                source
            }
            (Shape::DataAtLeast(n, property, range), negated) => {
                self.data_restriction(negated, n, property, range)
            }
            _ => {
                let atom = self.fresh(Meaning::Plain);
                self.absorb(&[atom], &[concept], &[]);
                atom
            }
        };
        *slot(&mut self.below, concept).insert(atom)
    }

    /// `≤n R.C` counts an atom above `C`. If Horn rules cannot derive one, the neighbours choose:
    /// `≤n R.F ⊓ ∀R.(¬C ⊔ F)`.
    fn at_most(&mut self, n: u32, role: Role, counted: Concept) -> Atom {
        if self.is_absorbable(counted) {
            let filler = self.atom_above(counted);
            return self.fresh(Meaning::AtMost(Bound { n, role, filler }));
        }
        let (filler, chooses) = (self.fresh(Meaning::Plain), self.fresh(Meaning::Plain));
        let source = self.fresh(Meaning::AtMost(Bound { n, role, filler }));
        self.foralls.push(Forall {
            source,
            role,
            filler: chooses,
            owns_filler: false,
        });
        self.absorb(&[chooses], &[!counted], &[filler]);
        source
    }

    /// Lets a concept clash with its complement at once, before either is expanded.
    pub(super) fn add_complement_clashes(&mut self) {
        for index in (1..self.below.len()).step_by(2) {
            if let (Some(positive), Some(negative)) = (self.below[index - 1], self.below[index]) {
                self.clause(&[positive, negative], &[]);
            }
        }
    }
}
