//! Guessing the paths for all links of closures at once.
//!
//! Where a step is counted, the paths of different links must share their steps: in a list they are
//! all parts of one line. The search lays each path alone, and finds that out by trial and error. So
//! when it is slow or fails, a second one starts from a *layout*: steps among the individuals and some
//! fresh roots, along which every link has its path. A model found from there is a model. A clash
//! proves nothing, and nothing in that graph is certain.
//!
//! ```text
//! links    a ⇢ b, a ⇢ c, c ⇢ d
//! trees    a → ○ → b    c → ○ → d        line    a → ○ → b → ○ → c → ○ → d
//!              ↳ ○ → c
//! ```
//!
//! Both keep the individuals apart and add no step between two of them, so that one model refutes many
//! possible links. Trees add no pair of the closure either. A line puts the individual of the test as
//! early or as late as it can be, which leaves out every pair that it need not be in.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Clash, Graph};
use super::knowledge::Knowledge;
use super::node::NodeId;
use super::search::{Outcome, Tableau};
use crate::dl::{Atom, Goal, Labels, Meaning, NormalForm, Role, Test};
use crate::monitor::{Monitor, Stop};
use crate::stats::Stats;

/// A layout is not laid if its paths have more steps than this together. Each takes four facts.
const MAX_STEPS: usize = 2_000_000;
/// The search from a layout may poll its relief this often, and as often again for each ten nodes. A
/// layout that fits needs a few polls for each node.
const POLLS: u32 = 200;

#[derive(Clone, Copy)]
struct Layout {
    /// A step gets trees, unless it is limited to one at either end of a link.
    has_trees: bool,
    /// A line has a fresh root wherever no step is asserted.
    has_gaps: bool,
    is_late: bool,
}

const fn layout(has_trees: bool, has_gaps: bool, is_late: bool) -> Layout {
    Layout {
        has_trees,
        has_gaps,
        is_late,
    }
}

/// In the order in which they are tried.
const LAYOUTS: [Layout; 5] = [
    layout(true, true, false),
    layout(true, true, true),
    layout(false, true, false),
    layout(false, false, false),
    layout(false, false, true),
];

/// A root with a goal whose filler is a nominal.
#[derive(Clone, Copy)]
struct Trip {
    near: NodeId,
    goal: Goal,
    far: NodeId,
}

/// The search for a model from each layout in turn. It can be taken up again after an interruption.
#[derive(Default)]
pub(crate) struct Routes {
    tried: usize,
    pub stats: Stats,
}

impl Routes {
    /// Whether some goal is to reach an individual.
    pub fn can_help(form: &NormalForm) -> bool {
        let mut fillers = form.goals.iter().map(|it| form.meanings[it.filler.index()]);
        fillers.any(|filler| matches!(filler, Meaning::Nominal(_)))
    }

    /// `None` proves nothing.
    pub fn resume(
        &mut self,
        knowledge: &Knowledge,
        test: Test,
        monitor: &Monitor,
    ) -> Result<Option<Labels>, Stop> {
        let is_of_use = test.involves_abox(&knowledge.rules.form);
        while let Some(&layout) = LAYOUTS.get(self.tried).filter(|_| is_of_use) {
            let mut tableau = Tableau::new(knowledge, monitor, Graph::default());
            let found = tableau.search_from(layout, test);
            self.stats.layouts += 1;
            self.stats.combine(&tableau.stats);
            match found {
                Ok(None) | Err(Stop::Undecided(_)) => self.tried += 1,
                found => return found,
            }
        }
        Ok(None)
    }
}

