//! The constraints that name individuals: assertions, nominals and keys.

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::Data;
use super::links::is_below;
use super::{NodeId, Target, View, require};
use crate::datatypes::Solver;
use crate::dl::{DataRestriction, Individual, Key, Meaning};
use crate::monitor::Stop;

pub(super) fn check(view: View, data: &Data, solver: &mut Solver) -> Result<(), Stop> {
    let View { form, graph, .. } = view;
    // {o}(x)  ⇒  x = o
    for x in graph.ids() {
        for atom in &graph[x].label {
            if let Meaning::Nominal(name) = form.meanings[atom.index()] {
                let is_named = graph.individuals.get(name.index()) == Some(&x);
                require!(
                    is_named,
                    "{x:?} has the nominal of {name:?}, which it is not"
                );
            }
        }
    }
    if !graph.individuals.is_empty() {
        check_assertions(view)?;
    }
    (form.keys.iter()).try_for_each(|key| check_key(view, key, data, solver))
}

fn check_assertions(view: View) -> Result<(), Stop> {
    let (View { form, graph, .. }, assertions) = (view, &view.form.assertions);
    let are_elements = graph.individuals.iter().all(|&x| !graph[x].is_pattern());
    let are_all = graph.individuals.len() == assertions.individual_count;
    require!(are_elements && are_all, "an individual has no element");
    let element = |name: Individual| graph.individuals[name.index()];
    for &(name, atom) in &assertions.instances {
        require!(graph[element(name)].has(atom), "{name:?} lacks {atom:?}");
    }
    let links = graph
        .ids()
        .flat_map(|x| graph[x].links.iter().map(move |link| (x, link)));
    let roles = FxHashMap::from_iter(links.map(|(x, link)| ((x, link.to), &link.roles)));
    for &(from, role, to) in &assertions.links {
        let (x, y) = (element(from), element(to));
        let target = if x == y {
            Target::Itself
        } else {
            Target::Node(y)
        };
        let is_there = (roles.get(&(x, target))).is_some_and(|roles| is_below(form, roles, role));
        require!(
            is_there,
            "no edge of {role:?} leads from {from:?} to {to:?}"
        );
    }
    for &(one, other) in &assertions.same {
        require!(element(one) == element(other), "{one:?} is not {other:?}");
    }
    for group in &assertions.different {
        let elements = FxHashSet::from_iter(group.iter().map(|&name| element(name)));
        require!(
            elements.len() == group.len(),
            "different individuals are one element"
        );
    }
    Ok(())
}

/// K(x), K(y), and x and y share a value of each property of K  ⇒  x = y
///
/// Only the data values that a node is known to have are compared. The solver confirms that it can
/// take the rest from regions so large that no other node need have them.
fn check_key(view: View, key: &Key, data: &Data, solver: &mut Solver) -> Result<(), Stop> {
    let View { form, graph, .. } = view;
    let properties = &form.data_properties;
    let is_keyed = |property| form.keys.iter().any(|key| key.covers(properties, property));
    // For each node that the key applies to, its values for each property.
    let mut rows: Vec<(NodeId, Vec<Vec<u32>>)> = Vec::new();
    for x in graph.ids().filter(|&x| graph[x].has(key.atom)) {
        let (node, restrictions) = (&graph[x], data.get(&x).map_or(&[][..], Vec::as_slice));
        require!(!node.is_pattern(), "a key applies to the pattern {x:?}");
        if !key.data_properties.is_empty() {
            let open = solver.choice(restrictions, is_keyed, properties.plenty, |_| false)?;
            require!(
                open.is_none(),
                "{x:?} has yet to choose a scarce value for a key"
            );
        }
        let literals = key.data_properties.iter().map(|&keyed| {
            Vec::from_iter(
                restrictions
                    .iter()
                    .filter_map(|&restriction| match restriction {
                        DataRestriction::AtLeast(_, property, value) => {
                            let is_value = solver.ranges().is_literal(value);
                            (is_value && properties.includes(property, keyed)).then_some(value.0)
                        }
                        DataRestriction::AtMost(..) => None,
                    }),
            )
        });
        let neighbours = key.roles.iter().map(|&role| {
            let links = node
                .links
                .iter()
                .filter(|link| is_below(form, &link.roles, role));
            let ends = links.filter_map(|link| match link.to {
                Target::Itself => Some(x),
                Target::Node(y) => Some(y),
                Target::Known(_) => None,
            });
            Vec::from_iter(ends.filter(|&y| graph[y].has(key.named)).map(|y| y.0))
        });
        let markers = key.markers.iter().map(|markers| {
            let atoms = node
                .label
                .iter()
                .filter(|atom| markers.binary_search(atom).is_ok());
            Vec::from_iter(atoms.map(|atom| atom.0))
        });
        rows.push((x, literals.chain(neighbours).chain(markers).collect()));
    }
    // The sets of two or more rows that agree on the properties so far.
    let mut groups = FxHashSet::from_iter([Vec::from_iter(0..rows.len())]);
    groups.retain(|group| group.len() > 1);
    for column in 0..rows.first().map_or(0, |row| row.1.len()) {
        let mut parts: FxHashMap<(usize, u32), Vec<usize>> = FxHashMap::default();
        for (number, group) in groups.iter().enumerate() {
            for &row in group {
                for &value in &rows[row].1[column] {
                    let part = parts.entry((number, value)).or_default();
                    part.extend((part.last() != Some(&row)).then_some(row));
                }
            }
        }
        groups = parts.into_values().filter(|part| part.len() > 1).collect();
    }
    let alike = groups
        .iter()
        .next()
        .map(|group| [rows[group[0]].0, rows[group[1]].0]);
    require!(alike.is_none(), "{alike:?} have the same key");
    Ok(())
}
