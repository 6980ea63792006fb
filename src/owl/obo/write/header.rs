//! The header: the ontology's IRIs, imports and annotations, and whatever has no OBO form.

use std::io;

use horned_owl::model::{AnnotationValue, Component, SubAnnotationPropertyOf};
use rustc_hash::FxHashSet;

use super::Translation;
use super::clause::{self, Clause, Escapes};
use super::entities::{is_by, note_of, text_of};
use crate::owl::entity::find_text;
use crate::owl::obo::annotations::SCOPES;
use crate::owl::obo::names::{OBO, OBO_IN_OWL};
use crate::owl::vocabulary::{Term, is_reserved};
use crate::owl::write::{Annotation, Loss, Stream, Streamed};
use crate::owl::{Kind, Statement, declared, is_logical, render, signature};

/// In the order in which they are written.
#[rustfmt::skip]
pub(super) const TAGS: &[&str] = &[
    "format-version", "data-version", "date", "saved-by", "auto-generated-by", "subsetdef",
    "synonymtypedef", "default-namespace", "namespace-id-rule", "idspace",
    "treat-xrefs-as-equivalent", "treat-xrefs-as-genus-differentia",
    "treat-xrefs-as-relationship", "treat-xrefs-as-is_a", "remark", "import", "ontology",
    "property_value", "owl-axioms", "treat-xrefs-as-has-subclass",
    "treat-xrefs-as-reverse-genus-differentia", "logical-definition-view-relation",
];

/// Whether the text has the form `dd:MM:yyyy HH:mm`.
fn is_date(text: &str) -> bool {
    let shape = text
        .bytes()
        .map(|it| if it.is_ascii_digit() { b'0' } else { it });
    shape.eq(*b"00:00:0000 00:00")
}

