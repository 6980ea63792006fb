//! The classes `F` with `A ⊑ ∃R.F`, read off the contexts by running the automaton of `R` on them.
//!
//! The contexts give two trees for `A`. The *lower* one has only what certainly follows, so it maps
//! into every model of `A`. The *upper* one has every choice and every guest, so some model of `A`
//! maps into it, leaving out no class and no edge. The `F` lie between what the automaton finds in
//! the one and in the other.
//!
//! A path may go down an edge and come up again, so the search first finds, for each context and
//! state, the states in which a path can return to the node. After that it need only go down.

mod backwards;
mod trees;

use std::sync::Arc;

use fixedbitset::FixedBitSet;

pub(crate) use self::backwards::Backwards;
use self::trees::Tree;
pub(crate) use self::trees::Trees;
use super::Saturated;
use super::network::{ContextId, EdgeId};
use crate::dl::{Automaton, Class, Role};

/// A set of states.
type States = u32;

impl Trees {
    /// `None` if the automaton is too large.
    pub fn paths(self: &Arc<Self>, automaton: &Automaton) -> Option<Paths> {
        let size = automaton.states.len();
        if size > States::BITS as usize {
            return None;
        }
        let moves = |roles: &[Role]| {
            let states = automaton.states.iter().map(|state| {
                let steps = state.steps.iter();
                let taken = steps.filter(|step| roles.iter().any(|it| step.1.contains(it.index())));
                taken.fold(0, |all, step| all | 1 << step.0)
            });
            Moves(states.collect())
        };
        let (edges, mut paths) = (&self.saturation.edges, Paths::new(self, automaton));
        paths.moves = Vec::from_iter((0..self.edges.len()).map(|edge| {
            let both = |edge| [moves(&edges.roles(edge)), moves(&edges.roles_up(edge))];
            let both = self.edges.contains(edge).then(|| both(edge as EdgeId));
            both.filter(|both| both.iter().any(|it| it.after(!0) != 0))
        }));
        let (lower, upper) = rayon::join(
            || paths.find_returns(&self.lower),
            || paths.find_returns(&self.upper),
        );
        paths.returns = [lower, upper];
        Some(paths)
    }
}

/// By state, where a step along one edge leads.
struct Moves(Box<[States]>);

impl Moves {
    fn after(&self, states: States) -> States {
        union(&self.0, states)
    }
}

fn union(by_state: &[States], mut states: States) -> States {
    let mut all = 0;
    while let Some(next) = by_state.get(states.trailing_zeros() as usize) {
        (all, states) = (all | next, states & (states - 1));
    }
    all
}

/// The runs of one automaton on the trees.
pub(crate) struct Paths {
    trees: Arc<Trees>,
    size: usize,
    accepting: States,
    /// By edge, down and up it, if some state goes along it.
    moves: Vec<Option<[Moves; 2]>>,
    /// For the lower and the upper tree, by context and state: the states in which a path can be at
    /// the same node, without going above it.
    returns: [Vec<States>; 2],
}

/// Where the accepted paths from a root end.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Ends {
    /// Sorted.
    pub classes: Vec<Class>,
    pub has_root: bool,
}

/// One thread's marks. Invariant: between searches there are none.
#[derive(Default)]
pub(crate) struct Marks {
    /// By context.
    states: Vec<States>,
    /// The contexts with any.
    reached: Vec<ContextId>,
    classes: FixedBitSet,
}

impl Marks {
    fn clear(&mut self) {
        (self.reached.drain(..)).for_each(|id| self.states[id as usize] = 0);
    }
}

impl Paths {
    fn new(trees: &Arc<Trees>, automaton: &Automaton) -> Self {
        let states = automaton.states.iter().enumerate();
        Self {
            trees: Arc::clone(trees),
            size: automaton.states.len(),
            accepting: states.fold(0, |all, it| all | States::from(it.1.accepting) << it.0),
            moves: Vec::new(),
            returns: Default::default(),
        }
    }

    fn along(&self, edge: EdgeId) -> Option<&[Moves; 2]> {
        self.moves[edge as usize].as_ref()
    }

