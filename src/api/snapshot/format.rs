//! The stored form of a snapshot, which `docs/editing.md` specifies.
//!
//! Version 1 must be read for good. A change that an earlier release could not read, or that adds
//! a kind of inference, needs a new number in the first line.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::{Name, Place, Snapshot};
use crate::owl::vocabulary::Term;

const MAGIC: &str = "glaux snapshot ";
const VERSION: u64 = 1;

/// Why a stored snapshot cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SnapshotError {
    /// A later release wrote it.
    #[error("the snapshot has format version {version}, but this glaux reads up to {VERSION}")]
    #[non_exhaustive]
    Newer {
        /// The version in its first line.
        version: u64,
    },
    /// It is cut short, badly merged, or no snapshot at all.
    #[error("the snapshot is damaged at line {line}: {reason}")]
    #[non_exhaustive]
    Damaged {
        /// Counted from 1.
        line: usize,
        /// What is wrong there.
        reason: String,
    },
}

impl Snapshot {
    /// Whether a file that starts with these bytes is meant as a snapshot.
    pub fn is_announced_by(start: &[u8]) -> bool {
        let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
        start.starts_with(MAGIC.as_bytes())
    }

    fn write_line(&self, f: &mut fmt::Formatter, keyword: &str, name: &str) -> fmt::Result {
        write!(f, "{keyword} <")?;
        write_escaped(f, name, '>')?;
        if let Some(label) = self.label(name) {
            f.write_str(" \"")?;
            write_escaped(f, label, '"')?;
        }
        f.write_char('\n')
    }
}

/// Writes the text and its closing mark, with nothing that a terminal or an editor would act on.
fn write_escaped(f: &mut fmt::Formatter, text: &str, close: char) -> fmt::Result {
    for character in text.chars() {
        match character {
            _ if character == close || character == '\\' => write!(f, "\\{character}")?,
            '\0'..='\u{1f}'
            | '\u{7f}'..='\u{9f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}' => write!(f, "{}", character.escape_unicode())?,
            _ => f.write_char(character)?,
        }
    }
    f.write_char(close)
}

/// The text up to the closing mark, and what follows that.
fn read_escaped(text: &str, close: char) -> Option<(String, &str)> {
    let (mut read, mut rest) = (String::new(), text);
    loop {
        let (plain, marked) = rest.split_at(rest.find([close, '\\'])?);
        read += plain;
        let Some(escape) = marked.strip_prefix('\\') else {
            return Some((read, &marked[1..]));
        };
        if let Some(number) = escape.strip_prefix("u{") {
            let (digits, after) = number.split_once('}')?;
            read.push(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?);
            rest = after;
        } else {
            rest = escape.strip_prefix([close, '\\'])?;
            read += &escape[..1];
        }
    }
}

/// An IRI, and its label if it has one.
fn read_entity(text: &str) -> Option<(Name, Option<String>)> {
    let (iri, rest) = read_escaped(text.strip_prefix('<')?, '>')?;
    if rest.is_empty() {
        return Some((iri.into(), None));
    }
    let (label, rest) = read_escaped(rest.trim_start().strip_prefix('"')?, '"')?;
    rest.is_empty().then(|| (iri.into(), Some(label)))
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{MAGIC}{VERSION}")?;
        if self.is_incomplete {
            writeln!(f, "incomplete")?;
        }
        for (class, place) in &self.classes {
            self.write_line(f, "class", class)?;
            match place {
                Place::Unsatisfiable => writeln!(f, "  unsatisfiable")?,
                Place::Equals(head) => self.write_line(f, "  equals", head)?,
                Place::Below(heads) => {
                    (heads.iter()).try_for_each(|head| self.write_line(f, "  below", head))?;
                }
            }
        }
        for (individual, types) in &self.individuals {
            self.write_line(f, "individual", individual)?;
            (types.iter()).try_for_each(|class| self.write_line(f, "  type", class))?;
        }
        writeln!(f, "end")
    }
}

/// The entity that the lines which follow are about.
enum Subject {
    None,
    Class(Name),
    Individual(Name),
}

