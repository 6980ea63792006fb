//! Counting: the at-least and at-most atoms, which depend on where a pattern's instance hangs.
//!
//! An instance has its predecessor for a neighbour, beside what the pattern links to. If that breaks
//! `≤n R.A`, the predecessor *replaces* all the neighbours that the bound counts: the instance does
//! not have those links. A link to an element loses only its counted roles, since that element may stand
//! in for several successors and counts no instance. Every bound must hold with the neighbours that are left.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::links::{are_compatible, is_below};
use super::{Link, Node, Target, View, require};
use crate::dl::{Bound, Meaning, Role, Roles};
use crate::monitor::{Monitor, Stop};

/// An element, or all the instances that one link makes of a pattern.
pub(super) struct Instance<'a> {
    pub node: &'a Node,
    parent: Option<Parent<'a>>,
    /// The bounds whose neighbours the parent replaces.
    full: SmallVec<[Bound; 2]>,
}

struct Parent<'a> {
    node: &'a Node,
    /// The roles by which the instance sees it.
    roles: Roles,
    /// Set if it is an element to which the pattern has a link. That link and the edge up are one.
    twice: Option<Target>,
}

/// How the bounds of a node fare with its own links alone.
#[derive(Default)]
struct Tally {
    /// Each at-most bound, with how many it counts.
    limits: Vec<(Bound, u64)>,
    /// The at-least bounds that are not met.
    wants: Vec<Bound>,
}

pub(super) struct Counter<'a> {
    view: View<'a>,
    tallies: FxHashMap<Target, Tally>,
}

impl<'a> View<'a> {
    fn counts(self, bound: Bound, roles: &Roles, neighbour: &Node) -> bool {
        is_below(self.form, roles, bound.role) && neighbour.has(bound.filler)
    }

    /// How many neighbours that `bound` counts a link of `from` gives.
    fn weight(self, bound: Bound, from: &'a Node, link: &Link) -> u64 {
        let is_counted = self.counts(bound, &link.roles, self.node(from, link.to));
        if is_counted { link.count.into() } else { 0 }
    }

    fn meanings(self, node: &'a Node) -> impl Iterator<Item = Meaning> {
        (node.label.iter()).map(move |atom| self.form.meanings[atom.index()])
    }

    fn tally(self, node: &'a Node) -> Tally {
        let (mut tally, mut start) = (Tally::default(), 0);
        for meaning in self.meanings(node) {
            match meaning {
                Meaning::AtMost(bound) => {
                    let weights = node.links.iter().map(|link| self.weight(bound, node, link));
                    tally.limits.push((bound, weights.sum()));
                }
                // Links mostly come in the order of their atoms, so each search starts where the last ended.
                Meaning::AtLeast(bound) => {
                    let mut found = 0;
                    let last = (start..node.links.len()).chain(0..start).find(|&index| {
                        found += self.weight(bound, node, &node.links[index]);
                        found >= bound.n.into()
                    });
                    match last {
                        Some(index) => start = index,
                        None => tally.wants.push(bound),
                    }
                }
                _ => {}
            }
        }
        tally
    }
}

impl<'a> Instance<'a> {
    /// What it has of a link of its node, to a neighbour other than its parent.
    fn kept(&self, view: View<'a>, link: &Link) -> Option<Link> {
        if (self.parent.as_ref()).is_some_and(|it| it.twice == Some(link.to)) {
            return None;
        }
        let mut kept = link.clone();
        let is_replaced =
            |&&bound: &&Bound| link.to != Target::Itself && view.weight(bound, self.node, link) > 0;
        for bound in self.full.iter().filter(is_replaced) {
            if view.node(self.node, link.to).is_pattern() {
                return None;
            }
            (kept.roles).retain(|role| !view.form.hierarchy.includes(*role, bound.role));
        }
        (!kept.roles.is_empty()).then_some(kept)
    }

    /// The links that it has, each after its place among those of its node.
    pub fn links(&self, view: View<'a>) -> Vec<(usize, Link)> {
        let links = self.node.links.iter().enumerate();
        Vec::from_iter(links.filter_map(|(index, link)| Some((index, self.kept(view, link)?))))
    }

    /// The roles by which it sees its parent.
    pub fn roles_up(&self) -> &[Role] {
        self.parent.as_ref().map_or(&[], |parent| &parent.roles)
    }

    /// Whether one of its at-most bounds counts its parent.
    pub fn limits_parent(&self, view: View<'a>) -> bool {
        let mut meanings = view.meanings(self.node);
        meanings.any(|it| matches!(it, Meaning::AtMost(bound) if self.counts_parent(view, bound)))
    }

