//! Exact rational numbers, without allocation for the integers that fit a word.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// Invariant: each number has one form. `Big` is in lowest terms, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Number {
    Small(i64),
    Big(Box<(BigInt, BigInt)>),
}

impl Number {
    /// `denominator` must be positive.
    pub fn ratio(numerator: BigInt, denominator: BigInt) -> Self {
        let common = numerator.gcd(&denominator);
        let (numerator, denominator) = (numerator / &common, denominator / common);
        match numerator.to_i64() {
            Some(small) if denominator.is_one() => Self::Small(small),
            _ => Self::Big(Box::new((numerator, denominator))),
        }
    }

    /// `whole.fraction`, from ASCII digits of which there is at least one.
    pub fn decimal(negative: bool, whole: &str, fraction: &str) -> Option<Self> {
        let fraction = fraction.trim_end_matches('0');
        if let (Ok(small), "") = (whole.parse::<i64>(), fraction) {
            return Some(Self::Small(if negative { -small } else { small }));
        }
        let digits: BigInt = format!("0{whole}{fraction}").parse().ok()?;
        let scale = BigInt::from(10).pow(fraction.len() as u32);
        Some(Self::ratio(if negative { -digits } else { digits }, scale))
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Self::Small(_) => true,
            Self::Big(big) => big.1.is_one(),
        }
    }

    /// Whether finitely many decimal digits write it.
    pub fn is_decimal(&self) -> bool {
        let Self::Big(big) = self else { return true };
        let mut rest = &big.1 >> big.1.trailing_zeros().unwrap_or(0);
        while (&rest % 5u32).is_zero() {
            rest /= 5u32;
        }
        rest.is_one()
    }

    pub fn floor(&self) -> BigInt {
        match self {
            Self::Small(small) => BigInt::from(*small),
            Self::Big(big) => big.0.div_floor(&big.1),
        }
    }

    pub fn plus(&self, whole: impl Into<BigInt>) -> Self {
        match self {
            Self::Small(small) => Self::from(whole.into() + small),
            Self::Big(big) => Self::ratio(&big.0 + whole.into() * &big.1, big.1.clone()),
        }
    }

    /// The numerator and the denominator.
    pub fn parts(&self) -> (BigInt, BigInt) {
        match self {
            Self::Small(small) => ((*small).into(), BigInt::one()),
            Self::Big(big) => (**big).clone(),
        }
    }

    pub fn small(&self) -> Option<i64> {
        match *self {
            Self::Small(small) => Some(small),
            Self::Big(_) => None,
        }
    }

    /// About how many digits the longer of its two parts has.
    pub fn digits(&self) -> u64 {
        let bits = match self {
            Self::Small(small) => u64::from(64 - small.unsigned_abs().leading_zeros()),
            Self::Big(big) => big.0.bits().max(big.1.bits()),
        };
        bits * 301 / 1000
    }

    pub fn abs(&self) -> Self {
        self.clone().max(-self)
    }

    /// The quotient by a positive `size`, rounded down, and what is left.
    pub fn split(&self, size: i64) -> (BigInt, Self) {
        let whole = self.floor().div_floor(&size.into());
        let rest = self.plus(&whole * -size);
        (whole, rest)
    }

    /// The canonical form: `-1.25`, or `1/3` for a number that is no decimal.
    pub fn text(&self) -> String {
        let (numerator, denominator) = self.parts();
        if self.is_integer() {
            return numerator.to_string();
        }
        if !self.is_decimal() {
            return format!("{numerator}/{denominator}");
        }
        // A product of twos and fives divides ten to the number of its bits.
        let places = denominator.bits() as usize;
        let digits = numerator.abs() * BigInt::from(10).pow(places as u32) / denominator;
        let digits = format!("{}{digits}", "0".repeat(places));
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if numerator.is_negative() { "-" } else { "" };
        format!(
            "{sign}{:0>1}.{}",
            whole.trim_start_matches('0'),
            fraction.trim_end_matches('0')
        )
    }
}

impl Add for &Number {
    type Output = Number;

    fn add(self, other: Self) -> Number {
        if let (Number::Small(a), Number::Small(b)) = (self, other)
            && let Some(sum) = a.checked_add(*b)
        {
            return Number::Small(sum);
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Number::ratio(a * &d + c * &b, b * d)
    }
}

impl Mul for &Number {
    type Output = Number;

    fn mul(self, other: Self) -> Number {
        if let (Number::Small(a), Number::Small(b)) = (self, other)
            && let Some(product) = a.checked_mul(*b)
        {
            return Number::Small(product);
        }
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Number::ratio(a * c, b * d)
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        self * &Number::Small(-1)
    }
}

impl Sub for &Number {
    type Output = Number;

    fn sub(self, other: Self) -> Number {
        self + &-other
    }
}

impl From<BigInt> for Number {
    fn from(whole: BigInt) -> Self {
        match whole.to_i64() {
            Some(small) => Self::Small(small),
            None => Self::Big(Box::new((whole, BigInt::one()))),
        }
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => a.cmp(b),
            (Self::Small(a), Self::Big(b)) => (&b.1 * a).cmp(&b.0),
            (Self::Big(a), Self::Small(b)) => a.0.cmp(&(&a.1 * b)),
            (Self::Big(a), Self::Big(b)) => (&a.0 * &b.1).cmp(&(&b.0 * &a.1)),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
