//! The data domain: disjoint kinds of values, each laid out along a line.
//!
//! A value's *place* on the line is what the facets other than patterns look at: a number itself,
//! a float's rank among the floats, an instant's seconds, a word's length.

use std::ops::BitOr;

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
    /// An instant with a time zone offset.
    Zoned,
    /// An instant without one.
    Local,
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

/// Offsets run from -14:00 to +14:00, and the same instant is a different value in each.
pub(super) const MAX_OFFSET_MINUTES: i16 = 14 * 60;

impl Kind {
    pub const ALL: [Self; 18] = [
        Self::Integer,
        Self::Decimal,
        Self::Fraction,
        Self::Irrational,
        Self::Float,
        Self::FloatNan,
        Self::Double,
        Self::DoubleNan,
        Self::Boolean,
        Self::Zoned,
        Self::Local,
        Self::String,
        Self::Tagged,
        Self::Uri,
        Self::Hex,
        Self::Base64,
        Self::Xml,
        Self::Other,
    ];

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

/// A set of kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Kinds(u32);

impl Kinds {
    pub const ALL: Self = Self::of(&Kind::ALL);
    pub const DECIMAL: Self = Self::of(&[Kind::Integer, Kind::Decimal]);
    pub const RATIONAL: Self = Self::of(&[Kind::Integer, Kind::Decimal, Kind::Fraction]);
    pub const REAL: Self = Self(Self::RATIONAL.0 | Self::of(&[Kind::Irrational]).0);
    pub const FLOAT: Self = Self::of(&[Kind::Float, Kind::FloatNan]);
    pub const DOUBLE: Self = Self::of(&[Kind::Double, Kind::DoubleNan]);
    pub const INSTANT: Self = Self::of(&[Kind::Zoned, Kind::Local]);
    pub const PLAIN: Self = Self::of(&[Kind::String, Kind::Tagged]);
    /// The kinds to which patterns apply.
    pub const TEXT: Self = Self::of(&[Kind::String, Kind::Tagged, Kind::Uri]);
    /// The kinds whose place is their length.
    pub const WORD: Self = Self(Self::TEXT.0 | Self::of(&[Kind::Hex, Kind::Base64]).0);

    pub const fn of(kinds: &[Kind]) -> Self {
        match kinds {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    pub fn contains(self, kind: Kind) -> bool {
        self.0 & 1 << kind as u32 != 0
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
        Self(1 << kind as u32)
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

/// A data value. Equal values are equal here, whatever literals wrote them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    /// A value at this place; for [`Kind::Zoned`] with its offset in minutes, otherwise with 0.
    Point(Kind, i16, Number),
    /// A string, `string@tag`, a URI, octets as characters below U+0100, or canonical XML.
    Word(Kind, Box<str>),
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
            Self::Word(..) => {
                let length = self.text().map_or(0, |(text, _)| text.chars().count());
                look(Some((&Number::Small(length as i64), false)))
            }
        }
    }
}
