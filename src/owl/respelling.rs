//! Literals as programs print them, respelt as XML Schema asks: Python's `1e-05` for a decimal and
//! `True`, Java's `Infinity`, `1.5f` and `10L`.
//!
//! Only a text that is outside its datatype's lexical space, and has one plain meaning, is changed.

use super::vocabulary::XSD;

/// A decimal is written out in full, so its exponent must be small. Those of doubles are below 400.
const MAX_EXPONENT: i32 = 1_000;

/// The valid text for the value that this invalid one plainly means.
pub(super) fn respell(text: &str, datatype: &str) -> Option<String> {
    let name = datatype.strip_prefix(XSD)?;
    let text = text.trim_ascii();
    let lacks = |others: &[u8]| {
        let is_plain = |byte: u8| byte.is_ascii_digit() || others.contains(&byte);
        !text.bytes().all(is_plain)
    };
    let new = match name {
        "boolean" => ["true", "false"]
            .into_iter()
            .find(|&word| word != text && word.eq_ignore_ascii_case(text))?
            .to_owned(),
        "double" | "float" if lacks(b"+-.eE") => floating(text)?.to_owned(),
        "decimal" if lacks(b"+-.") => decimal(without_suffix(text))?,
        "dateTime" | "dateTimeStamp" => date_time(text)?,
        "integer" | "long" | "int" | "short" | "byte" | "nonNegativeInteger"
        | "positiveInteger" | "nonPositiveInteger" | "negativeInteger" | "unsignedLong"
        | "unsignedInt" | "unsignedShort" | "unsignedByte"
            if lacks(b"+-") =>
        {
            decimal(without_suffix(text)).filter(|it| !it.contains('.'))?
        }
        _ => return None,
    };
    (new != text).then_some(new)
}

/// Java marks the type of a number with a final letter.
fn without_suffix(text: &str) -> &str {
    text.strip_suffix(['f', 'F', 'd', 'D', 'l', 'L'])
        .unwrap_or(text)
}

fn floating(text: &str) -> Option<&str> {
    match &*text.to_ascii_lowercase() {
        _ if text == "+INF" => None,
        "inf" | "+inf" | "infinity" | "+infinity" => Some("INF"),
        "-inf" | "-infinity" => Some("-INF"),
        "nan" => Some("NaN"),
        _ => Some(without_suffix(text)).filter(|it| decimal(it).is_some()),
    }
}

/// The number without its exponent, and without zeros that say nothing. Nothing is rounded.
fn decimal(text: &str) -> Option<String> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent: i32 = exponent.parse().ok()?;
    let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = [whole, fraction].concat();
    if digits.is_empty()
        || !digits.bytes().all(|byte| byte.is_ascii_digit())
        || !(-MAX_EXPONENT..=MAX_EXPONENT).contains(&exponent)
    {
        return None;
    }
    let zeros = "0".repeat(exponent.unsigned_abs() as usize);
    let padded = [&*zeros, &digits, &zeros].concat();
    let point = (zeros.len() + whole.len()).checked_add_signed(exponent as isize)?;
    let (whole, fraction) = padded.split_at(point);
    let (whole, fraction) = (
        whole.trim_start_matches('0'),
        fraction.trim_end_matches('0'),
    );
    let pieces = [
        if mantissa.starts_with('-') { "-" } else { "" },
        if whole.is_empty() { "0" } else { whole },
        if fraction.is_empty() { "" } else { "." },
        fraction,
    ];
    Some(pieces.concat())
}

/// Python and SQL put a space for the `T`; Java leaves out seconds that are zero, and the colon
/// of an offset.
fn date_time(text: &str) -> Option<String> {
    let has_shape = |text: &str, shape: &str| {
        let fits = |(byte, wanted): (u8, u8)| match wanted {
            b'0' => byte.is_ascii_digit(),
            _ => byte == wanted,
        };
        text.len() == shape.len() && text.bytes().zip(shape.bytes()).all(fits)
    };
    let (date, rest) = text.split_once(['T', ' '])?;
    let (time, zone) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    let seconds = if has_shape(time, "00:00") { ":00" } else { "" };
    let is_terse = has_shape(zone, "+0000") || has_shape(zone, "-0000");
    let is_valid = seconds.is_empty() && !is_terse && text[date.len()..].starts_with('T');
    if is_valid || !has_shape(date, "0000-00-00") || !has_shape(time.get(..5)?, "00:00") {
        return None;
    }
    let (hours, minutes) = zone.split_at(if is_terse { 3 } else { zone.len() });
    let colon = if is_terse { ":" } else { "" };
    Some([date, "T", time, seconds, hours, colon, minutes].concat())
}
