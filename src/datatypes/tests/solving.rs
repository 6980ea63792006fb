//! Counting with large numbers, the top and bottom properties, and datatypes outside the map.

use super::DataRestriction::{AtLeast, AtMost};
use super::Facet::*;
use super::*;

const ALL: DataRange = DataRange::ALL;

#[test]
fn large_numbers_are_counted_not_enumerated() {
    let mut bench = Bench::default();
    let (int, short) = (bench.range("int", &[]), bench.range("short", &[]));
    let n = 1_000_000_000;
    assert!(
        bench
            .conflict(&[AtLeast(n, P, int), AtMost(n, P, ALL)])
            .is_none()
    );
    let clash = [AtLeast(n, P, int), AtMost(n - 1, P, ALL)];
    assert_eq!(
        bench
            .conflict(&[clash[0], AtLeast(1, Q, int), AtMost(5, P, short), clash[1]])
            .unwrap(),
        clash
    );
    assert!(
        bench
            .conflict(&[AtLeast(n, P, int), AtMost(n - 65_536, P, !short)])
            .is_none()
    );
    assert!(
        bench
            .conflict(&[AtLeast(n, P, int), AtMost(n - 65_537, P, !short)])
            .is_some()
    );
}

#[test]
fn pigeonholes_need_no_search() {
    let mut bench = Bench::default();
    let properties: Box<[_]> = (2..43).map(DataProperty).collect();
    bench.axioms.push(Axiom::DisjointData(properties.clone()));
    for (holes, possible) in [("40", false), ("41", true)] {
        let range = bench.range("positiveInteger", &[(MaxInclusive, holes)]);
        let pigeons: Vec<_> = properties.iter().map(|&p| AtLeast(1, p, range)).collect();
        assert_eq!(bench.conflict(&pigeons).is_none(), possible);
    }
}

#[test]
fn half_a_value_is_no_solution() {
    // Each two of three regions hold exactly n values together, so each holds n / 2.
    let mut bench = Bench::default();
    let regions = ["string", "integer", "double"].map(|name| bench.range(name, &[]));
    let pairs = [0, 1, 2].map(|i| bench.ranges.union([regions[i], regions[(i + 1) % 3]]));
    for n in [1, 2, 1_000_001, 1_000_002] {
        let exactly = pairs.map(|pair| [AtLeast(n, P, pair), AtMost(n, P, pair)]);
        assert_eq!(bench.conflict(exactly.as_flattened()).is_none(), n % 2 == 0);
    }
}

#[test]
fn many_properties_share_the_value_of_a_functional_one() {
    let mut bench = Bench::default();
    let mut restrictions = vec![AtMost(1, P, ALL)];
    for index in 3..60 {
        let property = DataProperty(index);
        bench.axioms.push(Axiom::SubData(property, P));
        let range = bench.range("integer", &[(MinInclusive, &index.to_string())]);
        restrictions.extend([AtLeast(1, property, range), AtMost(1, property, ALL)]);
    }
    assert!(bench.conflict(&restrictions).is_none());
    restrictions.push(AtLeast(1, P, bench.value("58", "integer")));
    assert_eq!(bench.conflict(&restrictions).unwrap().len(), 3);
}

#[test]
fn the_top_property_has_every_value_and_the_bottom_none() {
    let mut bench = Bench::default();
    let boolean = bench.range("boolean", &[]);
    let top = DataProperty::TOP;
    assert!(
        bench
            .conflict(&[AtLeast(2, top, boolean), AtMost(2, top, boolean)])
            .is_none()
    );
    assert!(bench.conflict(&[AtLeast(3, top, boolean)]).is_some());
    assert!(bench.conflict(&[AtMost(1, top, boolean)]).is_some());
    bench.axioms.push(Axiom::SubData(P, DataProperty::BOTTOM));
    bench.axioms.push(Axiom::DisjointData([Q, top].into()));
    assert!(bench.conflict(&[AtLeast(1, P, ALL)]).is_some());
    assert!(bench.conflict(&[AtLeast(1, Q, ALL)]).is_some());
    assert!(
        bench
            .conflict(&[AtLeast(1, DataProperty(4), ALL)])
            .is_none()
    );
}

