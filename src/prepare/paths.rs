//! Constraints between the two ends of a path, for the edges that unions and jumps lay along it.

use std::collections::BTreeMap;

use crate::dl::{Atom, Automata, FAR, Meaning, NEAR, NormalForm, Path, Reason, Role, Universal};
use crate::monitor::{Monitor, Stop};

/// A node has all of some atoms and lacks all of others.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Condition {
    pub has: Vec<Atom>,
    pub lacks: Vec<Atom>,
}

/// What the reasons together say of each end.
pub(super) fn conditions(reasons: &[Reason]) -> [Condition; 2] {
    let mut ends = [Condition::default(), Condition::default()];
    for &Reason {
        from,
        source,
        filler,
    } in reasons
    {
        ends[from]
            .has
            .extend((source != Atom::TOP).then_some(source));
        ends[1 - from]
            .lacks
            .extend((filler != Atom::BOTTOM).then_some(filler));
    }
    for atoms in ends
        .iter_mut()
        .flat_map(|end| [&mut end.has, &mut end.lacks])
    {
        atoms.sort_unstable();
        atoms.dedup();
    }
    ends
}

/// The pairs that some path links, and the constraints on them.
pub(super) struct Pairs {
    /// From each end to the other.
    pub paths: [Path; 2],
    /// For each end, an atom that marks it.
    markers: [Option<Atom>; 2],
    /// For an end and a condition on it, the atom that it sends to the other end.
    messages: BTreeMap<(usize, Condition), Atom>,
    conjunctions: BTreeMap<Vec<Atom>, Atom>,
}

impl Pairs {
    fn new(paths: [Path; 2]) -> Self {
        Self {
            paths,
            markers: [None; 2],
            messages: BTreeMap::new(),
            conjunctions: BTreeMap::new(),
        }
    }

    /// The pairs of an edge with one of these roles.
    pub fn of_edges(form: &mut NormalForm, roles: &[Role]) -> Self {
        let forward = form.add_role_set(roles.iter().map(|role| role.index()).collect());
        let backward = form.add_role_set(roles.iter().map(|role| role.inverse().index()).collect());
        let one_edge = |roles| Path {
            states: vec![(false, vec![(roles, 1)]), (true, Vec::new())],
        };
        Self::new([forward, backward].map(one_edge))
    }

    /// The pairs of `chain[0] ∘ chain[1] ∘ …`.
    pub fn of_chain(
        form: &mut NormalForm,
        automata: &mut Automata,
        chain: &[Role],
        monitor: &Monitor,
    ) -> Result<Self, Stop> {
        let inverse: Vec<Role> = chain.iter().rev().map(|role| role.inverse()).collect();
        Ok(Self::new([
            path(form, automata, chain, monitor)?,
            path(form, automata, &inverse, monitor)?,
        ]))
    }

    /// The reasons among `universals` against an edge with `roles`, one for each source. The pair is
    /// in `known` already, so what runs along that role has been passed on.
    pub fn reasons(
        &mut self,
        form: &mut NormalForm,
        universals: &[Universal],
        roles: &[Role],
        known: Role,
    ) -> Vec<Reason> {
        let mut fillers: BTreeMap<(usize, Atom), Vec<Atom>> = BTreeMap::new();
        for universal in universals
            .iter()
            .filter(|universal| universal.filler != Atom::TOP)
        {
            for from in [NEAR, FAR] {
                let set = &form.role_sets[universal.roles.index()];
                let runs = |&role: &Role| {
                    set.contains(if from == NEAR { role } else { role.inverse() }.index())
                };
                if roles.iter().any(runs) && !runs(&known) {
                    fillers
                        .entry((from, universal.atom))
                        .or_default()
                        .push(universal.filler);
                }
            }
        }
        let reasons = fillers.into_iter().map(|((from, source), fillers)| Reason {
            from,
            source,
            filler: self.conjunction(form, fillers),
        });
        reasons.collect()
    }

    fn conjunction(&mut self, form: &mut NormalForm, mut atoms: Vec<Atom>) -> Atom {
        atoms.sort_unstable();
        atoms.dedup();
        if let [only] | [only @ Atom::BOTTOM, ..] = atoms[..] {
            return only;
        }
        *self.conjunctions.entry(atoms).or_insert_with_key(|atoms| {
            let all = form.add_atom(Meaning::Plain);
            atoms
                .iter()
                .for_each(|&atom| form.add_clause(&[all], &[atom]));
            all
        })
    }

    /// No pair meets both conditions: `(that on the sender) ⊑ ∀path.¬(that on the other end)`.
    pub fn forbid(&mut self, form: &mut NormalForm, ends: &[Condition; 2], sender: usize) {
        if ends
            .iter()
            .any(|end| end.has.iter().any(|atom| end.lacks.contains(atom)))
        {
            return;
        }
        let Condition { has, lacks } = &ends[1 - sender];
        let message = self.message(form, sender, &ends[sender]);
        form.add_clause(&[&has[..], &[message]].concat(), lacks);
    }

    fn message(&mut self, form: &mut NormalForm, sender: usize, condition: &Condition) -> Atom {
        let key = (sender, condition.clone());
        if let Some(&message) = self.messages.get(&key) {
            return message;
        }
        let [start, message] = [(); 2].map(|()| form.add_atom(Meaning::Plain));
        let mut body = condition.has.clone();
        // The choice is left to the nodes that have such a pair.
        if !condition.lacks.is_empty() {
            body.push(*self.markers[sender].get_or_insert_with(|| {
                let marker = form.add_atom(Meaning::Plain);
                form.add_path(Atom::TOP, &self.paths[1 - sender], marker);
                marker
            }));
        }
        form.add_clause(&body, &[&[start], &condition.lacks[..]].concat());
        form.add_path(start, &self.paths[sender], message);
        self.messages.insert(key, message);
        message
    }
}

/// The automata of the links, one after the other.
fn path(
    form: &mut NormalForm,
    automata: &mut Automata,
    chain: &[Role],
    monitor: &Monitor,
) -> Result<Path, Stop> {
    let mut states = vec![(true, Vec::new())];
    for &link in chain {
        let first = states.len();
        for state in &automata.of(link, monitor)?.states {
            let steps = state
                .steps
                .iter()
                .map(|(to, roles)| (form.add_role_set(roles.clone()), first + to));
            states.push((state.accepting, steps.collect()));
        }
        let entry = states[first].1.clone();
        for (accepting, steps) in &mut states[..first] {
            if std::mem::take(accepting) {
                steps.extend(&entry);
            }
        }
    }
    Ok(Path { states })
}
