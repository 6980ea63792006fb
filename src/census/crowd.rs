//! Individuals as numbers, for a first count in which most of them have no name.
//!
//! Sixteen guests do not fit fifteen seats. With a group for each guest and each seat, that shows only
//! after every way to seat them has been tried. So the members of the longest list of different
//! individuals are sorted into *crowds* by the atoms that they share, and each crowd gets an atom `L`:
//!
//! ```text
//! L ⊑ A              for each atom A that its members have
//! L ⊓ L' ⊑ ⊥         for another crowd
//! ⊤ ⊑ ≥k U.L         if it has k members, where the fresh role U links all pairs
//! a : ≥k R.L         if a has R-links to k of them
//! ```
//!
//! Every model meets these, with `L` read as the crowd. An enumeration then counts by its length alone.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::dl::{Atom, Bound, Individual, Meaning, NormalForm, Role};

/// Only the largest crowds are counted, since each splits the groups.
const MAX_CROWDS: usize = 16;
/// Each individual that keeps its name may be in any crowd, which multiplies the cases.
const MAX_NAMES: usize = 8;

/// What the first count knows of individuals.
#[derive(Default)]
pub(super) struct Crowds {
    /// Those that keep their names.
    pub cast: Vec<Individual>,
    /// The atoms for the sizes of the crowds, which any element has.
    pub sizes: Vec<Atom>,
    /// The atoms for links into crowds.
    pub links: Vec<(Individual, Atom)>,
}

impl Crowds {
    /// Adds their atoms and clauses to `form`. `None` if there is neither a crowd nor an enumeration.
    pub fn new(form: &mut NormalForm) -> Option<Self> {
        let name = |atom: &Atom| match form.meanings[atom.index()] {
            Meaning::Nominal(individual) => Some(individual),
            _ => None,
        };
        let heads = form.clauses.iter().filter(|it| it.head.len() > 1);
        let lists = heads.filter_map(|it| it.head.iter().map(name).collect::<Option<Vec<_>>>());
        let enumerated = FxHashSet::from_iter(lists.flatten());
        let mut nominals =
            Vec::from_iter((0..form.meanings.len()).filter_map(|it| name(&Atom::at(it))));
        nominals.retain(|it| !enumerated.contains(it));

        let (mut crowds, mut crowd_of) = (Self::default(), FxHashMap::default());
        let (everywhere, mut earlier) = (form.hierarchy.add_sub_role(Role::TOP), Vec::new());
        for (atoms, members) in sorted(form) {
            let filler = form.add_atom(Meaning::Plain);
            atoms
                .iter()
                .for_each(|&it| form.add_clause(&[filler], &[it]));
            earlier
                .iter()
                .for_each(|&it| form.add_clause(&[filler, it], &[]));
            earlier.push(filler);
            crowds
                .sizes
                .push(at_least(form, members.len(), everywhere, filler));
            crowd_of.extend(members.into_iter().map(|member| (member, filler)));
        }
        let links = form.assertions.links.iter();
        let links = links.flat_map(|&(a, role, b)| [(a, role, b), (b, role.inverse(), a)]);
        let mut links =
            Vec::from_iter(links.filter_map(|(a, role, b)| Some((a, role, *crowd_of.get(&b)?, b))));
        links.sort_unstable();
        links.dedup();
        let mut fans = Vec::from_iter(links.chunk_by(|x, y| (x.0, x.1, x.2) == (y.0, y.1, y.2)));
        fans.retain(|fan| fan.len() > 1);
        fans.sort_by_key(|fan| std::cmp::Reverse(fan.len()));
        for fan in fans.into_iter().take(MAX_CROWDS) {
            let (from, role, filler, _) = fan[0];
            crowds
                .links
                .push((from, at_least(form, fan.len(), role, filler)));
        }

        let others = (0..form.assertions.individual_count).map(Individual::at);
        let others = others.filter(|it| !enumerated.contains(it) && !crowd_of.contains_key(it));
        let mut seen = FxHashSet::default();
        let wanted = crowds
            .links
            .iter()
            .map(|link| link.0)
            .chain(nominals)
            .chain(others);
        crowds.cast = wanted
            .filter(|&it| seen.insert(it))
            .take(MAX_NAMES)
            .collect();
        (!enumerated.is_empty() || !crowd_of.is_empty()).then_some(crowds)
    }
}

fn at_least(form: &mut NormalForm, n: usize, role: Role, filler: Atom) -> Atom {
    let n = n as u32;
    form.add_atom(Meaning::AtLeast(Bound { n, role, filler }))
}

/// The largest crowds, each with the told atoms that its members have and that another member of the list has too.
fn sorted(form: &NormalForm) -> Vec<(Vec<Atom>, Vec<Individual>)> {
    let longest = form
        .assertions
        .different
        .iter()
        .max_by_key(|list| list.len());
    let members = longest.into_iter().flatten();
    let mut told = FxHashMap::from_iter(members.map(|&member| (member, FxHashSet::default())));
    let (implications, mut bearers) = (form.implications(), FxHashMap::<Atom, usize>::default());
    for &(individual, atom) in &form.assertions.instances {
        let mut open = vec![atom];
        while let (Some(atoms), Some(atom)) = (told.get_mut(&individual), open.pop()) {
            if atoms.insert(atom) {
                *bearers.entry(atom).or_default() += 1;
                open.extend(implications.row(atom.index()));
            }
        }
    }
    let mut crowds: FxHashMap<Vec<Atom>, Vec<Individual>> = FxHashMap::default();
    for (member, atoms) in told {
        let mut shared = Vec::from_iter(atoms.into_iter().filter(|atom| bearers[atom] > 1));
        shared.sort_unstable();
        crowds.entry(shared).or_default().push(member);
    }
    let mut crowds = Vec::from_iter(crowds.into_iter().filter(|crowd| crowd.1.len() > 1));
    crowds.sort_by_key(|crowd| std::cmp::Reverse(crowd.1.len()));
    crowds.truncate(MAX_CROWDS);
    crowds
}
