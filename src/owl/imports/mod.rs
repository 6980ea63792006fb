//! Finding the document that an import names.
//!
//! In order: a document that was read already; the catalogs; a `file:` IRI; a file beside the
//! importer or the root that has the IRI; the catalogs of the folders above; and, only if asked,
//! the network.

mod catalog;
#[cfg_attr(not(feature = "fetch"), path = "offline.rs")]
pub(super) mod fetch;

use std::path::{Path, PathBuf};

use horned_owl::model::{ArcStr, OntologyID};
use rustc_hash::{FxHashMap, FxHashSet};

use super::error::Result;
use super::input::Input;
use super::part::identify;
use super::{LoadError, LoadErrorKind, LoadOptions, Warning, WarningKind, iri};
use crate::monitor::Monitor;
use catalog::Catalog;
pub(super) use fetch::Fetcher;

fn is_web(iri: &str) -> bool {
    iri.starts_with("http://") || iri.starts_with("https://")
}

pub(super) enum Found {
    AlreadyRead,
    Document(Input<'static>),
    Missing(LoadError),
}

pub(super) struct Resolver<'a> {
    options: &'a LoadOptions<'a>,
    monitor: &'a Monitor,
    pub fetcher: Fetcher,
    /// The folder of the root document.
    root: Option<PathBuf>,
    /// The import, ontology and version IRIs that need no further search.
    settled: FxHashSet<String>,
    files_read: FxHashSet<PathBuf>,
    catalogs: FxHashMap<PathBuf, Catalog>,
    /// What is wrong with those catalogs, each of which counts as far as its fault.
    faults: Vec<LoadError>,
    folders: FxHashMap<PathBuf, Folder>,
}

/// The files of a folder that may be ontologies.
#[derive(Default)]
struct Folder {
    /// In order, under their names without extensions.
    by_stem: FxHashMap<String, Vec<PathBuf>>,
    /// Under their ontology and version IRIs; built when a name is not enough.
    by_iri: Option<FxHashMap<String, Vec<PathBuf>>>,
}

const CATALOG: &str = "catalog-v001.xml";

const EXTENSIONS: [&str; 18] = [
    "owl", "rdf", "rdfs", "xml", "owx", "ofn", "fss", "omn", "ttl", "n3", "nt", "jsonld", "json",
    "obo", "gz", "nq", "trig", "rj",
];

impl<'a> Resolver<'a> {
    pub fn new(options: &'a LoadOptions<'a>, monitor: &'a Monitor) -> Self {
        Self {
            options,
            monitor,
            fetcher: Fetcher::default(),
            root: None,
            settled: FxHashSet::default(),
            files_read: FxHashSet::default(),
            catalogs: FxHashMap::default(),
            faults: Vec::new(),
            folders: FxHashMap::default(),
        }
    }

    /// Records a document that was read. The first is the root.
    pub fn note(&mut self, input: &Input, id: &OntologyID<ArcStr>) -> Result<()> {
        if self.root.is_none() {
            self.root = Some(folder(input));
            // A catalog that was asked for must be readable, even if nothing is imported.
            if let Some(path) = self.options.catalog {
                self.catalog(path)?;
                self.faults.pop().map_or(Ok(()), Err)?;
            }
        }
        self.files_read
            .extend(input.path.as_deref().and_then(|it| it.canonicalize().ok()));
        self.settled.extend(iris(id).map(str::to_owned));
        Ok(())
    }

    /// Drops a download that could not be read from the cache, so that the next run tries again.
    pub fn forget(&self, input: &Input, error: &LoadError) {
        let is_download = is_web(&input.base) && error.kind() != LoadErrorKind::Interrupted;
        if let Some(path) = input.path.as_ref().filter(|_| is_download) {
            let _ = std::fs::remove_file(path);
        }
    }

    pub fn has_read(&self, import: &str) -> bool {
        self.settled.contains(plain(import))
    }

    pub fn resolve(
        &mut self,
        import: &str,
        importer: &Input,
        warnings: &mut Vec<Warning>,
    ) -> Result<Found> {
        if self.has_read(import) {
            return Ok(Found::AlreadyRead);
        }
        let known_faults = self.faults.len();
        let found = self.search(import, importer, warnings)?;
        for fault in &self.faults[known_faults..] {
            let message = format!(
                "{}; the rest of this catalog was not used",
                fault.without_advice()
            );
            warnings.push(Warning::new(WarningKind::Guess, &message));
        }
        if !matches!(found, Found::Missing(_)) {
            self.settled.insert(plain(import).to_owned());
        }
        Ok(match found {
            Found::Document(input)
                if let Some(path) = input.path.as_deref().and_then(|it| it.canonicalize().ok())
                    && self.files_read.contains(&path) =>
            {
                Found::AlreadyRead
            }
            found => found,
        })
    }

