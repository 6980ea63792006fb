//! The Gregorian calendar, and where the values of the date and time types lie on the time line
//! (XML Schema 1.1, part 2, appendix D.2).
//!
//! A value's place is the second at which it starts, counted from the start of year 0, and in UTC
//! if it has an offset. A type without a year lives in a leap year, and a time on day 0. So the
//! 2nd of January has one value without an offset, and 1,681 with one, a minute apart.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

/// Offsets run from -14:00 to +14:00, and the same instant is a different value in each.
pub(super) const MAX_OFFSET_MINUTES: i16 = 14 * 60;
pub(super) const DAY: i64 = 86_400;
/// The calendar repeats after 400 years, which have this many days.
const DAYS_IN_CYCLE: i64 = 146_097;
/// XML Schema's year for values that have none.
pub(super) const LEAP_YEAR: i64 = 1972;

/// A date or time type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Calendar {
    DateTime,
    Time,
    Date,
    YearMonth,
    Year,
    MonthDay,
    Day,
    Month,
}

/// A day. Months and days count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Date {
    pub year: BigInt,
    pub month: i64,
    pub day: i64,
}

/// The days of a cycle before one of its years.
fn days_before(year: i64) -> i64 {
    year * 365 + (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400
}

fn month_lengths(year: i64) -> [i64; 12] {
    let february = 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year == 0));
    [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

/// The quotient, rounded down, and what is left.
pub(super) fn split(number: &BigInt, size: i64) -> (BigInt, i64) {
    let (whole, rest) = number.div_mod_floor(&size.into());
    (whole, rest.to_i64().unwrap_or_default())
}

impl Date {
    /// The date, if the month has that day.
    pub fn new(year: BigInt, month: i64, day: i64) -> Option<Self> {
        let date = Self { year, month, day };
        ((1..=12).contains(&month) && (1..=date.month_length()).contains(&day)).then_some(date)
    }

    /// The first day of the month that is `months` after the start of year 0.
    pub fn of_month(months: &BigInt) -> Self {
        let (year, month) = split(months, 12);
        Self {
            year,
            month: month + 1,
            day: 1,
        }
    }

    /// The day that is `days` after the start of year 0.
    pub fn of_day(days: &BigInt) -> Self {
        let (cycles, mut day) = split(days, DAYS_IN_CYCLE);
        let mut year = day / 366;
        while days_before(year + 1) <= day {
            year += 1;
        }
        day -= days_before(year);
        let (lengths, mut month) = (month_lengths(year), 0);
        while day >= lengths[month] {
            day -= lengths[month];
            month += 1;
        }
        Self {
            year: cycles * 400 + year,
            month: month as i64 + 1,
            day: day + 1,
        }
    }

    fn month_length(&self) -> i64 {
        month_lengths(split(&self.year, 400).1)[self.month as usize - 1]
    }

    pub fn months(&self) -> BigInt {
        &self.year * 12 + (self.month - 1)
    }

    pub fn days(&self) -> BigInt {
        let (cycles, year) = split(&self.year, 400);
        let earlier: i64 = month_lengths(year)[..self.month as usize - 1].iter().sum();
        cycles * DAYS_IN_CYCLE + (days_before(year) + earlier + self.day - 1)
    }

    /// The same day of another month, or that month's last.
    pub fn plus_months(&self, months: &BigInt) -> Self {
        let first = Self::of_month(&(self.months() + months));
        Self {
            day: self.day.min(first.month_length()),
            ..first
        }
    }
}

impl Calendar {
    pub const ALL: [Self; 8] = [
        Self::DateTime,
        Self::Time,
        Self::Date,
        Self::YearMonth,
        Self::Year,
        Self::MonthDay,
        Self::Day,
        Self::Month,
    ];

    /// The local name of its datatype.
    pub fn name(self) -> &'static str {
        match self {
            Self::DateTime => "dateTime",
            Self::Time => "time",
            Self::Date => "date",
            Self::YearMonth => "gYearMonth",
            Self::Year => "gYear",
            Self::MonthDay => "gMonthDay",
            Self::Day => "gDay",
            Self::Month => "gMonth",
        }
    }

    /// Its values are whole days, months or years: its *periods*, which are numbered from year 0.
    pub fn is_discrete(self) -> bool {
        !matches!(self, Self::DateTime | Self::Time)
    }

    fn months_in_period(self) -> Option<i64> {
        match self {
            Self::Year => Some(12),
            Self::YearMonth | Self::Month => Some(1),
            _ => None,
        }
    }

    /// The second at which a period starts.
    fn start(self, period: &BigInt) -> BigInt {
        match self.months_in_period() {
            Some(months) => Date::of_month(&(period * months)).days() * DAY,
            None => period * DAY,
        }
    }

    /// The first period that does not start before `second`.
    fn period_from(self, second: &BigInt) -> BigInt {
        let day = split(&(second - 1), DAY).0;
        1 + match self.months_in_period() {
            Some(months) => split(&Date::of_day(&day).months(), months).0,
            None => day,
        }
    }

    /// For a type without a year, its first period and the one after its last.
    fn extent(self) -> Option<[BigInt; 2]> {
        let first_month = match self {
            Self::MonthDay | Self::Month => 0,
            Self::Day => 11,
            _ => return None,
        };
        Some([first_month, 12].map(|month| {
            let day = Date::of_month(&(LEAP_YEAR * 12 + month).into()).days();
            self.period_from(&(day * DAY))
        }))
    }
}

