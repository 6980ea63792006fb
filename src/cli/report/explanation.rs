//! Explanations as text, Markdown and JSON.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::json::Entity;
use super::prose::code;
use super::sort_titles;
use crate::cli::text::count;
use crate::cli::text::{ASIDE, BAD, HEADING, Palette, plain};
use crate::{Error, Explainer, Explanation, Ontology, Premise, RootCause, functional_syntax};

/// How many dependants a report for people names.
const NAMED: usize = 5;

/// What is explained.
pub(in crate::cli) enum Topic {
    /// As it is shown.
    Axiom(String),
    Inconsistency,
    /// A root cause and its dependants.
    Class(String, Vec<String>),
    Property(String),
}

pub(in crate::cli) struct Case<'a> {
    pub ontology: &'a Ontology,
    pub topic: Topic,
    pub explanation: Explanation,
}

#[derive(Serialize)]
pub(in crate::cli) struct CaseJson<'a> {
    kind: &'static str,
    axiom: Option<&'a str>,
    entity: Option<Entity<'a>>,
    dependants: Vec<Entity<'a>>,
    entailed: bool,
    exhaustive: bool,
    justifications: Vec<JustificationJson<'a>>,
}

#[derive(Serialize)]
struct JustificationJson<'a> {
    minimal: bool,
    axioms: Vec<PremiseJson<'a>>,
}

#[derive(Serialize)]
struct PremiseJson<'a> {
    axiom: &'a str,
    functional: String,
    files: Vec<String>,
}

/// Makes text from the input safe for one format.
type Quote<'a> = &'a dyn Fn(&str) -> String;

const TAUTOLOGY: &str = "It holds in every ontology.";
const DOUBT: &str = "This may not be minimal: glaux cannot decide every part of it.";

impl<'a> Case<'a> {
    pub fn of_root(ontology: &'a Ontology, root: RootCause) -> Self {
        Self {
            ontology,
            topic: Topic::Class(root.class, root.dependants),
            explanation: root.explanation,
        }
    }

    pub fn of_inconsistency(explainer: &'a Explainer, max: usize) -> Result<Self, Error> {
        Ok(Self {
            ontology: explainer.ontology(),
            topic: Topic::Inconsistency,
            explanation: explainer.explain_inconsistency(max)?,
        })
    }

    pub fn of_property(explainer: &'a Explainer, iri: &str, max: usize) -> Result<Self, Error> {
        Ok(Self {
            ontology: explainer.ontology(),
            topic: Topic::Property(iri.into()),
            explanation: explainer.explain_unsatisfiable_property(iri, max)?,
        })
    }

    pub fn of_axioms(
        explainer: &'a Explainer,
        axioms: &[crate::Axiom],
        max: usize,
    ) -> Result<Self, Error> {
        let ontology = explainer.ontology();
        Ok(Self {
            ontology,
            topic: Topic::Axiom(ontology.lexicon().render_all(axioms)),
            explanation: explainer.explain(axioms, max)?,
        })
    }

    fn heading(&self, quote: Quote) -> String {
        let name = |iri| quote(&self.ontology.lexicon().short_name(iri));
        match &self.topic {
            Topic::Axiom(axiom) if self.explanation.holds() => format!("{} follows", quote(axiom)),
            Topic::Axiom(axiom) => format!("{} does not follow", quote(axiom)),
            Topic::Inconsistency => "The ontology is inconsistent".to_owned(),
            Topic::Class(class, _) => format!("{} is unsatisfiable", name(class)),
            Topic::Property(property) => {
                format!("The property {} is unsatisfiable", name(property))
            }
        }
    }

    fn dependants(&self, quote: Quote) -> Option<String> {
        let Topic::Class(_, dependants) = &self.topic else {
            return None;
        };
        let lexicon = self.ontology.lexicon();
        let mut titles = Vec::from_iter(dependants.iter().map(|iri| lexicon.title(iri)));
        sort_titles(&mut titles);
        let named = Vec::from_iter(titles.iter().take(NAMED).map(|title| quote(title)));
        let more = if titles.len() > NAMED { ", …" } else { "" };
        let total = count(titles.len(), "dependant");
        (!titles.is_empty()).then(|| format!("It has {total}: {}{more}", named.join(", ")))
    }

