//! Reading a snapshot of any version.

use std::str::FromStr;

use super::{MAGIC, SCOPE, SnapshotError, VERSION};
use crate::api::snapshot::relations::{Relations, Value};
use crate::api::snapshot::taxonomy::{Place, Taxonomy};
use crate::api::snapshot::{Name, Snapshot};
use crate::owl::Kind;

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

/// The text between two marks at the start of `rest`, which moves past it.
fn read_between(rest: &mut &str, open: &str, close: char) -> Option<String> {
    let (read, after) = read_escaped(rest.strip_prefix(open)?, close)?;
    *rest = after.trim_start();
    Some(read)
}

/// What is wrong with a line.
type Fault = &'static str;

const CONFLICT: Fault = "this contradicts an earlier line about the same entity";
const MISPLACED: Fault = "no such line can stand here";

#[derive(Default)]
struct Reader {
    snapshot: Snapshot,
    relations: Relations,
    has_relations: bool,
    /// The entity that the lines which follow are about.
    subject: Option<(Kind, Name)>,
    /// The entities that must turn out to be heads, with their lines.
    heads: Vec<(Kind, Name, usize)>,
    number: usize,
}

impl Reader {
    /// An IRI, and its label if it has one.
    fn entity(&mut self, rest: &mut &str) -> Result<Name, Fault> {
        const FAULT: Fault = "an <IRI> should follow, and then a \"label\" or nothing";
        let name = Name::from(read_between(rest, "<", '>').ok_or(FAULT)?);
        if rest.starts_with('"') {
            let label = read_between(rest, "\"", '"').ok_or(FAULT)?;
            self.snapshot.labels.insert(name.clone(), label);
        }
        Ok(name)
    }

    fn head(&mut self, kind: Kind, rest: &mut &str) -> Result<Name, Fault> {
        let name = self.entity(rest)?;
        self.heads.push((kind, name.clone(), self.number));
        Ok(name)
    }

    fn taxonomy(&mut self, kind: Kind) -> &mut Taxonomy {
        match kind {
            Kind::ObjectProperty => &mut self.relations.object_properties,
            Kind::DataProperty => &mut self.relations.data_properties,
            _ => &mut self.snapshot.classes,
        }
    }

    fn line(&mut self, line: &str) -> Result<(), Fault> {
        let (keyword, rest) = line.split_once(' ').unwrap_or((line, ""));
        let rest = &mut rest.trim_start();
        let kind = match keyword {
            "class" => Some(Kind::Class),
            "individual" => Some(Kind::NamedIndividual),
            "object-property" if self.has_relations => Some(Kind::ObjectProperty),
            "data-property" if self.has_relations => Some(Kind::DataProperty),
            "<<<<<<<" | "=======" | ">>>>>>>" => return Err("a merge conflict is left in it"),
            _ => None,
        };
        match (kind, self.subject.clone()) {
            (Some(kind), _) => self.subject = Some((kind, self.entity(rest)?)),
            (_, Some((kind, subject))) => self.fact(kind, subject, keyword, rest)?,
            _ if keyword == "incomplete" => self.snapshot.is_incomplete = true,
            _ => return Err(MISPLACED),
        }
        match rest.is_empty() {
            true => Ok(()),
            false => Err("the line should end sooner"),
        }
    }

    fn fact(&mut self, kind: Kind, of: Name, keyword: &str, rest: &mut &str) -> Result<(), Fault> {
        match (keyword, kind == Kind::NamedIndividual) {
            ("unsatisfiable" | "equals", false) => {
                let place = match keyword {
                    "equals" => Place::Equals(self.head(kind, rest)?),
                    _ => Place::Unsatisfiable,
                };
                if *self
                    .taxonomy(kind)
                    .places
                    .entry(of)
                    .or_insert(place.clone())
                    != place
                {
                    return Err(CONFLICT);
                }
            }
            ("below", false) => {
                let head = self.head(kind, rest)?;
                match (self.taxonomy(kind).places.entry(of)).or_insert(Place::Below(Vec::new())) {
                    Place::Below(heads) => heads.push(head),
                    _ => return Err(CONFLICT),
                }
            }
            ("type", true) => {
                let head = self.head(Kind::Class, rest)?;
                self.snapshot.individuals.entry(of).or_default().push(head);
            }
            _ if !self.has_relations => return Err(MISPLACED),
            ("same", true) => {
                let head = self.head(kind, rest)?;
                if *self.relations.same.entry(of).or_insert(head.clone()) != head {
                    return Err(CONFLICT);
                }
            }
            _ => {
                self.heads.push((kind, of.clone(), self.number));
                self.relation(kind, of, keyword, rest)?;
            }
        }
        Ok(())
    }

