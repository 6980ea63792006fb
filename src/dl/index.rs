//! A normal form, indexed by what triggers each rule.

mod append;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

pub(crate) use self::append::Extent;
use super::{
    Atom, Bound, Class, Clause, DataRestriction, Meaning, NormalForm, Role, RoleSet, Table,
};

/// A union of more classes than this is searched, not scanned.
const LONG_HEAD: usize = 32;

/// What the engines ask of an atom most often, in one cache line.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    /// The union of [`Index::role_mask`] over the roles that its universals follow.
    pub reach: u64,
    /// Its meaning is not plain.
    pub has_meaning: bool,
    /// It is the filler of an at-most atom.
    pub is_counted: bool,
    /// It is the filler of an at-least atom.
    pub is_filler: bool,
    /// It has [`Index::watches`].
    pub is_watched: bool,
}

/// A clause, with enough of it that it seldom has to be read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Watched {
    pub clause: u32,
    /// One more atom of its body, or the watched one if it has no other.
    pub partner: Atom,
    /// A label with this atom meets it: the first of its head, or `⊥`.
    pub head: Atom,
    /// Its body has no third atom.
    pub is_pair: bool,
    /// Its head has no second atom.
    pub is_horn: bool,
}

impl Watched {
    fn new(index: u32, clause: &Clause, partner: Atom) -> Self {
        Self {
            clause: index,
            partner,
            head: clause.head.first().copied().unwrap_or(Atom::BOTTOM),
            is_pair: clause.body.len() <= 2,
            is_horn: clause.head.len() <= 1,
        }
    }
}

/// The sets of roles that hold one role.
#[derive(Clone, Copy)]
pub(crate) struct Memberships<'a>(&'a [u64]);

impl Memberships<'_> {
    #[inline]
    pub fn has(self, set: RoleSet) -> bool {
        self.0[set.index() / 64] >> (set.0 % 64) & 1 == 1
    }
}

/// The clauses and universals of a [`NormalForm`], by atom and by role.
#[derive(Clone, Debug)]
pub(crate) struct Index {
    pub form: NormalForm,

    /// Some clause needs the observer.
    pub observes: bool,
    pub goals: super::GoalIndex,
    lazy: FixedBitSet,
    traits: Vec<Traits>,
    implications: Table<Atom>,
    watched: Table<Watched>,
    /// The heads longer than [`LONG_HEAD`], sorted, by clause.
    long_heads: FxHashMap<u32, Vec<Atom>>,
    universals: Table<(RoleSet, Atom)>,
    ranges: Table<Atom>,
    role_masks: Vec<u64>,
    /// For each role a row of `set_words` words, with a bit for each set that holds the role.
    memberships: Vec<u64>,
    set_words: usize,
    /// How many sets those rows cover.
    set_count: usize,
    /// By role: the lists of disjoint roles, and the places in them, that it or a super-role has.
    disjointness: Table<(u32, u32)>,
    loop_triggers: Table<Atom>,
    /// Roles on which it matters that two edges do not join the same pair of nodes.
    needs_tree_shape: FixedBitSet,
}

impl Index {
    /// Files each clause and universal under the atoms that trigger it. A universal of `⊤` is a range,
    /// and goes under its roles instead. Each role that a universal follows gets one of 64 bits, so a
    /// mask can only claim too much: that an atom sends something along a role.
    pub fn new(form: NormalForm) -> Self {
        let (atom_count, role_count) = (form.meanings.len(), form.hierarchy.role_count());
        let mut role_masks = vec![0; role_count];
        let mut followed = FixedBitSet::with_capacity(role_count);
        form.role_sets
            .iter()
            .for_each(|set| followed.union_with(set));
        for (number, role) in followed.ones().enumerate() {
            role_masks[role] = 1 << (number % 64);
        }
        let set_masks = form
            .role_sets
            .iter()
            .map(|set| set.ones().fold(0, |m, r| m | role_masks[r]));
        let set_masks: Vec<u64> = set_masks.collect();

        let mut traits = vec![Traits::default(); atom_count];
        for (atom, meaning) in form.meanings.iter().enumerate() {
            traits[atom].has_meaning = *meaning != Meaning::Plain;
            match meaning {
                Meaning::AtLeast(bound) => traits[bound.filler.index()].is_filler = true,
                Meaning::AtMost(bound) => traits[bound.filler.index()].is_counted = true,
                _ => {}
            }
        }
        let (mut universals, mut ranges) = (Vec::new(), Vec::new());
        for universal in &form.universals {
            if universal.atom == Atom::TOP {
                let roles = form.role_sets[universal.roles.index()].ones();
                ranges.extend(roles.map(|role| (role, universal.filler)));
            } else {
                traits[universal.atom.index()].reach |= set_masks[universal.roles.index()];
                universals.push((universal.atom.index(), (universal.roles, universal.filler)));
            }
        }
        ranges.sort_unstable();
        ranges.dedup();

        let (implications, watched) = (form.implications(), watch_clauses(&form));
        for (atom, traits) in traits.iter_mut().enumerate() {
            traits.is_watched = !watched.row(atom).is_empty();
        }
        let long = (0u32..)
            .zip(&form.clauses)
            .filter(|(_, clause)| clause.head.len() > LONG_HEAD);
        let mut long_heads: FxHashMap<_, _> = long
            .map(|(index, clause)| (index, clause.head.to_vec()))
            .collect();
        long_heads
            .values_mut()
            .for_each(|head| head.sort_unstable());
        let (disjointness, loop_triggers) = index_roles(&form);
        let mut needs_tree_shape = FixedBitSet::with_capacity(role_count);
        for role in 0..role_count {
            if !disjointness.row(role).is_empty() || !loop_triggers.row(role).is_empty() {
                needs_tree_shape.extend([role, role ^ 1]);
            }
        }
        let (memberships, set_words) = index_sets(&form);
        Self {
            observes: form
                .clauses
                .iter()
                .any(|clause| clause.body.contains(&form.observer)),
            goals: super::GoalIndex::new(&form),
            lazy: form
                .lazy_definitions
                .iter()
                .map(|it| it.0.index())
                .collect(),
            set_count: form.role_sets.len(),
            form,
            traits,
            implications,
            watched,
            long_heads,
            universals: Table::new(atom_count, &universals),
            ranges: Table::new(role_count, &ranges),
            role_masks,
            memberships,
            set_words,
            disjointness,
            loop_triggers,
            needs_tree_shape,
        }
    }

