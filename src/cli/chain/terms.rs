//! Terms on the command line and in term files: IRIs, and prefixed names as ROBOT reads them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use clap::Args;

const OBO: &str = "http://purl.obolibrary.org/obo/";

const BUILT_IN: &[(&str, &str)] = &[
    ("dc", "http://purl.org/dc/terms/"),
    ("dc11", "http://purl.org/dc/elements/1.1/"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("obo", OBO),
    ("oboInOwl", "http://www.geneontology.org/formats/oboInOwl#"),
    ("oio", "http://www.geneontology.org/formats/oboInOwl#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("prov", "http://www.w3.org/ns/prov#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

/// The schemes whose IRIs have no `//`, and so look like prefixed names.
const SCHEMES: &[&str] = &["urn", "mailto", "tag", "file", "doi"];

type Prefix = (String, String);

#[derive(Debug, Args)]
pub(in crate::cli) struct PrefixArgs {
    /// A prefix for the terms in options, as in 'ex: http://example.org/'
    #[arg(long, value_name = "PREFIX", value_parser = prefix)]
    prefix: Vec<Prefix>,
    /// Likewise, those of this JSON-LD context
    #[arg(short = 'P', long, value_name = "FILE")]
    prefixes: Vec<PathBuf>,
    /// A prefix for the terms in options and for the output
    #[arg(long, value_name = "PREFIX", value_parser = prefix)]
    add_prefix: Vec<Prefix>,
    /// Likewise, those of this JSON-LD context
    #[arg(long, value_name = "FILE")]
    add_prefixes: Vec<PathBuf>,
}

fn prefix(text: &str) -> Result<Prefix, &'static str> {
    let parts = text
        .split_once(':')
        .map(|(name, iri)| (name.trim(), iri.trim()));
    let (name, iri) = parts
        .filter(|(_, iri)| iri.contains(':'))
        .ok_or("write a name, a colon and an IRI, as in 'ex: http://example.org/'")?;
    Ok((name.to_owned(), iri.to_owned()))
}

fn with_contexts(prefixes: &[Prefix], files: &[PathBuf]) -> Result<Vec<Prefix>> {
    let mut prefixes = prefixes.to_vec();
    for path in files {
        let fault = || format!("cannot read the prefixes in {}", path.display());
        let json = serde_json::from_slice(&fs::read(path).with_context(fault)?);
        let json: serde_json::Value = json.with_context(fault)?;
        let terms = json["@context"].as_object();
        let terms = terms
            .context("it has no \"@context\" object")
            .with_context(fault)?;
        prefixes.extend(terms.iter().filter_map(|(name, value)| {
            let iri = value.as_str().or(value["@id"].as_str())?;
            (!name.starts_with('@')).then(|| (name.clone(), iri.to_owned()))
        }));
    }
    Ok(prefixes)
}

/// The prefixes that the line has given so far.
#[derive(Debug, Default)]
pub(in crate::cli) struct Terms(Vec<Prefix>);

impl Terms {
    /// Takes in a step's prefixes, and gives those that are for the output.
    pub fn extend(&mut self, args: &PrefixArgs) -> Result<Vec<Prefix>> {
        let added = with_contexts(&args.add_prefix, &args.add_prefixes)?;
        self.0.extend(with_contexts(&args.prefix, &args.prefixes)?);
        self.0.extend(added.iter().cloned());
        Ok(added)
    }

    /// What a prefix stands for. An unknown one with a capital is an OBO ID space, as in `BFO:0000050`.
    pub fn namespace(&self, prefix: &str) -> Option<String> {
        let given = self.0.iter().rev().map(|(name, iri)| (&**name, &**iri));
        let known = given
            .chain(BUILT_IN.iter().copied())
            .find(|it| it.0 == prefix);
        let is_id_space = prefix.starts_with(|it: char| it.is_ascii_uppercase())
            && prefix
                .chars()
                .all(|it| it.is_ascii_alphanumeric() || it == '_');
        (known.map(|it| it.1.to_owned())).or_else(|| is_id_space.then(|| format!("{OBO}{prefix}_")))
    }

    pub fn iri(&self, term: &str) -> Result<String> {
        let term = term.trim();
        if let Some(iri) = term.strip_prefix('<').and_then(|it| it.strip_suffix('>')) {
            return Ok(iri.to_owned());
        }
        let parts = term
            .split_once(':')
            .filter(|_| !term.contains(char::is_whitespace));
        let Some((prefix, local)) = parts else {
            bail!("{term:?} is neither an IRI nor a prefixed name such as BFO:0000050");
        };
        match self.namespace(prefix) {
            _ if local.starts_with("//") => Ok(term.to_owned()),
            Some(namespace) => Ok(namespace + local),
            None if SCHEMES.contains(&prefix) => Ok(term.to_owned()),
            None => bail!("the prefix of {term} is unknown; add --prefix '{prefix}: IRI'"),
        }
    }

    /// The terms of a file that has one a line. A `#` starts a comment unless it is within a term.
    pub fn read(&self, path: &Path) -> Result<Vec<String>> {
        let text = fs::read_to_string(path);
        let text = text.with_context(|| format!("cannot read {}", path.display()))?;
        let lines = (1..).zip(text.trim_start_matches('\u{feff}').lines());
        let terms = lines.filter_map(|(number, line)| {
            let term = line
                .split_whitespace()
                .next()
                .filter(|it| !it.starts_with('#'))?;
            Some(
                self.iri(term)
                    .with_context(|| format!("{}:{number}", path.display())),
            )
        });
        terms.collect()
    }
}
