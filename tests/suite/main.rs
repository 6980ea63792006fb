//! Tests through the public library and the binary, with a module for each topic.

mod bad_input;
mod chains;
mod cli;
mod common;
mod counting;
mod data;
mod diagnosis;
mod editing;
mod examples;
mod explain;
mod extensions;
mod formats;
mod habits;
mod library;
mod long_lived;
mod questions;
mod reason;
mod reasoning;
mod relations;
mod rules;
mod sizes;
mod why_not;
