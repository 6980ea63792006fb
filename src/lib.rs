//! An OWL 2 reasoner.

mod datatypes;
mod dl;
mod monitor;
mod owl;
mod parallel;
mod prepare;
mod saturation;
mod services;
mod stats;
mod tableau;
#[cfg(test)]
mod testing;
mod translate;