    fn counts_parent(&self, view: View, bound: Bound) -> bool {
        (self.parent.as_ref()).is_some_and(|parent| view.counts(bound, &parent.roles, parent.node))
    }

    fn count(&self, view: View<'a>, bound: Bound) -> u64 {
        let links = self
            .node
            .links
            .iter()
            .filter_map(|link| self.kept(view, link));
        let own: u64 = links.map(|link| view.weight(bound, self.node, &link)).sum();
        own + u64::from(self.counts_parent(view, bound))
    }
}

impl<'a> Counter<'a> {
    pub fn new(view: View<'a>) -> Self {
        Self {
            view,
            tallies: FxHashMap::default(),
        }
    }

    /// An element, or the instance of a pattern that has no predecessor.
    pub fn alone(&self, node: &'a Node) -> Instance<'a> {
        Instance {
            node,
            parent: None,
            full: SmallVec::new(),
        }
    }

    /// The instances that a link makes. It must lead from `above`, which is `id`, to a pattern.
    pub fn below(&mut self, id: Target, above: &'a Node, link: &Link) -> Instance<'a> {
        let (view, node) = (self.view, self.view.node(above, link.to));
        let mut parent = Parent {
            node: above,
            roles: link.roles_back(),
            twice: None,
        };
        let links = node.links.iter().take_while(|_| !above.is_pattern());
        let mut to_parent = links.filter(|own| own.to == id);
        for again in to_parent.clone() {
            parent.roles.extend_from_slice(&again.roles);
            parent.twice = Some(id);
        }
        let again = to_parent.next();
        let is_full = |&&(bound, used): &&(Bound, u64)| {
            let others = used - again.map_or(0, |again| view.weight(bound, node, again));
            view.counts(bound, &parent.roles, above) && others >= bound.n.into()
        };
        let limits = self.tally(link.to, node).limits.iter();
        Instance {
            node,
            full: limits.filter(is_full).map(|limit| limit.0).collect(),
            parent: Some(parent),
        }
    }

    fn tally(&mut self, id: Target, node: &'a Node) -> &Tally {
        let view = self.view;
        self.tallies.entry(id).or_insert_with(|| view.tally(node))
    }

    pub fn check(&mut self, monitor: &Monitor) -> Result<(), Stop> {
        let (view, graph) = (self.view, self.view.graph);
        let elements = graph.ids().filter(|&x| !graph[x].is_pattern());
        for x in elements.chain(graph.tops.iter().copied()) {
            self.check_bounds(Target::Node(x), &self.alone(&graph[x]))?;
        }
        for x in graph.ids() {
            monitor.check()?;
            let (near, id) = (&graph[x], Target::Node(x));
            for link in near.links.iter().filter(|link| link.to != Target::Itself) {
                let (far, to) = (view.node(near, link.to), link.to);
                if far.is_pattern() {
                    let instance = self.below(id, near, link);
                    self.check_bounds(to, &instance)?;
                } else if near.is_pattern() {
                    // A pattern may have any number of instances, and the element sees them all.
                    let back = link.roles_back();
                    let mut limits = self.tally(to, far).limits.iter();
                    let is_counted = limits.any(|limit| view.counts(limit.0, &back, near));
                    require!(!is_counted, "{to:?} counts the instances of {x:?}");
                }
            }
        }
        Ok(())
    }

    /// ≥n R.A(x)  ⇒  x has n R-neighbours with A, and ≤n R.A(x)  ⇒  it has no more than n
    fn check_bounds(&mut self, id: Target, instance: &Instance<'a>) -> Result<(), Stop> {
        let view = self.view;
        let is_doubled = instance
            .parent
            .as_ref()
            .is_some_and(|it| it.twice.is_some());
        if is_doubled {
            let is_allowed = are_compatible(view.form, instance.roles_up());
            require!(is_allowed, "disjoint roles join {id:?} and its predecessor");
        }
        let bounds: Vec<Meaning> = if is_doubled || !instance.full.is_empty() {
            view.meanings(instance.node).collect()
        } else {
            // It has all its links, and its parent fills no bound. What held without it still holds.
            let Tally { limits, wants } = self.tally(id, instance.node);
            let broken = limits.iter().filter(|(bound, used)| *used > bound.n.into());
            let broken = broken.map(|limit| Meaning::AtMost(limit.0));
            broken
                .chain(wants.iter().copied().map(Meaning::AtLeast))
                .collect()
        };
        for meaning in bounds {
            let holds = match meaning {
                Meaning::AtLeast(bound) => instance.count(view, bound) >= bound.n.into(),
                Meaning::AtMost(bound) => instance.count(view, bound) <= bound.n.into(),
                _ => true,
            };
            require!(holds, "{id:?} breaks {meaning:?}");
        }
        Ok(())
    }
}
