//! Functions on strings (XPath functions and operators, section 5). Positions count characters,
//! from 1. A URI or a tagged string is taken as its text.

use super::Values;
use super::numbers::Numeric;
use crate::datatypes::lexical::{WHITESPACE, word};
use crate::datatypes::number::Number;
use crate::datatypes::value::{Kind, Kinds, Value};

pub(super) fn text(value: &Value) -> Option<&str> {
    Some(
        value
            .text()
            .filter(|_| Kinds::TEXT.contains(value.kind()))?
            .0,
    )
}

pub(super) fn string(text: &str) -> Option<Value> {
    word(Kind::String, text)
}

pub(super) fn test(operands: Values, test: fn(&str, &str) -> bool) -> Option<bool> {
    Some(test(text(operands[0])?, text(operands[1])?))
}

/// Going through both cases also makes `ß` meet `SS`.
pub(super) fn caseless(operands: Values, test: fn(&str, &str) -> bool) -> Option<bool> {
    let folded = |value| Some(text(value)?.to_lowercase().to_uppercase());
    Some(test(&folded(operands[0])?, &folded(operands[1])?))
}

pub(super) fn map(operand: &Value, function: fn(&str) -> String) -> Option<Value> {
    string(&function(text(operand)?))
}

/// Other values are written in their canonical forms.
pub(super) fn concat(operands: Values) -> Option<Value> {
    let written = |value: &&Value| {
        text(value)
            .map(String::from)
            .or_else(|| Some(value.canonical()?.0))
    };
    string(&operands.iter().map(written).collect::<Option<String>>()?)
}

pub(super) fn substring(operands: Values) -> Option<Value> {
    let position = |value| Some((Numeric::of(value)?.double() + 0.5).floor());
    let start = position(operands[1])?;
    let end = match operands.get(2) {
        Some(length) => start + position(length)?,
        None => f64::INFINITY,
    };
    let characters = text(operands[0])?.chars().zip(1u32..);
    let kept = characters.filter(|&(_, at)| (start..end).contains(&at.into()));
    string(&String::from_iter(kept.map(|(character, _)| character)))
}

pub(super) fn length(operands: Values) -> Option<Value> {
    let length = text(operands[0])?.chars().count();
    Some(Value::number(Number::Small(length as i64)))
}

pub(super) fn normalise_space(text: &str) -> String {
    Vec::from_iter(text.split(WHITESPACE).filter(|word| !word.is_empty())).join(" ")
}

pub(super) fn translate(operands: Values) -> Option<Value> {
    let (from, to) = (text(operands[1])?, text(operands[2])?);
    let translated = text(operands[0])?.chars().filter_map(|character| {
        let index = from.chars().position(|other| other == character);
        index.map_or(Some(character), |index| to.chars().nth(index))
    });
    string(&String::from_iter(translated))
}

/// What lies on one side of the first occurrence of the second operand; empty if there is none.
pub(super) fn side(
    operands: Values,
    pick: for<'a> fn((&'a str, &'a str)) -> &'a str,
) -> Option<Value> {
    let sides = text(operands[0])?.split_once(text(operands[1])?);
    string(sides.map_or("", pick))
}
