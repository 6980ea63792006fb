//! The constraints of DL-safe rules.
//!
//! Each relation is read off the finished graph as a whole, and each body is evaluated from nothing, one
//! premise after another over all bindings at once. That shares only the built-ins with the tableau,
//! which matches one new fact at a time.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::Data;
use super::links::is_below;
use super::{NodeId, Target, View, require};
use crate::datatypes::{Evaluator, Solver};
use crate::dl::{
    Atom, Consequence, DataProperty, DataRange, DataRestriction, HornRule, Premise, Relation, Role,
};
use crate::monitor::{Monitor, Stop};

/// Pairs of a node and a term. A relation of nodes alone has 0 for the term.
type Pairs = FxHashSet<[u32; 2]>;
/// By variable, what it is bound to.
type Row = Vec<u32>;

struct Model<'a> {
    view: View<'a>,
    /// The elements that individuals name.
    elements: FxHashSet<NodeId>,
}

/// Every binding of a rule's body in the graph must make its head true.
pub(super) fn check(
    view: View,
    data: &Data,
    solver: &mut Solver,
    monitor: &Monitor,
) -> Result<(), Stop> {
    let program = &view.form.swrl;
    if program.is_empty() || view.graph.individuals.is_empty() {
        return Ok(());
    }
    let model = Model {
        view,
        elements: view.graph.individuals.iter().copied().collect(),
    };
    model.check_values(data, solver)?;
    let relations = Vec::from_iter(program.relations.iter().map(|it| model.relation(it)));
    let mut evaluator = Evaluator::default();
    for rule in &program.rules {
        let mut rows = bindings(rule, &relations, monitor)?;
        rows.retain(|row| rule.different.iter().all(|&[x, y]| row[x] != row[y]));
        for filter in &rule.filters {
            for row in std::mem::take(&mut rows) {
                let solutions =
                    evaluator.apply(solver.ranges_mut(), filter, |it| DataRange(row[it]));
                for solution in
                    solutions.map_err(|why| Stop::Unverified(format!("a built-in {why}")))?
                {
                    let mut row = row.clone();
                    solution
                        .iter()
                        .for_each(|&(variable, value)| row[variable] = value.0);
                    rows.push(row);
                }
            }
        }
        for consequence in rule.head.iter().take_while(|_| !rows.is_empty()) {
            let holds = model.test(consequence);
            let broken = rows.iter().find(|row| !holds(row));
            require!(broken.is_none(), "{broken:?} breaks `{}`", rule.source.text);
        }
    }
    Ok(())
}

/// The bindings under which all the premises hold. Those that share most with the earlier ones go first.
fn bindings(rule: &HornRule, relations: &[Pairs], monitor: &Monitor) -> Result<Vec<Row>, Stop> {
    let (mut rows, mut is_bound) = (
        vec![vec![0; rule.variable_count]],
        vec![false; rule.variable_count],
    );
    let mut premises = rule.premises.clone();
    loop {
        monitor.check()?;
        premises.sort_by_key(|it| {
            let (first, second) = (is_bound[it.first], it.second.map(|it| is_bound[it]));
            (
                first && second != Some(false),
                first,
                second == Some(true),
                Reverse(relations[it.relation as usize].len()),
            )
        });
        let Some(Premise {
            relation,
            first,
            second,
        }) = premises.pop().filter(|_| !rows.is_empty())
        else {
            return Ok(rows);
        };
        let variables = [Some(first), second];
        let known = variables.map(|variable| variable.filter(|&it| is_bound[it]));
        let mut by_known = FxHashMap::<[Option<u32>; 2], Vec<[u32; 2]>>::default();
        for &pair in relations[relation as usize]
            .iter()
            .filter(|it| second != Some(first) || it[0] == it[1])
        {
            by_known
                .entry([0, 1].map(|at| known[at].map(|_| pair[at])))
                .or_default()
                .push(pair);
        }
        for row in std::mem::take(&mut rows) {
            for pair in by_known
                .get(&known.map(|it| Some(row[it?])))
                .into_iter()
                .flatten()
            {
                let mut row = row.clone();
                variables
                    .iter()
                    .flatten()
                    .zip(pair)
                    .for_each(|(&it, &term)| row[it] = term);
                rows.push(row);
            }
        }
        variables
            .iter()
            .flatten()
            .for_each(|&it| is_bound[it] = true);
    }
}