#[test]
fn only_what_holds_of_every_datatype_holds_outside_the_map() {
    let mut bench = Bench::default();
    bench.axioms.push(Axiom::DisjointData([P, Q].into()));
    let (date, integer) = (bench.range("day", &[]), bench.range("integer", &[]));
    let (day, other) = (
        bench.value("2020-01-01", "day"),
        bench.value("2020-01-02", "day"),
    );
    let recent = bench.range("day", &[(MinInclusive, "2000-01-01")]);
    for (restrictions, possible) in [
        (&[AtLeast(1, P, day), AtMost(0, P, date)][..], false),
        (&[AtLeast(1, P, day), AtMost(0, P, day)], false),
        (&[AtLeast(1, P, day), AtLeast(1, Q, day)], false),
        (&[AtLeast(2, P, day)], false),
        (&[AtLeast(1, P, recent), AtMost(0, P, date)], false),
        (
            &[AtLeast(3, P, ALL), AtMost(1, P, date), AtMost(1, P, !date)],
            false,
        ),
        (
            &[AtLeast(1, P, day), AtLeast(1, P, other), AtMost(1, P, ALL)],
            true,
        ),
        (&[AtLeast(1, P, day), AtLeast(1, Q, other)], true),
        (&[AtLeast(1, P, day), AtMost(0, P, !integer)], true),
        (&[AtLeast(1, P, day), AtMost(0, P, recent)], true),
    ] {
        assert_eq!(
            bench.conflict(restrictions).is_none(),
            possible,
            "{restrictions:?}"
        );
    }
}

#[test]
fn no_value_lies_both_in_and_outside_an_unknown_datatype() {
    let mut bench = Bench::default();
    let (five, six) = (bench.value("5", "integer"), bench.value("6", "integer"));
    let (literal, boolean) = (bench.value("x", "other"), bench.range("boolean", &[]));
    let types = Vec::from_iter((0..8).map(|number| bench.range(&format!("t{number}"), &[])));
    let (inside, outside) = (AtMost(0, P, !types[0]), AtMost(0, Q, types[0]));
    let mut many = vec![
        AtLeast(1, P, ALL),
        AtMost(0, P, types[7]),
        AtMost(0, P, !types[7]),
    ];
    many.extend(
        types[..7]
            .iter()
            .flat_map(|&it| [AtMost(1, P, it), AtMost(1, P, !it)]),
    );
    for (restrictions, possible) in [
        (
            &[AtLeast(1, P, five), inside, AtMost(0, P, types[0])][..],
            false,
        ),
        (
            &[AtLeast(1, P, five), AtLeast(1, Q, five), inside, outside],
            false,
        ),
        (
            &[AtLeast(1, P, five), AtLeast(1, Q, six), inside, outside],
            true,
        ),
        (
            &[
                AtLeast(1, P, literal),
                AtLeast(1, Q, literal),
                inside,
                outside,
            ],
            false,
        ),
        (
            &[AtLeast(1, P, literal), AtLeast(1, Q, five), inside, outside],
            true,
        ),
        (
            &[
                AtLeast(2, P, boolean),
                AtLeast(1, Q, boolean),
                inside,
                outside,
            ],
            false,
        ),
        (
            &[
                AtLeast(1, P, boolean),
                AtLeast(1, Q, boolean),
                inside,
                outside,
            ],
            true,
        ),
        (&many, false),
    ] {
        assert_eq!(
            bench.conflict(restrictions).is_none(),
            possible,
            "{restrictions:?}"
        );
    }
}

#[test]
fn many_patterns_are_not_multiplied() {
    let mut bench = Bench::default();
    let mut containing = |word: &str| bench.range("string", &[(Pattern, &format!(".*{word}.*"))]);
    let mut restrictions: Vec<_> = (10..70)
        .map(|i| AtMost(0, P, containing(&format!("k{i}"))))
        .collect();
    restrictions.push(AtLeast(3, P, containing("k7[0-9]")));
    let doomed = AtLeast(1, P, containing("ak3[45]b"));
    assert!(bench.conflict(&restrictions).is_none());
    restrictions.push(doomed);
    assert_eq!(bench.conflict(&restrictions).unwrap().len(), 3);
}
