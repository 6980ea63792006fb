//! The ⊕ rule, with types made on demand.
//!
//! For a jump `S ⊑ R⁺` and any concept `τ`, `τ ⊑ ∀S⁻.∃R⁺.τ` holds. It is enough to have this for the
//! type of each long far end: the last step of the path can then be moved to the far end itself.

use rustc_hash::FxHashMap;

use super::propositions::Sequent;
use super::site::Site;
use super::theory::Theory;
use crate::dl::{Atom, Meaning, NormalForm, Universal};
use crate::monitor::Stop;

/// How many types a chain that feeds itself may ask for. Other jumps have finitely many.
/// Each type brings a goal, and with many more the engine would not end in any useful time.
const SELF_FED_TYPES: usize = 64;

/// The atoms that a node has, of some, and those that it lacks, of others.
pub(super) type Type = (Vec<Atom>, Vec<Atom>);
/// For one jump or union, the atom of each type.
pub(super) type Types = FxHashMap<Type, Atom>;

/// `marker ⊓ τ ⊑ atom`, if the site, which is of type `τ`, breaks it.
pub(super) fn check_type(
    site: &Site,
    marker: Atom,
    (has, lacks): Type,
    atom: Atom,
) -> Option<Sequent> {
    let at_centre = |atom| site.has(atom);
    let (body, head) = (
        has.into_iter().chain([marker]),
        [atom].into_iter().chain(lacks),
    );
    (!site.centre().has(atom)).then(|| Sequent::new(body.map(at_centre), head.map(at_centre)))
}

/// The types that were met so far. It adds their axioms to the theory, and touches nothing else.
pub(super) struct Jumps {
    /// By jump.
    types: Vec<Types>,
    /// Types have become finer since this was last cleared, so labels found before may be too coarse.
    pub outdated: bool,
}

impl Jumps {
    pub fn new(form: &NormalForm) -> Self {
        Self {
            types: vec![Types::default(); form.jumps.len()],
            outdated: false,
        }
    }

    /// Gives the far end of each long jump the atom of its type.
    pub fn check(&mut self, site: &Site, theory: &mut Theory) -> Result<Vec<Sequent>, Stop> {
        let (centre, mut broken) = (site.centre(), Vec::new());
        for index in 0..self.types.len() {
            let jump = &theory.form.jumps[index];
            let long = jump.long;
            if !centre.has(long) {
                continue;
            }
            let has: Vec<_> = jump
                .sources
                .iter()
                .copied()
                .filter(|&a| centre.has(a))
                .collect();
            let lacks: Vec<_> = jump
                .fillers
                .iter()
                .copied()
                .filter(|&a| !centre.has(a))
                .collect();
            let key = (has, lacks);
            let atom = match self.types[index].get(&key) {
                Some(&atom) => atom,
                None => self.add_type(index, key.clone(), theory)?,
            };
            broken.extend(check_type(site, long, key, atom));
        }
        Ok(broken)
    }

    /// A fresh atom `T`, with `T ⊑ τ` and `T ⊑ ∀S⁻.∃R⁺.T`.
    fn add_type(&mut self, index: usize, key: Type, theory: &mut Theory) -> Result<Atom, Stop> {
        let form = &mut theory.form;
        let jump = form.jumps[index].clone();
        if jump.feeds_itself && self.types[index].len() == SELF_FED_TYPES {
            return Err(Stop::undecided(
                "a chain below a closure has that closure's step among its own links",
            ));
        }
        let atom = form.add_atom(Meaning::Plain);
        key.0
            .iter()
            .for_each(|&source| form.add_clause(&[atom], &[source]));
        key.1
            .iter()
            .for_each(|&filler| form.add_clause(&[atom, filler], &[]));
        let goal = form.add_goal(jump.step, atom, None);
        let first = form.universals.len();
        form.add_path(atom, &jump.back, goal);
        self.types[index].insert(key, atom);
        theory.index_additions();
        if jump.is_chain {
            for universal in first..theory.form.universals.len() {
                self.widen_types(
                    theory.form.universals[universal],
                    index,
                    atom,
                    &mut theory.form,
                );
            }
        }
        Ok(atom)
    }

    /// A step that is moved may be a link of a chain, so it must carry what that chain passes on.
    /// The end of a path has its own type's atom in any case.
    fn widen_types(
        &mut self,
        universal: Universal,
        origin: usize,
        own: Atom,
        form: &mut NormalForm,
    ) {
        let roles = &form.role_sets[universal.roles.index()];
        for (index, jump) in form.jumps.iter_mut().enumerate() {
            let backwards = jump
                .laid
                .iter()
                .any(|role| roles.contains(role.inverse().index()));
            let implied = index == origin && universal.atom == own;
            if backwards && !implied && !jump.sources.contains(&universal.atom) {
                jump.sources.push(universal.atom);
            }
            let forwards = jump.laid.iter().any(|role| roles.contains(role.index()));
            if forwards && !jump.fillers.contains(&universal.filler) {
                jump.fillers.push(universal.filler);
                // Every label so far lacks it, and so has a new type.
                self.outdated = true;
            }
        }
    }
}
