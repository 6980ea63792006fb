//! The built-ins at the edges of XPath's functions, and ranges against evaluation.

use super::{Evaluator, Unevaluable};
use crate::datatypes::Ranges;
use crate::dl::{BuiltIn, DataRange};

fn builtin(name: &str) -> BuiltIn {
    BuiltIn::named(&format!("{}{name}", super::SWRLB)).unwrap()
}

/// `text^type`; without a type, a number as Turtle reads it, or else a string.
fn value(ranges: &mut Ranges, written: &str) -> DataRange {
    let (text, datatype) =
        written
            .rsplit_once('^')
            .unwrap_or_else(|| match written.parse::<f64>() {
                Ok(_) if written.contains('e') => (written, "double"),
                Ok(_) => (written, "decimal"),
                Err(_) => (written, "string"),
            });
    ranges
        .literal(
            text,
            &format!("http://www.w3.org/2001/XMLSchema#{datatype}"),
        )
        .unwrap()
}

/// The results of `name|operand|…`.
fn results(ranges: &mut Ranges, call: &str) -> Result<Vec<DataRange>, Unevaluable> {
    let mut parts = call.split('|');
    let builtin = builtin(parts.next().unwrap());
    let arguments = Vec::from_iter(
        [None]
            .into_iter()
            .chain(parts.map(|it| Some(value(ranges, it)))),
    );
    let solutions = Evaluator::default().solve(ranges, builtin, &arguments)?;
    Ok(solutions.iter().map(|it| it[0]).collect())
}

#[test]
fn functions_follow_xpath() {
    let ranges = &mut Ranges::default();
    for (call, expected) in [
        ("add|0.1|0.2", &["0.3"][..]),
        ("add|9223372036854775807|1", &["9223372036854775808"]),
        ("add|1|1e0", &["2e0"]),
        ("add|1|one", &[]),
        ("divide|7|2", &["3.5"]),
        ("divide|1|0", &[]),
        ("divide|1e0|0", &["INF^double"]),
        ("integerDivide|-7|2", &["-3"]),
        ("mod|-7|2", &["-1"]),
        ("pow|2|-2", &["0.25"]),
        ("round|-2.5", &["-2"]),
        ("roundHalfToEven|2.5", &["2"]),
        ("roundHalfToEven|1250|-2", &["1200"]),
        ("stringLength|a😀", &["2"]),
        ("substring|motor|1.5|2.6", &["oto"]),
        ("substringAfter|abc|", &["abc"]),
        ("translate|--aaa--|abc-|ABC", &["AAA"]),
        ("replace|abracadabra|a(.)|a$1$1", &["abbraccaddabbra"]),
        ("replace|abc|x*|y", &[]),
        ("tokenize|a, b|,\\s*", &["a", "b"]),
        ("date|2023|2|29", &[]),
        (
            "addYearMonthDurationToDate|2024-01-31^date|P1M^duration",
            &["2024-02-29^date"],
        ),
        (
            "addDayTimeDurationToTime|23:00:00Z^time|PT2H^duration",
            &["01:00:00Z^time"],
        ),
        (
            "subtractDates|2024-03-01^date|2024-02-01^date",
            &["P29D^duration"],
        ),
        ("resolveURI|../g|http://a/b/c/d", &["http://a/b/g^anyURI"]),
    ] {
        let expected = Vec::from_iter(expected.iter().map(|it| value(ranges, it)));
        assert_eq!(results(ranges, call), Ok(expected), "{call}");
    }
}

#[test]
fn what_cannot_be_computed_is_not_false() {
    let ranges = &mut Ranges::default();
    assert_eq!(results(ranges, "pow|10|1000000"), Err(Unevaluable::TooLong));
    assert_eq!(
        results(ranges, "replace|aa|(a)\\1|b"),
        Err(Unevaluable::Pattern)
    );
}

#[test]
fn a_comparison_with_a_constant_is_its_range() {
    let ranges = &mut Ranges::default();
    let values = [
        "0",
        "1",
        "-1",
        "0.1",
        "16777217",
        "9007199254740993",
        "0e0",
        "-0e0",
        "1e0",
        "0.1e0",
        "9007199254740992e0",
        "0.1^float",
        "1^float",
        "-0^float",
        "16777216^float",
        "NaN^double",
        "NaN^float",
        "INF^double",
        "INF^float",
        "1e300",
        "16777217e0",
        "16777218^float",
        "16777219",
        "9007199254740994e0",
        "9007199254740995",
        "0.99999999999999999",
        "0.99999999",
        "a",
        "b",
        "a^anyURI",
        "true^boolean",
        "false^boolean",
        "2020-01-01^date",
        "2020-01-01Z^date",
        "2020-01-01+02:00^date",
        "2020-01-02^date",
        "12:00:00Z^time",
        "13:00:00+01:00^time",
        "12:00:00^time",
        "2020^gYear",
        "2020-01-01T00:00:00^dateTime",
        "P0M^duration",
        "P1M^duration",
        "P1D^duration",
        "-P1D^duration",
        "P1M1D^duration",
    ];
    let (values, mut ranged) = (values.map(|it| (it, value(ranges, it))), 0);
    for name in [
        "equal",
        "notEqual",
        "lessThan",
        "lessThanOrEqual",
        "greaterThan",
        "greaterThanOrEqual",
    ] {
        for ((written, constant), side) in values.iter().flat_map(|it| [(*it, 0), (*it, 1)]) {
            let mut arguments = [None; 2];
            arguments[side] = Some(constant);
            let Some(range) = ranges.passing(builtin(name), &arguments) else {
                continue;
            };
            ranged += 1;
            for (other, value) in values {
                arguments[1 - side] = Some(value);
                let holds = !Evaluator::default()
                    .solve(ranges, builtin(name), &arguments)
                    .unwrap()
                    .is_empty();
                assert_eq!(
                    ranges.contains(range, value),
                    holds,
                    "{name} of {other}, with {written} at {side}"
                );
            }
        }
    }
    assert!(ranged > 400, "{ranged}");
}
