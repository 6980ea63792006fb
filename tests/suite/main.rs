//! Tests through the public library and the binary, with a module for each topic.

mod bad_input;
mod cli;
mod common;
mod examples;
mod extensions;
mod questions;
mod reasoning;