/// The values of a discrete type whose places lie in `from..to`. A missing end is no bound.
pub(super) struct Stretch {
    pub calendar: Calendar,
    /// The largest offset: 0 for the values that have none.
    pub reach: i16,
    pub from: Option<BigInt>,
    pub to: Option<BigInt>,
}

impl Stretch {
    /// The first period that may have a value here, and the one after the last.
    fn periods(&self) -> (Option<BigInt>, Option<BigInt>) {
        let margin = i64::from(self.reach) * 60;
        let period = |end: &Option<BigInt>, margin: i64| {
            Some(self.calendar.period_from(&(end.as_ref()? + margin)))
        };
        let (first, end) = (period(&self.from, -margin), period(&self.to, margin));
        match self.calendar.extent() {
            Some([min, max]) => (first.max(Some(min)), end.into_iter().chain([max]).min()),
            None => (first, end),
        }
    }

    /// The offsets with `from ≤ start − 60 · offset < to`.
    fn offsets(&self, start: &BigInt) -> std::ops::Range<i16> {
        let (least, beyond) = (-self.reach, self.reach + 1);
        let after = |end: &BigInt| {
            let offset: BigInt = split(&(start - end), 60).0 + 1;
            let offset = offset.clamp(least.into(), beyond.into());
            offset.to_i16().unwrap_or_default()
        };
        self.to.as_ref().map_or(least, after)..self.from.as_ref().map_or(beyond, after)
    }

    pub fn size(&self) -> u64 {
        // Offsets spread a period over 28 hours, so an end cuts through at most two periods.
        const AT_ONE_END: u32 = 2;
        let (Some(first), Some(end)) = self.periods() else {
            return u64::MAX;
        };
        let count = (&end - &first).max(0.into());
        let outer = count.to_u32().unwrap_or(u32::MAX).min(2 * AT_ONE_END);
        let at_ends = (0..outer).map(|index| match index < AT_ONE_END {
            true => &first + index,
            false => &end - (outer - index),
        });
        let at_ends: usize = at_ends
            .map(|period| self.offsets(&self.calendar.start(&period)).len())
            .sum();
        let size: BigInt = (count - outer) * (2 * self.reach + 1) + at_ends;
        size.to_u64().unwrap_or(u64::MAX)
    }

    /// Each value once, as its offset and its place.
    pub fn values(&self) -> impl Iterator<Item = (i16, BigInt)> {
        let (start, step, end) = match self.periods() {
            (None, Some(end)) => (end - 1, -1, None),
            (first, end) => (first.unwrap_or_default(), 1, end),
        };
        std::iter::successors(Some(start), move |period| Some(period + step))
            .take_while(move |period| end.as_ref().is_none_or(|end| period < end))
            .flat_map(|period| {
                let start = self.calendar.start(&period);
                let offsets = self.offsets(&start);
                offsets.map(move |offset| (offset, &start - i64::from(offset) * 60))
            })
    }
}
