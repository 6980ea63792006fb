//! The commands, each with its arguments and its `run`. The release steps have a `plan` in its
//! place, and [`chain`](super::chain) runs them.

#![allow(
    clippy::field_reassign_with_default,
    reason = "a client has no other way to fill the library's options"
)]

mod annotate;
mod classify;
mod consistent;
mod convert;
mod diff;
mod entails;
mod explain;
mod explain_step;
mod inspect;
mod manual;
mod materialize;
mod merge;
mod query;
mod realize;
mod reason;
mod reduce;
mod relax;
mod remove;
mod snapshot;
mod validate_profile;
mod version;

use anyhow::Result;
use clap::Subcommand;

pub(super) use annotate::Annotate;
pub(super) use convert::Convert;
pub(super) use explain_step::{ExplainStep, RobotOptions};
pub(super) use materialize::Materialize;
pub(super) use merge::Merge;
pub(super) use reason::Reason;
pub(super) use reduce::Reduce;
pub(super) use relax::Relax;
pub(super) use remove::Remove;
pub(super) use validate_profile::ValidateProfile;

use super::{Console, Status};

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    Classify(classify::Classify),
    Consistent(consistent::Consistent),
    Entails(entails::Entails),
    Query(query::Query),
    #[command(alias = "realise")]
    Realize(realize::Realize),
    Explain(explain::Explain),
    Diff(diff::Diff),
    Snapshot(snapshot::Snapshot),
    Inspect(inspect::Inspect),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    /// The manuals describe `all` the commands, the steps of a chain among them.
    pub fn run(&self, console: &Console, all: fn() -> clap::Command) -> Result<Status> {
        match self {
            Self::Classify(command) => command.run(console),
            Self::Consistent(command) => command.run(console),
            Self::Entails(command) => command.run(console),
            Self::Query(command) => command.run(console),
            Self::Realize(command) => command.run(console),
            Self::Explain(command) => command.run(console),
            Self::Diff(command) => command.run(console),
            Self::Snapshot(command) => command.run(console),
            Self::Inspect(command) => command.run(console),
            Self::Completions(command) => command.run(console, all()),
            Self::Man(command) => command.run(console, &all()),
        }
    }
}
