//! Lexical spaces, identity of values, and the sizes of ranges.

use super::Facet::*;
use super::*;

#[test]
fn literals_of_one_value_are_one_singleton() {
    let groups: &[&[(&str, &str)]] = &[
        &[
            ("1", "integer"),
            ("+01", "byte"),
            ("1.000", "decimal"),
            ("3/3", "owl:rational"),
            (" 1\n", "int"),
        ],
        &[
            ("0", "integer"),
            ("-0", "nonNegativeInteger"),
            ("-.0", "decimal"),
        ],
        &[
            ("0.5", "decimal"),
            (".50", "decimal"),
            ("2/4", "owl:rational"),
        ],
        &[
            ("-9223372036854775808", "long"),
            ("-9223372036854775808.0", "decimal"),
        ],
        &[("1", "float"), ("10e-1", "float"), ("1.00000001", "float")],
        &[("1", "double")],
        &[("1.00000001", "double")],
        &[("0", "float")],
        &[("-0", "float"), ("-1e-99", "float")],
        &[("INF", "float"), ("+INF", "float"), ("1e99", "float")],
        &[("NaN", "float")],
        &[("NaN", "double")],
        &[("1", "boolean"), ("true", "boolean")],
        &[
            ("1", "string"),
            ("1", "token"),
            ("1", "NMTOKEN"),
            ("1@", "rdf:PlainLiteral"),
        ],
        &[("1", "anyURI")],
        &[
            ("1@en-GB", "rdf:PlainLiteral"),
            ("1@EN-gb", "rdf:PlainLiteral"),
        ],
        &[("0fb7", "hexBinary"), ("0FB7", "hexBinary")],
        &[("D7c=", "base64Binary"), ("D 7 c =", "base64Binary")],
        &[
            ("1999-12-31T24:00:00Z", "dateTime"),
            ("2000-01-01T00:00:00.0-00:00", "dateTimeStamp"),
        ],
        &[("2000-01-01T01:00:00+01:00", "dateTime")],
        &[
            ("2000-01-01T00:00:00", "dateTime"),
            ("1999-12-31T24:00:00", "dateTime"),
        ],
        &[
            ("-0001-12-31T24:00:00", "dateTime"),
            ("0000-01-01T00:00:00", "dateTime"),
        ],
        &[
            ("2100-02-28T24:00:00", "dateTime"),
            ("2100-03-01T00:00:00", "dateTime"),
        ],
        &[
            ("2004-12-31T24:00:00", "dateTime"),
            ("2005-01-01T00:00:00", "dateTime"),
        ],
        &[
            ("<a y='&#49;' x=\"2\"/>", "rdf:XMLLiteral"),
            ("<a xmlns:u='u:' x='2' y='1'></a>", "rdf:XMLLiteral"),
        ],
        &[("<a xmlns='u:' x='2' y='1'/>", "rdf:XMLLiteral")],
    ];
    let mut bench = Bench::default();
    let mut seen = Vec::new();
    for group in groups {
        let first = bench.value(group[0].0, group[0].1);
        assert!(!seen.contains(&first), "{group:?}");
        seen.push(first);
        for (text, datatype) in *group {
            assert_eq!(bench.value(text, datatype), first, "{text} {datatype}");
        }
    }
}