    /// The lines that only a head has.
    fn relation(
        &mut self,
        kind: Kind,
        of: Name,
        keyword: &str,
        rest: &mut &str,
    ) -> Result<(), Fault> {
        match (keyword, kind) {
            ("transitive", Kind::ObjectProperty) => _ = self.relations.transitive.insert(of),
            ("some", Kind::Class) | ("related", Kind::NamedIndividual) => {
                let edge = (
                    self.head(Kind::ObjectProperty, rest)?,
                    self.head(kind, rest)?,
                );
                let edges = match kind {
                    Kind::Class => &mut self.relations.links,
                    _ => &mut self.relations.objects,
                };
                edges.entry(of).or_default().insert(edge);
            }
            ("value", Kind::NamedIndividual) => {
                let property = self.head(Kind::DataProperty, rest)?;
                let value = read_value(rest).ok_or("= \"text\"^^<datatype> should follow")?;
                let values = self.relations.values.entry(of).or_default();
                values.insert((property, value));
            }
            _ => return Err(MISPLACED),
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Snapshot, (usize, Fault)> {
        for (kind, name, line) in std::mem::take(&mut self.heads) {
            let is_head = match kind {
                Kind::NamedIndividual => !self.relations.same.contains_key(&name),
                _ => {
                    let taxonomy = self.taxonomy(kind);
                    let place = taxonomy.places.get(&name);
                    &*name != taxonomy.bottom() && matches!(place, None | Some(Place::Below(_)))
                }
            };
            if !is_head {
                return Err((line, "it names what is unsatisfiable or equals another"));
            }
        }
        let put_in_order = |heads: &mut Vec<Name>| {
            heads.sort_unstable();
            heads.dedup();
        };
        for kind in [Kind::Class, Kind::ObjectProperty, Kind::DataProperty] {
            for place in self.taxonomy(kind).places.values_mut() {
                if let Place::Below(heads) = place {
                    put_in_order(heads);
                }
            }
        }
        (self.snapshot.individuals.values_mut()).for_each(put_in_order);
        self.snapshot.relations = self.has_relations.then_some(self.relations);
        Ok(self.snapshot)
    }

    /// Reads all that follows the first line.
    fn read(version: u64, text: &str) -> Result<Snapshot, (usize, Fault)> {
        let lines = text.lines().map(str::trim).zip(1..).skip(1);
        let mut lines = lines.filter(|(line, _)| !line.is_empty());
        let mut reader = Self {
            has_relations: version == 2,
            ..Self::default()
        };
        if reader.has_relations && lines.next().is_none_or(|(line, _)| line != SCOPE) {
            return Err((2, "the second line should be `scope relations`"));
        }
        while let Some((line, number)) = lines.next() {
            if line == "end" {
                return match lines.next() {
                    Some((_, number)) => Err((number, "nothing should follow `end`")),
                    None => reader.finish(),
                };
            }
            reader.number = number;
            reader.line(line).map_err(|fault| (number, fault))?;
        }
        let fault = "it is cut short, since the last line should be `end`";
        Err((text.lines().count(), fault))
    }
}

fn read_value(rest: &mut &str) -> Option<Value> {
    *rest = rest.strip_prefix('=')?.trim_start();
    read_between(rest, "\"", '"').zip(read_between(rest, "^^<", '>'))
}

impl FromStr for Snapshot {
    type Err = SnapshotError;

    fn from_str(text: &str) -> Result<Self, SnapshotError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let first = text.lines().next().unwrap_or_default().trim();
        let version = first.strip_prefix(MAGIC).and_then(|it| it.parse().ok());
        let read = match version {
            Some(version @ 1..=VERSION) => Reader::read(version, text),
            Some(version) if version > VERSION => return Err(SnapshotError::Newer { version }),
            _ => Err((1, "it should start with `glaux snapshot 1` or `2`")),
        };
        read.map_err(|(line, fault)| SnapshotError::Damaged {
            line,
            reason: fault.to_owned(),
            has_relations: version == Some(2) || text.lines().any(|it| it.trim() == SCOPE),
        })
    }
}