    pub fn atom_count(&self) -> usize {
        self.traits.len()
    }

    /// Whether a node can be an instance of the class without having it, unless it is observed.
    pub fn is_lazy(&self, class: Class) -> bool {
        self.lazy.contains(class.index())
    }

    pub fn is_class(&self, atom: Atom) -> bool {
        atom.index() < self.form.class_count
    }

    #[inline]
    pub fn traits(&self, atom: Atom) -> Traits {
        self.traits[atom.index()]
    }

    #[inline]
    pub fn meaning(&self, atom: Atom) -> Meaning {
        self.form.meanings[atom.index()]
    }

    /// The bound of an at-least or at-most atom.
    #[inline]
    pub fn bound(&self, atom: Atom) -> Bound {
        match self.meaning(atom) {
            Meaning::AtLeast(bound) | Meaning::AtMost(bound) => bound,
            other => unreachable!("{other:?} has no bound"),
        }
    }

    /// Each `B` with `atom ⊑ B`.
    #[inline]
    pub fn implications(&self, atom: Atom) -> &[Atom] {
        self.implications.row(atom.index())
    }

    /// The other clauses, each under the one atom of its body that is in fewest bodies. Its partner
    /// is the next rarest.
    #[inline]
    pub fn watches(&self, atom: Atom) -> &[Watched] {
        self.watched.row(atom.index())
    }

    pub fn watched_clauses(&self, atom: Atom) -> impl Iterator<Item = u32> + Clone {
        self.watches(atom).iter().map(|watch| watch.clause)
    }

    #[inline]
    pub fn clause(&self, index: u32) -> &Clause {
        &self.form.clauses[index as usize]
    }

    /// Whether a label, given as a list and as a test, has an atom of the clause's head.
    #[inline]
    pub fn meets(&self, index: u32, label: &[Atom], has: impl Fn(Atom) -> bool) -> bool {
        let head = &self.clause(index).head;
        if head.len() <= LONG_HEAD.max(label.len()) {
            return head.iter().any(|&atom| has(atom));
        }
        let sorted = &self.long_heads[&index];
        label.iter().any(|atom| sorted.binary_search(atom).is_ok())
    }

    /// One bit, shared with few other roles; zero if no universal follows the role.
    #[inline]
    pub fn role_mask(&self, role: Role) -> u64 {
        self.role_masks[role.index()]
    }

    /// What `atom` sends along an edge with this role. [`Self::ranges`] has that for `⊤`.
    #[inline]
    pub fn sent(&self, atom: Atom, role: Role) -> impl Iterator<Item = Atom> {
        let reaches = self.traits(atom).reach & self.role_mask(role) != 0;
        let universals = if reaches {
            self.universals.row(atom.index())
        } else {
            &[]
        };
        let followed = universals.iter();
        followed.filter_map(move |&(set, filler)| self.sets_with(role).has(set).then_some(filler))
    }

    /// Each `S` and `B` with `atom ⊑ ∀S.B`. [`Self::ranges`] has those of `⊤`.
    #[inline]
    pub fn universals(&self, atom: Atom) -> &[(RoleSet, Atom)] {
        self.universals.row(atom.index())
    }

