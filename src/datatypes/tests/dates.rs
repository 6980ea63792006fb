//! The date, time and duration types against enumeration, with a calendar of the tests' own.

use std::cmp::Ordering::{self, *};

use fastrand::Rng;

use super::Facet::*;
use super::*;
use crate::datatypes::ranges::Sample;

const FACETS: [(Facet, &[Ordering]); 4] = [
    (MinInclusive, &[Greater, Equal]),
    (MinExclusive, &[Greater]),
    (MaxInclusive, &[Less, Equal]),
    (MaxExclusive, &[Less]),
];

fn month_length(year: i64, month: i64) -> i64 {
    match month {
        2 => 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// Every value of a type in some stretch, without an offset: its text, and its minute.
fn periods(datatype: &str) -> Vec<(String, i64)> {
    let years = if datatype.starts_with("gYear") || datatype == "date" {
        1898..1903
    } else {
        1972..1973
    };
    let months = years.flat_map(|year| (1..=12).map(move |month| (year, month)));
    let days = months.flat_map(|(y, m)| (1..=month_length(y, m)).map(move |d| (y, m, d)));
    let texts = days.map(|date| match (datatype, date) {
        ("date", (y, m, d)) => Some(format!("{y}-{m:02}-{d:02}")),
        ("gYearMonth", (y, m, 1)) => Some(format!("{y}-{m:02}")),
        ("gYear", (y, 1, 1)) => Some(format!("{y}")),
        ("gMonthDay", (_, m, d)) => Some(format!("--{m:02}-{d:02}")),
        ("gMonth", (_, m, 1)) => Some(format!("--{m:02}")),
        ("gDay", (_, 12, d)) => Some(format!("---{d:02}")),
        _ => None,
    });
    let periods = texts.zip((0..).step_by(1440));
    periods
        .filter_map(|(text, minute)| Some((text?, minute)))
        .collect()
}

/// A period and an offset in minutes.
type Dated<'a> = (&'a (String, i64), Option<i64>);

fn written(((text, _), offset): Dated) -> String {
    let Some(offset) = offset else {
        return text.clone();
    };
    let sign = if offset < 0 { '-' } else { '+' };
    format!(
        "{text}{sign}{:02}:{:02}",
        offset.abs() / 60,
        offset.abs() % 60
    )
}

fn date_order((a, own): Dated, (b, other): Dated) -> Option<Ordering> {
    let gap = (a.1 - own.unwrap_or(0)) - (b.1 - other.unwrap_or(0));
    (own.is_some() == other.is_some() || gap.abs() > 840).then(|| gap.cmp(&0))
}

#[test]
fn ranges_of_dates_have_the_values_that_enumeration_finds() {
    let mut sizes = Vec::new();
    for datatype in ["date", "gYearMonth", "gYear", "gMonthDay", "gMonth", "gDay"] {
        let all = periods(datatype);
        let is_whole = all.len() == 12 || all.len() == 31 || all.len() == 366;
        for seed in 0..50 {
            let (rng, mut bench) = (&mut Rng::with_seed(seed), Bench::default());
            // Offsets reach two days beyond the bounds; a type without a year ends by itself.
            let margin = if is_whole {
                0
            } else {
                1 + usize::from(datatype == "date")
            };
            let width = 7.min(all.len() - 2 * margin);
            let last = all.len() - margin - width;
            let first = [margin, last, rng.usize(margin..=last)][rng.usize(..3)];
            let pick = |rng: &mut Rng| -> Dated {
                let offsets = [
                    None,
                    None,
                    Some(0),
                    Some(840),
                    Some(-840),
                    Some(rng.i64(-840..=840)),
                ];
                (&all[first + rng.usize(..width)], offsets[rng.usize(..6)])
            };
            let mut bounds = vec![
                (FACETS[rng.usize(..2)], pick(rng)),
                (FACETS[rng.usize(2..4)], pick(rng)),
            ];
            if is_whole && all.len() < 40 && rng.bool() {
                bounds.swap_remove(rng.usize(..2));
            }
            let holds = |value| {
                (bounds.iter()).all(|&((_, orders), bound)| {
                    date_order(value, bound).is_some_and(|it| orders.contains(&it))
                })
            };
            let texts = Vec::from_iter(bounds.iter().map(|it| written(it.1)));
            let facets = bounds
                .iter()
                .zip(&texts)
                .map(|(it, text)| (it.0.0, text.as_str()));
            let range = bench.range(datatype, &Vec::from_iter(facets));
            let near = match bounds.len() {
                1 => &all[..],
                _ => &all[first.saturating_sub(2)..all.len().min(first + width + 2)],
            };
            let offsets = || (-840..=840).map(Some).chain([None]);
            let values = near
                .iter()
                .flat_map(|period| offsets().map(move |it| (period, it)));
            let size = values.filter(|&value| holds(value)).count() as u32;
            bench.assert_size(range, size);
            sizes.push(size);
            for _ in 0..5 {
                let value = pick(rng);
                let singleton = bench.value(&written(value), datatype);
                assert_eq!(
                    bench.holds(range, singleton),
                    holds(value),
                    "{datatype} {seed}"
                );
            }
            if (1..2000).contains(&size) {
                let monitor = Monitor::default();
                let listed = bench
                    .ranges
                    .representatives([range], 2000, &monitor)
                    .unwrap();
                let is_inside =
                    |&&one: &&DataRange| bench.ranges.may_hold(range, Sample::Value(one), &[]);
                assert_eq!(listed.iter().filter(is_inside).count() as u32, size);
            }
        }
    }
    assert_eq!(sizes.len(), 300);
    assert!(sizes.iter().filter(|&&size| size > 0).count() > 120);
}

/// Months, and half days.
type Lasting = (i64, i64);

fn duration_text((months, halves): Lasting) -> String {
    let sign = if months < 0 || halves < 0 { "-" } else { "" };
    format!("{sign}P{}MT{}H", months.abs(), 12 * halves.abs())
}

fn duration_order(a: Lasting, b: Lasting) -> Option<Ordering> {
    let orders = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)].map(|(year, month)| {
        let length = |(months, halves): Lasting| {
            let passed = (months.min(0)..months.max(0)).map(|step| year * 12 + month - 1 + step);
            let days: i64 = passed.map(|it| month_length(it / 12, it % 12 + 1)).sum();
            2 * days * months.signum() + halves
        };
        length(a).cmp(&length(b))
    });
    (orders == [orders[0]; 4] && (orders[0] != Equal || a == b)).then_some(orders[0])
}

