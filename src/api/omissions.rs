//! The warnings about what takes no part in reasoning, or only a part.

use horned_owl::model::{Annotation, AnnotationValue, ArcStr, Component, Literal};

use super::warning::EXAMPLES;
use super::{Ontology, Options, Warning, WarningKind, count};
use crate::datatypes::Ranges;
use crate::owl::manchester::Lexicon;
use crate::translate::Translation;

/// A strict caller hears of them even where they can cost no inference.
pub(super) fn unknown_datatypes(translation: &Translation, options: &Options) -> Option<Warning> {
    fn some(names: Vec<String>) -> String {
        let more = if names.len() > EXAMPLES { ", …" } else { "" };
        Vec::from_iter(names.iter().take(EXAMPLES).map(|name| format!("<{name}>"))).join(", ")
            + more
    }
    let foreign = translation.foreign_datatypes();
    if foreign.lossy.is_empty() && (foreign.names.is_empty() || !options.strict) {
        return None;
    }
    let mut message = match foreign.names.len() {
        0 => "an ill-typed literal has no known value".to_owned(),
        total => format!(
            "the OWL 2 datatype map lacks {} ({})",
            count(total, "datatype"),
            some(foreign.names)
        ),
    };
    let lossy = foreign
        .lossy
        .iter()
        .filter_map(|&property| translation.names.data_properties.name(property));
    if !foreign.lossy.is_empty() {
        message += &format!(
            ", so inferences about the values of {} may be missing",
            some(lossy.map(String::from).collect())
        );
    }
    Some(Warning {
        kind: WarningKind::UnknownDatatype,
        message,
    })
}

fn ill_typed_literals(translation: &Translation) -> Option<Warning> {
    let literals = translation.foreign_datatypes().ill_typed;
    let more = if literals.len() > EXAMPLES {
        ", …"
    } else {
        ""
    };
    (!literals.is_empty()).then(|| Warning {
        kind: WarningKind::IllTypedLiteral,
        message: format!(
            "logical axioms hold {}, each taken as an unknown value of its datatype: {}{more}",
            count(literals.len(), "ill-typed literal"),
            literals[..literals.len().min(EXAMPLES)].join(", ")
        ),
    })
}

impl Ontology {
    /// The warnings of loading, and those about what takes no part in reasoning.
    pub(super) fn warnings_with(
        &self,
        translation: &Translation,
        options: &Options,
    ) -> Vec<Warning> {
        let mut warnings = self.warnings.clone();
        warnings.extend(self.rule_warnings(translation));
        warnings.extend(unknown_datatypes(translation, options));
        warnings.extend(ill_typed_literals(translation));
        warnings.extend(self.ill_typed_annotations());
        warnings
    }

    fn ill_typed_annotations(&self) -> Option<Warning> {
        let (mut ranges, mut total, mut examples) = (Ranges::default(), 0, Vec::new());
        let mut pending: Vec<&Annotation<ArcStr>> = Vec::new();
        for statement in self.axioms() {
            pending.extend(&statement.ann);
            match &statement.component {
                Component::AnnotationAssertion(it) => pending.push(&it.ann),
                Component::OntologyAnnotation(it) => pending.push(&it.0),
                _ => {}
            }
            while let Some(annotation) = pending.pop() {
                pending.extend(&annotation.ann);
                if let AnnotationValue::Literal(
                    value @ Literal::Datatype {
                        literal,
                        datatype_iri,
                    },
                ) = &annotation.av
                    && Ranges::is_builtin(datatype_iri)
                    && ranges.literal(literal, datatype_iri).is_err()
                {
                    total += 1;
                    examples.extend((total <= EXAMPLES).then_some(value));
                }
            }
            // It keeps every value that it has seen.
            if ranges.size() > 4096 {
                ranges = Ranges::default();
            }
        }
        (total > 0).then(|| {
            let lexicon = Lexicon::new([].iter(), [].iter());
            let examples = Vec::from_iter(
                examples
                    .into_iter()
                    .map(|value| lexicon.render_literal(value)),
            )
            .join(", ");
            let message = format!(
                "annotations hold {}: {examples}",
                count(total, "ill-typed literal")
            );
            Warning {
                kind: WarningKind::IllTypedAnnotation,
                message,
            }
        })
    }
}
