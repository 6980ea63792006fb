//! OASIS XML catalogs, as Protégé and ROBOT write them.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::monitor::Monitor;
use crate::owl::error::{Result, quote};
use crate::owl::input::Input;
use crate::owl::xml::{Tag, Xml};
use crate::owl::{LoadError, iri};

/// Maps the IRIs of imports to those of documents.
#[derive(Default)]
pub(super) struct Catalog {
    entries: FxHashMap<String, Vec<String>>,
    /// The start of an IRI, and what replaces it.
    rewrites: Vec<(String, String)>,
}

impl Catalog {
    /// Reads a catalog, and those that it names as next.
    pub fn read(path: &Path, monitor: &Monitor) -> Result<Self> {
        let mut catalog = Self::default();
        let mut queue = std::collections::VecDeque::from([path.to_owned()]);
        let mut seen = FxHashSet::default();
        while let Some(path) = queue.pop_front() {
            if seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
                let input = Input::file(&path);
                let next = catalog
                    .add(&input, monitor)
                    .map_err(|error| error.in_file(&input.name))?;
                queue.extend(next.into_iter().filter(|path| path.is_file()));
            }
        }
        Ok(catalog)
    }

    fn add(&mut self, input: &Input, monitor: &Monitor) -> Result<Vec<PathBuf>> {
        let mut xml = Xml::open(input.open(monitor)?)?;
        if xml.local_name() != "catalog" {
            let cause = format!(
                "this is no catalog: its root element is {}",
                quote(xml.name())
            );
            return Err(
                LoadError::syntax(cause).remedy("give an XML catalog, such as Protégé writes")
            );
        }
        let (mut bases, mut next) = (Vec::new(), Vec::new());
        loop {
            bases.truncate(xml.depth() - 1);
            let outer = bases.last().unwrap_or(&input.base);
            let base = iri::resolve(outer, xml.attribute("xml:base").unwrap_or(""));
            let target = |name| {
                xml.attribute(name)
                    .map(|it| iri::resolve(&base, &it.replace('\\', "/")))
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
                "nextCatalog" => next.extend(target("catalog").and_then(|it| iri::to_path(&it))),
                _ => {}
            }
            bases.push(base);
            loop {
                let tag = xml.next(Some(&mut String::new()));
                match tag.map_err(|error| error.at(xml.text.position()))? {
                    Tag::Start => break,
                    Tag::End => {}
                    Tag::EndOfFile => return Ok(next),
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
