//! Writing a snapshot.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use super::{MAGIC, SCOPE, VERSION};
use crate::api::snapshot::relations::{Edges, Relations};
use crate::api::snapshot::taxonomy::{Place, Taxonomy};
use crate::api::snapshot::{Name, Snapshot};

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

struct Writer<'a, 'f> {
    snapshot: &'a Snapshot,
    f: &'a mut fmt::Formatter<'f>,
}

impl Writer<'_, '_> {
    /// A line without its end.
    fn words(&mut self, keyword: &str, names: &[&Name]) -> fmt::Result {
        self.f.write_str(keyword)?;
        for name in names {
            self.f.write_str(" <")?;
            write_escaped(self.f, name, '>')?;
            if let Some(label) = self.snapshot.label(name) {
                self.f.write_str(" \"")?;
                write_escaped(self.f, label, '"')?;
            }
        }
        Ok(())
    }

    fn line(&mut self, keyword: &str, names: &[&Name]) -> fmt::Result {
        self.words(keyword, names)?;
        self.f.write_char('\n')
    }

    /// The entities that have a place or are among the `others`, each with its `further` lines.
    fn taxonomy<'n>(
        &mut self,
        keyword: &str,
        taxonomy: &'n Taxonomy,
        others: impl IntoIterator<Item = &'n Name>,
        further: impl Fn(&mut Self, &Name) -> fmt::Result,
    ) -> fmt::Result {
        for name in BTreeSet::from_iter(taxonomy.places.keys().chain(others)) {
            self.line(keyword, &[name])?;
            match taxonomy.places.get(name) {
                None => {}
                Some(Place::Unsatisfiable) => self.line("  unsatisfiable", &[])?,
                Some(Place::Equals(head)) => self.line("  equals", &[head])?,
                Some(Place::Below(heads)) => {
                    (heads.iter()).try_for_each(|head| self.line("  below", &[head]))?;
                }
            }
            further(self, name)?;
        }
        Ok(())
    }

    fn edges(&mut self, keyword: &str, edges: &Edges<Name>, subject: &Name) -> fmt::Result {
        let mut own = edges.get(subject).into_iter().flatten();
        own.try_for_each(|(property, target)| self.line(keyword, &[property, target]))
    }

    fn individual(&mut self, name: &Name, relations: &Relations) -> fmt::Result {
        self.line("individual", &[name])?;
        let mut types = self.snapshot.individuals.get(name).into_iter().flatten();
        types.try_for_each(|class| self.line("  type", &[class]))?;
        (relations.same.get(name)).map_or(Ok(()), |head| self.line("  same", &[head]))?;
        self.edges("  related", &relations.objects, name)?;
        for (property, (text, datatype)) in relations.values.get(name).into_iter().flatten() {
            self.words("  value", &[property])?;
            self.f.write_str(" = \"")?;
            write_escaped(self.f, text, '"')?;
            self.f.write_str("^^<")?;
            write_escaped(self.f, datatype, '>')?;
            self.f.write_char('\n')?;
        }
        Ok(())
    }
}

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.relations {
            Some(_) => writeln!(f, "{MAGIC}{VERSION}\n{SCOPE}")?,
            None => writeln!(f, "{MAGIC}1")?,
        }
        if self.is_incomplete {
            writeln!(f, "incomplete")?;
        }
        let (none, mut out) = (Relations::default(), Writer { snapshot: self, f });
        let all = self.relations.as_ref().unwrap_or(&none);
        out.taxonomy("class", &self.classes, all.links.keys(), |out, class| {
            out.edges("  some", &all.links, class)
        })?;
        let (roles, transitive) = (&all.object_properties, &all.transitive);
        out.taxonomy("object-property", roles, transitive, |out, property| {
            (transitive.get(property)).map_or(Ok(()), |_| out.line("  transitive", &[]))
        })?;
        out.taxonomy("data-property", &all.data_properties, [], |_, _| Ok(()))?;
        let individuals = self.individuals.keys().chain(all.same.keys());
        let individuals = (individuals.chain(all.objects.keys())).chain(all.values.keys());
        (BTreeSet::from_iter(individuals).iter()).try_for_each(|it| out.individual(it, all))?;
        out.line("end", &[])
    }
}
