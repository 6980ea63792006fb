//! The regular expressions of XML Schema 1.1 (part 2, appendix G).
//!
//! They differ from Rust's: a pattern matches the whole string, `^` and `$` are ordinary, classes
//! can be subtracted, and `\i`, `\c`, `\s`, `\w` and `\p{IsBlock}` have meanings of their own.
//!
//! XPath searches with the same expressions, and adds anchors, groups, reluctant quantifiers and flags.

use regex_syntax::hir::{
    Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition,
};

/// Groups and subtractions nest at most this deep.
const MAX_DEPTH: usize = 100;
pub(super) const TOO_DEEP: &str = "it nests more than 100 deep";
pub(super) const BACK_REFERENCE: &str = "it has a back-reference";

const NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\U00010000-\U000EFFFF";
const NAME_REST: &str = r"\-.0-9\xB7\u0300-\u036F\u203F\u2040";

pub(super) enum Regex {
    /// One character, from the class with this index.
    Class(usize),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    /// The least and the greatest count, and whether more is better.
    Repeat(Box<Regex>, u32, Option<u32>, bool),
    Group(u32, Box<Regex>),
    Anchor(Look),
}

impl Regex {
    pub fn hir(&self, classes: &[ClassUnicode]) -> Hir {
        let all = |parts: &[Self]| parts.iter().map(|part| part.hir(classes)).collect();
        match *self {
            Self::Class(class) => Hir::class(Class::Unicode(classes[class].clone())),
            Self::Sequence(ref parts) => Hir::concat(all(parts)),
            Self::Choice(ref parts) => Hir::alternation(all(parts)),
            Self::Repeat(ref part, min, max, greedy) => {
                let sub = Box::new(part.hir(classes));
                Hir::repetition(Repetition {
                    min,
                    max,
                    greedy,
                    sub,
                })
            }
            Self::Group(index, ref part) => {
                let sub = Box::new(part.hir(classes));
                Hir::capture(Capture {
                    index,
                    name: None,
                    sub,
                })
            }
            Self::Anchor(look) => Hir::look(look),
        }
    }
}

/// XPath's flags: some of `s`, `m`, `i`, `x` and `q`.
#[derive(Clone, Copy)]
pub(super) struct Flags<'a>(&'a str);

impl<'a> Flags<'a> {
    pub fn read(letters: &'a str) -> Option<Self> {
        letters
            .chars()
            .all(|it| "smixq".contains(it))
            .then_some(Self(letters))
    }
}

/// A pattern of XPath, or what is wrong with it.
pub(super) fn search(pattern: &str, flags: Flags) -> Result<Hir, &'static str> {
    let (mut plain, mut depth, mut is_escaped) = (String::new(), 0, false);
    for c in pattern.chars() {
        if flags.0.contains('q') {
            plain.extend(c.is_ascii_punctuation().then_some('\\'));
        } else if flags.0.contains('x') && depth == 0 && super::lexical::WHITESPACE.contains(&c) {
            continue;
        } else if !is_escaped {
            depth += i32::from(c == '[') - i32::from(c == ']');
        }
        is_escaped = c == '\\' && !is_escaped;
        plain.push(c);
    }
    parse_with(&plain, Some(flags)).map(|(regex, classes)| regex.hir(&classes))
}

/// The expression and its different classes, or what is wrong with the pattern.
pub(super) fn parse(pattern: &str) -> Result<(Regex, Vec<ClassUnicode>), &'static str> {
    parse_with(pattern, None)
}

fn parse_with(pattern: &str, flags: Option<Flags>) -> Parsed<(Regex, Vec<ClassUnicode>)> {
    let mut parser = Parser {
        flags,
        groups: 0,
        rest: pattern,
        classes: Vec::new(),
    };
    let regex = parser.choice(0)?;
    if parser.rest.is_empty() {
        Ok((regex, parser.classes))
    } else {
        Err("a `)` closes nothing")
    }
}

/// The pattern for the tags that a language range matches, by the extended filtering of RFC 4647.
pub(super) fn of_language_range(range: &str) -> Option<String> {
    let mut pattern = String::new();
    for subtag in range.to_ascii_lowercase().split('-') {
        let plain = (1..=8).contains(&subtag.len())
            && subtag.bytes().all(|byte| byte.is_ascii_alphanumeric());
        match (subtag, pattern.is_empty()) {
            ("*", true) => pattern += r"[^\-]*",
            ("*", false) => {}
            (_, true) if plain => pattern += subtag,
            // Any subtag but a singleton may be passed over.
            (_, false) if plain => pattern += &format!(r"(-[^\-]{{2,}})*-{subtag}"),
            _ => return None,
        }
    }
    Some(pattern + r"(-[\s\S]*)?")
}

