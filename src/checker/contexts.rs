//! The models of a saturation, as graphs of patterns.
//!
//! This is the only file of the checker that reads the saturation, and it reads only what that
//! claims: which contexts have a model or are exact, and the label and successors of each node of
//! such a model. It knows nothing of hypotheses or choices. The models of single atoms are checked
//! at the start, and any other when a graph first uses it.

use rustc_hash::FxHashMap;

use super::links::is_below;
use super::{Checker, Graph, Known, Link, Node, NodeId, Target, require};
use crate::datatypes::{Ranges, Solver};
use crate::dl::{Atom, Index, Meaning, NormalForm, Role};
use crate::monitor::{Monitor, Stop};
use crate::saturation::{Saturated, Saturation};
use crate::stats::Stats;

/// Models of the saturation that have yet to be checked, with all such that they reach.
pub(crate) struct Claims<'a> {
    form: &'a NormalForm,
    graph: Graph,
    /// Those of the graph's first nodes, in order.
    models: Vec<Saturated>,
    nodes: FxHashMap<Saturated, NodeId>,
}

impl Checker {
    /// The pattern of a model that has passed [`Self::check_claims`].
    pub fn context(&self, model: Saturated) -> Option<Known> {
        self.contexts.read().get(&model).copied()
    }

    /// Checks what the saturation answers for each atom on its own: that it has a model, that this
    /// is still one when it is observed, and that some model lacks each class that is ruled out.
    /// This must come before any other check.
    pub fn check_saturation(
        &self,
        rules: &Index,
        saturation: &Saturation,
        ranges: &Ranges,
        monitor: &Monitor,
        stats: &mut Stats,
    ) -> Result<(), Stop> {
        let form = &rules.form;
        let atoms = (0..form.meanings.len()).map(Atom::at);
        let contexts = atoms.filter_map(|atom| Some((atom, saturation.of(atom)?)));
        let models = contexts.clone().filter_map(|it| saturation.model(it.1));
        let mut claims = self.claims(rules, saturation, models)?;
        let observes = (form.clauses.iter()).any(|it| it.body.contains(&form.observer));
        let is_class = |atom: &&Atom| atom.index() < form.class_count;
        for (atom, context) in contexts {
            let certain = saturation.witness(context);
            let Some(model) = saturation.model(context) else {
                let answers = saturation.is_settled(context) || saturation.is_exact(rules, context);
                require!(
                    !answers || certain.has(Atom::BOTTOM),
                    "{atom:?} is settled without a model"
                );
                continue;
            };
            let (graph, root) = (&mut claims.graph, claims.nodes[&model]);
            let is_observed = is_class(&&atom) && saturation.observed_model(context).is_some();
            let show = |graph: &mut Graph, label: Option<Box<[Atom]>>| {
                let observer = (observes && is_observed).then_some(form.observer);
                let mut x = root;
                if label.is_some() || observer.is_some() {
                    let mut node = graph[root].clone();
                    let label = label.unwrap_or(node.label);
                    node.label = label.into_iter().chain(observer).collect();
                    x = graph.add(node);
                }
                graph.tops.push(x);
                graph.shows.push((x, atom, true));
                x
            };
            show(graph, None);
            let possible = saturation.possible_classes(rules, context);
            let possible = possible.map(Vec::from_iter);
            let classes = saturation.witness(model).label.iter().filter(is_class);
            let is_ruled_out = |class: &&Atom| {
                !certain.has(**class) && possible.as_ref().is_some_and(|it| !it.contains(class))
            };
            for &class in classes.filter(is_ruled_out) {
                let x = show(graph, Some(saturation.label_without(model, class)));
                graph.shows.push((x, class, false));
            }
        }
        let mut solver = Solver::new(ranges, &form.data_properties, monitor);
        self.check_claims(claims, &mut solver, monitor, stats)
    }

    /// Spells out these models, as far as they have not been checked.
    pub fn claims<'a>(
        &self,
        rules: &'a Index,
        saturation: &Saturation,
        roots: impl Iterator<Item = Saturated>,
    ) -> Result<Claims<'a>, Stop> {
        let (form, checked) = (&rules.form, self.contexts.read());
        let (mut graph, mut models, mut nodes) =
            (Graph::default(), Vec::new(), FxHashMap::default());
        let mut target = |model: Saturated, models: &mut Vec<Saturated>| {
            let known = checked.get(&model).map(|&known| Target::Known(known));
            known.unwrap_or_else(|| {
                Target::Node(*nodes.entry(model).or_insert_with(|| {
                    models.push(model);
                    NodeId(models.len() as u32 - 1)
                }))
            })
        };
        roots.for_each(|root| _ = target(root, &mut models));
        while let Some(&model) = models.get(graph.nodes.len()) {
            let (label, mut links) = (saturation.witness(model).label.clone(), Vec::new());
            for (roles, count, far) in saturation.successors(rules, model) {
                require!(far.is_some(), "a successor of {model:?} has no model");
                let to = far.map(|far| target(far, &mut models));
                links.extend(to.map(|to| Link { roles, count, to }));
            }
            links.extend(
                label
                    .iter()
                    .filter_map(|it| match form.meanings[it.index()] {
                        Meaning::Loop(role) => Some(Link {
                            roles: [role][..].into(),
                            count: 1,
                            to: Target::Itself,
                        }),
                        _ => None,
                    }),
            );
            graph.add(Node {
                label,
                links,
                ..Node::default()
            });
        }
        self.lay_steps(form, &mut graph);
        Ok(Claims {
            form,
            graph,
            models,
            nodes,
        })
    }

    /// Checks the models, and keeps them for [`Self::context`].
    pub fn check_claims(
        &self,
        claims: Claims,
        solver: &mut Solver,
        monitor: &Monitor,
        stats: &mut Stats,
    ) -> Result<(), Stop> {
        if claims.models.is_empty() {
            return Ok(());
        }
        let patterns = Vec::from_iter(claims.graph.ids().take(claims.models.len()));
        let checked = self.check(claims.form, claims.graph, solver, monitor, stats)?;
        let known = self.keep(checked, &patterns);
        stats.checked_contexts += patterns.len() as u64;
        (self.contexts.write()).extend(claims.models.into_iter().zip(known));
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
                let fits = |far: &Node| {
                    far.label.contains(&goal.filler)
                        && allows(near, goal.step, far)
                        && allows(far, goal.step.inverse(), near)
                };
                let to = near.links.iter().map(|link| link.to).find(|&to| match to {
                    Target::Itself => false,
                    Target::Node(y) => fits(&graph[y]),
                    Target::Known(known) => fits(self.library.node(known)),
                })?;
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
