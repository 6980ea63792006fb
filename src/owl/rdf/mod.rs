//! RDF documents: oxrdfio parses the triples, and "OWL 2 Mapping to RDF Graphs" makes them axioms.
//!
//! A [`Graph`] is read first. When the whole import closure is there, [`infer_kinds`] settles what
//! each undeclared property is, and [`map`] turns triples into statements.

mod axioms;
mod expressions;
mod graph;
mod kinds;
mod mapping;
mod nesting;
mod parse;
mod rules;
mod turtle;
mod xml;

pub(super) use graph::{Graph, Triple};
pub(super) use kinds::infer_kinds;
pub(super) use mapping::map;
pub(super) use parse::{Reading, read_text, read_xml};
pub(super) use turtle::with_valid_tags;
