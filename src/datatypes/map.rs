//! The datatype map: the datatypes' names, their literals, and their facets.

use std::sync::Arc;

use num_bigint::BigInt;

use super::Malformed;
use super::automaton::Automaton;
use super::calendar::{Calendar, MAX_OFFSET_MINUTES};
use super::duration::{self, DurationBound};
use super::number::Number;
use super::ranges::{Node, Ranges};
use super::value::{Cut, Duration, Kind, Kinds, Span, Value};
use super::{lexical, pattern, time, xml};
use crate::dl::DataRange;

pub(super) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub(super) const OWL: &str = "http://www.w3.org/2002/07/owl#";
pub(super) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const RDFS_LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";

/// Exact arithmetic is quadratic in the number of digits.
pub(super) const MAX_DIGITS: usize = 10_000;

/// A constraining facet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Facet {
    MinInclusive,
    MinExclusive,
    MaxInclusive,
    MaxExclusive,
    Length,
    MinLength,
    MaxLength,
    Pattern,
    LangRange,
    /// Not in the map, for any datatype.
    TotalDigits,
    FractionDigits,
}

/// A datatype of the map.
#[derive(Clone, Copy)]
enum Builtin {
    /// Whole kinds, and the reader of the lexical forms.
    Kinds(Kinds, fn(&str) -> Option<Value>),
    /// The integers between two bounds.
    Integers(Option<i128>, Option<i128>),
    /// The strings that match a pattern.
    Strings(&'static str),
    /// A date or time type, with or without those of its values that have no offset.
    Dates(Calendar, Kinds),
    /// The durations without months.
    DayTime,
}

fn builtin(iri: &str) -> Option<Builtin> {
    let signed = |bits: u32| Builtin::Integers(Some(-1 << (bits - 1)), Some((1 << (bits - 1)) - 1));
    let unsigned = |bits: u32| Builtin::Integers(Some(0), Some((1 << bits) - 1));
    Some(match iri.split_at(iri.rfind('#')? + 1) {
        (XSD, "string") => Builtin::Kinds(Kind::String.into(), |text| {
            lexical::word(Kind::String, text)
        }),
        (XSD, "integer") => Builtin::Integers(None, None),
        (XSD, "nonNegativeInteger") => Builtin::Integers(Some(0), None),
        (XSD, "positiveInteger") => Builtin::Integers(Some(1), None),
        (XSD, "nonPositiveInteger") => Builtin::Integers(None, Some(0)),
        (XSD, "negativeInteger") => Builtin::Integers(None, Some(-1)),
        (XSD, "long") => signed(64),
        (XSD, "int") => signed(32),
        (XSD, "short") => signed(16),
        (XSD, "byte") => signed(8),
        (XSD, "unsignedLong") => unsigned(64),
        (XSD, "unsignedInt") => unsigned(32),
        (XSD, "unsignedShort") => unsigned(16),
        (XSD, "unsignedByte") => unsigned(8),
        (XSD, "decimal") => Builtin::Kinds(Kinds::DECIMAL, |text| {
            lexical::decimal(text).map(Value::number)
        }),
        (OWL, "rational") => Builtin::Kinds(Kinds::RATIONAL, |text| {
            lexical::rational(text).map(Value::number)
        }),
        (OWL, "real") => Builtin::Kinds(Kinds::REAL, |_| None),
        (XSD, "float") => Builtin::Kinds(Kinds::FLOAT, lexical::float),
        (XSD, "double") => Builtin::Kinds(Kinds::DOUBLE, lexical::double),
        (XSD, "boolean") => Builtin::Kinds(Kind::Boolean.into(), lexical::boolean),
        (XSD, "dateTimeStamp") => {
            Builtin::Dates(Calendar::DateTime, Kind::Zoned(Calendar::DateTime).into())
        }
        (XSD, "duration") => Builtin::Kinds(Kinds::DURATION, duration::read),
        (XSD, "yearMonthDuration") => {
            Builtin::Kinds(Kind::Months.into(), duration::read_year_month)
        }
        (XSD, "dayTimeDuration") => Builtin::DayTime,
        (XSD, "hexBinary") => Builtin::Kinds(Kind::Hex.into(), lexical::hex),
        (XSD, "base64Binary") => Builtin::Kinds(Kind::Base64.into(), lexical::base64),
        (XSD, "anyURI") => Builtin::Kinds(Kind::Uri.into(), |text| lexical::word(Kind::Uri, text)),
        (XSD, "normalizedString") => Builtin::Strings(r"[^\t\n\r]*"),
        (XSD, "token") => Builtin::Strings(r"(\S+( \S+)*)?"),
        (XSD, "language") => Builtin::Strings("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"),
        (XSD, "Name") => Builtin::Strings(r"\i\c*"),
        (XSD, "NCName") => Builtin::Strings(r"[\i-[:]][\c-[:]]*"),
        (XSD, "NMTOKEN") => Builtin::Strings(r"\c+"),
        (RDF, "PlainLiteral") => Builtin::Kinds(Kinds::PLAIN, lexical::plain),
        // RDF 1.1's name for the tagged part of rdf:PlainLiteral.
        (RDF, "langString") => Builtin::Kinds(Kind::Tagged.into(), lexical::plain),
        (RDF, "XMLLiteral") => Builtin::Kinds(Kind::Xml.into(), xml::fragment),
        (XSD, name) => {
            let calendar = Calendar::ALL.into_iter().find(|it| it.name() == name)?;
            Builtin::Dates(calendar, Kinds::of_calendar(calendar))
        }
        _ => return None,
    })
}

impl Builtin {
    fn is_beyond_owl(self) -> bool {
        match self {
            Self::Kinds(kinds, _) | Self::Dates(_, kinds) => kinds.meets(Kinds::BEYOND_OWL),
            other => matches!(other, Self::DayTime),
        }
    }
}

/// The value of `text` among `kinds`. Space around it counts only in strings and XML.
fn read(
    kinds: Kinds,
    reader: impl Fn(&str) -> Option<Value>,
    text: &str,
) -> Result<Value, Malformed> {
    let verbatim = Kinds::PLAIN | Kind::Xml.into();
    if !kinds.meets(Kinds::WORD | verbatim) && text.len() > MAX_DIGITS {
        return Err(Malformed::TooLong);
    }
    let value = reader(if kinds.meets(verbatim) {
        text
    } else {
        text.trim_matches(lexical::WHITESPACE)
    });
    value
        .filter(|value| kinds.contains(value.kind()))
        .ok_or(Malformed::IllTyped)
}

fn read_integer(text: &str) -> Result<Value, Malformed> {
    read(
        Kind::Integer.into(),
        |text| lexical::integer(text).map(Value::number),
        text,
    )
}

fn integers(min: Option<i128>, max: Option<i128>) -> Span {
    let cut = |at: i128, after| {
        let at = i64::try_from(at).map_or_else(|_| BigInt::from(at).into(), Number::Small);
        Cut { at, after }
    };
    Span {
        kinds: Kind::Integer.into(),
        lower: min.map(|min| cut(min, false)),
        upper: max.map(|max| cut(max, true)),
    }
}

impl Ranges {
    /// Whether `iri` is `rdfs:Literal` or a datatype of the OWL 2 map.
    pub fn is_builtin(iri: &str) -> bool {
        iri == RDFS_LITERAL || builtin(iri).is_some_and(|it| !it.is_beyond_owl())
    }

