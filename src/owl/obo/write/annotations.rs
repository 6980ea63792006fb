//! The annotations that become clauses and qualifiers (sections 5.6 to 5.8 of OBO 1.4).
//!
//! A property without a tag, or with a value that its tag cannot take, gets a `property_value`.

use std::borrow::Cow;

use horned_owl::model::{AnnotationValue, ArcStr, Literal};
use rustc_hash::FxHashMap;

use super::Translation;
use super::clause::{Clause, Escapes, Stanza, is_token};
use super::entities::{Entity, is_by, note_of, text_of, truth_of};
use crate::owl::Statement;
use crate::owl::obo::annotations::{LOGICAL_QUALIFIERS, SCOPES};
use crate::owl::obo::names::{Names, OBO, OBO_IN_OWL};
use crate::owl::vocabulary::Term;
use crate::owl::write::{Annotation, Loss};

pub(super) type Qualifiers<'a> = Vec<(Cow<'a, str>, Cow<'a, str>)>;
type Value = AnnotationValue<ArcStr>;

/// The tags of annotation properties, by their IRIs.
pub(super) fn tags() -> FxHashMap<String, &'static str> {
    const OTHERS: &str = "id shorthand has_synonym_type scope subsetdef synonymtypedef";
    // In the header, `remark` stands for `comment`, and so comes before it here.
    let tags = (super::header::TAGS
        .iter()
        .chain(Stanza::Typedef.tags())
        .chain(&SCOPES))
    .copied();
    let names = Names::default();
    let tags = tags.chain(OTHERS.split(' '));
    tags.map(|tag| (names.property(tag).0, tag)).collect()
}

