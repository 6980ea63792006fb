//! The regular expressions of XML Schema 1.1 (part 2, appendix G).
//!
//! They differ from Rust's: a pattern matches the whole string, `^` and `$` are ordinary, classes
//! can be subtracted, and `\i`, `\c`, `\s`, `\w` and `\p{IsBlock}` have meanings of their own.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// Groups and subtractions nest at most this deep.
const MAX_DEPTH: usize = 100;

const NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\U00010000-\U000EFFFF";
const NAME_REST: &str = r"\-.0-9\xB7\u0300-\u036F\u203F\u2040";

pub(super) enum Regex {
    /// One character, from the class with this index.
    Class(usize),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat(Box<Regex>, u32, Option<u32>),
}

/// The expression and its different classes, or what is wrong with the pattern.
pub(super) fn parse(pattern: &str) -> Result<(Regex, Vec<ClassUnicode>), &'static str> {
    let mut parser = Parser {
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
                    Some((min, max)) => Regex::Repeat(Box::new(atom), min, max),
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
        let class = match self.next()? {
            '(' => {
                let group = self.choice(deeper(depth)?)?;
                return self.eat(")").then_some(group).ok_or("a `(` is not closed");
            }
            '?' | '*' | '+' | '{' => return Err("a quantifier has nothing to repeat"),
            '[' => self.bracketed(depth)?,
            '.' => rust_class(r"[^\n\r]")?,
            '\\' => self.escape()?.into_class(),
            c => between(c, c),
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
                Item::Char(last) if first <= last => Ok(between(first, last)),
                _ => Err("the ends of a range of characters are out of order"),
            },
            _ => Ok(first.into_class()),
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
        Err("it nests more than 100 deep")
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
