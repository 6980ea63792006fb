//! Properties of the services together, on random ontologies.

mod agreement;
mod editing;
mod explanations;
mod kept;
