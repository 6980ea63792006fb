//! A file as a Git repository had it at some revision, with all that it imported then.
//!
//! An import may lie anywhere in the repository, and is found by looking through folders. So the
//! whole revision is written to a temporary folder, by the `git` command and with an index of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::{Error, Ontology, Options, Warning, WarningKind};
use crate::{LoadError, LoadErrorKind};

/// A temporary copy of one revision of a repository. The repository itself is only read.
#[derive(Debug)]
pub struct Revision {
    /// As the caller wrote it.
    name: String,
    /// The top of the working tree, and its copy.
    top: PathBuf,
    copy: PathBuf,
    /// From the top.
    file: PathBuf,
    _folder: TempDir,
}

fn failure(cause: impl ToString) -> LoadError {
    LoadError::new(LoadErrorKind::Io, cause.to_string())
}

/// What `git` prints in the repository around `folder`.
fn git(folder: &Path, index: Option<&Path>, arguments: &[&str]) -> Result<String, LoadError> {
    let mut command = Command::new("git");
    // In a hook these are set, and may be relative to another folder.
    for name in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"] {
        command.env_remove(name);
    }
    command.envs(index.map(|it| ("GIT_INDEX_FILE", it)));
    command.args([
        "-c",
        "core.splitIndex=false",
        "-c",
        "core.sparseCheckout=false",
    ]);
    let output = command.args(arguments).current_dir(folder).output();
    let output = output.map_err(|error| failure(format!("cannot run git: {error}")))?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout)
            .trim_end()
            .to_owned()),
        false => Err(failure(format!(
            "git: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        ))),
    }
}

/// Writes a tree to `copy`, with those of its submodules that the working tree has.
fn check_out(top: &Path, tree: &str, copy: &Path, index: &Path) -> Result<(), LoadError> {
    git(top, Some(index), &["read-tree", tree])?;
    let prefix = format!("--prefix={}/", copy.display());
    git(top, Some(index), &["checkout-index", "--all", &prefix])?;
    for entry in git(top, Some(index), &["ls-files", "--stage", "-z"])?.split('\0') {
        if let Some((commit, path)) = entry
            .strip_prefix("160000 ")
            .and_then(|it| it.split_once(" 0\t"))
            && git(&top.join(path), None, &["cat-file", "-e", commit]).is_ok()
        {
            check_out(&top.join(path), commit, &copy.join(path), index)?;
        }
    }
    Ok(())
}

/// The path without links or dots in its folder. The file need not exist.
fn resolved(path: &Path) -> std::io::Result<PathBuf> {
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    Ok(folder
        .canonicalize()?
        .join(path.file_name().unwrap_or_default()))
}

impl Revision {
    /// Copies `revision`, which is anything that Git knows as a commit, of the repository that
    /// `file` lies in. Fails if the revision lacks the file.
    pub fn new(revision: &str, file: impl AsRef<Path>) -> Result<Self, Error> {
        let file = file.as_ref();
        let made = Self::make(revision, file);
        Ok(made.map_err(|error| error.in_file(&file.display().to_string()))?)
    }

    fn make(name: &str, file: &Path) -> Result<Self, LoadError> {
        let file =
            resolved(file).map_err(|error| failure(format!("cannot read its folder: {error}")))?;
        let top = git(
            file.parent().unwrap_or(&file),
            None,
            &["rev-parse", "--show-toplevel"],
        )?;
        let top = Path::new(&top).canonicalize().map_err(failure)?;
        let object = format!("{name}^{{tree}}");
        let tree = git(
            &top,
            None,
            &["rev-parse", "--verify", "--end-of-options", &object],
        );
        let tree = tree.map_err(|_| failure(format!("its repository has no revision `{name}`")))?;
        let folder = TempDir::with_prefix("glaux-").map_err(failure)?;
        let base = folder.path().canonicalize().map_err(failure)?;
        let copy = base.join("revision");
        check_out(&top, &tree, &copy, &base.join("index"))?;
        // The search for catalogs ends at the top of a repository.
        fs::create_dir_all(copy.join(".git")).map_err(failure)?;
        let revision = Self {
            name: name.to_owned(),
            file: file.strip_prefix(&top).map_err(failure)?.to_owned(),
            top,
            copy,
            _folder: folder,
        };
        match revision.path().is_file() {
            true => Ok(revision),
            false => Err(failure(format!("the revision `{name}` has no such file"))),
        }
    }

    /// Where the copy of the file lies, for as long as this value lives.
    pub fn path(&self) -> PathBuf {
        self.copy.join(&self.file)
    }

    /// The file as Git names it, such as `main:src/edit.owl`.
    pub fn name(&self) -> String {
        self.named(&self.path().to_string_lossy())
    }

    fn named(&self, text: &str) -> String {
        let copy = format!("{}{}", self.copy.display(), std::path::MAIN_SEPARATOR);
        text.replace(&copy, &format!("{}:", self.name))
    }

    /// Reads the file and its imports. A [catalog](Options::catalog) in the repository is read from
    /// the revision too. An import that is found in the working tree all the same gets a warning.
    pub fn load(&self, options: &Options) -> Result<Ontology, Error> {
        let catalog = options.catalog.as_deref().and_then(|it| resolved(it).ok());
        let catalog = catalog.and_then(|it| Some(self.copy.join(it.strip_prefix(&self.top).ok()?)));
        let options =
            (catalog.into_iter().filter(|it| it.is_file())).fold(options.clone(), Options::catalog);
        let mut ontology =
            Ontology::load_with(self.path(), &options).map_err(|error| match error {
                Error::Load(error) => Error::Load(error.reworded(|text| self.named(text))),
                other => other,
            })?;
        (ontology.warnings.iter_mut()).for_each(|it| it.message = self.named(&it.message));
        for path in ontology
            .documents
            .iter_mut()
            .filter_map(|it| it.path.as_mut())
        {
            let real = path.canonicalize().unwrap_or(path.clone());
            if real.starts_with(&self.copy) {
                *path = self.named(&real.to_string_lossy()).into();
            } else if real.starts_with(&self.top) {
                let (path, name) = (path.display(), &self.name);
                let message =
                    format!("{path} was read from the working tree, and not from `{name}`");
                ontology
                    .warnings
                    .push(Warning::new(WarningKind::Guess, message));
            }
        }
        Ok(ontology)
    }
}
