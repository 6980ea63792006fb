//! Random restrictions over a few values, decided by trying every assignment.
//!
//! Each range comes with its members among the values as a bit mask, worked out here from the
//! values' Rust counterparts. Every at-least range is cut down to those values, by facets.

use fastrand::Rng;

use super::DataRestriction::{AtLeast, AtMost};
use super::Facet::*;
use super::*;

const PROPERTIES: usize = 3;
const VALUES: usize = 4;

/// Four values of a datatype, and the facets that leave exactly them.
struct Space {
    datatype: &'static str,
    texts: [&'static str; VALUES],
    facets: &'static [(Facet, &'static str)],
}

const SPACES: [Space; 4] = [
    Space {
        datatype: "integer",
        texts: ["-1", "0", "1", "2"],
        facets: &[(MinExclusive, "-2"), (MaxInclusive, "2")],
    },
    Space {
        datatype: "float",
        texts: ["-1e-45", "-0", "0", "1e-45"],
        facets: &[(MinInclusive, "-1e-45"), (MaxInclusive, "1e-45")],
    },
    Space {
        datatype: "string",
        texts: ["", "a", "b", "ab"],
        facets: &[(Pattern, "a?b?")],
    },
    Space {
        datatype: "anyURI",
        texts: ["b", "ab", "aab", "aaab"],
        facets: &[(Pattern, "a*b"), (MaxLength, "4")],
    },
];

type Mask = u8;

fn facet(rng: &mut Rng, bench: &mut Bench, space: &Space) -> (DataRange, Mask) {
    let mask = |test: &dyn Fn(&str) -> bool| {
        (0..VALUES)
            .map(|i| u8::from(test(space.texts[i])) << i)
            .sum()
    };
    if matches!(space.datatype, "integer" | "float") {
        let text = space.texts[rng.usize(..VALUES)];
        let tests = [
            (MinInclusive, f32::ge as fn(&f32, &f32) -> bool),
            (MinExclusive, f32::gt),
            (MaxInclusive, f32::le),
            (MaxExclusive, f32::lt),
        ];
        let (facet, test) = tests[rng.usize(..4)];
        let datatype = if space.datatype == "integer" && rng.bool() {
            "decimal"
        } else {
            space.datatype
        };
        return (
            bench.range(datatype, &[(facet, text)]),
            mask(&|own| test(&own.parse().unwrap(), &text.parse().unwrap())),
        );
    }
    let n = rng.usize(..4);
    let (facet, text, members) = match rng.u8(..6) {
        0 => (Length, n.to_string(), mask(&|own| own.len() == n)),
        1 => (MinLength, n.to_string(), mask(&|own| own.len() >= n)),
        2 => (MaxLength, n.to_string(), mask(&|own| own.len() <= n)),
        3 => (Pattern, "a.*".into(), mask(&|own| own.starts_with('a'))),
        4 => (Pattern, "(..)*".into(), mask(&|own| own.len() % 2 == 0)),
        _ => (
            Pattern,
            format!("[^b]{{{n},}}b"),
            mask(&|own| own.ends_with('b') && own.len() > n),
        ),
    };
    (bench.range(space.datatype, &[(facet, &text)]), members)
}

fn range(rng: &mut Rng, bench: &mut Bench, space: &Space, depth: u8) -> (DataRange, Mask) {
    match rng.u8(..if depth == 0 { 4 } else { 8 }) {
        0 => (DataRange::ALL, Mask::MAX),
        1 => {
            let index = rng.usize(..VALUES);
            (bench.value(space.texts[index], space.datatype), 1 << index)
        }
        2 | 3 => facet(rng, bench, space),
        kind => {
            let (a, b) = (
                range(rng, bench, space, depth - 1),
                range(rng, bench, space, depth - 1),
            );
            match kind {
                4 => (!a.0, !a.1),
                5 => (bench.ranges.intersection([a.0, b.0]), a.1 & b.1),
                _ => (bench.ranges.union([a.0, b.0]), a.1 | b.1),
            }
        }
    }
}

/// Tries every way to give each property a set of the values.
fn is_possible(axioms: &[Axiom], restrictions: &[(DataRestriction, Mask)]) -> bool {
    (0..1u32 << (PROPERTIES * VALUES)).any(|assignment| {
        let of = |p: DataProperty| {
            (assignment >> ((p.index() - 2) * VALUES)) as Mask & ((1 << VALUES) - 1)
        };
        let axioms_hold = axioms.iter().all(|axiom| match axiom {
            Axiom::SubData(p, q) => of(*p) & !of(*q) == 0,
            Axiom::DisjointData(pair) => of(pair[0]) & of(pair[1]) == 0,
            _ => unreachable!(),
        });
        axioms_hold
            && restrictions
                .iter()
                .all(|&(restriction, mask)| match restriction {
                    AtLeast(n, p, _) => (of(p) & mask).count_ones() >= n,
                    AtMost(n, p, _) => (of(p) & mask).count_ones() <= n,
                })
    })
}

#[test]
fn the_solver_agrees_with_enumeration_and_its_conflicts_are_minimal() {
    let mut answers = [0, 0];
    for seed in 0..10_000 {
        let rng = &mut Rng::with_seed(seed);
        let mut bench = Bench::default();
        let space = &SPACES[rng.usize(..SPACES.len())];
        let whole = bench.range(space.datatype, space.facets);
        let property = |rng: &mut Rng| DataProperty::at(2 + rng.usize(..PROPERTIES));
        for _ in 0..rng.u8(..4) {
            let (p, q) = (property(rng), property(rng));
            bench.axioms.push(if p == q || rng.bool() {
                Axiom::SubData(p, q)
            } else {
                Axiom::DisjointData([p, q].into())
            });
        }
        let mut restrictions = Vec::new();
        for _ in 0..rng.u8(2..8) {
            let (p, (range, mask)) = (property(rng), range(rng, &mut bench, space, 2));
            let restriction = match rng.bool() {
                true if bench.ranges.is_value(range) => AtLeast(1, p, range),
                true => AtLeast(
                    rng.u32(1..4).min(mask.count_ones().max(1)),
                    p,
                    bench.ranges.intersection([range, whole]),
                ),
                false => AtMost(rng.u32(..4), p, range),
            };
            restrictions.push((restriction, mask));
        }
        let conflict = bench.conflict(&restrictions.iter().map(|pair| pair.0).collect::<Vec<_>>());
        assert_eq!(
            conflict.is_none(),
            is_possible(&bench.axioms, &restrictions),
            "seed {seed}"
        );
        answers[usize::from(conflict.is_none())] += 1;
        let Some(conflict) = conflict else { continue };
        restrictions.retain(|pair| conflict.contains(&pair.0));
        assert!(!is_possible(&bench.axioms, &restrictions), "seed {seed}");
        for spared in conflict {
            let rest: Vec<_> = restrictions
                .iter()
                .copied()
                .filter(|pair| pair.0 != spared)
                .collect();
            assert!(is_possible(&bench.axioms, &rest), "seed {seed}");
        }
    }
    assert!(answers.iter().all(|&count| count > 2_000), "{answers:?}");
}
