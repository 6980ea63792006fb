//! A complete OWL 2 DL reasoner that also decides transitive closure and role unions.
//!
//! Load an [`Ontology`] from a file in any syntax, or make one from horned-owl's model, and ask a
//! [`Reasoner`] about it:
//!
//! ```
//! use glaux::{Ontology, Reasoner};
//!
//! // `Ontology::load(path)` reads a file and its imports.
//! let ontology = Ontology::parse(
//!     "Prefix: : <urn:pets:>
//!      Ontology:
//!      ObjectProperty: owns
//!      Class: Dog SubClassOf: Animal
//!      Class: DogOwner EquivalentTo: owns some Dog
//!      Class: PetOwner EquivalentTo: owns some Animal
//!      Individual: rex Types: Dog
//!      Individual: ann Facts: owns rex",
//! )?;
//! let reasoner = Reasoner::new(&ontology)?;
//! assert!(reasoner.is_consistent()? && reasoner.is_complete());
//! assert!(reasoner.classify()?.is_below("urn:pets:DogOwner", "urn:pets:PetOwner"));
//!
//! let types = reasoner.realize()?.direct_types("urn:pets:ann");
//! assert!(types[0].members().eq(["urn:pets:DogOwner"]));
//!
//! let expression = ontology.parse_class_expression("inverse owns some PetOwner")?;
//! assert_eq!(reasoner.query(&expression)?.instances, ["urn:pets:rex"]);
//!
//! let axioms = ontology.parse_axioms("ann Type PetOwner, owns only Dog")?;
//! assert_eq!(reasoner.entails(&axioms)?.verdicts, [true, false]);
//! # Ok::<(), glaux::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | load, edit and save axioms | [`Ontology`] |
//! | load fast, when only the answers matter | [`Digest`] |
//! | ask questions | [`Reasoner`] |
//! | read and write names and expressions | [`Lexicon`] |
//! | write a taxonomy or the individuals' types as OWL | [`Inferences`] |
//! | write the ontology with its inferences | [`Release`] |
//! | run the steps of a release, such as `merge`, `relax` and `reduce` | [`Pipeline`] |
//! | find out why or why not, what to remove, or extract a module | [`Explainer`] |
//! | show results in a browser | [`Page`] |
//! | compare versions | [`Snapshot`] |
//!
//! An answer is never silently incomplete. Input outside what glaux decides is an [`Error`], and
//! whatever was left out has a [`Warning`]. [`Options`] choose threads, imports and a deadline,
//! and a [`Monitor`] follows or cancels the work from another thread.
//!
//! Two Cargo features are on by default: `cli` is the `glaux` command, and `fetch` the HTTP client
//! behind [`Options::fetch_imports`].

mod api;
mod census;
mod checker;
#[cfg(feature = "cli")]
#[doc(hidden)]
#[allow(
    rustdoc::bare_urls,
    rustdoc::private_intra_doc_links,
    reason = "its comments are help text"
)]
pub mod cli;
mod datatypes;
mod dl;
mod elimination;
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

pub use api::*;
/// The OWL model that this crate speaks, so that callers need not match its version.
pub use horned_owl;
pub use monitor::{Monitor, Phase};
pub use owl::{Format, LoadError, LoadErrorKind, OboOptions};
pub use services::{Blocking, Engine};
