//! A model that has passed the check, spelt out for people to read.
//!
//! It is the finite model that `folding` makes, where that is small enough. Otherwise it is the
//! graph as seen from one individual, with each pattern shown once for each link that makes it.

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::axioms::{Axioms, MAX_ELEMENTS};
use super::folding::{Finite, fold};
use super::instances::Counter;
use super::{Target, View};
use crate::dl::{
    Atom, Class, Extensions, Individual, KnowledgeBase, NormalForm, Role, RoleHierarchy,
};
use crate::monitor::Stop;

/// How much of a model an exhibit or a counterexample holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// All of it: a finite model, once the links are added that the property axioms imply.
    Finite,
    /// It never ends: a loop of links that each lead to a fresh copy.
    Infinite,
    /// A part of it, around the element in question.
    Excerpt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    pub role: Role,
    /// It leads to a fresh copy of `to` and of all below it.
    pub is_copy: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Exhibit {
    /// By element.
    pub classes: Vec<Vec<Class>>,
    pub edges: Vec<Edge>,
    /// By individual, its element if that is shown.
    pub individuals: Vec<Option<usize>>,
    pub extent: Extent,
}

/// Keeps the last model of the ABox that the checker passed.
#[derive(Debug)]
pub(crate) struct Exhibitor {
    focus: Individual,
    /// By role of the knowledge base. A closure has no edges of its own.
    is_shown: Vec<bool>,
    /// A jump stands for a path that no graph holds.
    has_jumps: bool,
    pub last: Mutex<Option<Exhibit>>,
}

fn classes(form: &NormalForm, label: &[Atom]) -> Vec<Class> {
    let atoms = label.iter().filter(|atom| atom.index() < form.class_count);
    atoms.map(|atom| Class(atom.0)).collect()
}

impl Exhibitor {
    pub fn new(kb: &KnowledgeBase, focus: Individual) -> Self {
        let hierarchy = RoleHierarchy::new(kb.role_count, &kb.axioms);
        let extensions = Extensions::new(kb, &hierarchy);
        let is_shown = |role| extensions.step_of(Role::at(role), &hierarchy).is_none();
        let mut definitions = extensions.definitions.iter();
        Self {
            focus,
            is_shown: (0..kb.role_count).map(is_shown).collect(),
            has_jumps: definitions.any(|it| it.jump_roles.len() + it.jump_chains.len() > 0),
            last: Mutex::default(),
        }
    }

    /// An edge of a closure, or of a role that the rewriting made, is one of its least super-roles.
    fn shown(&self, form: &NormalForm, edges: impl Iterator<Item = Edge>) -> Vec<Edge> {
        let (hierarchy, mut shown) = (&form.hierarchy, Vec::new());
        let is_shown = |role: &Role| self.is_shown.get(role.index()) == Some(&true);
        for edge in edges {
            let supers = hierarchy.supers(edge.role).iter().copied().filter(is_shown);
            let is_above =
                |it, other| hierarchy.includes(other, it) && !hierarchy.includes(it, other);
            let least = supers.clone().filter(|&it| match is_shown(&edge.role) {
                true => it == edge.role,
                false => !supers.clone().any(|other| is_above(it, other)),
            });
            shown.extend(least.map(|role| Edge { role, ..edge }));
        }
        shown
    }

    /// The graph must have passed the check. A finite model is held to the axioms themselves too.
    pub(super) fn keep<'a>(
        &self,
        view: View<'a>,
        counter: &mut Counter<'a>,
        axioms: Option<&Axioms>,
    ) -> Result<(), Stop> {
        if view.graph.individuals.is_empty() {
            return Ok(());
        }
        match fold(view, counter, MAX_ELEMENTS) {
            Some(finite) => {
                let defined = axioms.map(|it| it.check(view.form, &finite)).transpose()?;
                self.keep_finite(view.form, &finite, defined.as_deref());
            }
            None => self.keep_unfolded(view, counter, MAX_ELEMENTS),
        }
        Ok(())
    }

    /// `defined` has the members of the lazily defined classes, if the axioms were evaluated.
    fn keep_finite(&self, form: &NormalForm, finite: &Finite, defined: Option<&[(Class, usize)]>) {
        let mut classes = Vec::from_iter(finite.labels.iter().map(|it| classes(form, it)));
        for &(class, x) in defined.unwrap_or_default() {
            classes[x].push(class);
        }
        for own in &mut classes {
            own.sort_unstable();
            own.dedup();
        }
        let edges = finite.edges.iter().map(|&(from, role, to)| Edge {
            from,
            to,
            role,
            is_copy: false,
        });
        let is_whole = (defined.is_some() || form.lazy_definitions.is_empty())
            && form.wide_unions.is_empty()
            && !self.has_jumps;
        *self.last.lock() = Some(Exhibit {
            classes,
            edges: self.shown(form, edges),
            individuals: finite.individuals.iter().copied().map(Some).collect(),
            extent: if is_whole {
                Extent::Finite
            } else {
                Extent::Excerpt
            },
        });
    }

    /// The first `limit` elements around the focus.
    fn keep_unfolded<'a>(&self, view: View<'a>, counter: &mut Counter<'a>, limit: usize) {
        let start = view.graph.individuals[self.focus.index()];
        let mut made = vec![(Target::Node(start), counter.alone(&view.graph[start]), 0)];
        // An element is known by itself, and an instance by the link that makes it.
        let mut numbers = FxHashMap::from_iter([((Target::Node(start), None), 0)]);
        let (mut labels, mut edges, mut has_loop) = (Vec::new(), Vec::new(), false);
        while let Some((id, instance, _)) = made.get(labels.len()) {
            let (from, id, node) = (labels.len(), *id, instance.node);
            labels.push(classes(view.form, &node.label));
            for &(index, ref link) in &instance.links(view) {
                let far = view.node(node, link.to);
                for copy in 0..link.count.min(limit as u32) {
                    let (key, instance) = match link.to {
                        Target::Itself => ((id, None), None),
                        _ if far.is_pattern() => (
                            (id, Some((index, copy))),
                            Some(counter.below(id, node, link)),
                        ),
                        _ => ((link.to, None), None),
                    };
                    let is_own = instance.as_ref().is_some_and(|it| it.limits_parent(view));
                    let (to, is_copy) = match numbers.get(&key) {
                        _ if link.to == Target::Itself => (from, false),
                        Some(&to) => (to, instance.is_some()),
                        None if made.len() == limit => continue,
                        None => {
                            made.push((link.to, instance.unwrap_or(counter.alone(far)), from));
                            (*numbers.entry(key).or_insert(made.len() - 1), false)
                        }
                    };
                    let mut above =
                        std::iter::successors(Some(from), |&x| (x > 0).then(|| made[x].2));
                    has_loop |= is_copy && is_own && above.any(|x| x == to);
                    edges.extend(link.roles.iter().map(|&role| Edge {
                        from,
                        to,
                        role,
                        is_copy,
                    }));
                }
            }
        }
        let individuals = view.graph.individuals.iter();
        let individuals = individuals.map(|&x| numbers.get(&(Target::Node(x), None)).copied());
        *self.last.lock() = Some(Exhibit {
            classes: labels,
            edges: self.shown(view.form, edges.into_iter()),
            individuals: individuals.collect(),
            extent: if has_loop {
                Extent::Infinite
            } else {
                Extent::Excerpt
            },
        });
    }
}
