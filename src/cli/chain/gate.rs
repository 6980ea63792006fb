//! The gates of `reason` and `materialize`: the failures that are known, and the report of a new one.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::{Stage, Terms, record_warnings, truth};
use crate::cli::console::keep;
use crate::cli::output::{Format, Output};
use crate::cli::report::explanation::Case;
use crate::cli::text::{ERROR, count, plain};
use crate::cli::{Console, volunteer};
use crate::{Equivalences, Error, Explainer, Gate, OwlProfile, Pipeline, Tally};

/// How many of those that fail a gate are named.
const NAMED: usize = 50;

#[derive(Debug, Args)]
pub(in crate::cli) struct ReasonerName {
    /// Has no effect: glaux is complete, whichever is named
    #[arg(
        short,
        long,
        value_name = "NAME",
        ignore_case = true,
        hide_possible_values = true
    )]
    #[arg(value_parser = ["elk", "hermit", "jfact", "whelk", "emr", "structural", "glaux"])]
    reasoner: Option<String>,
}

#[derive(Debug, Args)]
pub(in crate::cli) struct Gates {
    /// Let the classes and properties in this file fail; they keep their axioms and gain none
    #[arg(long, value_name = "FILE")]
    known_failures: Option<PathBuf>,
    /// Write all that fails now to that file, and go on
    #[arg(long, requires = "known_failures")]
    update_known_failures: bool,
    /// Say in an ontology annotation what took no part in reasoning [default: true]
    #[arg(long, value_name = "BOOL", value_parser = truth)]
    pub annotate_left_out: Option<Option<bool>>,
    #[command(flatten)]
    _reasoner: ReasonerName,
}

/// The list of known failures, which was read or is to be written.
pub(in crate::cli) enum Known {
    Read(BTreeSet<String>),
    Update(Output),
}

impl Gates {
    pub fn plan(&self, terms: &Terms) -> Result<Known> {
        Ok(match &self.known_failures {
            Some(path) if self.update_known_failures => Known::Update(Output::new(
                Some(path),
                Some(Format::Text),
                &[Format::Text],
            )?),
            Some(path) => Known::Read(terms.read(path)?.into_iter().collect()),
            None => Known::Read(BTreeSet::new()),
        })
    }
}

impl Known {
    /// Runs a step that has gates, with the known failures. Gives `None` after reporting a new one.
    pub fn guard(
        self,
        Stage {
            console, pipeline, ..
        }: Stage,
        allowed: Equivalences,
        dump: Option<&Output>,
        step: impl FnOnce(&mut Pipeline, BTreeSet<String>) -> Result<Tally, Error>,
    ) -> Result<Option<Tally>> {
        pipeline.reasoner()?;
        record_warnings(console, pipeline);
        let outcome = (|| {
            let known = self.resolve(console, pipeline, allowed)?;
            anyhow::Ok(step(pipeline, known)?)
        })();
        match outcome.map_err(anyhow::Error::downcast) {
            Ok(tally) => Ok(Some(tally)),
            Err(Ok(error @ (Error::Inconsistent | Error::Gate(_)))) => {
                refuse(console, keep(pipeline.explainer()?), &error, dump).map(|()| None)
            }
            Err(error) => Err(error.map_or_else(|other| other, anyhow::Error::from)),
        }
    }

    fn resolve(
        self,
        console: &Console,
        pipeline: &mut Pipeline,
        allowed: Equivalences,
    ) -> Result<BTreeSet<String>> {
        let output = match self {
            Self::Read(known) if known.is_empty() => return Ok(known),
            Self::Read(known) => {
                let failures = pipeline.failures(allowed)?;
                report_known(console, &known, &failures);
                return Ok(known);
            }
            Self::Update(output) => output,
        };
        let failures = pipeline.failures(allowed)?;
        output.write_one(console, false, &mut |out| {
            writeln!(
                out,
                "# What may fail the gates of glaux reason: one IRI a line."
            )?;
            failures.iter().try_for_each(|iri| {
                let label = pipeline.ontology().label(iri);
                let comment = label.map(|it| format!("  # {}", plain(it)));
                writeln!(out, "<{}>{}", plain(iri), comment.unwrap_or_default())
            })
        })?;
        report_known(console, &failures, &failures);
        Ok(failures)
    }
}

