//! The data domain: disjoint kinds of values, each laid out along a line.
//!
//! A value's *place* on the line is what the facets other than patterns look at: a number itself,
//! a float's rank among the floats, the second at which a date starts, a word's length.

use std::ops::BitOr;

use num_bigint::BigInt;

use super::calendar::Calendar;
use super::number::Number;

/// The value spaces of the datatype map, split so that each datatype covers whole kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    Integer,
    /// A decimal that is no integer.
    Decimal,
    /// A rational that is no decimal.
    Fraction,
    Irrational,
    /// Any but NaN, which has no place in the order.
    Float,
    FloatNan,
    Double,
    DoubleNan,
    Boolean,
    /// A date or time with a time zone offset.
    Zoned(Calendar),
    /// One without.
    Local(Calendar),
    /// A duration of months alone, or the duration zero.
    Months,
    /// A duration of seconds alone, other than zero.
    Seconds,
    /// A duration with both. These have no line.
    Mixed,
    String,
    /// A string with a language tag.
    Tagged,
    Uri,
    Hex,
    Base64,
    Xml,
    /// The infinitely many values that no datatype of the map holds.
    Other,
}

impl Kind {
    /// Every kind, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        use Kind::*;
        let first = [
            Integer, Decimal, Fraction, Irrational, Float, FloatNan, Double, DoubleNan, Boolean,
        ];
        let last = [
            Months, Seconds, Mixed, String, Tagged, Uri, Hex, Base64, Xml, Other,
        ];
        let dates = [Calendar::ALL.map(Zoned), Calendar::ALL.map(Local)];
        first
            .into_iter()
            .chain(dates.into_iter().flatten())
            .chain(last)
    }

    const fn bit(self) -> u64 {
        1 << match self {
            Self::Integer => 0,
            Self::Decimal => 1,
            Self::Fraction => 2,
            Self::Irrational => 3,
            Self::Float => 4,
            Self::FloatNan => 5,
            Self::Double => 6,
            Self::DoubleNan => 7,
            Self::Boolean => 8,
            Self::Months => 9,
            Self::Seconds => 10,
            Self::Mixed => 11,
            Self::String => 12,
            Self::Tagged => 13,
            Self::Uri => 14,
            Self::Hex => 15,
            Self::Base64 => 16,
            Self::Xml => 17,
            Self::Other => 18,
            Self::Zoned(calendar) => 19 + 2 * calendar as u32,
            Self::Local(calendar) => 20 + 2 * calendar as u32,
        }
    }

    pub fn calendar(self) -> Option<Calendar> {
        match self {
            Self::Zoned(calendar) | Self::Local(calendar) => Some(calendar),
            _ => None,
        }
    }

    pub fn of_number(number: &Number) -> Self {
        if number.is_integer() {
            Self::Integer
        } else if number.is_decimal() {
            Self::Decimal
        } else {
            Self::Fraction
        }
    }

    /// The first and last place of a finite kind, which has one value at each integer between.
    pub fn extent(self) -> Option<(i64, i64)> {
        match self {
            Self::Float => Some((rank_f32(f32::NEG_INFINITY), rank_f32(f32::INFINITY))),
            Self::Double => Some((rank_f64(f64::NEG_INFINITY), rank_f64(f64::INFINITY))),
            Self::FloatNan | Self::DoubleNan => Some((0, 0)),
            Self::Boolean => Some((0, 1)),
            _ => None,
        }
    }
}

/// Consecutive floats have consecutive ranks: -0 has -1, and +0 has 0.
pub(super) fn rank_f32(float: f32) -> i64 {
    let magnitude = i64::from(float.abs().to_bits());
    if float.is_sign_negative() {
        !magnitude
    } else {
        magnitude
    }
}

pub(super) fn rank_f64(double: f64) -> i64 {
    let magnitude = double.abs().to_bits() as i64;
    if double.is_sign_negative() {
        !magnitude
    } else {
        magnitude
    }
}

pub(super) fn f32_of_rank(rank: i64) -> f32 {
    f32::from_bits(rank.max(!rank) as u32).copysign(rank as f32)
}

pub(super) fn f64_of_rank(rank: i64) -> f64 {
    f64::from_bits(rank.max(!rank) as u64).copysign(rank as f64)
}

/// A set of kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Kinds(u64);