    /// Whether `iri` is one of those, or another date, time or duration type.
    pub fn is_known(iri: &str) -> bool {
        iri == RDFS_LITERAL || builtin(iri).is_some()
    }

    /// The value space of a datatype; outside the map, a set of which nothing is known.
    pub fn datatype(&mut self, iri: &str) -> Result<DataRange, Malformed> {
        Ok(match builtin(iri) {
            Some(Builtin::Kinds(kinds, _) | Builtin::Dates(_, kinds)) => {
                self.span(Span::whole(kinds))
            }
            Some(Builtin::DayTime) => {
                let zero = Span {
                    kinds: Kind::Months.into(),
                    ..integers(Some(0), Some(0))
                };
                let parts = [
                    self.span(zero),
                    self.span(Span::whole(Kind::Seconds.into())),
                ];
                self.union(parts)
            }
            Some(Builtin::Integers(min, max)) => self.span(integers(min, max)),
            Some(Builtin::Strings(pattern)) => {
                let pattern = Node::Pattern(self.automaton(pattern)?);
                let parts = [
                    self.span(Span::whole(Kind::String.into())),
                    self.intern(pattern),
                ];
                self.intersection(parts)
            }
            None if iri == RDFS_LITERAL => DataRange::ALL,
            None => self.intern(Node::Foreign(iri.into())),
        })
    }

    /// The singleton of a string; an empty `tag` is none.
    pub fn string(&mut self, text: &str, tag: &str) -> Result<DataRange, Malformed> {
        let value = lexical::tagged(text, tag).ok_or(Malformed::IllTyped)?;
        Ok(self.intern(Node::Value(value)))
    }

