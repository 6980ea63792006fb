//! Arithmetic (XPath functions and operators, section 4). Integers and decimals are exact; with a
//! float or a double, the other operand is promoted and IEEE 754 applies.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Float, Signed, ToPrimitive, Zero};

use super::{Computed, Unevaluable, Values};
use crate::datatypes::map::MAX_DIGITS;
use crate::datatypes::number::Number;
use crate::datatypes::value::{Kind, Value, f32_of_rank, f64_of_rank, rank_f32, rank_f64};

/// A quotient of decimals must be a decimal, so one that does not end is rounded to at least this
/// many significant digits: those of IEEE 754's decimal128. XPath asks for 18.
const QUOTIENT_DIGITS: i64 = 34;

/// Every double is a whole multiple of ten to the minus this.
const DOUBLE_PLACES: i64 = 1074;

pub(super) enum Numeric {
    Exact(Number),
    Float(f32),
    Double(f64),
}

/// Two numbers, promoted to one type.
pub(super) enum Pair {
    Exact(Number, Number),
    Float(f32, f32),
    Double(f64, f64),
}

#[derive(Clone, Copy)]
pub(super) enum Rounding {
    Down,
    Up,
    HalfUp,
    HalfToEven,
}

impl Numeric {
    pub fn of(value: &Value) -> Option<Self> {
        let Value::Point(kind, _, place) = value else {
            return None;
        };
        Some(match kind {
            Kind::Integer | Kind::Decimal | Kind::Fraction => Self::Exact(place.clone()),
            Kind::Float => Self::Float(f32_of_rank(place.small()?)),
            Kind::Double => Self::Double(f64_of_rank(place.small()?)),
            Kind::FloatNan => Self::Float(f32::NAN),
            Kind::DoubleNan => Self::Double(f64::NAN),
            _ => return None,
        })
    }

    pub fn value(self) -> Value {
        let (kind, rank) = match self {
            Self::Exact(number) => return Value::number(number),
            Self::Float(float) if float.is_nan() => (Kind::FloatNan, 0),
            Self::Double(double) if double.is_nan() => (Kind::DoubleNan, 0),
            Self::Float(float) => (Kind::Float, rank_f32(float)),
            Self::Double(double) => (Kind::Double, rank_f64(double)),
        };
        Value::Point(kind, 0, Number::Small(rank))
    }

    pub fn float(&self) -> f32 {
        self.double() as f32
    }

    /// The nearest.
    pub fn double(&self) -> f64 {
        match self {
            &Self::Exact(Number::Small(small)) => small as f64,
            Self::Exact(number) if number.is_decimal() => number.text().parse().unwrap_or(f64::NAN),
            Self::Exact(number) => {
                Self::Exact(rounded(number, DOUBLE_PLACES + 1, Rounding::HalfUp)).double()
            }
            &Self::Float(float) => float.into(),
            &Self::Double(double) => double,
        }
    }

    /// The same number, if it is finite.
    pub fn exact(self) -> Option<Number> {
        let Self::Exact(number) = self else {
            let double = Some(self.double()).filter(|it| it.is_finite())?;
            let (mantissa, exponent, sign) = double.integer_decode();
            let numerator = (BigInt::from(mantissa) * sign) << exponent.max(0);
            return Some(Number::ratio(
                numerator,
                BigInt::from(1) << (-exponent).max(0),
            ));
        };
        Some(number)
    }
}

impl Pair {
    pub fn of(a: &Value, b: &Value) -> Option<Self> {
        use Numeric::*;
        Some(match (Numeric::of(a)?, Numeric::of(b)?) {
            (Exact(a), Exact(b)) => Self::Exact(a, b),
            (a @ Double(_), b) | (a, b @ Double(_)) => Self::Double(a.double(), b.double()),
            (a, b) => Self::Float(a.float(), b.float()),
        })
    }
}

/// Applies an operation from left to right. A double has more than twice a float's digits, so
/// rounding its result to a float gives what the operation on floats gives.
fn fold(
    operands: Values,
    exact: fn(&Number, &Number) -> Option<Number>,
    floating: fn(f64, f64) -> f64,
) -> Option<Value> {
    let first = Numeric::of(operands[0])?.value();
    operands[1..].iter().try_fold(first, |left, right| {
        let result = match Pair::of(&left, right)? {
            Pair::Exact(a, b) => Numeric::Exact(exact(&a, &b)?),
            Pair::Float(a, b) => Numeric::Float(floating(a.into(), b.into()) as f32),
            Pair::Double(a, b) => Numeric::Double(floating(a, b)),
        };
        Some(result.value())
    })
}

pub(super) fn add(operands: Values) -> Option<Value> {
    fold(operands, |a, b| Some(a + b), |a, b| a + b)
}

pub(super) fn subtract(operands: Values) -> Option<Value> {
    fold(operands, |a, b| Some(a - b), |a, b| a - b)
}

pub(super) fn multiply(operands: Values) -> Option<Value> {
    fold(operands, |a, b| Some(a * b), |a, b| a * b)
}

pub(super) fn divide(operands: Values) -> Option<Value> {
    fold(operands, quotient, |a, b| a / b)
}

pub(super) fn modulo(operands: Values) -> Option<Value> {
    fold(
        operands,
        |a, b| Some(a - &(b * &truncated(&ratio(a, b)?))),
        |a, b| a % b,
    )
}

