//! The header: the ontology's IRIs, imports and annotations, and embedded OWL axioms.

use horned_owl::model::{self as m, Component};

use super::line::{Value, unescape};
use super::names::{OBO, OBO_IN_OWL, is_url};
use super::{Annotations, Kept, Reader};
use crate::owl::LoadError;
use crate::owl::error::Result;
use crate::owl::structural::functional;
use crate::owl::text::Text;

impl Reader<'_> {
    pub(super) fn header(&mut self, lines: &[Kept]) -> Result<()> {
        self.builder.add_prefix("obo", OBO);
        self.builder.add_prefix("oboInOwl", OBO_IN_OWL);
        let mut version = None;
        for kept in lines {
            kept.line().read(|tag, value| {
                match tag {
                    "ontology" => self.names.ontology = Some(value.text().into_owned()),
                    "data-version" => version = Some(value.text()),
                    "default-namespace" => self.default_namespace = Some(value.text().into_owned()),
                    "logical-definition-view-relation" => {
                        self.view_relation = Some(value.id()?.into_owned());
                    }
                    "idspace" => {
                        let (prefix, expansion) = (value.id()?, value.id()?);
                        self.builder.add_prefix(&prefix, &expansion);
                        self.names
                            .idspaces
                            .insert(prefix.into_owned(), expansion.into_owned());
                    }
                    _ => {}
                }
                Ok(())
            })?;
        }
        let ontology = self.names.ontology.clone();
        let iri = self.builder.iri(
            &ontology
                .as_deref()
                .map_or(format!("{OBO}TEMP"), ontology_iri),
        );
        let viri = ontology
            .zip(version)
            .map(|(name, version)| format!("{OBO}{name}/{version}/{name}.owl"));
        let id = m::OntologyID {
            iri: Some(iri),
            viri: viri.map(|iri| self.builder.iri(&iri)),
        };
        for kept in lines {
            kept.line()
                .read(|tag, value| self.header_clause(tag, value))?;
        }
        self.builder.push(id, Annotations::new())
    }

    /// The header's `property_value` clauses, which name relations and so wait for the end.
    pub(super) fn header_values(&mut self, lines: &[Kept]) -> Result<()> {
        for kept in lines {
            self.builder.draft.line = kept.number as u32;
            kept.line().read(|tag, value| match tag {
                "property_value" => {
                    let annotation = m::OntologyAnnotation(self.property_value(value)?);
                    self.builder.push(annotation, Annotations::new())
                }
                _ => Ok(()),
            })?;
        }
        Ok(())
    }

    fn header_clause(&mut self, tag: &str, value: &mut Value) -> Result<()> {
        let component: Component<_> = match tag {
            "ontology" | "data-version" | "idspace" | "property_value" => return Ok(()),
            "owl-axioms" => return self.embedded_axioms(value.0),
            "import" => {
                let name = value.text();
                let is_file = name.contains(['.', '/']);
                m::Import(self.builder.resolve(&if is_file {
                    name.into_owned()
                } else {
                    ontology_iri(&name)
                }))
                .into()
            }
            "subsetdef" | "synonymtypedef" => {
                let (sub, description) = (self.iri(&value.id()?), value.quoted_if_any()?);
                let describing = if tag == "subsetdef" {
                    "comment"
                } else {
                    "name"
                };
                description
                    .iter()
                    .try_for_each(|text| self.note(&sub, describing, text))?;
                if !value.is_done() {
                    let scope = self.property(&value.id()?)?;
                    self.assert(&sub, "scope", scope.into(), Annotations::new())?;
                }
                m::SubAnnotationPropertyOf {
                    sub: sub.into(),
                    sup: self.property(tag)?.into(),
                }
                .into()
            }
            _ => m::OntologyAnnotation(self.text_annotation(tag, &value.text())?).into(),
        };
        self.builder.push(component, Annotations::new())
    }

    /// What OBO cannot say is kept as a document in functional syntax, on one line.
    fn embedded_axioms(&mut self, escaped: &str) -> Result<()> {
        let document = unescape(escaped);
        let mut text = Text::open(
            Box::new(document.as_bytes()),
            document.len() as u64,
            &self.builder.monitor,
        )?;
        functional::read(&mut text, self.builder).map_err(|error| match error.position() {
            Some((line, _)) => {
                let cause = format!("in line {line} of `owl-axioms`, {}", error.reason());
                LoadError::new(error.kind(), cause).remedy(error.advice().unwrap_or("correct it"))
            }
            None => error,
        })
    }
}

fn ontology_iri(name: &str) -> String {
    if is_url(name) {
        name.to_owned()
    } else {
        format!("{OBO}{name}.owl")
    }
}
