//! Reading a document and its import closure.
//!
//! In RDF and Manchester syntax, what a name means depends on declarations anywhere in the closure.
//! Those documents are therefore finished only when every import has been read.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use horned_owl::model::{ArcStr, OntologyID};

use super::builder::Draft;
use super::error::{Result, quote};
use super::imports::{Found, Resolver};
use super::structural::{functional, owl_xml};
use super::text::Text;
use super::xml::Xml;
use super::{
    Builder, Document, LoadError, LoadErrorKind, Statement, Syntax, Warning, WarningKind, iri,
    limits, manchester, signature, sniff,
};
use crate::monitor::{Monitor, Phase};

/// Where the root document comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source<'a> {
    Path(&'a Path),
    Stdin,
    Bytes(&'a [u8]),
}

/// Which annotations a load keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Annotations {
    #[default]
    All,
    /// Labels, the `urn:glaux:vocab#` namespace, and typed literals, which may be ill-typed.
    Essential,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LoadOptions<'a> {
    /// A catalog that is tried before any `catalog-v001.xml` beside the documents.
    pub catalog: Option<&'a Path>,
    pub skip_missing_imports: bool,
    pub fetch_imports: bool,
    /// Documents whose entities count as declared, and whose anonymous individuals are others.
    pub known: &'a [Document],
    pub annotations: Annotations,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Loaded {
    /// The root, and then its imports, breadth first.
    pub documents: Vec<Document>,
    pub warnings: Vec<Warning>,
    /// The imports that were skipped, and the triples and clauses that map to no axiom.
    pub left_out: usize,
}

impl Loaded {
    pub(crate) fn statements(&self) -> impl Iterator<Item = &Statement> + Clone {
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
    let mut parts = vec![Part::read(Input::of(source)?, &mut builder)?];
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
                    let part = Part::read(input, &mut builder)?;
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
    finish(parts, options.known, &mut builder, &mut loaded)?;
    Ok(loaded)
}

fn finish(
    parts: Vec<Part>,
    known: &[Document],
    builder: &mut Builder,
    loaded: &mut Loaded,
) -> Result<()> {
    if parts.iter().any(|part| !matches!(part.rest, Rest::Nothing)) {
        let read = parts.iter().flat_map(|part| &part.draft.statements);
        for statement in known.iter().flat_map(|it| &it.statements).chain(read) {
            signature(statement, &mut |kind, iri| builder.note_kind(iri, kind));
        }
    }
    for Part {
        input,
        syntax,
        draft,
        rest,
    } in parts
    {
        builder.draft = draft;
        match rest {
            Rest::Nothing => {}
            Rest::Manchester(source) => {
                manchester::read(&source, builder).map_err(|error| error.in_file(&input.name))?;
            }
        }
        let mut draft = std::mem::take(&mut builder.draft);
        report(&draft, &input.name, syntax, loaded);
        draft.statements[0] = draft.id.into();
        loaded.documents.push(Document {
            path: input.path,
            syntax: Some(syntax),
            prefixes: draft.prefixes,
            statements: draft.statements,
        });
    }
    Ok(())
}

fn report(draft: &Draft, name: &str, syntax: Syntax, loaded: &mut Loaded) {
    let guesses = draft.guesses.iter().map(|guess| format!("{name}: {guess}"));
    loaded
        .warnings
        .extend(guesses.map(|message| Warning::new(WarningKind::Guess, &message)));
    if draft.unmapped > 0 {
        let unit = if syntax == Syntax::Obo {
            "clause"
        } else {
            "triple"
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
}

/// The bytes of a document, which can be read more than once.
#[derive(Clone)]
pub(super) struct Input<'a> {
    /// What messages call it.
    pub name: String,
    pub path: Option<PathBuf>,
    /// Its own IRI.
    pub base: String,
    /// `None` if they are read from `path`.
    bytes: Option<std::borrow::Cow<'a, [u8]>>,
}

impl<'a> Input<'a> {
    pub fn file(path: &Path) -> Self {
        Self {
            name: path.display().to_string(),
            path: Some(path.to_owned()),
            base: iri::of_path(path),
            bytes: None,
        }
    }

    fn of(source: Source<'a>) -> Result<Self> {
        let unnamed = |name: &str| Self {
            name: name.to_owned(),
            path: None,
            ..Self::file(Path::new("stdin"))
        };
        let (mut input, mut stream): (_, Box<dyn Read>) = match source {
            Source::Bytes(bytes) => {
                return Ok(Self {
                    bytes: Some(bytes.into()),
                    ..unnamed("input")
                });
            }
            Source::Stdin => (unnamed("standard input"), Box::new(io::stdin())),
            Source::Path(path) if path.is_file() => return Ok(Self::file(path)),
            Source::Path(path) => {
                let input = Self::file(path);
                let pipe = File::open(path).map_err(|error| input.unreadable(&error))?;
                (input, Box::new(pipe))
            }
        };
        let mut bytes = Vec::new();
        let read = stream
            .by_ref()
            .take(limits::DOCUMENT_BYTES + 1)
            .read_to_end(&mut bytes);
        read.map_err(|error| input.unreadable(&error))?;
        input.bytes = Some(bytes.into());
        Ok(input)
    }

    fn without_bytes(&self) -> Input<'static> {
        Input {
            name: self.name.clone(),
            path: self.path.clone(),
            base: self.base.clone(),
            bytes: None,
        }
    }

    pub fn open(&self, monitor: &Monitor) -> Result<Text<'_>> {
        if let Some(bytes) = &self.bytes {
            return Text::open(Box::new(&bytes[..]), bytes.len() as u64, monitor);
        }
        let file = File::open(self.path.as_deref().unwrap_or(Path::new("")));
        let file = file.map_err(|error| self.unreadable(&error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Text::open(Box::new(file), size, monitor)
    }

    fn unreadable(&self, error: &io::Error) -> LoadError {
        let (cause, remedy) = match error.kind() {
            io::ErrorKind::NotFound => ("there is no such file".to_owned(), "check the path"),
            io::ErrorKind::IsADirectory => ("this is a folder".to_owned(), "name a file in it"),
            _ => (
                format!("cannot read the file: {error}"),
                "check the path and its permissions",
            ),
        };
        LoadError::new(LoadErrorKind::Io, cause)
            .remedy(remedy)
            .in_file(&self.name)
    }
}

/// A document that has been read at least as far as its imports.
struct Part<'a> {
    input: Input<'a>,
    syntax: Syntax,
    draft: Draft,
    rest: Rest,
}

/// What waits for the declarations of the closure.
enum Rest {
    Nothing,
    Manchester(String),
}

impl<'a> Part<'a> {
    fn read(input: Input<'a>, builder: &mut Builder) -> Result<Self> {
        builder.draft = Draft::new(input.base.clone());
        let (syntax, rest) = parse(&input, builder).map_err(|error| error.in_file(&input.name))?;
        let draft = std::mem::take(&mut builder.draft);
        Ok(Self {
            input,
            syntax,
            draft,
            rest,
        })
    }
}

fn parse(input: &Input, builder: &mut Builder) -> Result<(Syntax, Rest)> {
    let mut text = input.open(&builder.monitor)?;
    let (syntax, rest) = match sniff::text(&mut text)? {
        Some(syntax) => (syntax, parse_text(syntax, &mut text, builder)?),
        None if sniff::is_html(&text.window) => return Err(sniff::html()),
        None => {
            let mut xml = Xml::open(text)?;
            let syntax = sniff::xml(&xml)?;
            let rest = match syntax {
                Syntax::OwlXml => owl_xml::read(&mut xml, builder).map(|()| Rest::Nothing)?,
                _ => return Err(LoadError::syntax(format!("{syntax} is not supported"))),
            };
            text = xml.text;
            (syntax, rest)
        }
    };
    if let Some(line) = text.legacy_line {
        let guess = format!(
            "line {line} is not UTF-8, so it was read as Windows-1252; save the file as UTF-8"
        );
        builder.draft.guesses.push(guess);
    }
    Ok((syntax, rest))
}

fn parse_text(syntax: Syntax, text: &mut Text, builder: &mut Builder) -> Result<Rest> {
    match syntax {
        Syntax::Manchester => {
            let source = text.read_to_end()?;
            manchester::declare(&source, builder).map(|()| Rest::Manchester(source))
        }
        Syntax::Functional => functional::read(text, builder).map(|()| Rest::Nothing),
        _ => Err(LoadError::syntax(format!("{syntax} is not supported"))),
    }
}

/// The IRIs of the ontology in a file, as far as it can be read. Reads little more than its header.
pub(super) fn identify(path: &Path, monitor: &Monitor) -> OntologyID<ArcStr> {
    let input = Input::file(path);
    let mut builder = Builder::new(Annotations::Essential, "b", monitor);
    builder.header_only = true;
    builder.draft = Draft::new(input.base.clone());
    // A damaged file still matches, so that its fault is reported when it is read.
    let _ = parse(&input, &mut builder);
    builder.draft.id
}