struct Parser<'a> {
    rest: &'a str,
    /// Only in XPath.
    flags: Option<Flags<'a>>,
    groups: u32,
    classes: Vec<ClassUnicode>,
}

type Parsed<T> = Result<T, &'static str>;

/// What stands for one character in a pattern.
enum Item {
    Char(char),
    Class(ClassUnicode),
}

impl Item {
    fn into_class(self) -> ClassUnicode {
        match self {
            Self::Char(c) => between(c, c),
            Self::Class(class) => class,
        }
    }
}

impl Parser<'_> {
    fn has_flag(&self, letter: char) -> bool {
        self.flags.is_some_and(|flags| flags.0.contains(letter))
    }

    /// With the flag `i`, the other cases of these characters too.
    fn cased(&self, first: char, last: char) -> ClassUnicode {
        let mut class = between(first, last);
        if self.has_flag('i') {
            class.case_fold_simple();
        }
        class
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest
            .strip_prefix(prefix)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn next(&mut self) -> Parsed<char> {
        let c = self.rest.chars().next().ok_or("it ends too early")?;
        self.rest = &self.rest[c.len_utf8()..];
        Ok(c)
    }

    /// The text up to the next `}`, which is passed.
    fn braced(&mut self) -> Parsed<&str> {
        let (inside, rest) = self.rest.split_once('}').ok_or("a `{` is not closed")?;
        self.rest = rest;
        Ok(inside)
    }

    fn choice(&mut self, depth: usize) -> Parsed<Regex> {
        let mut branches = Vec::new();
        loop {
            let mut pieces = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                let atom = self.atom(depth)?;
                pieces.push(match self.quantifier()? {
                    Some((min, max)) => {
                        let is_reluctant = self.flags.is_some() && self.eat("?");
                        Regex::Repeat(Box::new(atom), min, max, !is_reluctant)
                    }
                    None => atom,
                });
            }
            branches.push(Regex::Sequence(pieces));
            if !self.eat("|") {
                return Ok(Regex::Choice(branches));
            }
        }
    }

    fn quantifier(&mut self) -> Parsed<Option<(u32, Option<u32>)>> {
        for (sign, bounds) in [("?", (0, Some(1))), ("*", (0, None)), ("+", (1, None))] {
            if self.eat(sign) {
                return Ok(Some(bounds));
            }
        }
        if !self.eat("{") {
            return Ok(None);
        }
        let inside = self.braced()?;
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        let number = |digits: &str| digits.parse::<u32>().map_err(|_| "a `{…}` holds no count");
        let min = number(min)?;
        match max {
            "" => Ok(Some((min, None))),
            _ if number(max)? < min => Err("the counts of a `{…}` are out of order"),
            _ => Ok(Some((min, Some(number(max)?)))),
        }
    }

    fn atom(&mut self, depth: usize) -> Parsed<Regex> {
        let (is_xpath, by_line) = (self.flags.is_some(), self.has_flag('m'));
        let class = match self.next()? {
            '^' if is_xpath => {
                return Ok(Regex::Anchor(if by_line {
                    Look::StartLF
                } else {
                    Look::Start
                }));
            }
            '$' if is_xpath => {
                return Ok(Regex::Anchor(if by_line { Look::EndLF } else { Look::End }));
            }
            '.' if self.has_flag('s') => between('\0', char::MAX),
            '\\' if is_xpath && self.rest.starts_with(|c| matches!(c, '1'..='9')) => {
                return Err(BACK_REFERENCE);
            }
            '(' => {
                let captures = is_xpath && !self.eat("?:");
                self.groups += u32::from(captures);
                let (index, mut group) = (self.groups, self.choice(deeper(depth)?)?);
                if captures {
                    group = Regex::Group(index, Box::new(group));
                }
                return self.eat(")").then_some(group).ok_or("a `(` is not closed");
            }
            '?' | '*' | '+' | '{' => return Err("a quantifier has nothing to repeat"),
            '[' => self.bracketed(depth)?,
            '.' => rust_class(r"[^\n\r]")?,
            '\\' => self.escape()?.into_class(),
            c => self.cased(c, c),
        };
        let known = self.classes.iter().position(|known| *known == class);
        Ok(Regex::Class(known.unwrap_or_else(|| {
            self.classes.push(class);
            self.classes.len() - 1
        })))
    }

    /// What follows a `[`.
    fn bracketed(&mut self, depth: usize) -> Parsed<ClassUnicode> {
        let negated = self.eat("^");
        let mut class = self.class_part()?;
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            class.union(&self.class_part()?);
        }
        if negated {
            class.negate();
        }
        if self.eat("-[") {
            class.difference(&self.bracketed(deeper(depth)?)?);
        }
        self.eat("]").then_some(class).ok_or("a `[` is not closed")
    }

    fn class_part(&mut self) -> Parsed<ClassUnicode> {
        let first = self.class_item()?;
        let dash_is_last = ["-]", "-[", "--["]
            .iter()
            .any(|end| self.rest.starts_with(end));
        match first {
            Item::Char(first) if !dash_is_last && self.eat("-") => match self.class_item()? {
                Item::Char(last) if first <= last => Ok(self.cased(first, last)),
                _ => Err("the ends of a range of characters are out of order"),
            },
            Item::Char(only) => Ok(self.cased(only, only)),
            Item::Class(class) => Ok(class),
        }
    }

    fn class_item(&mut self) -> Parsed<Item> {
        match self.next()? {
            '\\' => self.escape(),
            '[' | ']' => Err("a bracket in a class needs a `\\`"),
            c => Ok(Item::Char(c)),
        }
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Parsed<Item> {
        let letter = self.next()?;
        let mut class = match letter {
            'n' => return Ok(Item::Char('\n')),
            'r' => return Ok(Item::Char('\r')),
            't' => return Ok(Item::Char('\t')),
            // More than the specification lists: `\/` and `\$` can mean nothing else.
            _ if letter.is_ascii_punctuation() => return Ok(Item::Char(letter)),
            's' | 'S' => rust_class(r"[ \t\n\r]")?,
            'i' | 'I' => rust_class(&format!("[{NAME_START}]"))?,
            'c' | 'C' => rust_class(&format!("[{NAME_START}{NAME_REST}]"))?,
            'd' | 'D' => rust_class(r"\p{Nd}")?,
            'w' | 'W' => rust_class(r"[^\p{P}\p{Z}\p{C}]")?,
            'p' | 'P' if self.eat("{") => property(self.braced()?)?,
            _ => return Err("it has an escape that XML Schema does not have"),
        };
        if letter.is_ascii_uppercase() {
            class.negate();
        }
        Ok(Item::Class(class))
    }
}