#[test]
fn ill_typed_literals_are_refused() {
    let cases: &[(&str, &[&str])] = &[
        ("integer", &["", "+", "1.0", "1e3", "1_0", "--1", "٣"]),
        ("byte", &["128", "-129"]),
        ("unsignedLong", &["-1", "18446744073709551616"]),
        ("decimal", &[".", "1e3", "1/2", "1.2.3"]),
        ("owl:rational", &["1", "1/0", "1/-2", "1/+2", "0.5/2"]),
        ("owl:real", &["1"]),
        (
            "double",
            &["inf", "Infinity", "nan", "-NaN", "1e", "e1", "1f"],
        ),
        ("boolean", &["TRUE", "2"]),
        ("string", &["\u{1}"]),
        ("token", &[" a", "a  b", "a\tb"]),
        ("NCName", &["a:b", "1a", ""]),
        ("language", &["en_US", "toolongtag"]),
        ("hexBinary", &["0", "0g", "+1"]),
        ("base64Binary", &["D7c", "D7d=", "====", "A===", "=D7c"]),
        ("dateTimeStamp", &["2000-01-01T00:00:00"]),
        (
            "dateTime",
            &[
                "2000-01-01",
                "1900-02-29T00:00:00",
                "02000-01-01T00:00:00",
                "200-01-01T00:00:00",
            ],
        ),
        (
            "dateTime",
            &[
                "2000-01-01T24:00:00.1",
                "2000-01-01T00:00:60",
                "2000-01-01T00:00:00.",
            ],
        ),
        (
            "dateTime",
            &[
                "2000-01-01T00:00:00+14:01",
                "2000-00-01T00:00:00",
                "2000-01-01T00:00:00Zé",
            ],
        ),
        (
            "rdf:XMLLiteral",
            &["<a>", "</a>", "<a></b>", "<u:a/>", "&none;"],
        ),
    ];
    let mut bench = Bench::default();
    for (datatype, texts) in cases {
        for text in *texts {
            assert_eq!(
                bench.read(text, datatype),
                Err(Malformed::IllTyped),
                "{text} {datatype}"
            );
        }
    }
    assert_eq!(
        bench.read(&"9".repeat(10_001), "integer"),
        Err(Malformed::TooLong)
    );
}

