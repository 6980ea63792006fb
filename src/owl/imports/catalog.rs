//! OASIS XML catalogs, as Protégé and ROBOT write them.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::monitor::Monitor;
use crate::owl::error::{Result, quote};
use crate::owl::input::Input;
use crate::owl::xml::{Tag, Xml};
use crate::owl::{LoadError, conflict, iri};

/// Maps the IRIs of imports to those of documents.
#[derive(Default)]
pub(super) struct Catalog {
    entries: FxHashMap<String, Vec<String>>,
    /// The start of an IRI, and what replaces it.
    rewrites: Vec<(String, String)>,
}

impl Catalog {
    /// Reads a catalog, and those that it names as next. Each counts as far as its first fault.
    pub fn read(path: &Path, monitor: &Monitor, faults: &mut Vec<LoadError>) -> Self {
        let mut catalog = Self::default();
        let mut queue = VecDeque::from([path.to_owned()]);
        let mut seen = FxHashSet::default();
        while let Some(path) = queue.pop_front() {
            if seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
                let input = Input::file(&path);
                if let Err(error) = catalog.add(&input, &mut queue, monitor) {
                    faults.push(conflict::explain(error, &input, monitor).in_file(&input.name));
                }
            }
        }
        catalog
    }

    fn add(
        &mut self,
        input: &Input,
        next: &mut VecDeque<PathBuf>,
        monitor: &Monitor,
    ) -> Result<()> {
        let mut text = input.open(monitor)?;
        if text.skip_space()?.is_none() {
            return Err(
                LoadError::syntax("the catalog is empty").remedy("remove it, or save it again")
            );
        }
        let mut xml = Xml::open(text)?;
        if xml.local_name() != "catalog" {
            let cause = format!(
                "this is no catalog: its root element is {}",
                quote(xml.name())
            );
            return Err(
                LoadError::syntax(cause).remedy("give an XML catalog, such as Protégé writes")
            );
        }
        let mut bases = Vec::new();
        loop {
            bases.truncate(xml.depth() - 1);
            let outer = bases.last().unwrap_or(&input.base);
            let base = iri::resolve_file(outer, xml.attribute("xml:base").unwrap_or(""));
            let target = |name| {
                xml.attribute(name)
                    .map(|it| iri::resolve_file(&base, &it.replace('\\', "/")))
            };
            let pair = |from, to| Some((xml.attribute(from)?.to_owned(), target(to)?));
            match xml.local_name() {
                "uri" | "system" => {
                    if let Some((name, target)) =
                        pair("name", "uri").or_else(|| pair("systemId", "uri"))
                    {
                        self.entries.entry(name).or_default().push(target);
                    }
                }
                "rewriteURI" => self
                    .rewrites
                    .extend(pair("uriStartString", "rewritePrefix")),
                "nextCatalog" => {
                    let path = target("catalog").and_then(|it| iri::to_path(&it));
                    next.extend(path.filter(|it| it.is_file()));
                }
                _ => {}
            }
            bases.push(base);
            loop {
                let tag = xml.next(Some(&mut String::new()));
                match tag.map_err(|error| error.at(xml.text.position()))? {
                    Tag::Start => break,
                    Tag::End => {}
                    Tag::EndOfFile => return Ok(()),
                }
            }
        }
    }

    /// The documents that stand for the import, best first.
    pub fn targets(&self, import: &str) -> Vec<String> {
        let mut targets = self.entries.get(import).cloned().unwrap_or_default();
        let rewrites = self
            .rewrites
            .iter()
            .rev()
            .filter(|it| import.starts_with(&it.0));
        let longest = rewrites.max_by_key(|it| it.0.len());
        targets.extend(longest.map(|(start, new)| [new, &import[start.len()..]].concat()));
        targets
    }
}