/// Takes out the first annotation that `pick` makes something of.
fn take<'a, T>(
    on: &mut Vec<&'a Annotation>,
    pick: impl Fn(&'a Annotation) -> bool,
    make: impl FnOnce(&'a Annotation) -> Option<T>,
) -> Option<T> {
    let place = on.iter().position(|it| pick(it))?;
    make(on[place]).inspect(|_| _ = on.remove(place))
}

impl<'a> Translation<'_, 'a> {
    fn tag(&self, annotation: &Annotation) -> Option<&'static str> {
        self.tags.get(&*annotation.ap.0).copied()
    }

    /// Whether the note is the label that the reader gives the property of a tag.
    pub(super) fn is_label_of_tag(&self, iri: &str, note: &Statement) -> bool {
        let label = self
            .tags
            .get(iri)
            .and_then(|tag| self.ids.names.property(tag).1);
        note_of(note).is_some_and(|(_, it)| {
            it.ap.is_as(Term::Label.iri()) && label.is_some() && text_of(&it.av) == label
        })
    }

    /// Whether the reader makes this note of the stanza's `id`, or of clauses elsewhere.
    pub(super) fn goes_without_saying(
        &self,
        stanza: Stanza,
        id: &str,
        entity: &Entity,
        note: &Statement,
    ) -> bool {
        let Some((_, it)) = note_of(note).filter(|_| note.ann.is_empty()) else {
            return false;
        };
        let text = text_of(&it.av);
        match it.ap.0.strip_prefix(OBO_IN_OWL) {
            Some("id") => text == Some(id),
            Some("shorthand") => {
                let is_short = stanza == Stanza::Typedef && !id.contains(':');
                is_short && text == Some(id) && self.ids.spelt(id) != entity.iri
            }
            Some("hasOBONamespace") => {
                text.is_some_and(|_| text == self.entities.default_namespace)
                    && entity
                        .values("hasOBONamespace")
                        .all(|other| *other == it.av)
            }
            Some(_) => false,
            // People expect `is_obsolete` and `replaced_by` in the stanza, so those are repeated.
            None => it.ap.0.ends_with("IAO_0000231") && self.ids.is_implied_by_alt_id(note),
        }
    }

    pub(super) fn annotation_clause(
        &mut self,
        stanza: Stanza,
        entity: &Entity<'a>,
        note: &'a Statement,
    ) -> Option<Clause<'a>> {
        let (_, annotation) = note_of(note)?;
        let mut on = Vec::from_iter(&note.ann);
        let is_known = |tag: &&str| stanza.tags().contains(tag) || SCOPES.contains(tag);
        let tag = self.tag(annotation).filter(is_known);
        if let Some(clause) = tag.and_then(|it| self.tagged(it, entity, &annotation.av, &mut on)) {
            return Some(clause.qualifiers(&self.qualifiers(on)));
        }
        let mut clause = self
            .property_value(annotation)?
            .qualifiers(&self.qualifiers(on));
        let relation = self.ids.relation(&annotation.ap.0);
        if let AnnotationValue::IRI(target) = &annotation.av
            && stanza == Stanza::Term
            && relation.is_some_and(|it| it.is_metadata)
        {
            clause.tag = "relationship";
            let is_opaque = clause
                .text
                .split(' ')
                .next()
                .is_some_and(|id| id.contains(':'));
            let named = is_opaque
                .then_some(&annotation.ap.0)
                .into_iter()
                .chain([target]);
            clause = clause.comment(named.filter_map(|it| self.entities.get(it)?.label()));
        }
        Some(clause)
    }

    /// The clause of a tag. The annotations that it has a place for are taken out of `on`.
    fn tagged(
        &mut self,
        tag: &'static str,
        entity: &Entity<'a>,
        value: &'a Value,
        on: &mut Vec<&'a Annotation>,
    ) -> Option<Clause<'a>> {
        let mut clause = Clause::new(tag);
        let written = text_of(value)?;
        Some(match tag {
            "def" | "expand_assertion_to" | "expand_expression_to" => {
                clause.quoted(self.text(value)?).xrefs(self.citations(on))
            }
            _ if SCOPES.contains(&tag) => {
                let clause = Clause::new("synonym").quoted(self.text(value)?).id(tag);
                let kind = take(
                    on,
                    |it| is_by(it, "hasSynonymType"),
                    |it| match &it.av {
                        AnnotationValue::IRI(iri) if it.ann.is_empty() => self.short_name(iri),
                        _ => None,
                    },
                );
                (kind.into_iter().fold(clause, Clause::id)).xrefs(self.citations(on))
            }
            _ if written.is_empty() => return None,
            "name" | "namespace" | "created_by" | "creation_date" => {
                clause.value(self.text(value)?, Some(Escapes::TEXT))
            }
            "comment" => clause.value(self.text(value)?, Some(Escapes::COMMENT)),
            "alt_id" if is_token(written) => clause.id(self.text(value)?),
            "xref" => {
                if let Some(relation) = self.ids.relation(entity.iri) {
                    clause.place = self
                        .ids
                        .place_of_xref(written, entity.iri, relation.own_xref?);
                }
                let clause = clause.value(self.text(value)?, Some(Escapes::XREF));
                let is_label =
                    |it: &Annotation| it.ap.is_as(Term::Label.iri()) && it.ann.is_empty();
                let description = take(on, is_label, |it| self.text(&it.av));
                description.into_iter().fold(clause, Clause::quoted)
            }
            "subset" | "replaced_by" | "consider" => match value {
                AnnotationValue::IRI(iri) if tag == "subset" => clause.id(self.short_name(iri)?),
                AnnotationValue::IRI(iri) => clause.id(self.ids.of(iri)?),
                _ if written.contains(' ') => clause.value(self.text(value)?, Some(Escapes::TEXT)),
                _ if is_token(written) => {
                    self.losses.note(Loss::Value, || written.to_owned());
                    clause.id(written)
                }
                _ => return None,
            },
            "is_anonymous" | "builtin" | "is_obsolete" | "is_anti_symmetric" | "is_cyclic"
            | "is_class_level" => truth_of(value).map(|_| clause.id(written))?,
            "is_metadata_tag" if truth_of(value)? == entity.is_metadata() => clause.id(written),
            // `is_transitive: true` would be an axiom.
            _ if tag.starts_with("is_") && !matches!(tag, "is_a" | "is_metadata_tag") => {
                (!truth_of(value)?).then(|| clause.id(written))?
            }
            _ => return None,
        })
    }

    /// The value as a plain text, which is noted as a loss unless it is one.
    pub(super) fn text(&mut self, value: &'a Value) -> Option<&'a str> {
        let text = text_of(value)?;
        let is_plain = matches!(value, AnnotationValue::Literal(Literal::Simple { .. }));
        if !is_plain || text.contains('\r') {
            self.losses.note(Loss::Value, || text.to_owned());
        }
        Some(text)
    }

    fn citations(&mut self, on: &mut Vec<&'a Annotation>) -> Vec<&'a str> {
        let is_citation = |it: &mut &Annotation| {
            is_by(it, "hasDbXref") && text_of(&it.av).is_some_and(|it| !it.is_empty())
        };
        let texts = on.extract_if(.., is_citation).filter_map(|it| {
            self.losses.leave_out_annotations(&it.ann);
            self.text(&it.av)
        });
        texts.collect()
    }

    /// Tools know subsets, types of synonym and `seeAlso` by their bare names, whichever ontology
    /// they come from. The reader puts such a name into this ontology's namespace.
    pub(super) fn short_name(&mut self, iri: &str) -> Option<String> {
        let is_customary =
            iri.starts_with(OBO) && !iri.contains("_#") || iri == Term::SeeAlso.iri();
        let name = iri.rsplit_once('#').map(|it| it.1).filter(|_| is_customary);
        let is_bare = |name: &&str| is_token(name) && !name.contains(':');
        match name.filter(is_bare) {
            Some(name) if SCOPES.contains(&name) => is_token(iri).then(|| iri.to_owned()),
            Some(name) if self.ids.spelt_as_relation(name) == self.ids.spelt(name) => {
                if self.ids.spelt(name) != iri {
                    self.losses.note(Loss::Name, || iri.to_owned());
                }
                Some(name.to_owned())
            }
            _ => self.ids.of(iri),
        }
    }

    pub(super) fn property_value(&mut self, annotation: &'a Annotation) -> Option<Clause<'a>> {
        let iri = &*annotation.ap.0;
        let (exact, clause) = (self.ids.of_relation(iri)?, Clause::new("property_value"));
        let value = match &annotation.av {
            AnnotationValue::IRI(target) => self.ids.of_link(target)?,
            AnnotationValue::Literal(Literal::Datatype { datatype_iri, .. }) => {
                self.ids.of(datatype_iri)?
            }
            AnnotationValue::Literal(_) => "xsd:string".to_owned(),
            AnnotationValue::AnonymousIndividual(_) => return None,
        };
        let customary = (iri == Term::SeeAlso.iri()).then(|| self.short_name(iri));
        let clause = clause.id(customary.flatten().unwrap_or(exact));
        Some(match &annotation.av {
            AnnotationValue::Literal(Literal::Datatype { literal, .. })
                if !literal.contains('\r') =>
            {
                clause.quoted(literal).id(value)
            }
            AnnotationValue::Literal(_) => clause.quoted(self.text(&annotation.av)?).id(value),
            _ => clause.id(value),
        })
    }

    /// A qualifier's value is a plain text, and has no annotations of its own.
    pub(super) fn qualifiers(
        &mut self,
        annotations: impl IntoIterator<Item = &'a Annotation>,
    ) -> Qualifiers<'a> {
        let mut qualifiers = Qualifiers::new();
        for annotation in annotations {
            let name = self.qualifier_name(annotation);
            match name.and_then(|name| Some((name, self.text(&annotation.av)?.into()))) {
                Some(qualifier) => {
                    qualifiers.push(qualifier);
                    self.losses.leave_out_annotations(&annotation.ann);
                }
                None => self.losses.leave_out_annotations([annotation]),
            }
        }
        qualifiers
    }

    fn qualifier_name(&self, annotation: &'a Annotation) -> Option<Cow<'a, str>> {
        let iri = &*annotation.ap.0;
        let tag = self
            .tag(annotation)
            .filter(|tag| matches!(*tag, "name" | "def" | "comment" | "xref"));
        let bare = tag.or_else(|| iri.strip_prefix(OBO_IN_OWL)).filter(|name| {
            self.ids.names.property(name).0 == iri && !LOGICAL_QUALIFIERS.contains(name)
        });
        let prefixed = || {
            self.ids
                .of(iri)
                .filter(|id| id.contains(':'))
                .map(Cow::Owned)
        };
        let whole = || (self.ids.spelt(iri) == iri).then_some(iri.into());
        let name = bare.map(Cow::Borrowed).or_else(prefixed).or_else(whole)?;
        (is_token(&name) && !name.contains(['=', ','])).then_some(name)
    }
}
