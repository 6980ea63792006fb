//! `xsd:dateTime` (XML Schema 1.1, part 2, section 3.3.7): any year, any precision, `24:00:00`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::lexical::is_digits;
use super::number::Number;
use super::value::{Kind, MAX_OFFSET_MINUTES, Value};

/// The Gregorian calendar repeats after 400 years, which have this many days.
const DAYS_IN_CYCLE: i64 = 146_097;

/// The value's place is its seconds from the start of year 0, in UTC if it has an offset.
pub(super) fn date_time(text: &str) -> Option<Value> {
    let (date, time) = text.split_once('T')?;
    let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let (kind, offset) = match zone {
        "" => (Kind::Local, 0),
        _ => (Kind::Zoned, offset(zone)?),
    };
    let day_start = days(date)? * 86_400 - i64::from(offset) * 60;
    Some(Value::Point(kind, offset, seconds(time)?.plus(day_start)))
}

fn two_digits(text: &str, max: i64) -> Option<i64> {
    let number = Some(text).filter(|text| text.len() == 2 && is_digits(text))?;
    number.parse().ok().filter(|&number| number <= max)
}

fn offset(zone: &str) -> Option<i16> {
    if zone == "Z" {
        return Some(0);
    }
    let (hours, minutes) = zone.strip_prefix(['+', '-'])?.split_once(':')?;
    let minutes = (two_digits(hours, 14)? * 60 + two_digits(minutes, 59)?) as i16;
    (minutes <= MAX_OFFSET_MINUTES).then_some(if zone.starts_with('-') {
        -minutes
    } else {
        minutes
    })
}

fn days(date: &str) -> Option<BigInt> {
    let (rest, day) = date.rsplit_once('-')?;
    let (year, month) = rest.rsplit_once('-')?;
    let digits = year.strip_prefix('-').unwrap_or(year);
    if !is_digits(digits) || digits.len() < 4 || (digits.len() > 4 && digits.starts_with('0')) {
        return None;
    }
    let (cycles, year) = year.parse::<BigInt>().ok()?.div_mod_floor(&400.into());
    let year = year.to_i64()?;
    let leap = year % 4 == 0 && (year % 100 != 0 || year == 0);
    let months = [
        31,
        28 + i64::from(leap),
        31,
        30,
        31,
        30,
        31,
        31,
        30,
        31,
        30,
        31,
    ];
    let month = (two_digits(month, 12)? as usize).checked_sub(1)?;
    let day = two_digits(day, months[month]).filter(|&day| day > 0)?;
    let earlier_leap_years = (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
    let in_year = months[..month].iter().sum::<i64>() + day - 1;
    Some(cycles * DAYS_IN_CYCLE + (year * 365 + earlier_leap_years + in_year))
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
    (seconds <= Number::Small(86_400)).then_some(seconds)
}
