//! DL-safe rules: the instances that the individuals break, as sequents.
//!
//! No proposition can state a value that a rule computes, so such a head is passed over. Whether a
//! model needs it is left to the checker.

use rustc_hash::FxHashMap;

use super::constraints::Constraints;
use super::element::Element;
use super::propositions::{Place, Proposition, Sequent};
use crate::datatypes::Evaluator;
use crate::dl::{Atom, Consequence, DataRange, HornRule, Individual, Premise, Relation};
use crate::monitor::{Interrupted, Monitor};

/// The tuples of a relation with their propositions, under each choice of known terms.
type Tuples = FxHashMap<[Option<u32>; 2], Vec<([u32; 2], Proposition)>>;

/// Bindings, and the propositions that give them.
#[derive(Clone)]
struct Row(Vec<Option<u32>>, Vec<Proposition>);

fn place(term: u32) -> Place {
    Place::of(Individual(term))
}

/// `B1(x̄)`, …, `Bn(x̄)`  ⇒  `H(x̄)`, or two are the same that the body needs to be different
pub(super) fn faults(
    elements: &[Element],
    holds: impl Fn(Proposition) -> bool,
    constraints: &Constraints,
    monitor: &Monitor,
) -> Result<Vec<Sequent>, Interrupted> {
    let program = &constraints.theory.form.swrl;
    let relations = Vec::from_iter(
        program
            .relations
            .iter()
            .map(|it| tuples(it, elements, constraints)),
    );
    let mut broken = Vec::new();
    for rule in &program.rules {
        for Row(bindings, body) in filtered(rule, matches(rule, &relations, monitor)?, constraints)
        {
            let at = |variable: usize| place(bindings[variable].unwrap_or_default());
            let are_one = |x, y| at(x) == at(y) || holds(Proposition::same(at(x), at(y)));
            if rule.different.iter().any(|&[x, y]| are_one(x, y)) {
                continue;
            }
            for consequence in &rule.head {
                let mut sequent = Sequent::default();
                match *consequence {
                    Consequence::Atom(Atom::BOTTOM, _) => {}
                    Consequence::Atom(atom, x) => sequent.allow(Proposition::Has(at(x), atom)),
                    Consequence::Edge(role, x, y) => {
                        sequent.allow(Proposition::edge(at(x), role, at(y)))
                    }
                    Consequence::Goal(ref goals, x, y) => match goals.get(at(y).index()) {
                        Some(&goal) => sequent.allow(Proposition::Has(at(x), goal)),
                        // It is the same as an individual of the knowledge base, which has its own match.
                        None => continue,
                    },
                    Consequence::Same(x, y) if !are_one(x, y) => {
                        sequent.allow(Proposition::same(at(x), at(y)))
                    }
                    Consequence::Different(x, y) if at(x) == at(y) => {}
                    Consequence::Different(x, y) if are_one(x, y) => {
                        sequent.require(Proposition::same(at(x), at(y)))
                    }
                    Consequence::Same(..) | Consequence::Different(..) | Consequence::Value(..) => {
                        continue;
                    }
                }
                if !sequent.head.iter().any(|&it| holds(it)) {
                    body.iter().for_each(|&it| sequent.require(it));
                    (rule.different.iter())
                        .for_each(|&[x, y]| sequent.allow(Proposition::same(at(x), at(y))));
                    broken.push(sequent);
                }
            }
        }
    }
    Ok(broken)
}

fn tuples(relation: &Relation, elements: &[Element], constraints: &Constraints) -> Tuples {
    let mut tuples = Tuples::default();
    let mut add = |terms @ [x, y]: [u32; 2], proposition| {
        for known in [
            [None, None],
            [Some(x), None],
            [None, Some(y)],
            [Some(x), Some(y)],
        ] {
            tuples.entry(known).or_default().push((terms, proposition));
        }
    };
    let marks: FxHashMap<Atom, u32> = match relation {
        &Relation::Atom(atom) => [(atom, 0)].into_iter().collect(),
        Relation::Marks(atoms) | Relation::Values(_, atoms) => atoms.iter().copied().collect(),
        Relation::Edges(_) => FxHashMap::default(),
    };
    for (x, element) in (0u32..).zip(elements) {
        for &atom in &element.label {
            marks
                .get(&atom)
                .inspect(|&&term| add([x, term], Proposition::Has(place(x), atom)));
        }
        if let &Relation::Edges(read) = relation {
            for (&to, roles) in &element.edges {
                let role = constraints.theory.below(roles, read);
                role.inspect(|&role| {
                    add(
                        [x, to.index() as u32],
                        Proposition::edge(place(x), role, to),
                    )
                });
            }
        }
    }
    tuples
}

/// Joins the premises, those with a bound variable first.
fn matches(
    rule: &HornRule,
    relations: &[Tuples],
    monitor: &Monitor,
) -> Result<Vec<Row>, Interrupted> {
    let mut rows = vec![Row(vec![None; rule.variable_count], Vec::new())];
    let mut premises = rule.premises.clone();
    while let Some(Row(bindings, _)) = rows.first() {
        let is_bound = |variable: usize| bindings[variable].is_some();
        premises.sort_by_key(|it| {
            (
                is_bound(it.first) || it.second.is_some_and(is_bound),
                it.second.is_none_or(is_bound),
            )
        });
        let Some(Premise {
            relation,
            first,
            second,
        }) = premises.pop()
        else {
            break;
        };
        for row in std::mem::take(&mut rows) {
            monitor.check()?;
            let fitting =
                relations[relation as usize].get(&[row.0[first], second.and_then(|it| row.0[it])]);
            for &([x, y], proposition) in fitting
                .into_iter()
                .flatten()
                .filter(|it| second != Some(first) || it.0[0] == it.0[1])
            {
                let mut row = row.clone();
                row.0[first] = Some(x);
                second.inspect(|&second| row.0[second] = Some(y));
                row.1.push(proposition);
                rows.push(row);
            }
        }
    }
    Ok(rows)
}

/// The rows that are known to pass the filters.
fn filtered(rule: &HornRule, mut rows: Vec<Row>, constraints: &Constraints) -> Vec<Row> {
    let (mut evaluator, mut ranges) = (Evaluator::default(), constraints.ranges.clone());
    for filter in &rule.filters {
        for row in std::mem::take(&mut rows) {
            let solutions = evaluator.apply(&mut ranges, filter, |it| {
                DataRange(row.0[it].unwrap_or_default())
            });
            for solution in solutions.into_iter().flatten() {
                let mut row = row.clone();
                solution
                    .iter()
                    .for_each(|&(variable, value)| row.0[variable] = Some(value.0));
                rows.push(row);
            }
        }
    }
    rows
}