    fn search(
        &mut self,
        import: &str,
        importer: &Input,
        warnings: &mut Vec<Warning>,
    ) -> Result<Found> {
        let is_local = importer.base.starts_with("file:");
        let mut folders: Vec<_> = self
            .root
            .iter()
            .cloned()
            .chain(is_local.then(|| folder(importer)))
            .collect();
        folders.dedup();
        let beside = folders
            .iter()
            .map(|it| it.join(CATALOG))
            .filter(|it| it.is_file());
        let mut targets = Vec::new();
        for path in self
            .options
            .catalog
            .map(Path::to_owned)
            .into_iter()
            .chain(beside)
        {
            targets.extend(self.catalog(&path)?.targets(import));
        }
        let mapped = targets.first().cloned();
        // A document from the network may not name the files of this machine.
        let allowed = if is_local { usize::MAX } else { targets.len() };
        targets.push(iri::resolve_file(&importer.base, import));
        targets.push(import.to_owned());
        if let Some(path) = targets
            .iter()
            .take(allowed)
            .find_map(|it| existing_file(it))
        {
            return Ok(Found::Document(Input::file(&shorten(path))));
        }
        for folder in folders.iter().rev() {
            if let [first, others @ ..] = &self.files_with_iri(folder, import)?[..] {
                if let Some(other) = others.first() {
                    let (first, other) = (first.display(), other.display());
                    let message = format!(
                        "{}: the import <{import}> was read from {first}, but {other} has that IRI too; \
                         choose one in catalog-v001.xml",
                        importer.name
                    );
                    warnings.push(Warning::new(WarningKind::Guess, &message));
                }
                return Ok(Found::Document(Input::file(first)));
            }
        }
        for path in self.root.as_deref().map(catalogs_above).unwrap_or_default() {
            let targets = self.catalog(&path)?.targets(import);
            if let Some(path) = targets.iter().find_map(|it| existing_file(it)) {
                return Ok(Found::Document(Input::file(&shorten(path))));
            }
        }
        if let Some(url) = targets
            .iter()
            .find(|it| is_web(it))
            .filter(|_| self.options.fetch_imports)
        {
            let fetched = self.fetcher.fetch(url, self.monitor, warnings);
            self.monitor.check()?;
            return Ok(match fetched {
                Ok(input) => Found::Document(input),
                Err(reason) => {
                    let cause = format!("cannot fetch the import <{url}>: {reason}");
                    let remedy =
                        "map it to a file in catalog-v001.xml, or pass --skip-missing-imports";
                    Found::Missing(
                        LoadError::new(LoadErrorKind::MissingImport, cause).remedy(remedy),
                    )
                }
            });
        }
        let mut cause = format!("cannot find the import <{import}>");
        if let Some(path) = mapped.as_deref().and_then(iri::to_path) {
            cause += &format!(
                ": the catalog maps it to {}, which does not exist",
                shorten(path).display()
            );
        }
        for folder in folders.iter().rev() {
            cause.extend(self.namesake(folder, import));
        }
        if let Some(fault) = self.faults.first() {
            cause += &format!("; a catalog is broken: {}", fault.without_advice());
        }
        let remedy = format!(
            "put its file in the same folder, map it in catalog-v001.xml with \
             <uri name=\"{import}\" uri=\"FILE\"/>, or pass --fetch-imports or --skip-missing-imports"
        );
        Ok(Found::Missing(
            LoadError::new(LoadErrorKind::MissingImport, cause).remedy(remedy),
        ))
    }

    fn catalog(&mut self, path: &Path) -> Result<&Catalog> {
        if !self.catalogs.contains_key(path) {
            let catalog = Catalog::read(path, self.monitor, &mut self.faults);
            self.monitor.check()?;
            self.catalogs.insert(path.to_owned(), catalog);
        }
        Ok(&self.catalogs[path])
    }

