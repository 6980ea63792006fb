//! All that one run of `explain` has found, in each format.

use anyhow::Result;
use serde::Serialize;

use crate::cli::Context;
use crate::cli::output::{Format, Output};
use crate::cli::report::explanation::{
    Case, CaseJson, SharedJson, dot, shared_markdown, shared_text,
};
use crate::cli::report::json::{self, Entity};
use crate::cli::report::prose::caveats;
use crate::cli::text::{count, title};
use crate::{Error, Explainer, Page, SharedAxiom};

const NOTHING_WRONG: &str =
    "The ontology is consistent, and its classes and object properties are satisfiable.";

pub(super) struct Report {
    pub explainer: &'static Explainer<'static>,
    pub is_consistent: bool,
    /// If the classes were classified.
    pub hierarchy: Option<&'static crate::Hierarchy>,
    pub cases: Vec<Case<'static>>,
    pub shared: Vec<SharedAxiom>,
    /// The unsatisfiable classes that no case accounts for.
    pub unexplained: Vec<String>,
    /// What cut the work short.
    pub error: Option<Error>,
    /// The cases have been printed already.
    pub is_streamed: bool,
    gives_all_lines: bool,
}

#[derive(Serialize)]
struct Answer<'a> {
    consistent: bool,
    partial: bool,
    shared: Vec<SharedJson<'a>>,
    explanations: Vec<CaseJson<'a>>,
    unexplained: Vec<Entity<'a>>,
}

impl Report {
    pub fn new(explainer: &'static Explainer<'static>, gives_all_lines: bool) -> Self {
        Self {
            explainer,
            is_consistent: true,
            hierarchy: None,
            cases: Vec::new(),
            shared: Vec::new(),
            unexplained: Vec::new(),
            error: None,
            is_streamed: false,
            gives_all_lines,
        }
    }

    /// A sentence on what is missing, if anything is.
    fn gap(&self) -> Option<String> {
        let missing = match self.unexplained.len() {
            0 => self
                .error
                .as_ref()
                .map(|_| "the search was cut short".to_owned()),
            left => Some(format!(
                "it leaves {} unexplained",
                count(left, "unsatisfiable class")
            )),
        };
        missing.map(|missing| format!("This report is partial: {missing}."))
    }

    pub fn write(&mut self, context: &Context, output: &Output) -> Result<()> {
        for case in &mut self.cases {
            case.gives_all_lines = self.gives_all_lines;
        }
        output.write(context, |out| match output.format {
            Format::Json => json::write(out, context, &self.json()),
            Format::Dot => dot(out, &self.cases),
            Format::Html => self.page(context).write(out),
            Format::Markdown => {
                let caveats = caveats(&context.warnings());
                write!(out, "{}{caveats}", self.prose(output))
            }
            _ => write!(out, "{}", self.prose(output)),
        })
    }

    fn page(&self, context: &Context) -> Page<'_> {
        let ontology = self.explainer.ontology();
        let mut page = Page::new(&title(ontology.path()), ontology.lexicon());
        page.warnings(&context.warnings()).shared(&self.shared);
        self.cases.iter().for_each(|case| case.add_to(&mut page));
        let nothing = self.cases.is_empty().then(|| NOTHING_WRONG.to_owned());
        for note in nothing.into_iter().chain(self.gap()) {
            page.note(&note);
        }
        if let Some(hierarchy) = self.hierarchy {
            page.hierarchy(hierarchy);
        }
        page
    }

    fn json(&self) -> Answer<'_> {
        let lexicon = self.explainer.ontology().lexicon();
        Answer {
            consistent: self.is_consistent,
            partial: self.gap().is_some(),
            shared: (self.shared.iter().map(|it| SharedJson::new(it, lexicon))).collect(),
            explanations: self.cases.iter().map(Case::json).collect(),
            unexplained: Entity::all(self.unexplained.iter().map(String::as_str), lexicon),
        }
    }

    fn prose(&self, output: &Output) -> String {
        let (ontology, is_markdown) =
            (self.explainer.ontology(), output.format == Format::Markdown);
        let mut blocks = Vec::from_iter((!self.shared.is_empty()).then(|| match is_markdown {
            true => shared_markdown(ontology, &self.shared, self.gives_all_lines),
            false => shared_text(
                ontology,
                &self.shared,
                self.gives_all_lines,
                output.palette(),
            ),
        }));
        let unprinted = self.cases.iter().filter(|_| !self.is_streamed);
        blocks.extend(unprinted.map(|case| match is_markdown {
            true => case.markdown(),
            false => case.text(output.palette()),
        }));
        blocks.extend(self.cases.is_empty().then(|| NOTHING_WRONG.to_owned()));
        blocks.extend(self.gap());
        match blocks.is_empty() {
            true => String::new(),
            false => blocks.join("\n\n") + "\n",
        }
    }
}
