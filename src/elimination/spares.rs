//! The search for small models, where nominals meet counting.
//!
//! A tree cannot lead back to an individual that counts it: the last task of a workflow has `next` to
//! the named end, and only one element may. So this search allows no such copy of a nominal. Instead
//! it adds *spares*, individuals without a name, and lets any individual meet another's demand. The
//! model is then a finite graph on the individuals, with trees below it wherever those do no harm.
//!
//! The number of spares doubles until there is a model. Forbidding copies is no consequence of the
//! knowledge base, so this engine's lemmas hold of its trees alone, and a failure proves nothing. Each
//! model goes through the checker.

use super::element::Element;
use super::propositions::{Place, Proposition, Sequent};
use super::site::Site;
use super::theory::Theory;
use crate::dl::{Atom, Bound, Individual, Meaning, NormalForm, Role};

/// The search ends after this many spares, or after two for each individual if that is more.
const MAX_SPARES: usize = 64;
/// Showing that some number of spares is too few is a pigeonhole problem. So a size is given up after
/// some failed demands, and the sizes are gone through once for each of these numbers.
const PATIENCE: [usize; 3] = [16, 256, 4096];

/// How far the search for one test has come.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    pub(super) spares: usize,
    pass: usize,
}

impl Size {
    /// Moves on to the next size, if there is one.
    pub(super) fn grow(&mut self, individuals: usize) -> bool {
        self.spares = (2 * self.spares).max(1);
        if self.spares >= 2 * MAX_SPARES.max(2 * individuals) {
            (self.spares, self.pass) = (0, self.pass + 1);
        }
        self.pass < PATIENCE.len()
    }

    /// How many demands may fail. Even with no wrong choice, each element has a few that do.
    pub(super) fn patience(self, elements: usize) -> usize {
        PATIENCE[self.pass] + 4 * elements
    }
}

/// Adds an atom that all nominals have, and gives sequents by which no child has it if identifying it
/// with its original could change a count. They are the cases of `model::can_identify`, whatever the labels.
pub(super) fn forbid_counted_copies(form: &mut NormalForm) -> Vec<Sequent> {
    let (named, mut limited, mut several) = (form.add_atom(Meaning::Plain), Vec::new(), Vec::new());
    for atom in (0..named.index()).map(Atom::at) {
        match form.meanings[atom.index()] {
            Meaning::Nominal(_) => form.add_clause(&[atom], &[named]),
            Meaning::AtMost(bound) => limited.push(bound.role),
            Meaning::AtLeast(bound) if bound.n > 1 => several.push(bound.role),
            _ => {}
        }
    }
    limited.sort_unstable();
    several.sort_unstable();
    let is_below = |role, sups: &[Role]| {
        (form.hierarchy.supers(role).iter()).any(|sup| sups.binary_search(sup).is_ok())
    };
    let roles = (0..form.hierarchy.role_count()).map(Role::at);
    let counted =
        roles.filter(|&down| is_below(down.inverse(), &limited) || is_below(down, &several));
    let onward = form.goals.iter().map(|goal| goal.onward);
    let forbid = |down| {
        let edge = Proposition::edge(Place::PARENT, down, Place::CENTRE);
        Sequent::new([Proposition::centre(named), edge], [])
    };
    (counted.chain(onward.filter(|&it| is_below(it, &limited))))
        .map(forbid)
        .collect()
}

/// `sequent` says that children cannot meet some demands of a site. This lets an individual that does
/// not serve one of them gain the edge or the filler that it lacks for that.
///
/// Those that lack only one are tried first, and then those without edges, which nothing binds yet.
pub(super) fn offer(sequent: &mut Sequent, site: &Site, elements: &[Element], theory: &Theory) {
    let centre = site.centre().place;
    let demands = sequent.body.iter().filter_map(|&it| match it {
        Proposition::Has(place, atom) if place == centre => match theory.meaning(atom) {
            Meaning::AtLeast(bound) => Some(bound),
            _ => None,
        },
        _ => None,
    });
    let mut options = Vec::new();
    for Bound { role, filler, .. } in Vec::from_iter(demands) {
        for (index, element) in elements.iter().enumerate().rev() {
            let place = Place::of(Individual::at(index));
            let roles = elements[centre.index()].edges.get(&place);
            let has_edge = roles.is_some_and(|roles| theory.below(roles, role).is_some());
            let edge = Proposition::edge(centre, role, place);
            match (has_edge, element.has(filler)) {
                // Apart, two that are the same would serve twice.
                (true, true) => (element.same.iter())
                    .for_each(|&other| sequent.require(Proposition::same(place, other))),
                (true, false) => options.push((0, Proposition::Has(place, filler))),
                (false, true) => options.push((1 + usize::from(place == centre), edge)),
                (false, false) if element.edges.values().all(Vec::is_empty) => {
                    options.push((2, edge))
                }
                (false, false) => options.push((3, edge)),
            }
        }
    }
    options.sort_by_key(|option| option.0);
    sequent
        .head
        .extend(options.into_iter().map(|option| option.1));
}