impl<'a> Model<'a> {
    /// The values that an element has beside those of its label.
    fn values(&self, x: NodeId) -> impl Iterator<Item = (DataProperty, DataRange)> + use<'a> {
        self.view.graph[x]
            .values
            .iter()
            .filter_map(|restriction| match *restriction {
                DataRestriction::AtLeast(_, property, value) => Some((property, value)),
                DataRestriction::AtMost(..) => None,
            })
    }

    /// Such a value has triggered the tests that it passes, and a watched element needs no others.
    fn check_values(&self, data: &Data, solver: &mut Solver) -> Result<(), Stop> {
        let (form, program) = (self.view.form, &self.view.form.swrl);
        for &x in &self.elements {
            let node = &self.view.graph[x];
            for (property, value) in self.values(x) {
                let passed = program.range_tests.iter().filter(|&&(tested, range, _)| {
                    form.data_properties.includes(property, tested)
                        && solver.ranges().contains(range, value)
                });
                let mut atoms = passed
                    .map(|test| &test.2)
                    .chain(program.literals.get(&(property, value)));
                require!(
                    atoms.all(|&atom| node.has(atom)),
                    "{x:?} lacks an atom for {value:?}"
                );
            }
            for watch in program.watches.iter().filter(|watch| node.has(watch.atom)) {
                let restrictions = data.get(&x).map_or(&[][..], Vec::as_slice);
                let further = solver.further_value(restrictions, watch.property, 0)?;
                require!(
                    further.is_none(),
                    "`{}` cannot see a value of {x:?}",
                    watch.rule.text
                );
            }
        }
        Ok(())
    }

    fn relation(&self, relation: &Relation) -> Pairs {
        match relation {
            &Relation::Atom(atom) => self.marked(&[(atom, 0)]),
            &Relation::Edges(role) => self.edges(role),
            Relation::Marks(atoms) => self.marked(atoms),
            Relation::Values(property, atoms) => &self.marked(atoms) | &self.found(*property),
        }
    }

    fn marked(&self, atoms: &[(Atom, u32)]) -> Pairs {
        let terms = &FxHashMap::from_iter(atoms.iter().copied());
        let pairs = |&x: &NodeId| {
            (self.view.graph[x].label.iter()).filter_map(move |atom| Some([x.0, *terms.get(atom)?]))
        };
        self.elements.iter().flat_map(pairs).collect()
    }

    fn edges(&self, role: Role) -> Pairs {
        let mut pairs = Pairs::default();
        for &x in &self.elements {
            for link in self.view.graph[x]
                .links
                .iter()
                .filter(|it| is_below(self.view.form, &it.roles, role))
            {
                pairs.extend(match link.to {
                    Target::Itself => Some([x.0, x.0]),
                    Target::Node(y) if self.elements.contains(&y) => Some([x.0, y.0]),
                    _ => None,
                });
            }
        }
        pairs
    }

    fn found(&self, property: DataProperty) -> Pairs {
        let properties = &self.view.form.data_properties;
        let pairs = |&x: &NodeId| {
            let own = self
                .values(x)
                .filter(move |it| properties.includes(it.0, property));
            own.map(move |(_, value)| [x.0, value.0])
        };
        self.elements.iter().flat_map(pairs).collect()
    }

    /// Whether a consequence holds under some bindings.
    fn test(&self, consequence: &'a Consequence) -> Box<dyn Fn(&Row) -> bool + 'a> {
        let graph = self.view.graph;
        let among = |pairs: Pairs, x: usize, y: usize| {
            Box::new(move |row: &Row| pairs.contains(&[row[x], row[y]]))
        };
        match *consequence {
            Consequence::Atom(atom, x) => Box::new(move |row| graph[NodeId(row[x])].has(atom)),
            Consequence::Edge(role, x, y) => among(self.edges(role), x, y),
            Consequence::Goal(ref goals, x, y) => {
                let ends = goals
                    .iter()
                    .zip(&graph.individuals)
                    .map(|(&goal, end)| (goal, end.0));
                among(self.marked(&Vec::from_iter(ends)), x, y)
            }
            Consequence::Value(property, x, value) => among(self.found(property), x, value),
            Consequence::Same(x, y) => Box::new(move |row| row[x] == row[y]),
            Consequence::Different(x, y) => Box::new(move |row| row[x] != row[y]),
        }
    }
}