impl Tableau<'_> {
    fn search_from(&mut self, layout: Layout, test: Test) -> Result<Option<Labels>, Stop> {
        let Ok(Some(subject)) = self.lay_out(layout, test) else {
            return Ok(None);
        };
        let mut assumptions = self.observations(test.observed.is_some());
        assumptions.extend(test.literals().map(|(atom, holds)| (subject, atom, holds)));
        let mut polls = POLLS.saturating_mul(1 + self.graph.node_count() / 10);
        let mut relief = |_| {
            polls =
                (polls.checked_sub(1)).ok_or_else(|| Stop::undecided("the layout does not fit"))?;
            Ok(())
        };
        if self.search(Ok(()), &assumptions, &mut relief)? != Outcome::Model {
            return Ok(None);
        }
        let label = |x: NodeId| {
            let mut atoms = self.graph[self.graph.canonical(x)].atoms.to_vec();
            atoms.sort_unstable();
            atoms
        };
        let individuals = (0..self.graph.individual_count as u32).map(NodeId);
        Ok(Some(Labels {
            element: label(subject),
            individuals: individuals.map(label).collect(),
        }))
    }

    /// Fills an empty graph, and gives the node of the test; `None` if there is no path to lay.
    fn lay_out(&mut self, layout: Layout, test: Test) -> Result<Option<NodeId>, Clash> {
        self.load_abox(test.observed.is_some(), None)?;
        self.avoid(test.observed.unwrap_or_default());
        let subject = match test.individual {
            Some(individual) => self.graph.canonical(NodeId(individual.0)),
            None if test.literals().next().is_some() => self.add_root()?,
            None => NodeId(0),
        };
        for (atom, holds) in test.literals() {
            self.graph.add_literal(subject, atom, holds, &[])?;
        }
        self.calculus().propagate()?;
        let (mut paths, mut room) = (Vec::new(), MAX_STEPS);
        for (step, links) in self.links() {
            let is_single = |x, role| {
                let mut bounds = self.graph.bounds_on(&self.knowledge.rules, x, role);
                bounds.any(|it| it.n == 1 && it.filler == Atom::TOP)
            };
            let forks = |it: &Trip| {
                !is_single(it.near, it.goal.step) && !is_single(it.far, it.goal.step.inverse())
            };
            let laid = match layout.has_trees && links.iter().all(forks) {
                true => self.trees(&links, &mut room)?,
                false => self.lines(step, &links, layout, subject, &mut room)?,
            };
            paths.extend(links.iter().map(|link| link.goal).zip(laid));
        }
        if paths.is_empty() || room == 0 {
            return Ok(None);
        }
        for (goal, path) in paths {
            self.lay_path(goal, &path)?;
        }
        Ok(Some(subject))
    }

    fn add_root(&mut self) -> Result<NodeId, Clash> {
        let root = self.graph.add_node(None, &[]);
        self.graph[root].is_root = true;
        self.calculus().wake(root, 0)?;
        Ok(root)
    }

    /// The links that have no path yet, by the property of their step. Those of one root are together.
    fn links(&self) -> BTreeMap<Role, Vec<Trip>> {
        let (rules, graph, mut links) = (
            &self.knowledge.rules,
            &self.graph,
            BTreeMap::<_, Vec<_>>::new(),
        );
        for near in (0..graph.node_count())
            .map(NodeId)
            .filter(|&x| graph[x].is_alive())
        {
            for &atom in &graph[near].atoms {
                if let Some(goal) = rules.goals.of(atom).map(|goal| rules.form.goals[goal])
                    && let Meaning::Nominal(far) = rules.meaning(goal.filler)
                    && !goal.reached.is_some_and(|reached| graph[near].has(reached))
                {
                    let far = graph.canonical(NodeId(far.0));
                    (links.entry(goal.step.forward()).or_default()).push(Trip { near, goal, far });
                }
            }
        }
        links
    }

    /// Each root gets one step to a row of fresh roots, of which each has a step to one far end.
    fn trees(&mut self, links: &[Trip], room: &mut usize) -> Result<Vec<Vec<NodeId>>, Clash> {
        let (mut paths, mut rows) = (Vec::new(), FxHashMap::default());
        for &Trip { near, goal, far } in links {
            let (row, last) = (rows.entry((near, goal.step))).or_insert_with(|| (vec![near], None));
            let root = self.add_root()?;
            row.push(root);
            // Under a limit, the search would as soon merge the two ways of a fork as anything else.
            if let Some(sibling) = last.replace(far) {
                let tag = self.graph.fresh_tag();
                self.graph.add_tag(root, tag, &[])?;
                self.graph.add_tag(sibling, tag, &[])?;
            }
            *room = room.saturating_sub(row.len());
            paths.extend((*room > 0).then(|| [&row[..], &[far]].concat()));
        }
        Ok(paths)
    }

    /// The roots that links or steps connect go on one line, in an order that the links allow. If there
    /// is none, a path that would have to go back goes round from the end to the start.
    fn lines(
        &mut self,
        step: Role,
        links: &[Trip],
        layout: Layout,
        subject: NodeId,
        room: &mut usize,
    ) -> Result<Vec<Vec<NodeId>>, Clash> {
        let ends = |it: &Trip| {
            if it.goal.step == step {
                [it.near, it.far]
            } else {
                [it.far, it.near]
            }
        };
        let (runs, run_of) = self.runs(step, links.iter().flat_map(ends));
        let pairs = links.iter().map(|link| ends(link).map(|x| run_of[&x]));
        let first = run_of.get(&self.graph.canonical(subject)).copied();
        let (mut lines, mut places) = (Vec::new(), FxHashMap::default());
        for order in orders(runs.len(), pairs, first, layout.is_late) {
            let mut line = Vec::new();
            for run in order {
                places.extend(
                    (runs[run].iter().zip(line.len()..)).map(|(&x, at)| (x, (lines.len(), at))),
                );
                line.extend(&runs[run]);
                if layout.has_gaps {
                    line.push(self.add_root()?);
                }
            }
            lines.push(line);
        }
        let paths = links.iter().map_while(|link| {
            let [(line, from), (_, to)] = ends(link).map(|x| places[&x]);
            let line = &lines[line];
            let to = if from < to { to } else { to + line.len() };
            *room = room.saturating_sub(to - from);
            let mut path =
                (*room > 0).then(|| Vec::from_iter((from..=to).map(|at| line[at % line.len()])))?;
            if link.goal.step != step {
                path.reverse();
            }
            Some(path)
        });
        Ok(paths.collect())
    }

    /// The longest runs of steps through these roots, no two with a root in common, and each root's run.
    fn runs(
        &self,
        step: Role,
        roots: impl Iterator<Item = NodeId>,
    ) -> (Vec<Vec<NodeId>>, FxHashMap<NodeId, usize>) {
        let (mut runs, mut run_of) = (Vec::new(), FxHashMap::default());
        for root in roots {
            if run_of.contains_key(&root) {
                continue;
            }
            run_of.insert(root, runs.len());
            let mut run = vec![root];
            for role in [step.inverse(), step] {
                run.reverse();
                while let Some(edge) = run.last().and_then(|&last| {
                    let mut steps = self.graph.edges(last);
                    steps.find(|it| {
                        self.knowledge.rules.includes(it.role, role) && !run_of.contains_key(&it.to)
                    })
                }) {
                    run_of.insert(edge.to, runs.len());
                    run.push(edge.to);
                }
            }
            runs.push(run);
        }
        (runs, run_of)
    }

    /// Makes the choices by which the goal is put off along the path, and met by its last step.
    fn lay_path(&mut self, goal: Goal, path: &[NodeId]) -> Result<(), Clash> {
        let head = &self.knowledge.rules.form.clauses[goal.clause].head;
        for (index, pair) in path.windows(2).enumerate() {
            let is_last = index + 2 == path.len();
            self.graph.add_atom(pair[0], goal.atom, &[])?;
            self.graph
                .add_atom(pair[0], head[usize::from(!is_last)], &[])?;
            let role = if is_last { goal.step } else { goal.onward };
            self.graph.add_edge(pair[0], role, pair[1], &[]);
        }
        Ok(())
    }
}

