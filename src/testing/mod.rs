//! Tools for property tests: random knowledge bases, a search for small models that shares no code
//! with the engines, and a printer that turns a failing case into a file.

mod anatomy;
mod answers;
mod counting;
mod generate;
mod linked;
mod models;
mod planted;
mod print;
mod seams;

pub(crate) use anatomy::{anatomy_kb, foundry_kb};
pub(crate) use answers::{Subsumptions, classes, subsumptions};
pub(crate) use counting::counting_kb;
pub(crate) use generate::{Features, random_kb};
pub(crate) use linked::linked_kb;
pub(crate) use models::find_model;
pub(crate) use planted::Planted;
pub(crate) use print::functional_syntax;
pub(crate) use seams::seam_kb;
