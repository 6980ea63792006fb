//! A label that is known to have a model, and the conditions for hanging that model under a node.

use smallvec::SmallVec;

use crate::dl::{Atom, Bound, Index, Role};

/// How much of one `≤n R.F` a witness uses up without a predecessor.
#[derive(Clone, Debug)]
pub(crate) struct Quota {
    pub bound: Bound,
    pub used: u32,
    /// The at-least atoms that the counted successors are there for; `None` if the node counts itself.
    pub serves: Option<SmallVec<[Atom; 2]>>,
}

/// The root of a tree-shaped graph in which no rule applies, but for its missing predecessor.
#[derive(Clone, Debug, Default)]
pub(crate) struct Witness {
    /// Sorted.
    pub label: Box<[Atom]>,
    pub quotas: Box<[Quota]>,
    /// At-least atoms that its successors meet only together with the predecessor.
    pub wants: Box<[Atom]>,
}

impl Witness {
    pub fn has(&self, atom: Atom) -> bool {
        self.label.binary_search(&atom).is_ok()
    }

    /// What its universals demand of a predecessor that it reaches by the role `up`.
    pub fn demands<'a>(&'a self, rules: &'a Index, up: Role) -> impl Iterator<Item = Atom> + 'a {
        self.label
            .iter()
            .flat_map(move |&atom| rules.sent(atom, up))
    }

    /// Whether its bounds hold with a predecessor that it reaches by the roles `up`: conditions B3
    /// and B4 of Horrocks and Sattler 2001, except that the predecessor may replace successors.
    pub fn counts_allow(&self, rules: &Index, up: &[Role], has: impl Fn(Atom) -> bool) -> bool {
        let counted =
            |bound: Bound| up.iter().any(|&r| rules.includes(r, bound.role)) && has(bound.filler);
        let replaced = |&atom: &Atom| rules.bound(atom).n == 1 && counted(rules.bound(atom));
        self.wants.iter().all(|&atom| counted(rules.bound(atom)))
            && self.quotas.iter().all(|quota| {
                quota.used < quota.bound.n
                    || !counted(quota.bound)
                    || quota
                        .serves
                        .as_ref()
                        .is_some_and(|atoms| atoms.iter().all(replaced))
            })
    }
}
