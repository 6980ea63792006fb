//! Reasons on an ontology that horned-owl's own readers loaded. Imports are not followed.
//!
//! `cargo run --example horned ontologies/orchestra.ofn`

use std::fs::File;
use std::io::BufReader;

use glaux::horned_owl::io::{ParserConfiguration, ofn, owx};
use glaux::horned_owl::model::Build;
use glaux::horned_owl::ontology::set::SetOntology;
use glaux::{Ontology, Reasoner};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give a .ofn or .owx file")?;
    let mut file = BufReader::new(File::open(&path)?);
    // glaux shares IRIs between threads, so they are made of `Arc`s.
    let configuration = ParserConfiguration::new(Build::new_arc());
    let (axioms, _): (SetOntology<_>, _) = match path.ends_with(".owx") {
        true => owx::reader::read(&mut file, configuration)?,
        false => ofn::reader::read(&mut file, configuration)?,
    };
    let ontology = Ontology::from(axioms);
    for axiom in Reasoner::new(&ontology)?.classify()?.axioms() {
        println!("{}", ontology.render(&axiom));
    }
    Ok(())
}