/// For each connected part of a graph on `count` vertices, a topological order, as far as cycles allow.
/// Only what must precedes `first`; or with `is_late`, only what must follows it.
fn orders(
    count: usize,
    edges: impl Iterator<Item = [usize; 2]>,
    first: Option<usize>,
    is_late: bool,
) -> Vec<Vec<usize>> {
    let (mut before, mut around) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for [from, to] in edges {
        let [from, to] = if is_late { [to, from] } else { [from, to] };
        before[to].push(from);
        around[to].push(from);
        around[from].push(to);
    }
    let (mut connected, mut placed) = (FxHashSet::default(), FxHashSet::default());
    let parts = first.into_iter().chain(0..count).map(|start| {
        let mut part = post_order([start], &around, &mut connected);
        // The start is last.
        part.reverse();
        let mut order = post_order(part, &before, &mut placed);
        if is_late {
            order.reverse();
        }
        order
    });
    parts.filter(|order| !order.is_empty()).collect()
}

/// The vertices not seen yet that these lead to, each after those that it leads to.
fn post_order(
    starts: impl IntoIterator<Item = usize>,
    next: &[Vec<usize>],
    seen: &mut FxHashSet<usize>,
) -> Vec<usize> {
    let mut order = Vec::new();
    for start in starts {
        let mut stack = Vec::from_iter(seen.insert(start).then(|| (start, next[start].iter())));
        while let Some((vertex, rest)) = stack.last_mut() {
            match rest.find(|&&it| seen.insert(it)) {
                Some(&further) => stack.push((further, next[further].iter())),
                None => {
                    order.push(*vertex);
                    stack.pop();
                }
            }
        }
    }
    order
}
