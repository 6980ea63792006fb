//! The clauses and qualifiers that become annotations (sections 5.6 to 5.8 of OBO 1.4).

use horned_owl::model::{self as m, Annotation, AnnotationValue, ArcStr, Literal};

use super::line::{Qualifiers, Value};
use super::{Annotations, Reader, names};
use crate::owl::error::Result;
use crate::owl::vocabulary::Term;
use crate::owl::{Iri, Kind, WarningKind};

/// The qualifiers that are part of an axiom, not annotations on it.
pub(super) const LOGICAL_QUALIFIERS: [&str; 7] = [
    "cardinality",
    "minCardinality",
    "maxCardinality",
    "all_only",
    "all_some",
    "gci_relation",
    "gci_filler",
];

fn string(text: &str) -> AnnotationValue<ArcStr> {
    Literal::Simple {
        literal: text.to_owned(),
    }
    .into()
}

fn annotation(property: Iri, av: AnnotationValue<ArcStr>) -> Annotation<ArcStr> {
    Annotation {
        ap: property.into(),
        av,
        ann: Annotations::new(),
    }
}

impl Reader<'_> {
    /// The annotation property of a tag, which is declared and labelled when it is first met.
    pub(super) fn property(&mut self, tag: &str) -> Result<Iri> {
        if let Some(iri) = self.properties.get(tag) {
            return Ok(iri.clone());
        }
        let (iri, label) = self.names.property(tag);
        let iri = self.builder.iri(&iri);
        self.properties.insert(tag.to_owned(), iri.clone());
        self.declare(Kind::AnnotationProperty, &iri)?;
        label
            .into_iter()
            .try_for_each(|label| self.note(&iri, "name", label))?;
        Ok(iri)
    }

    pub(super) fn text_annotation(&mut self, tag: &str, text: &str) -> Result<Annotation<ArcStr>> {
        Ok(annotation(self.property(tag)?, string(text)))
    }

    pub(super) fn boolean(&self, value: bool) -> AnnotationValue<ArcStr> {
        Literal::Datatype {
            literal: value.to_string(),
            datatype_iri: self.builder.term(Term::Boolean),
        }
        .into()
    }

    pub(super) fn annotate(
        &mut self,
        subject: &Iri,
        property: Iri,
        value: AnnotationValue<ArcStr>,
        on: Annotations,
    ) -> Result<()> {
        self.builder.push(
            m::AnnotationAssertion {
                subject: subject.into(),
                ann: annotation(property, value),
            },
            on,
        )
    }

    pub(super) fn assert(
        &mut self,
        subject: &Iri,
        tag: &str,
        value: AnnotationValue<ArcStr>,
        on: Annotations,
    ) -> Result<()> {
        let property = self.property(tag)?;
        self.annotate(subject, property, value, on)
    }

    /// Gives the subject a text under a tag.
    pub(super) fn note(&mut self, subject: &Iri, tag: &str, text: &str) -> Result<()> {
        match self.keeps_all || tag == "name" || tag == "shorthand" {
            true => self.assert(subject, tag, string(text), Annotations::new()),
            false => Ok(()),
        }
    }

    pub(super) fn note_default_namespace(&mut self, subject: &Iri) -> Result<()> {
        let namespace = self
            .default_namespace
            .as_ref()
            .filter(|_| self.keeps_all)
            .cloned();
        namespace.map_or(Ok(()), |namespace| {
            self.note(subject, "namespace", &namespace)
        })
    }

    pub(super) fn annotations(&mut self, qualifiers: &Qualifiers) -> Result<Annotations> {
        let mut annotations = Annotations::new();
        for (name, text) in qualifiers {
            if self.keeps_all && !LOGICAL_QUALIFIERS.contains(&&**name) {
                annotations.insert(self.text_annotation(name, text)?);
            }
        }
        Ok(annotations)
    }

    /// Reads `property "text" datatype` or `property identifier`.
    pub(super) fn property_value(&mut self, value: &mut Value) -> Result<Annotation<ArcStr>> {
        let property = self.relation(&value.id()?).iri;
        let (text, is_quoted) = match value.quoted_if_any()? {
            Some(text) => (text, true),
            None => (value.id()?, false),
        };
        let av = if !value.is_done() {
            let datatype = self.iri(&value.id()?);
            self.builder.literal(text.into_owned(), datatype).into()
        } else if is_quoted {
            string(&text)
        } else {
            self.relation(&text).iri.into()
        };
        Ok(annotation(property, av))
    }

    /// Whether a `property_value` may be an annotation that the load keeps.
    pub(super) fn may_keep(&mut self, mut value: Value) -> bool {
        let is_text = value.0.trim_ascii_end().ends_with("\" xsd:string") || !value.0.contains('"');
        self.keeps_all
            || !is_text
            || value.id().is_ok_and(|id| {
                self.names.spell(&id, &mut self.scratch);
                !id.contains(':') || self.builder.wants(&self.scratch, None)
            })
    }

    /// Translates a clause that says nothing logical.
    pub(super) fn annotation_clause(
        &mut self,
        kind: Kind,
        subject: &Iri,
        tag: &str,
        value: &mut Value,
    ) -> Result<()> {
        if tag == "property_value" {
            let Annotation { ap, av, .. } = self.property_value(value)?;
            let on = self.annotations(&value.qualifiers()?)?;
            return self.annotate(subject, ap.0, av, on);
        } else if tag == "alt_id" {
            self.alternative(kind, subject, &{ *value }.id()?)?;
        }
        self.proofread(tag);
        if !self.keeps_all && tag != "name" {
            return Ok(());
        }
        let (mut tag, mut on) = (tag, Annotations::new());
        let av = match tag {
            "def" | "expand_expression_to" | "expand_assertion_to" => {
                self.cited_text(value, &mut on)?
            }
            "synonym" | "exact_synonym" | "narrow_synonym" | "broad_synonym"
            | "related_synonym" => {
                let text = value.quoted()?;
                let mut scope = tag
                    .trim_end_matches("synonym")
                    .trim_end_matches('_')
                    .to_uppercase();
                while !value.is_done() && value.peek() != Some(b'[') {
                    match value.id()? {
                        word if SCOPES.contains(&&*word) => scope = word.into_owned(),
                        id => {
                            _ = on.insert(annotation(
                                self.property("has_synonym_type")?,
                                self.iri(&id).into(),
                            ))
                        }
                    }
                }
                tag = SCOPES
                    .into_iter()
                    .find(|it| *it == scope)
                    .unwrap_or("RELATED");
                self.citations(value, &mut on)?;
                string(&text)
            }
            "xref" => {
                let start = *value;
                match value.xref(b"!{") {
                    Ok((id, description)) if { *value }.qualifiers().is_ok() => {
                        on.extend(
                            description
                                .map(|it| self.text_annotation("name", &it))
                                .transpose()?,
                        );
                        string(&id)
                    }
                    // Real files hold URLs and formulas here that follow no grammar.
                    _ => {
                        *value = start;
                        string(&value.text())
                    }
                }
            }
            "subset" | "replaced_by" | "consider" => {
                let id = value.text();
                if id.contains(' ') {
                    string(&id)
                } else {
                    self.relation(&id).iri.into()
                }
            }
            _ if tag.starts_with("is_") && { *value }.boolean().is_ok() || tag == "builtin" => {
                self.boolean(value.boolean()?)
            }
            _ => string(&value.text()),
        };
        on.append(&mut self.annotations(&value.qualifiers()?)?);
        self.assert(subject, tag, av, on)
    }

    fn proofread(&mut self, tag: &str) {
        // Nearly every clause has one of these tags, which need no search.
        let is_common = matches!(
            tag,
            "name" | "def" | "synonym" | "xref" | "namespace" | "subset"
        );
        if is_common || self.proofread.contains(tag) {
            return;
        }
        self.proofread.insert(tag.to_owned());
        if let Some(likely) = names::likely_tag(tag) {
            let sentence = format!("`{tag}` is not a tag of OBO; did you mean `{likely}`?");
            let remarks = &mut self.builder.draft.remarks;
            remarks.others.push((WarningKind::Unmapped, sentence));
        }
    }

    fn cited_text(
        &mut self,
        value: &mut Value,
        on: &mut Annotations,
    ) -> Result<AnnotationValue<ArcStr>> {
        let text = string(&value.quoted()?);
        self.citations(value, on).map(|()| text)
    }

    fn citations(&mut self, value: &mut Value, on: &mut Annotations) -> Result<()> {
        for id in value.xrefs()? {
            on.insert(self.text_annotation("xref", &id)?);
        }
        Ok(())
    }

    /// An alternative identifier names an obsolete entity that was merged into the subject.
    fn alternative(&mut self, kind: Kind, subject: &Iri, id: &str) -> Result<()> {
        let merged = self.iri(id);
        self.declare(kind, &merged)?;
        if self.keeps_all {
            self.assert(
                &merged,
                "is_obsolete",
                self.boolean(true),
                Annotations::new(),
            )?;
            self.assert(
                &merged,
                "replaced_by",
                subject.clone().into(),
                Annotations::new(),
            )?;
            let (reason, terms_merged) = (self.iri("IAO:0000231"), self.iri("IAO:0000227"));
            self.annotate(&merged, reason, terms_merged.into(), Annotations::new())?;
        }
        Ok(())
    }
}

pub(super) const SCOPES: [&str; 4] = ["EXACT", "NARROW", "BROAD", "RELATED"];