    /// Tells of a file of the folder that is named like the import, but is another ontology.
    fn namesake(&self, folder: &Path, import: &str) -> Option<String> {
        let name = file_name(import);
        let named = self.folders.get(folder)?.by_stem.get(&stem(&name))?;
        let is_unread = |path: &&PathBuf| {
            path.canonicalize()
                .is_ok_and(|it| !self.files_read.contains(&it))
        };
        let path = named
            .iter()
            .filter(is_unread)
            .min_by_key(|it| !it.ends_with(&name))?;
        let has = identify(path, self.monitor).iri.map_or_else(
            || "no ontology IRI".to_owned(),
            |iri| format!("the ontology IRI <{iri}>"),
        );
        Some(format!(
            "; {} has the right name, but {has}",
            path.display()
        ))
    }

    /// The files of the folder whose ontology or version IRI is `import`. If some are named after
    /// it, only those.
    fn files_with_iri(&mut self, path: &Path, import: &str) -> Result<Vec<PathBuf>> {
        let monitor = self.monitor;
        let folder = self
            .folders
            .entry(path.to_owned())
            .or_insert_with(|| Folder::list(path));
        let import = plain(import);
        let name = file_name(import);
        let mut named = folder
            .by_stem
            .get(&stem(&name))
            .cloned()
            .unwrap_or_default();
        named.retain(|path| iris(&identify(path, monitor)).any(|iri| iri == import));
        if let Some(exact) = named.iter().find(|path| path.ends_with(&name)) {
            return Ok(vec![exact.clone()]);
        } else if !named.is_empty() {
            return Ok(named);
        }
        let by_iri = folder.by_iri.get_or_insert_with(|| {
            let mut files: Vec<_> = folder.by_stem.values().flatten().collect();
            files.sort();
            let mut by_iri = FxHashMap::<_, Vec<_>>::default();
            for path in files.into_iter().take_while(|_| monitor.check().is_ok()) {
                for iri in FxHashSet::from_iter(iris(&identify(path, monitor))) {
                    by_iri.entry(iri.to_owned()).or_default().push(path.clone());
                }
            }
            by_iri
        });
        monitor.check()?;
        Ok(by_iri.get(import).cloned().unwrap_or_default())
    }
}

impl Folder {
    fn list(path: &Path) -> Self {
        let entries = Path::new(".")
            .join(path)
            .read_dir()
            .into_iter()
            .flatten()
            .flatten();
        let mut files: Vec<_> = entries.map(|entry| path.join(entry.file_name())).collect();
        files.sort();
        let mut folder = Self::default();
        for file in files {
            let extension = file
                .extension()
                .map(|it| it.to_string_lossy().to_lowercase());
            if extension.is_none_or(|it| EXTENSIONS.contains(&&*it)) && file.is_file() {
                let name = stem(&file.file_name().unwrap_or_default().to_string_lossy());
                folder.by_stem.entry(name).or_default().push(file);
            }
        }
        folder
    }
}

/// The catalogs of the folders above, nearest first, as far as the top of a Git repository.
fn catalogs_above(folder: &Path) -> Vec<PathBuf> {
    let folder = Path::new(".")
        .join(folder)
        .canonicalize()
        .unwrap_or_default();
    let inner = folder
        .ancestors()
        .take_while(|it| !it.join(".git").exists());
    let catalogs = inner.filter_map(|it| Some(it.parent()?.join(CATALOG)));
    catalogs.filter(|it| it.is_file()).map(shorten).collect()
}

/// The last segment of the IRI.
fn file_name(import: &str) -> String {
    iri::unescape(plain(import).rsplit(['/', ':']).next().unwrap_or(import))
}

fn stem(name: &str) -> String {
    name.split('.').next().unwrap_or(name).to_lowercase()
}

/// The folder of a document; for standard input, the current one.
fn folder(input: &Input) -> PathBuf {
    input
        .path
        .as_deref()
        .and_then(Path::parent)
        .unwrap_or(Path::new(""))
        .to_owned()
}

/// Imports often differ from the ontology's own IRI by a final `#` or `/`.
fn plain(iri: &str) -> &str {
    iri.trim_end_matches(['#', '/'])
}

fn iris(id: &OntologyID<ArcStr>) -> impl Iterator<Item = &str> {
    [&id.iri, &id.viri]
        .into_iter()
        .flatten()
        .map(|iri| plain(iri))
}

/// The file that the IRI names, or its gzipped copy.
fn existing_file(iri: &str) -> Option<PathBuf> {
    let path = iri::to_path(iri)?;
    let packed = path.with_added_extension("gz");
    [path, packed].into_iter().find(|path| path.is_file())
}

/// The path from the current folder, if it lies below that.
fn shorten(path: PathBuf) -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(here).map(Path::to_owned).unwrap_or(path)
}