    /// The singleton of a typed literal. Outside the OWL 2 map, one that cannot be read is an
    /// unknown member of its datatype.
    pub fn literal(&mut self, text: &str, datatype: &str) -> Result<DataRange, Malformed> {
        match self.known_literal(text, datatype) {
            Err(_) if datatype == RDFS_LITERAL || !Self::is_builtin(datatype) => {
                let range = self.datatype(datatype)?;
                Ok(self.unknown(text, datatype, range))
            }
            outcome => outcome,
        }
    }

    fn known_literal(&mut self, text: &str, datatype: &str) -> Result<DataRange, Malformed> {
        let value = match builtin(datatype) {
            Some(Builtin::Kinds(kinds, reader)) => Some(read(kinds, reader, text)?),
            Some(Builtin::Dates(calendar, kinds)) => {
                Some(read(kinds, |text| time::read(calendar, text), text)?)
            }
            Some(Builtin::DayTime) => Some(read(Kinds::DURATION, duration::read_day_time, text)?),
            Some(Builtin::Integers(min, max)) => {
                let span = integers(min, max);
                Some(read_integer(text)?)
                    .filter(|value| value.with_cut(|cut| span.holds_after(Kind::Integer, cut)))
            }
            Some(Builtin::Strings(pattern)) if self.automaton(pattern)?.accepts(text) => {
                lexical::word(Kind::String, text)
            }
            Some(Builtin::Strings(_)) | None => None,
        };
        Ok(self.intern(Node::Value(value.ok_or(Malformed::IllTyped)?)))
    }

    /// The singleton of a literal of which nothing is known but that its value lies in `range`.
    pub fn unknown(&mut self, text: &str, datatype: &str, range: DataRange) -> DataRange {
        self.intern(Node::Unknown(range, format!("{datatype} {text}").into()))
    }

    /// The part of `base` that meets a facet, whose value is `literal`, written `text`.
    /// A facet that the map does not give to `base` is a set of which nothing is known.
    pub fn restrict(
        &mut self,
        base: DataRange,
        facet: Facet,
        literal: DataRange,
        text: &str,
    ) -> Result<DataRange, Malformed> {
        let kinds = self.hull(base).kinds;
        let value = self.value(literal).cloned();
        let side = match facet {
            Facet::MinInclusive => Some((true, true)),
            Facet::MinExclusive => Some((true, false)),
            Facet::MaxInclusive => Some((false, true)),
            Facet::MaxExclusive => Some((false, false)),
            _ => None,
        };
        let bound = match side {
            Some(_) => bound_value(kinds, value.as_ref(), text)?,
            None => None,
        };
        let test = match (facet, bound.zip(side)) {
            (_, Some((bound, (above, inclusive)))) => match Duration::of(&bound) {
                Some(duration) => self.duration_bound(kinds, &duration, above, inclusive),
                None => self.bound(bound, above, inclusive),
            },
            (Facet::Length | Facet::MinLength | Facet::MaxLength, _)
                if kinds.within(Kinds::WORD) =>
            {
                let value = value.filter(|value| Kinds::REAL.contains(value.kind()));
                let length = match value.or_else(|| read_integer(text).ok()) {
                    Some(Value::Point(Kind::Integer, _, length)) if length >= Number::Small(0) => {
                        length
                    }
                    _ => return Err(Malformed::FacetValue),
                };
                let cut = |after| Cut {
                    at: length.clone(),
                    after,
                };
                self.span(Span {
                    kinds,
                    lower: (facet != Facet::MaxLength).then(|| cut(false)),
                    upper: (facet != Facet::MinLength).then(|| cut(true)),
                })
            }
            (Facet::Pattern, _) if kinds.within(Kinds::TEXT) => {
                let automaton = self.automaton(text)?;
                self.intern(Node::Pattern(automaton))
            }
            (Facet::LangRange, _) if kinds.within(Kinds::PLAIN) => {
                let automaton = self
                    .automaton(&pattern::of_language_range(text).ok_or(Malformed::FacetValue)?)?;
                self.intern(Node::Language(automaton))
            }
            _ => self.intern(Node::Foreign(
                format!("{facet:?} {} {}", base.0, literal.0).into(),
            )),
        };
        Ok(self.intersection([base, test]))
    }