    /// The least table that is closed under loops, and under going down an edge, returning to the
    /// node there, and coming up.
    fn find_returns(&self, tree: &Tree) -> Vec<States> {
        let (count, size) = (tree.loops.rows(), self.size);
        let mut returns = Vec::from_iter((0..count * size).map(|at| 1 << (at % size)));
        let can_return = |both: &&[Moves; 2]| both.iter().all(|it| it.after(!0) != 0);
        let (mut trips, mut loops) = (Vec::new(), Vec::new());
        for id in 0..count {
            for &(edge, target) in tree.successors.row(id) {
                let moves = self.along(edge).filter(can_return);
                trips.extend(moves.map(|moves| (id, target as usize, moves)));
            }
            let moves = tree.loops.row(id).iter().flat_map(|it| self.along(it.0));
            loops.extend(moves.map(|[down, _]| (id, down)));
        }
        // By context, the last round in which its row grew. A step is tried again only after that.
        let (mut grown, mut round, mut last) = (vec![0u32; count], 0, 0);
        while last == round {
            round += 1;
            for &(id, target, [down, up]) in &trips {
                if grown[id].max(grown[target]) + 1 < round {
                    continue;
                }
                for at in id * size..(id + 1) * size {
                    let below = union(&returns[target * size..][..size], down.after(returns[at]));
                    let new = up.after(below) & !returns[at];
                    if new != 0 {
                        (returns[at], grown[id], last) = (returns[at] | new, round, round);
                    }
                }
            }
            for &(id, moves) in &loops {
                for states in &mut returns[id * size..][..size] {
                    let new = moves.after(*states) & !*states;
                    if new != 0 {
                        (*states, grown[id], last) = (*states | new, round, round);
                    }
                }
            }
        }
        returns
    }

    /// The ends in a context's lower tree, and in its upper one if they differ. `None` if it has no
    /// upper tree that shows all classes.
    pub fn ends(&self, root: Saturated, marks: &mut Marks) -> Option<(Ends, Option<Ends>)> {
        self.trees.saturation.model(root)?;
        let upper = self.search(&self.trees.upper, &self.returns[1], root.0, marks);
        let (trees, reached) = (&self.trees, || marks.reached.iter().map(|&id| id as usize));
        let hides = |id| trees.hides_class.contains(id) && marks.states[id] & self.accepting != 0;
        let (hides, is_doubtful) = (
            reached().any(hides),
            reached().any(|id| trees.is_doubtful.contains(id)),
        );
        marks.clear();
        if hides {
            return None;
        }
        let lower = is_doubtful.then(|| self.search(&trees.lower, &self.returns[0], root.0, marks));
        marks.clear();
        Some(match lower {
            Some(lower) if lower != upper => (lower, Some(upper)),
            _ => (upper, None),
        })
    }

    /// Leaves the states in which each context was reached in `marks`.
    fn search(&self, tree: &Tree, returns: &[States], root: ContextId, marks: &mut Marks) -> Ends {
        let staying =
            |id: ContextId, it| union(&returns[id as usize * self.size..][..self.size], it);
        let mut ends = Ends {
            classes: Vec::new(),
            has_root: staying(root, 1) & self.accepting != 0,
        };
        marks.states.resize(tree.classes.rows(), 0);
        let mut pending = vec![(root, 1)];
        while let Some((id, states)) = pending.pop() {
            let known = &mut marks.states[id as usize];
            // What it has is closed under staying.
            if states & !*known == 0 {
                continue;
            }
            marks.reached.extend((*known == 0).then_some(id));
            let (old, new) = (*known, staying(id, states) & !*known);
            *known |= new;
            if new & self.accepting != 0 && old & self.accepting == 0 {
                for &class in tree.classes.row(id as usize) {
                    if !marks.classes.contains(class.index()) {
                        marks.classes.grow_and_insert(class.index());
                        ends.classes.push(class);
                    }
                }
            }
            for &(edge, target) in tree.successors.row(id as usize) {
                let next = self.along(edge).map_or(0, |[down, _]| down.after(new));
                pending.extend((next != 0).then_some((target, next)));
            }
        }
        (ends.classes.iter()).for_each(|class| marks.classes.remove(class.index()));
        ends.classes.sort_unstable();
        ends
    }
}