    /// `Justification 1 of 2`, where there is more to say than that it is one.
    fn caption(&self, index: usize) -> Option<String> {
        let (number, total) = (index + 1, self.explanation.justifications.len());
        match self.explanation.exhaustive {
            _ if total == 1 => None,
            true => Some(format!("Justification {number} of {total}")),
            false => Some(format!("Justification {number} of at least {total}")),
        }
    }

    /// The files of a premise, from the folder of the ontology.
    fn files(&self, premise: &Premise) -> Option<String> {
        let root = self.ontology.path();
        let folder = root.and_then(Path::parent).unwrap_or(Path::new(""));
        let shown = |file: &PathBuf| {
            file.strip_prefix(folder)
                .unwrap_or(file)
                .display()
                .to_string()
        };
        let files = Vec::from_iter(premise.files.iter().map(shown));
        (!files.is_empty()).then(|| files.join(", "))
    }

    pub fn text(&self, palette: Palette) -> String {
        let quote: Quote = &|text| plain(text).into_owned();
        let mut lines = vec![match self.explanation.holds() {
            true => palette.paint(HEADING, self.heading(quote) + ", because"),
            false => palette.paint(BAD, self.heading(quote)),
        }];
        for (index, justification) in self.explanation.justifications.iter().enumerate() {
            let caption = self.caption(index);
            let indent = if caption.is_some() { "    " } else { "  " };
            lines.extend(caption.map(|caption| format!("  {caption}:")));
            let width = justification.premises.len().to_string().len();
            for (number, premise) in (1..).zip(&justification.premises) {
                let files = self.files(premise).map(|it| format!("[{}]", plain(&it)));
                let files = files.map(|it| format!("  {}", palette.paint(ASIDE, it)));
                let (text, files) = (plain(&premise.text), files.unwrap_or_default());
                lines.push(format!("{indent}{number:width$}. {text}{files}"));
            }
            lines.extend(note(justification).map(|note| format!("{indent}{note}")));
        }
        lines.extend(self.dependants(quote).map(|line| format!("  {line}")));
        lines.join("\n")
    }

    pub fn markdown(&self) -> String {
        let mut blocks = vec![format!("### {}", self.heading(&code))];
        for (index, justification) in self.explanation.justifications.iter().enumerate() {
            blocks.extend(self.caption(index).map(|caption| format!("**{caption}**")));
            let items = (1..).zip(&justification.premises).map(|(number, premise)| {
                let files = self.files(premise).map(|it| format!(" in {}", code(&it)));
                let (text, files) = (code(&premise.text), files.unwrap_or_default());
                format!("{number}. {text}{files}")
            });
            blocks.extend(Some(Vec::from_iter(items).join("\n")).filter(|it| !it.is_empty()));
            blocks.extend(note(justification).map(str::to_owned));
        }
        blocks.extend(self.dependants(&code));
        blocks.join("\n\n")
    }

    pub fn json(&self) -> CaseJson<'_> {
        let (kind, axiom, entity, dependants) = match &self.topic {
            Topic::Axiom(axiom) => ("axiom", Some(&**axiom), None, &[][..]),
            Topic::Inconsistency => ("inconsistency", None, None, &[][..]),
            Topic::Class(class, dependants) => ("class", None, Some(class), &dependants[..]),
            Topic::Property(property) => ("property", None, Some(property), &[][..]),
        };
        let lexicon = self.ontology.lexicon();
        let justifications = self.explanation.justifications.iter();
        let justifications = justifications.map(|one| JustificationJson {
            minimal: one.minimal,
            axioms: one.premises.iter().map(PremiseJson::new).collect(),
        });
        CaseJson {
            kind,
            axiom,
            entity: entity.map(|iri| Entity::new(iri, lexicon)),
            dependants: Entity::all(dependants.iter().map(String::as_str), lexicon),
            entailed: self.explanation.holds(),
            exhaustive: self.explanation.exhaustive,
            justifications: justifications.collect(),
        }
    }
}

fn note(justification: &crate::Justification) -> Option<&'static str> {
    match justification.premises[..] {
        [] => Some(TAUTOLOGY),
        _ => (!justification.minimal).then_some(DOUBT),
    }
}

impl<'a> PremiseJson<'a> {
    fn new(premise: &'a Premise) -> Self {
        let functional = premise.axioms.iter().map(functional_syntax);
        let files = premise.files.iter().map(|file| file.display().to_string());
        Self {
            axiom: &premise.text,
            functional: Vec::from_iter(functional).join(" "),
            files: files.collect(),
        }
    }
}