impl<'a> Translation<'_, 'a> {
    /// Comes after the stanzas, which leave it their rest.
    pub(super) fn header(&mut self, all: &[&'a Statement], drops_rest: bool) -> io::Result<String> {
        let mut clauses = vec![Clause::new("format-version").id("1.2")];
        self.identity(&mut clauses);
        for (prefix, expansion) in &self.ids.names.idspaces {
            let mut clause = Clause::new("idspace")
                .id(prefix.clone())
                .id(expansion.clone());
            // ROBOT leaves this blank for a description, and so released files have it.
            clause.text.push(' ');
            clauses.push(clause);
        }
        for &statement in &self.entities.header {
            let clause = match &statement.component {
                Component::OntologyAnnotation(it) if is_by(&it.0, "hasOBOFormatVersion") => {
                    continue;
                }
                Component::OntologyAnnotation(it) => self.header_clause(&it.0).inspect(|_| {
                    (self.losses).leave_out_annotations(it.0.ann.iter().chain(&statement.ann));
                }),
                Component::Import(it) => {
                    Some(Clause::new("import").value(&*it.0, Some(Escapes::TEXT)))
                }
                _ => None,
            };
            self.rest.extend(clause.is_none().then_some(statement));
            clauses.extend(clause);
        }
        let mut said = FxHashSet::default();
        let mut rest = std::mem::take(&mut self.rest);
        clauses.extend(
            rest.iter()
                .filter_map(|it| self.vocabulary_clause(it, &mut said)),
        );
        rest.retain(|it| !said.contains(it));
        if drops_rest {
            rest.iter().for_each(|it| self.losses.leave_out(it));
        } else {
            clauses.extend(self.embedded(all, rest)?);
        }
        clause::sort(&mut clauses, TAGS);
        let mut text = String::new();
        clause::write(&clauses, &mut text);
        Ok(text)
    }

    fn identity(&mut self, out: &mut Vec<Clause<'a>>) {
        let Some(id) = self.entities.id else {
            return;
        };
        let Some(name) = self.ids.names.ontology.clone() else {
            return id
                .iri
                .iter()
                .for_each(|iri| self.losses.note(Loss::Name, || iri.to_string()));
        };
        if let Some(iri) = id.viri.as_deref() {
            let inner = iri.strip_prefix(&format!("{OBO}{name}/"));
            let version = inner.and_then(|it| it.strip_suffix(&format!("/{name}.owl")));
            let version = version.unwrap_or_else(|| {
                self.losses.note(Loss::Name, || iri.to_owned());
                iri.strip_prefix(OBO).unwrap_or(iri)
            });
            out.push(Clause::new("data-version").value(version, Some(Escapes::TEXT)));
        }
        out.push(Clause::new("ontology").id(name));
    }

    fn header_clause(&mut self, annotation: &'a Annotation) -> Option<Clause<'a>> {
        let text = text_of(&annotation.av)?;
        let tag = match self
            .tags
            .get(&*annotation.ap.0)
            .copied()
            .unwrap_or_default()
        {
            _ if text.is_empty() => None,
            "comment" => Some("remark"),
            tag @ "date" if is_date(text) => Some(tag),
            tag @ "default-namespace" if Some(text) == self.entities.default_namespace => Some(tag),
            tag @ "logical-definition-view-relation"
                if Some(text) == self.entities.view_relation =>
            {
                Some(tag)
            }
            tag @ ("saved-by" | "auto-generated-by" | "namespace-id-rule") => Some(tag),
            tag => tag.starts_with("treat-xrefs-as-").then_some(tag),
        };
        match tag {
            Some(tag) => {
                Some(Clause::new(tag).value(self.text(&annotation.av)?, Some(Escapes::TEXT)))
            }
            None => self.property_value(annotation),
        }
    }

    /// The `subsetdef` or `synonymtypedef` of a statement, which also says some notes.
    fn vocabulary_clause(
        &mut self,
        statement: &'a Statement,
        said: &mut FxHashSet<&'a Statement>,
    ) -> Option<Clause<'a>> {
        let Component::SubAnnotationPropertyOf(SubAnnotationPropertyOf { sub, sup }) =
            &statement.component
        else {
            return None;
        };
        let (tag, describing) = match sup.0.strip_prefix(OBO_IN_OWL)? {
            "SubsetProperty" => ("subsetdef", Term::Comment),
            "SynonymTypeProperty" => ("synonymtypedef", Term::Label),
            _ => return None,
        };
        let clause = Clause::new(tag).id(self.short_name(&sub.0)?);
        said.insert(statement);
        self.losses.leave_out_annotations(&statement.ann);
        let notes = self.entities.get(&sub.0).map_or(&[][..], |it| &it.notes);
        let notes = notes.iter().filter(|it| it.ann.is_empty());
        let mut notes = notes.filter_map(|&it| Some((it, note_of(it)?.1)));
        let description = (notes.clone().filter(|it| it.1.ap.is_as(describing.iri())))
            .find_map(|(note, it)| self.text(&it.av).inspect(|_| _ = said.insert(note)));
        let scope = notes.find_map(|(note, it)| {
            let AnnotationValue::IRI(property) = &it.av else {
                return None;
            };
            let scope = self.tags.get(&**property).filter(|it| SCOPES.contains(it));
            let scope = scope.filter(|_| is_by(it, "hasScope") && tag == "synonymtypedef");
            scope.copied().inspect(|_| _ = said.insert(note))
        });
        Some(
            scope
                .into_iter()
                .fold(clause.quoted(description.unwrap_or_default()), Clause::id),
        )
    }

    /// The `owl-axioms`: the rest, and the declarations that no clause stands for.
    fn embedded(
        &mut self,
        all: &[&'a Statement],
        mut rest: Vec<&'a Statement>,
    ) -> io::Result<Option<Clause<'a>>> {
        rest.extend(self.unsaid_declarations(all, &rest));
        if rest.is_empty() {
            return Ok(None);
        }
        rest.sort_unstable();
        rest.dedup();
        for &statement in &rest {
            self.check_line_breaks(statement)?;
        }
        let (header, body): (Vec<_>, Vec<_>) =
            (rest.iter()).partition(|it| matches!(it.component, Component::OntologyAnnotation(_)));
        let mut bytes = Vec::new();
        let mut writer = Stream::new(&mut bytes, Streamed::Functional, &header, &[])?;
        body.iter().try_for_each(|it| writer.statement(it))?;
        writer.finish()?;
        let document = String::from_utf8_lossy(&bytes).trim_end().to_owned();
        Ok(Some(
            Clause::new("owl-axioms").value(document, Some(Escapes::TEXT)),
        ))
    }

    /// A carriage return becomes a line feed, which must not change what an axiom says.
    fn check_line_breaks(&mut self, statement: &Statement) -> io::Result<()> {
        let has_return = |it: &Statement| find_text(it, |text, _| text.contains('\r')).is_some();
        if !has_return(statement) {
            return Ok(());
        }
        let is_in_iri =
            find_text(statement, |text, is_iri| is_iri && text.contains('\r')).is_some();
        if is_in_iri || is_logical(statement) && has_return(&statement.component.clone().into()) {
            let axiom = render(statement, &[]);
            let cause = format!(
                "OBO cannot hold a carriage return in {axiom}; choose another output format"
            );
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        self.losses.note(Loss::Value, || render(statement, &[]));
        Ok(())
    }

    /// A stanza stands for the declaration of its entity, and a clause for those of its names.
    fn unsaid_declarations(
        &self,
        all: &[&'a Statement],
        rest: &[&'a Statement],
    ) -> Vec<&'a Statement> {
        let is_plainly_said = |kind, iri: &str| match kind {
            _ if is_reserved(iri) => true,
            Kind::AnnotationProperty if self.tags.contains_key(iri) => true,
            _ => self.with_stanzas.contains(&(kind, iri)),
        };
        let declarations = all
            .iter()
            .filter_map(|&it| Some((declared(&it.component)?, it)));
        let mut doubtful = Vec::from_iter(
            declarations
                .filter(|((kind, iri), it)| !it.ann.is_empty() || !is_plainly_said(*kind, iri)),
        );
        let mut unsaid = FxHashSet::from_iter(doubtful.iter().map(|it| it.0));
        let rest = FxHashSet::from_iter(rest.iter().map(|&it| std::ptr::from_ref(it)));
        let is_clause = |it: &Statement| {
            declared(&it.component).is_none() && !rest.contains(&std::ptr::from_ref(it))
        };
        for &statement in all.iter().filter(|it| is_clause(it)) {
            if unsaid.is_empty() {
                break;
            }
            signature(statement, &mut |kind, iri| _ = unsaid.remove(&(kind, iri)));
        }
        doubtful.retain(|(entity, it)| unsaid.contains(entity) || !it.ann.is_empty());
        doubtful.into_iter().map(|it| it.1).collect()
    }
}
