//! A list of premises, made ready for text or Markdown.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::{Ontology, Premise};

/// A shorter axiom is read at a glance, unless it is a list.
const LONG: usize = 60;

pub(super) struct Listing<'a> {
    ontology: &'a Ontology,
    gives_lines: bool,
    /// The entities whose identifiers have been given.
    introduced: FxHashSet<&'a str>,
}

/// An entity that is shown by its label.
pub(super) struct Introduction<'a> {
    pub name: &'a str,
    pub identifier: String,
    pub iri: &'a str,
}

impl<'a> Listing<'a> {
    /// A line that holds several statements points at none of them, so then the list gives no
    /// lines, unless they were asked for.
    pub fn new(
        ontology: &'a Ontology,
        premises: impl IntoIterator<Item = &'a Premise>,
        gives_all_lines: bool,
    ) -> Self {
        Self {
            ontology,
            gives_lines: gives_all_lines || !premises.into_iter().any(|it| it.shares_line),
            introduced: FxHashSet::default(),
        }
    }

    /// One premise, or a path as `A SubClassOf B → C → D`.
    pub fn axiom(&self, step: &[Premise]) -> String {
        let onward = step[1..].iter().filter_map(Premise::link);
        let onward = onward.map(|it| format!(" → {}", self.ontology.lexicon().short_name(it.1)));
        step[0].text.clone() + &String::from_iter(onward)
    }

    /// `edit.obo:12, 40, upper.owl`, from the folder of the ontology.
    pub fn places(&self, step: &[Premise]) -> Option<String> {
        let root = self.ontology.path();
        let folder = root.and_then(Path::parent).unwrap_or(Path::new(""));
        let shown = |file: &PathBuf| {
            file.strip_prefix(folder)
                .unwrap_or(file)
                .display()
                .to_string()
        };
        let (mut places, mut last) = (Vec::new(), None);
        for premise in step {
            let mut line = premise.line.filter(|_| self.gives_lines);
            for file in &premise.files {
                match (last.replace(file) == Some(file), line.take()) {
                    (true, line) => places.extend(line.map(|it| it.to_string())),
                    (false, Some(line)) => places.push(format!("{}:{line}", shown(file))),
                    (false, None) => places.push(shown(file)),
                }
            }
            places.extend(line.map(|line| format!("line {line}")));
        }
        (!places.is_empty()).then(|| places.join(", "))
    }

    /// What matters of a long axiom.
    pub fn gist(&self, step: &[Premise]) -> Option<String> {
        let (premise, gist) = (&step[0], step[0].gist.as_ref()?);
        let is_long = premise.text.len() >= LONG || premise.names.len() > 3;
        is_long.then(|| self.ontology.render(gist))
    }

    /// The labelled entities that no earlier step has.
    pub fn introductions(&mut self, step: &'a [Premise]) -> Vec<Introduction<'a>> {
        let lexicon = self.ontology.lexicon();
        let names = step.iter().flat_map(|premise| {
            (premise.names.iter()).map(|(place, iri)| (&premise.text[place.clone()], &**iri))
        });
        let new = names.filter(|it| lexicon.label(it.1).is_some() && self.introduced.insert(it.1));
        let new = new.map(|(name, iri)| Introduction {
            name,
            identifier: lexicon.identifier(iri),
            iri,
        });
        new.filter(|it| it.name != it.identifier).collect()
    }
}
