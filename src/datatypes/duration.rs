//! `xsd:duration` (XML Schema 1.1, part 2, section 3.3.6): months and seconds of one sign.
//!
//! Months differ in length, so the order is partial: one duration is below another if it is so
//! from each of four starting days. `P1M` is above `P27D` and below `P32D`, and has no order with
//! those between. Durations of months alone or of seconds alone still lie along lines, on which a
//! bound is a cut. The *mixed* ones lie in rows, one for each number of months, which a bound cuts
//! each in another place.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::Unsolved;
use super::calendar::{DAY, Date, split};
use super::lexical::{decimal, is_digits};
use super::number::Number;
use super::value::{Cut, Duration, Kind, Value};

/// The months from year 0 to September 1696, February 1697, March 1903 and July 1903.
const STARTS: [i64; 4] = [1696 * 12 + 8, 1697 * 12 + 1, 1903 * 12 + 2, 1903 * 12 + 6];

/// The rows are looked at one by one, as far as the bounds reach: up to 10,000 years.
const MAX_ROWS: i64 = 120_000;

/// The seconds that some months last from each starting day.
fn lengths(months: &BigInt) -> [Number; 4] {
    let day = |month: BigInt| Date::of_month(&month).days();
    STARTS.map(|start| ((day(months + start) - day(start.into())) * DAY).into())
}

impl Duration {
    pub fn of(value: &Value) -> Option<Self> {
        let (months, seconds) = match value {
            Value::Point(Kind::Months, _, months) => (months.floor(), Number::Small(0)),
            Value::Point(Kind::Seconds, _, seconds) => (BigInt::zero(), seconds.clone()),
            Value::Mixed(duration) => return Some((**duration).clone()),
            _ => return None,
        };
        Some(Self { months, seconds })
    }

    pub fn value(self) -> Value {
        if self.seconds == Number::Small(0) {
            Value::Point(Kind::Months, 0, self.months.into())
        } else if self.months.is_zero() {
            Value::Point(Kind::Seconds, 0, self.seconds)
        } else {
            Value::Mixed(Box::new(self))
        }
    }

    fn lengths(&self) -> [Number; 4] {
        lengths(&self.months).map(|length| &length + &self.seconds)
    }

    /// The canonical form.
    pub fn text(&self) -> String {
        let is_negative = self.months.is_negative() || self.seconds < Number::Small(0);
        let (years, months) = split(&self.months.abs(), 12);
        let (minutes, seconds) = self.seconds.abs().split(60);
        let (hours, minutes) = split(&minutes, 60);
        let (days, hours) = split(&hours, 24);
        let written = |parts: [(String, &str); 3]| -> String {
            let parts = parts.into_iter().filter(|(number, _)| number != "0");
            parts.map(|(number, unit)| number + unit).collect()
        };
        let date = written([
            (years.to_string(), "Y"),
            (months.to_string(), "M"),
            (days.to_string(), "D"),
        ]);
        let time = written([
            (hours.to_string(), "H"),
            (minutes.to_string(), "M"),
            (seconds.text(), "S"),
        ]);
        let sign = if is_negative { "-" } else { "" };
        match (date.as_str(), time.as_str()) {
            ("", "") => "PT0S".into(),
            (_, "") => format!("{sign}P{date}"),
            _ => format!("{sign}P{date}T{time}"),
        }
    }
}

/// Takes `<digits><unit>` off the front of `text`; 0 if that is not there.
fn take(text: &mut &str, unit: char) -> Option<Number> {
    match text.split_once(unit) {
        Some((number, rest))
            if is_digits(number) || unit == 'S' && !number.starts_with(['+', '-']) =>
        {
            *text = rest;
            decimal(number)
        }
        _ => Some(Number::Small(0)),
    }
}

pub(super) fn read(text: &str) -> Option<Value> {
    let body = text.strip_prefix('-').unwrap_or(text).strip_prefix('P')?;
    let (mut date, mut time) = body.split_once('T').unwrap_or((body, ""));
    let months = take(&mut date, 'Y')?.floor() * 12 + take(&mut date, 'M')?.floor();
    let hours = take(&mut date, 'D')?.floor() * 24 + take(&mut time, 'H')?.floor();
    let minutes = hours * 60 + take(&mut time, 'M')?.floor();
    let seconds = take(&mut time, 'S')?.plus(minutes * 60);
    let is_whole = date.is_empty() && time.is_empty() && !text.ends_with(['P', 'T']);
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let duration = Duration {
        months: months * sign,
        seconds: &seconds * &Number::Small(sign),
    };
    is_whole.then(|| duration.value())
}

pub(super) fn read_year_month(text: &str) -> Option<Value> {
    read(text).filter(|_| !text.contains(['D', 'T']))
}

