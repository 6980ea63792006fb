//! An OWL 2 reasoner.

mod datatypes;
mod dl;
mod monitor;
mod owl;
#[cfg(test)]
mod testing;
