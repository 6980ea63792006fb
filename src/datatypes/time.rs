//! Dates and times as they are written (XML Schema 1.1, part 2, sections 3.3.7 to 3.3.14): any
//! year, any precision, `24:00:00`.

use num_bigint::BigInt;
use num_traits::Signed;

use super::calendar::{Calendar, DAY, Date, LEAP_YEAR, MAX_OFFSET_MINUTES, split};
use super::lexical::is_digits;
use super::number::Number;
use super::value::{Kind, Value};

/// A value of a date or time type, as the clocks and calendars of its own zone show it.
#[derive(Clone, Debug)]
pub(super) struct Moment {
    pub calendar: Calendar,
    pub date: Date,
    /// Since midnight. [`Self::value`] carries whole days over into the date.
    pub seconds: Number,
    /// In minutes.
    pub offset: Option<i16>,
}

impl Moment {
    pub fn of(value: &Value) -> Option<Self> {
        let (calendar, offset, place) = match *value {
            Value::Point(Kind::Zoned(calendar), offset, ref place) => {
                (calendar, Some(offset), place)
            }
            Value::Point(Kind::Local(calendar), _, ref place) => (calendar, None, place),
            _ => return None,
        };
        let (days, seconds) = place.plus(shift(offset)).split(DAY);
        Some(Self {
            calendar,
            date: Date::of_day(&days),
            seconds,
            offset,
        })
    }

    /// A time forgets its day, and a date its time.
    pub fn value(&self) -> Value {
        let (carried, seconds) = self.seconds.split(DAY);
        let midnight = (self.date.days() + carried) * DAY;
        let local = match self.calendar {
            Calendar::DateTime => seconds.plus(midnight),
            Calendar::Time => seconds,
            _ => midnight.into(),
        };
        match self.offset {
            Some(offset) => Value::Point(
                Kind::Zoned(self.calendar),
                offset,
                local.plus(-shift(self.offset)),
            ),
            None => Value::Point(Kind::Local(self.calendar), 0, local),
        }
    }

    /// The hour, the minute and the second.
    pub fn clock(&self) -> (BigInt, i64, Number) {
        let (minutes, second) = self.seconds.split(60);
        let (hour, minute) = split(&minutes, 60);
        (hour, minute, second)
    }

    /// `Z`, `+01:00`, or nothing.
    pub fn zone(&self) -> String {
        match self.offset {
            None => String::new(),
            Some(0) => "Z".into(),
            Some(offset) => {
                let sign = if offset < 0 { '-' } else { '+' };
                format!("{sign}{:02}:{:02}", offset.abs() / 60, offset.abs() % 60)
            }
        }
    }

    /// The canonical form.
    pub fn text(&self) -> String {
        let Date { year, month, day } = &self.date;
        let sign = if year.is_negative() { "-" } else { "" };
        let year = format!("{sign}{:04}", year.abs());
        let (hour, minute, second) = self.clock();
        let padding = if second < Number::Small(10) { "0" } else { "" };
        let time = format!("{hour:02}:{minute:02}:{padding}{}", second.text());
        let local = match self.calendar {
            Calendar::DateTime => format!("{year}-{month:02}-{day:02}T{time}"),
            Calendar::Time => time,
            Calendar::Date => format!("{year}-{month:02}-{day:02}"),
            Calendar::YearMonth => format!("{year}-{month:02}"),
            Calendar::Year => year,
            Calendar::MonthDay => format!("--{month:02}-{day:02}"),
            Calendar::Day => format!("---{day:02}"),
            Calendar::Month => format!("--{month:02}"),
        };
        local + &self.zone()
    }
}

/// The seconds by which a zone's clocks are ahead.
fn shift(offset: Option<i16>) -> i64 {
    i64::from(offset.unwrap_or(0)) * 60
}

/// The value that `text` writes in a date or time type.
pub(super) fn read(calendar: Calendar, text: &str) -> Option<Value> {
    let (local, zone) = text.split_at_checked(match text.as_bytes() {
        [.., b'Z'] => text.len() - 1,
        [.., b'+' | b'-', _, _, b':', _, _] => text.len() - 6,
        _ => text.len(),
    })?;
    let yearless = |rest: &str| day(&format!("{LEAP_YEAR}-{rest}"));
    let midnight = Number::Small(0);
    let (date, seconds) = match calendar {
        Calendar::DateTime => {
            let (date, time) = local.split_once('T')?;
            (day(date)?, seconds(time)?)
        }
        Calendar::Time => (yearless("01-01")?, seconds(local)?),
        Calendar::Date => (day(local)?, midnight),
        Calendar::YearMonth => (day(&format!("{local}-01"))?, midnight),
        Calendar::Year => (day(&format!("{local}-01-01"))?, midnight),
        Calendar::MonthDay => (yearless(local.strip_prefix("--")?)?, midnight),
        Calendar::Day => (
            yearless(&format!("12-{}", local.strip_prefix("---")?))?,
            midnight,
        ),
        Calendar::Month => (
            yearless(&format!("{}-01", local.strip_prefix("--")?))?,
            midnight,
        ),
    };
    let offset = offset(zone)?;
    let moment = Moment {
        calendar,
        date,
        seconds,
        offset,
    };
    Some(moment.value())
}

fn two_digits(text: &str, max: i64) -> Option<i64> {
    let number = Some(text).filter(|text| text.len() == 2 && is_digits(text))?;
    number.parse().ok().filter(|&number| number <= max)
}

/// The inverse of [`Moment::zone`].
pub(super) fn offset(zone: &str) -> Option<Option<i16>> {
    let (hours, minutes) = match zone {
        "" => return Some(None),
        "Z" => return Some(Some(0)),
        _ => zone.strip_prefix(['+', '-'])?.split_once(':')?,
    };
    let minutes = (two_digits(hours, 14)? * 60 + two_digits(minutes, 59)?) as i16;
    let sign = if zone.starts_with('-') { -1 } else { 1 };
    (minutes <= MAX_OFFSET_MINUTES).then_some(Some(sign * minutes))
}

fn day(date: &str) -> Option<Date> {
    let (rest, day) = date.rsplit_once('-')?;
    let (year, month) = rest.rsplit_once('-')?;
    let digits = year.strip_prefix('-').unwrap_or(year);
    if !is_digits(digits) || digits.len() < 4 || (digits.len() > 4 && digits.starts_with('0')) {
        return None;
    }
    Date::new(
        year.parse().ok()?,
        two_digits(month, 12)?,
        two_digits(day, 31)?,
    )
}

fn seconds(time: &str) -> Option<Number> {
    let (hour, rest) = time.split_once(':')?;
    let (minute, rest) = rest.split_once(':')?;
    let (second, fraction) = rest.split_once('.').unwrap_or((rest, "0"));
    if fraction.is_empty() || !is_digits(fraction) {
        return None;
    }
    let whole =
        two_digits(hour, 24)? * 3600 + two_digits(minute, 59)? * 60 + two_digits(second, 59)?;
    let seconds = Number::decimal(false, "0", fraction)?.plus(whole);
    (seconds <= Number::Small(DAY)).then_some(seconds)
}
