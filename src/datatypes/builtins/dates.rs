//! Building dates, times and durations, taking them apart, and their arithmetic (XPath functions
//! and operators, sections 8 and 9).

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::Values;
use super::numbers::{Numeric, Rounding, integer, quotient, rounded};
use super::strings::{string, text};
use crate::datatypes::calendar::{Calendar, DAY, Date};
use crate::datatypes::lexical::decimal;
use crate::datatypes::number::Number;
use crate::datatypes::time::{Moment, offset};
use crate::datatypes::value::{Duration, Kind, Value};

/// What a duration counts: `xsd:yearMonthDuration` or `xsd:dayTimeDuration`.
#[derive(Clone, Copy)]
pub(super) enum Unit {
    Months,
    Seconds,
}

impl Unit {
    fn amount(self, value: &Value) -> Option<Number> {
        let Duration { months, seconds } = Duration::of(value)?;
        let (own, other) = match self {
            Self::Months => (months.into(), seconds),
            Self::Seconds => (seconds, months.into()),
        };
        (other == Number::Small(0)).then_some(own)
    }

    /// Months are rounded to whole ones.
    fn duration(self, amount: Number) -> Value {
        let (months, seconds) = match self {
            Self::Months => (
                rounded(&amount, 0, Rounding::HalfUp).floor(),
                Number::Small(0),
            ),
            Self::Seconds => (0.into(), amount),
        };
        Duration { months, seconds }.value()
    }

    /// Years and months, or days, hours, minutes and seconds.
    fn parts(self) -> &'static [i64] {
        match self {
            Self::Months => &[12, 1],
            Self::Seconds => &[DAY, 3600, 60, 1],
        }
    }
}

fn whole(number: impl Into<BigInt>) -> Value {
    Value::number(number.into().into())
}

fn exact_decimal(value: &Value) -> Option<Number> {
    match value {
        Value::Point(Kind::Integer | Kind::Decimal, _, number) => Some(number.clone()),
        _ => None,
    }
}

/// A float counts as the shortest decimal that writes it, so that a day times `0.1e0` is exact.
fn factor(value: &Value) -> Option<Number> {
    match Numeric::of(value)? {
        Numeric::Exact(number) => Some(number).filter(Number::is_decimal),
        Numeric::Float(float) => decimal(&float.to_string()),
        Numeric::Double(double) => decimal(&double.to_string()),
    }
}

pub(super) fn duration(unit: Unit, parts: Values) -> Option<Value> {
    let mut amount = Number::Small(0);
    for (part, &size) in parts.iter().zip(unit.parts()) {
        let may_be_broken = matches!(unit, Unit::Seconds) && size == 1;
        let part = exact_decimal(part).filter(|it| may_be_broken || it.is_integer())?;
        amount = &amount + &(&part * &Number::Small(size));
    }
    Some(unit.duration(amount))
}

/// Each part has the sign of the duration.
pub(super) fn duration_parts(unit: Unit, value: &Value) -> Option<Vec<Value>> {
    let amount = unit.amount(value)?;
    let sign = Number::Small(if amount < Number::Small(0) { -1 } else { 1 });
    let mut rest = amount.abs();
    let parts = unit.parts().iter().map(|&size| {
        let (count, left) = rest.split(size);
        let all = std::mem::replace(&mut rest, left);
        Value::number(&if size == 1 { all } else { count.into() } * &sign)
    });
    Some(parts.collect())
}

/// From a year, month and day, an hour, minute and second, or both; and perhaps a zone.
pub(super) fn moment(calendar: Calendar, parts: Values) -> Option<Value> {
    let mut parts = parts.iter().copied();
    let below = |value, end: i64| integer(value)?.to_i64().filter(|it| (0..end).contains(it));
    let date = match calendar {
        Calendar::Time => Date::of_day(&0.into()),
        _ => Date::new(
            integer(parts.next()?)?,
            below(parts.next()?, 13)?,
            below(parts.next()?, 32)?,
        )?,
    };
    let mut seconds = Number::Small(0);
    if calendar != Calendar::Date {
        let minutes = below(parts.next()?, 25)? * 60 + below(parts.next()?, 60)?;
        let second = exact_decimal(parts.next()?).filter(|it| it.split(60).0 == 0.into())?;
        seconds = Some(second.plus(minutes * 60)).filter(|it| *it <= Number::Small(DAY))?;
    }
    let offset = offset(parts.next().map_or(Some(""), text)?)?;
    Some(
        Moment {
            calendar,
            date,
            seconds,
            offset,
        }
        .value(),
    )
}

