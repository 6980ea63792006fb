//! The commands, each with its arguments and its `run`.

mod classify;
mod consistent;
mod diff;
mod entails;
mod explain;
mod inspect;
mod manual;
mod query;
mod realize;
mod reason;
mod snapshot;

use anyhow::Result;
use clap::Subcommand;

pub(super) use reason::parse_command_line;

use super::{Context, Status};

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    Classify(classify::Classify),
    Consistent(consistent::Consistent),
    Entails(entails::Entails),
    Query(query::Query),
    #[command(alias = "realise")]
    Realize(realize::Realize),
    Explain(explain::Explain),
    Reason(reason::Reason),
    Diff(diff::Diff),
    Snapshot(snapshot::Snapshot),
    Inspect(inspect::Inspect),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    pub fn run(&self, context: &Context) -> Result<Status> {
        match self {
            Self::Classify(command) => command.run(context),
            Self::Consistent(command) => command.run(context),
            Self::Entails(command) => command.run(context),
            Self::Query(command) => command.run(context),
            Self::Realize(command) => command.run(context),
            Self::Explain(command) => command.run(context),
            Self::Reason(command) => command.run(context),
            Self::Diff(command) => command.run(context),
            Self::Snapshot(command) => command.run(context),
            Self::Inspect(command) => command.run(context),
            Self::Completions(command) => command.run(context),
            Self::Man(command) => command.run(context),
        }
    }
}