/// The bounds are whole days, so a half day in a range stands for infinitely many values.
#[test]
fn ranges_of_durations_have_the_values_that_enumeration_finds() {
    let positive = (0..=6).flat_map(|months| (0..=220).map(move |halves| (months, halves)));
    let mut all = Vec::from_iter(positive.flat_map(|(m, h)| [(m, h), (-m, -h)]));
    all.sort_unstable();
    all.dedup();
    let mut seen = [0; 3];
    for seed in 0..300 {
        let (rng, mut bench) = (&mut Rng::with_seed(seed), Bench::default());
        let sign = [1, 1, -1][rng.usize(..3)];
        let pick = |rng: &mut Rng| {
            let days = [0, 0, 1, 28, 30, 31, 32][rng.usize(..7)];
            (sign * rng.i64(0..3), sign * 2 * days)
        };
        let datatype = [
            "duration",
            "duration",
            "dayTimeDuration",
            "yearMonthDuration",
        ][rng.usize(..4)];
        let (mut parts, mut tests) = (vec![bench.range(datatype, &[])], Vec::new());
        for index in 0..rng.usize(2..5) {
            // The first two close the range at both ends.
            let (is_negated, bound) = (rng.bool(), pick(rng));
            let side = if index < 2 {
                index ^ usize::from(is_negated)
            } else {
                rng.usize(..2)
            };
            let (facet, orders) = FACETS[2 * side + rng.usize(..2)];
            let part = bench.range("duration", &[(facet, &duration_text(bound))]);
            parts.push(if is_negated { !part } else { part });
            tests.push((is_negated, orders, bound));
        }
        let range = bench.ranges.intersection(parts);
        let holds = |value: Lasting| {
            let passes = |&(is_negated, orders, bound): &(bool, &[Ordering], _)| {
                duration_order(value, bound).is_some_and(|it| orders.contains(&it)) != is_negated
            };
            (datatype != "dayTimeDuration" || value.0 == 0)
                && (datatype != "yearMonthDuration" || value.1 == 0)
                && tests.iter().all(passes)
        };
        let members = Vec::from_iter(all.iter().filter(|&&value| holds(value)));
        if members.iter().any(|value| value.1 % 2 != 0) {
            assert!(bench.has_at_least(range, 100_000), "seed {seed}");
            seen[2] += 1;
        } else {
            bench.assert_size(range, members.len() as u32);
            seen[members.len().min(1)] += 1;
        }
        for _ in 0..5 {
            let value = pick(rng);
            let singleton = bench.value(&duration_text(value), "duration");
            assert_eq!(bench.holds(range, singleton), holds(value), "seed {seed}");
        }
    }
    assert!(seen.iter().all(|&count| count > 15), "{seen:?}");
}