struct Reader {
    snapshot: Snapshot,
    subject: Subject,
    /// The classes that must turn out to be heads, with their lines.
    heads: Vec<(Name, usize)>,
}

impl Reader {
    fn line(&mut self, line: &str, number: usize) -> Result<(), &'static str> {
        const CONFLICT: &str = "this contradicts an earlier line about the same class";
        let Snapshot {
            classes,
            individuals,
            labels,
            is_incomplete,
        } = &mut self.snapshot;
        let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
        let mut entity = || {
            let (name, label) = read_entity(rest.trim_start())
                .ok_or("an <IRI> should follow, and then a \"label\" or nothing")?;
            labels.extend(label.map(|label| (name.clone(), label)));
            Ok(name)
        };
        let mut head = || entity().inspect(|name: &Name| self.heads.push((name.clone(), number)));
        match (keyword, &self.subject) {
            ("incomplete", Subject::None) if rest.is_empty() => *is_incomplete = true,
            ("class", _) => self.subject = Subject::Class(entity()?),
            ("individual", _) => self.subject = Subject::Individual(entity()?),
            ("unsatisfiable" | "equals", Subject::Class(class)) => {
                let place = match keyword {
                    "unsatisfiable" if rest.is_empty() => Place::Unsatisfiable,
                    "unsatisfiable" => return Err("nothing should follow `unsatisfiable`"),
                    _ => Place::Equals(head()?),
                };
                if *classes.entry(class.clone()).or_insert(place.clone()) != place {
                    return Err(CONFLICT);
                }
            }
            ("below", Subject::Class(class)) => {
                match (classes.entry(class.clone())).or_insert(Place::Below(Vec::new())) {
                    Place::Below(heads) => heads.push(head()?),
                    _ => return Err(CONFLICT),
                }
            }
            ("type", Subject::Individual(one)) => {
                individuals.entry(one.clone()).or_default().push(head()?);
            }
            ("<<<<<<<" | "=======" | ">>>>>>>", _) => return Err("a merge conflict is left in it"),
            _ => return Err("no such line can stand here"),
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Snapshot, SnapshotError> {
        for (head, line) in self.heads {
            let place = self.snapshot.classes.get(&head);
            if &*head == Term::Nothing.iri() || !matches!(place, None | Some(Place::Below(_))) {
                let reason = "it names a class that is unsatisfiable or equals another";
                return Err(damaged(line, reason));
            }
        }
        let parents = self
            .snapshot
            .classes
            .values_mut()
            .filter_map(|it| match it {
                Place::Below(heads) => Some(heads),
                _ => None,
            });
        for heads in parents.chain(self.snapshot.individuals.values_mut()) {
            heads.sort_unstable();
            heads.dedup();
        }
        Ok(self.snapshot)
    }
}

fn damaged(line: usize, reason: &str) -> SnapshotError {
    let reason = reason.to_owned();
    SnapshotError::Damaged { line, reason }
}

impl FromStr for Snapshot {
    type Err = SnapshotError;

    fn from_str(text: &str) -> Result<Self, SnapshotError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let mut lines = text.lines().map(str::trim).zip(1..);
        let version = lines.next().and_then(|(line, _)| line.strip_prefix(MAGIC));
        match version.and_then(|number| number.parse().ok()) {
            Some(VERSION) => {}
            Some(version) if version > VERSION => return Err(SnapshotError::Newer { version }),
            _ => return Err(damaged(1, "it should start with `glaux snapshot 1`")),
        }
        let mut reader = Reader {
            snapshot: Self::default(),
            subject: Subject::None,
            heads: Vec::new(),
        };
        let mut lines = lines.filter(|(line, _)| !line.is_empty());
        while let Some((line, number)) = lines.next() {
            if line == "end" {
                return match lines.next() {
                    Some((_, number)) => Err(damaged(number, "nothing should follow `end`")),
                    None => reader.finish(),
                };
            }
            (reader.line(line, number)).map_err(|reason| damaged(number, reason))?;
        }
        let reason = "it is cut short, since the last line should be `end`";
        Err(damaged(text.lines().count(), reason))
    }
}