fn deeper(depth: usize) -> Parsed<usize> {
    if depth < MAX_DEPTH {
        Ok(depth + 1)
    } else {
        Err(TOO_DEEP)
    }
}

fn between(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

const UNKNOWN_PROPERTY: &str = "it names an unknown category or block";

fn rust_class(syntax: &str) -> Parsed<ClassUnicode> {
    match regex_syntax::parse(syntax).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => Ok(class),
        // A category with one member, such as `Zl`.
        Ok(HirKind::Literal(only)) => {
            let only = String::from_utf8_lossy(&only.0);
            Ok(ClassUnicode::new(
                only.chars().map(|c| ClassUnicodeRange::new(c, c)),
            ))
        }
        _ => Err(UNKNOWN_PROPERTY),
    }
}

fn property(name: &str) -> Parsed<ClassUnicode> {
    let Some(block) = name.strip_prefix("Is") else {
        let is_category = name.len() <= 2 && name.bytes().all(|byte| byte.is_ascii_alphabetic());
        return if is_category {
            rust_class(&format!(r"\p{{gc={name}}}"))
        } else {
            Err(UNKNOWN_PROPERTY)
        };
    };
    // The first three are the names that Unicode 3.1, and so XML Schema 1.0, gave these blocks.
    let block = match block {
        "PrivateUse" => return rust_class(r"[\uE000-\uF8FF\U000F0000-\U0010FFFF]"),
        "Greek" => "GreekandCoptic",
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        _ => block,
    };
    let mut start = 0;
    while start <= u32::from(char::MAX) {
        let Some(found) = char::from_u32(start).and_then(unicode_blocks::find_unicode_block) else {
            // Blocks start at multiples of 16.
            start += 16;
            continue;
        };
        let ends = char::from_u32(found.start()).zip(char::from_u32(found.end()));
        if let Some((first, last)) = ends.filter(|_| found.name().replace(' ', "") == block) {
            return Ok(between(first, last));
        }
        start = found.end() + 1;
    }
    Err(UNKNOWN_PROPERTY)
}
