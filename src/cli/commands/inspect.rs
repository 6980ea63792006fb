//! `glaux inspect`

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::cli::console::{keep, source};
use crate::cli::failure::violations;
use crate::cli::output::{Format, ReportArgs};
use crate::cli::report::json;
use crate::cli::text::count;
use crate::cli::text::{ASIDE, BAD, GOOD, HEADING, Palette, plain};
use crate::cli::{Console, Status};
use crate::{Inspection, Ontology};

/// Describe the ontology: counts, imports, expressivity, profiles and broken restrictions
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  glaux inspect pizza.owl")]
pub(in crate::cli) struct Inspect {
    /// The ontology, in any syntax; - is standard input
    file: PathBuf,
    #[command(flatten)]
    report: ReportArgs,
}

impl Inspect {
    pub fn run(&self, console: &Console) -> Result<Status> {
        let output = self.report.open()?;
        let ontology = keep(Ontology::read(source(&self.file), &console.options)?);
        let found = ontology.inspect(&console.options)?;
        console.options.admit(&found.warnings)?;
        console.record(&found.warnings);
        output.write(console, |out| match output.format {
            Format::Json => json::write(out, console, &found),
            _ => write_text(out, &found, output.palette()),
        })?;
        let axioms = count(found.logical_axioms.values().sum(), "logical axiom");
        console.summarise(&format!(
            "{axioms}, of which glaux cannot decide {}",
            found.unsupported.len()
        ));
        Ok(Status::Yes)
    }
}

fn write_text(out: &mut dyn Write, found: &Inspection, palette: Palette) -> io::Result<()> {
    let heading = |text: &str| palette.paint(HEADING, text);
    writeln!(out, "{}", heading("Documents"))?;
    for document in &found.documents {
        let file = document
            .file
            .as_ref()
            .map_or("standard input".into(), |file| file.to_string_lossy());
        writeln!(
            out,
            "  {} ({})",
            plain(&file),
            document.syntax.as_deref().unwrap_or_default()
        )?;
        let names = document
            .iri
            .iter()
            .map(|iri| ("IRI", iri))
            .chain(document.version.iter().map(|iri| ("version", iri)));
        for (what, iri) in names.chain(document.imports.iter().map(|iri| ("imports", iri))) {
            writeln!(out, "    {what:<8}{}", plain(iri))?;
        }
    }
    let entities = [
        ("Classes", found.classes),
        ("Object properties", found.object_properties),
        ("Data properties", found.data_properties),
        ("Annotation properties", found.annotation_properties),
        ("Datatypes", found.datatypes),
        ("Individuals", found.individuals),
    ];
    let axioms = Vec::from_iter(
        found
            .logical_axioms
            .iter()
            .map(|(kind, &count)| (kind.as_str(), count)),
    );
    for (title, rows) in [("Entities", &entities[..]), ("Logical axioms", &axioms)] {
        writeln!(out, "{}", heading(title))?;
        rows.iter()
            .try_for_each(|(name, count)| writeln!(out, "  {name:<32}{count:>9}"))?;
    }
    writeln!(
        out,
        "{}\n  {}\n{}",
        heading("Expressivity"),
        found.expressivity,
        heading("Profiles")
    )?;
    for profile in &found.profiles {
        let verdict = match profile.axioms_outside {
            _ if profile.holds => palette.paint(GOOD, "yes"),
            0 => format!(
                "{}: only because the ontology is outside DL",
                palette.paint(BAD, "no")
            ),
            outside => format!(
                "{}: {} outside",
                palette.paint(BAD, "no"),
                count(outside, "axiom")
            ),
        };
        writeln!(out, "  {}  {verdict}", profile.name)?;
        profile.examples.iter().try_for_each(|axiom| {
            writeln!(out, "        {}", palette.paint(ASIDE, plain(axiom)))
        })?;
    }
    for (title, list) in [
        ("Outside what glaux decides", &found.unsupported),
        (
            "Outside OWL 2 DL, but no obstacle to glaux",
            &found.tolerated,
        ),
    ] {
        if !list.is_empty() {
            writeln!(out, "{}\n{}", heading(title), violations(list))?;
        }
    }
    Ok(())
}
