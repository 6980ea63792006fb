//! `glaux query`

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use super::consistent::require_model;
use crate::Lexicon;
use crate::cli::console::keep;
use crate::cli::output::{Format, ReportArgs};
use crate::cli::report::json::{self, Entity};
use crate::cli::report::sort_titles;
use crate::cli::text::count;
use crate::cli::text::{BAD, GOOD, HEADING, Palette, plain};
use crate::cli::{Console, Status};
use crate::{Error, QueryResult};

/// Find the equivalents, superclasses, subclasses and instances of a class expression
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  glaux query pizza.owl \"Pizza and hasTopping some 'blue cheese'\" --direct"
)]
pub(in crate::cli) struct Query {
    /// The ontology, in any syntax; - is standard input
    file: PathBuf,
    /// Manchester syntax, with entities named by IRI, prefixed name, local name or 'label'.
    /// Several are answered in turn, from one classification
    #[arg(required = true, value_name = "EXPRESSION")]
    expressions: Vec<String>,
    /// List only the direct superclasses, subclasses and instances
    #[arg(long)]
    direct: bool,
    #[command(flatten)]
    report: ReportArgs,
}

#[derive(Serialize)]
struct Answer<'a> {
    consistent: bool,
    expression: String,
    direct: bool,
    satisfiable: bool,
    equivalents: Vec<Entity<'a>>,
    superclasses: Vec<Entity<'a>>,
    subclasses: Vec<Entity<'a>>,
    instances: Vec<Entity<'a>>,
}

#[derive(Serialize)]
struct Answers<'a> {
    consistent: bool,
    queries: Vec<Answer<'a>>,
}

impl Query {
    pub fn run(&self, console: &Console) -> Result<Status> {
        let output = self.report.open()?;
        let digest = console.digest(&self.file)?;
        let (reasoner, lexicon) = (digest.reasoner(), digest.lexicon());
        let expressions = (self.expressions.iter()).map(|it| lexicon.parse_class_expression(it));
        let expressions = expressions.collect::<Result<Vec<_>, _>>()?;
        console.record(reasoner.warnings());
        if expressions.len() > 1 {
            require_model(console, reasoner, &output)?;
        }
        let mut results = Vec::new();
        for expression in &expressions {
            let result = reasoner.query(expression);
            if let Err(Error::Inconsistent) = result {
                require_model(console, reasoner, &output)?;
            }
            let result = keep(result?);
            let known = console.warnings();
            let new = result.warnings.iter().filter(|it| !known.contains(it));
            console.record(&Vec::from_iter(new.cloned()));
            results.push((lexicon.render_class_expression(expression), result));
        }
        output.write(console, |out| match (output.format, &results[..]) {
            (Format::Json, [only]) => json::write(out, console, &self.answer(only, lexicon)),
            (Format::Json, several) => {
                let answers = Answers {
                    consistent: true,
                    queries: several.iter().map(|it| self.answer(it, lexicon)).collect(),
                };
                json::write(out, console, &answers)
            }
            (_, [(_, only)]) => self.write_text(out, only, lexicon, output.palette()),
            (_, several) => several
                .iter()
                .enumerate()
                .try_for_each(|(at, (text, result))| {
                    let gap = if at == 0 { "" } else { "\n" };
                    writeln!(out, "{gap}{}", output.palette().paint(HEADING, plain(text)))?;
                    self.write_text(out, result, lexicon, output.palette())
                }),
        })?;
        let total = |list: usize| results.iter().map(|it| self.lists(it.1)[list].len()).sum();
        console.summarise(&format!(
            "found {} and {}",
            count(total(2), "subclass"),
            count(total(3), "instance")
        ));
        Ok(Status::Yes)
    }

    fn answer<'a>(
        &self,
        (expression, result): &(String, &'a QueryResult),
        lexicon: &'a Lexicon,
    ) -> Answer<'a> {
        let [equivalents, superclasses, subclasses, instances] =
            (self.lists(result)).map(|iris| Entity::all(iris.iter().map(String::as_str), lexicon));
        Answer {
            consistent: true,
            expression: expression.clone(),
            direct: self.direct,
            satisfiable: result.satisfiable,
            equivalents,
            superclasses,
            subclasses,
            instances,
        }
    }

    fn lists<'a>(&self, result: &'a QueryResult) -> [&'a Vec<String>; 4] {
        match self.direct {
            true => [
                &result.equivalents,
                &result.direct_superclasses,
                &result.direct_subclasses,
                &result.direct_instances,
            ],
            false => [
                &result.equivalents,
                &result.superclasses,
                &result.subclasses,
                &result.instances,
            ],
        }
    }

    fn write_text(
        &self,
        out: &mut dyn Write,
        result: &QueryResult,
        lexicon: &Lexicon,
        palette: Palette,
    ) -> io::Result<()> {
        let (style, word) = if result.satisfiable {
            (GOOD, "satisfiable")
        } else {
            (BAD, "unsatisfiable")
        };
        writeln!(out, "{}", palette.paint(style, word))?;
        let headings = match self.direct {
            true => [
                "Equivalent classes",
                "Direct superclasses",
                "Direct subclasses",
                "Direct instances",
            ],
            false => [
                "Equivalent classes",
                "Superclasses",
                "Subclasses",
                "Instances",
            ],
        };
        // Every class is above an unsatisfiable expression, and nothing is below it.
        let shown = if result.satisfiable { 4 } else { 1 };
        for (heading, iris) in headings.into_iter().zip(self.lists(result)).take(shown) {
            writeln!(
                out,
                "{}",
                palette.paint(HEADING, format!("{heading} ({})", iris.len()))
            )?;
            let mut titles = Vec::from_iter(iris.iter().map(|iri| lexicon.title(iri)));
            sort_titles(&mut titles);
            titles
                .iter()
                .try_for_each(|title| writeln!(out, "  {}", plain(title)))?;
        }
        Ok(())
    }
}
