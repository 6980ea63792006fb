//! Writing OBO 1.4: the inverse of the reader's mapping, in the layout that ROBOT gives a file.
//!
//! A logical axiom becomes a clause only if the reader makes an equivalent axiom of that clause.
//! Any other statement goes into the header's `owl-axioms`, in functional syntax.

mod annotations;
mod axioms;
mod clause;
mod cleaning;
mod entities;
mod header;
mod ids;

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::monitor::Monitor;
use crate::owl::write::Losses;
use crate::owl::{Document, Kind, Statement};
use clause::{Clause, Stanza};
pub use cleaning::OboOptions;
use entities::{Entities, Entity};
use ids::Ids;

/// The state of the translation.
struct Translation<'t, 'a> {
    entities: &'t Entities<'a>,
    ids: Ids<'a>,
    /// The tag of each annotation property that has one.
    tags: FxHashMap<String, &'static str>,
    /// The entities that a stanza or an `alt_id` declares.
    with_stanzas: FxHashSet<(Kind, &'a str)>,
    /// What has no OBO form.
    rest: Vec<&'a Statement>,
    losses: Losses,
}

/// Writes nothing unless the whole document passes the check.
pub(in crate::owl) fn write(
    out: &mut dyn Write,
    statements: &[&Statement],
    prefixes: &[(String, String)],
    imported: &[Document],
    options: &OboOptions,
    monitor: &Monitor,
) -> io::Result<Losses> {
    let mut losses = Losses::default();
    let cleaned = cleaning::clean(statements, options, &mut losses);
    let statements = Vec::from_iter(cleaned.iter().map(|it| &**it));
    let (entities, rest) = Entities::new(&statements, imported);
    let mut translation = Translation {
        ids: Ids::new(&entities, prefixes),
        entities: &entities,
        tags: annotations::tags(),
        with_stanzas: FxHashSet::default(),
        rest,
        losses,
    };
    let body = translation.body(options.check, monitor)?;
    let header = translation.header(&statements, options.drop_untranslatable_axioms)?;
    out.write_all(header.as_bytes())?;
    // In pieces, as a writer on another thread copies each.
    (body.as_bytes().chunks(1 << 16)).try_for_each(|chunk| out.write_all(chunk))?;
    out.flush().map(|()| translation.losses)
}

impl<'a> Translation<'_, 'a> {
    /// The terms and then the relations, each in the order of their identifiers.
    fn body(&mut self, check: bool, monitor: &Monitor) -> io::Result<String> {
        let mut stanzas = Vec::new();
        for entity in self.entities.all() {
            let mut has_home = false;
            for stanza in [Stanza::Term, Stanza::Typedef] {
                let (notes, axioms) = entity.contents(stanza);
                let declared = (entity.kind_of(stanza), entity.iri);
                if axioms.is_empty() && notes.iter().all(|it| self.ids.is_implied_by_alt_id(it)) {
                    self.with_stanzas.extend(notes.first().map(|_| declared));
                    continue;
                }
                let id = match stanza {
                    Stanza::Term => self.ids.of(entity.iri),
                    Stanza::Typedef => self.ids.of_relation(entity.iri),
                };
                has_home |= id.is_some() && !notes.is_empty();
                self.with_stanzas.extend(id.as_ref().map(|_| declared));
                match id {
                    Some(id) => stanzas.push((stanza, id, entity)),
                    None => self.rest.extend(axioms),
                }
            }
            if !has_home {
                let is_said = |it: &Statement| {
                    self.ids.is_implied_by_alt_id(it) || self.is_label_of_tag(entity.iri, it)
                };
                let unsaid = Vec::from_iter(entity.notes.iter().filter(|it| !is_said(it)));
                self.rest.extend(unsaid);
            }
        }
        stanzas.sort_unstable_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
        let (mut text, mut clauses) = (String::new(), Vec::new());
        for (stanza, id, entity) in stanzas {
            monitor.check().map_err(io::Error::other)?;
            clauses.clear();
            self.clauses(stanza, &id, entity, &mut clauses);
            clause::sort(&mut clauses, stanza.tags());
            if check {
                clause::check(&id, &clauses)?;
            }
            text.extend([stanza.heading(), "\nid: ", &id, "\n"]);
            clause::write(&clauses, &mut text);
        }
        Ok(text)
    }

    fn clauses(
        &mut self,
        stanza: Stanza,
        id: &str,
        entity: &Entity<'a>,
        out: &mut Vec<Clause<'a>>,
    ) {
        let (notes, axioms) = entity.contents(stanza);
        for &note in notes {
            if !self.goes_without_saying(stanza, id, entity, note) {
                match self.annotation_clause(stanza, entity, note) {
                    Some(clause) => out.push(clause),
                    None => self.rest.push(note),
                }
            }
        }
        for &axiom in axioms {
            if self.axiom_clauses(entity.iri, axiom, out).is_none() {
                self.rest.push(axiom);
            }
        }
    }
}