fn moment_of(calendar: Calendar, value: &Value) -> Option<Moment> {
    Moment::of(value).filter(|it| it.calendar == calendar)
}

pub(super) fn moment_parts(calendar: Calendar, value: &Value) -> Option<Vec<Value>> {
    let (moment, mut parts) = (moment_of(calendar, value)?, Vec::new());
    if calendar != Calendar::Time {
        let Date { year, month, day } = moment.date.clone();
        parts.extend([whole(year), whole(month), whole(day)]);
    }
    if calendar != Calendar::Date {
        let (hour, minute, second) = moment.clock();
        parts.extend([whole(hour), whole(minute), Value::number(second)]);
    }
    parts.push(string(&moment.zone())?);
    Some(parts)
}

/// The first duration, plus `sign` times each of the others.
pub(super) fn sum(unit: Unit, operands: Values, sign: i64) -> Option<Value> {
    let add =
        |sum: Number, next: &&Value| Some(&sum + &(&unit.amount(next)? * &Number::Small(sign)));
    let sum = operands[1..]
        .iter()
        .try_fold(unit.amount(operands[0])?, add)?;
    Some(unit.duration(sum))
}

pub(super) fn multiply(unit: Unit, operands: Values) -> Option<Value> {
    Some(unit.duration(&unit.amount(operands[0])? * &factor(operands[1])?))
}

/// By a number, which gives a duration, or by a duration, which gives a number.
pub(super) fn divide(unit: Unit, operands: Values) -> Option<Value> {
    let amount = unit.amount(operands[0])?;
    match unit.amount(operands[1]) {
        Some(divisor) => quotient(&amount, &divisor).map(Value::number),
        None => Some(unit.duration(quotient(&amount, &factor(operands[1])?)?)),
    }
}

fn place(calendar: Calendar, value: &Value) -> Option<&Number> {
    match value {
        Value::Point(kind, _, place) if kind.calendar() == Some(calendar) => Some(place),
        _ => None,
    }
}

pub(super) fn seconds_between(calendar: Calendar, operands: Values) -> Option<Value> {
    let seconds = place(calendar, operands[0])? - place(calendar, operands[1])?;
    Some(Unit::Seconds.duration(seconds))
}

/// The whole months that can be added to the earlier instant without passing the later one.
pub(super) fn months_between(operands: Values) -> Option<Value> {
    let at = |index: usize| place(Calendar::DateTime, operands[index]);
    let (later, sign) = if at(0)? >= at(1)? { (0, 1) } else { (1, -1) };
    let start = Moment::of(operands[1 - later])?;
    // The later one, as the earlier one's zone shows it.
    let (day, seconds) = at(later)?
        .plus(i64::from(start.offset.unwrap_or(0)) * 60)
        .split(DAY);
    let months = Date::of_day(&day).months() - start.date.months();
    let is_short = (start.date.plus_months(&months).days(), start.seconds) > (day, seconds);
    Some(Unit::Months.duration(((months - u8::from(is_short)) * BigInt::from(sign)).into()))
}

/// A date or time, plus `sign` times a duration.
pub(super) fn shift(calendar: Calendar, unit: Unit, operands: Values, sign: i64) -> Option<Value> {
    let mut moment = moment_of(calendar, operands[0])?;
    let amount = &unit.amount(operands[1])? * &Number::Small(sign);
    match unit {
        Unit::Months => moment.date = moment.date.plus_months(&amount.floor()),
        Unit::Seconds => moment.seconds = &moment.seconds + &amount,
    }
    Some(moment.value())
}