pub(super) fn integer_divide(operands: Values) -> Option<Value> {
    let quotient = fold(operands, ratio, |a, b| a / b)?;
    Some(Value::number(truncated(&Numeric::of(&quotient)?.exact()?)))
}

fn ratio(a: &Number, b: &Number) -> Option<Number> {
    let ((a, b), (c, d)) = (a.parts(), b.parts());
    (!c.is_zero()).then(|| Number::ratio(a * d * c.signum(), b * c.abs()))
}

pub(super) fn quotient(a: &Number, b: &Number) -> Option<Number> {
    let exact = ratio(a, b)?;
    if exact.is_decimal() || !a.is_decimal() || !b.is_decimal() {
        return Some(exact);
    }
    let (numerator, denominator) = exact.parts();
    let leading_zeros = Number::from(denominator / numerator).digits() as i64;
    Some(rounded(
        &exact,
        QUOTIENT_DIGITS + leading_zeros,
        Rounding::HalfUp,
    ))
}

fn truncated(number: &Number) -> Number {
    let (numerator, denominator) = number.parts();
    (numerator / denominator).into()
}

/// To `places` digits after the point, which may be fewer than none.
pub(super) fn rounded(number: &Number, places: i64, rounding: Rounding) -> Number {
    let [up, down] = [places, -places].map(|it| BigInt::from(10).pow(it.max(0) as u32));
    let (numerator, denominator) = number.parts();
    let denominator = denominator * &down;
    let (floor, rest) = (numerator * &up).div_mod_floor(&denominator);
    let goes_up = match (rounding, (&rest * 2u8).cmp(&denominator)) {
        (Rounding::Down, _) => false,
        (Rounding::Up, _) => !rest.is_zero(),
        (Rounding::HalfToEven, Ordering::Equal) => floor.is_odd(),
        (_, half) => half != Ordering::Less,
    };
    Number::ratio((floor + u8::from(goes_up)) * down, up)
}

pub(super) fn integer(value: &Value) -> Option<BigInt> {
    match value {
        Value::Point(Kind::Integer, _, number) => Some(number.floor()),
        _ => None,
    }
}

/// The first operand, to as many places as the second says, or to none.
pub(super) fn round(operands: Values, rounding: Rounding) -> Computed {
    let Some(places) = operands.get(1).map_or(Some(0.into()), |it| integer(it)) else {
        return Ok(None);
    };
    let places = places
        .to_i64()
        .filter(|it| it.unsigned_abs() <= MAX_DIGITS as u64);
    let places = places.ok_or(Unevaluable::TooLong)?;
    let exact = |number: &Number| rounded(number, places, rounding);
    Ok(unary(operands[0], exact, |double| {
        let finite = Numeric::Double(double).exact();
        finite.map_or(double, |it| {
            Numeric::Exact(exact(&it)).double().copysign(double)
        })
    }))
}

/// A function that keeps the type of its operand.
pub(super) fn unary(
    operand: &Value,
    exact: impl Fn(&Number) -> Number,
    floating: impl Fn(f64) -> f64,
) -> Option<Value> {
    let result = match Numeric::of(operand)? {
        Numeric::Exact(number) => Numeric::Exact(exact(&number)),
        Numeric::Float(float) => Numeric::Float(floating(float.into()) as f32),
        Numeric::Double(double) => Numeric::Double(floating(double)),
    };
    Some(result.value())
}

/// A function whose value is a double.
pub(super) fn real(operand: &Value, function: fn(f64) -> f64) -> Option<Value> {
    Some(Numeric::Double(function(Numeric::of(operand)?.double())).value())
}

/// Exact for an exact base and a whole exponent.
pub(super) fn power(operands: Values) -> Computed {
    let (base, exponent) = match Pair::of(operands[0], operands[1]) {
        Some(Pair::Exact(base, exponent)) if exponent.is_integer() => (base, exponent.floor()),
        Some(Pair::Exact(base, exponent)) => {
            let [base, exponent] = [base, exponent].map(|it| Numeric::Exact(it).double());
            return Ok(Some(Numeric::Double(base.powf(exponent)).value()));
        }
        _ => return Ok(fold(operands, |_, _| None, f64::powf)),
    };
    let (numerator, denominator) = base.parts();
    // Ten bits make three digits. The powers of 0, 1 and -1 depend only on a sign and a parity.
    let times = match numerator.bits().max(denominator.bits()) - 1 {
        0 if !exponent.is_zero() => Some(1 + u32::from(exponent.is_even())),
        bits => (exponent.abs().to_u32())
            .filter(|&it| bits * u64::from(it) * 3 / 10 <= MAX_DIGITS as u64),
    };
    let times = times.ok_or(Unevaluable::TooLong)?;
    let power = Number::ratio(numerator.pow(times), denominator.pow(times));
    let power = if exponent.is_negative() {
        quotient(&Number::Small(1), &power)
    } else {
        Some(power)
    };
    Ok(power.map(Value::number))
}

pub(super) fn not(operand: &Value) -> Option<Value> {
    match operand {
        Value::Point(Kind::Boolean, _, truth) => {
            Some(Value::Point(Kind::Boolean, 0, &Number::Small(1) - truth))
        }
        _ => None,
    }
}
