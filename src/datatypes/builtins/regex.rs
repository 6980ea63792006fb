//! `matches`, `replace` and `tokenize` (XPath functions and operators, section 5.6).

use regex_automata::meta::Regex as Matcher;
use regex_automata::util::captures::Captures;
use rustc_hash::FxHashMap;

use super::strings::{string, text};
use super::{Computed, Unevaluable, Values};
use crate::datatypes::pattern::{self, BACK_REFERENCE, Flags};
use crate::datatypes::value::Value;

/// Patterns may come from the data, so only this many are kept.
const MAX_KEPT: usize = 1024;

/// Compiled patterns, by text and flags; `None` for one that XPath rejects.
#[derive(Clone, Debug, Default)]
pub(super) struct Regexes(FxHashMap<(String, String), Option<Matcher>>);

impl Regexes {
    pub fn get(
        &mut self,
        pattern: &Value,
        flags: Option<&Value>,
    ) -> Result<Option<&Matcher>, Unevaluable> {
        let Some((pattern, flags)) = text(pattern).zip(flags.map_or(Some(""), text)) else {
            return Ok(None);
        };
        let key = (pattern.to_owned(), flags.to_owned());
        if !self.0.contains_key(&key) {
            if self.0.len() == MAX_KEPT {
                self.0.clear();
            }
            self.0.insert(key.clone(), compile(pattern, flags)?);
        }
        Ok(self.0[&key].as_ref())
    }

    pub fn matches(&mut self, operands: Values) -> Result<bool, Unevaluable> {
        let matcher = self.get(operands[1], operands.get(2).copied())?;
        Ok((matcher.zip(text(operands[0]))).is_some_and(|(matcher, text)| matcher.is_match(text)))
    }

    /// The pattern of `replace` and `tokenize` must not match the empty string.
    fn separator(
        &mut self,
        pattern: &Value,
        flags: Option<&Value>,
    ) -> Result<Option<&Matcher>, Unevaluable> {
        Ok(self.get(pattern, flags)?.filter(|it| !it.is_match("")))
    }

    pub fn replace(&mut self, operands: Values) -> Computed {
        let flags = operands.get(3).copied();
        let is_verbatim = flags.and_then(text).is_some_and(|it| it.contains('q'));
        Ok(self.separator(operands[1], flags)?.and_then(|matcher| {
            let (input, replacement) = (text(operands[0])?, text(operands[2])?);
            let (mut output, mut copied) = (String::new(), 0);
            for groups in matcher.captures_iter(input) {
                let whole = groups.get_match()?;
                output += &input[copied..whole.start()];
                match is_verbatim {
                    true => output += replacement,
                    false => expand(replacement, input, &groups, &mut output)?,
                }
                copied = whole.end();
            }
            string(&(output + &input[copied..]))
        }))
    }

    pub fn tokenize(&mut self, operands: Values) -> Result<Vec<Value>, Unevaluable> {
        let matcher = self.separator(operands[1], operands.get(2).copied())?;
        let Some((matcher, input)) = matcher.zip(text(operands[0]).filter(|it| !it.is_empty()))
        else {
            return Ok(Vec::new());
        };
        let tokens = matcher
            .split(input)
            .filter_map(|span| string(&input[span.range()]));
        Ok(tokens.collect())
    }
}

fn compile(pattern: &str, flags: &str) -> Result<Option<Matcher>, Unevaluable> {
    match Flags::read(flags).map(|flags| pattern::search(pattern, flags)) {
        Some(Ok(hir)) => {
            let matcher = Matcher::builder().build_from_hir(&hir);
            matcher.map(Some).map_err(|_| Unevaluable::Pattern)
        }
        Some(Err(BACK_REFERENCE | pattern::TOO_DEEP)) => Err(Unevaluable::Pattern),
        _ => Ok(None),
    }
}

/// Writes a replacement, in which `$1` is a group, and `\$` and `\\` are the sign itself.
fn expand(replacement: &str, input: &str, groups: &Captures, output: &mut String) -> Option<()> {
    let mut characters = replacement.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\\' => output.push(characters.next().filter(|it| matches!(it, '\\' | '$'))?),
            '$' => {
                let mut group = characters.next()?.to_digit(10)? as usize;
                // A further digit counts only if there is such a group.
                while let Some(digit) = characters.peek().and_then(|it| it.to_digit(10))
                    && 10 * group + (digit as usize) < groups.group_len()
                {
                    group = 10 * group + digit as usize;
                    characters.next();
                }
                *output += groups
                    .get_group(group)
                    .map_or("", |span| &input[span.range()]);
            }
            _ => output.push(character),
        }
    }
    Some(())
}