fn report_known(console: &Console, known: &BTreeSet<String>, failures: &BTreeSet<String>) {
    if console.is_quiet() {
        return;
    }
    let mended = Vec::from_iter(known - failures);
    let accepted = known.len() - mended.len();
    if accepted > 0 {
        console.warn(&format!("accepted {}", count(accepted, "known failure")));
    }
    if let Some(first) = mended.first() {
        console.warn(&format!(
            "the gates now pass for {}, such as <{first}>; --update-known-failures shortens the list",
            count(mended.len(), "known failure")
        ));
    }
}

/// Says which gate failed and why.
fn refuse(
    console: &Console,
    explainer: &Explainer,
    error: &Error,
    dump: Option<&Output>,
) -> Result<()> {
    let title = |iri| explainer.ontology().lexicon().title(iri);
    let name = |iri| plain(&format!("{} <{iri}>", title(iri))).into_owned();
    let (mut lines, claims) = match error {
        Error::Gate(
            gate @ (Gate::UnsatisfiableClasses(all) | Gate::UnsatisfiableProperties(all)),
        ) => (all.iter().map(|it| name(it)).collect(), Some(gate.axioms())),
        Error::Gate(Gate::Equivalences(pairs)) => {
            let pairs = pairs
                .iter()
                .map(|(a, b)| format!("{} ≡ {}", name(a), name(b)));
            (pairs.collect(), None)
        }
        _ => (Vec::new(), Some(Vec::new())),
    };
    if let Some((output, claims)) = dump.zip(claims) {
        let module = explainer.module(&claims)?;
        output.write_owl(console, true, |out, format| module.write(out, format))?;
    }
    if lines.len() > NAMED {
        let more = lines.drain(NAMED..).len();
        lines.push(format!("and {more} more"));
    }
    let lines = String::from_iter(lines.iter().map(|line| format!("\n  {line}")));
    console.watchdog.stop();
    console.say(&format!(
        "{} {error}{lines}",
        console.palette.paint(ERROR, "error:")
    ));
    let mut beyond_el = None;
    volunteer::explanation(console, explainer, |explainer| {
        let case = first_case(explainer, error)?;
        beyond_el = case.as_ref().and_then(outside_el);
        Ok(case)
    });
    beyond_el.inspect(|note| console.say(note));
    if let Error::Gate(_) = error
        && !console.is_quiet()
    {
        console
            .say("to accept what fails for now, add --known-failures FILE --update-known-failures");
    }
    Ok(())
}

/// The axioms of the explanation that a reasoner for OWL 2 EL passes over, if there are any.
fn outside_el(case: &Case) -> Option<String> {
    // The numbers are those of the explanation. A step of several premises is a path of names.
    let steps = Vec::from_iter(case.explanation.justifications.first()?.steps());
    let axioms = Vec::from_iter(steps.iter().map(|it| &it[0].axioms[0]));
    let inside = case.ontology.are_in_profile(OwlProfile::El, &axioms);
    let outside = (1..).zip(steps).zip(inside).filter(|(_, inside)| !inside);
    let lines = outside.map(|((number, it), _)| format!("\n  {number}. {}", plain(&it[0].text)));
    let lines = String::from_iter(lines);
    (!lines.is_empty()).then(|| {
        format!(
            "glaux uses every axiom, whichever --reasoner is named. ELK can miss this, since these \
             lie outside OWL 2 EL:{lines}"
        )
    })
}

fn first_case<'a>(explainer: &'a Explainer, error: &Error) -> Result<Option<Case<'a>>, Error> {
    match error {
        Error::Gate(Gate::UnsatisfiableClasses(_)) => {
            let root = explainer.first_root_cause()?;
            Ok(root.map(|root| Case::of_root(explainer.ontology(), root)))
        }
        Error::Gate(Gate::UnsatisfiableProperties(all)) => {
            Case::of_property(explainer, &all[0], 1).map(Some)
        }
        Error::Gate(gate) => Case::of_axioms(explainer, &gate.axioms()[..1], 1).map(Some),
        _ => Case::of_inconsistency(explainer, 1).map(Some),
    }
}
