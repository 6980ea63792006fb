//! Lexical forms of numbers, strings and binary data (XML Schema 1.1, part 2, section 3).
//!
//! Each function gives `None` for a text that is not in the lexical space.

use num_bigint::BigInt;
use num_traits::Zero;

use super::number::Number;
use super::value::{Kind, Value, rank_f32, rank_f64};

/// The characters of XML 1.0, from which strings are made.
pub(super) const CHARACTERS: [(char, char); 5] = [
    ('\t', '\n'),
    ('\r', '\r'),
    (' ', '\u{D7FF}'),
    ('\u{E000}', '\u{FFFD}'),
    ('\u{10000}', char::MAX),
];

pub(super) const WHITESPACE: [char; 4] = [' ', '\t', '\n', '\r'];

pub(super) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the sign is a minus, and what follows it.
fn split_sign(text: &str) -> (bool, &str) {
    (
        text.starts_with('-'),
        text.strip_prefix(['+', '-']).unwrap_or(text),
    )
}

/// The digits before and after the point.
fn split_point(text: &str) -> Option<(&str, &str)> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    (is_digits(whole) && is_digits(fraction) && whole.len() + fraction.len() > 0)
        .then_some((whole, fraction))
}

pub(super) fn decimal(text: &str) -> Option<Number> {
    let (negative, digits) = split_sign(text);
    let (whole, fraction) = split_point(digits)?;
    Number::decimal(negative, whole, fraction)
}

pub(super) fn integer(text: &str) -> Option<Number> {
    if text.contains('.') {
        None
    } else {
        decimal(text)
    }
}

pub(super) fn rational(text: &str) -> Option<Number> {
    let (numerator, denominator) = text.split_once('/')?;
    let denominator: BigInt = Some(denominator)
        .filter(|digits| is_digits(digits))?
        .parse()
        .ok()?;
    let numerator = integer(numerator)?.floor();
    (!denominator.is_zero()).then(|| Number::ratio(numerator, denominator))
}

/// Rust reads the same forms, with correct rounding, and some that XML Schema does not have.
fn is_floating(text: &str) -> bool {
    let (_, unsigned) = split_sign(text);
    let mantissa = unsigned.split(['e', 'E']).next().unwrap_or(unsigned);
    unsigned == "INF" || split_point(mantissa).is_some()
}

fn point(kind: Kind, place: i64) -> Value {
    Value::Point(kind, 0, Number::Small(place))
}

pub(super) fn float(text: &str) -> Option<Value> {
    match text {
        "NaN" => Some(point(Kind::FloatNan, 0)),
        _ if is_floating(text) => Some(point(Kind::Float, rank_f32(text.parse().ok()?))),
        _ => None,
    }
}

pub(super) fn double(text: &str) -> Option<Value> {
    match text {
        "NaN" => Some(point(Kind::DoubleNan, 0)),
        _ if is_floating(text) => Some(point(Kind::Double, rank_f64(text.parse().ok()?))),
        _ => None,
    }
}

pub(super) fn boolean(text: &str) -> Option<Value> {
    match text {
        "false" | "0" => Some(point(Kind::Boolean, 0)),
        "true" | "1" => Some(point(Kind::Boolean, 1)),
        _ => None,
    }
}

pub(super) fn word(kind: Kind, text: &str) -> Option<Value> {
    let is_character = |c| !matches!(c, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}');
    text.chars()
        .all(is_character)
        .then(|| Value::Word(kind, text.into()))
}

/// Tags are compared without case, and need not be well-formed: real files have `en_US`.
pub(super) fn tagged(text: &str, tag: &str) -> Option<Value> {
    match tag {
        "" => word(Kind::String, text),
        _ if tag.contains('@') => None,
        _ => word(
            Kind::Tagged,
            &format!("{text}@{}", tag.to_ascii_lowercase()),
        ),
    }
}

/// `text@tag` or `text@`. OWL/XML writes a plain literal without the `@`, so that is read too.
pub(super) fn plain(text: &str) -> Option<Value> {
    match text.rsplit_once('@') {
        Some((text, tag))
            if tag
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') =>
        {
            tagged(text, tag)
        }
        _ => word(Kind::String, text),
    }
}

pub(super) fn hex(text: &str) -> Option<Value> {
    let octet = |pair: &[u8]| {
        let digit = |at: usize| char::from(*pair.get(at)?).to_digit(16);
        char::from_u32(digit(0)? * 16 + digit(1)?)
    };
    let octets: String = text
        .as_bytes()
        .chunks(2)
        .map(octet)
        .collect::<Option<_>>()?;
    Some(Value::Word(Kind::Hex, octets.into()))
}

pub(super) fn base64(text: &str) -> Option<Value> {
    const DIGITS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let padded = text.replace(WHITESPACE, "");
    let digits = padded.trim_end_matches('=');
    if !padded.len().is_multiple_of(4) || padded.len() - digits.len() > 2 {
        return None;
    }
    let (mut octets, mut pending, mut bits) = (String::new(), 0, 0);
    for digit in digits.chars() {
        pending = pending << 6 | DIGITS.find(digit)?;
        bits += 6;
        if bits >= 8 {
            bits -= 8;
            octets.push(char::from((pending >> bits) as u8));
            pending &= (1 << bits) - 1;
        }
    }
    (pending == 0).then(|| Value::Word(Kind::Base64, octets.into()))
}