    #[inline]
    pub fn sets_with(&self, role: Role) -> Memberships<'_> {
        Memberships(&self.memberships[role.index() * self.set_words..])
    }

    /// What every edge with this role gives its target.
    #[inline]
    pub fn ranges(&self, role: Role) -> &[Atom] {
        self.ranges.row(role.index())
    }

    /// What an edge with this role from a node to itself gives the node.
    pub fn loop_triggers(&self, role: Role) -> &[Atom] {
        self.loop_triggers.row(role.index())
    }

    /// `sub ⊑* sup`
    #[inline]
    pub fn includes(&self, sub: Role, sup: Role) -> bool {
        sub == sup || self.form.hierarchy.includes(sub, sup)
    }

    /// Whether the role takes part in a disjointness or a test for `Self`.
    #[inline]
    pub fn needs_tree_shape(&self, role: Role) -> bool {
        self.needs_tree_shape.contains(role.index())
    }

    /// Whether no pair of nodes can have both roles. They may be the same role.
    pub fn are_disjoint(&self, first: Role, second: Role) -> bool {
        [(first, second), (first.inverse(), second.inverse())]
            .iter()
            .any(|(first, second)| {
                let others = self.disjointness.row(second.index());
                let places = self.disjointness.row(first.index());
                places.iter().any(|one| {
                    others
                        .iter()
                        .any(|other| one.0 == other.0 && one.1 != other.1)
                })
            })
    }

    /// A disjunct `≤n p.D` from which no rule follows, so that choosing it changes only data values.
    /// A data atom is in no other body than that of an implication, or of a clash with its complement.
    pub fn idle_limit(&self, head: &[Atom]) -> Option<(Atom, DataRestriction)> {
        head.iter().find_map(|&atom| match self.meaning(atom) {
            Meaning::Data(limit @ DataRestriction::AtMost(..))
                if self.implications(atom).is_empty() =>
            {
                Some((atom, limit))
            }
            _ => None,
        })
    }
}

/// The rows of [`Index::memberships`], and their length.
fn index_sets(form: &NormalForm) -> (Vec<u64>, usize) {
    let words = form.role_sets.len().div_ceil(64);
    let mut memberships = vec![0; form.hierarchy.role_count() * words];
    for (set, roles) in form.role_sets.iter().enumerate() {
        for role in roles.ones() {
            memberships[role * words + set / 64] |= 1 << (set % 64);
        }
    }
    (memberships, words)
}

/// Files each clause other than `A ⊑ B` under one atom.
fn watch_clauses(form: &NormalForm) -> Table<Watched> {
    let atom_count = form.meanings.len();
    let mut occurrences = vec![0u32; atom_count];
    let numbered = (0u32..).zip(&form.clauses);
    let others = Vec::from_iter(numbered.filter(|(_, clause)| clause.implication().is_none()));
    for atom in others.iter().flat_map(|(_, clause)| &clause.body) {
        occurrences[atom.index()] += 1;
    }
    // Every observed node has the observer, so it is never the rare one.
    occurrences[form.observer.index()] = u32::MAX;
    let rarity = |atom: &Atom| occurrences[atom.index()];
    let watches = Vec::from_iter(others.iter().filter_map(|&(index, clause)| {
        let body = clause.body.iter().copied();
        let watched = body.clone().min_by_key(rarity)?;
        let partner = body.filter(|&atom| atom != watched).min_by_key(rarity);
        Some((
            watched.index(),
            Watched::new(index, clause, partner.unwrap_or(watched)),
        ))
    }));
    Table::new(atom_count, &watches)
}

fn index_roles(form: &NormalForm) -> (Table<(u32, u32)>, Table<Atom>) {
    let role_count = form.hierarchy.role_count();
    let places = (0u32..)
        .zip(&form.disjoint_roles)
        .flat_map(|(list, roles)| {
            (0u32..)
                .zip(roles)
                .map(move |(place, role)| (role.index(), (list, place)))
        });
    let triggers = form
        .loop_triggers
        .iter()
        .flat_map(|&(role, atom)| [(role.index(), atom), (role.inverse().index(), atom)]);
    (
        inherited(form, role_count, places),
        inherited(form, role_count, triggers),
    )
}

/// Gives each role the entries of its super-roles.
fn inherited<T: Copy>(
    form: &NormalForm,
    role_count: usize,
    entries: impl Iterator<Item = (usize, T)>,
) -> Table<T> {
    let own = Table::new(role_count, &entries.collect::<Vec<_>>());
    let mut all = Vec::new();
    for role in 0..role_count {
        let supers = form.hierarchy.supers(Role::at(role)).iter();
        all.extend(
            supers
                .flat_map(|sup| own.row(sup.index()))
                .map(|&entry| (role, entry)),
        );
    }
    Table::new(role_count, &all)
}
