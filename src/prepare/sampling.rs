//! A trigger for `∀R.B`, so that a class is not tested against every definition by `only`.
//!
//! Horn rules cannot recognise `∀R.B`, so `n` definitions `Di ≡ A ⊓ ∀R.Bi` cost `n` choices on each
//! observed `A`. But one successor, a *sample*, refutes all the `Di` whose `Bi` it lacks:
//!
//! `∀R.B ⊑ N ⊔ ∃R.B`, wherever `∃R.⊤ ⊔ N` holds
//!
//! So an observed `A` makes that one choice, and `N ⊔ ∃R.Bi` joins the trigger of `Di`. `N` is a
//! fresh atom, and any model meets the new clauses with `N` everywhere, so nothing new follows. For
//! a universal within a restriction, the neighbours make the choice.
//!
//! A proof that a node is a `Di` would go through the case `N`, which triggers every definition. So
//! a test that doubts `Di` triggers that one itself, by its atom in [`NormalForm::doubts`].
//!
//! [`NormalForm::doubts`]: crate::dl::NormalForm::doubts

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Normaliser;
use super::universals::Forall;
use crate::dl::{Atom, Bound, Concept, Meaning, Role, Shape};

/// With fewer definitions to share it, a sample costs more than their choices.
const MIN_SHARED: usize = 6;
/// Universals are sought below this many restrictions. Concepts share their parts, so a search
/// without a bound could be exponential.
const MAX_DEPTH: u8 = 3;

type Atoms = SmallVec<[Atom; 4]>;

/// What a node must do so that its being in some concept shows in a trigger.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Duty {
    /// `∃R.D ⊔ N`, for the duties `D` of the universal's filler.
    Sample(Role, Vec<Duty>),
    /// `∀R.D`, for the duties `D` of the existential's filler.
    Pass(Role, Vec<Duty>),
}

#[derive(Default)]
pub(super) struct Samples {
    /// How many lazy definitions have each duty.
    shares: FxHashMap<Duty, usize>,
    /// The atom whose bearers do a duty, and for a sample its `N`.
    atoms: FxHashMap<Duty, [Atom; 2]>,
    /// The bodies that have been given a duty.
    charged: FxHashSet<(Atoms, Atom)>,
}

impl Normaliser<'_> {
    /// Counts the duties of a definition. All are counted before [`Self::sampled_body`] is called.
    pub(super) fn count_duties(&mut self, definition: Concept) {
        for duty in self.duties(definition, MAX_DEPTH) {
            *self.samples.shares.entry(duty).or_default() += 1;
        }
    }

    /// Atoms that every observed instance of `definition` has, the observer among them. `None` if a
    /// sample would not pay.
    pub(super) fn sampled_body(&mut self, definition: Concept) -> Option<Atoms> {
        let duties = self.duties(definition, MAX_DEPTH);
        let is_shared = |duty| self.samples.shares.get(duty) >= Some(&MIN_SHARED);
        if !duties.iter().any(is_shared) {
            return None;
        }
        let mut body = Atoms::from_slice(&[self.form.observer]);
        self.triggers(definition, &mut body);
        for duty in &duties {
            let [atom, _] = self.duty_atoms(duty);
            if self.samples.charged.insert((body.clone(), atom)) {
                self.clause(&body, &[atom]);
            }
        }
        self.sampled_triggers(definition, MAX_DEPTH, &mut body);
        Some(body)
    }

    /// Sorted.
    fn duties(&mut self, concept: Concept, depth: u8) -> Vec<Duty> {
        let parts = self.conjuncts(concept).into_iter();
        let mut duties = Vec::from_iter(parts.filter_map(|it| Some(self.duty(it, depth)?.0)));
        duties.sort_unstable();
        duties.dedup();
        duties
    }

    fn conjuncts(&self, concept: Concept) -> Vec<Concept> {
        match self.concepts.shape(concept) {
            Shape::And(parts) if !concept.is_negated() => parts.to_vec(),
            _ => vec![concept],
        }
    }

    /// The duty of a restriction, with its filler, if that gives it a sharper trigger.
    fn duty(&mut self, concept: Concept, depth: u8) -> Option<(Duty, Concept)> {
        let &Shape::AtLeast(n, role, filler) = self.concepts.shape(concept) else {
            return None;
        };
        let depth = depth
            .checked_sub(1)
            .filter(|_| role.forward() != Role::TOP)?;
        if !concept.is_negated() {
            let duties = self.duties(filler, depth);
            return (!duties.is_empty()).then_some((Duty::Pass(role, duties), filler));
        }
        let duties = (n == 1).then(|| self.duties(!filler, depth))?;
        (!duties.is_empty() || self.is_triggered(!filler))
            .then_some((Duty::Sample(role, duties), !filler))
    }

    /// Adds atoms that every instance of `concept` has, if it does the concept's duties.
    fn sampled_triggers(&mut self, concept: Concept, depth: u8, body: &mut Atoms) {
        for part in self.conjuncts(concept) {
            let Some((duty, filler)) = self.duty(part, depth) else {
                self.triggers(part, body);
                continue;
            };
            let mut inner = Atoms::new();
            self.sampled_triggers(filler, depth - 1, &mut inner);
            let source = match inner[..] {
                [only] => only,
                _ => {
                    let all = self.fresh(Meaning::Plain);
                    self.clause(&inner, &[all]);
                    all
                }
            };
            body.push(match duty {
                Duty::Pass(role, _) => self.marker(role, source),
                // N ⊔ ∃R.B ⊑ T
                Duty::Sample(role, _) => {
                    let trigger = self.fresh(Meaning::Plain);
                    for cause in [self.duty_atoms(&duty)[1], self.marker(role, source)] {
                        self.clause(&[cause], &[trigger]);
                    }
                    trigger
                }
            });
        }
    }

    fn duty_atoms(&mut self, duty: &Duty) -> [Atom; 2] {
        if let Some(&known) = self.samples.atoms.get(duty) {
            return known;
        }
        let (Duty::Sample(role, inner) | Duty::Pass(role, inner)) = duty;
        let [source, none, filler] = [(); 3].map(|()| self.fresh(Meaning::Plain));
        for inner in inner {
            let [atom, _] = self.duty_atoms(inner);
            self.clause(&[filler], &[atom]);
        }
        let role = *role;
        if let Duty::Sample(..) = duty {
            let sample = self.fresh(Meaning::AtLeast(Bound { n: 1, role, filler }));
            self.clause(&[source], &[sample, none]);
        } else {
            self.foralls.push(Forall {
                source,
                role,
                filler,
                owns_filler: false,
            });
        }
        self.samples.atoms.insert(duty.clone(), [source, none]);
        [source, none]
    }
}
