//! Reports for people, as text for a terminal or as Markdown for a pull request.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::Warning;
use crate::cli::output::{Format, Output};
use crate::cli::text::plain;

const FORMATS: &[Format] = &[Format::Text, Format::Markdown, Format::Json];

/// `-o` and `--to` for a command that answers in text, Markdown or JSON.
#[derive(Debug, Args)]
pub(in crate::cli) struct ProseArgs {
    /// Write the report to this file, in the format that its extension names
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format of the report [default: text]
    #[arg(long, value_name = "FORMAT", value_parser = Format::among(FORMATS))]
    to: Option<Format>,
}

impl ProseArgs {
    pub fn open(&self) -> Result<Output> {
        Output::new(self.output.as_deref(), self.to, FORMATS)
    }
}

const WITH_PAGE: &[Format] = &[Format::Text, Format::Markdown, Format::Json, Format::Html];

/// Like [`ProseArgs`], for a command that can write a page too.
#[derive(Debug, Args)]
pub(in crate::cli) struct PageArgs {
    /// Write the report to this file, in the format that its extension names
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format of the report [default: text]
    #[arg(long, value_name = "FORMAT", value_parser = Format::among(WITH_PAGE))]
    to: Option<Format>,
}

impl PageArgs {
    pub fn open(&self) -> Result<Output> {
        Output::new(self.output.as_deref(), self.to, WITH_PAGE)
    }
}

/// Text from the input as a Markdown code span, in which nothing is markup, a link or a mention.
pub(in crate::cli) fn code(text: &str) -> String {
    let text = plain(text);
    let longest = text.split(|it| it != '`').map(str::len).max();
    let fence = "`".repeat(longest.unwrap_or(0) + 1);
    let needs_room = text.starts_with(['`', ' ']) || text.ends_with(['`', ' ']) || text.is_empty();
    let room = if needs_room { " " } else { "" };
    format!("{fence}{room}{text}{room}{fence}")
}

/// A closing paragraph of Markdown for each thing that was left out.
pub(in crate::cli) fn caveats(warnings: &[Warning]) -> String {
    let losses = warnings.iter().filter(|it| it.may_lose_inferences());
    String::from_iter(losses.map(|it| format!("\n> **Incomplete:** {}\n", code(&it.message))))
}