#[test]
fn an_instant_of_the_day_has_the_offsets_that_keep_it_in_the_day() {
    let mut bench = Bench::default();
    for (instant, size) in [
        ("12:00:00", 1),
        ("12:00:00Z", 1440),
        ("00:00:00Z", 841),
        ("23:59:30-14:00", 1),
        ("00:00:00+14:00", 1),
    ] {
        let range = bench.range("time", &[(MinInclusive, instant), (MaxInclusive, instant)]);
        bench.assert_size(range, size);
    }
    let before_all = bench.range("time", &[(MaxExclusive, "00:00:00+14:00")]);
    bench.assert_size(before_all, 0);
}

#[test]
fn an_ill_typed_date_is_an_unknown_member_of_its_type() {
    let mut bench = Bench::default();
    for (datatype, good, bad) in [
        (
            "date",
            &["2024-02-29", "-0001-01-01Z", " 0000-01-01-14:00"][..],
            &["05/12/2021", "2023-02-29", "2020-01-01T00:00:00", "é:00"][..],
        ),
        (
            "time",
            &["24:00:00", "09:00:00.5+01:00"],
            &["24:00:01", "9:00:00", "09:00:00+14:01"],
        ),
        ("gYear", &["12020", "2020-05:00"], &["20", "2020-05"]),
        ("gYearMonth", &["2020-05"], &["2020-13", "2020"]),
        ("gMonthDay", &["--02-29"], &["--02-30", "02-28"]),
        ("gDay", &["---31Z"], &["---32", "--01"]),
        ("gMonth", &["--12"], &["--12--", "--00"]),
        (
            "duration",
            &["-P1Y2M3DT4H5M6.7S", "PT1M"],
            &["P", "PT", "P1YT", "P1S", "P1M1Y", "PY", "P1.5D", "PT-1S"],
        ),
        ("yearMonthDuration", &["P14M"], &["P1Y0D"]),
        ("dayTimeDuration", &["P1DT1M"], &["P0M1D"]),
    ] {
        let range = bench.range(datatype, &[]);
        for text in good.iter().chain(bad) {
            let literal = bench.value(text, datatype);
            assert_eq!(
                bench.ranges.is_value(literal),
                good.contains(text),
                "{text}"
            );
            assert!(!bench.holds(!range, literal), "{text}");
        }
    }
}