pub(super) fn read_day_time(text: &str) -> Option<Value> {
    let date = text.split('T').next()?;
    read(text).filter(|_| !date.contains(['Y', 'M']))
}

/// The durations strictly above one, or strictly below it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct DurationBound {
    lengths: [Number; 4],
    above: bool,
}

impl DurationBound {
    pub fn new(bound: &Duration, above: bool) -> Self {
        Self {
            lengths: bound.lengths(),
            above,
        }
    }

    /// The cut in the row whose months have these lengths.
    fn cut(&self, row: &[Number; 4]) -> Cut {
        let [a, b, c, d] = std::array::from_fn(|start| &self.lengths[start] - &row[start]);
        let further = if self.above { Ord::max } else { Ord::min };
        Cut {
            at: further(further(a, b), further(c, d)),
            after: self.above,
        }
    }

    pub fn holds(&self, duration: &Duration) -> bool {
        let side = if self.above {
            Ordering::Greater
        } else {
            Ordering::Less
        };
        duration
            .seconds
            .cmp(&self.cut(&lengths(&duration.months)).at)
            == side
    }

    /// The cut among the durations of seconds alone.
    pub fn seconds_cut(&self) -> Cut {
        self.cut(&lengths(&BigInt::zero()))
    }

    /// The cut among the durations of months alone.
    pub fn months_cut(&self) -> Cut {
        // From the mean length of a month, which no run of months misses by a whole one.
        let step = if self.above { 1 } else { -1 };
        let mut duration = Duration {
            months: self.lengths[0].floor() / 2_629_746 - 3 * step,
            seconds: Number::Small(0),
        };
        while !self.holds(&duration) {
            duration.months += step;
        }
        Cut {
            at: duration.months.into(),
            after: !self.above,
        }
    }
}

/// The mixed durations of one row between two cuts: one, or infinitely many.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    months: i64,
    lower: Cut,
    upper: Cut,
}

impl Piece {
    pub fn size(&self) -> u64 {
        if self.lower.at == self.upper.at {
            1
        } else {
            u64::MAX
        }
    }

    /// `count` of them, or the only one.
    pub fn values(&self, count: usize) -> impl Iterator<Item = Value> {
        let parts = BigInt::from(10).pow(count.max(1).ilog10() + 1);
        let step = &(&self.upper.at - &self.lower.at) * &Number::ratio(1.into(), parts);
        (1..=self.size().min(count as u64)).map(move |index| {
            let seconds = &self.lower.at + &(&step * &Number::Small(index as i64));
            let months = self.months.into();
            Duration { months, seconds }.value()
        })
    }
}

/// Calls `visit` with each piece into which `bounds` cut the mixed durations, and with whether it
/// is beyond each. The last row and the last piece of a row stand for all that lie further out.
pub(super) fn pieces(
    bounds: &[&DurationBound],
    mut visit: impl FnMut(&[bool], Piece),
) -> Result<(), Unsolved> {
    let last_row = |bound: &&DurationBound| bound.months_cut().at.floor().abs().to_i64();
    let rows = bounds
        .iter()
        .try_fold(0, |rows, bound| Some(last_row(bound)?.max(rows)));
    let rows = 1 + rows
        .filter(|&rows| rows <= MAX_ROWS)
        .ok_or(Unsolved::TooLarge("a bound of that size on xsd:duration"))?;
    let mut sides = Vec::new();
    for months in (1..=rows).flat_map(|months| [months, -months]) {
        let row = lengths(&months.into());
        let own = Vec::from_iter(bounds.iter().map(|bound| bound.cut(&row)));
        let zero = Cut {
            at: Number::Small(0),
            after: months > 0,
        };
        let is_in_row = |cut: &&Cut| {
            if months > 0 {
                **cut > zero
            } else {
                **cut < zero
            }
        };
        let mut cuts = Vec::from_iter(own.iter().filter(is_in_row).chain([&zero]).cloned());
        cuts.sort_unstable();
        let outermost = &cuts[if months > 0 { cuts.len() - 1 } else { 0 }];
        cuts.push(Cut {
            at: outermost.at.plus(months.signum()),
            ..zero
        });
        cuts.sort_unstable();
        cuts.dedup();
        for pair in cuts.windows(2) {
            sides.clear();
            sides.extend(
                (bounds.iter().zip(&own)).map(|(bound, cut)| (*cut <= pair[0]) == bound.above),
            );
            let (lower, upper) = (pair[0].clone(), pair[1].clone());
            visit(
                &sides,
                Piece {
                    months,
                    lower,
                    upper,
                },
            );
        }
    }
    Ok(())
}