    /// The durations of `kinds` above or below one. Two durations are equal only if they are one value.
    fn duration_bound(
        &mut self,
        kinds: Kinds,
        duration: &Duration,
        above: bool,
        inclusive: bool,
    ) -> DataRange {
        let bound = DurationBound::new(duration, above);
        let lines = [
            (Kind::Months, bound.months_cut()),
            (Kind::Seconds, bound.seconds_cut()),
        ];
        let mut parts =
            Vec::from_iter(lines.map(|(kind, cut)| self.half_line(kind.into(), cut, above)));
        if kinds.contains(Kind::Mixed) {
            parts.push(self.intern(Node::Durations(Box::new(bound))));
        }
        if inclusive {
            parts.push(self.intern(Node::Value(duration.clone().value())));
        }
        self.union(parts)
    }

    /// The values of `kinds` on one side of a cut.
    pub(super) fn half_line(&mut self, kinds: Kinds, cut: Cut, above: bool) -> DataRange {
        let (lower, upper) = if above {
            (Some(cut), None)
        } else {
            (None, Some(cut))
        };
        self.span(Span {
            kinds,
            lower,
            upper,
        })
    }

    /// The values above `value` or below it, in the order of XML Schema.
    pub(super) fn bound(&mut self, value: Value, above: bool, inclusive: bool) -> DataRange {
        let mut beyond = |kinds: Kinds, at: Number, inclusive: bool| {
            let after = above != inclusive;
            self.half_line(kinds, Cut { at, after }, above)
        };
        match value {
            // The two zeros are equal in the order, so a bound takes both or neither.
            Value::Point(kind @ (Kind::Float | Kind::Double), _, Number::Small(-1 | 0)) => beyond(
                kind.into(),
                Number::Small(if above == inclusive { -1 } else { 0 }),
                inclusive,
            ),
            Value::Point(kind @ (Kind::Float | Kind::Double), _, rank) => {
                beyond(kind.into(), rank, inclusive)
            }
            // Instants with and without an offset compare only if every offset gives one order.
            Value::Point(kind @ (Kind::Zoned(calendar) | Kind::Local(calendar)), _, seconds) => {
                let other = match kind {
                    Kind::Zoned(_) => Kind::Local(calendar),
                    _ => Kind::Zoned(calendar),
                };
                let margin = i64::from(MAX_OFFSET_MINUTES) * if above { 60 } else { -60 };
                let parts = [
                    beyond(other.into(), seconds.plus(margin), false),
                    beyond(kind.into(), seconds, inclusive),
                ];
                self.union(parts)
            }
            Value::Point(kind, _, number) if Kinds::REAL.contains(kind) => {
                beyond(Kinds::REAL, number, inclusive)
            }
            // NaN is neither above nor below anything.
            _ => DataRange::EMPTY,
        }
    }

    fn automaton(&mut self, pattern: &str) -> Result<Arc<Automaton>, Malformed> {
        if let Some(known) = self.automata.get(pattern) {
            return Ok(Arc::clone(known));
        }
        let automaton = Arc::new(Automaton::new(pattern)?);
        self.automata.insert(pattern.into(), Arc::clone(&automaton));
        Ok(automaton)
    }
}

/// A bound on values of `kinds`, if they are ordered. One of another datatype, as in
/// `xsd:double[>= 0]`, is read as XML Schema reads every bound: in the lexical space of the
/// datatype that it restricts. Outside the OWL 2 map, one that cannot be read is no error.
fn bound_value(
    kinds: Kinds,
    value: Option<&Value>,
    text: &str,
) -> Result<Option<Value>, Malformed> {
    let calendar = Calendar::ALL
        .into_iter()
        .find(|&it| kinds.within(Kinds::of_calendar(it)));
    let spaces = [Kinds::REAL, Kinds::FLOAT, Kinds::DOUBLE, Kinds::DURATION];
    let mut spaces = spaces.into_iter().chain(calendar.map(Kinds::of_calendar));
    let Some(space) = spaces.find(|&space| kinds.within(space)) else {
        return Ok(None);
    };
    let reader = |text: &str| match space {
        Kinds::REAL => lexical::decimal(text).map(Value::number),
        Kinds::FLOAT => lexical::float(text),
        Kinds::DOUBLE => lexical::double(text),
        Kinds::DURATION => duration::read(text),
        _ => time::read(calendar?, text),
    };
    let own = value.filter(|value| space.contains(value.kind())).cloned();
    match own.or_else(|| read(space, reader, text).ok()) {
        None if !space.meets(Kinds::BEYOND_OWL) => Err(Malformed::FacetValue),
        bound => Ok(bound),
    }
}
