//! Reading a document and its import closure.
//!
//! In RDF and Manchester syntax, what a name means depends on declarations anywhere in the closure.
//! Those documents are therefore finished only when every import has been read.

use super::builder::Draft;
use super::error::{Result, quote};
use super::imports::{Found, Resolver};
use super::input::Input;
use super::options::{LoadOptions, Source};
use super::part::Part;
use super::{
    Builder, Document, LoadError, LoadErrorKind, Syntax, Warning, WarningKind, limits, rdf, render,
    signature,
};
use crate::monitor::{Monitor, Phase};

#[derive(Clone, Debug, Default)]
pub(crate) struct Loaded {
    /// The root, and then its imports, breadth first.
    pub documents: Vec<Document>,
    pub warnings: Vec<Warning>,
    /// The imports that were skipped, and the triples and clauses that map to no axiom.
    pub left_out: usize,
}

#[cfg(test)]
impl Loaded {
    pub(crate) fn statements(&self) -> impl Iterator<Item = &super::Statement> + Clone {
        self.documents
            .iter()
            .flat_map(|document| &document.statements)
    }
}

/// Reads an ontology and all that it imports.
pub(crate) fn load(source: Source, options: &LoadOptions, monitor: &Monitor) -> Result<Loaded> {
    load_with(source, options, Resolver::new(options, monitor), monitor)
}

pub(super) fn load_with(
    source: Source,
    options: &LoadOptions,
    mut resolver: Resolver,
    monitor: &Monitor,
) -> Result<Loaded> {
    monitor.enter(Phase::Loading, 0);
    let stem = if options.known.is_empty() { "b" } else { "c" };
    let mut builder = Builder::new(options.annotations, stem, monitor);
    let mut loaded = Loaded::default();
    builder.sink = options.sink.cloned();
    let mut parts = vec![Part::read(Input::of(source)?, &mut builder)?];
    // An import's statements wait until the documents before it are finished.
    let sink = builder.sink.take();
    resolver.note(&parts[0].input, &parts[0].draft.id)?;
    let mut missing = Vec::new();
    let mut next = 0;
    while let Some(part) = parts.get(next) {
        let (importer, imports) = (part.input.without_bytes(), part.draft.imports.clone());
        for import in imports {
            monitor.check()?;
            match resolver.resolve(&import, &importer, &mut loaded.warnings)? {
                Found::AlreadyRead => {}
                Found::Missing(error) => missing.push((import, error.in_file(&importer.name))),
                Found::Document(_) if parts.len() >= limits::IMPORTS => {
                    let cause =
                        format!("the imports are more than the limit of {}", limits::IMPORTS);
                    let error = LoadError::new(LoadErrorKind::Limit, cause);
                    return Err(error.remedy("merge some of them").in_file(&importer.name));
                }
                Found::Document(input) => {
                    let part = Part::read(input.clone(), &mut builder)
                        .inspect_err(|error| resolver.forget(&input, error))?;
                    resolver.note(&part.input, &part.draft.id)?;
                    parts.push(part);
                }
            }
        }
        next += 1;
    }
    // A document that was read later may have turned out to be the missing one.
    for (_, error) in missing.into_iter().filter(|it| !resolver.has_read(&it.0)) {
        if !options.skip_missing_imports {
            return Err(error);
        }
        let message = format!(
            "{}: {}; it was left out",
            error.file().unwrap_or(""),
            error.reason()
        );
        loaded
            .warnings
            .push(Warning::new(WarningKind::MissingImport, &message));
        loaded.left_out += 1;
    }
    builder.sink = sink;
    finish(parts, options.known, &mut builder, &mut loaded)?;
    // Freeing it touches every IRI once more, which a spare thread can do.
    let interner = builder.interner;
    rayon::spawn(move || drop(interner));
    Ok(loaded)
}

fn finish(
    parts: Vec<Part>,
    known: &[Document],
    builder: &mut Builder,
    loaded: &mut Loaded,
) -> Result<()> {
    let mut usage = rdf::Usage::default();
    if parts.iter().any(Part::needs_kinds) {
        let read = parts.iter().flat_map(|part| &part.draft.statements);
        for statement in known.iter().flat_map(|it| &it.statements).chain(read) {
            signature(statement, &mut |kind, iri| builder.note_kind(iri, kind));
        }
        if let Some(sink) = builder.sink.clone() {
            sink.signature(&mut |kind, iri| builder.note_kind(iri, kind));
        }
        usage = rdf::infer_kinds(
            &Vec::from_iter(parts.iter().filter_map(Part::graph)),
            builder,
        );
    }
    for part in parts {
        let Part {
            input,
            syntax,
            mut draft,
            ..
        } = part.finish(&usage, builder)?;
        report(&draft, &input.name, syntax, loaded);
        if let Some(sink) = &builder.sink {
            draft.statements = sink.end_document(draft.statements);
        }
        draft.statements[0] = draft.id.into();
        loaded.documents.push(Document {
            path: input.path,
            syntax: Some(syntax),
            prefixes: draft.prefixes,
            statements: draft.statements,
            lines: draft.lines,
        });
    }
    Ok(())
}

fn report(draft: &Draft, name: &str, syntax: Syntax, loaded: &mut Loaded) {
    if let Some(axiom) = &draft.lone_disjoint {
        let message = format!(
            "{name}: a disjointness of only one class makes that class empty, as in Protégé; the \
             first was read as `{}`",
            render(axiom, &draft.prefixes)
        );
        loaded
            .warnings
            .push(Warning::new(WarningKind::Guess, &message));
    }
    if draft.unmapped > 0 {
        let unit = match syntax {
            Syntax::Obo => "clause",
            Syntax::OboGraphs => "item",
            _ => "triple",
        };
        let examples: Vec<_> = draft.unmapped_examples.iter().map(|it| quote(it)).collect();
        let examples = examples.join(", ");
        let message = match draft.unmapped {
            1 => format!("{name}: 1 {unit} maps to no axiom and was left out: {examples}"),
            count => format!(
                "{name}: {count} {unit}s map to no axiom and were left out, such as {examples}"
            ),
        };
        loaded
            .warnings
            .push(Warning::new(WarningKind::Unmapped, &message));
        loaded.left_out += draft.unmapped;
    }
    loaded.warnings.extend(draft.remarks.warnings(name));
}
