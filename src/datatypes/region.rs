//! The values of one kind between two cuts: how many there are, and which.

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use smallvec::SmallVec;

use super::calendar::{Calendar, DAY, MAX_OFFSET_MINUTES, Stretch};
use super::duration::Piece;
use super::number::Number;
use super::value::{Cut, Kind, Value};
use crate::dl::DataRange;

/// Values that no range of a partition tells apart. Those that a range names are not in it.
#[derive(Debug)]
pub(super) struct Region {
    pub kind: Kind,
    pub lower: Option<Cut>,
    pub upper: Option<Cut>,
    /// The tests that are no spans and that its values pass: patterns, then language ranges; or
    /// bounds on mixed durations.
    pub matched: SmallVec<[DataRange; 4]>,
    /// For words, the outcome of the text and of the tag.
    pub outcomes: (usize, usize),
    /// For mixed durations, enough of them to make up the size.
    pub pieces: Vec<Piece>,
    /// Exact, or at least the number that the partition was asked to count to.
    pub size: u64,
}

/// How the values of a region lie on their line.
enum Layout {
    /// One at each integer from the first to the last.
    Integers(Option<BigInt>, Option<BigInt>),
    Periods(Stretch),
    /// All at one place, with these offsets.
    Place(Number, std::ops::Range<i16>),
    /// Infinitely many just after this place.
    Dense(Number),
    Empty,
}

/// The least integer after a cut.
pub(super) fn integer_after(cut: &Cut) -> BigInt {
    cut.at.floor() + u8::from(cut.after || !cut.at.is_integer())
}

impl Region {
    /// All of a kind between two cuts, not yet counted.
    pub fn new(kind: Kind, lower: Option<&Cut>, upper: Option<&Cut>) -> Self {
        Self {
            kind,
            lower: lower.cloned(),
            upper: upper.cloned(),
            matched: SmallVec::new(),
            outcomes: (0, 0),
            pieces: Vec::new(),
            size: 0,
        }
    }

    pub fn start(&self) -> Option<(&Number, bool)> {
        self.lower.as_ref().map(|cut| (&cut.at, cut.after))
    }

    /// The shape of the values between the cuts: a run of integers or of calendar periods, one point
    /// with its time zones, or a dense interval.
    fn layout(&self) -> Layout {
        let kind = self.kind;
        let reach = if matches!(kind, Kind::Zoned(_)) {
            MAX_OFFSET_MINUTES
        } else {
            0
        };
        let (mut lower, mut upper) = (self.lower.clone(), self.upper.clone());
        let ends = || [&self.lower, &self.upper].map(|cut| cut.as_ref().map(integer_after));
        if matches!(kind, Kind::Integer | Kind::Months) || kind.extent().is_some() {
            let ([first, end], (min, max)) = (ends(), kind.extent().unzip());
            let last = end.map(|end| end - 1).or(max.map(BigInt::from));
            return Layout::Integers(first.or(min.map(BigInt::from)), last);
        }
        match kind.calendar() {
            Some(calendar) if calendar.is_discrete() => {
                let [from, to] = ends();
                return Layout::Periods(Stretch {
                    calendar,
                    reach,
                    from,
                    to,
                });
            }
            Some(Calendar::Time) => {
                let before = |at| Cut {
                    at: Number::Small(at),
                    after: false,
                };
                let margin = i64::from(reach) * 60;
                lower = lower.max(Some(before(-margin)));
                upper = upper.into_iter().chain([before(DAY + margin)]).min();
            }
            _ => {}
        }
        match (lower, upper) {
            (Some(lower), Some(upper)) if lower >= upper => Layout::Empty,
            (Some(lower), Some(upper)) if lower.at == upper.at => {
                let offsets = offsets_at(kind, &lower.at, reach);
                Layout::Place(lower.at, offsets)
            }
            (Some(lower), _) => Layout::Dense(lower.at),
            (None, upper) => Layout::Dense(upper.map_or(Number::Small(0), |cut| cut.at.plus(-1))),
        }
    }

    /// How many values lie between the cuts, named or not. Not for words or mixed durations.
    pub fn count(&self) -> u64 {
        match self.layout() {
            Layout::Integers(Some(first), Some(last)) if last < first => 0,
            Layout::Integers(Some(first), Some(last)) => {
                (last - first + 1u8).to_u64().unwrap_or(u64::MAX)
            }
            Layout::Integers(..) | Layout::Dense(_) => u64::MAX,
            Layout::Periods(stretch) => stretch.size(),
            Layout::Place(_, offsets) => offsets.len() as u64,
            Layout::Empty => 0,
        }
    }

    /// `count` values, named or not, of which there must be as many. Not for words.
    pub fn list(&self, count: usize) -> Vec<Value> {
        let kind = self.kind;
        if kind == Kind::Mixed {
            let values = self.pieces.iter().flat_map(|piece| piece.values(count));
            return values.take(count).collect();
        }
        let point = |(offset, place): (i16, BigInt)| Value::Point(kind, offset, place.into());
        match self.layout() {
            Layout::Integers(first, last) => {
                let first = first
                    .or(last.map(|last| last - count + 1))
                    .unwrap_or_default();
                (0..count).map(|index| point((0, &first + index))).collect()
            }
            Layout::Periods(stretch) => stretch.values().take(count).map(point).collect(),
            Layout::Place(place, offsets) => (offsets.take(count))
                .map(|offset| Value::Point(kind, offset, place.clone()))
                .collect(),
            Layout::Dense(place) => (0..count as u32)
                .map(|index| Value::Beyond(kind, index, place.clone()))
                .collect(),
            Layout::Empty => Vec::new(),
        }
    }
}

/// The offsets under which a dense kind has a value at `place`; 0 stands for none.
fn offsets_at(kind: Kind, place: &Number, reach: i16) -> std::ops::Range<i16> {
    match kind {
        // 0 ≤ place + 60 · offset < 24 hours
        Kind::Zoned(Calendar::Time) => {
            let minute = place.split(60).0.to_i16().unwrap_or_default();
            (-minute).max(-reach)..(24 * 60 - minute).min(reach + 1)
        }
        Kind::Zoned(_) | Kind::Local(_) => -reach..reach + 1,
        Kind::Seconds => 0..i16::from(*place != Number::Small(0)),
        _ => 0..i16::from(Kind::of_number(place) == kind),
    }
}
