//! The built-ins by name.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::Relation::{Constructor, Function, Growing, Matches, Order, Replace, Test, Tokenize};
use super::dates::Unit::{Months, Seconds};
use super::numbers::Rounding;
use super::{Entry, dates, numbers, strings, uris};
use crate::datatypes::calendar::Calendar::{Date, DateTime, Time};

/// As the largest number of arguments: there is no limit.
const ANY: usize = usize::MAX;

/// The submission and its OWL file disagree on the plural of some names, so both are here.
#[rustfmt::skip]
pub(super) static TABLE: &[Entry] = &[
    Entry("equal", 2, 2, Order(&[Some(Equal)])),
    Entry("notEqual", 2, 2, Order(&[Some(Less), Some(Greater), None])),
    Entry("lessThan", 2, 2, Order(&[Some(Less)])),
    Entry("lessThanOrEqual", 2, 2, Order(&[Some(Less), Some(Equal)])),
    Entry("greaterThan", 2, 2, Order(&[Some(Greater)])),
    Entry("greaterThanOrEqual", 2, 2, Order(&[Some(Greater), Some(Equal)])),

    Entry("add", 2, ANY, Function(numbers::add)),
    Entry("subtract", 3, 3, Function(numbers::subtract)),
    Entry("multiply", 2, ANY, Function(numbers::multiply)),
    Entry("divide", 3, 3, Function(numbers::divide)),
    Entry("integerDivide", 3, 3, Function(numbers::integer_divide)),
    Entry("mod", 3, 3, Function(numbers::modulo)),
    Entry("pow", 3, 3, Growing(numbers::power)),
    Entry("unaryPlus", 2, 2, Function(numbers::add)),
    Entry("unaryMinus", 2, 2, Function(|it| numbers::unary(it[0], |n| -n, |x| -x))),
    Entry("abs", 2, 2, Function(|it| numbers::unary(it[0], |n| n.abs(), f64::abs))),
    Entry("ceiling", 2, 2, Growing(|it| numbers::round(it, Rounding::Up))),
    Entry("floor", 2, 2, Growing(|it| numbers::round(it, Rounding::Down))),
    Entry("round", 2, 2, Growing(|it| numbers::round(it, Rounding::HalfUp))),
    Entry("roundHalfToEven", 2, 3, Growing(|it| numbers::round(it, Rounding::HalfToEven))),
    Entry("sin", 2, 2, Function(|it| numbers::real(it[0], f64::sin))),
    Entry("cos", 2, 2, Function(|it| numbers::real(it[0], f64::cos))),
    Entry("tan", 2, 2, Function(|it| numbers::real(it[0], f64::tan))),
    Entry("booleanNot", 2, 2, Constructor(|it| numbers::not(it[0]), |it| Some(vec![numbers::not(it)?]))),

    Entry("stringEqualIgnoreCase", 2, 2, Test(|it| strings::caseless(it, |a, b| a == b))),
    Entry("containsIgnoreCase", 2, 2, Test(|it| strings::caseless(it, |a, b| a.contains(b)))),
    Entry("contains", 2, 2, Test(|it| strings::test(it, |a, b| a.contains(b)))),
    Entry("startsWith", 2, 2, Test(|it| strings::test(it, |a, b| a.starts_with(b)))),
    Entry("endsWith", 2, 2, Test(|it| strings::test(it, |a, b| a.ends_with(b)))),
    Entry("stringConcat", 1, ANY, Function(strings::concat)),
    Entry("substring", 3, 4, Function(strings::substring)),
    Entry("stringLength", 2, 2, Function(strings::length)),
    Entry("normalizeSpace", 2, 2, Function(|it| strings::map(it[0], strings::normalise_space))),
    Entry("upperCase", 2, 2, Function(|it| strings::map(it[0], str::to_uppercase))),
    Entry("lowerCase", 2, 2, Function(|it| strings::map(it[0], str::to_lowercase))),
    Entry("translate", 4, 4, Function(strings::translate)),
    Entry("substringBefore", 3, 3, Function(|it| strings::side(it, |(before, _)| before))),
    Entry("substringAfter", 3, 3, Function(|it| strings::side(it, |(_, after)| after))),
    Entry("matches", 2, 3, Matches),
    Entry("replace", 4, 5, Replace),
    Entry("tokenize", 3, 4, Tokenize),

    Entry("yearMonthDuration", 3, 3, Constructor(|it| dates::duration(Months, it), |it| dates::duration_parts(Months, it))),
    Entry("dayTimeDuration", 5, 5, Constructor(|it| dates::duration(Seconds, it), |it| dates::duration_parts(Seconds, it))),
    Entry("dateTime", 7, 8, Constructor(|it| dates::moment(DateTime, it), |it| dates::moment_parts(DateTime, it))),
    Entry("date", 4, 5, Constructor(|it| dates::moment(Date, it), |it| dates::moment_parts(Date, it))),
    Entry("time", 4, 5, Constructor(|it| dates::moment(Time, it), |it| dates::moment_parts(Time, it))),
    Entry("addYearMonthDurations", 2, ANY, Function(|it| dates::sum(Months, it, 1))),
    Entry("subtractYearMonthDurations", 3, 3, Function(|it| dates::sum(Months, it, -1))),
    Entry("multiplyYearMonthDuration", 3, 3, Function(|it| dates::multiply(Months, it))),
    Entry("multiplyYearMonthDurations", 3, 3, Function(|it| dates::multiply(Months, it))),
    Entry("divideYearMonthDuration", 3, 3, Function(|it| dates::divide(Months, it))),
    Entry("divideYearMonthDurations", 3, 3, Function(|it| dates::divide(Months, it))),
    Entry("addDayTimeDurations", 2, ANY, Function(|it| dates::sum(Seconds, it, 1))),
    Entry("subtractDayTimeDurations", 3, 3, Function(|it| dates::sum(Seconds, it, -1))),
    Entry("multiplyDayTimeDuration", 3, 3, Function(|it| dates::multiply(Seconds, it))),
    Entry("multiplyDayTimeDurations", 3, 3, Function(|it| dates::multiply(Seconds, it))),
    Entry("divideDayTimeDuration", 3, 3, Function(|it| dates::divide(Seconds, it))),
    Entry("divideDayTimeDurations", 3, 3, Function(|it| dates::divide(Seconds, it))),
    Entry("subtractDates", 3, 3, Function(|it| dates::seconds_between(Date, it))),
    Entry("subtractTimes", 3, 3, Function(|it| dates::seconds_between(Time, it))),
    Entry("subtractDateTimesYieldingDayTimeDuration", 3, 3, Function(|it| dates::seconds_between(DateTime, it))),
    Entry("subtractDateTimesYieldingYearMonthDuration", 3, 3, Function(dates::months_between)),
    Entry("addYearMonthDurationToDateTime", 3, 3, Function(|it| dates::shift(DateTime, Months, it, 1))),
    Entry("addDayTimeDurationToDateTime", 3, 3, Function(|it| dates::shift(DateTime, Seconds, it, 1))),
    Entry("subtractYearMonthDurationFromDateTime", 3, 3, Function(|it| dates::shift(DateTime, Months, it, -1))),
    Entry("subtractDayTimeDurationFromDateTime", 3, 3, Function(|it| dates::shift(DateTime, Seconds, it, -1))),
    Entry("addYearMonthDurationToDate", 3, 3, Function(|it| dates::shift(Date, Months, it, 1))),
    Entry("addDayTimeDurationToDate", 3, 3, Function(|it| dates::shift(Date, Seconds, it, 1))),
    Entry("subtractYearMonthDurationFromDate", 3, 3, Function(|it| dates::shift(Date, Months, it, -1))),
    Entry("subtractDayTimeDurationFromDate", 3, 3, Function(|it| dates::shift(Date, Seconds, it, -1))),
    Entry("addDayTimeDurationToTime", 3, 3, Function(|it| dates::shift(Time, Seconds, it, 1))),
    Entry("subtractDayTimeDurationFromTime", 3, 3, Function(|it| dates::shift(Time, Seconds, it, -1))),

    Entry("resolveURI", 3, 3, Function(uris::resolve)),
    Entry("anyURI", 7, 7, Constructor(uris::build, uris::parts)),
];
