//! The settled contexts of a saturation, checked once as one graph of patterns.
//!
//! This is the only file of the checker that reads the saturation, and it reads only what that
//! claims: which contexts are settled or exact, their labels, and their links.

use rustc_hash::FxHashMap;

use super::links::is_below;
use super::{Checker, Graph, Known, Link, Node, NodeId, Target, require};
use crate::datatypes::{Ranges, Solver};
use crate::dl::{Atom, Meaning, NormalForm, Role};
use crate::monitor::{Monitor, Stop};
use crate::saturation::{Saturated, Saturation};
use crate::stats::Stats;

impl Checker {
    /// The pattern of a context that [`Self::check_saturation`] found to be a model.
    pub fn context(&self, context: Saturated) -> Option<Known> {
        self.contexts.get(context.index()).copied().flatten()
    }

    /// Checks that each settled context without `⊥` is a model, and that each exact one still is when
    /// it is observed. The saturation must have kept its links.
    pub fn check_saturation(
        &mut self,
        form: &NormalForm,
        saturation: &Saturation,
        ranges: &Ranges,
        monitor: &Monitor,
        stats: &mut Stats,
    ) -> Result<(), Stop> {
        let mut graph = Graph::default();
        let ids = Vec::from_iter(saturation.contexts().map(|context| {
            let label = || saturation.label(context);
            let is_model = saturation.is_settled(context) && !label().any(|it| it == Atom::BOTTOM);
            is_model.then(|| {
                graph.add(Node {
                    label: label().collect(),
                    ..Node::default()
                })
            })
        }));
        for (context, x) in saturation.contexts().zip(&ids) {
            let Some(x) = *x else { continue };
            for (roles, count, target) in saturation.links(context) {
                let y = ids[target.index()];
                require!(
                    y.is_some(),
                    "the settled {context:?} links to {target:?}, which is no model"
                );
                graph[x].links.extend(y.map(|y| Link {
                    roles,
                    count,
                    to: Target::Node(y),
                }));
            }
            let loops =
                saturation
                    .label(context)
                    .filter_map(|atom| match form.meanings[atom.index()] {
                        Meaning::Loop(role) => Some(Link {
                            roles: [role][..].into(),
                            count: 1,
                            to: Target::Itself,
                        }),
                        _ => None,
                    });
            graph[x].links.extend(loops);
        }
        let patterns = Vec::from_iter(graph.ids());
        self.lay_steps(form, &mut graph);

        // The context of one atom answers for that atom on its own.
        let observes = form
            .clauses
            .iter()
            .any(|it| it.body.contains(&form.observer));
        for atom in (0..form.meanings.len()).map(Atom::at) {
            let Some((context, mut x)) = saturation
                .of(atom)
                .and_then(|it| Some((it, ids[it.index()]?)))
            else {
                continue;
            };
            if observes && atom.index() < form.class_count && saturation.is_exact(context) {
                let label = [&graph[x].label[..], &[form.observer]].concat().into();
                x = graph.add(Node {
                    label,
                    ..graph[x].clone()
                });
            }
            graph.tops.push(x);
            graph.shows.push((x, atom, true));
        }

        let mut solver = Solver::new(ranges, &form.data_properties, monitor);
        let checked = self.check(form, graph, &mut solver, monitor, stats)?;
        let known = self.keep(checked, &patterns);
        self.contexts = ids.iter().map(|x| x.map(|x| known[x.0 as usize])).collect();
        stats.checked_contexts += patterns.len() as u64;
        Ok(())
    }

    /// A context may meet a goal by a step that no link stands for, to a further instance of one of
    /// its successors. This adds such a step where one fits; the check then sees it like any link.
    fn lay_steps(&self, form: &NormalForm, graph: &mut Graph) {
        let goals = FxHashMap::from_iter(form.goals.iter().map(|goal| (goal.atom, goal)));
        let allows = |from: &Node, role: Role, to: &Node| {
            let is_counted = from.label.iter().any(|atom| {
                matches!(form.meanings[atom.index()], Meaning::AtMost(it) if is_below(form, &[role], it.role))
            });
            let demands = self.universals.demands(form, &from.label, role);
            !is_counted && demands.iter().all(|atom| to.label.contains(atom))
        };
        for x in graph.ids().take_while(|_| !goals.is_empty()) {
            let near = &graph[x];
            let own = near.label.iter().filter_map(|atom| goals.get(atom));
            let open = own.filter(|goal| !goal.reached.is_some_and(|it| near.label.contains(&it)));
            let steps = Vec::from_iter(open.filter_map(|goal| {
                let fits = |&y: &NodeId| {
                    graph[y].label.contains(&goal.filler)
                        && allows(near, goal.step, &graph[y])
                        && allows(&graph[y], goal.step.inverse(), near)
                };
                let mut targets = near.links.iter().map(|link| link.to);
                let to = targets.find(|to| matches!(to, Target::Node(y) if fits(y)))?;
                Some(Link {
                    roles: [goal.step][..].into(),
                    count: 1,
                    to,
                })
            }));
            graph[x].links.extend(steps);
        }
    }
}
