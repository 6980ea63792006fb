//! Running the binary on files in a temporary folder.

use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A finished run of the binary.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: Command, stdin: &str) -> Self {
        let mut command = assert_cmd::Command::from_std(command);
        let output = command.write_stdin(stdin).output().unwrap();
        Self {
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    /// Asserts that standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in {}", self.stderr);
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

pub fn command(folder: &Path, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_glaux"));
    command.current_dir(folder).args(args);
    command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command
}

/// Runs in the project's root.
pub fn glaux(args: &[&str]) -> Run {
    Run::of(command(root(), args), "")
}

/// A document in functional syntax whose default prefix is `http://t/`.
pub fn functional(axioms: &str) -> String {
    format!("Prefix(:=<http://t/>)\nPrefix(glaux:=<urn:glaux:vocab#>)\nOntology(\n{axioms}\n)\n")
}

pub struct Folder(TempDir);

impl Folder {
    /// A folder whose `in.ofn` holds these axioms.
    pub fn with(axioms: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("in.ofn", &functional(axioms));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: &str) {
        std::fs::write(self.path().join(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.path()).unwrap();
        let mut names =
            Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }

    pub fn glaux(&self, args: &[&str]) -> Run {
        Run::of(command(self.path(), args), "")
    }
}
