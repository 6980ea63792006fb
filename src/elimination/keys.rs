//! Keys: individuals that share a value of each property of one are the same.
//!
//! Only the values that an individual is known to have are compared. Whether it can take the rest so
//! that they coincide with no other's is left to the checker.

use rustc_hash::FxHashMap;

use super::constraints::Constraints;
use super::element::Element;
use super::propositions::{Place, Proposition, Sequent};
use crate::dl::{DataRestriction, Individual, Key, Meaning};

/// For one individual and one property of a key: each value, and the propositions that give it.
type Values = FxHashMap<usize, Vec<Proposition>>;

/// `K(x)`, `K(y)`, and `x` and `y` share a value of each property of `K`  ⇒  `x = y`
pub(super) fn faults(elements: &[Element], constraints: &Constraints) -> Vec<Sequent> {
    let mut broken = Vec::new();
    for key in &constraints.theory.form.keys {
        let places = (0..elements.len()).map(|index| Place::of(Individual::at(index)));
        let bearers = places.filter(|place| elements[place.index()].has(key.atom));
        let rows = Vec::from_iter(bearers.map(|it| (it, values(key, it, elements, constraints))));
        // The earlier rows, by their values for the first property.
        let mut earlier: FxHashMap<Option<usize>, Vec<usize>> = FxHashMap::default();
        for (index, (place, own)) in rows.iter().enumerate() {
            let firsts = own.first().map(|it| it.keys().copied().map(Some).collect());
            for first in firsts.unwrap_or_else(|| vec![None]) {
                let earlier = earlier.entry(first).or_default();
                broken.extend(earlier.iter().find_map(|&row| {
                    let (other, theirs) = &rows[row];
                    let is_new = !elements[place.index()].same.contains(other);
                    let mut body = is_new.then(|| shared(own, theirs))??;
                    body.extend([place, other].map(|&it| Proposition::Has(it, key.atom)));
                    Some(Sequent::new(body, [Proposition::same(*place, *other)]))
                }));
                earlier.push(index);
            }
        }
    }
    broken
}

/// Why two rows share a value of each property, if they do.
fn shared(own: &[Values], theirs: &[Values]) -> Option<Vec<Proposition>> {
    let mut reasons = Vec::new();
    for (own, theirs) in own.iter().zip(theirs) {
        let value = own.keys().find(|value| theirs.contains_key(value))?;
        reasons.extend(own[value].iter().chain(&theirs[value]));
    }
    Some(reasons)
}

fn values(key: &Key, place: Place, elements: &[Element], constraints: &Constraints) -> Vec<Values> {
    let (element, theory) = (&elements[place.index()], &constraints.theory);
    let has = |atom| vec![Proposition::Has(place, atom)];
    let literals = key.data_properties.iter().map(|&keyed| {
        Values::from_iter(
            element
                .label
                .iter()
                .filter_map(|&atom| match theory.meaning(atom) {
                    Meaning::Data(DataRestriction::AtLeast(_, property, value))
                        if constraints.ranges.is_literal(value)
                            && theory.form.data_properties.includes(property, keyed) =>
                    {
                        Some((value.index(), has(atom)))
                    }
                    _ => None,
                }),
        )
    });
    let neighbours = key.roles.iter().map(|&keyed| {
        let named = (element.edges.iter()).filter(|(to, _)| elements[to.index()].has(key.named));
        Values::from_iter(named.filter_map(|(&to, roles)| {
            let edge = Proposition::edge(place, theory.below(roles, keyed)?, to);
            Some((to.index(), vec![edge, Proposition::Has(to, key.named)]))
        }))
    });
    let markers = key.markers.iter().map(|markers| {
        let own = (element.label.iter()).filter(|atom| markers.binary_search(atom).is_ok());
        Values::from_iter(own.map(|&atom| (atom.index(), has(atom))))
    });
    literals.chain(neighbours).chain(markers).collect()
}
