//! All that one run of `explain` has found, in each format.

use anyhow::Result;
use serde::Serialize;

use crate::cli::Console;
use crate::cli::output::{Format, Output};
use crate::cli::report::explanation::{
    Case, CaseJson, SharedJson, dot, shared_markdown, shared_text,
};
use crate::cli::report::json::{self, Entity};
use crate::cli::report::prose::caveats;
use crate::cli::text::{count, title};
use crate::{Diagnosis, Error, Explainer, Page, SharedAxiom};

const NOTHING_WRONG: &str =
    "The ontology is consistent, and its classes and object properties are satisfiable.";

pub(super) struct Report {
    pub explainer: &'static Explainer<'static>,
    pub is_consistent: bool,
    /// If the classes were classified.
    pub hierarchy: Option<&'static crate::Hierarchy>,
    pub cases: Vec<Case<'static>>,
    /// Its roots are the cases, if it has any.
    pub diagnosis: Diagnosis,
    /// A page is to find repairs for the first roots.
    pub wants_first_repairs: bool,
    /// The interruption that cut the work short.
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
            diagnosis: Diagnosis::default(),
            wants_first_repairs: false,
            error: None,
            is_streamed: false,
            gives_all_lines,
        }
    }

    /// Passes on every error but an interruption that leaves something to show.
    pub fn keep_if_interrupted(&mut self, outcome: Result<(), Error>) -> Result<(), Error> {
        match outcome {
            Err(error @ Error::Interrupted { .. }) if !self.finds_nothing() => {
                self.error = Some(error);
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn finds_nothing(&self) -> bool {
        self.cases.is_empty() && self.diagnosis.unexplained.is_empty()
    }

    /// A sentence on what is missing, if anything is.
    fn gap(&self) -> Option<String> {
        let missing = match self.diagnosis.unexplained.len() {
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

    pub fn write(&mut self, console: &Console, output: &Output) -> Result<()> {
        for case in &mut self.cases {
            case.gives_all_lines = self.gives_all_lines;
        }
        let shared = self.diagnosis.shared_axioms();
        let page = (output.format == Format::Html).then(|| self.page(console, &shared));
        let page = page.transpose()?;
        if self.error.is_some() {
            console.watchdog.stop();
        }
        output.write(console, |out| match output.format {
            _ if let Some(page) = &page => page.write(out),
            Format::Json => json::write(out, console, &self.json(&shared)),
            Format::Dot => dot(out, &self.cases),
            Format::Markdown => {
                let caveats = caveats(&console.warnings());
                write!(out, "{}{caveats}", self.prose(output, &shared))
            }
            _ => write!(out, "{}", self.prose(output, &shared)),
        })
    }

    fn page(&mut self, console: &Console, shared: &[SharedAxiom]) -> Result<Page<'static>> {
        let ontology = self.explainer.ontology();
        let mut page = Page::new(&title(ontology.path()), ontology.lexicon());
        page.warnings(&console.warnings());
        if self.wants_first_repairs && !self.diagnosis.roots.is_empty() {
            let outcome = page.diagnosis(self.explainer, &self.diagnosis);
            self.keep_if_interrupted(outcome)?;
        } else {
            page.shared(shared);
            self.cases.iter().for_each(|case| case.add_to(&mut page));
        }
        let nothing = self.finds_nothing().then(|| NOTHING_WRONG.to_owned());
        for note in nothing.into_iter().chain(self.gap()) {
            page.note(&note);
        }
        if let Some(hierarchy) = self.hierarchy {
            page.hierarchy(hierarchy);
        }
        Ok(page)
    }

    fn json<'a>(&'a self, shared: &'a [SharedAxiom]) -> Answer<'a> {
        let lexicon = self.explainer.ontology().lexicon();
        Answer {
            consistent: self.is_consistent,
            partial: self.gap().is_some(),
            shared: (shared.iter().map(|it| SharedJson::new(it, lexicon))).collect(),
            explanations: self.cases.iter().map(Case::json).collect(),
            unexplained: Entity::all(
                self.diagnosis.unexplained.iter().map(String::as_str),
                lexicon,
            ),
        }
    }

    fn prose(&self, output: &Output, shared: &[SharedAxiom]) -> String {
        let (ontology, is_markdown) =
            (self.explainer.ontology(), output.format == Format::Markdown);
        let mut blocks = Vec::from_iter((!shared.is_empty()).then(|| match is_markdown {
            true => shared_markdown(ontology, shared, self.gives_all_lines),
            false => shared_text(ontology, shared, self.gives_all_lines, output.palette()),
        }));
        let unprinted = self.cases.iter().filter(|_| !self.is_streamed);
        blocks.extend(unprinted.map(|case| match is_markdown {
            true => case.markdown(),
            false => case.text(output.palette()),
        }));
        blocks.extend(self.finds_nothing().then(|| NOTHING_WRONG.to_owned()));
        blocks.extend(self.gap());
        match blocks.is_empty() {
            true => String::new(),
            false => blocks.join("\n\n") + "\n",
        }
    }
}
