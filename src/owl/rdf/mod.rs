//! RDF documents: oxrdfio parses the triples, and "OWL 2 Mapping to RDF Graphs" makes them axioms.
//!
//! A [`Graph`] is read first. When the whole import closure is there, [`infer_kinds`] settles what
//! each undeclared property is, and [`map`] turns triples into statements.

mod axioms;
mod borrowing;
mod drafts;
mod expressions;
mod graph;
mod json;
mod kinds;
mod mapping;
mod nesting;
mod parse;
mod relay;
mod repair;
mod rules;
mod turtle;
mod xml;

pub(super) use borrowing::Usage;
pub(super) use graph::{Graph, Triple};
pub(super) use json::explain_json;
pub(super) use kinds::infer_kinds;
pub(super) use mapping::map;
pub(super) use parse::{Reading, read_text, read_xml};
pub(super) use repair::repair;