impl Kinds {
    pub const ALL: Self = Self(u64::MAX);
    pub const DECIMAL: Self = Self::of(&[Kind::Integer, Kind::Decimal]);
    pub const RATIONAL: Self = Self::of(&[Kind::Integer, Kind::Decimal, Kind::Fraction]);
    pub const REAL: Self = Self(Self::RATIONAL.0 | Self::of(&[Kind::Irrational]).0);
    pub const FLOAT: Self = Self::of(&[Kind::Float, Kind::FloatNan]);
    pub const DOUBLE: Self = Self::of(&[Kind::Double, Kind::DoubleNan]);
    pub const DURATION: Self = Self::of(&[Kind::Months, Kind::Seconds, Kind::Mixed]);
    /// The dates, times and durations that the OWL 2 map lacks.
    pub const BEYOND_OWL: Self = Self(Self::DURATION.0 | !(Kind::Zoned(Calendar::Time).bit() - 1));
    pub const PLAIN: Self = Self::of(&[Kind::String, Kind::Tagged]);
    /// The kinds to which patterns apply.
    pub const TEXT: Self = Self::of(&[Kind::String, Kind::Tagged, Kind::Uri]);
    /// The kinds whose place is their length.
    pub const WORD: Self = Self(Self::TEXT.0 | Self::of(&[Kind::Hex, Kind::Base64]).0);

    pub const fn of(kinds: &[Kind]) -> Self {
        match kinds {
            [] => Self(0),
            [first, rest @ ..] => Self(first.bit() | Self::of(rest).0),
        }
    }

    pub fn of_calendar(calendar: Calendar) -> Self {
        Self::of(&[Kind::Zoned(calendar), Kind::Local(calendar)])
    }

    pub fn contains(self, kind: Kind) -> bool {
        self.0 & kind.bit() != 0
    }

    pub fn within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn common(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl From<Kind> for Kinds {
    fn from(kind: Kind) -> Self {
        Self(kind.bit())
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The gap just before a number or just after it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Cut {
    pub at: Number,
    pub after: bool,
}

/// The values of some kinds whose places lie between two cuts. A missing cut is no bound.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Span {
    pub kinds: Kinds,
    pub lower: Option<Cut>,
    pub upper: Option<Cut>,
}

impl Span {
    pub fn whole(kinds: Kinds) -> Self {
        Self {
            kinds,
            lower: None,
            upper: None,
        }
    }

    /// Whether it holds the values of `kind` that come first after `cut`.
    pub fn holds_after(&self, kind: Kind, cut: Option<(&Number, bool)>) -> bool {
        self.kinds.contains(kind)
            && self
                .lower
                .as_ref()
                .is_none_or(|lower| Some((&lower.at, lower.after)) <= cut)
            && self
                .upper
                .as_ref()
                .is_none_or(|upper| cut < Some((&upper.at, upper.after)))
    }

    pub fn common(&self, other: &Self) -> Self {
        Self {
            kinds: self.kinds.common(other.kinds),
            lower: self.lower.as_ref().max(other.lower.as_ref()).cloned(),
            upper: self.upper.iter().chain(&other.upper).min().cloned(),
        }
    }

    /// Whether their kinds or their bounds keep them apart.
    pub fn is_apart_from(&self, other: &Self) -> bool {
        let before = |a: &Self, b: &Self| a.upper.is_some() && a.upper <= b.lower;
        !self.kinds.meets(other.kinds) || before(self, other) || before(other, self)
    }
}

/// Months and seconds of one sign.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Duration {
    pub months: BigInt,
    pub seconds: Number,
}

/// A data value. Equal values are equal here, whatever literals wrote them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    /// A value at this place; for [`Kind::Zoned`] with its offset in minutes, otherwise with 0.
    Point(Kind, i16, Number),
    /// A string, `string@tag`, a URI, octets as characters below U+0100, or canonical XML.
    Word(Kind, Box<str>),
    /// A value of [`Kind::Mixed`].
    Mixed(Box<Duration>),
    /// One of the values that lie after a place and before every cut beyond it. No literal
    /// writes it: it stands for the members of a region that is dense, or that has no literals.
    Beyond(Kind, u32, Number),
}

impl Value {
    pub fn number(number: Number) -> Self {
        Self::Point(Kind::of_number(&number), 0, number)
    }

    pub fn kind(&self) -> Kind {
        match *self {
            Self::Point(kind, ..) | Self::Word(kind, _) | Self::Beyond(kind, ..) => kind,
            Self::Mixed(_) => Kind::Mixed,
        }
    }

    /// The text, and the language tag if there is one.
    pub fn text(&self) -> Option<(&str, Option<&str>)> {
        match self {
            Self::Word(Kind::Tagged, word) => {
                word.rsplit_once('@').map(|(text, tag)| (text, Some(tag)))
            }
            Self::Word(_, word) => Some((word, None)),
            _ => None,
        }
    }

    /// Calls `look` with the last cut before this value.
    pub fn with_cut<T>(&self, look: impl FnOnce(Option<(&Number, bool)>) -> T) -> T {
        match self {
            Self::Point(_, _, place) => look(Some((place, false))),
            Self::Beyond(_, _, place) => look(Some((place, true))),
            Self::Mixed(_) => look(None),
            Self::Word(..) => {
                let length = self.text().map_or(0, |(text, _)| text.chars().count());
                look(Some((&Number::Small(length as i64), false)))
            }
        }
    }
}
