//! The lower and the upper tree of each context, as rows of classes, successors and loops.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use crate::dl::{Atom, Class, Index, Meaning, Role, Table};
use crate::saturation::network::{ContextId, EdgeId};
use crate::saturation::{BATCH, Saturated, Saturation};

/// By context, what its nodes have in one of the trees.
#[derive(Default)]
pub(super) struct Tree {
    pub(super) classes: Table<Class>,
    pub(super) successors: Table<(EdgeId, ContextId)>,
    pub(super) loops: Table<Role>,
}

/// The trees of all contexts.
pub(crate) struct Trees {
    pub(super) saturation: Arc<Saturation>,
    pub(super) lower: Tree,
    pub(super) upper: Tree,
    /// Those that either has, loops included.
    pub(super) edges: FixedBitSet,
    /// The contexts whose rows differ between the two.
    pub(super) is_doubtful: FixedBitSet,
    /// Those whose nodes may be in a lazily defined class without having its atom.
    pub(super) hides_class: FixedBitSet,
}

impl Tree {
    fn push(
        &mut self,
        rules: &Index,
        label: &[Atom],
        links: impl Iterator<Item = (EdgeId, ContextId)>,
    ) {
        let classes = label.iter().take_while(|&&atom| rules.is_class(atom));
        let meaningful = label.iter().filter(|&&it| rules.traits(it).has_meaning);
        let loops = meaningful.filter_map(|&atom| match rules.meaning(atom) {
            Meaning::Loop(role) => Some([role, role.inverse()]),
            _ => None,
        });
        self.classes
            .extend_by_row(classes.map(|atom| Class(atom.0)));
        self.successors.extend_by_row(links);
        self.loops.extend_by_row(loops.flatten());
    }

    fn rows(&self, id: usize) -> (&[Class], &[(EdgeId, ContextId)], &[Role]) {
        (
            self.classes.row(id),
            self.successors.row(id),
            self.loops.row(id),
        )
    }

    fn concat(parts: Vec<Self>) -> Self {
        let parts = parts
            .into_iter()
            .map(|it| (it.classes, it.successors, it.loops));
        let (classes, successors, loops): (Vec<_>, Vec<_>, Vec<_>) = parts.collect();
        Self {
            classes: Table::concat(&classes),
            successors: Table::concat(&successors),
            loops: Table::concat(&loops),
        }
    }
}

impl Saturation {
    /// Adds the label and the links that a context had before any choice.
    fn push_lower(&self, rules: &Index, id: usize, tree: &mut Tree) {
        let (label, successors) = (&self.witnesses[id].label, self.frames[id].successors.iter());
        match &self.certain_links {
            None => tree.push(rules, label, successors.map(|it| (it.edge, it.target))),
            Some(all) if id < all.rows() => tree.push(rules, label, all.row(id).iter().copied()),
            // It was made after a choice, so no lower tree has it.
            Some(_) => tree.push(rules, &[], std::iter::empty()),
        }
    }

    /// Adds a context's model with all its guests. Says whether it breaks one of the `observed` clauses.
    fn push_upper(&self, rules: &Index, id: usize, observed: &[u32], tree: &mut Tree) -> bool {
        // No path in an upper tree leads to a context that is no model.
        let Some(model) = self.model(Saturated(id as u32)) else {
            tree.push(rules, &[], std::iter::empty());
            return false;
        };
        let (model, frame) = (self.witness(model), &self.frames[id]);
        let companions = frame.companions.iter().map(|it| &it.1);
        let mut guests = frame.admitted.iter().chain(companions);
        let is_plain = observed.is_empty() && !guests.any(|&it| rules.is_class(it));
        let with_guests = (!is_plain).then(|| frame.with_guests(&model.label, &frame.admitted));
        let label = with_guests.as_ref().unwrap_or(&model.label);
        let links = frame.successors.iter().map(|it| (it.edge, it.target));
        tree.push(rules, label, links);
        let has = |it: &Atom| *it == rules.form.observer || label.binary_search(it).is_ok();
        observed.iter().any(|&clause| {
            rules.clause(clause).body.iter().all(has)
                && !rules.meets(clause, &model.label, |atom| model.has(atom))
        })
    }
}

impl Trees {
    /// `wanted` are the classes that will be asked for.
    pub fn new(rules: &Index, saturation: &Arc<Saturation>, wanted: &FixedBitSet) -> Self {
        let mut lazy = rules.form.lazy_definitions.iter();
        let observes = rules.observes && lazy.any(|it| wanted.contains(it.0.index()));
        let clauses = (0..).zip(&rules.form.clauses);
        let observed = clauses.filter(|it| observes && it.1.body.contains(&rules.form.observer));
        let observed = Vec::from_iter(observed.map(|it| it.0));
        let ids = (0..saturation.frames.len()).into_par_iter();
        let (ids, start) = (ids.with_min_len(BATCH), <(Tree, Tree, Vec<usize>)>::default);
        let parts = ids.fold(start, |(mut lower, mut upper, mut hiding), id| {
            saturation.push_lower(rules, id, &mut lower);
            let hides_class = saturation.push_upper(rules, id, &observed, &mut upper);
            hiding.extend(hides_class.then_some(id));
            (lower, upper, hiding)
        });
        let parts: Vec<_> = parts.collect();
        let (lower, upper, hiding): (Vec<_>, Vec<_>, Vec<_>) = parts.into_iter().collect();
        let (lower, upper) = rayon::join(|| Tree::concat(lower), || Tree::concat(upper));
        let ids = 0..saturation.frames.len();
        let rows = ids.clone().flat_map(|id| [lower.rows(id), upper.rows(id)]);
        let edges = rows.flat_map(|(_, successors, loops)| {
            let loops = loops.iter().map(|role| role.index());
            successors.iter().map(|it| it.0 as usize).chain(loops)
        });
        let edges = edges.collect();
        let is_doubtful = ids.filter(|&id| lower.rows(id) != upper.rows(id)).collect();
        let hides_class = hiding.into_iter().flatten().collect();
        Self {
            saturation: Arc::clone(saturation),
            lower,
            upper,
            edges,
            is_doubtful,
            hides_class,
        }
    }
}