#[test]
fn finite_ranges_have_their_exact_size() {
    type Case = (&'static str, &'static [(Facet, &'static str)], u32);
    const NOON: &str = "2020-06-01T12:00:00Z";
    let cases: &[Case] = &[
        ("boolean", &[], 2),
        ("unsignedShort", &[], 65_536),
        ("integer", &[(MinExclusive, "-2.5"), (MaxExclusive, "2")], 4),
        (
            "decimal",
            &[(MinInclusive, "0.1"), (MaxInclusive, "0.1")],
            1,
        ),
        ("owl:real", &[(MinInclusive, "1"), (MaxExclusive, "1")], 0),
        ("float", &[(MinInclusive, "0"), (MaxInclusive, "-0")], 2),
        (
            "float",
            &[(MinExclusive, "-0"), (MaxExclusive, "1.4e-45")],
            0,
        ),
        (
            "float",
            &[(MinInclusive, "1"), (MaxExclusive, "2")],
            1 << 23,
        ),
        ("float", &[(MinInclusive, "NaN")], 0),
        ("float", &[], u32::MAX - (1 << 24) + 4),
        ("double", &[(MinInclusive, "1.7976931348623157e308")], 2),
        (
            "dateTime",
            &[(MinInclusive, NOON), (MaxInclusive, NOON)],
            1681,
        ),
        (
            "dateTime",
            &[
                (MinInclusive, "2020-06-01T12:00:00"),
                (MaxInclusive, "2020-06-01T12:00:00"),
            ],
            1,
        ),
        ("string", &[(Length, "1")], 1_112_033),
        ("string", &[(MaxLength, "0")], 1),
        ("token", &[(Pattern, "[a ]*"), (MaxLength, "3")], 5),
        ("string", &[(Pattern, "[a-z-[aeiou]]{2}")], 441),
        ("string", &[(Pattern, "a|a|^$|")], 3),
        ("string", &[(Pattern, r"\p{IsBasicLatin}")], 99),
        ("string", &[(Pattern, r"\p{Zl}|[+\-]|[a-]")], 4),
        (
            "string",
            &[
                (Pattern, "(aaa)*"),
                (MinLength, "1"),
                (MaxLength, "2000000000"),
            ],
            666_666_666,
        ),
        ("string", &[(Pattern, "a*b*"), (MaxLength, "100")], 5151),
        ("string", &[(Pattern, "(aa)*"), (Pattern, "a(aa)*")], 0),
        ("anyURI", &[(Pattern, "urn:[0-9]")], 10),
        ("hexBinary", &[(MaxLength, "2")], 65_793),
        ("base64Binary", &[(Length, "1")], 256),
    ];
    let mut bench = Bench::default();
    for &(datatype, facets, size) in cases {
        println!("{datatype} {facets:?}");
        let range = bench.range(datatype, facets);
        bench.assert_size(range, size);
    }
}

#[test]
fn dense_and_unbounded_ranges_are_infinite() {
    let mut bench = Bench::default();
    let narrow = [(MinExclusive, "0"), (MaxExclusive, "0.001")];
    let real = bench.range("owl:real", &narrow);
    let rational = bench.range("owl:rational", &narrow);
    let decimal = bench.range("decimal", &narrow);
    let ranges = [
        bench.ranges.intersection([real, !rational]),
        bench.ranges.intersection([rational, !decimal]),
        decimal,
        bench.range("string", &[(Pattern, "a*b*")]),
        bench.range("rdf:PlainLiteral", &[(Length, "0"), (LangRange, "en")]),
        bench.range("rdf:XMLLiteral", &[]),
    ];
    for range in ranges {
        assert!(bench.has_at_least(range, u32::MAX));
    }
}

#[test]
fn instants_with_and_without_an_offset_compare_beyond_fourteen_hours() {
    let mut bench = Bench::default();
    let later = bench.range("dateTime", &[(MinInclusive, "2020-01-01T00:00:00Z")]);
    let earlier = bench.range("dateTime", &[(MaxInclusive, "2020-01-01T00:00:00")]);
    for (text, is_later, is_earlier) in [
        ("2020-01-01T14:00:00", false, false),
        ("2020-01-01T14:00:00.001", true, false),
        ("2019-12-31T19:00:00-05:00", true, false),
        ("2019-12-31T10:00:00Z", false, false),
        ("2019-12-31T09:59:59Z", false, true),
        ("-123456789012345678901234-01-01T00:00:00", false, true),
    ] {
        let value = bench.value(text, "dateTime");
        assert_eq!(
            (bench.holds(later, value), bench.holds(earlier, value)),
            (is_later, is_earlier),
            "{text}"
        );
    }
}

#[test]
fn language_ranges_use_extended_filtering() {
    let mut bench = Bench::default();
    let german = bench.range("rdf:PlainLiteral", &[(LangRange, "de-*-DE")]);
    for (tag, matches) in [
        ("de-DE", true),
        ("de-Latn-DE-1996", true),
        ("de", false),
        ("de-x-DE", false),
        ("de-Deva", false),
        ("", false),
    ] {
        let value = bench.ranges.string("Haus", tag).unwrap();
        assert_eq!(bench.holds(german, value), matches, "{tag}");
    }
    let parts = [
        bench.range("rdf:PlainLiteral", &[]),
        !bench.range("string", &[]),
        !bench.range("rdf:PlainLiteral", &[(LangRange, "*")]),
    ];
    let neither = bench.ranges.intersection(parts);
    bench.assert_size(neither, 0);
}

#[test]
fn bad_and_huge_patterns_are_errors() {
    let mut bench = Bench::default();
    let string = bench.range("string", &[]);
    let deep = "(".repeat(100_000);
    for pattern in [
        "(a",
        "a)",
        "[a",
        "[]",
        "a**",
        "a{2,1}",
        "[z-a]",
        r"\b",
        r"\p{IsNone}",
        "(a|b)*a(a|b){40}",
        "((a{999}){999}){999}",
        &deep,
    ] {
        let literal = bench.value(pattern, "string");
        let range = bench.ranges.restrict(string, Pattern, literal, pattern);
        assert!(matches!(range, Err(Malformed::Pattern(_))), "{pattern}");
    }
}

#[test]
fn representatives_cover_every_region() {
    let mut bench = Bench::default();
    let named = bench.value("ab", "string");
    let by = [
        bench.range("string", &[(Pattern, "[ab]{2}")]),
        bench.range("owl:real", &[(MinExclusive, "0"), (MaxExclusive, "3")]),
        bench.range("rdf:PlainLiteral", &[(LangRange, "en"), (MinLength, "2")]),
        bench.range("hexBinary", &[(Length, "1")]),
        bench.range("float", &[(MaxInclusive, "-INF")]),
        named,
    ];
    let values = bench
        .ranges
        .representatives(by, 5, &Monitor::default())
        .unwrap();
    let counts = by.map(|range| {
        values
            .iter()
            .filter(|&&value| bench.holds(range, value))
            .count()
    });
    assert_eq!(counts, [4, 2 + 3 * 5, 10, 5, 1, 1]);
}
